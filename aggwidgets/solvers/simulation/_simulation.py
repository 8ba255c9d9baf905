"""What `simulate` returns."""

import numpy as np
from numpy.typing import NDArray

from ..._checks import whole
from .._problem import Problem
from .._result import Result
from ._tally import Tally, decode


class Simulation(Result):
    """Statistics of n_s over simulated runs.

    `mean`, `variance` and `std` are those of `distribution(s)`, the histogram divided by `runs`,
    and `stderr` is std/√runs. A single run has no spread, so with runs=1 both `std` and `stderr`
    are 0: that says nothing about how far the run is from the true mean.

    Attributes:
        runs: the number of runs.
        seed: the seed that repeats this result, also when none was given.
    """

    def __init__(self, problem: Problem, tally: Tally, unit: int, runs: int, seed: int) -> None:
        self.runs, self.seed = runs, seed
        s, self._n = decode(tally.codes)
        self._s, self._counts = unit * s, tally.counts
        sizes, index = np.unique(self._s, return_inverse=True)
        counts = self._counts.astype(float)
        means = np.bincount(index, counts * self._n) / runs
        # Squares about the mean, so that nothing cancels. Runs with n_s = 0 aren't in the tally.
        of_zeros = (runs - np.bincount(index, counts)) * means**2
        squares = np.bincount(index, counts * (self._n - means[index]) ** 2) + of_zeros
        mean, variance, stderr = np.zeros((3, problem.N + 1))
        mean[sizes], variance[sizes], stderr[sizes] = means, squares / runs, np.sqrt(squares) / runs
        super().__init__(
            problem,
            source="simulate",
            method=f"{runs:,} run{'s' * (runs > 1)}, seed {seed}",
            is_exact=False,
            mean=mean,
            variance=variance,
            stderr=stderr,
        )

    def histogram(self, s: int) -> NDArray[np.int64]:
        """The number of runs that ended with n_s = n, for n = 0..k."""
        s = whole("s", s, 1, self.N)
        entries = slice(*np.searchsorted(self._s, [s, s + 1]))
        histogram = np.zeros(self.k + 1, np.int64)
        histogram[self._n[entries]] = self._counts[entries]
        histogram[0] = self.runs - histogram.sum()
        return histogram

    def distribution(self, s: int) -> NDArray[np.float64]:
        """The share of runs that ended with n_s = n, for n = 0..k."""
        return self.histogram(s) / self.runs
