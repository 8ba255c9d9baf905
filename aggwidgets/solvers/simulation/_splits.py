"""How fast a cluster of each size breaks, and into what."""

import numpy as np
from numpy.typing import NDArray

from ..._errors import OutOfReachError
from ...formulas._arrays import Floats
from ..process import Process

_FASTEST = 1e250


class Splits:
    """Tabulated for sizes up to `top`, and worked out on demand for larger ones.

    Attributes:
        total: at [g], the rate at which a cluster of size g breaks, on the loops' clock, which is
            N times slower than t̃. It is NaN until `fill(g)` for a size past the table.
        marks: from first[g] on, for each smaller piece h = 1..g//2, g plus the chance of a piece
            of at most h. So the table rises throughout, and one search serves any size.
        first: sizes past the table share a place at its end, which holds the last one filled.
    """

    def __init__(self, process: Process, top: int) -> None:
        self._process, N = process, process.N
        self.top = top = min(top, N)
        lengths = np.arange(top + 1) // 2
        self._end = int(lengths.sum())
        self.total, self.first = np.full(N + 1, np.nan), np.full(N + 1, self._end, np.intp)
        self.total[:2], self.first[: top + 1] = 0, lengths.cumsum() - lengths
        self.marks = np.zeros(self._end + N // 2)
        g = np.arange(top + 1).repeat(lengths)
        rates = self._rates(np.arange(self._end) - self.first[g] + 1, g)
        for size in range(2, top + 1):
            self._store(size, rates[self.first[size] :][: size // 2])

    def _rates(self, h: NDArray[np.intp], g: NDArray[np.intp] | int) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            F = np.exp(self._process.log_break_rates(h, g - h))
        if F.max(initial=0) > _FASTEST:
            raise OutOfReachError(
                f"breaks = {self._process.breaks} is too fast to simulate: F passes {_FASTEST:g}."
            )
        return self._process.N * np.where(2 * h == g, F / 2, F)

    def _store(self, g: int, rates: Floats) -> None:
        running = rates.cumsum()
        self.total[g] = running[-1]
        self.marks[self.first[g] :][: g // 2] = g + (running / running[-1] if running[-1] else 1)

    def fill(self, g: int) -> None:
        self._store(g, self._rates(np.arange(1, g // 2 + 1), g))

    def totals(self, sizes: NDArray[np.intp]) -> Floats:
        if self.top < self._process.N:
            for g in np.unique(sizes[np.isnan(self.total[sizes])]).tolist():
                self.fill(g)
        return self.total[sizes]

    def pieces(self, sizes: NDArray[np.intp], u: Floats) -> NDArray[np.intp]:
        """The smaller piece of each cluster, given a uniform number for each."""
        passed = np.searchsorted(self.marks[: self._end], sizes + u) - self.first[sizes]
        for i in np.flatnonzero(sizes > self.top):
            self.fill(int(sizes[i]))
            passed[i] = np.searchsorted(self.marks[self._end :][: sizes[i] // 2], sizes[i] + u[i])
        return np.maximum(passed, 0) + 1  # Rounding can lose a tiny u.
