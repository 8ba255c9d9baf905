"""The states of a small system as boxes, a row for each step, with an arrow for each merge."""

from collections.abc import Collection, Iterator
from itertools import groupby
from typing import Any

from ...counting._state import State
from ...plots._svg import circle, clickable, group, path, rect, svg, text, text_width
from ...plots._theme import COLOUR_OF, INK, LIT, MUTED, PANEL, PAPER, RED_TEXT, RULE, WIDTH
from ...plots.text._numbers import counted, number
from ...solvers.exact._graph import Graph, Node, arrivals

# Past this N there is room to write the probabilities only on the chosen state's arrows.
_ALL_LABELLED = 7

_TOP, _WIDEST, _LINE = 9, 190, 13
_SMALL = 11
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
# A box's lines: the part that each belongs to, its words, its colour, and its Node's field.
_LINES = (
    ("", "true", RED_TEXT, "true"),
    ("counting", "counting", COLOUR_OF["predict"], "predicted"),
    ("R", "rate R", MUTED, "R"),
)


def name_of(state: State) -> str:
    return " ".join(map(str, state.sizes))


def fitted(value: Any, width: float) -> str:
    """The fullest way to write a number in this width.

    >>> from fractions import Fraction
    >>> [fitted(Fraction(31, 42), width) for width in (130, 60, 30)], fitted(1.2345e-7, 50)
    (['31/42 ≈ 0.7381', '0.7381', '0.74'], '1.23e−7')
    """
    forms = [number(value)]
    if 1 < getattr(value, "denominator", 0) < 10**4 > value.numerator and "×" not in forms[0]:
        ends = type(value)(forms[0].replace(",", "")) == value
        forms.insert(0, f"{value} {'=' if ends else '≈'} {forms[0]}")
    for digits in (4, 3, 2, 1):
        mantissa, _, power = number(value, digits, whole_digits=0).partition(" × 10")
        forms.append(mantissa + ("e" + power.translate(_LOWERED) if power else ""))
    return next((form for form in forms if text_width(form, _SMALL) <= width), forms[-1])


class _Layout:
    """Where each state's box is: its centre `x`, its `top` and its `width`.

    Its numbers stand beside its sizes, or under them where a step has many states.
    """

    def __init__(self, graph: Graph, N: int, parts: Collection[str]) -> None:
        self.rows = [list(row) for _, row in groupby(graph, lambda state: state.t)]
        self.lines = [line[1:] for line in _LINES if line[0] in ("", *parts)]
        self.is_roomy, count = N <= _ALL_LABELLED, len(self.lines)
        self.box = max(26, 7 + _LINE * count) if self.is_roomy else 21 + _LINE * count
        first = (self.box - _LINE * (count - 1)) / 2 if self.is_roomy else 26
        self.levels = [first + _LINE * i for i in range(count)]
        self.name_level = self.box / 2 if self.is_roomy else 11
        self.pitch = self.box + (41 if self.is_roomy else 38)
        self.height = _TOP + self.pitch * (N - 1) + self.box + 5
        self.x, self.width = {}, {}
        gutter = 98 if self.is_roomy else 56
        room = WIDTH - gutter - 4
        for row in self.rows:
            slot = min(room / len(row), _WIDEST + 24)
            for i, state in enumerate(row):
                self.x[state] = gutter + room / 2 + (i - (len(row) - 1) / 2) * slot
                self.width[state] = min(_WIDEST, slot - 5)

    def top(self, t: int) -> float:
        return _TOP + t * self.pitch

    def port(self, state: State, other: State, others: list[State]) -> float:
        """Arrows share a box's edge in the order of their other ends, so they don't cross there."""
        place = sorted(others, key=self.x.__getitem__).index(other)
        return self.x[state] + self.width[state] * ((place + 0.5) / len(others) - 0.5)


def state_graph_picture(graph: Graph, chosen: State, parts: Collection[str]) -> str:
    """Clicking a box reports the key "state:" and its sizes, as in "state:4 1"."""
    layout = _Layout(graph, chosen.N, parts)
    arrows = sorted(_arrows(graph, layout, chosen), key=lambda arrow: arrow[0])
    return svg(
        (_band(t, layout) for t in range(chosen.N)),
        (line for _, line, _ in arrows),
        (label for _, _, label in arrows),
        (_box(state, node, layout, state == chosen) for state, node in graph.items()),
        height=layout.height,
        label=f"The {counted(len(graph), 'state')} of {counted(chosen.N, 'monomer')}, in a row for "
        "each step t",
    )


def _band(t: int, layout: _Layout) -> str:
    """The strip behind one step's boxes, which names their lines."""
    names = zip(layout.levels, layout.lines, strict=True)
    x = 46 if layout.is_roomy else 4
    return group(
        rect(0, -3, WIDTH, layout.box + 6, PANEL, rx=5),
        text(4, layout.name_level, f"t = {t}", font_weight="bold", font_size=12),
        (text(x, y, name, fill=colour, font_size=_SMALL) for y, (name, colour, _) in names),
        y=layout.top(t),
    )


def _box(state: State, node: Node, layout: _Layout, is_chosen: bool) -> str:
    name, width, height = name_of(state), layout.width[state], layout.box
    values = {words: getattr(node, field) for words, _, field in layout.lines}
    border = {"stroke": INK, "stroke_width": 2.5} if is_chosen else {"stroke": MUTED}
    dashes = None if node.true else "3 3"
    beside = text_width(name, 12) + 14 if layout.is_roomy else 0
    head = (beside, height) if beside else (width, 19)
    shapes = [
        rect(-width / 2, 0, width, height, PAPER, rx=5),
        rect(-width / 2, 0, *head, LIT if is_chosen else PANEL, rx=5),
        rect(-width / 2, 0, width, height, "none", rx=5, stroke_dasharray=dashes, **border),
        text(
            (head[0] - width) / 2,
            layout.name_level,
            name,
            anchor="middle",
            font_weight="bold",
            font_size=12,
        ),
    ]
    for y, (words, colour, _) in zip(layout.levels, layout.lines, strict=True):
        written = fitted(values[words], width - beside - 6)
        shapes.append(text(beside / 2, y, written, anchor="middle", fill=colour, font_size=_SMALL))
    if "counting" in values and not node.agrees:
        shapes += [
            circle(width / 2 - 2, -1, 6.5, INK),
            text(width / 2 - 2, -1.5, "≠", anchor="middle", fill=PAPER, font_size=_SMALL),
        ]
    return clickable(
        f"state:{name}",
        f"Sizes {name}: " + ", ".join(f"{words} {number(v)}" for words, v in values.items()),
        group(shapes, x=layout.x[state], y=layout.top(state.t)),
        pressed=is_chosen,
    )


def _arrows(graph: Graph, layout: _Layout, chosen: State) -> Iterator[tuple[bool, str, str]]:
    """Each arrow: whether it touches the chosen state, its line, and its label."""
    onward = {state: list(node.transitions) for state, node in graph.items()}
    everywhere = layout.is_roomy
    for after in graph:
        sources = arrivals(graph, after)
        for before, chance in sources.items():
            x1, x2 = (
                layout.port(before, after, onward[before]),
                layout.port(after, before, [*sources]),
            )
            y1, y2 = layout.top(before.t) + layout.box, layout.top(after.t)
            lit = chosen in (before, after)
            colour = INK if lit else MUTED if everywhere else RULE
            # The end with the label is straight, so that the label is plainly this arrow's.
            at_tail = not everywhere and after == chosen
            bend, straight = (y1 + 14, y2 - 5) if at_tail else (y1, y2 - 19)
            if not (everywhere or lit):
                bend, straight = y1, y2 - 5
            middle = (bend + straight) / 2
            curve = f"C{x1:.1f} {middle} {x2:.1f} {middle} {x2:.1f} {straight}"
            line = path(
                f"M{x1:.1f} {y1}V{bend}{curve}V{y2 - 4}",
                colour,
                stroke_width=0.7 + 2 * float(chance),
            ) + path(f"M{x2:.1f} {y2}l-3.5 -6h7z", "none", fill=colour)
            where = (x1, y1 + 10) if at_tail else (x2, y2 - 14)
            room = layout.width[after] / len(sources) - 5 if everywhere else 48
            yield lit, line, _label(*where, chance, min(room, 48), lit) if everywhere or lit else ""


def _label(x: float, y: float, chance: Any, room: float, lit: bool) -> str:
    is_short = getattr(chance, "denominator", 100) < 100
    words = str(chance) if is_short else fitted(chance, room)
    if text_width(words, _SMALL) > room + 4:
        words = fitted(chance, room)
    width = text_width(words, _SMALL) + 3
    return rect(x - width / 2, y - 6.5, width, 13, LIT if lit else PAPER, rx=3) + text(
        x, y, words, anchor="middle", font_size=_SMALL
    )
