"""Growth histories grouped by the shape of their tree.

A history is a shape, a numbering of its leaves, and an order in time for its merges. Shapes are
too many to list past g = 16 or so, which keeps the recursion here shallow.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from math import comb
from typing import Any

from .._checks import whole
from ._enumeration import Enumeration, rank_combination, unrank_combination
from ._histories import MONOMER, Cluster, GrowthHistory, Merge, join_shapes
from ._interleaving import interleaved

LARGEST = 16


@dataclass(frozen=True)
class Shape:
    """A tree with no numbers and no times. `text` is as in `GrowthHistory.shape`."""

    text: str
    g: int = 1
    labellings: int = 1
    time_orders: int = 1
    parts: tuple["Shape", ...] = field(default=(), compare=False, repr=False)

    @property
    def histories(self) -> int:
        return self.labellings * self.time_orders

    @property
    def example(self) -> GrowthHistory:
        return GrowthHistory._of(_grow(self, tuple(range(1, self.g + 1)), 0, 0))


def _ways_to_share(a: Shape, b: Shape) -> int:
    """Ways to share the monomers between two parts. Twins can swap, which halves it."""
    return comb(a.g + b.g, a.g) // (2 if a == b else 1)


def _ways_to_interleave(a: Shape, b: Shape) -> int:
    return comb(a.g + b.g - 2, a.g - 1)


@cache
def shapes(g: int) -> tuple[Shape, ...]:
    """Every shape with g leaves, the most lopsided first.

    >>> [(shape.text, shape.labellings, shape.time_orders) for shape in shapes(4)]
    [('(((o o) o) o)', 12, 1), ('((o o) (o o))', 3, 2)]
    """
    if whole("g", g, 1, LARGEST) == 1:
        return (Shape(MONOMER),)
    return tuple(
        Shape(
            join_shapes(a.text, b.text),
            g,
            _ways_to_share(a, b) * a.labellings * b.labellings,
            _ways_to_interleave(a, b) * a.time_orders * b.time_orders,
            (a, b),
        )
        for h in range(1, g // 2 + 1)
        for i, a in enumerate(shapes(g - h))
        for b in shapes(h)[i if 2 * h == g else 0 :]
    )


def shape_of(history: GrowthHistory) -> Shape:
    """The entry of `shapes` that a history has."""
    text = history.shape
    return next(shape for shape in shapes(history.g) if shape.text == text)


class HistoriesByShape(Enumeration[GrowthHistory]):
    """All histories, shape after shape. The time orders of each labelled tree are side by side.

    The histories of `shapes(g)[j]` begin at `starts[j]`.
    """

    def __init__(self, g: int) -> None:
        self._g = g
        *self.starts, self.size = accumulate((shape.histories for shape in shapes(g)), initial=0)

    def _unrank(self, i: int) -> GrowthHistory:
        j = bisect_right(self.starts, i) - 1
        shape, monomers = shapes(self._g)[j], tuple(range(1, self._g + 1))
        labelling, order = divmod(i - self.starts[j], shape.time_orders)
        return GrowthHistory._of(_grow(shape, monomers, labelling, order))

    def _rank(self, x: Any) -> int:
        history = GrowthHistory(x)
        if history.g != self._g:
            raise ValueError(x)
        shape, labelling, order = _locate(history.merges)
        return self.starts[_place(shape)] + labelling * shape.time_orders + order


def _grow(shape: Shape, monomers: Cluster, labelling: int, order: int) -> list[Merge]:
    """The merges of one labelling and one time order of a shape."""
    if not shape.parts:
        return []
    a, b = shape.parts
    share, labelling = divmod(labelling, a.labellings * b.labellings)
    interleaving, order = divmod(order, a.time_orders * b.time_orders)
    labellings, orders = divmod(labelling, b.labellings), divmod(order, b.time_orders)
    # The first half of the combinations hold the lowest monomer, so twins are never swapped.
    in_a = tuple(monomers[i] for i in unrank_combination(shape.g, a.g, share))
    in_b = tuple(m for m in monomers if m not in in_a)
    of_a = _grow(a, in_a, labellings[0], orders[0])
    of_b = _grow(b, in_b, labellings[1], orders[1])
    return [*interleaved(of_a, of_b, interleaving), (min(in_a, in_b), max(in_a, in_b))]


def _locate(merges: Sequence[Merge]) -> tuple[Shape, int, int]:
    """The shape, labelling and time order that some merges have: the inverse of `_grow`."""
    if not merges:
        return shapes(1)[0], 0, 0
    *earlier, last = merges
    found = {part: _locate([m for m in earlier if m[0][0] in part]) for part in last}
    in_a, in_b = sorted(last, key=lambda part: (-len(part), _place(found[part][0]), part))
    (a, labelling_a, order_a), (b, labelling_b, order_b) = found[in_a], found[in_b]
    g, text = a.g + b.g, join_shapes(a.text, b.text)
    share = rank_combination(g, map(sorted(in_a + in_b).index, in_a))
    interleaving = rank_combination(g - 2, (t for t, m in enumerate(earlier) if m[0][0] in in_a))
    return (
        next(shape for shape in shapes(g) if shape.text == text),
        (share * a.labellings + labelling_a) * b.labellings + labelling_b,
        (interleaving * a.time_orders + order_a) * b.time_orders + order_b,
    )


def _place(shape: Shape) -> int:
    return shapes(shape.g).index(shape)
