"""Eq. (31) as a picture: x_g split by its last merge, and one term taken apart into its factors."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...counting._interleaving import Split
from ...counting._recursion import LastMerge, Weight
from ...counting._ways import ratio
from ...plots._forest import SMALL, WIDTH, Forest, Strip, TimeAxis, bead, fitted, strip
from ...plots._svg import circle, clickable, group, line, path, rect, symbols, text, text_width
from ...plots._theme import BLUE, INK, LIT, MUTED, ORANGE, PANEL, RULE
from ...plots.text._numbers import number
from ...plots.text._sums import equals

# The factors' labels stand in a column from here, each level with what it counts.
_LABELS = 372
_LEFT, _RIGHT = 44, 344
_BEADS_A_ROW = 15


def term_bars(terms: Sequence[LastMerge], h: int) -> Strip:
    """A bar for each term, with the key "term:h". The ½ points at term h and its mirror image."""
    g, largest = terms[0].g, max(term.term for term in terms) or 1
    pitch, floor = min(70.0, (_RIGHT - _LEFT + 14) / len(terms)), 104
    roomy = pitch >= 30
    # A gap is kept between neighbours. Where that would make them small, powers of ten go below.
    room, values = pitch - 6, [number(term.term, 3, whole_digits=6) for term in terms]
    cramped = pitch >= 42 and any("×" in v and text_width(v, SMALL) > room for v in values)

    def x(h: float) -> float:
        return _LEFT - 8 + (h - 0.5) * pitch

    def bar(term: LastMerge) -> str:
        height = (54 if cramped else 66) * float(ratio(term.term, largest))
        middle, chosen = x(term.h), term.h == h
        value = values[term.h - 1]
        rows = re.split(" (?=×)", value) if cramped else [value]
        return clickable(
            f"term:{term.h}",
            f"Last merge {term.h} + {g - term.h}: {number(term.term)}",
            rect(middle - pitch / 2, 18, pitch, floor - 1, LIT if chosen else "none", rx=4),
            rect(
                middle - 0.36 * pitch, floor - height, 0.72 * pitch, height, INK if chosen else RULE
            ),
            *(
                fitted(middle, floor - height - 8 - 12 * up, row, room)
                for up, row in enumerate(reversed(rows))
                if pitch >= 42
            ),
            fitted(middle, floor + 9, f"{term.h}+{g - term.h}", pitch) if roomy else "",
            pressed=chosen,
        )

    ticks = (n for n in range(1, g) if not roomy and (pitch >= 16 or n % 5 == 0 or n == 1))
    twins = "".join(f"M{x(n):.1f} 8v10" for n in (h, g - h))
    note = "as the colours can swap" if 2 * h == g else f"as {g - h}+{h} counts them again"
    return strip(
        map(bar, terms),
        line(_LEFT - 8, floor, x(g - 0.5), floor, MUTED),
        text(
            _LEFT - 12,
            floor + 9,
            "sizes" if roomy else "h",
            anchor="end",
            font_size=SMALL,
            fill=MUTED,
        ),
        (fitted(x(n), floor + 9, str(n), 20, fill=MUTED) for n in ticks),
        path(f"M{x(min(h, g - h)):.1f} 8H{_LABELS}{twins}", MUTED),
        _label("mirror", 20, text(10, 0, "½", font_size=16), note, "Swap the two colours"),
        height=floor + 24,
    )


def term_parts(term: LastMerge, split: Split) -> Strip:
    """One history of a term, with each factor pointing at what it counts.

    The factors that are choices take clicks, with the names of `Split`'s fields as their keys.
    """
    g, h = term.g, term.h
    chosen, _ = split.monomers
    merges = split.merges

    def colour(m: int) -> str:
        return BLUE if m in chosen else ORANGE

    def key(choice: str) -> str | None:
        return choice if split.ways[choice] > 1 else None

    top, tall = 54, max(132, min(16 * g, 160))
    axis, pitch = TimeAxis(_LEFT, _RIGHT - 14, g - 1), tall / g
    forest = Forest(g, merges, axis, top, pitch, colour)
    border, bottom, dots = top + h * pitch, top + tall, top + tall + 24
    # Each part's band ends just before the last merge.
    end = axis.x(g - 1) - min(0.5 * axis.pitch, 24)
    levels = top + 20, top + tall / 2, bottom - 20
    beads_end = _LEFT + 21 * (min(g, _BEADS_A_ROW) - 1) + 12
    radius = min(6.5, 0.44 * axis.pitch)
    # A student meets this picture before the kernel has entered the count.
    one = text(8, 0, "1", font_size=12)
    rate = one if term.rate == 1 else _is(f"K({g - h}, {h})", term.rate)
    return strip(
        _monomers(g, colour),
        rect(_LEFT - 18, top, end - _LEFT + 18, h * pitch, BLUE, rx=4, fill_opacity=0.13),
        rect(
            _LEFT - 18, border, end - _LEFT + 18, bottom - border, ORANGE, rx=4, fill_opacity=0.16
        ),
        forest.branches(),
        forest.leaves(),
        (circle(axis.x(t), dots, radius, colour(a[0])) for t, (a, _) in enumerate(merges[:-1], 1)),
        text(_LEFT + 2, dots, "steps", anchor="end", font_size=SMALL, fill=MUTED),
        _pointer(beads_end, 24, 24),
        _pointer(end, top + 1, levels[0], BLUE),
        _pointer(forest.joints[-1][0] + 7, forest.joints[-1][1], levels[1]),
        _pointer(end, bottom - 1, levels[2], ORANGE),
        _pointer(axis.x(g - 2) + radius + 5, dots, dots),
        _label(
            key("choice"),
            24,
            _binomial(g, h, term.choices),
            "ways to pick the blue ones",
            "Pick others",
        ),
        _label(
            key("part"),
            levels[0],
            _is(f"x_{{{h}}}", term.x_h),
            "for growing the blue part",
            "Grow it another way",
            BLUE,
        ),
        _label(None, levels[1], rate, "for the last merge"),
        _label(
            key("rest"),
            levels[2],
            _is(f"x_{{{g - h}}}", term.x_rest),
            "for growing the orange part",
            "Grow it another way",
            ORANGE,
        ),
        _label(
            key("ordering"),
            dots,
            _binomial(g - 2, h - 1, term.orderings),
            "ways to share out the steps",
            "Share them another way",
        ),
        height=dots + 24,
    )


def _monomers(g: int, colour: Callable[[int], str]) -> Iterator[str]:
    top = 24 if g <= _BEADS_A_ROW else 13
    for m in range(1, g + 1):
        row, place = divmod(m - 1, _BEADS_A_ROW)
        yield bead(_LEFT + 21 * place, top + 22 * row, 9.5, colour(m), m)


def _pointer(x: float, y: float, level: float, colour: str = MUTED) -> str:
    """From a label at height `level` to the point that it is about."""
    route = f"M{_LABELS} {level:.1f}h-6L{_LABELS - 24} {y:.1f}H{x:.1f}"
    return path(route, colour, stroke_dasharray="3 2") + circle(x, y, 2, colour)


def _label(
    key: str | None, level: float, factor: str, note: str, action: str = "", edge: str = MUTED
) -> str:
    """A factor over what it counts. With a key, a click shows the next of those things."""
    width = WIDTH - _LABELS - 2
    shapes = group(
        rect(0, -19.5, width, 40, PANEL, rx=6, stroke=edge),
        group(factor, y=-6.5),
        text(8, 12, note, font_size=SMALL, fill=MUTED),
        text(width - 6, -8, "↻", anchor="end", fill=MUTED) if key else "",
        x=_LABELS,
        y=level,
    )
    return clickable(key, f"{note.capitalize()}. {action}", shapes) if key else shapes


def _is(name: str, value: Weight) -> str:
    return symbols(8, 0, f"{name} {equals(value)}", font_size=12)


def _binomial(n: int, r: int, value: int) -> str:
    small: dict[str, Any] = {"anchor": "middle", "font_size": 10}
    return group(
        path("M13 -10q-6 10 0 20M29 -10q6 10 0 20", INK),
        text(21, -5, n, **small),
        text(21, 5.5, r, **small),
        text(38, 0, equals(value), font_size=12),
    )
