"""ln P(Ω) by a sum over the states that can come before Ω: all of them, or a weighted sample.

With F(Ω) = P(Ω) Π n_g!, and Ω' the state in which a cluster of size g is still h and g − h,

    F(Ω) = Σ_g n_g Σ_h ½ K(h, g−h) F(Ω') / R(Ω'),    F(N monomers) = N!.

A chain tries one split of each state, and so misses a rare one that leaves a very small R. A sum
tries them all. Where a step has too many states, it keeps each with some probability, and divides
by that, which leaves it unbiased (Fearnhead and Clifford, 2003).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._host import Slices
from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._rule import Ints
from ._guide import Guide
from ._rates import LEAST_TOTAL, MAX_SIZE, Rates, log_arrangements

# Work, in units of about a nanosecond: for a step, and for each split that is tried.
STEP_COST, SPLIT_COST = 100_000, 100
_MOST_STATES = 2_000_000  # A tenth of them may be in one step, which then takes 300 MB.
_TEMPER = 0.7  # A guide is only a guess, so a state that it thinks light keeps a better chance.
# A state is known by Σ n_g · _KEYS[g]. Two in one step share that with odds of under 1e-8.
_KEYS = np.random.default_rng(0).integers(2**64, size=MAX_SIZE + 1, dtype=np.uint64)


class _Splits(NamedTuple):
    """In the state n[row], a cluster of size g becomes h and g − h. `log_rate` has n_g · ½ K."""

    row: Ints
    g: Ints
    h: Ints
    log_rate: Floats

    def only(self, chosen: Ints) -> "_Splits":
        return _Splits(*(column[chosen] for column in self))  # type: ignore[arg-type]

    def change_in(self, by_size: np.ndarray) -> np.ndarray:
        return by_size[self.h] + by_size[self.g - self.h] - by_size[self.g]


def splits_per_state(state: State) -> int:
    """About the most splits that one of its ancestors has."""
    return sum(g // 2 for g in state.counts) + 5


@lru_cache(maxsize=64)
def cost_of_all(state: State) -> float:
    """The work of the whole sum, or infinity if it is out of reach.

    No ancestor has more mass than the state has in the sizes from g up, for any g. The partitions
    that obey this are easy to count, and are seldom twice as many as the ancestors.
    """
    counts = state.counts
    if max(counts) > 80 or state.t > 5_000:
        return math.inf
    by_mass, mass = np.ones(1), 0
    for g in range(max(counts), 1, -1):
        mass += g * counts[g]
        table = np.zeros((mass // g + 1, g))
        table.flat[: len(by_mass)] = by_mass
        by_mass = table.cumsum(axis=0).ravel()[: mass + 1]
        if by_mass.sum() > _MOST_STATES:
            return math.inf
    return state.t * STEP_COST + by_mass.sum() * min(splits_per_state(state), 20) * SPLIT_COST


def summed(
    rates: Rates,
    state: State,
    width: float = math.inf,
    guides: Sequence[Guide] = (),
    rng: np.random.Generator | None = None,
) -> Slices[float]:
    """ln P(Ω). Past `width` states in a step, those are kept that any of the guides favours."""
    counts = state.counts
    n, logs = np.array([[counts[s] for s in range(len(rates.table))]], float), np.zeros(1)
    keys, merges = np.zeros(1, np.uint64), state.t
    for t in reversed(range(merges)):
        splits = _all_splits(n, rates)
        if not len(splits.row):
            return -math.inf
        terms = logs[splits.row] + splits.log_rate
        keys = keys[splits.row] + splits.change_in(_KEYS)
        order = np.argsort(keys)
        keys, terms = keys[order], terms[order]
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        keys, logs = keys[starts], np.logaddexp.reduceat(terms, starts)
        splits = splits.only(order[starts])
        if rng and len(keys) > width:
            known = logs - np.log(_totals_after(n, splits, rates))
            share = sum(_shares(known, n, splits, guide.at(t)) for guide in guides)
            kept, chance = _thinned(share, int(width), rng)  # type: ignore[arg-type]
            keys, logs, splits = keys[kept], logs[kept] - np.log(chance), splits.only(kept)
        n, each = n[splits.row], np.arange(len(keys))
        n[each, splits.g] -= 1
        n[each, splits.h] += 1
        n[each, splits.g - splits.h] += 1
        n = n[:, : np.flatnonzero(n.any(axis=0))[-1] + 1]
        R = rates.totals(n)
        if R.min() < LEAST_TOTAL:
            raise rates.too_extreme()
        logs -= np.log(R)
        yield merges - t, merges
    return float(logs[0]) + log_arrangements(state)


def hidden_gain(rates: Rates, n: Floats, log_u: Floats) -> float:
    """How much lower ln R is after the best split of the state n than after a usual one."""
    splits = _all_splits(n[None], rates)
    log_chance = splits.log_rate + splits.change_in(log_u)
    chance = np.exp(log_chance - log_chance.max())
    log_R = np.log(_totals_after(n[None], splits, rates))
    return float(chance @ log_R / chance.sum() - log_R.min())


def _all_splits(n: Floats, rates: Rates) -> _Splits:
    row, g = np.nonzero(n[:, 2:])
    g += 2
    halves, log_n = g // 2, np.log(n[row, g])
    each = np.repeat(np.arange(len(g)), halves)
    h = np.arange(len(each)) - (halves.cumsum() - halves - 1)[each]
    log_rate = log_n[each] + rates.log_splits[((g - 1) ** 2 // 4 - 1)[each] + h]
    splits = _Splits(row[each], g[each], h, log_rate)
    is_allowed = log_rate > -np.inf
    return splits if is_allowed.all() else splits.only(np.flatnonzero(is_allowed))


def _totals_after(n: Floats, splits: _Splits, rates: Rates) -> Floats:
    """R after each split. A fall by over 12 powers of ten is lost in rounding."""
    (row, g, h, _), K = splits, rates.table
    present = np.flatnonzero(n.any(axis=0))
    with_all, rest = n[:, present] @ K[present, : n.shape[1]], g - h
    R = rates.totals(n)[row] - with_all[row, g] + K[g, g] + with_all[row, h] + with_all[row, rest]
    return np.maximum(R - K[g, h] - K[g, rest], 0) + np.maximum(K[h, rest], LEAST_TOTAL)


def _shares(known: Floats, n: Floats, splits: _Splits, log_u: Floats) -> Floats:
    """Each state's share of the sum, if F(Ω') is in proportion to Π u_g^{n_g}."""
    log_u = np.maximum(log_u[: n.shape[1]], -1e9)  # No state has a size for which u_g = 0.
    logs = known + (n @ log_u)[splits.row] + splits.change_in(log_u)
    shares = np.exp(np.maximum(_TEMPER * (logs - logs.max()), -600))
    return shares / shares.sum()


def _thinned(share: Floats, width: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """Choose `width` states, with chances that are in proportion to `share`, or else are 1."""
    rising = np.sort(share)
    largest, rest = rising[::-1][:width], rising.cumsum()[::-1][:width]
    places_left = width - np.arange(width)
    sure = np.argmax(largest * places_left <= rest)
    chance = np.minimum(1, share * places_left[sure] / rest[sure])
    kept = np.flatnonzero(np.diff(np.floor(chance.cumsum() + rng.random()), prepend=0))
    return kept, chance[kept]
