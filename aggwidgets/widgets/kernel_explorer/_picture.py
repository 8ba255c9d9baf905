"""A kernel in four panels: its rates, its growth, its ω_g, and the approximation's error."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...plots import _svg
from ...plots._axis import Axis, Floats
from ...plots._chart import Chart, Frame
from ...plots._theme import BLUE, COLOUR_OF, GREEN, INK, MUTED, ORANGE, PURPLE, RED, WIDTH
from ...solvers._error import Distance
from ...solvers.scaling._exponents import exponent_text
from ...solvers.scaling._portrait import LARGEST_G, Portrait
from ._heat_map import heat_map

ROUNDING = 1e-12  # A distance below this is 0.

_SPLIT, _ROW = 322, 280


def kernel_picture(
    portrait: Portrait,
    sizes: Sequence[int],
    log_rates: Floats,
    pair: tuple[int, int],
    N: int,
    errors: Mapping[str, Distance | None],
    parts: Collection[str],
) -> str:
    """The heat map, and then the panels that are open, two to a row."""
    panels = {
        "growth": (lambda: _growth(portrait), "their growth with size"),
        "omega": (lambda: _omega(portrait), "the weights omega"),
        "error": (lambda: _error(N, errors), "the counting method's error at each step"),
    }
    shown = [panel for name, panel in panels.items() if name in parts]
    placed = (
        _svg.group(draw(), x=i % 2 * _SPLIT, y=i // 2 * _ROW)
        for i, (draw, _) in enumerate(shown, 1)
    )
    words = ", ".join(["a heat map of its rates", *(words for _, words in shown)])
    return _svg.svg(
        heat_map(sizes, log_rates, pair),
        placed,
        width=WIDTH if shown else _SPLIT,
        height=_ROW * (len(shown) // 2 + 1),
        label=f"The kernel {portrait.kernel}: {words}",
    )


@lru_cache(maxsize=8)  # No slider but a parameter's changes it.
def _growth(portrait: Portrait) -> str:
    # Rounded, or the axis of a constant line would be fitted to its rounding errors.
    both = np.round(np.array([portrait.alike, portrait.unlike]) / math.log(10), 9)
    # An exponential leaves the chart, so that the other line can still be read.
    low, high = (end if (both / end > 5).any() else None for end in (-10, 10))
    chart = Chart(
        Axis("size s", log=True),
        Axis("log_{10} K", low, high),
        title="Its growth with size",
        width=WIDTH - _SPLIT,
        height=_ROW - 2,
        left=62,
    )
    e = portrait.exponents
    for name, heights, symbol, power, colour, dash in (
        ("K(s, 2s)", both[0], "λ", e.lambda_ if e else None, PURPLE, ""),
        ("K(1, s)", both[1], "ν", e.nu if e else None, GREEN, "6 4"),
    ):
        slope = (
            "follows no power" if power is None else f"slope → {symbol} = {exponent_text(power)}"
        )
        chart.line(portrait.sizes, heights, colour, label=f"{name}: {slope}", dash=dash)
    return chart.group()


@lru_cache(maxsize=8)
def _omega(portrait: Portrait) -> str:
    chart = Chart(
        Axis("size g", 0, LARGEST_G, whole=True),
        Axis("log_{10} ω_g"),
        title="The weights ω",
        width=_SPLIT - 10,
        height=_ROW - 2,
        left=50,
    )
    g = range(1, LARGEST_G + 1)
    if portrait.match:
        closed = [_log10(portrait.match.omega(size)) for size in g]
        chart.line(g, closed, ORANGE, label="closed form")
    chart.points(g, [_log10(w) for w in portrait.omega[1:]], INK, label="recursion")
    return chart.group()


def _log10(value: Any) -> float:
    if not value:
        return math.nan
    if hasattr(value, "context"):
        return float(value.context.log10(value))
    top, bottom = value.as_integer_ratio()
    return math.log10(top) - math.log10(bottom)


def _error(N: int, errors: Mapping[str, Distance | None]) -> str:
    chart = Chart(
        Axis("merges t", 0, N, whole=True),
        Axis("distance from the truth", 0),
        title=f"Counting method, N = {N}",
        width=WIDTH - _SPLIT,
        height=_ROW - 2,
        left=62,
    )
    for weights, error in errors.items():
        t, *both = (error.t, error.total_variation, error.means) if error else np.empty((3, 0))
        total, means = (np.where(values < ROUNDING, 0, values) for values in both)
        if weights == "mended":
            chart.line(t, total, COLOUR_OF["mended"], label="both, with mended weights")
            chart.line(t, means, COLOUR_OF["mended"], dash="6 4")
        else:
            chart.line(t, total, RED, label="over states")
            chart.line(t, means, BLUE, label="in the means", dash="6 4")

    def zero(frame: Frame) -> str:
        middle = frame.width / 2, frame.height - 16
        return _svg.text(*middle, "0 at every t", anchor="middle", fill=MUTED)

    if all(error and error.total_variation.max() < ROUNDING for error in errors.values()):
        chart.layer(zero)
    return chart.group()
