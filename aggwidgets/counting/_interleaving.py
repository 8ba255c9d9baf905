"""Several clusters' histories woven into one sequence of merges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import comb

from ._enumeration import rank_combination, unrank_combination
from ._histories import Cluster, GrowthHistory, Merge, bushy_history, histories
from ._orderings import even_ordering


def renumbered(history: GrowthHistory, monomers: Sequence[int]) -> list[Merge]:
    """A history's merges, with these monomers in place of 1, …, g."""
    return [
        (tuple(monomers[m - 1] for m in a), tuple(monomers[m - 1] for m in b))
        for a, b in history.merges
    ]


def interleaved(a: Sequence[Merge], b: Sequence[Merge], i: int) -> list[Merge]:
    """The i-th way to shuffle two sequences of merges together, keeping the order of each."""
    steps = len(a) + len(b)
    steps_of_a = unrank_combination(steps, len(a), i)
    of_a, of_b = iter(a), iter(b)
    return [next(of_a if step in steps_of_a else of_b) for step in range(steps)]


def forest_merges(trees: Sequence[GrowthHistory], ordering: Iterable[int]) -> list[Merge]:
    """The merges when cluster `ordering[t]` grows at each step, as in Fig. 5b.

    The monomers are numbered from 1, cluster after cluster.
    """
    firsts = accumulate((tree.g for tree in trees), initial=1)
    own = [
        iter(renumbered(tree, range(first, first + tree.g)))
        for tree, first in zip(trees, firsts, strict=False)
    ]
    return [next(own[cluster]) for cluster in ordering]


@dataclass(frozen=True)
class Split:
    """One history in term h of Eq. (13), as one choice for each of the term's four factors.

    >>> Split(g=4, h=2, choice=1, ordering=1).merges
    [((2,), (4,)), ((1,), (3,)), ((1, 3), (2, 4))]
    """

    g: int
    h: int
    choice: int = 0
    ordering: int = 0
    part: int = 0
    rest: int = 0

    @property
    def ways(self) -> dict[str, int]:
        """How many values each choice can take."""
        g, h = self.g, self.h
        return {
            "choice": comb(g, h),
            "ordering": comb(g - 2, h - 1),
            "part": histories(h).size,
            "rest": histories(g - h).size,
        }

    @property
    def monomers(self) -> tuple[Cluster, Cluster]:
        """The monomers of the part of size h, and of the rest."""
        chosen = tuple(i + 1 for i in unrank_combination(self.g, self.h, self.choice))
        return chosen, tuple(m for m in range(1, self.g + 1) if m not in chosen)

    @property
    def merges(self) -> list[Merge]:
        """All g − 1 merges. The last has the part of size h first."""
        chosen, others = self.monomers
        of_part = renumbered(histories(self.h)[self.part], chosen)
        of_rest = renumbered(histories(self.g - self.h)[self.rest], others)
        return [*interleaved(of_part, of_rest, self.ordering), (chosen, others)]

    def turned(self, name: str) -> "Split":
        """With the next value of one choice, or the first after the last."""
        return replace(self, **{name: (getattr(self, name) + 1) % self.ways[name]})

    def mirrored(self) -> "Split":
        """The same history as term g − h counts it, which is why the sum is halved."""
        # Taking complements reverses the dictionary order of combinations.
        ways = self.ways
        choice, ordering = ways["choice"] - 1 - self.choice, ways["ordering"] - 1 - self.ordering
        return Split(self.g, self.g - self.h, choice, ordering, self.rest, self.part)


def even_split(g: int, h: int) -> Split:
    """A telling history of term h: the parts' trees are bushy, and they take turns to grow."""
    steps_of_part = (t for t, part in enumerate(even_ordering([h, g - h])) if part == 0)
    part, rest = (histories(size).index(bushy_history(size)) for size in (h, g - h))
    return Split(g, h, 0, rank_combination(g - 2, steps_of_part), part, rest)
