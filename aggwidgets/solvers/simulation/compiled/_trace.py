"""What a compiled loop may do beside merging: watch a clock, and log its merges.

`trace` is a Trace, or None for a loop that does neither, and Numba then compiles none of this
into it.

The clock has a random stream of its own, so a run makes the same merges with it and without it.
"""

from typing import Any

from ...._host._jit import uintp
from ._random import Stream, exponential, helper, stream_of
from ._records import Trace


@helper
def clock_of(key: Any, run: int) -> tuple[float, Stream]:
    """A clock is its time and its stream."""
    return 0.0, stream_of(key, -1 - run)


@helper
def waited(trace: Trace, clock: Any, rate: float) -> tuple[bool, Any]:
    """Wait for the next event of a process of this rate, and say whether the time has run out."""
    if not trace.timed:
        return False, clock
    wait, stream = exponential(clock[1])
    now = clock[0] + wait / rate
    return not now < trace.limit, (now, stream)


@helper
def note(trace: Trace, at: int, s: int, g: int, clock: Any) -> int:
    """Log a merge, and return the next free place."""
    if not trace.logged:
        return at
    trace.sizes[uintp(at), 0], trace.sizes[uintp(at), 1] = s, g
    trace.times[uintp(at)] = clock[0]
    return at + 1


@helper
def merges_in_time(trace: Trace, clock: Any, at: int, t: int, k: int, A: float, BN: float) -> int:
    """How many of t merges happen in time, if k clusters have the total rate (k − 1)(A k/2 + BN).

    Their times are logged from `at` on. Two short loops are quicker than one that does both.
    """
    timed, limit, logged, times = trace.timed, trace.limit, trace.logged, trace.times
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
def note_sizes(trace: Trace, at: int, s: int, g: int) -> int:
    """`note`, for a merge whose time `merges_in_time` has logged."""
    if trace.logged:
        trace.sizes[uintp(at), 0], trace.sizes[uintp(at), 1] = s, g
    return at + 1
