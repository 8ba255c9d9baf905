"""DistributionPlot's picture: P(n_s) as dots, over the simulated histogram."""

from collections.abc import Mapping

import numpy as np

from ...plots import _svg
from ...plots._axis import Axis, Floats, round_up
from ...plots._chart import Chart, Frame
from ...plots._curves import DECADES, method_name, question
from ...plots._theme import COLOUR_OF, DASH_OF, INK, ORANGE, RULE
from ...solvers._result import Result
from ...solvers.simulation._simulation import Simulation

APPROXIMATION = "approximation"
_MOST_DOTS = 70
_CROWDED = 120  # So many error bars would run together, and hide the theory.


def distribution_picture(
    results: Mapping[str, Result],
    laws: Mapping[str, Floats],
    awaited: Mapping[str, str],
    *,
    s: int,
    log_y: bool,
    symbols: bool,
) -> str:
    """`laws` has P(n_s) by source, and under APPROXIMATION for Eq. (37).

    `awaited` has the legend's words for those still to come. Without `symbols`, the axes are
    named in words alone.
    """
    leader, first = next(iter(results.items()))
    low, high = _counts_to_show(laws, log_y)
    n = np.arange(low, high + 1)
    shown = {name: P[low : high + 1] for name, P in laws.items()}
    title = question(first)
    chart = Chart(
        Axis(
            f"number of clusters of size {s:,}" + f", n_{{{s}}}" * symbols,
            low - 0.6,
            high + 0.6,
            whole=True,
        ),
        _vertical(shown, "probability" + f" P(n_{{{s}}})" * symbols, log_y),
        height=370,
        title=title,
    )
    simulated = results.get("simulate")
    if simulated is not None:
        width = 0.8 if len(n) < _CROWDED else 1
        chart.bars(n, shown["simulate"], RULE, label=method_name(simulated), width=width)
    elif "simulate" in awaited:
        chart.bars([], [], RULE, label=awaited["simulate"])
    dot = 7 if len(n) <= 35 else 5 if len(n) <= _MOST_DOTS else 0
    if APPROXIMATION in shown:
        P, label = shown[APPROXIMATION], "for few clusters"
        if dot:
            chart.points(n, P, ORANGE, label=label, size=dot + 6, hollow=True)
        else:
            chart.line(n, P, ORANGE, label=label)
    for name in ("predict", "mended", "solve"):
        if name in shown:
            label = method_name(results[name])
            chart.line(n, shown[name], COLOUR_OF[name], label=label, dash=DASH_OF[name], width=1.6)
            chart.points(
                n, shown[name], COLOUR_OF[name], size=dot - 2 * (name == "solve" and dot > 0)
            )
        elif name in awaited:
            chart.line([], [], COLOUR_OF[name], label=awaited[name], dash=DASH_OF[name])
    if isinstance(simulated, Simulation) and len(n) < _CROWDED:
        P = shown["simulate"]
        chart.points(n, P, INK, error=np.sqrt(P * (1 - P) / simulated.runs), size=0)
    mean, std = float(first.mean[s]), float(first.std[s])
    colour = COLOUR_OF[leader]
    chart.layer(
        lambda frame: _mean_and_std(frame, mean, std, colour),
        label="mean ± spread",
        swatch=_span(1, 11, 21, 0, colour),
    )
    return chart.svg(f"The probability of each number of clusters of size {s}, for {title}")


def _counts_to_show(laws: Mapping[str, Floats], log_y: bool) -> tuple[int, int]:
    """The first and last n with a probability that can be seen, and a little room."""
    seen = np.zeros(len(next(iter(laws.values()))), dtype=bool)
    for name, P in laws.items():
        floor = 10.0 ** (1 - DECADES) if log_y else 1e-2 if name == "simulate" else 5e-4
        seen |= floor * P.max() < P
    low, high = np.flatnonzero(seen)[[0, -1]].tolist()
    room = max(1, (7 - (high - low)) // 2)
    return 0 if low <= (high - low) / 4 else max(0, low - room), min(high + room, len(seen) - 1)


def _vertical(shown: Mapping[str, Floats], label: str, log: bool) -> Axis:
    """The top leaves room for the mean's marker, and doesn't move with sampling noise."""
    top = max(P.max() * (1 if name == "simulate" else 1.15) for name, P in shown.items())
    if log:
        return Axis(label, 10.0 ** (np.floor(np.log10(top)) + 2 - DECADES), 3 * top, log=True)
    return Axis(label, 0, min(round_up(top), 1.12))


def _mean_and_std(frame: Frame, mean: float, std: float, colour: str) -> str:
    left, middle, right = frame.x([mean - std, mean, mean + std]).tolist()
    drop = _svg.line(middle, 8, middle, frame.height, colour, stroke_dasharray="2 4", opacity=0.7)
    return drop + _span(left, middle, right, 8, colour)


def _span(left: float, middle: float, right: float, y: float, colour: str) -> str:
    bar = f"M{left:.1f} {y - 4:g}v8m0 -4H{right:.1f}m0 -4v8"
    diamond = f"M{middle:.1f} {y - 5:g}l5 5l-5 5l-5 -5Z"
    return _svg.path(bar, colour, stroke_width=1.5) + _svg.path(diamond, "none", fill=colour)
