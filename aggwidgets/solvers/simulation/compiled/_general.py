"""Runs for any kernel, at a cost per merge proportional to D, the number of distinct sizes.

Clusters of one size form a class. Class i has n[i] clusters of size size[i], and its rates are in
row and column row[i] of the matrix `rate`. One of its clusters merges at the total rate
R_i = Σ_j (n_j − δ_ij) K_ij, which is how two clusters of one size pair in n(n−1)/2 ways.

Updating R_i by adding and subtracting would drift, and lose everything when a rate 10^30 times the
others leaves. So the loop keeps only a bound U_i ≥ R_i, with every update rounded upwards. It draws
a class in proportion to n_i U_i and a point below U_i, and looks for the partner in a fresh sum of
positive terms. If the point lies beyond that sum, the draw is void and U_i is reset. A loose bound
thus costs a second draw, and never changes a probability. On a clock, draws come at the
bound's rate, void ones too, and so merges come at the true rate.

Rates come in one of two ways, and Numba compiles only the branches in use:
- `cache` is None: `rate` is the whole table K[s, g], and row[i] is the size.
- Otherwise `rate` holds K/e^scale for the classes present. A new class looks up its ln K in the
  cache, and `scale` moves whenever the rates near the ends of float64's range.
"""

import math
from typing import Any

import numpy as np

from ...._host._jit import jit
from .._tally import SIZE_SHIFT
from ._breaks import ABOVE_SUM, ABOVE_UPDATE, break_up, choose_break, rate_of_breaks
from ._cache import DENSE, HASHED
from ._random import Stream, helper, stream_of, two_below, uniform
from ._records import Batch, Cached, Classes, Clusters, Floats, Sizes32, Thinning
from ._report import record, told_to_stop
from ._trace import clock_of, note, waited

STUCK, FAILED = -1, -2

_LARGEST_LOG = 300.0
_SMALLEST_TOTAL = math.exp(-300.0)


@helper
def _look_up(cache: Cached, fetch: Any, s: int, size: Sizes32, low: int, high: int) -> bool:
    """Set logs[j] = ln K(s, size[j]) for j in low..high−1. False if the kernel raised."""
    codes, values, logs, stride = cache
    complete = True
    for j in range(low, high):
        g: Any = np.int64(size[j])
        a, b = min(s, g), max(s, g)
        place = HASHED + a * DENSE + b if b < DENSE else (a * stride + b) & (HASHED - 1)
        found = codes[place] == (a << SIZE_SHIFT) | b
        logs[j] = values[place] if found else np.nan
        complete &= found
    return complete or fetch(s, low, high) == 0


@helper
def _rescale(
    cache: Cached, fetch: Any, rate: Floats, row: Sizes32, size: Sizes32, n: Floats, D: int
) -> float:
    """Fill `rate` so that its largest entry is 1, and return the scale. NaN: the kernel raised."""
    logs, scale = cache.logs, -np.inf
    for i in range(D):
        logs[i] = -np.inf
        if not _look_up(cache, fetch, np.int64(size[i]), size, np.int64(0), i + (n[i] > 1)):
            return np.nan
        for j in range(i + 1):
            rate[row[i], row[j]] = logs[j]
            scale = max(scale, logs[j])
    for i in range(D):
        for j in range(i + 1):
            K = math.exp(rate[row[i], row[j]] - scale) if scale > -np.inf else 0.0
            rate[row[i], row[j]] = rate[row[j], row[i]] = K
    return scale


@helper
def _thin(
    thinning: Thinning,
    clusters: Sizes32,
    k: int,
    t: int,
    stream: Stream,
    trace: Any,
    at: int,
    clock: Any,
) -> tuple[int, bool, Stream, int, Any]:
    """Merge uniform pairs, each accepted with probability K/peak: the merges made, and if too late.

    While rates are alike this beats any sum over classes. It gives up when under about one pair in
    twelve passes, which biases nothing: the pair that passes is independent of how many failed.
    """
    rate, peak = thinning
    largest, step, patience = np.int64(clusters[0]), 0, 48
    while step < t and patience > 0 and largest < len(peak):
        if trace is not None:
            late, clock = waited(trace, clock, k * (k - 1) / 2 * peak[largest])
            if late:
                return step, True, stream, at, clock
        i, j, stream = two_below(k, k - 1, stream)
        j += j >= i
        u, stream = uniform(stream)
        s, g = clusters[i], clusters[j]
        patience -= 1
        if u * peak[largest] < rate[s, g]:
            k -= 1
            if trace is not None:
                at = note(trace, at, s, g, clock)
            clusters[i] = s + g
            clusters[j] = clusters[k]
            largest = max(largest, np.int64(s + g))
            patience = min(patience + 12, 96)
            step += 1
    return step, False, stream, at, clock


@jit(no_cfunc_wrapper=True)
def run_general(
    batch: Batch,
    trace: Any,
    listed: Clusters,
    classes: Classes,
    thinning: Any,
    cache: Any,
    fetch: Any,
    breaking: Any,
    fill: Any,
) -> int:
    """Make the runs first..last−1, and return the number of codes written to `out`.

    `class_of[s]` is 1 + the class of size s, or 0. On STUCK, `out` holds the dead end, then a 0.
    On a clock a dead end is no fault: the run stays in it. With `breaking`, t counts breaks too.
    """
    key, first, last, t, out, watch = batch
    start, clusters, class_of = listed
    start_codes, start_places, size, row, n, U, running, rate = classes
    used, at = 0, 0
    for run in range(first, last):
        stream, clock = stream_of(key, run), clock_of(key, run)
        step, place, D, late = 0, 0, len(start_codes), False
        if len(start_places):
            place = start_places[run - first]
            D = start_places[run - first + 1] - place
        for i in range(D):
            out[used + i] = start_codes[place + i]
        if thinning is not None and len(start):
            for i in range(len(start)):
                clusters[i] = start[i]
            step, late, stream, at, clock = _thin(
                thinning, clusters, len(start), t, stream, trace, at, clock
            )
            D = record(clusters, len(start) - step, class_of, out, used) - used
            if step == t or late:
                if trace is not None:
                    trace.ends[run - first] = at
                used += D
                continue
        for i in range(D):
            size[i], n[i] = out[used + i] >> SIZE_SHIFT, out[used + i] & 0xFFFFFFFF
            class_of[size[i]] = i + 1
            if cache is None:
                row[i] = size[i]

        scale, stale, speed = 0.0, True, 0.5
        while step < t:
            if stale:
                if cache is not None:
                    scale = _rescale(cache, fetch, rate, row, size, n, D)
                    if scale != scale:
                        return FAILED
                    speed = math.exp(scale) / 2  # `total` counts each pair twice.
                for i in range(D):
                    R = 0.0
                    for j in range(D):
                        R += (n[j] - (i == j)) * rate[row[i], row[j]]
                    U[i] = R * ABOVE_SUM
            total = 0.0
            for i in range(D):
                total += n[i] * U[i]
                running[i] = total
            breaks = 0.0
            if breaking is not None:
                breaks = rate_of_breaks(breaking, fill, classes, D)
                if breaks != breaks:
                    return FAILED
            if stale and total == 0 and breaks == 0:
                if trace is not None:
                    late = trace.timed
                break
            stale = not stale and (total == 0 or (cache is not None and total < _SMALLEST_TOTAL))
            if stale:
                continue

            if trace is not None:
                late, clock = waited(trace, clock, total * speed + breaks)
                if late:
                    break
            if breaking is not None:
                u, stream = uniform(stream)
                point = u * (total * speed + breaks)
                if point < breaks:
                    u, stream = uniform(stream)
                    a, h = choose_break(breaking, fill, classes, D, point, u)
                    if h == 0:
                        return FAILED
                    if told_to_stop(watch, step):
                        return 0
                    D = break_up(classes, class_of, D, a, h, cache)
                    step, stale = step + 1, cache is not None
                    continue
            u, stream = uniform(stream)
            point, a = u * total, 0
            while a < D - 1 and running[a] <= point:
                a += 1
            u, stream = uniform(stream)
            point, b, R, row_a = u * U[a], 0, 0.0, row[a]
            n[a] -= 1
            while b < D:
                R += n[b] * rate[row_a, row[b]]
                if point < R:
                    break
                b += 1
            if b == D:
                n[a] += 1
                U[a] = R * ABOVE_SUM
                continue
            n[b] -= 1
            if told_to_stop(watch, step):
                return 0
            if trace is not None:
                at = note(trace, at, size[a], size[b], clock)
            step += 1

            s, row_b = np.int64(size[a] + size[b]), row[b]
            for i in (max(a, b), min(a, b)):  # The higher first, so that the other stays in place.
                if i < D and n[i] == 0:
                    D -= 1
                    class_of[size[D]] = i + 1
                    class_of[size[i]] = 0
                    size[i], n[i], U[i] = size[D], n[D], U[D]
                    row[i], row[D] = row[D], row[i]
            others, c = D, int(np.int64(class_of[s]) - 1)
            if c < 0:
                c, D = D, D + 1
                size[c], n[c], class_of[s] = s, 0.0, D
                if cache is None:
                    row[c] = s
                else:  # Skip the two rows that may just have been freed: the update reads them.
                    row[c], row[c + 2] = row[c + 2], row[c]
            row_c = row[c]
            if cache is not None and n[c] < 2 and step < t:
                # A new size meets all the others. A second cluster of a size meets only the first.
                low, high = (0, others) if n[c] == 0 else (c, c + 1)
                if not _look_up(cache, fetch, s, size, low, high):
                    return FAILED
                if n[c] == 0:
                    rate[row_c, row_c] = 0.0
                for j in range(low, high):
                    log = cache.logs[j] - scale
                    stale |= log > _LARGEST_LOG
                    rate[row_c, row[j]] = rate[row[j], row_c] = math.exp(log)
            R = 0.0
            for i in range(others):
                gained, lost = rate[row_c, row[i]], rate[row_a, row[i]] + rate[row_b, row[i]]
                U[i] = (U[i] + gained) * ABOVE_UPDATE - lost
                R += n[i] * gained
            U[c] = R * ABOVE_SUM
            n[c] += 1

        if trace is not None:
            trace.ends[run - first] = at
        if step < t and not late:
            used = 0
        for i in range(D):
            out[used + i] = (np.int64(size[i]) << SIZE_SHIFT) | np.int64(n[i])
            class_of[size[i]] = 0
        used += D
        if step < t and not late:
            out[used] = 0
            return STUCK
    return used
