"""The state at rest of merges and breaks that are in balance, by counting.

If some a_g satisfy K(s, g) a_s a_g = F(s, g) a_{s+g}, then at rest each merge is as frequent as the
break that undoes it, and P(Ω) = Π b_g^{n_g}/n_g! / Z_N, with b_g = N a_g (Whittle; Kelly, 1979;
Durrett, Granovsky and Gueron, 1999). For bonds a_g = b y_g, so given k this is Eq. (21).

The b_g can span any range, so everything is kept as a logarithm.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._errors import InputError, OutOfReachError
from ...counting._state import State
from ...formulas._arrays import Floats, log_gamma
from .._progress import Report, reporting, stretch
from ..combinatorial._series import Band, LogSeries, in_powers, log_sum
from ..combinatorial._weights import weights
from ..process import AtTime, Bonds

MAX_N = 10_000
_MAX_N_FOR_CLUSTERS_IN_LOGS = 3_000
_LEAST_LOG_SHARE = math.log(1e-60)  # Of Z_N in the largest Z_n, for floats to do.
_PAIRS_AT_ONCE = 64_000
_OTHERS = "Use solve, which takes any F up to N = 50, or simulate for a long time"


def at_rest(question: AtTime, report: Report) -> dict[str, Any]:
    """Arguments for a Result."""
    N, breaks = question.N, question.breaks
    if N > MAX_N:
        raise OutOfReachError(
            f"N = {N:,} is out of reach for predict at rest: give at most {MAX_N:,}, or use "
            "mean_field."
        )
    first_half = stretch(report, 0, 1, 2)
    if isinstance(breaks, Bonds):
        log_a = math.log(breaks.rate) + weights(question.kernel, N, 1, first_half).logs(N)
    else:
        log_a = _balancing(question, first_half)
    law = _Law(math.log(N) + log_a, stretch(report, 1, 2, 2))
    asked = ("distribution", "probability", "largest", "covariance", "clusters")
    found = {name: getattr(law, name) for name in asked}
    return found | {"mean": law.mean, "variance": law.variance()}


def _balancing(question: AtTime, report: Report) -> Floats:
    """ln a_g for g = 0..N. The pairs (1, g) fix them, and the others must then agree."""
    K, N = question.kernel, question.N
    sizes = np.arange(1, N)
    joining, leaving = K.log_rates(1, sizes), question.log_break_rates(1, sizes)
    for size in sizes[np.minimum(joining, leaving) == -np.inf][:1]:
        raise InputError(
            "predict has the state at rest only if a monomer can join and leave every cluster, "
            f"and K(1, {size}) or F(1, {size}) is 0. {_OTHERS}."
        )
    # A factor c^g changes nothing, and taking it out keeps the logarithms small.
    typical = float(np.mean(joining - leaving)) if N > 1 else 0.0
    log_a = np.append([-np.inf, 0], np.cumsum(joining - leaving - typical)) - typical
    tolerance = 1e-9 + 1e-13 * float(abs(log_a[1:]).max())
    for s, g in _pairs(N):
        report(int(s[0, 0]), N // 2)
        needed = K.log_rates(s, g) + log_a[s] + log_a[g] - log_a[s + g]
        given = question.log_break_rates(s, g)
        if (off := (needed > given + tolerance) | (needed < given - tolerance)).any():
            row, column = np.argwhere(off)[0]
            raise InputError(
                f"predict has the state at rest only if the breaks are in balance with the kernel "
                f"{K}, as aw.bonds always are. The rates F(1, g) would need "
                f"F({s[row, 0]}, {g[row, column]}) = {_number(needed[row, column])}, but it is "
                f"{_number(given[row, column])}. {_OTHERS}."
            )
    return log_a


def _number(log: float) -> str:
    return f"{math.exp(log):.10g}" if log < 700 else f"e^{log:.10g}"


def _pairs(N: int) -> Iterator[tuple[Any, Any]]:
    """Blocks of sizes s and g that between them hold every pair from 2 up with s + g ≤ N."""
    rows = max(1, _PAIRS_AT_ONCE // N)
    for first in range(2, N // 2 + 1, rows):
        s = np.arange(first, min(first + rows, N // 2 + 1))[:, None]
        yield s, np.minimum(np.arange(first, N - first + 1), N - s)


class _Law:
    """P(Ω) ∝ Π b_g^{n_g}/n_g!, among the states of mass N. Arrays are indexed by size, 0..N."""

    def __init__(self, log_b: Floats, report: Report) -> None:
        self.N, self._log_b = len(log_b) - 1, _tilted(log_b)
        log_Z = _log_sums_by_floats(self._log_b)
        if not log_Z[-1] > log_Z.max() + _LEAST_LOG_SHARE:
            log_Z = _log_sums(self._log_b, report)
        self._log_total, self._log_rest = log_Z[-1], log_Z[::-1] - log_Z[-1]
        self.mean = np.exp(self._log_b + self._log_rest)

    def variance(self) -> Floats:
        pairs, twice = np.zeros(self.N + 1), self._log_rest[::2]
        pairs[: len(twice)] = np.exp(2 * self._log_b[: len(twice)] + twice)
        variance = pairs + self.mean - self.mean**2
        for s in np.flatnonzero(variance < 1e-5 * self.mean**2):  # Too many digits have cancelled.
            P = self._distribution(int(s), lambda done, total: None)
            offset = np.arange(len(P)) - P.argmax()
            variance[s] = P @ offset**2.0 - (P @ offset) ** 2
        return variance

    def covariance(self, s: int, g: int) -> float:
        rest = self._log_rest[s + g] if s + g <= self.N else -np.inf
        return float(np.exp(self._log_b[s] + self._log_b[g] + rest) - self.mean[s] * self.mean[g])

    def probability(self, state: State) -> float:
        logs = (n * self._log_b[s] - math.lgamma(n + 1) for s, n in state.counts.items())
        return min(1.0, math.exp(sum(logs) - self._log_total))

    def distribution(self, s: int) -> Floats:
        with reporting(True, "distribution") as report:
            return self._distribution(s, report)

    def _distribution(self, s: int, report: Report) -> Floats:
        others = _log_sums(np.where(np.arange(self.N + 1) == s, -np.inf, self._log_b), report)
        logs = self._log_ways(s) + others[::-s]
        return np.pad(np.exp(logs - log_sum(logs)), (0, self.N + 1 - len(logs)))

    def _log_ways(self, s: int) -> Floats:
        """ln(b_s^n/n!), for the n that fit."""
        n = np.arange(1.0, self.N // s + 1)
        return np.append(0, n * self._log_b[s] - log_gamma(n + 1))

    def clusters(self) -> Floats:
        """P(k) = [z^N] (Σ b_g z^g)^k/k! / Z_N."""
        k, log_B = np.arange(1, self.N + 1), log_sum(self._log_b)
        factors = k * log_B - log_gamma(k + 1.0) - self._log_total
        for series in (Band, LogSeries) if self.N <= _MAX_N_FOR_CLUSTERS_IN_LOGS else (Band,):
            one: Any = series.from_logs(self._log_b[1:] - log_B)
            P = np.append(0, np.exp(in_powers(one, 1, (self.N - k).tolist()) + factors))
            if abs(P.sum() - 1) < 1e-8:
                return P / P.sum()
        raise OutOfReachError(
            "The distribution of the number of clusters is out of reach for this kernel, whose "
            f"weights are too uneven. Give N of at most {_MAX_N_FOR_CLUSTERS_IN_LOGS:,}, or read "
            "its mean, moment(0)."
        )

    def largest(self) -> Floats:
        """Sizes are let in from the smallest up, and each adds the states that it leads."""
        N, P = self.N, self.mean.copy()  # A cluster with over half of the mass is the largest.
        log_Z = np.append(0, np.full(N, -np.inf))
        with reporting(True, "largest") as report:
            for s in range(1, N // 2 + 1):
                report(int(100 * math.log(s)), int(100 * math.log(N)))
                gain = np.full(N + 1, -np.inf)
                for n, ways in enumerate(self._log_ways(s)[1:].tolist(), 1):
                    np.logaddexp(gain[n * s :], ways + log_Z[: N + 1 - n * s], out=gain[n * s :])
                P[s], log_Z = math.exp(gain[N] - self._log_total), np.logaddexp(log_Z, gain)
        return P


def _tilted(log_b: Floats) -> Floats:
    """ln(b_g z^g), where z makes Σ g b_g z^g = N, by Newton's method. It changes no result."""
    N = len(log_b) - 1
    g = np.arange(1.0, N + 1)
    shares = log_b[1:] + np.log(g / N)
    log_z = -float((shares / g).max())
    while (excess := log_sum(shares + g * log_z)) > 1e-3:
        log_z -= excess / float(g @ np.exp(shares + g * log_z - excess))
    return log_b + np.arange(N + 1) * log_z


def _log_sums_by_floats(log_b: Floats) -> Floats:
    """A quicker `_log_sums`, which drops what is under 1e-300 of the largest Z_n."""
    N = len(log_b) - 1
    backwards = (np.exp(log_b) * np.arange(N + 1))[:0:-1].copy()
    Z, log_scale = np.eye(1, N + 1)[0], 0.0
    for n in range(1, N + 1):
        Z[n] = value = Z[:n].dot(backwards[N - n :]) / n
        if value > 1e200:
            Z[: n + 1] /= value
            log_scale += math.log(value)
    with np.errstate(divide="ignore"):
        return np.log(Z) + log_scale


def _log_sums(log_b: Floats, report: Report) -> Floats:
    """ln Z_n for n = 0..N, by n Z_n = Σ g b_g Z_{n−g}."""
    N = len(log_b) - 1
    backwards = (log_b[1:] + np.log(np.arange(1, N + 1)))[::-1].copy()
    log_Z = np.zeros(N + 1)
    for n in range(1, N + 1):
        log_Z[n] = log_sum(log_Z[:n] + backwards[N - n :]) - math.log(n)
        if n % 500 == 0:
            report(n**2, N**2)
    return log_Z
