"""An estimate of ln P(Ω) with an honest error: from chains, or from sums where those are blind."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from ..._host import Slices, stretched
from ...counting._state import State
from ...formulas._arrays import Floats
from ._chains import ASTRAY, GROUPS, Chains
from ._rates import Rates
from ._sums import SPLIT_COST, STEP_COST, splits_per_state, summed

# Past this, the groups differ by a factor of e or more, and the rare heavy ones go unseen.
TRUSTED_STDERR = 0.3
_SUMS, _NARROWEST, _MOST_SPLITS = 10, 60, 1_000_000
# Sums that agree may all have dropped the same light states. These two are set against `solve`.
_SUMS_FACTOR, _SUMS_UNSEEN = 2, 0.02
_TOO_ROUGH = 9
_PAST_SUMS = 7  # The chains' unseen error where a split changes R by 10¹². Sums then go blind too.


class Estimate(NamedTuple):
    value: float
    stderr: float = 0.0
    chains: int = 0


def sampled(
    rates: Rates, state: State, seed: int, tolerance: float, work: float, *, thorough: bool
) -> Slices[Estimate]:
    """Each of the two methods may take `work`. Only a `thorough` call tries the second."""
    rng = np.random.default_rng(seed)
    chains = Chains(rates, state, rng)
    if not chains.is_possible:
        return Estimate(-math.inf)
    yield from stretched(chains.tune(thorough=thorough), 0, 1, 6)
    aim, unseen = min(max(tolerance, 1e-9), TRUSTED_STDERR), chains.unseen_error()
    found = yield from stretched(_by_chains(chains, aim, unseen, work), 1, 4, 6)
    is_doubtful = found.stderr > TRUSTED_STDERR or (found.stderr > aim and unseen > 0.1)
    # The sums keep the states that the guides favour, so they mend only a path that guides follow.
    can_guide = chains.roughness < _TOO_ROUGH and not chains.may_have_run_away
    if thorough and is_doubtful and can_guide and unseen < _PAST_SUMS:
        floor = max(chains.floor, found.value - ASTRAY)
        sums = _by_sums(rates, state, chains, rng, aim, floor, work)
        other = yield from stretched(sums, 4, 6, 6)
        if other and other.value > found.value + max(4 * found.stderr, ASTRAY):
            return other  # The chains' error, however small, has been shown to be wrong.
        found = min(found, other or found, key=lambda e: e.stderr)
    return found


def _by_chains(chains: Chains, aim: float, unseen: float, work: float) -> Slices[Estimate]:
    def run(size: int) -> Slices[Estimate]:
        value, stderr = _pooled((yield from chains.run(size)))
        # Under a poor guide the weights have a tail that the groups' spread understates.
        stderr = max(stderr * min(max(chains.variance, 1), 3), chains.floor - value)
        return Estimate(value, stderr, GROUPS * size)

    aim = math.sqrt(max(aim**2 - unseen**2, max(aim, unseen) ** 2 / 4))
    left = work / (GROUPS * chains.cost)
    first = max(chains.fewest, int(min(2 * chains.variance / (GROUPS * aim**2), left / 8)))
    found = yield from _in_rounds(run, aim, min(first, chains.most), chains.most, left)
    return found._replace(stderr=math.hypot(found.stderr, unseen))


def _by_sums(
    rates: Rates,
    state: State,
    chains: Chains,
    rng: np.random.Generator,
    aim: float,
    floor: float,
    work: float,
) -> Slices[Estimate | None]:
    """None if even narrow sums would take too long."""
    splits = splits_per_state(state)
    left = (work / _SUMS - state.t * STEP_COST) / (state.t * splits * SPLIT_COST)
    if min(left, _MOST_SPLITS / splits) < _NARROWEST:
        return None
    # The last guide is that of the constant kernel, which takes no merge to be rare.
    even = replace(chains.plain, log_u=np.zeros_like(chains.plain.log_u))
    guides = [*chains.best_guides(2), chains.plain, even]

    def run(width: int) -> Slices[Estimate]:
        logs = np.empty(_SUMS)
        for i in range(_SUMS):
            logs[i] = yield from stretched(
                summed(rates, state, width, guides, rng), i, i + 1, _SUMS
            )
        value, stderr = _pooled(logs)
        stderr = max(math.hypot(_SUMS_FACTOR * stderr, _SUMS_UNSEEN), floor - value)
        return Estimate(value, stderr, _SUMS * width)

    aim = max(aim, 2 * _SUMS_UNSEEN)
    return (yield from _in_rounds(run, aim, _NARROWEST, _MOST_SPLITS // splits, left))


def _in_rounds(
    run: Callable[[int], Slices[Estimate]], aim: float, size: int, most: int, left: float
) -> Slices[Estimate]:
    """Run larger sizes until the error is `aim`, or they add up to `left`. The last one counts."""
    for done in count():
        # Each round takes half of the bar that is left, since it may not be the last.
        found = yield from stretched(run(size), 1 - 0.5**done, 1 - 0.5 ** (done + 1), 1)
        left -= size
        if found.stderr <= aim or min(left, most) < 2 * size:
            break
        size = int(min(size * min(16, 2 * (found.stderr / aim) ** 2), left, most))
    return found


def _pooled(logs: Floats) -> tuple[float, float]:
    """The ln of the groups' mean, which is what is unbiased, and its standard error.

    The spread of P itself can't exceed its mean by much, however badly the chains have collapsed.
    So the error is also worked out as if the groups' logarithms were normal, and the larger holds.
    """
    P, n = np.exp(logs - logs.max()), len(logs)
    normal = np.logaddexp(math.log(1 - 1 / n), logs.var(ddof=1) - math.log(n))
    seen = P.var(ddof=1) / P.mean() ** 2 / n
    return float(logs.max() + math.log(P.mean())), math.sqrt(max(seen, normal))
