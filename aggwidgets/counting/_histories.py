"""The growth histories of one cluster, and their number x_g: Eqs. (12), (13) and (31)."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from math import comb, prod
from typing import Any, TypeAlias

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..kernels._lookup import kernel as as_kernel
from ._enumeration import Enumeration, rank_combination, unrank_combination
from ._recursion import Weight, history_weight, plain, rates_of
from ._state import State

Cluster: TypeAlias = tuple[int, ...]
Merge: TypeAlias = tuple[Cluster, Cluster]

LARGEST_LISTED = 2_000
MONOMER = "o"


class GrowthHistory:
    """One way to grow a cluster from the monomers 1, …, g: which two clusters merge at each step.

    Name each cluster by its monomers, or by any one of them.

    >>> history = GrowthHistory([(1, 2), (3, 4), (1, 3)])
    >>> history
    GrowthHistory([({1}, {2}), ({3}, {4}), ({1, 2}, {3, 4})])
    >>> print(history)
    {1} + {2}, then {3} + {4}, then {1, 2} + {3, 4}
    >>> history.tree, history.shape
    ('((1 2) (3 4))', '((o o) (o o))')
    >>> history.states
    (State([1, 1, 1, 1]), State([2, 1, 1]), State([2, 2]), State([4]))
    >>> history.weight("product")
    4
    """

    __slots__ = ("_merges",)

    def __init__(self, merges: "Iterable[Any] | GrowthHistory") -> None:
        pairs = _listed(merges)
        self._merges = read_merges(len(pairs) + 1, pairs)

    @classmethod
    def _of(cls, merges: Iterable[Merge]) -> "GrowthHistory":
        """From merges that are known to be valid and in standard form."""
        history = cls.__new__(cls)
        history._merges = tuple(merges)
        return history

    @property
    def g(self) -> int:
        """The number of monomers."""
        return len(self._merges) + 1

    @property
    def merges(self) -> tuple[Merge, ...]:
        """The two clusters that merge at each step, each a tuple of its monomers."""
        return self._merges

    @property
    def path(self) -> tuple[tuple[Cluster, ...], ...]:
        """The clusters that exist at t = 0, 1, …, g − 1: a path through Fig. 4b."""
        return tuple(stages(self.g, self._merges))

    @property
    def states(self) -> tuple[State, ...]:
        """The path with the monomers' numbers forgotten: the state Ω at t = 0, 1, …, g − 1."""
        return tuple(State(map(len, clusters)) for clusters in stages(self.g, self._merges))

    @property
    def tree(self) -> str:
        """What merged with what, in brackets, with the times forgotten."""
        text = {m: str(m) for m in range(1, self.g + 1)}
        for a, b in self._merges:
            text[a[0]] = f"({text[a[0]]} {text.pop(b[0])})"
        return text[1]

    @property
    def shape(self) -> str:
        """The tree with the monomers' numbers forgotten too. Mirror images are one shape."""
        text = dict.fromkeys(range(1, self.g + 1), MONOMER)
        for a, b in self._merges:
            text[a[0]] = join_shapes(text[a[0]], text.pop(b[0]))
        return text[1]

    def weight(self, kernel: KernelLike = "constant") -> Weight:
        """The product of K over the merges. The weights of all histories sum to x_g."""
        return plain(prod(merge_rates(as_kernel(kernel), self._merges)))

    def __eq__(self, other: object) -> bool:
        return self._merges == other._merges if isinstance(other, GrowthHistory) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._merges)

    def __repr__(self) -> str:
        merges = ", ".join(f"({braced(a)}, {braced(b)})" for a, b in self._merges)
        return f"GrowthHistory([{merges}])"

    def __str__(self) -> str:
        return ", then ".join(f"{braced(a)} + {braced(b)}" for a, b in self._merges) or "{1}"


def braced(cluster: Cluster) -> str:
    """A cluster written as a set, such as {1, 2}."""
    return "{" + ", ".join(map(str, cluster)) + "}"


def join_shapes(a: str, b: str) -> str:
    """The shape whose last merge joins shapes a and b. The larger is written first."""
    return "({} {})".format(*sorted((a, b), key=lambda shape: (len(shape), shape), reverse=True))


def merged(clusters: Sequence[Cluster], merge: Merge) -> tuple[Cluster, ...]:
    """The clusters after a merge. They stay in the order of their lowest monomers."""
    a, b = merge
    union = tuple(sorted(a + b))
    return tuple(union if c[0] == a[0] else c for c in clusters if c[0] != b[0])


def stages(g: int, merges: Iterable[Merge]) -> Iterator[tuple[Cluster, ...]]:
    """The clusters at the start, and after each merge."""
    clusters: tuple[Cluster, ...] = tuple((m,) for m in range(1, g + 1))
    yield clusters
    for merge in merges:
        clusters = merged(clusters, merge)
        yield clusters


def merge_rates(K: Kernel, merges: Iterable[Merge]) -> list[Weight]:
    """K at each merge."""
    return rates_of(K, [(len(a), len(b)) for a, b in merges])


def pairs_at_each_step(g: int) -> list[int]:
    """The factors of Eq. (12): how many pairs could merge at each step.

    >>> pairs_at_each_step(4)
    [6, 3, 1]
    """
    return [comb(k, 2) for k in range(g, 1, -1)]


def first_history(g: int, begun: Sequence[Merge]) -> GrowthHistory:
    """The first of the histories that start with the merges `begun`."""
    merges = list(begun)
    *_, clusters = stages(g, merges)
    while len(clusters) > 1:
        merges.append((clusters[0], clusters[1]))
        clusters = merged(clusters, merges[-1])
    return GrowthHistory._of(merges)


def bushy_history(g: int) -> GrowthHistory:
    """A history in which the clusters that have waited longest merge, which keeps its tree low.

    >>> bushy_history(5).tree
    '(((1 2) 5) (3 4))'
    """
    waiting = deque(next(stages(g, ())))
    merges = []
    while len(waiting) > 1:
        a, b = sorted((waiting.popleft(), waiting.popleft()))
        merges.append((a, b))
        waiting.append(tuple(sorted(a + b)))
    return GrowthHistory._of(merges)


def read_merges(g: int, pairs: Iterable[Any]) -> tuple[Merge, ...]:
    """The first merges of a history of g monomers, checked, and with each cluster in full."""
    home: dict[int, Cluster] = {m: (m,) for m in range(1, g + 1)}

    def find(name: Any, t: int) -> Cluster:
        members = _listed(name) if isinstance(name, Iterable) else [name]
        named = sorted(whole("monomer", m, 1, g) for m in members)
        if not named or (len(named) > 1 and tuple(named) != home[named[0]]):
            raise InputError(
                f"Merge {t} names {shown(name)}, which isn't a cluster at that step: give all "
                "of a cluster's monomers, or just one."
            )
        return home[named[0]]

    merges = []
    for t, pair in enumerate(_listed(pairs), 1):
        names = _listed(pair)
        if len(names) != 2:
            raise InputError(f"Merge {t} is {shown(pair)}: give two clusters, such as (1, 2).")
        a, b = sorted(find(name, t) for name in names)
        if a == b:
            raise InputError(f"Merge {t} joins {braced(a)} to itself: name two different clusters.")
        home.update(dict.fromkeys(a + b, tuple(sorted(a + b))))
        merges.append((a, b))
    return tuple(merges)


def _listed(items: Any) -> list[Any]:
    if isinstance(items, GrowthHistory):
        return list(items.merges)
    if not isinstance(items, Iterable) or isinstance(items, str | bytes):
        raise InputError(
            f"{shown(items)} won't do in a list of merges: give pairs of monomers or of "
            "clusters, such as [(1, 2), ({1, 2}, 3)]."
        )
    return list(items)


class _Histories(Enumeration[GrowthHistory]):
    """Eq. (12) as a number system: digit t says which pair merges at step t."""

    def __init__(self, g: int) -> None:
        self._g = g
        self.size = prod(pairs_at_each_step(g))

    def _unrank(self, i: int) -> GrowthHistory:
        clusters = next(stages(self._g, ()))
        merges, completions = [], self.size
        for k in range(self._g, 1, -1):
            completions //= comb(k, 2)
            pair, i = divmod(i, completions)
            first, second = unrank_combination(k, 2, pair)
            merges.append((clusters[first], clusters[second]))
            clusters = merged(clusters, merges[-1])
        return GrowthHistory._of(merges)

    def _rank(self, x: Any) -> int:
        history = GrowthHistory(x)
        if history.g != self._g:
            raise InputError(f"It has {history.g} monomers.")
        i = 0
        for clusters, merge in zip(stages(self._g, history.merges), history.merges, strict=False):
            k = len(clusters)
            i = i * comb(k, 2) + rank_combination(k, map(clusters.index, merge))
        return i

    def _call(self) -> str:
        return f"histories(g={self._g})"


def histories(g: int) -> Enumeration[GrowthHistory]:
    """Every way to grow a cluster from g numbered monomers, as a lazy list: Fig. 4.

    >>> histories(4).size
    18
    >>> print(histories(4)[2])
    {1} + {2}, then {3} + {4}, then {1, 2} + {3, 4}
    >>> sum(history.weight("product") for history in histories(4))
    96
    """
    g = whole("g", g, 1)
    if g > LARGEST_LISTED:
        raise OutOfReachError(
            f"g = {shown(g)} is too large to list histories for: give at most {LARGEST_LISTED:,}."
        )
    return _Histories(g)


def count_histories(g: int, kernel: KernelLike = "constant") -> Weight:
    """x_g: the ways to grow a cluster from g monomers, each weighted by its merges' K.

    It is an int or a Fraction if the kernel's values are rational, and otherwise an mpf of
    30 digits, of which 15 are right if the kernel is a function that works in floats.

    >>> count_histories(4)
    18
    >>> count_histories(4, "product")
    96
    """
    return history_weight(as_kernel(kernel), whole("g", g, 1))
