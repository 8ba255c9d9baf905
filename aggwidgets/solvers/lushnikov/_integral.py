"""The true process after t merges, for Lushnikov's kernels, as an integral over the clock time τ.

The process leaves a state once, at the rate R = Σ n_g r_g, so P(Ω) = ∫ R P(Ω at τ) dτ, with the
P(Ω at τ) of `_family.py`. Sums over states are coefficients of powers of A = Σ b_g x^{g−1}, and the
factor R turns A^m into m A^{m−1} B, with B = Σ r_g b_g x^{g−1}. Every term is positive, so small
probabilities keep their digits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby, pairwise
from math import ceil, exp, floor, lgamma, log, sqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._errors import OutOfReachError
from ...counting._state import State
from .._cache import Cache
from .._progress import Report, reporting, stretch
from ._family import Family

Series: TypeAlias = NDArray[np.float64]

_WIDEST_GAP = 12  # Steps further apart than this are reached sooner by squaring afresh.

grids: Cache[tuple[Family, int], "_Grid"] = Cache(16_000_000)


@dataclass(frozen=True)
class _Grid:
    """The trapezoid rule in ln τ, for steps up to a power of two: nodes, weights and ln b_g."""

    tau: Series
    log_weight: Series
    log_a: Series  # [node, g − 1]


class Integral:
    """The statistics of n_s after t merges, for t < N − 1. Arrays are indexed by e = s − 1."""

    def __init__(self, family: Family, t: int) -> None:
        self.N, self.t, self.k = family.N, t, family.N - t
        grid = _grid(family, _level(t), lambda done, total: None)
        early, late = span(family, t)
        used = slice(*np.searchsorted(grid.tau, [early, late]))
        self._log_weight, self._log_a = grid.log_weight[used], grid.log_a[used, : t + 1]
        self._r = family.r[: t + 1]

    def variance(self, mean: Series, pairs: Series) -> Series:
        """σ_s², from ⟨n_s⟩ and ⟨n_s(n_s − 1)⟩."""
        variance = pairs + mean - mean**2
        for e in np.flatnonzero(variance < 1e-3 * mean**2):  # Too many digits have cancelled.
            P, n = self.distribution(int(e) + 1), np.arange(self.k + 1)
            variance[e] = P @ (n - P @ n) ** 2
        return variance

    def distribution(self, s: int) -> Series:
        """P(n_s = n) for n = 0..k: n clusters of size s, and k − n of the other sizes."""
        t, k, e = self.t, self.k, s - 1
        if e > t:
            return np.eye(1, k + 1)[0]
        P = np.zeros(k + 1)
        n = np.arange(min(k, t // e), -1, -1) if e else np.arange(k, max(0, k - t) - 1, -1)
        log_factorials = np.array([lgamma(i + 1) + lgamma(k - i + 1) for i in n])
        for (log_weight, a, log_S), log_a in zip(
            _nodes(self._log_weight, self._log_a), self._log_a, strict=True
        ):
            a[e] = 0
            powers = _powers(a, self._r, k - n[0])
            ways = [
                i * self._r[e] * U[t - i * e] + V[t - i * e]
                for i, (U, V) in zip(n, powers, strict=False)
            ]
            P[n] += np.exp(log_weight + n * log_a[e] + (k - n) * log_S - log_factorials) * ways
        return P / P.sum()

    def probability(self, state: State) -> float:
        sizes, n = np.array(list(state.counts.items())).T
        logs = self._log_weight + self._log_a[:, sizes - 1] @ n - sum(lgamma(i + 1) for i in n)
        return min(1.0, float(self._r[sizes - 1] @ n * np.exp(logs).sum()))

    @cached_property
    def _but_two(self) -> tuple[Series, Series, Series, Series]:
        """For each node: its weight, A, and the U and V of k − 2 clusters."""
        k, rows = self.k, []
        for log_weight, a, log_S in _nodes(self._log_weight, self._log_a):
            weight = exp(log_weight + k * log_S - lgamma(k + 1))
            rows.append((weight, a, *next(_powers(a, self._r, k - 2))))
        weights, a, U, V = map(np.array, zip(*rows, strict=True))
        return weights, a, U, V

    @cached_property
    def _shares(self) -> Series:
        """Each node's part of the total probability."""
        weights, *series = self._but_two
        ways = []
        for a, U, V in zip(*series, strict=True):
            two, with_rates = (np.convolve(a, x)[: self.t + 1] for x in (a, 2 * a * self._r))
            ways.append(with_rates @ U[::-1] + two @ V[::-1])
        return weights * ways

    def together(self, s: int, g: int) -> float:
        """⟨n_s n_g⟩, for s ≠ g."""
        k, rest = self.k, self.t - (s - 1) - (g - 1)
        if rest < 0:
            return 0.0
        weights, a, U, V = self._but_two
        ways = (self._r[s - 1] + self._r[g - 1]) * U[:, rest] + V[:, rest]
        return (
            k * (k - 1) * float(weights @ (a[:, s - 1] * a[:, g - 1] * ways) / self._shares.sum())
        )

    def largest(self) -> Series:
        """P(the largest cluster has e merges)."""
        from .._largest import check_reach, log_weights  # Loads Numba.

        P, nodes = np.zeros(self.t + 1), np.flatnonzero(self._shares > 1e-24)
        steps = range(self.t, self.t + 1)
        check_reach(self.N, steps, len(nodes))
        with reporting(True, "largest") as report:
            for done, node in enumerate(nodes):
                logs = log_weights(self._log_a[node], self.N, steps, self._r)
                P += np.exp(self._log_weight[node] + logs[0])
                report(done, len(nodes))
        return P / P.sum()


def factorial_moments(
    family: Family, steps: Sequence[int], report: Report
) -> dict[int, tuple[Series, Series]]:
    """⟨n_s⟩ and ⟨n_s(n_s − 1)⟩ at each of the rising steps, which share their powers of A."""
    N, found = family.N, {t: np.zeros((2, t + 1)) for t in steps}
    groups = [
        near
        for alike in (np.array(list(group)) for _, group in groupby(steps, _level))
        for near in np.split(alike, np.flatnonzero(np.diff(alike) > _WIDEST_GAP) + 1)
    ]
    ends = np.cumsum([0, *((near[-1] + 1) ** 2 * (len(near) + 20) for near in groups)])
    for near, (begin, end) in zip(groups, pairwise(ends), strict=True):
        part = stretch(report, begin, end, ends[-1])
        grid = _grid(family, _level(int(near[0])), stretch(part, 0, 1, 2))
        early, late = np.array([span(family, t) for t in near]).T
        used = slice(*np.searchsorted(grid.tau, [early.min(), late.max()]))
        nodes = _nodes(grid.log_weight[used], grid.log_a[used, : near[-1] + 1])
        for done, (tau, node) in enumerate(zip(grid.tau[used], nodes, strict=True)):
            stretch(part, 1, 2, 2)(done, used.stop - used.start)
            _add_node(found, near[(early <= tau) & (tau <= late)].tolist(), family, *node)
    for t, (mean, _) in found.items():
        mass = mean.sum() / (N - t)  # 1, but for rounding, which the variance would magnify.
        if not abs(mass - 1) < 1e-7:
            raise OutOfReachError(
                f"t = {t:,} is out of reach for this kernel, whose amplitudes span too many "
                "decades for floating point. Use simulate."
            )
        found[t] /= mass
    return {t: (mean, pairs) for t, (mean, pairs) in found.items()}


def _add_node(
    found: dict[int, Any],
    steps: list[int],
    family: Family,
    log_weight: float,
    a: Series,
    log_S: float,
) -> None:
    if not steps:
        return
    N, last = family.N, steps[-1]
    r = family.r[: last + 1]
    powers = _powers(a[: last + 1], r, N - last - 2, shrinking=True)
    U, V = next(powers)
    for t in range(last, steps[0] - 1, -1):
        but_two, (U, V) = (U, V), next(powers)
        if t in steps:
            k, half, (mean, pairs) = N - t, t // 2 + 1, found[t]
            weight = exp(min(log_weight + k * log_S - lgamma(k), 600))
            mean += weight * a[: t + 1] * (r[: t + 1] * U[t::-1] + V[t::-1])
            twice = 2 * r[:half] * but_two[0][t::-2] + but_two[1][t::-2]
            pairs[:half] += weight * (k - 1) * a[:half] ** 2 * twice


def _nodes(log_weights: Series, log_as: Series) -> Iterator[tuple[float, Series, float]]:
    """Each node's ln weight, its series A divided by its sum S, and ln S."""
    for log_weight, log_a in zip(log_weights, log_as, strict=True):
        a = np.exp(log_a - log_a.max())
        yield log_weight, a / a.sum(), log_a.max() + log(a.sum())


def _powers(a: Series, r: Series, m: int, shrinking: bool = False) -> Iterator[tuple[Any, Any]]:
    """U = A^m and V = m A^{m−1} B, for m and up. If `shrinking`, from m + 2 each is shorter."""
    length, b = len(a), a * r
    U = np.eye(1, length)[0]
    if m == 0:
        yield U, np.zeros(length)
    for bit in f"{max(m - 1, 0):b}":
        U = np.convolve(U, U)[:length]
        if bit == "1":
            U = np.convolve(U, a)[:length]
    for power in count(max(m, 1)):
        U, V = (np.convolve(U[:length], factor[:length])[:length] for factor in (a, b))
        yield U, power * V
        length -= shrinking and power > m


def _level(t: int) -> int:
    return max(16, 1 << t.bit_length())


def _steps(N: int, level: int) -> range:
    return range(level // 2 if level > 16 else 0, min(level, N - 1))


def span(family: Family, t: int) -> tuple[float, float]:
    """Times between which every state of step t is left, but for odds of e^{−36}.

    That time is a sum of t + 1 exponential waits, so bounds on R and Chernoff's bound give them.
    """
    fastest, slowest = family.total_rates(t)
    x = np.exp(np.linspace(-3, 40, 87))
    early = ((t + 1) * np.log1p(x) - 36) / (x * fastest)
    x = slowest.min() * np.array([0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.97])
    late = (36 - np.log1p(-x[:, None] / slowest).sum(axis=1)) / x
    return early.max(), late.min()


def _grid(family: Family, level: int, report: Report) -> _Grid:
    if grid := grids.get((family, level)):
        return grid
    steps = _steps(family.N, level)
    # The integrand is a bump of width 1/√t or more in ln τ. The rule's error falls as e^{−1/h²}.
    h = 0.6 / sqrt(steps[-1] + 16)
    early, late = span(family, steps[0])[0], span(family, steps[-1])[1]
    tau = np.exp(h * np.arange(floor(log(early) / h), ceil(log(late) / h) + 1))
    grid = _Grid(tau, np.log(h * tau), family.log_b(tau, steps[-1] + 1, report))
    grids.put((family, level), grid, grid.log_a.nbytes)
    return grid
