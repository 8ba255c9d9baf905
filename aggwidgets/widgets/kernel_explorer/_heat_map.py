"""A kernel's rates as a square of coloured cells, with a colour bar."""

import math
from collections.abc import Sequence

import numpy as np

from ...plots import _svg
from ...plots._axis import Floats
from ...plots._theme import INK, MUTED, PANEL, RULE
from ...plots.text._numbers import from_log, number

# Points along matplotlib's viridis, whose lightness rises steadily in any kind of colour vision.
_RAMP = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
_SIDE, _LEFT, _TOP = 204, 50, 30
_BAR_STEPS = 34
_REACH = 8 * math.log(10)


def heat_map(sizes: Sequence[int], log_rates: Floats, pair: tuple[int, int]) -> str:
    """A group 330 by 280, with `pair` ringed. The cell of K(s, g) has the key "pair:s g"."""
    cell = _SIDE / len(sizes)
    finite = log_rates[np.isfinite(log_rates)]
    least, most = (float(finite.min()), float(finite.max())) if finite.size else (-np.inf, -np.inf)
    low, high = least, most
    if most - least > 4 * _REACH:  # An exponential would leave one colour for most of the cells.
        first = float(finite[0])
        low, high = max(least, first - _REACH), min(most, first + _REACH)
    is_flat = not high - low > 1e-9
    colours = _colours(
        np.full(log_rates.shape, 0.5) if is_flat else (log_rates - low) / (high - low)
    )

    cells, rings = [], []
    for (i, j), log in np.ndenumerate(log_rates):
        s, g, x, y = sizes[i], sizes[j], i * cell, _SIDE - (j + 1) * cell
        title = _svg.tag("title", f"K({s}, {g}) = {number(from_log(log))}")
        fill = colours[i * len(sizes) + j] if log > -np.inf else PANEL
        box = {"x": x, "y": y, "width": cell, "height": cell}
        cells.append(_svg.tag("rect", title, **box, fill=fill, data_key=f"pair:{s} {g}"))
        if log == -np.inf:
            rings.append(_svg.text(x + cell / 2, y + cell / 2, 0, anchor="middle", font_size=10))
    if set(pair) <= set(sizes):
        x, y = sizes.index(pair[0]) * cell, _SIDE - (sizes.index(pair[1]) + 1) * cell
        for stroke, width in (("#000000", 4), ("#ffffff", 2)):
            rings.append(_svg.rect(x, y, cell, cell, "none", stroke=stroke, stroke_width=width))

    ticks = []
    for i, size in enumerate(sizes):
        ticks.append(_svg.text(-5, _SIDE - (i + 0.5) * cell, size, anchor="end"))
        if sizes[-1] < 100 or i % 2 == 0:
            ticks.append(_svg.text((i + 0.5) * cell, _SIDE + 12, size, anchor="middle"))
    upright = f"translate({10 - _LEFT} {_SIDE / 2:g}) rotate(-90)"
    return _svg.group(
        _svg.text(0, 11 - _TOP, "How fast two sizes merge", font_weight="bold"),
        _svg.group(cells, shape_rendering="crispEdges"),
        _svg.rect(0, 0, _SIDE, _SIDE, "none", stroke=RULE),
        _svg.group(rings, pointer_events="none"),
        _svg.group(ticks, fill=MUTED, font_size=10),
        _svg.text(_SIDE / 2, _SIDE + 31, "size s", anchor="middle", fill=INK),
        _svg.text(0, 0, "size g", anchor="middle", transform=upright, fill=INK),
        _colour_bar(low, high, is_flat, ("≤" * (least < low), "≥" * (most > high))),
        x=_LEFT,
        y=_TOP,
    )


def _colour_bar(low: float, high: float, is_flat: bool, signs: tuple[str, str]) -> str:
    """The colours are even in ln K, so the middle label is the geometric mean of the ends."""
    step = _SIDE / _BAR_STEPS
    shares = np.full(_BAR_STEPS, 0.5) if is_flat else np.linspace(1, 0, _BAR_STEPS)
    bar = (_svg.rect(0, i * step, 9, step, colour) for i, colour in enumerate(_colours(shares)))
    marks = [(_SIDE / 2, "", (low + high) / 2), (_SIDE - 4, signs[0], low), (4, signs[1], high)]
    labels = (
        _svg.text(13, y, sign + number(from_log(log), 2 if sign else 3).replace(" × ", "×"))
        for y, sign, log in (marks[:1] if is_flat else marks)
    )
    return _svg.group(
        _svg.group(bar, shape_rendering="crispEdges"),
        _svg.group(labels, fill=MUTED, font_size=10),
        x=_SIDE + 8,
    )


def _colours(shares: Floats) -> list[str]:
    stops = np.linspace(0, 1, len(_RAMP))
    channels = (np.interp(shares.ravel(), stops, ramp).astype(int).tolist() for ramp in _RAMP.T)
    return [f"#{r:02x}{g:02x}{b:02x}" for r, g, b in zip(*channels, strict=True)]
