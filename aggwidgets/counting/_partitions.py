"""Labelled partitions: the ways to deal numbered monomers into clusters, Eqs. (9)–(11)."""

from collections.abc import Iterator, Sequence
from math import comb, factorial, lgamma, log, prod
from typing import Any, TypeAlias

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ._enumeration import Enumeration, rank_combination, unrank_combination
from ._state import Sizes, State, as_state

Partition: TypeAlias = tuple[tuple[int, ...], ...]

MAX_DIGITS = 100_000
MAX_LISTED_MASS = 5_000


def count_partitions(sizes: Sizes) -> int:
    """Ways to deal N numbered monomers into clusters of these sizes: Eq. (11) with every x_g = 1.

    That is N! / Π (g!^{n_g} n_g!).

    >>> count_partitions([3, 2]), count_partitions([2, 2, 1])
    (10, 15)
    """
    state = as_state(sizes)
    _refuse_if_huge(state)
    # Never forming N! keeps a few clusters among a million monomers cheap.
    total, left = 1, state.N
    for g, n in state.counts.items():
        total *= comb(left, g * n)
        left -= g * n
        if g > 1:
            # The lowest number not yet dealt picks its g − 1 companions.
            total *= prod(comb(j * g - 1, g - 1) for j in range(2, n + 1))
    return total


def _refuse_if_huge(state: State) -> None:
    if state.N <= 10**12:
        below = sum(n * lgamma(g + 1) + lgamma(n + 1) for g, n in state.counts.items())
        if lgamma(state.N + 1) - below <= MAX_DIGITS * log(10):
            return
    raise OutOfReachError(
        f"sizes with N = {shown(state.N)} are too large for an exact count, which may have up to "
        f"{MAX_DIGITS:,} digits: try fewer or smaller clusters."
    )


def count_shuffles(sizes: Sizes) -> int:
    """Π n_g!: how often Eq. (9) counts each partition, by swapping clusters of equal size.

    >>> count_shuffles([2, 2, 1])
    2
    """
    return prod(factorial(n) for n in as_state(sizes).counts.values())


def shuffles(partition: Partition) -> Iterator[Partition]:
    """The partition with its equal-sized clusters in every order, largest clusters varying first.

    >>> list(shuffles(((1, 2), (3, 4), (5,))))
    [((1, 2), (3, 4), (5,)), ((3, 4), (1, 2), (5,))]
    """
    sizes = [len(cluster) for cluster in partition]
    for i in range(count_shuffles(sizes)):
        left, order = list(partition), []
        for g in sizes:
            equal = [cluster for cluster in left if len(cluster) == g]
            i, choice = divmod(i, len(equal))
            order.append(equal[choice])
            left.remove(equal[choice])
        yield tuple(order)


def partitions(sizes: Sizes) -> Enumeration[Partition]:
    """Every way to deal monomers 1..N into clusters of these sizes, as a lazy list (Fig. 3a).

    An entry is a tuple of clusters, largest first. `.index` and `in` take them in any order.

    >>> list(partitions([2, 2]))
    [((1, 2), (3, 4)), ((1, 3), (2, 4)), ((1, 4), (2, 3))]
    >>> partitions([10, 10, 10]).index(partitions([10, 10, 10])[10**11])
    100000000000
    """
    return _Partitions(as_state(sizes))


class _Partitions(Enumeration[Partition]):
    """A position is a mixed-radix number, with one digit for each choice.

    For each size, largest first: which monomers go to the clusters of that size, and then, for
    each of those clusters, which of them join the lowest one left.
    """

    def __init__(self, state: State) -> None:
        if state.N > MAX_LISTED_MASS:
            raise OutOfReachError(
                f"sizes with N = {shown(state.N)} are too large to list monomer by monomer: keep "
                f"N within {MAX_LISTED_MASS:,}, or use count_partitions."
            )
        self._state = state
        self._groups = sorted(state.counts.items(), reverse=True)
        self.size = count_partitions(state)

    def _call(self) -> str:
        return f"partitions({shown(list(self._state.sizes))})"

    def _unrank(self, i: int) -> Partition:
        block = self.size  # How many entries share the choices made so far.

        def choose(pool: Sequence[int], r: int) -> tuple[list[int], list[int]]:
            nonlocal i, block
            block //= comb(len(pool), r)
            digit, i = divmod(i, block)
            chosen = [pool[j] for j in unrank_combination(len(pool), r, digit)]
            return chosen, sorted(set(pool).difference(chosen))

        clusters = []
        left = list(range(1, self._state.N + 1))
        for g, n in self._groups:
            members, left = choose(left, g * n)
            while members:
                lowest = members[0]
                companions, members = choose(members[1:], g - 1)
                clusters.append((lowest, *companions))
        return tuple(clusters)

    def _rank(self, x: Any) -> int:
        clusters = sorted(sorted(whole("monomer", m, 1) for m in cluster) for cluster in x)
        left = list(range(1, self._state.N + 1))
        if sorted(m for cluster in clusters for m in cluster) != left:
            raise InputError(f"Use each of the monomers 1 to {self._state.N} once.")
        if State([len(cluster) for cluster in clusters]) != self._state:
            raise InputError("Its clusters have other sizes.")
        i = 0

        def choose(pool: Sequence[int], chosen: Sequence[int]) -> list[int]:
            nonlocal i
            taken = set(chosen)
            digit = rank_combination(len(pool), (j for j, m in enumerate(pool) if m in taken))
            i = i * comb(len(pool), len(taken)) + digit
            return [m for m in pool if m not in taken]

        for g, _ in self._groups:
            equal = [cluster for cluster in clusters if len(cluster) == g]
            members = sorted(m for cluster in equal for m in cluster)
            left = choose(left, members)
            for cluster in equal:
                members = choose(members[1:], cluster[1:])
        return i
