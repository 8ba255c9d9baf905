"""The kinds of panel in which theory is drawn over simulation."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...plots._axis import Axis
from ...plots._chart import Chart
from ...plots._forest import Strip
from ...plots._theme import BLUE, GREEN, INK, PURPLE, RED
from ._comparison import Comparison
from ._figure import WIDTH, dot_swatch, legend, line_swatch, side_by_side, subtitle

MEAN, WEIGHTED = "⟨n_s⟩", "s²⟨n_s⟩"
TIME_COLOURS = (INK, RED, BLUE)
DASHED, DOTTED = "5 3", "1.5 3"

SPREAD_KEY = (
    (line_swatch(BLUE), "counting method"),
    (line_swatch(BLUE, DASHED), "its ± σ_s"),
    (dot_swatch(INK), "simulated"),
    (dot_swatch(INK, hollow=True), "simulated ± σ_s"),
)
SMOLUCHOWSKI_KEY = (line_swatch(GREEN, DOTTED), "Smoluchowski")
INERT_GEL_KEY = (line_swatch(PURPLE, DOTTED), "Smoluchowski, inert gel")

# A variance from fewer hits than this is mostly noise.
_HITS_FOR_A_VARIANCE = 30

Sizes = NDArray[np.int64]


def panel(
    y: Axis, last: float, width: float, height: float, *, first: float = 0, log_x: bool = False
) -> Chart:
    """An empty chart of the sizes from `first` to a round number at or above `last`."""
    x = Axis("size s", low=max(first, log_x), high=_rounded(last), log=log_x, whole=True)
    return Chart(x, y, width=width, height=height, left=58)


def _rounded(size: float) -> float:
    step = max(5, 10 ** np.floor(np.log10(size)) / 2)
    return float(step * np.ceil(size / step))


def sizes_of(one: Comparison) -> Sizes:
    """The sizes that can occur."""
    d = min(one.theory.start.counts)
    return d * np.arange(1, one.theory.t + 2)


def last_above(one: Comparison, least: float) -> int:
    """The largest size at which theory or simulation reaches this mean."""
    return int(np.flatnonzero(np.maximum(one.theory.mean, one.simulated.mean) >= least)[-1])


def floor_of(one: Comparison) -> float:
    """The low end of a log axis: the power of ten at or below one hit in all the runs."""
    return float(10 ** min(-2, np.floor(-np.log10(one.simulated.runs))))


def draw_means(
    chart: Chart, one: Comparison, s: Sizes, *, colour: str | None = None, power: int = 0
) -> None:
    """s^power ⟨n_s⟩: points for the simulation, under a line for each theory."""
    weight = s**power
    chart.points(s, weight * one.simulated.mean[s], colour or INK, size=_dot_size(s))
    everywhere = np.arange(s[0], one.theory.N + 1)  # An infinite system has no largest size.
    for field, own, dash in [(one.smoluchowski, GREEN, DASHED), (one.inert_gel, PURPLE, DOTTED)]:
        if field is not None:
            values = everywhere**power * _in_sight(field.mean[everywhere], one)
            chart.line(
                everywhere, values, colour or own, dash=dash if colour else DOTTED, width=1.6
            )
    chart.line(s, weight * _in_sight(one.theory.mean[s], one), colour or BLUE, width=1.4)


def _in_sight(means: NDArray[np.float64], one: Comparison) -> NDArray[np.float64]:
    """Without those far below a log axis, where a line is clipped but still slow to draw."""
    return np.where(means > 1e-4 * floor_of(one), means, np.nan)


def draw_spreads(chart: Chart, one: Comparison, s: Sizes, *, power: int = 0) -> None:
    """s^power (⟨n_s⟩ ± σ_s), wherever that is positive."""
    for sign in (1, -1):
        simulated, theory = (
            s**power * (r.mean[s] + sign * r.std[s]) for r in (one.simulated, one.theory)
        )
        shown = np.where(simulated > 0, simulated, np.nan)
        chart.points(s, shown, INK, size=_dot_size(s) + 1, hollow=True)
        chart.line(s, theory, BLUE, dash=DASHED, width=1.2)


def _dot_size(s: Sizes) -> float:
    return 5.5 if len(s) <= 45 else 4.2


def statistics(title: str, one: Comparison) -> list[Strip]:
    """⟨n_s⟩ ± σ_s, then the two that the review insets: ⟨n_s⟩ on a log axis, and σ_s²/⟨n_s⟩."""
    s, height, side = sizes_of(one), 196, 0.29 * WIDTH
    # The linear panel ends where the curve first sinks out of sight. A gel shows on the log panel.
    mean = one.theory.mean
    near = _rounded(min([s[-1], *s[(s > mean.argmax()) & (mean[s] < mean.max() / 100)]]))
    far = _rounded(last_above(one, floor_of(one)))

    main = panel(Axis(MEAN, low=0), near, WIDTH - 2 * side, height)
    draw_spreads(main, one, s[s <= near])
    draw_means(main, one, s[s <= near])

    tail = panel(Axis(MEAN, low=floor_of(one), log=True), far, side, height)
    draw_means(tail, one, s[s <= far])

    ratio = panel(Axis("σ_s²/⟨n_s⟩", low=0, high=1.25), far, side, height)
    met = s[one.simulated.mean[s] * one.simulated.runs >= _HITS_FOR_A_VARIANCE]
    ratio.points(met, one.simulated.variance[met] / one.simulated.mean[met], INK, size=_dot_size(s))
    held = s[(one.theory.mean[s] > 0) & (s <= far)]
    ratio.line(held, one.theory.variance[held] / one.theory.mean[held], BLUE, width=1.4)
    return [subtitle(title), side_by_side(main, tail, ratio)]


def stages(
    series: Sequence[Comparison],
    y: Axis,
    width: float,
    *,
    first: int = 0,
    log_x: bool = False,
    power: int = 0,
    bands: bool = False,
) -> Chart:
    """Several times in one panel. `bands` shades the simulation's ± σ_s."""
    lasts = [last_above(one, floor_of(one)) for one in series]
    chart = panel(y, max(first + 1, *lasts), width, 240, first=first, log_x=log_x)
    drawn = [
        (one, sizes_of(one), colour)
        for one, colour, last in zip(series, TIME_COLOURS, lasts, strict=False)
        if last > first
    ]
    for one, s, colour in drawn if bands else []:
        mean, std = one.simulated.mean[s], one.simulated.std[s]
        chart.band(s, np.maximum(mean - std, floor_of(one) / 10), mean + std, colour)
    for one, s, colour in drawn:
        draw_means(chart, one, s, colour=colour, power=power)
    return chart


def stages_key(names: Sequence[str], *others: tuple[str, str]) -> Strip:
    """The key to `stages`: a colour for each time, then the kinds of mark."""
    times = (
        (line_swatch(colour) + dot_swatch(colour), name)
        for name, colour in zip(names, TIME_COLOURS, strict=False)
    )
    return legend(*times, *others)


def time_of(one: Comparison) -> str:
    return f"t = {one.theory.t} (θ = {one.theory.t / one.theory.start.k:g})"
