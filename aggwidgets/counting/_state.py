"""A state Ω: how many clusters there are of each size, Eqs. (2)–(4)."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, TypeAlias, Union

from .._checks import shown, whole
from .._errors import InputError
from ._series import is_series, sizes_in

Sizes: TypeAlias = Union["State", Mapping[int, int], Iterable[int]]


class State:
    """Clusters, given as a list of sizes, as {size: count}, or by pandas' `value_counts()`.

    `time` is a measured snapshot's clock time. It plays no part in comparisons.

    >>> state = State([1, 3, 1])
    >>> state.sizes, state.counts[1], state.N, state.k, state.t
    ((3, 1, 1), 2, 5, 3, 2)
    """

    __slots__ = ("_pairs", "_sample", "_time")
    _pairs: tuple[tuple[int, int], ...]
    _sample: Hashable  # Which of a file's separate systems a snapshot is of, or None.

    def __init__(self, sizes: Sizes, *, time: float | None = None) -> None:
        counts: Counter[int] = Counter()
        if is_series(sizes):
            sizes = sizes_in(sizes)
        if isinstance(sizes, State):
            counts = sizes.counts
        elif isinstance(sizes, Mapping):
            for size, count in sizes.items():
                counts[whole("size", size, 1)] += whole(f"the count of size {size}", count)
        elif isinstance(sizes, Set):
            raise InputError(
                f"{shown(sizes)} is a set, which drops repeated sizes: {{3, 3, 2}} is {{2, 3}}. "
                "Give a list, as in [3, 3, 2], or {size: count}."
            )
        elif isinstance(sizes, Iterable) and not isinstance(sizes, str | bytes):
            counts.update(whole("size", size, 1) for size in sizes)
        else:
            raise InputError(
                f"{shown(sizes)} isn't a state: give a list of cluster sizes, such as [3, 2], "
                "or {size: count}."
            )
        self._pairs = tuple(sorted(((s, n) for s, n in counts.items() if n), reverse=True))
        self._time, self._sample = time, None

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for name, value in ({"_sample": None} | state[1]).items():  # Older pickles have none.
            setattr(self, name, value)

    @property
    def sizes(self) -> tuple[int, ...]:
        """One size for each cluster, largest first."""
        return tuple(s for s, n in self._pairs for _ in range(n))

    @property
    def counts(self) -> Counter[int]:
        """{s: n_s}, smallest size first. A size that is absent gives 0."""
        return Counter(dict(reversed(self._pairs)))

    @property
    def N(self) -> int:
        """The mass: the number of monomers."""
        return sum(s * n for s, n in self._pairs)

    @property
    def k(self) -> int:
        """The number of clusters."""
        return sum(n for _, n in self._pairs)

    @property
    def t(self) -> int:
        """The number of merges that lead here from monomers, Eq. (2)."""
        return self.N - self.k

    @property
    def time(self) -> float | None:
        """The clock time of a measured snapshot, or None."""
        return self._time

    def __eq__(self, other: object) -> bool:
        return self._pairs == other._pairs if isinstance(other, State) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._pairs)

    def __repr__(self) -> str:
        clusters = list(self.sizes) if self.k <= 12 else dict(self.counts)
        return f"State({clusters})" if self.time is None else f"State({clusters}, time={self.time})"


def as_state(sizes: Sizes) -> State:
    """`sizes` itself if it is a State, and otherwise the State that it describes."""
    return sizes if isinstance(sizes, State) else State(sizes)
