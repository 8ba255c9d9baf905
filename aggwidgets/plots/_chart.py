"""Line, point and bar charts in SVG.

A chart takes a millisecond or two to write, where matplotlib takes tens to redraw, so it can
follow a slider. It also follows the theme, and is sharp on any screen.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _svg
from ._axis import Axis, Floats, Scale, error_bar
from ._theme import GRID, INK, MUTED, PAPER, RULE, WIDTH

_LEGEND_ROW = 20
_DOT = "h.01"  # A tiny stroke with round caps, so that one path holds many dots.


@dataclass(frozen=True)
class Frame:
    """A chart's plotting area. `x` and `y` give pixels from its top left corner."""

    across: Scale
    up: Scale
    width: float
    height: float

    def x(self, values: ArrayLike) -> Any:
        return self.across.share(values) * self.width

    def y(self, values: ArrayLike) -> Any:
        return (1 - self.up.share(values)) * self.height


class Chart:
    """Layers, drawn in the order given. NaN leaves a gap, as does 0 on a log axis.

    The legend names only what is drawn. A layer with a `label` and no data yet keeps a blank place
    there, so that nothing moves when its data come. Labels and the title are escaped, and take no
    subscripts, so they may hold a user's text.

    >>> chart = Chart(Axis("size s"), Axis("⟨n_s⟩", log=True))
    >>> chart.line([1, 2, 3], [9, 3, 1], INK, label="theory")
    >>> chart.svg("Mean counts against size")[:4]
    '<svg'
    """

    def __init__(
        self,
        x: Axis,
        y: Axis,
        *,
        width: float = WIDTH,
        height: float = 340,
        title: str = "",
        left: float = 68,
    ) -> None:
        self.width, self.height = width, height
        self._axes, self._title, self._left = (x, y), title, left
        self._xs: list[Floats] = []
        self._ys: list[Floats] = []
        self._layers: list[Callable[[Frame], str]] = []
        self._legend: list[tuple[str, str | None]] = []

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        *,
        label: str = "",
        dash: str = "",
        width: float = 2,
    ) -> None:
        xs, ys = self._take(x, y)
        style: dict[str, Any] = {"stroke_width": width, "stroke_dasharray": dash or None}

        def draw(frame: Frame) -> str:
            runs = list(self._runs(frame, xs, ys))
            joined = "".join(f"M{_pairs(px, py)}" for px, py in runs if len(px) > 1)
            alone = "".join(f"M{_pairs(px, py)}{_DOT}" for px, py in runs if len(px) == 1)
            curve = _svg.path(joined, colour, stroke_linejoin="round", **style) if joined else ""
            return curve + _dots(alone, colour, 2 * width + 4)

        self._add(draw, label, _svg.line(0, 0, 22, 0, colour, **style) if len(xs) else None)

    def band(
        self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, *, label: str = ""
    ) -> None:
        xs, highs = self._take(x, high)
        lows = np.asarray(low, dtype=float)

        def draw(frame: Frame) -> str:
            outlines = (
                f"M{_pairs(px, top)} {_pairs(px[::-1], bottom[::-1])}Z"
                for px, top, bottom in self._runs(frame, xs, highs, lows)
            )
            return _svg.path("".join(outlines), "none", fill=colour, opacity=0.2)

        self._add(draw, label, _svg.rect(0, -6, 22, 12, colour, opacity=0.2) if len(xs) else None)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        *,
        label: str = "",
        error: ArrayLike | None = None,
        size: float = 6,
        hollow: bool = False,
    ) -> None:
        """Dots `size` across, with bars of ± `error`. Size 0 gives the bars alone, with caps."""
        xs, ys = self._take(x, y)
        errors = np.zeros_like(ys) if error is None else np.asarray(error, dtype=float)

        def marks(d: str) -> str:
            return _dots(d, colour, size) + (_dots(d, PAPER, size - 3) if hollow else "")

        def draw(frame: Frame) -> str:
            dots, bars = [], []
            ends = error_bar(ys, errors, log=self._axes[1].log)
            for run in self._runs(frame, xs, ys, *ends):
                for a, b, bottom, top in zip(*(v.tolist() for v in run), strict=True):
                    if -size <= b <= frame.height + 1:
                        dots.append(f"M{a:.1f} {b:.1f}{_DOT}")
                    if bottom - top > size:
                        bars.append(f"M{a:.1f} {top:.1f}V{bottom:.1f}")
                        if not size and len(xs) <= 40:
                            bars.append(f"m-4 0h8M{a - 4:.1f} {top:.1f}h8")
            whiskers = _svg.path("".join(bars), colour, opacity=0.6) if bars else ""
            return whiskers + marks("".join(dots))

        whisker = "" if error is None else _svg.line(11, -7, 11, 7, colour, opacity=0.6)
        self._add(draw, label, whisker + marks(f"M11 0{_DOT}") if len(xs) else None)

    def bars(
        self, x: ArrayLike, y: ArrayLike, colour: str, *, label: str = "", width: float = 0.8
    ) -> None:
        """Bars from zero, `width` wide in the units of x."""
        xs, ys = self._take(x, y)

        def draw(frame: Frame) -> str:
            floor = min(float(frame.y(0)), frame.height)
            keep = np.isfinite(ys) & (ys != 0)
            sides = frame.x(xs[keep] - width / 2), frame.x(xs[keep] + width / 2), frame.y(ys[keep])
            outlines = (
                f"M{a:.1f} {floor:.1f}V{top:.1f}H{max(b, a + 0.5):.1f}V{floor:.1f}Z"
                for a, b, top in zip(*(side.tolist() for side in sides), strict=True)
            )
            return _svg.path("".join(outlines), "none", fill=colour)

        self._add(draw, label, _svg.rect(4, -6, 14, 12, colour) if len(xs) else None)

    def rule(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        colour: str = MUTED,
        dash: str = "4 3",
        label: str = "",
    ) -> None:
        """A line right across the chart, at x or at y."""
        style = {"stroke_dasharray": dash or None}

        def draw(frame: Frame) -> str:
            if x is not None:
                return _svg.line(frame.x(x), 0, frame.x(x), frame.height, colour, **style)
            return _svg.line(0, frame.y(y or 0), frame.width, frame.y(y or 0), colour, **style)

        self._add(draw, label, _svg.line(0, 0, 22, 0, colour, **style))

    def layer(self, draw: Callable[[Frame], str], *, label: str = "", swatch: str = "") -> None:
        """Any other SVG, from a function of the frame. `swatch` is 22 wide, centred on y = 0."""
        self._add(draw, label, swatch)

    def svg(self, label: str) -> str:
        """The chart as a whole picture. `label` describes it to a screen reader."""
        return _svg.svg(self.group(), width=self.width, height=self.height, label=label)

    def group(self, x: float = 0, y: float = 0) -> str:
        """The chart as one part of a picture, with its top left corner at (x, y)."""
        heading, top = self._heading()
        across, up = self._axes
        bottom = 44 if across.label else 24
        width, height = self.width - self._left - 20, self.height - top - bottom
        frame = Frame(across.fitted(self._xs), up.fitted(self._ys), width, height)
        # A nested <svg> clips with no id, which two pictures on one page would have to share. It
        # is a little larger than the frame, so that a dot on the edge is whole.
        box = {"x": -5, "y": -5, "width": width + 10, "height": height + 8}
        view = " ".join(f"{value:g}" for value in box.values())
        layers = _svg.tag("svg", (draw(frame) for draw in self._layers), viewBox=view, **box)
        plot = _svg.group(_grid(frame, self._left), layers, x=self._left, y=top)
        return _svg.group(heading, plot, x=x, y=y)

    def _take(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        across = self._axes[0]
        low = -np.inf if across.low is None else across.low
        high = np.inf if across.high is None else across.high
        self._xs.append(xs)
        self._ys.append(ys[(xs >= low) & (xs <= high)])
        return xs, ys

    def _add(self, draw: Callable[[Frame], str], label: str, swatch: str | None) -> None:
        self._layers.append(draw)
        if label:
            self._legend.append((label, swatch))

    def _runs(self, frame: Frame, x: Floats, *ys: Floats) -> Iterator[tuple[Floats, ...]]:
        """In pixels, each unbroken stretch of points at which x and the first y can be drawn."""
        if not len(x):
            return
        good = np.isfinite(x) & np.isfinite(ys[0])
        for axis, values in zip(self._axes, (x, ys[0]), strict=True):
            if axis.log:
                good &= values > 0
        pixels = [frame.x(x), *(np.nan_to_num(frame.y(y)) for y in ys)]
        edges = np.flatnonzero(np.diff(good, prepend=False, append=False)).tolist()
        for begin, end in zip(edges[::2], edges[1::2], strict=True):
            yield tuple(values[begin:end] for values in pixels)

    def _heading(self) -> tuple[str, float]:
        """The title and the legend, and the height that they take."""
        parts, y, room = [], 0.0, self.width - self._left - 4
        if self._title:
            title = _svg.shortened(self._title, room / 1.12)
            parts.append(_svg.text(self._left, 11, title, font_weight="bold"))
            y += _LEGEND_ROW + 2
        x = 0.0
        for label, swatch in self._legend:
            label = _svg.shortened(label, room - 28, 12)
            width = 28 + _svg.text_width(label, 12)
            if x and x + width > room:
                x, y = 0, y + _LEGEND_ROW
            if swatch is not None:
                entry = swatch + _svg.text(28, 0, label, font_size=12)
                parts.append(_svg.group(entry, x=self._left + x, y=y + 10))
            x += width + 14
        return "".join(parts), y + (_LEGEND_ROW if self._legend else 0) + 10


@lru_cache(maxsize=32)
def _grid(frame: Frame, left: float) -> str:
    width, height = frame.width, frame.height
    lines, labels = [], []
    for value, words in frame.across.ticks(max(2, int(width / 62))):
        x = float(frame.x(value))
        lines.append(f"M{x:.1f} 0V{height:g}")
        labels.append(_svg.text(x, height + 14, words, anchor="middle"))
    for value, words in frame.up.ticks(max(3, int(height / 36))):
        y = float(frame.y(value))
        lines.append(f"M0 {y:.1f}H{width:g}")
        labels.append(_svg.text(-7, y, words.replace(" × ", "×"), anchor="end"))
    across, up = frame.across.axis, frame.up.axis
    upright = f"translate({10 - left:g} {height / 2:g}) rotate(-90)"
    return "".join(
        [
            _svg.path("".join(lines), GRID),
            _svg.path(f"M0 0V{height:g}H{width:g}", RULE),
            _svg.group(labels, fill=MUTED, font_size=11),
            _svg.symbols(width / 2, height + 33, across.label, anchor="middle", fill=INK),
            _svg.symbols(0, 0, up.label, anchor="middle", transform=upright, fill=INK),
        ]
    )


def stacked(*charts: Chart, label: str) -> str:
    """One picture of charts, one above another."""
    tops = np.cumsum([0, *(chart.height for chart in charts)]).tolist()
    groups = (chart.group(y=top) for chart, top in zip(charts, tops, strict=False))
    return _svg.svg(groups, width=max(c.width for c in charts), height=tops[-1], label=label)


def _pairs(x: Floats, y: Floats) -> str:
    return " ".join(["%.1f %.1f"] * len(x)) % tuple(np.column_stack([x, y]).ravel().tolist())


def _dots(d: str, colour: str, size: float) -> str:
    return _svg.path(d, colour, stroke_width=size, stroke_linecap="round") if d and size else ""
