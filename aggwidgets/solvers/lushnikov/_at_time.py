"""The statistics of P(Ω) = Π b_g^{n_g}/n_g!, which is Lushnikov's solution at one clock time.

Sums over states are coefficients of F = exp(Σ b_g z^g), and every term is positive.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..._errors import OutOfReachError
from ...counting._state import State
from ...formulas._arrays import Floats, log_gamma
from .._progress import Report
from ..combinatorial._series import Band, in_powers
from ._family import Family

_FAINT = 1e-280


class ProductForm:
    """Arrays are indexed by size, 0..N."""

    def __init__(self, log_b: Floats) -> None:
        self.N, self._log_b = len(log_b), np.append(-np.inf, log_b)
        self._b = np.where(self._log_b > math.log(_FAINT), np.exp(self._log_b), 0)
        self._F = _exponential(self._b)
        if not abs(self._F[-1] - 1) < 1e-7:  # It is the total probability.
            raise OutOfReachError(
                "This time is out of reach for the kernel, whose amplitudes span too many decades "
                "for floating point. Use simulate."
            )
        self._rest = self._F[::-1] / self._F[-1]
        self.mean = self._b * self._rest

    @cached_property
    def variance(self) -> Floats:
        pairs, twice = np.zeros(self.N + 1), self._rest[::2]
        pairs[: len(twice)] = self._b[: len(twice)] * (self._b[: len(twice)] * twice)
        variance = pairs + self.mean - self.mean**2
        for s in np.flatnonzero(variance < 1e-5 * self.mean**2):  # Too many digits have cancelled.
            P = self.distribution(int(s))
            offset = np.arange(len(P)) - P.argmax()
            variance[s] = P @ offset**2 - (P @ offset) ** 2
        return variance

    def distribution(self, s: int) -> Floats:
        others = _exponential(np.where(np.arange(self.N + 1) == s, 0, self._b))
        P = np.zeros(self.N + 1)
        P[: self.N // s + 1] = self._ways(s) * others[::-s]
        return P / P.sum()

    def _ways(self, s: int) -> Floats:
        """b_s^n/n!, for the n that fit."""
        return np.cumprod(np.append(1, self._b[s] / np.arange(1, self.N // s + 1)))

    def probability(self, state: State) -> float:
        logs = (n * self._log_b[s] - math.lgamma(n + 1) for s, n in state.counts.items())
        return min(1.0, math.exp(sum(logs)) / self._F[-1])

    def together(self, s: int, g: int) -> float:
        """⟨n_s n_g⟩, for s ≠ g."""
        return float(self._b[s] * (self._b[g] * self._rest[s + g])) if s + g <= self.N else 0.0

    def clusters(self) -> Floats:
        """P(k) = [z^N] (Σ b_g z^g)^k/k!."""
        N, total = self.N, self._b.sum()
        series = Band.from_logs(self._log_b[1:] - math.log(total))
        k = np.arange(1, N + 1)
        logs = in_powers(series, 1, (N - k).tolist()) + k * math.log(total) - log_gamma(k + 1.0)
        P = np.append(0, np.exp(logs))
        return P / P.sum()

    def largest(self) -> Floats:
        """At [s − 1]. Sizes are let in from the smallest up, and each adds the states it leads."""
        N = self.N
        P, F = np.zeros(N + 1), np.eye(1, N + 1)[0]
        for s in range(1, N // 2 + 1):
            gain = np.zeros(N + 1)
            for n, ways in enumerate(self._ways(s)[1:].tolist(), 1):
                gain[n * s :] += ways * F[: N + 1 - n * s]
            P[s] = gain[N] / self._F[-1]
            F += gain
        P[N // 2 + 1 :] = self.mean[N // 2 + 1 :]
        return P[1:]

    def crossing(self, size: int, f: Floats) -> float:
        """The probability for each unit of τ that the first cluster of this size or more forms."""
        b = np.where(np.arange(self.N + 1) < size, self._b, 0)
        gains = np.convolve(np.arange(size) * b[:size], np.append(0, f[: size - 1]) * b[:size])
        gains = gains[size : self.N + 1]
        return float(gains @ _exponential(b)[self.N - size :: -1][: len(gains)] / self._F[-1])


def at_times(family: Family, tau: Floats, report: Report) -> Iterator[ProductForm]:
    """The solution at each of the rising times τ ≥ 0."""
    N = family.N
    # Past this time, the odds that two clusters are left are below 1e-120, by Chernoff's bound.
    slowest = family.total_rates(N - 2)[1]
    x = slowest.min(initial=1) / 2
    running = (tau > 0) & (tau < (280 - np.log1p(-x / slowest).sum()) / x)
    logs: Iterator[Floats] = iter(family.log_b(tau[running], N, report) if running.any() else [])
    for time, is_running in zip(tau, running, strict=True):
        alone = np.full(N, -np.inf)
        alone[-1 if time else 0] = 0 if time else math.lgamma(N + 1) / N
        yield ProductForm(next(logs) if is_running else alone)


def _exponential(b: Floats) -> Floats:
    """The coefficients of exp(Σ b_g z^g), by n F_n = Σ g b_g F_{n−g}."""
    N = len(b) - 1
    F, backwards = np.eye(1, N + 1)[0], (np.arange(N + 1) * b)[::-1].copy()
    for n in range(1, N + 1):
        value = F[:n].dot(backwards[N - n : N]) / n
        F[n] = value if value > _FAINT else 0
    return F
