"""A goodness-of-fit test: is a snapshot an outlier among runs of the true process?

If the kernel is right, the snapshot is one more run. Every step below treats it and the simulated
runs alike, so its rank among them is uniform, and P(p ≤ α) ≤ α for any N and any number of runs.
Eq. (21) plays no part, so this holds also for the kernels for which that is an approximation.
"""

import numpy as np
from numpy.typing import NDArray

from ..counting._state import State
from ..kernels._arrays import Floats
from ..kernels._kernel import Kernel
from ..solvers._progress import Report
from ..solvers.simulation._simulate import sample_states

_BIN_RATIO = 1.5
# A bin that is nearly always empty would make an outlier of each run that has a cluster in it.
_LEAST_PER_BIN = 2.0
_MERGES_PER_BATCH = 200_000


def p_value(K: Kernel, state: State, runs: int, seed: int, report: Report) -> float:
    """The share of the runs, and the snapshot itself, that lie as far out as the snapshot does."""
    rows = [_summaries(np.array([state.sizes]))]
    batch = max(1, _MERGES_PER_BATCH // state.N)
    for first in range(0, runs, batch):
        report(first, runs)
        # A stream of its own, so that a snapshot simulated with this seed isn't among the runs.
        stream = (seed + 1) << 64 | first
        sizes = sample_states(K, state.N, state.t, min(batch, runs - first), stream)
        rows.append(_summaries(sizes))
    report(runs, runs)
    distance = _squared_distances(_with_full_bins(np.vstack(rows)))
    return float(np.mean(distance >= distance[0] * (1 - 1e-9)))


def _summaries(sizes: NDArray[np.int64]) -> Floats:
    """For each row of sizes: ln of the largest, then counts in the bins 1, 2, 3, 4–5, 6–7, …"""
    runs, N = len(sizes), int(sizes[0].sum())
    edges = np.unique(np.ceil(_BIN_RATIO ** np.arange(np.log(N) / np.log(_BIN_RATIO) + 1)))
    cells = np.searchsorted(edges, sizes, side="right") - 1 + len(edges) * np.arange(runs)[:, None]
    counts = np.bincount(cells.ravel(), minlength=runs * len(edges)).reshape(runs, -1)
    return np.column_stack([np.log(sizes[:, 0]), counts])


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
