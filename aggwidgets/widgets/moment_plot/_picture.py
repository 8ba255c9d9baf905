"""MomentPlot's picture: each method's curve against size, over a panel of their differences."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...plots import _svg
from ...plots._axis import Axis, round_up
from ...plots._chart import Chart, Frame, stacked
from ...plots._curves import DECADES, Curve, Quantity, curve, has, last_size, method_name, question
from ...plots._theme import COLOUR_OF, DASH_OF, INK, LIT, MUTED, RULE
from ...solvers._result import Result

_LABEL_OF = {
    "mean": "mean count",
    "weighted": "size² × mean count",
    "variance_to_mean": "variance / mean",
}
_SYMBOL_OF = {"mean": " ⟨n_s⟩", "weighted": ", s² ⟨n_s⟩", "variance_to_mean": ""}
_CROWDED = 120  # So many dots would hide the curve, and their error bars one another.
_ORDER = ("predict", "mended", "solve", "mean_field", "simulate")  # Later ones are drawn on top.


def moment_picture(
    results: Mapping[str, Result],
    awaited: Mapping[str, str],
    *,
    quantity: Quantity,
    band: bool,
    log_x: bool,
    log_y: bool,
    differences: bool,
    marked: int | None,
    symbols: bool,
) -> str:
    """`results` are by source, with the leading one first.

    `awaited` has the legend's words for those still to come. They and the leading result settle
    the layout and the axes, so that little moves when the others arrive. Without `symbols`, the
    axis is named in words alone.
    """
    first = next(iter(results.values()))
    last = _last(results, quantity, log_y)
    curves = {name: curve(r, quantity, last) for name, r in results.items() if has(r, quantity)}
    if not band:
        curves = {name: replace(one, spread=None) for name, one in curves.items()}
    size = Axis("size s", 1 if log_x else 0, last, log=log_x, whole=True)
    title = question(first)
    up = _vertical(
        list(curves.values()), _LABEL_OF[quantity] + _SYMBOL_OF[quantity] * symbols, log_y
    )
    chart = Chart(
        Axis("", size.low, last, log_x, whole=True) if differences else size,
        up,
        height=275 if differences else 370,
        title=title,
    )
    if marked is not None:
        chart.layer(lambda frame: _mark(frame, marked))
    if quantity == "variance_to_mean":
        chart.rule(y=1)
    banded = next((name for name in curves if curves[name].spread is not None), None)
    for name in _ORDER:
        if name in curves:
            _draw(chart, name, curves[name], band=name == banded)
        elif name in awaited:
            _trace(chart, name, [], [], label=awaited[name])
    if banded not in (None, "simulate") and "simulate" in {*curves, *awaited}:
        _rings(chart, curves.get("simulate"), up)
    for name in ("predict", "mended"):
        if name in curves and len(curves[name].sizes) > _CROWDED:
            _trace(chart, name, curves[name].sizes, curves[name].values)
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


def _vertical(curves: Sequence[Curve], label: str, log: bool) -> Axis:
    if not curves:
        return Axis(label, log=log)
    first = curves[0]
    tops = [first.values]
    if first.spread is not None:  # A band many times as high as its curve mustn't flatten it.
        tops.append(np.minimum(first.values + first.spread, 3 * first.values.max(initial=0)))
    # Sampling noise alone shouldn't move the axis.
    tops += [one.values - (0 if one.error is None else 3 * one.error) for one in curves[1:]]
    top = float(np.nan_to_num(np.concatenate(tops)).max(initial=0)) or 1.0
    if log:
        return Axis(label, high=10.0 ** np.ceil(np.log10(top) + 0.02), log=True, decades=DECADES)
    return Axis(label, 0, round_up(1.02 * top))


def _mark(frame: Frame, s: int) -> str:
    x = float(frame.x(s))
    return _svg.rect(x - 5, 0, 10, frame.height, LIT) if x <= frame.width + 1 else ""


def _draw(chart: Chart, name: str, one: Curve, *, band: bool) -> None:
    s, y = one.sizes, one.values
    _trace(chart, name, s, y, one.error, label=method_name(one.result))
    if band and one.spread is not None:
        chart.band(
            s, np.maximum(y - one.spread, 0), y + one.spread, COLOUR_OF[name], label="± spread"
        )


def _rings(chart: Chart, one: Curve | None, up: Axis) -> None:
    """The simulated mean ± σ, which tests the edges of the band."""
    unseen = [] if one is None or one.spread is None else [np.nan]  # The legend's ring is large.
    chart.points(unseen, unseen, MUTED, label="± their spread", size=5, hollow=True)
    if one is not None and one.spread is not None:
        y, crowded = one.values, len(one.sizes) > _CROWDED
        clear_of_dot = one.spread > (0.4 * y if up.log else 0.02 * (up.high or 0))
        for edge in (y - one.spread, y + one.spread):
            shown = np.where((edge > 0) & clear_of_dot, edge, np.nan)
            chart.points(one.sizes, shown, MUTED, size=2 if crowded else 5, hollow=not crowded)


def _trace(chart: Chart, name: str, s: Any, y: Any, error: Any = None, *, label: str = "") -> None:
    if name == "simulate":
        size = 6 if len(s) <= 60 else 4.5 if len(s) <= _CROWDED else 3
        chart.points(s, y, INK, label=label, error=None if len(s) > _CROWDED else error, size=size)
    else:
        chart.line(s, y, COLOUR_OF[name], label=label, dash=DASH_OF[name])


def _differences(curves: Mapping[str, Curve], size: Axis) -> Chart:
    """Every curve minus the best that is known of the true process."""
    exact = [one for one in curves.values() if one.result.is_exact]
    truth = exact[0] if exact else curves.get("simulate")
    if truth is None:
        title = "Differences need the true process, or simulated points"
    else:
        title = f"Each curve minus the {'true' if exact else 'simulated'} one"
    gaps = {n: one.values - truth.values for n, one in curves.items() if truth and one is not truth}
    noise = curves["simulate"].error if "simulate" in curves else None
    reaches = [np.abs(gap) for gap in gaps.values()] + ([] if noise is None else [2 * noise])
    reach = float(np.nan_to_num(np.concatenate([np.zeros(1), *reaches])).max())
    # Two exact methods differ by rounding alone, which isn't worth magnifying.
    reach = round_up(max(reach, 1e-6))
    chart = Chart(size, Axis("difference", -reach, reach), height=150, title=title)
    if truth is not None and noise is not None:
        chart.band(truth.sizes, -2 * noise, 2 * noise, MUTED, label="± 2 standard errors")
    chart.rule(y=0, colour=RULE, dash="")
    for name in _ORDER:
        if name in gaps:
            _trace(chart, name, curves[name].sizes, gaps[name])
    return chart
