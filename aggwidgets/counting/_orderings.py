"""The ways to interleave several clusters' merges in time, and their number W_t: Eq. (14)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from math import factorial, prod
from typing import Any, TypeAlias

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ._enumeration import Enumeration
from ._state import Sizes, State, as_state

Ordering: TypeAlias = tuple[int, ...]

MOST_STEPS_COUNTED = 100_000
MOST_MONOMERS_LISTED = 5_000


def count_orderings(sizes: Sizes) -> int:
    """Ways to interleave the clusters' merges in time: W_t, Eq. (14).

    >>> count_orderings([4, 3])
    10
    """
    state = as_state(sizes)
    if state.t > MOST_STEPS_COUNTED:
        raise OutOfReachError(
            f"These sizes take more than {MOST_STEPS_COUNTED:,} merges, which is too many to "
            "count exactly. Give smaller sizes."
        )
    return factorial(state.t) // prod(factorial(g - 1) ** n for g, n in state.counts.items())


def merges_left(sizes: Sequence[int], begun: Iterable[Any]) -> list[int]:
    """How many merges each cluster still needs after the first steps of an ordering."""
    left = [g - 1 for g in sizes]
    for step in begun:
        cluster = whole("cluster", step, 0, len(sizes) - 1)
        if not left[cluster]:
            raise InputError(
                f"Cluster {cluster} comes too often: with size {sizes[cluster]}, it takes "
                f"{sizes[cluster] - 1} of the steps."
            )
        left[cluster] -= 1
    return left


def count_completions(sizes: Sequence[int], begun: Iterable[int]) -> int:
    """The orderings that start with the steps `begun`.

    >>> count_completions([4, 3], [1])
    4
    """
    return count_orderings(n + 1 for n in merges_left(sizes, begun))


def completions_by_cluster(sizes: Sequence[int], begun: Ordering) -> list[int]:
    """Of the orderings that start with `begun`, how many go on with each cluster.

    >>> completions_by_cluster([4, 3], ())
    [6, 4]
    """
    left, completions = merges_left(sizes, begun), count_completions(sizes, begun)
    return [n and completions * n // sum(left) for n in left]


def first_ordering(sizes: Sequence[int], begun: Ordering) -> Ordering:
    """The first of the orderings that start with `begun`."""
    return (*begun, *_merges(n + 1 for n in merges_left(sizes, begun)))


def even_ordering(sizes: Sequence[int]) -> Ordering:
    """The ordering that spreads each cluster's merges evenly in time.

    >>> even_ordering([4, 3])
    (0, 1, 0, 1, 0)
    """
    moments = (((j + 0.5) / (g - 1), c) for c, g in enumerate(sizes) for j in range(g - 1))
    return tuple(cluster for _, cluster in sorted(moments))


class _Orderings(Enumeration[Ordering]):
    """In dictionary order.

    Of the orderings that complete a beginning, the share that goes on with a given cluster is
    that cluster's share of the merges left.
    """

    def __init__(self, sizes: tuple[int, ...]) -> None:
        self._sizes = sizes
        self.size = count_orderings(sizes)

    def _unrank(self, i: int) -> Ordering:
        left = _merges(self._sizes)
        ordering, completions = [], self.size
        while left:
            cluster = left[i * len(left) // completions]
            skipped, completions = _take(left, cluster, completions)
            i -= skipped
            ordering.append(cluster)
        return tuple(ordering)

    def _rank(self, x: Any) -> int:
        ordering = list(x)
        if any(merges_left(self._sizes, ordering)):
            raise InputError("It leaves a cluster unfinished.")
        left = _merges(self._sizes)
        i, completions = 0, self.size
        for cluster in ordering:
            skipped, completions = _take(left, cluster, completions)
            i += skipped
        return i

    def _call(self) -> str:
        return f"orderings({shown(list(self._sizes))})"


def _merges(sizes: Iterable[int]) -> list[int]:
    """Each cluster once for each of its merges, in order."""
    return [cluster for cluster, g in enumerate(sizes) for _ in range(g - 1)]


def _take(left: list[int], cluster: int, completions: int) -> tuple[int, int]:
    """Take one of the merges left: the completions that this passes over, and those it keeps."""
    first, end, steps = bisect_left(left, cluster), bisect_right(left, cluster), len(left)
    del left[first]
    return completions * first // steps, completions * (end - first) // steps


def orderings(sizes: Sizes) -> Enumeration[Ordering]:
    """Every way to interleave the clusters' merges in time, as a lazy list: Fig. 5.

    An ordering says which cluster grows at each step, by its position in `sizes`, from 0.
    A State or a {size: count} has its largest cluster first.

    >>> list(orderings([2, 3]))
    [(0, 1, 1), (1, 0, 1), (1, 1, 0)]
    """
    return _Orderings(sizes_in_order(sizes))


def sizes_in_order(sizes: Sizes) -> tuple[int, ...]:
    """Sizes that orderings can be listed for. A list keeps its order."""
    in_order = isinstance(sizes, Iterable) and not isinstance(sizes, Mapping | str | bytes)
    given = list(sizes) if in_order else sizes  # type: ignore[arg-type]
    state = State(given)
    if state.N > MOST_MONOMERS_LISTED:
        raise OutOfReachError(
            f"These sizes add up to more than {MOST_MONOMERS_LISTED:,}, which is too many "
            "monomers to list orderings for. Give smaller sizes, or use count_orderings."
        )
    return tuple(map(int, given)) if isinstance(given, list) else state.sizes
