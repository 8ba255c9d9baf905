"""ClockPlot's picture: single runs as staircases, over their mean and Smoluchowski's curve."""

import numpy as np

from ...plots import _svg
from ...plots._axis import Axis, Floats, round_up
from ...plots._chart import Chart
from ...plots._curves import Curve, kernel_name
from ...plots._theme import BLUE, COLOUR_OF, DASH_OF, INK
from ._curves import Stairs, Watched


def clock_picture(
    watched: Watched,
    mean: Curve,
    *,
    shows_mean: bool,
    runs: list[Stairs] | None,
    limit: tuple[Floats, Floats] | None,
    symbols: bool,
) -> str:
    """None leaves a curve out. An empty one is still to come, and the legend keeps room for it."""
    result, times = mean.result, mean.sizes
    spread = np.zeros_like(times) if mean.spread is None else mean.spread
    low, high = np.clip([mean.values - spread, mean.values + spread], 0, 1)
    top = 1.0
    if watched.quantity == "count" and watched.s > 1:  # Not from the runs, which come later.
        most = max(float((mean.values + 3 * spread).max()), 1.05 / result.N)
        top = round_up(min(most, 1.05 / watched.s))
    numbers = f", N = {result.N:,}"
    title = _svg.shortened(kernel_name(result), 485 - _svg.text_width(numbers)) + numbers
    chart = Chart(
        Axis("clock time", 0, float(times[-1])),
        Axis(_vertical(watched, symbols), 0, top),
        height=370,
        title=title,
    )
    colour, sampled = COLOUR_OF["solve"], getattr(result, "runs", None)
    if shows_mean:
        chart.band(times, low, high, colour)
    for i, stairs in enumerate([] if runs is None else runs or [(times[:0], times[:0])]):
        chart.line(*stairs, BLUE, label="" if i else "single runs", width=1.1)
    if shows_mean:
        label = f"mean ± spread of {sampled:,} runs" if sampled else "exact mean ± spread"
        chart.line(times, mean.values, colour, label=label, dash=DASH_OF["solve"], width=2.5)
    if limit is not None:
        chart.line(*limit, INK, label="Smoluchowski", dash=DASH_OF["mean_field"], width=2.2)
    return chart.svg(f"The {_vertical(watched, False)} against clock time, for {title}")


def _vertical(watched: Watched, symbols: bool) -> str:
    if watched.quantity == "largest":
        return "largest cluster's share of the mass"
    if watched.quantity == "clusters":
        return "clusters per monomer" + ", k/N" * symbols
    return f"clusters of size {watched.s} per monomer" + f", n_{{{watched.s}}}/N" * symbols
