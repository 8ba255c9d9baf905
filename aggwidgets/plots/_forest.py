"""What the pictures of trees share: merges drawn against time, in strips that stack."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from ..counting._histories import Cluster, Merge
from ._svg import Markup, circle, clickable, group, line, path, rect, svg, text, text_width
from ._theme import BLUE, GRID, INK, MUTED, PANEL, RULE, ink_on
from .text._numbers import is_shown_exactly, number

# Narrower than a chart, to leave room for the formula that each of these pictures explains.
WIDTH = 560
SMALL = 11
SMALLEST_LABELLED = 7.0  # The radius of the smallest bead that can hold a number.


class Strip(NamedTuple):
    """Part of a picture, as wide as the whole, with its top at y = 0."""

    markup: str
    height: float


def strip(*children: Markup, height: float) -> Strip:
    return Strip(group(*children), height)


def picture(*strips: Strip, label: str) -> str:
    """One whole <svg> of strips, one above another."""
    *tops, height = accumulate((part.height for part in strips), initial=0.0)
    placed = (group(part.markup, y=top) for part, top in zip(strips, tops, strict=True))
    return svg(placed, width=WIDTH, height=height, label=label)


def heading(words: str) -> Strip:
    return strip(text(2, 12, words, font_weight="bold", font_size=12), height=26)


def caption(words: str) -> Strip:
    return strip(text(2, 4, words, font_size=SMALL, fill=MUTED), height=16)


def page_heading(name: str, page: range, total: int, key: str) -> Strip:
    """A heading that says what is on a page, with arrows to its neighbours.

    Their keys are "key:i:before" and "key:i:after", where i is an entry of that page. The last
    page is followed by the first.
    """
    if total == len(page):
        return heading(f"{name}: {total} in all")
    about = "" if is_shown_exactly(total) else "about "
    span = f"{page.start + 1:,}–{page.stop:,}" if page.stop < 10**12 else f"{len(page)}"
    arrows = (
        clickable(
            f"{key}:{i % total}:{way}",
            f"{words} page of {name.lower()}",
            rect(x, 2, 28, 20, PANEL, rx=4, stroke=RULE),
            text(x + 14, 11, face, anchor="middle", font_size=15),
        )
        for way, words, face, x, i in (
            ("before", "Previous", "‹", WIDTH - 62, page.start - 1),
            ("after", "Next", "›", WIDTH - 30, page.stop),
        )
    )
    title = heading(f"{name}: {span} of {about}{number(total)}")
    return strip(title.markup, arrows, height=title.height)


def fitted(x: float, y: float, words: str, room: float, size: float = SMALL, **style: Any) -> str:
    """Centred text, made smaller if it is wider than `room`."""
    size = min(size, size * room / max(text_width(words, size), 1))
    return text(x, y, words, anchor="middle", font_size=size, **style)


def bead(x: float, y: float, radius: float, colour: str, label: object) -> str:
    """A disc, with its label if there is room."""
    disc = circle(x, y, radius, colour)
    if radius < SMALLEST_LABELLED:
        return disc
    return disc + fitted(x, y, str(label), 1.8 * radius, 1.25 * radius, fill=ink_on(colour))


@dataclass(frozen=True)
class TimeAxis:
    """Steps 0, …, `steps`, from left to right, at most `widest` apart."""

    left: float
    right: float
    steps: int
    widest: float = 130

    @property
    def pitch(self) -> float:
        return min(self.widest, (self.right - self.left) / max(self.steps, 1))

    def x(self, t: float) -> float:
        return self.left + t * self.pitch

    @property
    def ticks(self) -> range:
        """The steps that have room for a label."""
        room = text_width(str(self.steps), SMALL) + 6
        strides = (m * 10**p for p in range(9) for m in (1, 2, 5))
        return range(0, self.steps + 1, next(n for n in strides if n * self.pitch >= room))

    def rules(self, top: float, bottom: float) -> Iterator[str]:
        """A faint line at each labelled step. What it crosses is the state at that step."""
        return (line(self.x(t), top, self.x(t), bottom, GRID) for t in self.ticks)

    def labels(self, y: float) -> Iterator[str]:
        yield text(self.left - 14, y, "step", anchor="end", font_size=SMALL, fill=MUTED)
        yield from (fitted(self.x(t), y, str(t), 40, fill=MUTED) for t in self.ticks)


class Forest:
    """The trees that some merges make of the monomers 1, …, N, laid out so that no branches cross.

    Each monomer has a row. A merge puts its second cluster's rows under those of its first, so
    the layout depends on what merged with what, and not on when.

    Attributes:
        row: each monomer's y.
        roots: the y of each cluster that is left at the end, whose monomers are in row order.
        joints: the point of each merge.
    """

    def __init__(
        self,
        N: int,
        merges: Sequence[Merge],
        axis: TimeAxis,
        top: float,
        pitch: float,
        colour: Callable[[int], str] = lambda _: BLUE,
    ) -> None:
        self._axis, self._pitch, self._colour = axis, pitch, colour
        # A cluster goes by its lowest monomer.
        members: dict[int, Cluster] = {m: (m,) for m in range(1, N + 1)}
        for a, b in merges:
            members[min(a[0], b[0])] = members.pop(a[0]) + members.pop(b[0])
        clusters = [members[m] for m in sorted(members)]
        in_order = (m for cluster in clusters for m in cluster)
        self.row = {m: top + (i + 0.5) * pitch for i, m in enumerate(in_order)}

        tips = {m: (axis.x(0), y) for m, y in self.row.items()}
        self._strokes: dict[str, list[str]] = {}
        self._dots: list[str] = []
        self.joints: list[tuple[float, float]] = []
        for t, (a, b) in enumerate(merges, 1):
            ends = {m: tips.pop(m) for m in (a[0], b[0])}
            x, y = axis.x(t), sum(y for _, y in ends.values()) / 2
            for m, (x0, y0) in ends.items():
                stroke = f"M{x0:.1f} {y0:.1f}H{x:.1f}V{y:.1f}"
                self._strokes.setdefault(colour(m), []).append(stroke)
            tips[min(ends)] = (x, y)
            self.joints.append((x, y))
            self._dots.append(colour(a[0]) if colour(a[0]) == colour(b[0]) else INK)
        self._tips = tips
        self.roots = {cluster: tips[min(cluster)][1] for cluster in clusters}

    def branches(self, until: float | None = None) -> Iterator[str]:
        """The trees, with a dot at each merge. Their trunks run on to x = `until`."""
        width = min(2.0, max(0.6, self._pitch / 8))
        for colour, strokes in self._strokes.items():
            yield path("".join(strokes), colour, stroke_width=width, stroke_linejoin="round")
        if until is not None:
            for m, (x, y) in self._tips.items():
                yield line(x, y, until, y, self._colour(m), stroke_width=width)
        if self._pitch >= 4:
            radius = min(4.5, 0.24 * self._pitch + 0.4)
            for (x, y), colour in zip(self.joints, self._dots, strict=True):
                yield circle(x, y, radius, colour)

    def leaves(self) -> Iterator[str]:
        """The monomers at step 0: numbered beads, or in a small tree just their numbers."""
        x, radius = self._axis.x(0), min(10.0, 0.46 * self._pitch)
        for m, y in self.row.items():
            if radius >= SMALLEST_LABELLED:
                yield bead(x, y, radius, self._colour(m), m)
            elif self._pitch >= 10:
                yield text(x - 2, y, m, anchor="end", font_size=10)
            elif self._pitch >= 3:
                yield circle(x, y, 0.36 * self._pitch, self._colour(m))
