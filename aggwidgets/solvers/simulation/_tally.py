"""The histograms of every n_s, kept as the (s, n) that occurred and how often.

Counts are integers, so tallies add up to the same in any order. There are at most N ln N possible
entries however many runs there are, and far fewer occur.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

# The code of "n clusters of size s" is s·2^32 + n, which sorts by s and then by n.
SIZE_SHIFT = 32


def encode(s: Any, n: Any) -> NDArray[np.int64]:
    """The codes, in 64 bits even where NumPy's default integer has 32, as in a browser."""
    return np.asarray(s, np.int64) << SIZE_SHIFT | np.asarray(n, np.int64)


def decode(codes: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The s and the n of each code."""
    return codes >> SIZE_SHIFT, codes & ((1 << SIZE_SHIFT) - 1)


def run_starts(s: NDArray[np.int64], n: NDArray[np.int64], mass: int) -> NDArray[np.intp]:
    """Where each run begins, among the (s, n_s) of runs of this mass that lie end to end."""
    return np.flatnonzero((np.cumsum(s * n) - s * n) % mass == 0)


def counted(codes: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The distinct codes, sorted, and how often each occurs."""
    s, n = decode(codes)
    width = int(n.max()) + 1
    if int(s.max()) * width > 4 * len(codes):
        return np.unique(codes, return_counts=True)
    # Few codes are possible, so a table of them all is quicker than sorting.
    s *= width
    s += n
    counts = np.bincount(s.astype(np.intp, copy=False))
    places = np.flatnonzero(counts)
    return encode(*np.divmod(places, width)), counts[places].astype(np.int64, copy=False)


class Tally:
    """Sorted codes of (s, n ≥ 1), and the number of runs that ended with each."""

    reads_log = False

    def __init__(self) -> None:
        self.codes = np.zeros(0, np.int64)
        self.counts = np.zeros(0, np.int64)

    def take(self, runs: range, codes: NDArray[np.int64]) -> None:
        self.add(*counted(codes))

    def absorb(self, other: Self) -> None:
        self.add(other.codes, other.counts)

    def add(self, codes: NDArray[np.int64], counts: NDArray[np.int64]) -> None:
        """Add the counts of sorted, distinct codes."""
        places = np.searchsorted(self.codes, codes)
        known = places < len(self.codes)
        known[known] = self.codes[places[known]] == codes[known]
        self.counts[places[known]] += counts[known]
        if not known.all():
            self.codes = np.insert(self.codes, places[~known], codes[~known])
            self.counts = np.insert(self.counts, places[~known], counts[~known])
