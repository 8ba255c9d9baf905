"""Reading a Log in NumPy. Each function does what its namesake in `compiled/` says."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....formulas._arrays import Floats
from .._log import Log, Stops
from ._rates import Ints


def _runs_and_steps(log: Log) -> tuple[Ints, Ints]:
    """For each merge, its run, and how many merges that run had made before."""
    lengths = np.diff(log.ends, prepend=0).astype(np.intp)
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (lengths.cumsum() - lengths)[run]


def _add(table: NDArray[np.int64], stop: Ints, index: Ints, which: int, amounts: Any) -> None:
    """table[stop, index, which] += amounts, also where a place comes twice."""
    places = 2 * (stop * table.shape[1] + index) + which
    np.add.at(table.reshape(-1), places, np.asarray(amounts, np.int64))


def find_stops(log: Log, stops: Stops) -> Ints:
    return np.searchsorted(stops.times, log.times, side="right")


def add_counts(
    log: Log, stop: Any, timed: bool, start: NDArray[np.int64], table: NDArray[np.int64]
) -> int:
    run, step = _runs_and_steps(log)
    if not len(run):
        return 0
    stop = (stop if timed else stop[step]).astype(np.intp)
    # Each merge is three changes. Sorted by size, those of one run's n_s are together and in order.
    sizes = np.column_stack([log.sizes, log.sizes[:, 0] + log.sizes[:, 1]]).ravel()
    order = np.argsort(sizes.astype(np.min_scalar_type(sizes.max())), kind="stable")
    merge = order // 3
    s, run, change = (
        sizes[order].astype(np.intp),
        run[merge],
        np.where(order > 3 * merge + 1, 1, -1),
    )
    begins = np.append(True, (s[1:] != s[:-1]) | (run[1:] != run[:-1]))
    before = change.cumsum() - change
    n = start[s] + (before - before[begins][begins.cumsum() - 1])
    _add(table, stop[merge], s, 0, change)
    _add(table, stop[merge], s, 1, 2 * change * n + 1)
    return int(s[-1])


def add_extremes(log: Log, stop: Any, timed: bool, start: int, table: NDArray[np.int64]) -> None:
    run, step = _runs_and_steps(log)
    stop = (stop if timed else stop[step]).astype(np.intp)
    # Each run is lifted above all those before it, so one running maximum serves them all.
    lift = run.astype(np.int64) << 32
    made = np.maximum(log.sizes[:, 0] + log.sizes[:, 1], start)
    largest = (np.maximum.accumulate(lift + made) - lift).astype(np.intp)
    _add(table, stop, np.where(step == 0, start, np.roll(largest, 1)), 0, -1)
    _add(table, stop, largest, 0, 1)
    _add(table, stop, step, 1, -1)
    _add(table, stop, step + 1, 1, 1)


def first_times(log: Log, size: int) -> Floats:
    run, _ = _runs_and_steps(log)
    found, large = np.full(len(log.ends), np.nan), log.sizes.sum(axis=1) >= size
    np.fmin.at(found, run[large], log.times[large])
    return found
