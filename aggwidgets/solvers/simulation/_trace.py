"""What a compiled loop may do beside merging: watch a clock, and log its merges.

`trace` is None for a loop that does neither, and Numba then compiles none of this into it. Or else
it is (timed, limit, logged, sizes, times, ends): a run stops when its clock reaches `limit`, merge
i goes to sizes[i] and times[i], and ends[run] is the number of merges logged so far.

The clock has a random stream of its own, so a run makes the same merges with it and without it.
"""

import math
from typing import Any

import numpy as np
from numba import uintp

from .._jit import jit
from ._random import Stream, exponential, helper, stream_of


@helper
def clock_of(key: Any, run: int) -> tuple[float, Stream]:
    """A clock is its time and its stream."""
    return 0.0, stream_of(key, -1 - run)


@helper
def waited(trace: Any, clock: Any, rate: float) -> tuple[bool, Any]:
    """Wait for the next event of a process of this rate, and say whether the time has run out."""
    if not trace[0]:
        return False, clock
    wait, stream = exponential(clock[1])
    now = clock[0] + wait / rate
    return not now < trace[1], (now, stream)


@helper
def note(trace: Any, at: int, s: int, g: int, clock: Any) -> int:
    """Log a merge, and return the next free place."""
    if not trace[2]:
        return at
    trace[3][uintp(at), 0], trace[3][uintp(at), 1], trace[4][uintp(at)] = s, g, clock[0]
    return at + 1


@helper
def _first_stop(marks: Any, when: float) -> int:
    """The first stop later than `when`. `guide` is right for the start of each of its bins."""
    stops, guide, scale = marks
    place: Any = min(when * scale, len(guide) - 1.0)
    j = guide[uintp(place)]
    while stops[uintp(j)] <= when:
        j += 1
    return int(j)


@helper
def _change(row: Any, n: Any, s: Any, by: int) -> None:
    row[s, 0] += by
    row[s, 1] += 2 * by * n[s] + 1
    n[s] += by


@jit(no_cfunc_wrapper=True)
def add_counts(log: Any, timed: bool, marks: Any, start: Any, n: Any, table: Any) -> None:
    """Add the changes of n_s and of n_s² to table[first stop that sees them, s]. `n` is `start`."""
    sizes, times, ends = log
    first = 0
    for end in ends:
        for i in range(first, end):
            row = table[uintp(_first_stop(marks, times[uintp(i)] if timed else i - first))]
            s, g = uintp(sizes[uintp(i), 0]), uintp(sizes[uintp(i), 1])
            _change(row, n, s, -1)
            _change(row, n, g, -1)
            _change(row, n, s + g, 1)
        if len(n) < 4 * (end - first):
            for s in range(len(n)):
                n[s] = start[s]
        else:
            for i in range(first, end):
                s, g = sizes[i, 0], sizes[i, 1]
                n[s], n[g], n[s + g] = start[s], start[g], start[s + g]
        first = end


@jit(no_cfunc_wrapper=True)
def add_extremes(log: Any, timed: bool, marks: Any, start: Any, table: Any) -> None:
    """Add the changes in the histograms of the largest size and of the merges made, likewise."""
    sizes, times, ends = log
    first = 0
    for end in ends:
        largest = start
        for i in range(first, end):
            row = table[_first_stop(marks, times[i] if timed else i - first)]
            row[largest, 0] -= 1
            largest = max(largest, np.int64(sizes[i, 0] + sizes[i, 1]))
            row[largest, 0] += 1
            row[i - first, 1] -= 1
            row[i - first + 1, 1] += 1
        first = end


@jit(no_cfunc_wrapper=True)
def first_times(log: Any, size: int, found: Any) -> None:
    """For each run, when a cluster of at least this size first formed: NaN if none did."""
    sizes, times, ends = log
    first = 0
    for run, end in enumerate(ends):
        found[run] = math.nan
        for i in range(first, end):
            if sizes[i, 0] + sizes[i, 1] >= size:
                found[run] = times[i]
                break
        first = end
