"""Uniformisation: a clock that ticks at one rate, with a move of some probability at each tick.

The state after a time is a sum over the Poisson number of ticks, and every term is positive.
"""

import math
from collections.abc import Callable

import numpy as np

from ...formulas._arrays import Floats, log_gamma

FAINT = 1e-45  # Probabilities below this are dropped.
STRETCH = 400  # Ticks, on average, in one sum.
MOST_IN_A_STRETCH = 770  # More ticks than this are fainter than FAINT.


def after_ticks(start: Floats, tick: Callable[[Floats], Floats], mean: float) -> Floats:
    """The probabilities after a Poisson number of ticks, whose mean is at most STRETCH."""
    n = np.arange(int(mean + 15 * math.sqrt(mean) + 70))
    odds = np.exp(n * math.log(mean or 1e-300) - mean - log_gamma(n + 1.0))
    P, now = odds[0] * start, start
    for chance in odds[1 : np.flatnonzero(odds > FAINT)[-1] + 1]:
        now = tick(now)
        P += chance * now
    return np.where(P > FAINT, P / P.sum(), 0)


def is_unchanged(before: Floats, after: Floats) -> bool:
    """Whether a whole stretch has changed no probability, but for rounding."""
    return np.allclose(after, before, rtol=1e-13, atol=1e5 * FAINT)
