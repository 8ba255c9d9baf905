"""Many boxes of clusters side by side, one for each run, in which a merge is Gillespie's step.

Every array has a column for each run. Clusters of one size form a class, which is a row: class i
has n[i] clusters of size size[i], and a row with n = 0 is free. One cluster of class i merges at
the total rate R[i] = Σ K(size[i], size of the other), over all the other clusters. So a merge is:

1. choose a cluster, in proportion to its R, and take it out;
2. choose its partner, in proportion to the K of the pair, and take that out;
3. put in a cluster of their joint size.

A break takes one cluster out, and puts two in.
"""

import numpy as np
from numpy.typing import NDArray

from ....formulas._arrays import Floats
from .._splits import Splits
from .._tally import decode, encode, run_starts
from ._rates import Ints, Rates

Mask = NDArray[np.bool_]

# R is kept up by adding and subtracting. It is summed afresh before rounding errors can matter,
# which is when the total rate has fallen to this share of the highest that it has been.
_FALL = 1e-4
# Rates are divided by e^scale, in a run whose largest rate would be too far from 1 for float64.
_LARGEST_LOG = 300.0
_LARGEST_TOTAL = 1e200


class Boxes:
    """Column j is the run `runs[j]`, whose clock says `now[j]`."""

    def __init__(self, rates: Rates, codes: NDArray[np.int64], mass: int) -> None:
        """A box for each of the states of this mass that lie end to end in `codes`."""
        size, n = decode(codes)
        firsts = run_starts(size, n, mass)
        column = np.arange(len(firsts)).repeat(np.diff(firsts, append=len(codes)))
        row = np.arange(len(codes)) - firsts[column]
        shape = row.max() + 1, len(firsts)
        self.size, self.n, self.R = np.zeros(shape, np.intp), np.zeros(shape), np.zeros(shape)
        self.size[row, column], self.n[row, column] = size, n
        self.now, self.scale, self._highest = np.zeros((3, len(firsts)))
        self.runs = np.arange(len(firsts))
        self._ended: list[tuple[Ints, NDArray[np.int64]]] = []
        self._rates, self._columns = rates, np.arange(len(firsts))
        rates.expect(int(size.max()))
        self._sum_afresh(self._columns)

    def wait(self, waits: Floats, limit: float) -> Ints | slice:
        """Move the clocks on, and put aside the boxes whose time is up. Returns the others."""
        self.now += waits
        in_time = self.now < limit
        if in_time.all():
            return slice(None)
        self._put_aside(np.flatnonzero(~in_time))
        going = np.flatnonzero(in_time)
        self.size, self.n, self.R = (x.take(going, axis=1) for x in (self.size, self.n, self.R))
        self.scale, self._highest = self.scale[going], self._highest[going]
        self.runs, self.now, self._columns = (
            self.runs[going],
            self.now[going],
            np.arange(len(going)),
        )
        return going

    def choose(self, u: Floats) -> tuple[Ints, Floats]:
        """In each box, the class of a cluster to merge, and the total rate of merges over e^scale.

        The rate is 0 if no pair can merge.
        """
        running = _running_sum(self.n * self.R)
        total = running[-1]
        drifted = ~((total > _FALL * self._highest) & (total < _LARGEST_TOTAL))
        if drifted.any():
            self._sum_afresh(np.flatnonzero(drifted))
            running = _running_sum(self.n * self.R)
        np.maximum(self._highest, running[-1], out=self._highest)
        return _pick(running, u), running[-1] / 2  # Each pair was counted from both its sides.

    def merge(self, first: Ints, u: Floats, *, is_last: bool) -> tuple[Ints, Ints]:
        """Merge a cluster of the class `first` with a partner, and return their sizes."""
        s, K = self._take_out(first)
        g, _ = self._take_out(_pick(_running_sum(self.n * K), u))
        self._put_in(s + g, is_last=is_last)
        return s, g

    def choose_to_break(self, splits: Splits, u: Floats) -> tuple[Ints, Floats]:
        """In each box, the class of a cluster to break, and the total rate of breaks."""
        running = _running_sum(self.n * splits.totals(self.size))
        return _pick(running, u), running[-1]

    def merge_or_break(self, first: Ints, breaks: Mask, splits: Splits, u: Floats) -> None:
        """A cluster of the class `first` breaks where `breaks`, and elsewhere merges."""
        s, K = self._take_out(first)
        g, _ = self._take_out(_pick(_running_sum(self.n * K), u), where=~breaks)
        piece = np.ones_like(s)
        piece[breaks] = splits.pieces(s[breaks], u[breaks])
        self._put_in(piece, where=breaks)
        self._put_in(np.where(breaks, s - piece, s + g))

    def _rates_with(self, s: Ints, where: Mask | None) -> Floats:
        """K of a cluster of size s with one of each class. It is 0 in the boxes left alone."""
        if where is None:
            return self._rates.scaled(s, self.size, self.n, self.scale)
        return self._rates.scaled(s, self.size, self.n * where, self.scale) * where

    def _take_out(self, row: Ints, where: Mask | None = None) -> tuple[Ints, Floats]:
        """The size of the cluster, and its rate with one of each class that is left."""
        place = self._places(row)
        self.n.ravel()[place] -= 1 if where is None else where
        s = self.size.ravel()[place]
        K = self._rates_with(s, where)
        self.R -= K
        return s, K

    def _put_in(self, s: Ints, where: Mask | None = None, *, is_last: bool = False) -> None:
        """Add a cluster to each box. The last of a run meets no other, so needs no rates."""
        chosen = slice(None) if where is None else where
        place = self._places(self._row_for(s))[chosen]
        if not is_last:
            self._rates.expect(int(s.max()))
            K = self._rates_with(s, where)
            self.R += K
            self.R.ravel()[place] = _running_sum(self.n * K)[-1][chosen]
        self.size.ravel()[place] = s[chosen]
        self.n.ravel()[place] += 1

    def _row_for(self, s: Ints) -> Ints:
        """The class of size s, or else the first free row. The last row is kept free."""
        if self.n[-1].any():
            self.size, self.n, self.R = (
                np.vstack([x, np.zeros_like(x[0])]) for x in (self.size, self.n, self.R)
            )
        elif len(self.n) > 2 and not self.n[-2].any():
            self.size, self.n, self.R = self.size[:-1], self.n[:-1], self.R[:-1]
        is_free = self.n == 0
        has_s = (self.size == s) & ~is_free
        return (2 * has_s.view(np.int8) + is_free.view(np.int8)).argmax(axis=0)

    def _places(self, row: Ints) -> Ints:
        """Where one row of each column is in a flattened array, which is quicker to index."""
        return row * len(row) + self._columns

    def _sum_afresh(self, columns: Ints) -> None:
        size, n = self.size[:, columns], self.n[:, columns]
        R, rows = np.zeros_like(n), np.arange(len(n))[:, None]

        def others(i: int) -> Floats:
            return (n - (rows == i)) * (n[i] > 0)

        def logs(i: int) -> Floats:
            return self._rates.logs(size[i], size, others(i) > 0)

        peak = np.max([logs(i).max(axis=0) for i in range(len(n))], axis=0)
        scale = np.where(np.isfinite(peak) & (abs(peak) > _LARGEST_LOG), peak, 0)
        for i in range(len(n)):
            R[i] = _running_sum(others(i) * np.exp(logs(i) - scale))[-1]
        self.R[:, columns], self.scale[columns], self._highest[columns] = R, scale, 0

    def codes(self, columns: Ints) -> NDArray[np.int64]:
        """The states of these boxes, end to end."""
        size, n = self.size[:, columns].T, self.n[:, columns].T
        return encode(size[n > 0], n[n > 0])

    def _put_aside(self, columns: Ints) -> None:
        classes = np.count_nonzero(self.n[:, columns], axis=0)
        self._ended.append((self.runs[columns].repeat(classes), self.codes(columns)))

    def last_states(self) -> NDArray[np.int64]:
        """End every run, and give the codes of them all, in the order that they came in."""
        self._put_aside(self._columns)
        run, codes = map(np.concatenate, zip(*self._ended, strict=True))
        return codes[np.argsort(run, kind="stable")]


def _running_sum(weights: Floats) -> Floats:
    """`cumsum` down the rows, in place. For many columns, NumPy's own is several times slower."""
    if weights.shape[1] < 256:
        return weights.cumsum(axis=0, out=weights)
    for i in range(1, len(weights)):
        weights[i] += weights[i - 1]
    return weights


def _pick(running: Floats, u: Floats) -> Ints:
    """In each column, a row in proportion to its weight, given the weights' running sum."""
    return (running < u * running[-1]).sum(axis=0, dtype=np.int16).astype(np.intp)
