"""A kernel in four panels: its rates, its growth, its ω_g, and the approximation's error."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ...plots import _svg
from ...plots._axis import Axis, Floats
from ...plots._chart import Chart, Frame
from ...plots._theme import BLUE, GREEN, INK, MUTED, ORANGE, PURPLE, RED, WIDTH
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
    error: Distance | None,
) -> str:
    return _svg.svg(
        heat_map(sizes, log_rates, pair),
        _of_the_kernel_alone(portrait),
        _error(N, error).group(_SPLIT, _ROW),
        height=2 * _ROW - 30,
        label=f"The kernel {portrait.kernel}: a heat map of its rates, their growth with size, the "
        "weights omega, and the error of the combinatorial solution against t",
    )


@lru_cache(maxsize=8)
def _of_the_kernel_alone(portrait: Portrait) -> str:
    """The panels that no slider but a parameter's changes."""
    return _growth(portrait).group(_SPLIT, 0) + _omega(portrait).group(0, _ROW)


def _growth(portrait: Portrait) -> Chart:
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
    return chart


def _omega(portrait: Portrait) -> Chart:
    chart = Chart(
        Axis("size g", 0, LARGEST_G, whole=True),
        Axis("log_{10} ω_g"),
        title="The weights ω",
        width=_SPLIT - 10,
        height=_ROW - 30,
        left=50,
    )
    g = range(1, LARGEST_G + 1)
    if portrait.match:
        closed = [_log10(portrait.match.omega(size)) for size in g]
        chart.line(g, closed, ORANGE, label="closed form")
    chart.points(g, [_log10(w) for w in portrait.omega[1:]], INK, label="recursion")
    return chart


def _log10(value: Any) -> float:
    if not value:
        return math.nan
    if hasattr(value, "context"):
        return float(value.context.log10(value))
    top, bottom = value.as_integer_ratio()
    return math.log10(top) - math.log10(bottom)


def _error(N: int, error: Distance | None) -> Chart:
    chart = Chart(
        Axis("merges t", 0, N, whole=True),
        Axis("distance from the truth", 0),
        title=f"Error of the theory, N = {N}",
        width=WIDTH - _SPLIT,
        height=_ROW - 30,
        left=62,
    )
    t, total, means = (error.t, error.total_variation, error.means) if error else np.empty((3, 0))
    chart.line(t, np.where(total < ROUNDING, 0, total), RED, label="over states")
    chart.line(t, np.where(means < ROUNDING, 0, means), BLUE, label="in the means", dash="6 4")

    def zero(frame: Frame) -> str:
        middle = frame.width / 2, frame.height - 16
        return _svg.text(*middle, "0 at every t", anchor="middle", fill=MUTED)

    if error and total.max() < ROUNDING:
        chart.layer(zero)
    return chart
