"""Reading a Log in compiled loops."""

import math
from typing import Any

import numpy as np

from ...._host._jit import jit, uintp
from .._log import Log, Stops
from ._records import Floats, Sizes32, Words


@jit(no_cfunc_wrapper=True)
def find_stops(log: Log, stops: Stops) -> Sizes32:
    """The first stop later than each merge."""
    times, guide, scale, found = (
        log.times,
        stops.guide,
        stops.scale,
        np.empty(log.ends[-1], np.uint32),
    )
    for i in range(len(found)):
        j = guide[uintp(int(min(times[i] * scale, len(guide) - 1.0)))]
        while stops.times[j] <= times[i]:
            j += np.uint32(1)
        found[i] = j
    return found


@jit(no_cfunc_wrapper=True)
def add_counts(log: Log, stop: Any, timed: bool, start: Words, table: Words) -> int:
    """Add the changes of n_s and of n_s² to table[first stop that sees them, s].

    `stop` is by place in the log if `timed`, and otherwise by step. `start` has each n_s at
    the start. Returns the largest size made.
    """
    sizes, n, first, top = log.sizes, start.copy(), 0, uintp(0)
    for end in log.ends:
        for i in range(first, end):
            j = stop[uintp(i if timed else i - first)]
            s, g = uintp(sizes[uintp(i), 0]), uintp(sizes[uintp(i), 1])
            n_s = n[s]
            n[s] = n_s - 1
            n_g, n_new = n[g], n[s + g]
            n[g], n[s + g] = n_g - 1, n_new + 1
            table[j, s, 0] -= 1
            table[j, s, 1] -= 2 * n_s - 1
            table[j, g, 0] -= 1
            table[j, g, 1] -= 2 * n_g - 1
            table[j, s + g, 0] += 1
            table[j, s + g, 1] += 2 * n_new + 1
            top = max(top, s + g)
        for size in range(min(top + uintp(1), uintp(4 * (end - first)))):
            n[size] = start[size]
        for i in range(first, end if top >= 4 * (end - first) else first):
            s, g = uintp(sizes[i, 0]), uintp(sizes[i, 1])
            n[s], n[g], n[s + g] = start[s], start[g], start[s + g]
        first = end
    return int(top)


@jit(no_cfunc_wrapper=True)
def add_extremes(log: Log, stop: Any, timed: bool, start: int, table: Words) -> None:
    """Add the changes in the histograms of the largest size and of the merges made, likewise."""
    sizes, first = log.sizes, 0
    for end in log.ends:
        largest: Any = start
        for i in range(first, end):
            j = stop[i if timed else i - first]
            table[j, largest, 0] -= 1
            largest = max(largest, np.int64(sizes[i, 0] + sizes[i, 1]))
            table[j, largest, 0] += 1
            table[j, i - first, 1] -= 1
            table[j, i - first + 1, 1] += 1
        first = end


@jit(no_cfunc_wrapper=True)
def first_times(log: Log, size: int) -> Floats:
    """For each run, when a cluster of at least this size first formed: NaN if none did."""
    sizes, times, ends = log
    first, found = 0, np.full(len(ends), math.nan)
    for run, end in enumerate(ends):
        for i in range(first, end):
            if sizes[i, 0] + sizes[i, 1] >= size:
                found[run] = times[i]
                break
        first = end
    return found
