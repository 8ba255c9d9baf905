"""The true process for K = sg, as an integral over the time of a random graph.

Let each pair of monomers bond at rate 1 in a continuous time τ. Clusters are then the components
of a random graph with p = 1 − e^{−τ}, and merge at the rate sg. With C_g(τ) the probability that g
monomers are connected, and r_g = g(N − g)/2,

    P(Ω at τ) = N! Π a_g^{n_g} / n_g!,    a_g = C_g e^{−τ r_g} / g!.

The process leaves a state once, at the rate R = Σ n_g r_g, so P(Ω) = ∫ R P(Ω at τ) dτ. Sums over
states are coefficients of powers of A = Σ a_g x^{g−1}, and the factor R turns A^m into
m A^{m−1} B, with b_g = r_g a_g. Every term is positive, so small probabilities keep their digits.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from math import ceil, exp, floor, lgamma, log, sqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State
from .._progress import Report
from ._cache import Cache

Series: TypeAlias = NDArray[np.float64]

# The scaled a_g span e^{N/e}, which must leave room in float64 for the probabilities themselves.
MAX_N = 1_000

grids: Cache[tuple[int, int], "_Grid"] = Cache(16_000_000)


@dataclass(frozen=True)
class _Grid:
    """The trapezoid rule in ln τ, for steps up to a power of two: nodes, weights and ln a_g."""

    tau: Series
    log_weight: Series
    log_a: Series  # [node, g − 1], times z^g with z^N = N!, which absorbs that factor.


class RandomGraph:
    """The statistics of n_s after t merges of N monomers, for t < N − 1."""

    def __init__(self, N: int, t: int, report: Report) -> None:
        self.N, self.t, self.k = N, t, N - t
        grid = _grid(N, _level(t), lambda done, total: report(800 * done // total, 1000))
        early, late = _span(N, t)
        used = (grid.tau >= early) & (grid.tau <= late)
        self._log_weight, self._log_a = grid.log_weight[used], grid.log_a[used, : t + 1]
        self._r = _r(N, t + 1)

    def moments(self, report: Report) -> tuple[Series, Series]:
        """⟨n_s⟩ and σ_s² for s = 1..t + 1."""
        t, k, r = self.t, self.k, self._r
        mean, pairs = np.zeros((2, t + 1))
        half = t // 2 + 1
        for node, (log_weight, a, log_S) in enumerate(_nodes(self._log_weight, self._log_a)):
            report(800 + 200 * node // len(self._log_a), 1000)
            weight = exp(log_weight + k * log_S - lgamma(k + 1))
            powers = _powers(a, r, k - 2)
            U, V = next(powers)
            twice = a[:half] ** 2 * (2 * r[:half] * U[::-2] + V[::-2])
            pairs[:half] += weight * k * (k - 1) * twice
            U, V = next(powers)
            mean += weight * k * a * (r * U[::-1] + V[::-1])
        total = mean.sum() / k  # 1, but for rounding, which the variance would magnify.
        mean, pairs = mean / total, pairs / total
        variance = pairs + mean - mean**2
        for e in np.flatnonzero(variance < 1e-3 * mean**2):  # Too many digits have cancelled.
            P, n = self.distribution(int(e) + 1), np.arange(k + 1)
            variance[e] = P @ (n - P @ n) ** 2
        return mean, variance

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


def all_means(N: int, until: int, report: Report) -> Series:
    """⟨n_s⟩ at [t, s] for t = 0..until. One sweep of the powers of A serves every step."""
    means = np.zeros((N, N + 1))
    means[N - 1, N] = 1
    for level in sorted({_level(t) for t in range(min(until + 1, N - 1))}):
        steps = _steps(N, level)
        steps = range(steps.start, min(steps.stop, until + 1))
        done = steps[0] ** 3
        grid = _grid(N, level, partial(lambda done, *_: report(done, N**3), done))
        early, late = np.array([_span(N, t) for t in steps]).T
        nodes = zip(grid.tau, _nodes(grid.log_weight, grid.log_a), strict=True)
        for node, (tau, (log_weight, a, log_S)) in enumerate(nodes):
            report(done + (steps[-1] ** 3 - done) * node // len(grid.tau), N**3)
            wanted = np.array(steps)[(early <= tau) & (tau <= late)]
            if not len(wanted):
                continue
            last = int(wanted[-1])
            r = _r(N, last + 1)
            powers = _powers(a[: last + 1], r, N - last - 1, shrinking=True)
            for t, (U, V) in zip(range(last, wanted[0] - 1, -1), powers, strict=False):
                weight = exp(log_weight + (N - t) * log_S - lgamma(N - t))
                means[t, 1 : t + 2] += weight * a[: t + 1] * (r[: t + 1] * U[::-1] + V[::-1])
    return means[: until + 1]


def _r(N: int, largest: int) -> Series:
    g = np.arange(1, largest + 1)
    return g * (N - g) / 2


def _nodes(log_weights: Series, log_as: Series) -> Iterator[tuple[float, Series, float]]:
    """Each node's ln weight, its series A divided by its sum S, and ln S."""
    for log_weight, log_a in zip(log_weights, log_as, strict=True):
        a = np.exp(log_a - log_a.max())
        yield log_weight, a / a.sum(), log_a.max() + log(a.sum())


def _powers(a: Series, r: Series, m: int, shrinking: bool = False) -> Iterator[tuple[Any, Any]]:
    """U = A^m and V = m A^{m−1} B, for m and up. If `shrinking`, each is one term shorter."""
    length, b = len(a), a * r
    U = np.eye(1, length)[0]
    if m == 0:
        yield U, np.zeros(length)
        length -= shrinking
    for bit in f"{max(m - 1, 0):b}":
        U = np.convolve(U, U)[:length]
        if bit == "1":
            U = np.convolve(U, a)[:length]
    for power in count(max(m, 1)):
        U, V = (np.convolve(U[:length], factor[:length])[:length] for factor in (a, b))
        yield U, power * V
        length -= shrinking


def _level(t: int) -> int:
    return max(16, 1 << t.bit_length())


def _steps(N: int, level: int) -> range:
    return range(level // 2 if level > 16 else 0, min(level, N - 1))


def _span(N: int, t: int) -> tuple[float, float]:
    """Times between which every state of step t is left, but for odds of e^{−36}.

    That time is a sum of t + 1 exponential waits. R is greatest with no merges at all, and least
    with all of them in one cluster. Chernoff's bound does the rest.
    """
    j = np.arange(t + 1)
    fastest, slowest = N * (N - 1) / 2, (N**2 - (j + 1) ** 2 - (N - j - 1)) / 2
    x = np.exp(np.linspace(-3, 40, 87))
    early = ((t + 1) * np.log1p(x) - 36) / (x * fastest)
    x = slowest[-1] * np.array([0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 0.97])
    late = (36 - np.log1p(-x[:, None] / slowest).sum(axis=1)) / x
    return early.max(), late.min()


def _grid(N: int, level: int, report: Report) -> _Grid:
    if grid := grids.get((N, level)):
        return grid
    steps = _steps(N, level)
    # The integrand is a bump of width 1/√t or more in ln τ. The rule's error falls as e^{−1/h²}.
    h = 0.6 / sqrt(steps[-1] + 16)
    early, late = _span(N, steps[0])[0], _span(N, steps[-1])[1]
    tau = np.exp(h * np.arange(floor(log(early) / h), ceil(log(late) / h) + 1))
    g = np.arange(1, steps[-1] + 2)
    log_a = log_connected(tau, len(g), report) - np.outer(tau, _r(N, len(g)))
    grid = _Grid(tau, np.log(h * tau), log_a + g * lgamma(N + 1) / N)
    grids.put((N, level), grid, log_a.nbytes)
    return grid


def log_connected(tau: Series, largest: int, report: Report) -> Series:
    """ln(C_g/g!) at [τ, g − 1].

    The usual recursion finds C_g as 1 less the other cases, and loses every digit. This one, for
    c_g = C_g/(g − 1)!, only adds: (g − 1) c_g = Σ_h (e^{τh} − 1) e^{−τh(g − h)} c_h c_{g − h}.
    """
    sizes = np.arange(1, largest + 1)
    log_c = np.zeros((len(tau), largest))
    log_bonds = np.log(-np.expm1(-np.outer(tau, sizes)))
    for g in range(2, largest + 1):
        report(g**2, largest**2)
        h = sizes[: g - 1]
        terms = log_c[:, : g - 1] + log_c[:, g - 2 :: -1]
        terms += log_bonds[:, : g - 1] - np.outer(tau, h * (g - h - 1))
        top = terms.max(axis=1, keepdims=True)
        total = np.exp(np.maximum(terms - top, -60)).sum(axis=1)  # Underflow is slow.
        log_c[:, g - 1] = top[:, 0] + np.log(total / (g - 1))
    return log_c - np.log(sizes)
