"""A fit's profile, ln P against each parameter, on a matplotlib Axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..inference._fitted import Fitted, number_text
from ..inference.search._profile import DEPTH_SHOWN, FALL
from ._figure import new_axes
from ._theme import BLUE, MUTED, RED, light


def plot_profile(fitted: Fitted, ax: Axes | None) -> Axes:
    """A second parameter has its scale along the top."""
    ax = new_axes() if ax is None else ax
    lines: list[Line2D] = []
    for name, colour, dashes in zip(fitted.profile, (BLUE, RED), ("-", "--"), strict=False):
        own, colour = ax.twiny() if lines else ax, light(colour)
        x, fall, ends = fitted._near_peak(name)
        span = " to ".join(map(number_text, fitted.interval[name]))
        label = f"{name}: " + ("undetermined" if name in fitted.undetermined else span)
        fall = np.where(fall > -np.inf, fall, np.nan)
        lines += own.plot(x, fall, "o", linestyle=dashes, color=colour, markersize=3.5, label=label)
        own.plot(fitted.interval[name], [-FALL] * 2, "|", color=colour, markersize=14, mew=2)
        own.set(xlabel=name, xlim=ends)
        if len(fitted.profile) > 1:
            own.xaxis.label.set_color(colour)
            own.tick_params(axis="x", colors=colour)
    lines.append(ax.axhline(-FALL, color=light(MUTED), linestyle=":", label="the 95% level"))
    ax.set(ylabel=r"$\ln P$, less its highest value", ylim=(-DEPTH_SHOWN, 0.5))
    ax.set_title(fitted._heading().replace("$", r"\$"), fontsize="medium")
    ax.legend(handles=lines, fontsize="small", loc="lower center", edgecolor="none")
    return ax
