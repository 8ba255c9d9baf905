"""The simulator's baseline, the method of the review's authors: at each merge, a cumulative table
of the rates of all pairs of clusters, and a bisection in it.

It is given every fair advantage: compiled, with rates looked up and nothing allocated in the loop.
"""

import numba
import numpy as np
from numpy.typing import NDArray


@numba.njit
def final_counts(K: NDArray[np.float64], N: int, t: int, runs: int, seed: int) -> NDArray[np.int64]:
    """n_s at the end of each run, as an array (runs, N + 1). K is the table of rates by size."""
    np.random.seed(seed)
    counts = np.zeros((runs, N + 1), np.int64)
    cumulative = np.empty(N * (N - 1) // 2)
    for run in range(runs):
        size = np.ones(N, np.uint32)
        for k in range(N, N - t, -1):
            total, pairs = 0.0, 0
            for i in range(1, k):
                rates, row = K[size[i]], cumulative[pairs : pairs + i]
                for j in range(i):
                    total += rates[size[j]]
                    row[j] = total
                pairs += i
            j = np.searchsorted(cumulative[:pairs], (1 - np.random.random()) * total)
            i = 1
            while j >= i:
                j -= i
                i += 1
            size[j] += size[i]
            size[i] = size[k - 1]
        for i in range(N - t):
            counts[run, size[i]] += 1
    return counts
