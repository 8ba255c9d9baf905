"""A goodness-of-fit test: is a snapshot an outlier among runs of the true process?

If the kernel is right, the snapshot is one more run. Every step below treats it and the simulated
runs alike, so its rank among them is uniform, and P(p ≤ α) ≤ α for any N and any number of runs.
Eq. (21) plays no part, so this holds also for the kernels for which that is an approximation.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._host import Slices, stretched
from ..counting._state import State
from ..formulas._arrays import Floats
from ..kernels._kernel import Kernel
from ..solvers.process import read_merges
from ..solvers.simulation._plan import plan_for
from ..solvers.simulation._runner import Runner
from ..solvers.simulation._tally import decode

LEVEL = 0.05
_BIN_RATIO = 1.5
# A bin that is nearly always empty would make an outlier of each run that has a cluster in it.
_LEAST_PER_BIN = 2.0


def p_value(K: Kernel, state: State, runs: int, seed: int) -> Slices[float]:
    """The share of the runs, and the snapshot itself, that lie as far out as the snapshot does."""
    if state.t == 0:
        return 1.0
    s, n = np.array(list(state.counts.items())).T
    rows, done = [_summaries(s, n, state)], 0
    # A stream of its own, so that a snapshot simulated with this seed isn't among the runs.
    runner = Runner(plan_for(read_merges(K, state.N, state.t)), (seed + 1) << 64)
    for batch in runner.make(range(runs), logged=False):
        if batch:
            rows.append(_summaries(*decode(batch[1]), state))
            done += len(rows[-1])
        yield done, runs
    distance = _squared_distances(_with_full_bins(np.vstack(rows)))
    return float(np.mean(distance >= distance[0] * (1 - 1e-9)))


def joint_p_value(
    K: Kernel, states: Sequence[State], independent: bool, runs: int, seed: int
) -> Slices[float]:
    """By Fisher's method; or by Bonferroni's, which holds however the snapshots are related."""
    n, p = len(states), []
    for i, state in enumerate(states):
        p.append((yield from stretched(p_value(K, state, runs, seed + i), i, i + 1, n)))
    if independent and n > 1 and min(p) < 1:
        # −Σ ln p is a sum of n exponential times, which passes x if fewer than n events fit in x.
        x = -sum(map(math.log, p))
        return min(1.0, sum(math.exp(j * math.log(x) - x - math.lgamma(j + 1)) for j in range(n)))
    return min(1.0, n * min(p))


def _summaries(s: NDArray[np.int64], n: NDArray[np.int64], like: State) -> Floats:
    """For each run: ln of its largest size, then its counts in the bins 1, 2, 3, 4–5, 6–7, …

    The pairs (s, n_s) of all the runs come end to end, and each run has k clusters.
    """
    run = ((np.cumsum(n, dtype=np.int64) - 1) // like.k).astype(np.intp)
    edges = np.unique(np.ceil(_BIN_RATIO ** np.arange(np.log(like.N) / np.log(_BIN_RATIO) + 1)))
    table = np.zeros((run[-1] + 1, 1 + len(edges)))
    np.maximum.at(table[:, 0], run, np.log(s))
    np.add.at(table, (run, np.searchsorted(edges, s, side="right")), n)
    return table


def _with_full_bins(summaries: Floats) -> Floats:
    """Join each sparse bin to the next, and the sparse tail to the last full bin."""
    columns, joined = [summaries[:, 0]], np.zeros(len(summaries))
    for counts in summaries[:, 1:].T:
        joined = joined + counts
        if joined.mean() >= _LEAST_PER_BIN:
            columns.append(joined)
            joined = np.zeros(len(summaries))
    # The counts sum to k, so the last bin, with the tail in it, needs no column.
    return np.column_stack(columns[:-1] or columns)


def _squared_distances(rows: Floats) -> Floats:
    """Mahalanobis's distance from the mean row, which allows for N and k tying bins together."""
    centred = rows - rows.mean(axis=0)
    _, spread, axes = np.linalg.svd(centred, full_matrices=False)
    varies = spread > 1e-6
    return np.sum((centred @ axes[varies].T / spread[varies]) ** 2, axis=1)
