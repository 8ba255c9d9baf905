"""The states that Eq. (4) allows: the ways to write N as a sum of k cluster sizes.

Take one monomer from each cluster, and t = N − k are left, spread over at most k clusters.
Everything here counts those spreads, so the work depends on t and not on N.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from operator import add
from typing import Any

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ._enumeration import Enumeration
from ._state import State, as_state

# Each limit stands for a few seconds, or a few hundred megabytes.
MAX_ADDITIONS = 40_000_000
MAX_TABLE = 3_000_000


def count_states(N: int, k: int | None = None) -> int:
    """The number of states of N monomers in k clusters, or in any number if k is left out.

    >>> count_states(6, 3), count_states(6), count_states(1234, 1200)
    (3, 11, 12310)
    """
    N = whole("N", N)
    if k is None:
        t = k = N
    else:
        k = whole("k", k)
        t = N - k
    if t < 0:
        return 0
    additions = min(t, 10**9) ** 1.5 * 4 if k >= t else k * min(2 * t, k * k * t.bit_length())
    if additions > MAX_ADDITIONS or (k < t and t.bit_length() > 1_000):
        raise OutOfReachError(
            f"N = {shown(N)} has too many states to count exactly in reasonable time: "
            "try a smaller N, or a k nearer to 1 or to N."
        )
    return _unrestricted(t) if k >= t else _spreads(t, k)


def _unrestricted(t: int) -> int:
    """The partition number p(t), by Euler's pentagonal recurrence."""
    p = [1]
    for n in range(1, t + 1):
        total = 0
        for j in count(1):
            rest = n - j * (3 * j - 1) // 2
            if rest < 0:
                break
            term = p[rest] + (p[rest - j] if rest >= j else 0)
            total += term if j % 2 else -term
        p.append(total)
    return p[t]


def _spreads(t: int, k: int) -> int:
    """Ways to write t as a sum of at most k parts: [z^t] 1 / Π_{j ≤ k} (1 − z^j).

    Multiplying above and below by Π (1 + z^j) leaves the same denominator, in z². So only the
    numerator's terms with the parity of t matter, and each round halves t.
    """
    numerator = [1]
    while t and numerator:
        for j in range(1, min(k, t) + 1):
            numerator += [0] * min(j, t + 1 - len(numerator))
            numerator[j:] = map(add, numerator[j:], numerator)
        numerator = numerator[t % 2 :: 2]
        t //= 2
    return numerator[0] if numerator else 0


def states(N: int, k: int | None = None) -> Enumeration[State]:
    """Every state of N monomers in k clusters, as a lazy list: most monomers first.

    With k left out, it runs through time, from N clusters down to one.

    >>> list(states(N=6, k=3))
    [State([4, 1, 1]), State([3, 2, 1]), State([2, 2, 2])]
    >>> states(1000, 10).size, states(1000, 10)[-1].counts
    (886745696653253, Counter({100: 10}))
    """
    return _States(whole("N", N), None if k is None else whole("k", k))


class _States(Enumeration[State]):
    """For each k, in dictionary order of the ascending sizes."""

    def __init__(self, N: int, k: int | None) -> None:
        self._N, self._k = N, k
        self._ks = range(N, -1, -1) if k is None else range(k, k + (k <= N))
        self.size = count_states(N, k)

    def _call(self) -> str:
        return f"states(N={self._N})" if self._k is None else f"states(N={self._N}, k={self._k})"

    def __iter__(self) -> Iterator[State]:
        for k in self._ks:
            yield from _in_order(self._N, k)

    @cached_property
    def _table(self) -> list[list[int]]:
        """Row j, column t: the ways to write t as a sum of at most j parts."""
        t = self._N - (self._k or 0)
        rows = self._N // 2 if self._k is None else min(self._k, t)
        if rows * t > MAX_TABLE:
            raise OutOfReachError(
                f"{self._call()} is too long to jump about in: loop over it from the start, "
                "or try a smaller N."
            )
        table = [[1] + [0] * t]
        for j in range(1, rows + 1):
            row = table[-1].copy()
            for n in range(j, t + 1):
                row[n] += row[n - j]
            table.append(row)
        return table

    def _count(self, k: int, t: int) -> int:
        """count_states(k + t, k), for a part of one of these states."""
        if k <= 2:  # No table, so that N may be huge.
            return (int(t == 0), 1, t // 2 + 1)[k]
        return self._table[min(k, t)][t]

    def _unrank(self, i: int) -> State:
        for k in self._ks:
            if self._k is not None or i < self._count(k, self._N - k):
                break
            i -= self._count(k, self._N - k)
        # k clusters are undecided. Each has at least `size` monomers, and t more are to be shared.
        counts: Counter[int] = Counter()
        size, t = 1, self._N - k
        while k > 2:
            if k > t:
                counts[size] += k - t
                k = t
            elif i < self._count(k - 1, t):  # One cluster grows no further...
                counts[size] += 1
                k -= 1
            else:  # ...or all of them do.
                i -= self._count(k - 1, t)
                size, t = size + 1, t - k
        counts.update([size + i, size + t - i][2 - k :])
        return State(counts)

    def _rank(self, x: Any) -> int:
        state = as_state(x)
        if state.N != self._N or state.k not in self._ks:
            raise InputError(f"It has N = {state.N} and k = {state.k}.")
        k, t = state.k, state.t
        i = sum(self._count(j, self._N - j) for j in range(self._ks.start, k, -1))
        size = 1
        for s, n in state.counts.items():
            if k <= 2:
                return i + (s - size if k == 2 else 0)
            for _ in range(s - size):
                i += self._count(k - 1, t)
                t -= k
            size, k = s, k - n
        return i


def _in_order(N: int, k: int) -> Iterator[State]:
    """Each state from the one before it, with no table."""
    t = N - k
    if t == 0:
        yield State({1: N})
    if t == 0 or k == 0:
        return
    free = min(k, t)  # The other clusters are monomers in every state.
    sizes = [1] * (free - 1) + [t + 1]
    while True:
        yield State(Counter(sizes) + Counter({1: k - free}))
        at = next((j for j in reversed(range(free - 1)) if sizes[j] + 2 <= sizes[-1]), None)
        if at is None:
            return
        sizes[at:-1] = [sizes[at] + 1] * (free - 1 - at)
        sizes[-1] = t + free - sum(sizes[:-1])
