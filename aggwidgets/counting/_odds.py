"""The odds of each merge that a state can make next (Sec. II A)."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb

from ..kernels._kernel import Kernel
from ._recursion import Rate, Weight, plain, with_rates
from ._state import State
from ._ways import ratio


@dataclass(frozen=True)
class Odds:
    """A merge of sizes s ≤ g. Its weight is the number of such pairs times K(s, g)."""

    s: int
    g: int
    pairs: int
    rate: Weight
    weight: Weight
    chance: Weight


def next_merges(K: Kernel, state: State) -> list[Odds]:
    """Every kind of pair in the state, smallest first. In a dead end, every chance is 0.

    >>> from aggwidgets import kernel
    >>> [(o.s, o.g, o.weight) for o in next_merges(kernel("product"), State({1: 4, 2: 1}))]
    [(1, 1, 6), (1, 2, 8)]
    """
    n = state.counts
    kinds = [
        (s, g, comb(n[s], 2) if s == g else n[s] * n[g])
        for s, g in combinations_with_replacement(n, 2)
        if s != g or n[s] > 1
    ]

    def weigh(rate: Rate) -> list[Odds]:
        rates = [rate(s, g) for s, g, _ in kinds]
        weights = [plain(pairs * value) for (*_, pairs), value in zip(kinds, rates, strict=True)]
        total = sum(weights) or 1
        return [
            Odds(*kind, value, weight, ratio(weight, total))
            for kind, value, weight in zip(kinds, rates, weights, strict=True)
        ]

    return with_rates(K, weigh)


def total_weight(odds: Iterable[Odds]) -> Weight:
    """R: the sum of K over every pair of clusters in the state."""
    return plain(sum(o.weight for o in odds))
