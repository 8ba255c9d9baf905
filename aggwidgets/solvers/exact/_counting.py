"""How many states each step has, found without listing them. Counts are floats, and may be inf."""

from itertools import product
from math import comb, gcd, prod

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State

# Counting stops at this step, where there are already 10³¹ states.
MOST_STEPS = 1_000


def common_unit(state: State) -> int:
    """The largest d that divides every size, now and after any merges."""
    return gcd(*state.counts)


def first_steps(start: State, t: int) -> dict[int, int]:
    """{size: the fewest merges that could build it}, for up to t merges.

    It takes no notice of a start's clusters running out, so it may list too much.
    """
    N, blocks = start.N, list(start.counts)
    steps = dict.fromkeys(blocks, 0)
    newest = set(blocks)
    for step in range(1, t + 1):
        newest = {s + g for s in newest for g in blocks if s + g <= N and s + g not in steps}
        steps |= dict.fromkeys(newest, step)
    return steps


def partition_counts(start: State, t: int) -> NDArray[np.float64]:
    """For steps 0..t, the partitions of the mass into that step's number of clusters."""
    mass = start.N // common_unit(start)
    m = np.arange(t + 1) + mass - start.k
    if m[0] > MOST_STEPS:
        return np.full(t + 1, np.inf)
    counts = np.empty(t + 1)
    ways = _one(int(m[-1]))  # ways[m]: partitions of the excess m into at most j parts.
    for j in range(1, min(start.k, m[-1]) + 1):
        ways = _with_part(ways, j)
        if (step := start.k - j) <= t:
            counts[step] = ways[m[step]]
    roomy = start.k - np.arange(t + 1) > m[-1]
    counts[roomy] = ways[m[roomy]]
    return counts


def state_counts(start: State, t: int) -> NDArray[np.float64]:
    """The states at steps 0..t: exact from d-mers, and the least of some bounds from a mixture."""
    bounds = [partition_counts(start, t)]
    if len(start.counts) > 1:
        with np.errstate(over="ignore", invalid="ignore"):
            bounds += [bound(start, t) for bound in (_by_recipes, _by_groupings, _by_new_sizes)]
    return np.fmin.reduce(bounds)


def _one(degree: int) -> NDArray[np.float64]:
    return np.eye(1, degree + 1)[0]


def _with_part(series: NDArray[np.float64], j: int) -> NDArray[np.float64]:
    """The series divided by 1 − x^j: any number of parts of size j may now be used."""
    padded = np.concatenate([series, np.zeros(-len(series) % j)])
    return padded.reshape(-1, j).cumsum(axis=0).ravel()[: len(series)]


def _by_recipes(start: State, t: int) -> NDArray[np.float64]:
    """Tell clusters apart by what they were made from, as if the start never ran out."""
    kinds = len(start.counts)
    if comb(t + kinds, t + 1) > 1e100:
        return np.full(t + 1, np.inf)
    # Euler's transform of the number of recipes for a cluster of j merges.
    divisor_sums = np.zeros(t + 1)
    for j in range(1, t + 1):
        divisor_sums[j::j] += float(j * comb(j + kinds, j + 1))
    counts = _one(t)
    for n in range(1, t + 1):
        counts[n] = divisor_sums[n:0:-1] @ counts[:n] / n
    return counts


def _by_groupings(start: State, t: int) -> NDArray[np.float64]:
    """The ways to put the start's clusters in groups: close where the start has few clusters."""
    shape = [n + 1 for n in start.counts.values()]
    if start.k > 200:
        return np.full(t + 1, np.inf)
    if prod(shape) > 1_000:  # Too slow, so tell equal clusters apart: Stirling's numbers.
        ways = _one(start.k)
        for _ in range(start.k):
            ways = np.arange(start.k + 1) * ways + np.roll(ways, 1)
        return ways[::-1][: t + 1]
    ways = np.zeros([start.k + 1, *shape])
    ways.flat[0] = 1
    for group in list(product(*map(range, shape)))[1:]:
        # Doubling: 1/(1 − x) = (1 + x)(1 + x²)(1 + x⁴)…
        copies = 1
        while all(copies * n < size for n, size in zip(group, shape, strict=True)):
            without = tuple(slice(size - copies * n) for n, size in zip(group, shape, strict=True))
            within = tuple(slice(copies * n, None) for n in group)
            ways[copies:, *within] += ways[:-copies, *without].copy()
            copies *= 2
    return ways.reshape(start.k + 1, -1)[::-1, -1][: t + 1]


def _by_new_sizes(start: State, t: int) -> NDArray[np.float64]:
    """Close where the start has many clusters of a few small sizes.

    The clusters of new sizes take at most t merges to build. The count of a start's size changes
    by −2 to +1 a step, and N and k fix two of those counts.
    """
    if len(start.counts) > 4 or t > 60:
        return np.full(t + 1, np.inf)
    ways = _one(t)
    for merges in first_steps(start, t).values():
        if merges:
            ways = _with_part(ways, merges)
    return ways.cumsum() * (3.0 * np.arange(t + 1) + 1) ** (len(start.counts) - 2)
