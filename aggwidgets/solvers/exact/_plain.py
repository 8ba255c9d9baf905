"""The master equation on a dictionary of states, in any arithmetic.

This is the definition of the process. `_sparse.py` and `_ranked.py` are its fast twins.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import combinations_with_replacement
from typing import Any, TypeAlias

import numpy as np

from ...counting._state import State
from .._stuck import stuck_error
from ..process import AfterMerges
from ._census import Census, Listed

Counts: TypeAlias = tuple[tuple[int, int], ...]  # A state, as (s, n_s) in order of size.
Rate: TypeAlias = Callable[[int, int], Any]


class DeadEnd(Exception):
    """No pair can merge in the state that is this exception's argument."""


@contextmanager
def naming_dead_ends(problem: AfterMerges) -> Iterator[None]:
    """Turn a dead end into the error that users see."""
    try:
        yield
    except DeadEnd as end:
        raise stuck_error(problem, end.args[0]) from None


def counts_of(state: State) -> Counts:
    return tuple(state.counts.items())


def merges(state: Counts, K: Rate) -> Iterator[tuple[int, int, int, Any]]:
    """Each merge that can happen: its sizes s ≤ g, how many pairs have them, and their rate."""
    for (s, n_s), (g, n_g) in combinations_with_replacement(state, 2):
        pairs = n_s * (n_s - 1) // 2 if s == g else n_s * n_g
        if pairs and K(s, g):
            yield s, g, pairs, pairs * K(s, g)


def merged(state: Counts, s: int, g: int) -> Counts:
    """The state after a cluster of size s joins one of size g."""
    n = dict(state)
    n[s] -= 1
    n[g] -= 1
    n[s + g] = n.get(s + g, 0) + 1
    return tuple(sorted((size, count) for size, count in n.items() if count))


def step(
    layer: Mapping[Counts, Any], K: Rate, tick: Callable[[int], object] = lambda states: None
) -> dict[Counts, Any]:
    """P(Ω) one merge later: each state shares its probability out in proportion to the rates.

    >>> from fractions import Fraction
    >>> step({((1, 2), (2, 1)): Fraction(1)}, lambda s, g: s * g)
    {((2, 2),): Fraction(1, 5), ((1, 1), (3, 1)): Fraction(4, 5)}
    """
    following: dict[Counts, Any] = defaultdict(int)
    for state, P in layer.items():
        rates = {merged(state, s, g): rate for s, g, _, rate in merges(state, K)}
        R = sum(rates.values())
        if not R:
            raise DeadEnd(State(dict(state)))
        for successor, rate in rates.items():
            following[successor] += P * rate / R
        tick(1)
    return dict(following)


def census(layer: Mapping[Counts, Any], tick: Callable[[int], object]) -> Census:
    """Add up the states' probabilities by n_s, for each size s."""
    states = [(Counter(dict(state)), P) for state, P in layer.items()]
    sizes = sorted({s for n, _ in states for s in n})
    fewest = [min(n[s] for n, _ in states) for s in sizes]
    width = 1 + max(n[s] - low for s, low in zip(sizes, fewest, strict=True) for n, _ in states)
    table = np.full((len(sizes), width), states[0][1] * 0, dtype=object)
    for n, P in states:
        for i, s in enumerate(sizes):
            table[i, n[s] - fewest[i]] += P
        tick(1)
    return Census(np.array(sizes), np.array(fewest), table)


def listed(layer: Mapping[Counts, Any]) -> Iterator[Listed]:
    width = max(map(len, layer))
    pairs = np.array([[*state, *[(0, 0)] * (width - len(state))] for state in layer])
    yield np.array(list(layer.values()), dtype=object), pairs[:, :, 0], pairs[:, :, 1]
