"""The combinatorial solution in float64, for any kernel.

Eq. (21) is the law of k independent clusters, each with m = s − 1 merges in it with probability
p_m ∝ y_s b^s, given that they have t merges in all. By Eq. (A6), b changes no result. Choosing it
so that t is the typical total keeps every number that matters inside float64's range.
With P(z) = Σ p_m z^m,

    ⟨n_s⟩ = k p_m [z^(t−m)] P^(k−1) / Z,    Z = [z^t] P^k.
"""

import math
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import numpy as np

from ..._errors import OutOfReachError
from ..._precision import shared_context
from ...formulas._arrays import Floats
from .._progress import reporting
from ._series import Band, LogSeries, in_powers, log_sum, power
from ._weights import LN2, Weights, on_grid

# Eq. (29) is a difference. Where ⟨n_s⟩² is this many times the variance, it has too few digits.
_CANCELLED = 2e4
# With Z above this, all that a Band drops is far below any mean of 1e-200.
_SMALLEST_LOG_Z = math.log(1e-60)
_MAX_T_IN_LOGS = 10_000
_NEWTON_STEPS = 8


class FloatSolution:
    """Statistics of k ≥ 2 clusters after t ≥ 1 merges. Arrays are indexed by m = s − 1."""

    series: Any = Band

    def __init__(
        self, k: int, log_p: Floats, log_Z: float, log_rest: tuple[Floats, Floats]
    ) -> None:
        """`log_rest` has the logarithms of the coefficients of P^(k−1) and P^(k−2)."""
        self.k, self.t, self.log_p, self.log_Z = k, len(log_p) - 1, log_p, log_Z
        self._log_rest = log_rest

    def means(self) -> Floats:
        """Eq. (27)."""
        return self.k * np.exp(self.log_p + self._log_rest[0][::-1] - self.log_Z)

    def moments(self) -> tuple[Floats, Floats]:
        """Means and variances: Eqs. (29) and (30)."""
        k, but_two, mean = self.k, self._log_rest[1], self.means()
        pairs, twice = np.zeros_like(mean), but_two[::-2]
        pairs[: len(twice)] = (
            k * (k - 1) * np.exp(2 * self.log_p[: len(twice)] + twice - self.log_Z)
        )
        variance = pairs + mean - mean**2
        for m in np.flatnonzero(mean**2 > _CANCELLED * variance).tolist():
            variance[m] = self.careful_variance(m)
        return mean, variance

    def careful_variance(self, m: int) -> float:
        P = self.distribution(m)
        offset = np.arange(len(P), dtype=float) - P.argmax()
        return float(P.dot(offset**2) - P.dot(offset) ** 2)

    def distribution(self, m: int) -> Floats:
        """Eq. (35): n of the k clusters have m merges, and the others share the rest."""
        k, t = self.k, self.t
        P = np.zeros(k + 1)
        if self.log_p[m] == -np.inf:
            P[0] = 1
            return P
        others = self.log_p.copy()
        others[m] = -np.inf
        log_q = log_sum(others)
        n, log_ways = self._likely_counts(m, self.log_p[m] - log_q)
        n, log_ways = n[::-1], log_ways[::-1]
        Q = self.series.from_logs(others - log_q)
        logs = log_ways + in_powers(Q, k - int(n[0]), (t - n * m).tolist())
        P[n] = np.exp(logs - log_sum(logs))
        return P

    def _likely_counts(self, m: int, log_odds: float) -> tuple[Any, Floats]:
        """The counts n that can matter, and ln(C(k, n) odds^n) up to a constant."""
        k, t = self.k, self.t
        n = np.arange(min(k, t // m) + 1) if m else np.arange(max(0, k - t), k)
        steps = np.log((k - n[:-1]) / n[1:]) + log_odds
        peak = int((steps > 0).sum())  # Summing outwards from the peak keeps the sums small.
        logs = np.concatenate([-np.cumsum(steps[:peak][::-1])[::-1], [0], np.cumsum(steps[peak:])])
        keep = logs > (-700 if self.series is Band else -np.inf)
        return n[keep], logs[keep]

    def together(self, m: int, n: int) -> float:
        """⟨n_s n_g⟩, for s ≠ g."""
        rest = self._log_rest[1][self.t - m - n] if m + n <= self.t else -np.inf
        return self.k * (self.k - 1) * math.exp(self.log_p[m] + self.log_p[n] + rest - self.log_Z)

    def largest(self) -> Floats:
        """P(the largest cluster has m merges)."""
        from .._largest import check_reach, log_weights, tilted  # Loads Numba.

        k, t, P = self.k, self.t, self.means()
        check_reach(k + t, range(t, t + 1))
        # A cluster with over half of the merges is the largest. The other states get a scaling of
        # their own, since uneven weights would otherwise leave them outside float64's range.
        small = slice(t // 2 + 1)
        P[small] = 0
        if k * (t // 2) >= t:
            log_b = np.full(t + 1, -np.inf)
            log_b[small], slope = tilted(self.log_p[small], k, t)
            with reporting(True, "largest") as report:
                logs = log_weights(log_b, k + t, range(t, t + 1), None, report)[0, small]
            rescaled = k * (log_b[0] - self.log_p[0]) + t * slope - math.lgamma(k + 1)
            P[small] = np.exp(logs - rescaled - self.log_Z)
        if not abs(P.sum() - 1) < 1e-6:
            raise OutOfReachError(
                "The distribution of the largest cluster is out of reach in float64 for this "
                "kernel, whose weights are too uneven. Give precision=20, or use simulate."
            )
        return P / P.sum()

    def all_below(self, m: int) -> float:
        """P(every cluster has fewer than m merges)."""
        P = self.series.from_logs(np.where(np.arange(self.t + 1) < m, self.log_p, -np.inf))
        return math.exp(power(P, self.k - 1).in_product(P, self.t) - self.log_Z)

    def log_probability(self, counts: Mapping[int, int]) -> float:
        """ln of Eq. (21), for {m: number of clusters}."""
        ctx = shared_context(30)  # ln k! is far larger than the answer.
        terms = (n * ctx.mpf(self.log_p[m]) - ctx.loggamma(n + 1) for m, n in counts.items())
        return float(ctx.loggamma(self.k + 1) + sum(terms) - self.log_Z)

    def probability(self, counts: Mapping[int, int]) -> float:
        return min(1.0, math.exp(self.log_probability(counts)))


def from_weights(y: Weights, k: int, t: int, tick: Callable[[float], object]) -> FloatSolution:
    """The solution for any weights. Its `log_Z` is −inf if they can build no state."""
    log_p = _tilted(y, k, t)
    series: Any
    for series in (Band, LogSeries):
        P = series.from_logs(log_p)
        but_two = power(P, k - 2, tick)
        but_one = but_two * P
        log_Z = but_one.in_product(P, t)
        if log_Z > _SMALLEST_LOG_Z:
            break
        if t > _MAX_T_IN_LOGS:
            raise OutOfReachError(
                f"t = {t:,} is out of reach for this kernel, whose weights are too uneven for the "
                f"fast method. Give t of at most {_MAX_T_IN_LOGS:,}, or use simulate."
            )
    solution = FloatSolution(k, log_p, log_Z, (but_one.logs(), but_two.logs()))
    solution.series = series
    return solution


def _tilted(y: Weights, k: int, t: int) -> Floats:
    """ln p_m, with b such that k clusters have about t merges.

    Newton's method finds log₂ b, from the value that makes y_g b^g level among the largest sizes.
    Bisection takes over if a step leaves the bracket, or if a few steps aren't enough.
    """
    logs, m = y.logs(t + 1)[1:], np.arange(t + 1.0)
    built = np.flatnonzero(logs > -np.inf)
    steps = (logs[built[1:]] - logs[built[:-1]]) / (built[1:] - built[:-1])
    reach = float(np.abs(steps).max(initial=0)) / LN2 + 60
    low, high, guess = -reach, reach, -float(steps[-1]) / LN2 if len(steps) else 0.0
    for tried in count():
        is_sound = tried < _NEWTON_STEPS and low < guess < high and low < on_grid(guess) < high
        slope = on_grid(guess if is_sound else (low + high) / 2)
        tilted = logs + slope * LN2 * m
        top = float(tilted.max())
        p = np.exp(np.maximum(tilted - top, -700))
        p /= p.sum()
        mean = float(p.dot(m))
        variance = float(p.dot((m - mean) ** 2))
        if (k * mean - t) ** 2 < k * variance / 4 or slope in (low, high):
            break
        low, high = (slope, high) if k * mean < t else (low, slope)
        # The derivative of ln mean by ln b is variance/mean.
        guess = slope + math.log2(t / k / mean) * mean / variance
    log_p = y.logs(t + 1, slope, shift=round(top / LN2 + slope))[1:]
    return log_p - log_sum(log_p)
