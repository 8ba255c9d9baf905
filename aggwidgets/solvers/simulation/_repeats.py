"""Whole runs from monomers, kept so that they can be read at any step or time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...kernels._kernel import Kernel
from .._progress import Report
from ..process import AtTime
from ._history import merge_history
from ._plan import plan_for
from ._runner import Runner


@dataclass(frozen=True)
class Average:
    """n_s over some runs, indexed by size. One run shows no spread, so its `stderr` is 0."""

    runs: int
    total: NDArray[np.int64]
    mean: NDArray[np.float64]
    stderr: NDArray[np.float64]


def repeat(K: Kernel, N: int, seeds: Sequence[int], report: Report) -> NDArray[np.int16]:
    """The sizes that merged in `merge_history` with each seed: an array (runs, N − 1, 2)."""
    merged = np.empty((len(seeds), N - 1, 2), np.int16)
    for i, seed in enumerate(seeds):
        report(i, len(seeds))
        merged[i] = merge_history(K, N, seed=seed, progress=False).sizes
    return merged


def average(merged: NDArray[np.int16], t: int) -> Average:
    """The statistics of n_s after t merges, over the runs that `repeat` gave."""
    runs, N = len(merged), merged.shape[1] + 1
    s, g = merged[:, :t, 0], merged[:, :t, 1]
    rows = (N + 1) * np.arange(runs)[:, None]

    def count(sizes: NDArray[np.int16]) -> NDArray[np.int64]:
        return np.bincount((rows + sizes).ravel(), minlength=runs * (N + 1)).reshape(runs, N + 1)

    n = count(s + g) - count(s) - count(g)
    n[:, 1] += N
    return Average(runs, n.sum(axis=0), n.mean(axis=0), n.std(axis=0) / np.sqrt(runs))


def timed_merges(
    question: AtTime, runs: int, seed: int, report: Report
) -> Iterator[tuple[NDArray[np.int64], NDArray[np.float64]]]:
    """For each run that `simulate` makes: the sizes that merged, (t, 2), and the clock times."""
    plan = plan_for(question)
    for made, (sizes, times, ends) in Runner(plan, seed).logs(range(runs)):
        report(made.stop, runs)
        for run in map(slice, [0, *ends], ends):
            yield plan.unit * sizes[run].astype(np.int64), times[run] / plan.on_own_clock(1)
