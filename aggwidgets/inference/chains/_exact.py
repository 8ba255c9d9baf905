"""ln P(Ω) with no sampling, by a sum over every state that can come before Ω.

With F(Ω) = P(Ω) Π n_g!, and Ω' the state in which a cluster of size g is still h and g − h,

    F(Ω) = Σ_g n_g Σ_h ½ K(h, g−h) F(Ω') / R(Ω'),    F(N monomers) = N!.
"""

import math

import numpy as np

from ...counting._state import State
from ._rates import LEAST_TOTAL, Rates

_MOST_STATES = 20_000
_LARGEST_SIZE = 37  # One larger cluster has more partitions than that.
# A state is known by Σ n_g · _KEYS[g]. Two in one step share that with odds of under 1e-11.
_KEYS = np.random.default_rng(0).integers(2**64, size=_LARGEST_SIZE + 1, dtype=np.uint64)


def has_few_ancestors(state: State) -> bool:
    """By two bounds: they are partitions of the mass that has merged, and of up to t merges."""
    largest, mass = max(state.counts), state.N - state.counts[1]
    if largest > _LARGEST_SIZE or state.t > 300:
        return False
    partitions, by_merges = [1] + [0] * mass, 0
    for part in range(1, largest + 1):
        by_merges = sum(partitions[: state.t + 1])
        for total in range(part, mass + 1):
            partitions[total] += partitions[total - part]
    return min(partitions[mass], by_merges) <= _MOST_STATES


def summed(rates: Rates, state: State) -> float:
    K = rates.table
    g, h = np.array([(g, h) for g in range(2, len(K)) for h in range(1, g // 2 + 1)]).T
    counts = state.counts
    n, logs = np.array([[counts[s] for s in range(len(K))]], float), np.zeros(1)
    keys, changes = np.zeros(1, np.uint64), _KEYS[h] + _KEYS[g - h] - _KEYS[g]
    for _ in range(state.t):
        row, split = np.nonzero((n[:, g] > 0) & (rates.log_splits > -np.inf))
        if not len(row):
            return -math.inf
        terms = logs[row] + np.log(n[row, g[split]]) + rates.log_splits[split]
        keys = keys[row] + changes[split]
        order = np.argsort(keys)
        starts = np.flatnonzero(np.append(True, np.diff(keys[order]) != 0))
        first = order[starts]
        keys, n, split, each = keys[first], n[row[first]], split[first], np.arange(len(first))
        n[each, g[split]] -= 1
        n[each, h[split]] += 1
        n[each, (g - h)[split]] += 1
        R = (n * (n @ np.triu(K, 1) + (n - 1) / 2 * K.diagonal())).sum(axis=1)
        if R.min() < LEAST_TOTAL:
            raise rates.too_extreme()
        logs = np.logaddexp.reduceat(terms[order], starts) - np.log(R)
    return float(logs[0]) + log_arrangements(state)


def log_arrangements(state: State) -> float:
    """ln(N!/Π n_g!)."""
    return math.lgamma(state.N + 1) - sum(math.lgamma(n + 1) for n in state.counts.values())
