"""A row of monomers with its cuts, the pile of rows like it, and all the piles."""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from math import factorial

from ...counting._histories import braced
from ...counting._partitions import Partition, partitions
from ...plots._beads import COLOURS
from ...plots._forest import (
    SMALL,
    WIDTH,
    Strip,
    bead,
    caption,
    heading,
    page_heading,
    picture,
    strip,
)
from ...plots._svg import circle, clickable, group, line, path, rect, text
from ...plots._theme import BLUE, INK, LIT, MUTED, PANEL, RULE
from ...plots.text._numbers import counted, number, page_of
from ._rows import Pile, Row, cut

_CARD_LINE, _CARD_LINES = 22, 8
_ALL_WRITTEN = 4  # Up to this N, every row of every pile is written out.
_STACKS, _STACK_LINES = 35, 3


def row_picture(row: Row, pile: Pile, picked: int | None, news: str, parts: Collection[str]) -> str:
    """Keys: "bead:i" for place i, "cut:i" for the gap before it, and "row:i" for a pile's row."""
    written = " ".join(map(braced, pile.partition))
    strips = [
        _beads(row, pile, picked),
        strip(text(2, 10, f"Who is with whom: {written}", font_size=14), height=24),
        strip(text(2, 8, news, fill=BLUE, font_weight="bold", font_size=12), height=20),
    ]
    if "pile" in parts:
        strips += _pile(row, pile)
    if "piles" in parts:
        strips += _piles(row, pile)
    return picture(*strips, label=f"The row {_spelled(row, pile.sizes)}, which gives {written}")


def _spelled(row: Row, sizes: Sequence[int]) -> str:
    return " | ".join(" ".join(map(str, cluster)) for cluster in cut(row, sizes))


def _colour(cluster: Row, partition: Partition) -> str:
    """A cluster keeps its colour wherever it stands, and in whatever order."""
    return COLOURS[partition.index(tuple(sorted(cluster))) % len(COLOURS)]


def _beads(row: Row, pile: Pile, picked: int | None) -> Strip:
    pitch = min(64.0, (WIDTH - 4) / len(row))
    radius, y, shapes = 0.33 * pitch, 28, []
    starts = list(accumulate(pile.sizes, initial=0))
    for start, cluster in zip(starts, cut(row, pile.sizes), strict=False):
        colour, left, width = _colour(cluster, pile.partition), start * pitch, len(cluster) * pitch
        tall = radius + 4
        shapes.append(rect(left + 4, y - tall, width - 8, 2 * tall, colour, rx=tall, opacity=0.3))
        for i, monomer in enumerate(cluster, start):
            x = (i + 0.5) * pitch
            ring = circle(x, y, radius + 2, "none", stroke=INK, stroke_width=3) * (i == picked)
            face = ring + bead(x, y, radius, colour, monomer)
            shapes.append(clickable(f"bead:{i}", f"Monomer {monomer}", face, pressed=i == picked))
    for i in range(1, len(row)):
        x, is_cut = i * pitch, i in starts
        shapes.append(line(x, 2, x, 58, INK, stroke_width=2, stroke_dasharray="4 3") * is_cut)
        face = rect(x - 20, 58, 40, 24, PANEL, rx=4, stroke=RULE)
        face += text(x, 70, "join" if is_cut else "cut", anchor="middle", font_size=SMALL)
        shapes.append(clickable(f"cut:{i}", f"{'Join' if is_cut else 'Cut'} after place {i}", face))
    return strip(group(shapes, x=2), height=90)


def _room(monomer: int, N: int) -> float:
    """Where there is a monomer 12, it mustn't look like 1 beside 2."""
    return 8.0 if N < 10 else 12.0 if monomer < 10 else 19.0


def _card_width(sizes: Sequence[int]) -> float:
    N = sum(sizes)
    return sum(_room(monomer, N) for monomer in range(1, N + 1)) + 2 * len(sizes) + 6


def _card(row: Row, pile: Pile, is_lit: bool) -> Iterator[str]:
    x = 3.0
    if is_lit:
        yield rect(0, 0, _card_width(pile.sizes) - 2, 20, LIT, rx=4, stroke=INK, stroke_width=1.5)
    for cluster in cut(row, pile.sizes):
        rooms = [_room(monomer, len(row)) for monomer in cluster]
        yield rect(x, 3, sum(rooms), 14, _colour(cluster, pile.partition), rx=3, opacity=0.3)
        for monomer, room in zip(cluster, rooms, strict=True):
            yield text(x + room / 2, 10, monomer, anchor="middle", font_size=SMALL)
            x += room
        x += 2


def _pile(row: Row, pile: Pile) -> list[Strip]:
    """The page of the pile that holds `row`."""
    width = _card_width(pile.sizes)
    across = next(n for n in (12, 8, 6, 4, 3, 2) if n * width <= WIDTH)
    place, pitch = pile.index(row), min(width + 12, WIDTH / across)
    page = page_of(place, across * (6 if across >= 8 else _CARD_LINES), pile.size)

    def card(j: int, i: int) -> str:
        one = pile.row(i)
        shapes = group(
            _card(one, pile, i == place), x=1 + j % across * pitch, y=j // across * _CARD_LINE
        )
        # The cards are too small and too many to be buttons. Those above do the same by keyboard.
        return group(shapes, data_key=f"row:{i}")

    inside, swaps = counted(pile.inside, "order"), counted(pile.swaps, "order")
    return [
        page_heading("Rows in this pile", page, pile.size, "row"),
        caption(f"{inside} inside the clusters × {swaps} of the clusters of equal size"),
        strip(map(card, range(len(page)), page), height=-(-len(page) // across) * _CARD_LINE + 2),
    ]


def _piles(row: Row, pile: Pile) -> list[Strip]:
    """A pile for each partition, all of one height."""
    N, listed = len(row), partitions(pile.sizes)
    title = f"{counted(factorial(N), 'row')} in all, in {counted(listed.size, 'pile')}"
    above = heading(f"{title} of {number(pile.size)}: a pile for each partition")
    if N <= _ALL_WRITTEN:
        return [above, _written_piles(row, [Pile(one, pile.sizes) for one in listed])]
    own = listed.index(pile.partition)
    page, pitch = page_of(own, _STACKS * _STACK_LINES, listed.size), WIDTH / _STACKS
    stacks: dict[bool, list[str]] = {False: [], True: []}
    for j, i in enumerate(page):
        x, y = 2 + j % _STACKS * pitch, 2 + j // _STACKS * 18
        stacks[i == own] += (f"M{x:g} {y + 3 * sheet}h{pitch - 5:g}" for sheet in range(4))
    drawn = strip(
        path("".join(stacks[False]), MUTED, stroke_width=1.5, opacity=0.6),
        path("".join(stacks[True]), BLUE, stroke_width=3),
        height=18 * -(-len(page) // _STACKS),
    )
    more = listed.size - len(page)
    return [above, drawn, *([caption(f"and {number(more)} more")] if more else [])]


def _written_piles(row: Row, piles: Sequence[Pile]) -> Strip:
    width = _card_width(piles[0].sizes)
    across = 6 if len(piles) == 1 else 2
    down = -(-piles[0].size // across)
    box = min(across, piles[0].size) * width + 4
    pitch, shapes = min(box + 20, WIDTH / len(piles)), []
    if box > pitch - 2:
        across, down, box = 1, piles[0].size, width + 4
    for p, pile in enumerate(piles):
        shapes.append(rect(1 + p * pitch, 0, box, down * _CARD_LINE + 4, "none", rx=5, stroke=RULE))
        for i in range(pile.size):
            x, y = 4 + p * pitch + i % across * width, 3 + i // across * _CARD_LINE
            shapes.append(group(_card(pile.row(i), pile, pile.row(i) == row), x=x, y=y))
    return strip(shapes, height=down * _CARD_LINE + 8)
