"""Many boxes of clusters side by side, one for each run, in which a merge is Gillespie's step.

Every array has a column for each run. Clusters of one size form a class, which is a row: class i
has n[i] clusters of size size[i], and a row with n = 0 is free. One cluster of class i merges at
the total rate R[i] = Σ K(size[i], size of the other), over all the other clusters. So a merge is:

1. choose a cluster, in proportion to its R, and take it out;
2. choose its partner, in proportion to the K of the pair, and take that out;
3. put in a cluster of their joint size.
"""

import numpy as np
from numpy.typing import NDArray

from ....formulas._arrays import Floats
from .._tally import encode
from ._rates import Ints, Rates

# R is kept up by adding and subtracting. It is summed afresh before rounding errors can matter,
# which is when the total rate has fallen to this share of the highest that it has been.
_FALL = 1e-4
# Rates are divided by e^scale, in a run whose largest rate would be too far from 1 for float64.
_LARGEST_LOG = 300.0
_LARGEST_TOTAL = 1e200


class Boxes:
    def __init__(self, rates: Rates, size: Ints, n: Floats, runs: int) -> None:
        """`runs` boxes, each with n[i] clusters of size size[i]."""
        self._rates, self._largest = rates, int(size.max())
        rates.expect(self._largest)
        self.size, self.n, self.R = size[:, None], n[:, None], np.zeros((len(n), 1))
        self.scale, self._highest = np.zeros(1), np.zeros(1)
        self._sum_afresh(np.zeros(1, np.intp))
        self.keep(np.zeros(runs, np.intp))

    def keep(self, runs: Ints) -> None:
        """Go on with these columns only."""
        self.size, self.n, self.R = (x.take(runs, axis=1) for x in (self.size, self.n, self.R))
        self.scale, self._highest = self.scale[runs], self._highest[runs]
        self._columns = np.arange(len(runs))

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

    def merge(self, first: Ints, u: Floats) -> tuple[Ints, Ints]:
        """Take out a cluster of the class `first`, and a partner for it. Returns their sizes."""
        s, K = self._take_out(first)
        g, _ = self._take_out(_pick(_running_sum(self.n * K), u))
        return s, g

    def _take_out(self, row: Ints) -> tuple[Ints, Floats]:
        """The size of the cluster, and its rate with one of each class that is left."""
        place = self._places(row)
        self.n.ravel()[place] -= 1
        s = self.size.ravel()[place]
        K = self._rates.scaled(s, self.size, self.n, self.scale)
        self.R -= K
        return s, K

    def put_in(self, s: Ints, *, is_last: bool = False) -> None:
        """Add a cluster to each box. The last of a run meets no other, so needs no rates."""
        place = self._places(self._row_for(s))
        if not is_last:
            self._largest = max(self._largest, int(s.max()))
            self._rates.expect(self._largest)
            K = self._rates.scaled(s, self.size, self.n, self.scale)
            self.R += K
            self.R.ravel()[place] = _running_sum(self.n * K)[-1]
        self.size.ravel()[place] = s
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

    def _sum_afresh(self, runs: Ints) -> None:
        size, n = self.size[:, runs], self.n[:, runs]
        R, rows = np.zeros_like(n), np.arange(len(n))[:, None]

        def others(i: int) -> Floats:
            return (n - (rows == i)) * (n[i] > 0)

        def logs(i: int) -> Floats:
            return self._rates.logs(size[i], size, others(i) > 0)

        peak = np.max([logs(i).max(axis=0) for i in range(len(n))], axis=0)
        scale = np.where(np.isfinite(peak) & (abs(peak) > _LARGEST_LOG), peak, 0)
        for i in range(len(n)):
            R[i] = _running_sum(others(i) * np.exp(logs(i) - scale))[-1]
        self.R[:, runs], self.scale[runs], self._highest[runs] = R, scale, 0

    def codes(self, runs: Ints) -> tuple[Ints, NDArray[np.int64]]:
        """For each class in these columns: which of them it is in, and the code of its (s, n)."""
        size, n = self.size[:, runs].T, self.n[:, runs].T
        return np.nonzero(n)[0], encode(size[n > 0], n[n > 0])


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
