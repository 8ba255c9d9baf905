"""The combinatorial solution for K = A + B(s+g), in O(t) work.

Every state of j clusters has the total rate (j−1)(A j/2 + B N), so Z is a product of these. With
c = 2B/A, and up to the factors that Eq. (A6) allows,

    [z^n] Y^k = (k/n) C(n(1+c), n−k).

This is k/n times a binomial probability, which Loader's saddle-point form gives to full accuracy
(C. Loader, "Fast and accurate computation of binomial probabilities", 2000).
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ..._errors import OutOfReachError
from ..._precision import context, to_mpf
from ...closed_forms._constant import binomial_moments
from ...counting._sieve import sieve
from ...formulas._arrays import Floats, log_gamma
from ._floats import FloatSolution

# Stands for the additive kernel's c = ∞ in floats. The difference is below 1e-20 at any N.
_LARGEST_C = 1e40
_QUICK_WORK, _MAX_WORK = 2e9, 3e11  # Multiplications in the series method.
_BLOCK = 8192  # Arrays of this length stay in the processor's cache.


class LinearSolution(FloatSolution):
    def __init__(self, A: Fraction, B: Fraction, k: int, t: int) -> None:
        self.k, self.t, self.N = k, t, k + t
        self.c = 2 * B / A if A else None
        blocks = np.array_split(np.arange(t + 1.0), t // _BLOCK + 1)
        log_Z = float(self._log_coefficients(k, blocks[-1][-1:])[0])
        log_p, but_one, but_two = np.hstack([self._log_factors(m) for m in blocks])
        super().__init__(k, log_p, log_Z, (but_one, but_two))

    def _log_factors(self, m: Floats) -> list[Floats]:
        """ln [z^m] of P, P^(k−1) and P^(k−2)."""
        k, but_one = self.k, self._log_coefficients(self.k - 1, m)
        if self.c != 0 or k == 2:
            return [self._log_coefficients(1, m), but_one, self._log_coefficients(k - 2, m)]
        # For the constant kernel P is geometric, so its powers differ by simple factors.
        log_p = math.log(k / self.N) - m * math.log1p(k / self.t)
        return [log_p, but_one, but_one + np.log((k - 2) * self.N / k / (m + k - 2))]

    def _log_coefficients(self, k: int, x: Floats) -> Floats:
        """ln [z^x] P^k: the probability that k clusters have x merges in all."""
        if k == 0:
            return np.where(x == 0, 0.0, -np.inf)
        c = _LARGEST_C if self.c is None else float(min(self.c, Fraction(_LARGEST_C)))
        n, theta, share_left = x + k, self.t / self.N, self.k / self.N
        trials, failures = n * (1 + c), n * c + k
        excess = (x * self.N - n * self.t) / self.N
        some = np.maximum(x, 1)
        logs = (
            stirling_error(trials)
            - stirling_error(some)
            - stirling_error(failures)
            - _deviance(some, n * theta, excess)
            - _deviance(failures, n * (c + share_left), -excess)
            + np.log(k / n * np.sqrt(trials / (2 * np.pi * some * failures)))
        )
        return np.where(x == 0, -trials * math.log1p(theta / (c + share_left)), logs)

    def _moments(self, ctx: Any, m: int) -> Iterator[Any]:
        """⟨C(n_s, j)⟩ for j = 0, 1, …, the general form of Eqs. (27) and (30)."""
        if self.c == 0:
            yield from binomial_moments(ctx, self.N, self.k, m + 1)
            return
        work = context(ctx.dps + 12 + len(str(math.ceil(self.c or 1))))
        M = None if self.c is None else 1 + to_mpf(work, self.c)

        def log_coefficient(k: int, x: int) -> Any:
            if k == 0:
                return work.ninf if x else work.zero
            n = k + x
            if M is None:
                ways = x * work.log(n)
            else:
                ways = work.loggamma(n * M + 1) - work.loggamma(n * M - x + 1)
            return work.log(work.mpf(k) / n) + ways - work.loggamma(x + 1)

        log_y, log_Z = log_coefficient(1, m), log_coefficient(self.k, self.t)
        choices = ctx.one
        for j in range(min(self.k, self.t // m if m else self.k) + 1):
            rest = log_coefficient(self.k - j, self.t - j * m)
            yield choices * ctx.mpf(work.exp(j * log_y + rest - log_Z))
            choices = choices * (self.k - j) / (j + 1)

    def careful_variance(self, m: int) -> float:
        if self.t == 1:
            return 0.0
        moments = self._moments(context(50), m)
        _, mean, half_pairs = (next(moments, 0) for _ in range(3))
        variance = float(2 * half_pairs + mean - mean**2)
        return variance if variance > 1e-30 else 0.0

    def distribution(self, m: int) -> Floats:
        work = self._series_work(m)
        if work > _QUICK_WORK:
            most = 6_000 if self.c == 0 else 1_500
            P = sieve(lambda ctx: self._moments(ctx, m), self.k, most)
            if P is not None:
                return P
        if work > _MAX_WORK:
            raise OutOfReachError(
                f"P(n_s) is out of reach for {self.k:,} clusters after t = {self.t:,} merges. With "
                "so many clusters of this size it is close to a Gaussian: use the mean and std, "
                "or simulate."
            )
        return super().distribution(m)

    def _series_work(self, m: int) -> float:
        """About how many multiplications the general method takes for P(n_s)."""
        p, merges = np.exp(self.log_p), np.arange(self.t + 1)
        variance = p.dot((merges - self.t / self.k) ** 2)
        tail = int((self.log_p > -690).sum())
        stride = math.sqrt(75 * math.sqrt(self.k * p[m]) + 150)
        wide, narrow = (min(self.t, tail + 75 * math.sqrt(j * variance)) for j in (self.k, stride))
        return float(2 * wide**2 + stride * narrow * (wide + tail))


def stirling_error(x: Floats) -> Floats:
    """ln x! minus Stirling's formula for it."""
    r = 1 / np.maximum(x, 15) ** 2
    error = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / x
    if x.min() >= 15:
        return error
    small, where = np.unique(x[x < 15], return_inverse=True)
    direct = (
        log_gamma(small + 1) - (small + 0.5) * np.log(small) + small - math.log(2 * math.pi) / 2
    )
    error[x < 15] = direct[where]
    return error


def _deviance(x: Floats, mean: Floats, excess: Floats) -> Floats:
    """x ln(x/mean) − excess, where excess = x − mean is known exactly."""
    v = excess / (x + mean)
    v2 = v * v
    direct = x * np.log(x / mean) - excess
    if v2.min() >= 0.01:
        return direct
    series = np.zeros_like(v)
    for odd in range(19, 1, -2):
        series += 1 / odd
        series *= v2
    return np.where(v2 < 0.01, v * (excess + 2 * x * series), direct)
