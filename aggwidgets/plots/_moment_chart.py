"""MomentPlot's picture: each method's curve against size, over a panel of their differences."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..solvers._result import Result
from . import _svg
from ._axis import Axis, round_up
from ._chart import Chart, Frame, stacked
from ._curves import DECADES, Curve, Quantity, curve, has, last_size, method_name
from ._theme import COLOUR_OF, DASH_OF, INK, LIT, MUTED, RULE

_LABEL_OF = {"mean": "⟨n_s⟩", "weighted": "s² ⟨n_s⟩", "variance_to_mean": "variance / mean"}
_ORDER = ("predict", "solve", "mean_field", "simulate")  # Later ones are drawn on top.


def moment_picture(
    results: Mapping[str, Result],
    awaited: Mapping[str, str],
    *,
    quantity: Quantity,
    log_x: bool,
    log_y: bool,
    differences: bool,
    marked: int,
) -> str:
    """`results` are by source, with the leading one first.

    `awaited` has the legend's words for those still to come. They and the leading result settle
    the layout and the axes, so that little moves when the others arrive.
    """
    first = next(iter(results.values()))
    last = _last(results, quantity, log_y)
    curves = {name: curve(r, quantity, last) for name, r in results.items() if has(r, quantity)}
    size = Axis("size s", 1 if log_x else 0, last, log=log_x, whole=True)
    title = f"{first.kernel}, N = {first.N:,}, t = {first.t:,}"
    chart = Chart(
        Axis("", size.low, last, log_x, whole=True) if differences else size,
        _vertical(list(curves.values()), quantity, log_y),
        height=300 if differences else 370,
        title=title if first.kernel.name else f"K = {title}",
    )
    chart.layer(lambda frame: _mark(frame, marked))
    if quantity == "variance_to_mean":
        chart.rule(y=1)
    banded = next((name for name in curves if curves[name].spread is not None), None)
    for name in _ORDER:
        if name in curves:
            _draw(chart, curves[name], band=name == banded)
        elif name in awaited:
            _trace(chart, name, [], [], label=awaited[name])
    label = f"{_LABEL_OF[quantity]} against size s, for {title}"
    if not differences:
        return chart.svg(label)
    return stacked(chart, _differences(curves, size), label=f"{label}, over the differences")


def _last(results: Mapping[str, Result], quantity: Quantity, log_y: bool) -> int:
    first = next(iter(results.values()))
    last = last_size([first], quantity, log_y=log_y)
    # Where the leading curve is wrong, the true one may reach further.
    if not first.is_exact and (truth := results.get("solve") or results.get("simulate")):
        last = max(last, last_size([truth], quantity, log_y=False))
    return max(2, min(first.N, int(round_up(max(last, 10)))))


def _vertical(curves: Sequence[Curve], quantity: Quantity, log: bool) -> Axis:
    label = _LABEL_OF[quantity]
    if not curves:
        return Axis(label, log=log)
    first = curves[0]
    tops = [first.values + (0 if first.spread is None else first.spread)]
    # Sampling noise alone shouldn't move the axis.
    tops += [one.values - (0 if one.error is None else 3 * one.error) for one in curves[1:]]
    top = float(np.nan_to_num(np.concatenate(tops)).max(initial=0)) or 1.0
    if log:
        return Axis(label, high=10.0 ** np.ceil(np.log10(top) + 0.02), log=True, decades=DECADES)
    return Axis(label, 0, round_up(1.02 * top))


def _mark(frame: Frame, s: int) -> str:
    x = float(frame.x(s))
    return _svg.rect(x - 5, 0, 10, frame.height, LIT) if x <= frame.width + 1 else ""


def _draw(chart: Chart, one: Curve, *, band: bool) -> None:
    name, s, y = one.result.source, one.sizes, one.values
    _trace(chart, name, s, y, one.error, label=method_name(one.result))
    if one.spread is None:
        return
    low, high = np.maximum(y - one.spread, 0), y + one.spread
    if band:
        chart.band(s, low, high, COLOUR_OF[name], label="± σ")
    elif name == "simulate":  # Rings at the simulated ± σ test the edges of the band.
        for edge in (low, high):
            shown = np.where((edge > 0) & (one.spread > 0), edge, np.nan)
            chart.points(s, shown, MUTED, size=4.5 if len(s) <= 100 else 1.6, hollow=len(s) <= 100)


def _trace(chart: Chart, name: str, s: Any, y: Any, error: Any = None, *, label: str = "") -> None:
    if name == "simulate":
        size = 6 if len(s) <= 60 else 4.5 if len(s) <= 150 else 3
        chart.points(s, y, INK, label=label, error=error, size=size)
    else:
        chart.line(s, y, COLOUR_OF[name], label=label, dash=DASH_OF[name])


def _differences(curves: Mapping[str, Curve], size: Axis) -> Chart:
    """Every curve minus the best that is known of the true process."""
    exact = [one for one in curves.values() if one.result.is_exact]
    truth = exact[0] if exact else curves.get("simulate")
    if truth is None:
        title = "Differences need the exact curve, or simulated points"
    else:
        title = f"Each curve minus the {'exact' if exact else 'simulated'} one"
    gaps = {n: one.values - truth.values for n, one in curves.items() if truth and one is not truth}
    noise = curves["simulate"].error if "simulate" in curves else None
    reaches = [np.abs(gap) for gap in gaps.values()] + ([] if noise is None else [2 * noise])
    reach = float(np.nan_to_num(np.concatenate([np.zeros(1), *reaches])).max())
    # Two exact methods differ by rounding alone, which isn't worth magnifying.
    reach = round_up(max(reach, 1e-6))
    chart = Chart(size, Axis("difference", -reach, reach), height=190, title=title)
    if truth is not None and noise is not None:
        chart.band(truth.sizes, -2 * noise, 2 * noise, MUTED, label="± 2 standard errors")
    chart.rule(y=0, colour=RULE, dash="")
    for name in _ORDER:
        if name in gaps:
            _trace(chart, name, curves[name].sizes, gaps[name])
    return chart
