"""The master equation in Numba, with each state's place in an array worked out, not looked up.

A cluster of size s has the *excess* e = s − 1. The states of one step share an excess m = N − k
among k clusters, so there are at most p(m) however large N is. Let Q[e, m, j] count the ways to
share m among j clusters with no excess above e. In lexicographic order, a state's rank is a sum
over its *runs* of equal clusters: Q[e, m, j] with the run and all smaller ones in (m, j), less the
same without the run. A merge changes few of those terms, so a successor's rank costs a few
look-ups. Only two steps are in memory at once, at 8 bytes a state.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isqrt
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State
from ...kernels._kernel import Kernel
from ..process import AfterMerges
from ._census import Census, Listed
from ._counting import common_unit, first_steps
from ._layer import CERTAIN, Tick
from ._loops import list_states, push, tally
from ._plain import DeadEnd

_BATCH = 8_192


@dataclass(frozen=True)
class Tables:
    """What every step of one problem needs. Sizes are in multiples of `unit`."""

    unit: int
    Q: NDArray[np.int32]
    K: NDArray[np.float64]  # By excess.
    in_logs: bool  # K holds ln K, since it has zeros or too wide a range.

    @classmethod
    def of(cls, problem: AfterMerges, kernel: Kernel, last: int) -> Self:
        """The tables for this kernel's merges up to the step `last`."""
        unit = common_unit(problem.start)
        top = problem.N // unit - problem.k
        Q = np.zeros((top + 1, top + 1, min(problem.start.k, top + 2) + 1), np.int32)
        Q[0, 0] = 1
        for e in range(1, top + 1):
            Q[e] = Q[e - 1]
            for m in range(e, top + 1, e):
                Q[e, m : m + e, 1:] += Q[e, m - e : min(m, top + 1 - e), :-1]

        sizes = np.array(list(first_steps(problem.start, last)))
        i, j = np.nonzero(sizes[:, None] + sizes <= replace(problem, t=last).largest)
        log_K = kernel.log_rates(sizes[i], sizes[j])
        in_logs = bool(len(i)) and bool(log_K.min() == -np.inf or np.ptp(log_K) > 200)
        K = np.full((top + 1, top + 1), -np.inf)
        places = sizes[i] // unit - 1, sizes[j] // unit - 1
        K[places] = log_K if in_logs else np.exp(log_K - log_K.max(initial=-np.inf))
        return cls(unit, Q, K, in_logs)

    def count(self, m: int, k: int) -> int:
        return int(self.Q[m, m, _slots(m, k)])

    def rank(self, state: State) -> int:
        m = state.N // self.unit - state.k
        j, rank = _slots(m, state.k), 0
        for s, n in reversed(state.counts.items()):
            if e := s // self.unit - 1:
                rank += int(self.Q[e, m, j] - self.Q[e, m - n * e, j - n])
                m, j = m - n * e, j - n
        return rank


def _slots(m: int, k: int) -> int:
    """The clusters that a merge can involve. The rest are spare monomers, in every state."""
    return min(k, m + 2)


@dataclass(frozen=True)
class RankedLayer:
    """Every way to share the excess m among k clusters, in order of rank."""

    tables: Tables
    m: int
    k: int
    weights: NDArray[np.float64]

    @classmethod
    def starting(cls, problem: AfterMerges) -> Self:
        tables, k = Tables.of(problem, problem.kernel, 0), problem.start.k
        m = problem.N // tables.unit - k
        weights = np.zeros(tables.count(m, k))
        weights[tables.rank(problem.start)] = CERTAIN
        return cls(tables, m, k, weights)

    def under(self, problem: AfterMerges, t: int) -> Self:
        # Ranks don't depend on the tables' size. A kernel needs only the sizes of its own stage.
        end = min(
            (begin for begin, _ in problem.stages if t < begin < problem.t), default=problem.t
        )
        return replace(self, tables=Tables.of(problem, problem.kernel_at(t), end))

    @property
    def nbytes(self) -> int:
        return self.weights.nbytes

    @property
    def _spare(self) -> int:
        return self.k - _slots(self.m, self.k)

    def _batches(self) -> Iterator[tuple[slice, Any, Any, Any]]:
        """The states from the highest rank down: their ranks, excesses, counts and runs."""
        left = len(self.weights)
        rows = min(left, _BATCH) + 1
        excess, count = np.zeros((2, rows, isqrt(2 * self.m) + 3), np.int16)
        runs = np.zeros(rows, np.int16)
        slots = _slots(self.m, self.k)
        # The highest rank has all the excess in one cluster.
        excess[0, 0], count[0, :2] = self.m, (1, slots - 1) if self.m else (slots, 0)
        runs[0] = 1 + (self.m > 0 and slots > 1)
        first = last = 0
        while left:
            size = min(left - 1 + first, _BATCH)
            list_states(excess, count, runs, last, size)
            batch, done = slice(first, size + 1), size + 1 - first
            yield slice(left - done, left), excess[batch], count[batch], runs[batch]
            first, last, left = 1, size, left - done

    def following(self, tick: Tick) -> Self:
        tables = self.tables
        weights = np.zeros(tables.count(self.m + 1, self.k - 1))
        most = (isqrt(2 * self.m) + 3) ** 2
        scratch = np.zeros((4, most), np.int64), np.zeros((2, most))
        shared = self._spare, tables.K, tables.in_logs, tables.Q.ravel(), tables.Q.shape[2]
        for ranks, excess, count, runs in self._batches():
            given = self.weights[ranks][::-1].copy()
            row = push(excess, count, runs, given, *shared, weights, *scratch)
            if row >= 0:
                sizes = (excess[row, : runs[row]].astype(int) + 1) * tables.unit
                counts = count[row, : runs[row]].astype(int)
                counts[-1] += self._spare
                raise DeadEnd(State(dict(zip(sizes, counts, strict=True))))
            tick(len(given))
        return type(self)(tables, self.m + 1, self.k - 1, weights)

    def census(self, tick: Tick) -> Census:
        kinds = self.m + 1
        table = np.zeros((kinds, _slots(self.m, self.k) + 1))
        gaps = np.zeros((kinds + 1, kinds + 1))
        for ranks, *states in self._batches():
            tally(*states, self.weights[ranks][::-1].copy(), table, gaps)
            tick(0)
        # P(n_s = 0) from the gaps that hold s, since 1 − P(n_s > 0) would lose a small value.
        table[:, 0] = gaps[::-1].cumsum(axis=0)[::-1].cumsum(axis=1).diagonal(-1)
        fewest = np.zeros(kinds, np.int64)
        fewest[0] = self._spare
        return Census(np.arange(1, kinds + 1) * self.tables.unit, fewest, table / CERTAIN)

    def sums(self, terms: Census, tick: Tick) -> NDArray[np.float64]:
        total = np.empty(len(self.weights))
        for ranks, excess, count, runs in self._batches():
            real = np.arange(excess.shape[1]) < runs[:, None]
            total[ranks] = terms.table[excess * real, count * real].sum(axis=1, where=real)[::-1]
            tick(0)
        return total

    def listed(self) -> Iterator[Listed]:
        for ranks, excess, count, runs in self._batches():
            real = np.arange(excess.shape[1]) < runs[:, None]
            counts = (count.astype(np.int64) + self._spare * (excess == 0)) * real
            sizes = (excess.astype(np.int64) + 1) * self.tables.unit * real
            yield self.weights[ranks][::-1] / CERTAIN, sizes, counts

    def probability(self, state: State) -> float:
        if common_unit(state) % self.tables.unit:
            return 0.0
        return float(self.weights[self.tables.rank(state)] / CERTAIN)
