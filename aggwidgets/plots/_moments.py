"""`plot`: results against size, or sweeps against time, on a matplotlib Axes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import cycle
from math import gcd
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import is_list, shown, whole
from .._errors import InputError
from .._host import need
from ..inference._fitted import Fitted
from ..solvers._result import Result
from ..solvers._sweep import Sweep
from ..solvers.simulation._history import MergeHistory
from ._axis import error_bar
from ._curves import DECADES, LATEX_OF, Curve, curve, kernel_name, last_size, method_name
from ._theme import COLOUR_OF, DASH_OF, GRID, PALETTE, light
from ._tracks import AXIS_OF, track

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OUR_TITLE = "aggwidgets"


def plot(
    *results: Any,
    ax: Axes | None = None,
    quantity: Any = "mean",
    sizes: int | Sequence[int] | None = None,
    log_y: bool = False,
    log_x: bool = False,
    band: bool | None = None,
    labels: Sequence[str] | None = None,
) -> Axes:
    """Draw results over one another, and return the Axes. Simulations are points, the rest lines.

    Results for one question get a colour for each method. Results for several kernels, sizes or
    times get a colour for each question. In a notebook the picture appears when the cell ends.
    Elsewhere, save it with `ax.figure.savefig("name.png")`, or pass an `ax` from pyplot.

    Args:
        results: from `predict`, `solve`, `simulate` or `mean_field`; or one from `fit`, whose
            profile is drawn; or sweeps, which are drawn against time. For a sweep's results
            against size, write `aw.plot(*results)`. One `merge_history` is drawn as a family tree.
        ax: the Axes to draw on. By default, a new one.
        quantity: "mean" for ⟨n_s⟩, "weighted" for s²⟨n_s⟩, or "variance_to_mean" for σ_s²/⟨n_s⟩.
            For sweeps: "mean", "clusters", "largest", "weight_average" or "polydispersity".
            For a family tree: "t" to draw it against merges, or "time" against the clock.
        sizes: for the "mean" of sweeps, the sizes s to follow. By default, the three smallest.
        log_y, log_x: True for a logarithmic axis.
        band: whether to shade ± σ_s around one result of each question. By default, it is shaded
            if there is one question and the vertical axis is linear.
        labels: the legend's words, one for each result.

    >>> import aggwidgets as aw
    >>> ax = plot(aw.predict("product", 30, 22), aw.solve("product", 30, 22), log_y=True)
    >>> ax.get_legend_handles_labels()[1]
    ['counting method (approximate)', 'true process']
    """
    if not isinstance(ax, need("matplotlib.axes", "plot").Axes | None):
        raise InputError(f"ax = {shown(ax)} won't do: give one matplotlib Axes, or leave it out.")
    if len(results) == 1 and isinstance(results[0], MergeHistory):
        from ._family_tree import plot_family_tree

        return plot_family_tree(results[0], ax, quantity, log_y=log_y)
    if len(results) == 1 and isinstance(results[0], Fitted):
        from ._profile import plot_profile

        return plot_profile(results[0], ax)
    if len(results) == 1 and is_list(results[0]) and not isinstance(results[0], Sweep):
        results = tuple(results[0])
    over_time = any(isinstance(result, Sweep) for result in results)
    _check(results, quantity, sizes, labels, over_time=over_time)
    if over_time:
        ax = _plot_sweeps(results, ax, quantity, sizes, labels, band=band, log_y=log_y)
        ax.set_xscale("log" if log_x else ax.get_xscale())
        return ax
    curves = [curve(result, quantity) for result in results]
    ax = _or_new(ax)
    drawn_before = ax.has_data()
    questions = list(dict.fromkeys(map(_question, results)))
    shaded = (
        _shaded(curves) if (len(questions) == 1 and not log_y if band is None else band) else []
    )
    names, title = _names(results, _when)
    if not _entitled(ax, _plain(title)):
        names = [f"{title}, {name}".removeprefix(", ") for name in names]
    last = last_size(results, quantity, log_y=log_y)
    taken = {line.get_color() for line in ax.lines if isinstance(line.get_color(), str)}
    by_method = len(questions) == 1 and not taken & {light(COLOUR_OF[r.source]) for r in results}
    colours = dict(zip(questions, cycle(_free_colours(ax)), strict=False))
    for i, one in enumerate(curves):
        result, has_band = one.result, any(one is other for other in shaded)
        colour = light(COLOUR_OF[result.source]) if by_method else colours[_question(result)]
        label = _plain(names[i] + " ± σ" * has_band) if labels is None else str(labels[i])
        _draw(ax, one, colour, label, last, has_band=has_band, log_y=log_y)
        ax.lines[-1].set(gid=_OUR_TITLE if labels is None and ax.title.get_label() else None)
    _frame(ax, curves, last, log_x=log_x, log_y=log_y, widen=drawn_before)
    ax.set(xlabel="size $s$", ylabel=f"${LATEX_OF[quantity]}$")
    return _finished(ax)


def _plot_sweeps(
    sweeps: Sequence[Sweep],
    ax: Axes | None,
    quantity: str,
    sizes: Any,
    labels: Sequence[str] | None,
    *,
    band: bool | None,
    log_y: bool,
) -> Axes:
    """Each size, kernel and start has a colour. If there is only one, each method has."""
    firsts = [sweep[0] for sweep in sweeps]
    N, unit = min(r.N for r in firsts), gcd(*(r._size_step for r in firsts))
    if sizes is None:
        sizes = range(unit, min(N, 3 * unit) + 1, unit) if quantity == "mean" else [1]
    sizes = [whole("each of sizes", s, 1, N) for s in (sizes if is_list(sizes) else [sizes])]
    names, title = _names(firsts, lambda result: "")
    tracks = [
        ((_process(first), first.start, s), i, track(sweep, quantity, s))
        for i, (first, sweep) in enumerate(zip(firsts, sweeps, strict=True))
        for s in sizes
    ]
    ax = _or_new(ax)
    if not _entitled(ax, _plain(title)):
        names = [f"{title}, {name}".removeprefix(", ") for name in names]
    keys = dict.fromkeys(key for key, _, _ in tracks)
    colours = dict(zip(keys, cycle(_free_colours(ax)), strict=False))
    by_method = len(colours) == 1 and not ax.has_data()
    unshaded = (
        set(colours) if (len(set(keys)) <= 3 and not log_y if band is None else band) else set()
    )
    for key, i, one in tracks:
        has_band = key in unshaded and one.spread is not None
        unshaded -= {key} if has_band else set()
        colour = light(COLOUR_OF[one.result.source]) if by_method else colours[key]
        label = _plain(names[i] + " ± σ" * has_band) if labels is None else str(labels[i])
        label = f"s = {key[2]}, " * (len(sizes) > 1) + label
        _draw(ax, one, colour, label, one.sizes[-1], has_band=has_band, log_y=log_y)
    if log_y:
        ax.set_yscale("log")
        top = max(one.values.max() for _, _, one in tracks) or 1
        ax.set_ylim(max(ax.get_ylim()[0], top * 10.0**-DECADES), 3 * top)
    ylabel = AXIS_OF[quantity].replace("n_s", f"n_{{{sizes[0]}}}" if len(sizes) == 1 else "n_s")
    ax.set(
        xlabel="merges $t$" if sweeps[0].over == "t" else r"clock time $\tilde t$", ylabel=ylabel
    )
    return _finished(ax)


def _or_new(ax: Axes | None) -> Axes:
    from ._figure import new_axes

    return new_axes() if ax is None else ax


def _finished(ax: Axes) -> Axes:
    ax.grid(color=light(GRID))
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(fontsize="small", framealpha=0.85, edgecolor="none")
    return ax


def _free_colours(ax: Axes) -> list[str]:
    taken = {line.get_color() for line in ax.lines if isinstance(line.get_color(), str)}
    return [colour for colour in map(light, PALETTE) if colour not in taken] or [
        *map(light, PALETTE)
    ]


def _check(results: Any, quantity: Any, sizes: Any, labels: Any, *, over_time: bool) -> None:
    if over_time and not all(isinstance(one, Sweep) and len(one) for one in results):
        raise InputError("plot draws sweeps against time, and results against size: give one kind.")
    if over_time and len({sweep.over for sweep in results}) > 1:
        raise InputError(
            "These sweeps have different axes: make them all over t, or all over time."
        )
    if sizes is not None and not (over_time and quantity == "mean" and np.size(sizes)):
        raise InputError(
            f"sizes = {shown(sizes)} won't do: it lists the sizes whose mean a sweep follows in "
            "time, as in aw.plot(results, sizes=[1, 2]). Leave it out for anything else."
        )
    for result in results or [None]:
        if not isinstance(result, Result | Sweep):
            raise InputError(
                f"plot can't draw {shown(result) if results else 'nothing'}: give results, as in "
                'aw.plot(aw.predict("additive", N=100, t=60)).'
            )
    known = AXIS_OF if over_time else LATEX_OF
    if not isinstance(quantity, str) or quantity not in known:
        allowed = ", ".join(map(repr, known))
        hint = " That one is for a sweep." * (str(quantity) in AXIS_OF)
        raise InputError(f"quantity = {shown(quantity)} won't do: give one of {allowed}.{hint}")
    listed = isinstance(labels, list | tuple | np.ndarray)
    if labels is not None and not (listed and len(labels) == len(results)):
        raise InputError(
            f"labels = {shown(labels)} won't do: give a list of {len(results)}, one a result."
        )


def _process(result: Result) -> Hashable:
    return result.kernel, result._conditions


def _question(result: Result) -> Hashable:
    return _process(result), result.start, result.t, result.time if result.t is None else None


def _when(result: Result) -> str:
    return result._when() if result.t is None else f"t = {result.t:,}"


def _shaded(curves: Sequence[Curve]) -> list[Curve]:
    """For each question, the first curve that has a spread."""
    having = (one for one in reversed(curves) if one.spread is not None)
    return list({_question(one.result): one for one in having}.values())


def _names(results: Sequence[Result], when: Callable[[Result], str]) -> tuple[list[str], str]:
    """The legend gets what differs between the results, and the title what they share."""
    facts: list[Callable[[Result], str]] = [
        kernel_name,
        lambda r: r._conditions,
        lambda r: f"N = {r.N:,}",
        lambda r: "" if r.start.t == 0 else f"start {shown(dict(r.start.counts))}",
        when,
    ]
    same = [fact for fact in facts if len(set(map(fact, results))) == 1]
    differing = [fact for fact in facts if fact not in same] + [method_name]
    names = [", ".join(filter(None, (fact(result) for fact in differing))) for result in results]
    return names, ", ".join(filter(None, (fact(results[0]) for fact in same)))


def _entitled(ax: Axes, title: str) -> bool:
    """Give the Axes this title, unless earlier curves answer another question.

    Their title then moves into their labels. A title of the user's own is left alone.
    """
    if ax.title.get_gid() != _OUR_TITLE:
        if not ax.get_title():
            ax.set_title(title, fontsize="medium", gid=_OUR_TITLE).set_label(title)
        return True
    earlier = str(ax.title.get_label())
    if earlier and earlier != title:
        for line in ax.lines:
            if line.get_gid() == _OUR_TITLE:
                line.set(label=f"{earlier}, {line.get_label()}", gid=None)
        ax.title.set(label="", text="" if ax.get_title() == earlier else ax.get_title())
    return earlier == title


def _plain(words: str) -> str:
    return words.replace("$", r"\$")


def _draw(
    ax: Axes, one: Curve, colour: str, label: str, last: float, *, has_band: bool, log_y: bool
) -> None:
    s, y = one.sizes, np.where(one.values > 0, one.values, np.nan) if log_y else one.values
    if has_band and one.spread is not None:
        low, high = np.maximum(y - one.spread, 0), y + one.spread
        ax.fill_between(s, low, high, color=colour, alpha=0.18, linewidth=0)
    if one.result.source == "simulate":
        dense = (s <= last).sum() > 80
        ax.plot(s, y, "o", color=colour, markersize=2.2 if dense else 3.8, label=label, zorder=3)
        if one.error is not None:
            ends = error_bar(y, one.error, log=log_y)
            ax.vlines(s, *ends, color=colour, linewidth=0.8, alpha=0.5)
        return
    # A point with no neighbour, such as the last cluster, would make no line.
    present = np.pad(np.isfinite(y), 1)
    alone = present[1:-1] & ~present[:-2] & ~present[2:]
    marks: dict[str, Any] = {"marker": "o", "markevery": alone.tolist()} if alone.any() else {}
    dashes = [float(length) / 2 for length in DASH_OF[one.result.source].split()]
    ax.plot(s, y, color=colour, linestyle=(0, dashes) if dashes else "-", label=label, **marks)


def _frame(
    ax: Axes, curves: Sequence[Curve], last: int, *, log_x: bool, log_y: bool, widen: bool
) -> None:
    """Fit the axes to what can be seen. With `widen`, keep what they showed before too."""
    right = max(1.03 * last + 0.5, ax.get_xlim()[1] if widen else 0)
    if log_x:
        ax.set_xscale("log")
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(
            need("matplotlib.ticker", "plot").MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10])
        )
    ax.set_xlim(0.9 if ax.get_xscale() == "log" else 0, right)
    values = np.concatenate([one.values for one in curves])
    positive = values[values > 0]
    if log_y and positive.size:
        high = 3 * positive.max()
        low = max(positive.min() / 3, positive.max() * 10.0**-DECADES)
        if widen and ax.get_yscale() == "log":
            low, high = min(low, ax.get_ylim()[0]), max(high, ax.get_ylim()[1])
        ax.set(yscale="log", ylim=(low, high))
