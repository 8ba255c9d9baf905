"""One run's family tree, on a matplotlib Axes."""

from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from .._checks import shown
from .._errors import InputError
from ..formulas._arrays import Floats
from ..solvers.simulation._history import MergeHistory
from ._figure import new_axes
from ._theme import MUTED, PALETTE, YELLOW, light

_COLOURS = [light(colour) for colour in PALETTE if colour != YELLOW]  # Too pale for thin lines.
_NARROWEST_LABELLED = 1 / 45  # A cluster's share of the width.


def plot_family_tree(run: MergeHistory, ax: Axes | None, quantity: str, *, log_y: bool) -> Axes:
    """Each cluster is an upright line above the middle of its monomers, and each merge a bar."""
    heights, name = _heights(run, quantity)
    first = run.start.k
    sizes = np.concatenate([run.start.sizes, run.sizes.sum(axis=1)])
    last = np.setdiff1d(np.arange(len(sizes)), run.clusters)
    last = last[np.argsort(-sizes[last], kind="stable")]
    x, family = _places(run, sizes.tolist(), last.tolist())

    low, high = (heights[0], heights[-1]) if run.t else (1, 1)
    bottom, top = (low / 2, 1.3 * high) if log_y else (0, 1.06 * high)
    born, ended = np.concatenate([np.full(first, bottom), heights]), np.full(len(sizes), top)
    ended[run.clusters] = heights[:, None]
    uprights = np.column_stack([x, born, x, ended])
    bars = np.column_stack([x[run.clusters[:, 0]], heights, x[run.clusters[:, 1]], heights])
    # A family has a colour. Clusters that never merged are grey.
    colours = np.array(_COLOURS)[family % len(_COLOURS)]
    colours[last[last < first]] = light(MUTED)
    thinnest = min(1.2, max(0.25, 100 / first))
    widths = thinnest + 2.5 * np.sqrt(sizes / run.N)

    ax = new_axes() if ax is None else ax
    for lines, which, width in (uprights, 0, widths), (bars, first, thinnest):
        segments = list(lines.reshape(-1, 2, 2))
        ax.add_collection(LineCollection(segments, colors=colours[which:], linewidths=width))
    ax.set(xlim=(0, run.N), yscale="log" if log_y else "linear", ylim=(bottom, top), ylabel=name)
    ax.set(xticks=[], xlabel="the monomers, side by side, with the last sizes along the top")
    if quantity != "time" and not log_y:
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    labelled = last[sizes[last] >= _NARROWEST_LABELLED * run.N]
    above = ax.secondary_xaxis("top")
    above.set_xticks(x[labelled], [f"{size:,}" for size in sizes[labelled]], fontsize="small")
    title = f"{run.kernel}, N = {run.N:,}, seed {run.seed}"
    ax.set_title(title.replace("$", r"\$"), fontsize="medium")
    return ax


def _heights(run: MergeHistory, quantity: str) -> tuple[Floats, str]:
    """Where each merge is drawn, and the name of that axis."""
    if quantity in ("mean", "t"):  # The first is `plot`'s default.
        return np.arange(1.0, run.t + 1), "merges $t$"
    if quantity != "time":
        raise InputError(
            f'quantity = {shown(quantity)} won\'t do for a family tree: give "t" or "time".'
        )
    if not ((run.clock_times > 1e-300) & (run.clock_times < 1e300)).all():
        raise InputError("This run's clock times are beyond a float's range. Leave quantity out.")
    return run.clock_times, r"clock time $\tilde t$"


def _places(run: MergeHistory, sizes: list[int], last: list[int]) -> tuple[Floats, np.ndarray]:
    """The middle of each cluster's monomers, and the place in `last` of what it ends up in.

    Going back in time, each cluster shares its stretch between its parts, so no lines cross.
    """
    left, family = [0] * len(sizes), [0] * len(sizes)
    edges = accumulate((sizes[cluster] for cluster in last), initial=0)
    for place, (cluster, edge) in enumerate(zip(last, edges, strict=False)):
        left[cluster], family[cluster] = edge, place
    for made, (a, b) in reversed(list(enumerate(run.clusters.tolist(), start=run.start.k))):
        left[a], left[b] = left[made], left[made] + sizes[a]
        family[a] = family[b] = family[made]
    return np.add(left, np.divide(sizes, 2)), np.array(family)
