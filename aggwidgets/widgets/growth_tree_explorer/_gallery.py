"""Pages of small trees: growth histories, and the shapes that they fall into."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...counting._enumeration import Enumeration
from ...counting._histories import GrowthHistory
from ...counting._shapes import Shape, shape_of, shapes
from ...kernels._kernel import Kernel
from ...plots._forest import SMALL, WIDTH, Forest, Strip, TimeAxis, fitted, page_heading, strip
from ...plots._svg import clickable, group, path, rect, text
from ...plots._theme import BLUE, GREEN, INK, LIT, MUTED, PAPER, PURPLE, RED, RULE
from ...plots.text._numbers import counted, page_of
from ...plots.text._sums import equals

_LEAF = 11
_SHAPES_A_PAGE = 6
_SHAPE_COLOURS = (BLUE, RED, GREEN, PURPLE)


def gallery(
    listed: Enumeration[GrowthHistory],
    chosen: int,
    K: Kernel | None = None,
    *,
    by_shape: bool = False,
) -> list[Strip]:
    """The page of histories that holds number `chosen`. History i has the key "history:i".

    With a kernel, each has its score under it. `by_shape` is for a list in that order: it gives
    each shape a colour, and brackets the time orders of one tree.
    """
    g = listed[0].g
    columns, rows = (9, 2) if g <= 4 else (6, 2) if g <= 6 else (6, 1)
    page = page_of(chosen, columns * rows, listed.size)
    width, height = WIDTH / columns, g * _LEAF + 10 + (14 if K else 0)
    strips = [page_heading("Histories", page, listed.size, "history")]
    for first in range(page.start, page.stop, columns):
        row = list(listed[first : min(first + columns, page.stop)])
        cards = (
            _history_card(history, i, i == chosen, K, by_shape, width, height)
            for i, history in enumerate(row, first)
        )
        strips.append(
            strip(
                (group(card, x=j * width) for j, card in enumerate(cards)),
                _brackets(row, width, height) if by_shape else "",
                height=height + (22 if by_shape else 4),
            )
        )
    return strips


def _history_card(
    history: GrowthHistory,
    i: int,
    is_chosen: bool,
    K: Kernel | None,
    by_shape: bool,
    width: float,
    height: float,
) -> str:
    colour = _colour(shape_of(history)) if by_shape else BLUE
    axis = TimeAxis(19, width - 9, history.g - 1)
    forest = Forest(history.g, history.merges, axis, 5, _LEAF, lambda _: colour)
    weight = f"score {equals(history.weight(K), 3, whole_digits=7).removeprefix('= ')}" if K else ""
    return clickable(
        f"history:{i}",
        f"History {i + 1:,}: {history}",
        _card(width, height, is_chosen),
        forest.branches(),
        forest.leaves(),
        fitted(width / 2, height - 10, weight, width - 7) if K else "",
        pressed=is_chosen,
    )


def _brackets(row: Sequence[GrowthHistory], width: float, top: float) -> Iterator[str]:
    """Under neighbours that are one tree in different time orders."""
    left = 0.0
    for _, same in groupby(row, lambda history: history.tree):
        run = list(same)
        span, orders = len(run) * width, shape_of(run[0]).time_orders
        if orders > 1:
            yield path(f"M{left + 5:.1f} {top + 1}v4h{span - 10:.1f}v-4", INK)
            words = f"one tree, {orders:,} orders"
            yield fitted(left + span / 2, top + 13, words, span)
        left += span


def shape_gallery(chosen: Shape) -> list[Strip]:
    """The page of shapes that holds `chosen`. Shape j has the key "shape:j"."""
    every = shapes(chosen.g)
    page = page_of(every.index(chosen), _SHAPES_A_PAGE, len(every))
    width, tall = WIDTH / max(len(page), 4), chosen.g * 7 + 8
    cards = (
        group(_shape_card(every[j], j, every[j] == chosen, width, tall), x=place * width)
        for place, j in enumerate(page)
    )
    return [page_heading("Shapes", page, len(every), "shape"), strip(cards, height=tall + 36)]


def _shape_card(shape: Shape, j: int, is_chosen: bool, width: float, tall: float) -> str:
    axis = TimeAxis(width / 2 - 32, width / 2 + 32, shape.g - 1)
    forest = Forest(shape.g, shape.example.merges, axis, 5, 7, lambda _: _colour(shape))
    trees, orders = counted(shape.labellings, "tree"), counted(shape.time_orders, "order")
    return clickable(
        f"shape:{j}",
        f"Shape {j + 1}: {trees} × {orders}",
        _card(width, tall + 32, is_chosen),
        forest.branches(),
        forest.leaves(),
        fitted(width / 2, tall + 8, trees, width - 6),
        text(width / 2, tall + 22, f"× {orders}", anchor="middle", font_size=SMALL, fill=MUTED),
        pressed=is_chosen,
    )


def _card(width: float, height: float, is_chosen: bool) -> str:
    fill, edge = (LIT, INK) if is_chosen else (PAPER, RULE)
    return rect(2, 1, width - 4, height - 2, fill, rx=5, stroke=edge)


def _colour(shape: Shape) -> str:
    return _SHAPE_COLOURS[shapes(shape.g).index(shape) % len(_SHAPE_COLOURS)]
