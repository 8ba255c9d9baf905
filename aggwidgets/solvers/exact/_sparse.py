"""The master equation in NumPy, on a list of the states that can be reached.

It needs no compiler, so it takes the small systems. It also takes the mixed starts that reach
only a few of the partitions of N.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State
from ...kernels._kernel import Kernel
from ..process import AfterMerges
from ._census import Census, Listed
from ._layer import CERTAIN, FAINT, Tick
from ._plain import DeadEnd

_BATCH = 500_000  # Array entries at a time: this bounds the memory and the wait for an interrupt.


@dataclass(frozen=True)
class SparseLayer:
    """Row i is a state with `counts[i, j]` clusters of size `sizes[i, j]`, padded with zeros.

    Rows are in order of `keys`: Σ n_s h(s) modulo 2⁶⁴, for a hash h. A merge changes the key by
    h(s + g) − h(s) − h(g), so equal successors are found before any is built. The odds that two of
    a million states share a key are 3 in 10⁸.
    """

    K: Kernel
    sizes: NDArray[np.int32]
    counts: NDArray[np.int32]
    keys: NDArray[np.uint64]
    weights: NDArray[np.float64]

    @classmethod
    def starting(cls, K: Kernel, start: State) -> Self:
        sizes, counts = np.array([list(start.counts.items())], dtype=np.int32).transpose(2, 0, 1)
        return cls(K, sizes, counts, key_of(start), np.array([CERTAIN]))

    @property
    def nbytes(self) -> int:
        return sum(a.nbytes for a in (self.sizes, self.counts, self.keys, self.weights))

    def under(self, problem: AfterMerges, t: int) -> Self:
        return replace(self, K=problem.kernel_at(t))

    def following(self, tick: Tick) -> Self:
        columns = np.triu_indices(self.sizes.shape[1])
        keys, weights, origins = self.keys[:0], self.weights[:0], np.empty((0, 3), np.int32)
        for rows in _batches(len(self.keys), len(columns[0])):
            more_keys, rates, more_origins, R, _ = self._merges(rows, *columns)
            if not R.all():
                raise DeadEnd(self._state(rows.start + int(R.argmin())))
            shares = (self.weights[rows] / R)[more_origins[:, 0] - rows.start]
            more_weights = np.maximum(shares * rates, FAINT)
            keys, first, same = np.unique(
                np.concatenate([keys, more_keys]), return_index=True, return_inverse=True
            )
            weights = np.asarray(np.bincount(same, np.concatenate([weights, more_weights])), float)
            origins = np.concatenate([origins, more_origins])[first]
            tick(rows.stop - rows.start)
        return self._built(keys, weights, origins, tick)

    def merges(self, tick: Tick) -> tuple[Self, Any, Any, Any, Any]:
        """The next layer; each merge's (row, i, j), its row there and its chance; each row's ln R.

        A dead end is no error: it has no merges, and R = 0.
        """
        columns, parts = np.triu_indices(self.sizes.shape[1]), []
        for rows in _batches(len(self.keys), len(columns[0])):
            parts.append(self._merges(rows, *columns))
            tick(rows.stop - rows.start)
        keys, rates, origins, R, scale = map(np.concatenate, zip(*parts, strict=True))
        keys, first, target = np.unique(keys, return_index=True, return_inverse=True)
        following, source = self._built(keys, np.zeros(0), origins[first], tick), origins[:, 0]
        with np.errstate(divide="ignore"):
            return following, origins, target.astype(np.int32), rates / R[source], np.log(R) + scale

    def _built(self, keys: Any, weights: Any, origins: Any, tick: Tick) -> Self:
        sizes, counts = np.empty((2, len(keys), self.sizes.shape[1] + 1), np.int32)
        for rows in _batches(*sizes.shape):
            sizes[rows], counts[rows] = self._merged(*origins[rows].T)
            tick(0)
        width = np.count_nonzero(counts.any(axis=0))
        return type(self)(self.K, sizes[:, :width], counts[:, :width], keys, weights)

    def _merges(self, rows: slice, i: NDArray[Any], j: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        """For each merge in these rows: the successor's key, its rate, and (row, i, j).

        Then for each row: the total rate, and ln of the unit that its rates are in.
        """
        n = self.counts[rows].astype(float)
        pairs = np.where(i == j, n[:, i] * (n[:, i] - 1) / 2, n[:, i] * n[:, j])
        row, column = np.nonzero(pairs)
        pairs, i, j = pairs[row, column], i[column], j[column]
        s, g = (self.sizes[rows][row, side].astype(np.int64) for side in (i, j))
        distinct, same = np.unique(s << 32 | g, return_inverse=True)
        log_K = self.K.log_rates(distinct >> 32, distinct & 0xFFFFFFFF)[same]
        # Only ratios within a state matter, and those fit float64 even where K doesn't.
        fastest = np.maximum.reduceat(log_K, np.searchsorted(row, np.arange(len(n))))
        fastest[fastest == -np.inf] = 0
        rates = pairs * np.exp(log_K - fastest[row])
        keys = self.keys[rows][row] + _hash(s + g) - _hash(s) - _hash(g)
        origins = np.stack([rows.start + row, i, j], axis=1, dtype=np.int32)
        possible = log_K > -np.inf
        return keys[possible], rates[possible], origins[possible], np.bincount(row, rates), fastest

    def _merged(self, row: NDArray[Any], i: NDArray[Any], j: NDArray[Any]) -> tuple[Any, Any]:
        """Each row after a cluster of its column i joins one of column j, largest size first."""
        each = np.arange(len(row))
        sizes, counts = np.zeros((2, len(row), self.sizes.shape[1] + 1), np.int32)
        sizes[:, :-1], counts[:, :-1] = self.sizes[row], self.counts[row]
        sizes[:, -1] = sizes[each, i] + sizes[each, j]
        counts[each, i] -= 1
        counts[each, j] -= 1
        counts[each, (sizes == sizes[:, -1:]).argmax(axis=1)] += 1
        sizes[counts == 0] = 0
        order = each[:, None], np.argsort(-sizes, axis=1)
        return sizes[order], counts[order]

    def _state(self, row: int) -> State:
        pairs = zip(self.sizes[row].tolist(), self.counts[row].tolist(), strict=True)
        return State({s: n for s, n in pairs if n})

    def census(self, tick: Tick) -> Census:
        sizes = np.unique(self.sizes[self.counts > 0]).astype(np.int64)
        rows, most = np.zeros((2, len(sizes)), np.int64)
        fewest = np.full(len(sizes), np.iinfo(np.int64).max)
        for _, i, n in self._entries(sizes, tick):
            rows += np.bincount(i, minlength=len(sizes))
            np.minimum.at(fewest, i, n)
            np.maximum.at(most, i, n)
        sometimes_absent = rows < len(self.keys)
        fewest[sometimes_absent] = 0
        table = np.zeros((len(sizes), (most - fewest).max() + 1))
        for row, i, n in self._entries(sizes, tick):
            np.add.at(table, (i, n - fewest[i]), self.weights[row])
        present = table.sum(axis=1)
        table[sometimes_absent, 0] = self.weights.sum() - present[sometimes_absent]
        for likely in np.flatnonzero(sometimes_absent & (present > 0.9 * CERTAIN)):
            # The difference above has lost digits here.
            table[likely, 0] = self.weights[(self.sizes != sizes[likely]).all(axis=1)].sum()
        return Census(sizes, fewest, table / CERTAIN)

    def sums(self, terms: Census, tick: Tick) -> NDArray[np.float64]:
        total = np.zeros(len(self.keys))
        for row, i, n in self._entries(terms.sizes, tick):
            np.add.at(total, row, terms.table[i, n - terms.fewest[i]])
        return total

    def listed(self) -> Iterator[Listed]:
        for rows in _batches(*self.sizes.shape):
            yield self.weights[rows] / CERTAIN, self.sizes[rows], self.counts[rows]

    def _entries(self, sizes: NDArray[np.int64], tick: Tick) -> Iterator[tuple[Any, Any, Any]]:
        """The rows, the places in `sizes` and the counts of all that isn't padding."""
        for rows in _batches(*self.sizes.shape):
            real = self.counts[rows] > 0
            places = np.searchsorted(sizes, self.sizes[rows][real])
            yield rows.start + real.nonzero()[0], places, self.counts[rows][real].astype(np.int64)
            tick(0)

    def probability(self, state: State) -> float:
        row = min(int(np.searchsorted(self.keys, key_of(state))[0]), len(self.keys) - 1)
        return float(self.weights[row] / CERTAIN) if self._state(row) == state else 0.0


def _batches(rows: int, width: int) -> Iterator[slice]:
    step = max(1, _BATCH // width)
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def _hash(sizes: NDArray[Any]) -> NDArray[np.uint64]:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    z: NDArray[Any] = sizes.astype(np.uint64) * 0x9E3779B97F4A7C15
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9
    z = (z ^ z >> 27) * 0x94D049BB133111EB
    return z ^ z >> 31


def key_of(state: State) -> NDArray[np.uint64]:
    sizes, counts = np.array(list(state.counts.items()), dtype=np.uint64).T
    return (counts * _hash(sizes)).sum(keepdims=True)
