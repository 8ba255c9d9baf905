"""Rows of numbered monomers, cut into clusters, and the pile of rows that give one partition."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import factorial, prod
from typing import TypeAlias, TypeVar

from ...counting._partitions import Partition

Row: TypeAlias = tuple[int, ...]

_T = TypeVar("_T")


def cut(row: Row, sizes: Sequence[int]) -> list[Row]:
    """
    >>> cut((3, 1, 2), [2, 1])
    [(3, 1), (2,)]
    """
    return [row[a:b] for a, b in pairwise(accumulate(sizes, initial=0))]


def partition_of(row: Row, sizes: Sequence[int]) -> Partition:
    """Who is with whom, written one way only: largest clusters first, and numbers rising."""
    clusters = (tuple(sorted(cluster)) for cluster in cut(row, sizes))
    return tuple(sorted(clusters, key=lambda cluster: (-len(cluster), cluster)))


@dataclass(frozen=True)
class Pile:
    """The rows that give `partition` when cut into `sizes`.

    They are listed with the orders inside the clusters changing first, and then the swaps.

    >>> pile = Pile(((1, 2), (3,), (4,)), (2, 1, 1))
    >>> [pile.row(i) for i in range(pile.size)]
    [(1, 2, 3, 4), (2, 1, 3, 4), (1, 2, 4, 3), (2, 1, 4, 3)]
    """

    partition: Partition
    sizes: tuple[int, ...]

    @property
    def inside(self) -> int:
        """Π (g!)^{n_g}: the orders of the monomers inside the clusters."""
        return prod(map(factorial, self.sizes))

    @property
    def swaps(self) -> int:
        """Π n_g!: the orders of clusters of equal size."""
        return prod(map(factorial, Counter(self.sizes).values()))

    @property
    def size(self) -> int:
        return self.inside * self.swaps

    @property
    def all_rows(self) -> int:
        return factorial(sum(self.sizes))

    def row(self, i: int) -> Row:
        swap, inside = divmod(i, self.inside)
        placed = {}
        for g in sorted(set(self.sizes)):
            equal = [cluster for cluster in self.partition if len(cluster) == g]
            swap, order = divmod(swap, factorial(len(equal)))
            placed[g] = iter(_in_order(equal, order))
        row: list[int] = []
        for g in self.sizes:
            inside, order = divmod(inside, factorial(g))
            row += _in_order(next(placed[g]), order)
        return tuple(row)

    def index(self, row: Row) -> int:
        clusters, i = cut(row, self.sizes), 0
        for g in sorted(set(self.sizes), reverse=True):
            lowest = [min(cluster) for cluster in clusters if len(cluster) == g]
            i = i * factorial(len(lowest)) + _order_of(lowest)
        for cluster in reversed(clusters):
            i = i * factorial(len(cluster)) + _order_of(cluster)
        return i

    def shuffled(self, row: Row, by: int) -> Row:
        """Any of all the rows. Here and below, only `by` = 0 leaves the row as it is."""
        return tuple(_in_order(row, by))

    def reordered(self, row: Row, by: int) -> Row:
        """The row with other orders inside its clusters."""
        swap, inside = divmod(self.index(row), self.inside)
        return self.row(swap * self.inside + (inside + by) % self.inside)

    def swapped(self, row: Row, by: int) -> Row:
        """The row with its equal clusters in another order, each just as it is now."""
        as_now = {min(cluster): cluster for cluster in cut(row, self.sizes)}
        moved = self.row((self.index(row) + by * self.inside) % self.size)
        return tuple(m for cluster in cut(moved, self.sizes) for m in as_now[min(cluster)])


def _in_order(rising: Sequence[_T], i: int) -> list[_T]:
    """Permutation number i, in dictionary order."""
    left, order = list(rising), []
    while left:
        first, i = divmod(i, factorial(len(left) - 1))
        order.append(left.pop(first))
    return order


def _order_of(items: Sequence[int]) -> int:
    smaller_later = (sum(b < a for b in items[i:]) for i, a in enumerate(items))
    return sum(n * factorial(len(items) - 1 - i) for i, n in enumerate(smaller_later))
