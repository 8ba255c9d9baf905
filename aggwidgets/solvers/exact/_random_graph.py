"""The means for K = sg at every step, which need no list of states."""

import numpy as np

from ...formulas._arrays import Floats
from .._progress import Report
from ..lushnikov._family import Family
from ..lushnikov._integral import factorial_moments


def all_means(N: int, until: int, report: Report) -> Floats:
    """⟨n_s⟩ at [t, s] for t = 0..until."""
    means = np.zeros((N, N + 1))
    means[N - 1, N] = 1
    if N > 1:
        steps = range(min(until + 1, N - 1))
        for t, (mean, _) in factorial_moments(Family(N), steps, report).items():
            means[t, 1 : t + 2] = mean
    return means[: until + 1]
