"""What a compiled loop may do beside merging: watch a clock, and log its merges.

`trace` is None for a loop that does neither, and Numba then compiles none of this into it. Or else
it is (timed, limit, logged, sizes, times, ends): a run stops when its clock reaches `limit`, merge
i goes to sizes[i] and times[i], and ends[run] is the number of merges logged so far.

The clock has a random stream of its own, so a run makes the same merges with it and without it.
"""

import math
from typing import Any

import numpy as np

from ..._host._jit import jit, uintp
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
def merges_in_time(trace: Any, clock: Any, at: int, t: int, k: int, A: float, BN: float) -> int:
    """How many of t merges happen in time, if k clusters have the total rate (k − 1)(A k/2 + BN).

    Their times are logged from `at` on. Two short loops are quicker than one that does both.
    """
    timed, limit, logged, _, times, _ = trace
    (now, stream), left, half = clock, float(k), A / 2
    for step in range(t * timed):
        wait, stream = exponential(stream)
        now += wait / ((left - 1) * (half * left + BN))
        left -= 1
        if not now < limit:
            return step
        if logged:
            times[uintp(at + step)] = now
    return t


@helper
def note_sizes(trace: Any, at: int, s: int, g: int) -> int:
    """`note`, for a merge whose time `merges_in_time` has logged."""
    if trace[2]:
        trace[3][uintp(at), 0], trace[3][uintp(at), 1] = s, g
    return at + 1


@jit(no_cfunc_wrapper=True)
def find_stops(times: Any, stops: Any, guide: Any, scale: float, found: Any) -> None:
    """The first stop later than each time. `guide` is right for the start of each of its bins."""
    for i in range(len(times)):
        j = guide[uintp(int(min(times[i] * scale, len(guide) - 1.0)))]
        while stops[j] <= times[i]:
            j += np.uint32(1)
        found[i] = j


@jit(no_cfunc_wrapper=True)
def add_counts(
    sizes: Any, ends: Any, stop: Any, timed: bool, start: Any, n: Any, table: Any
) -> int:
    """Add the changes of n_s and of n_s² to table[first stop that sees them, s].

    `stop` is by place in the log if `timed`, and otherwise by step. `n` is `start` before and
    after. Returns the largest size made.
    """
    first, top = 0, uintp(0)
    for end in ends:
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
def add_extremes(sizes: Any, ends: Any, stop: Any, timed: bool, start: Any, table: Any) -> None:
    """Add the changes in the histograms of the largest size and of the merges made, likewise."""
    first = 0
    for end in ends:
        largest = start
        for i in range(first, end):
            j = stop[i if timed else i - first]
            table[j, largest, 0] -= 1
            largest = max(largest, np.int64(sizes[i, 0] + sizes[i, 1]))
            table[j, largest, 0] += 1
            table[j, i - first, 1] -= 1
            table[j, i - first + 1, 1] += 1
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
