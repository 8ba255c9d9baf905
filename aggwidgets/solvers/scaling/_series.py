"""G(w) = Σ ξ_s w^s from its first M terms, and the w* of Eq. (C13).

Setting the derivative in Eq. (C13) to 0 gives w G′/G = 1/(1 − θ): under the weights ξ_s w^s, the
mean size is N/k. Near the radius w_c the sums converge too slowly to add up. There the terms past
M are taken from the form ξ_s ≈ A s^−τ w_c^−s (1 + a/s + b/s²), fitted to the last ones known.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...formulas._arrays import Floats
from ..combinatorial._series import log_sum
from ..numerics._roots import root

_NEGLIGIBLE = 1e-16
# Panels in ln(s/M), for the integral that stands for the sum past M.
_EDGES = np.concatenate([np.arange(0, 40, 0.5), np.geomspace(40, 600, 30)])


class Tail(NamedTuple):
    """ln ξ_s for s past M."""

    M: int
    log_radius: float
    coefficients: Floats

    @classmethod
    def fitted(cls, log_xi: Floats) -> "Tail | None":
        """None if the last terms don't have the form."""
        M = len(log_xi) - 1
        s = np.arange(M // 4, M + 1)
        if not np.isfinite(log_xi[s]).all():
            return None
        basis = np.column_stack([s / M, _shapes(s / M)])
        fit = np.linalg.lstsq(basis, log_xi[s])[0].astype(float)
        fits = np.abs(basis @ fit - log_xi[s]).max() < 1e-3
        return cls(M, -fit[0] / M, fit[1:]) if fits else None

    def at_radius(self, s: Floats) -> Floats:
        """ln(ξ_s w_c^s)."""
        return _shapes(s / self.M) @ self.coefficients


def _shapes(u: Floats) -> Floats:
    return np.column_stack([np.ones(len(u)), np.log(u), 1 / u, (1 / u) ** 2])


class Saddle(NamedTuple):
    """ln w*, ln G(w*), and the share of the mass that no finite size holds."""

    log_w: float
    log_G: float
    gel: float = 0.0


def _shares(logs: Floats) -> Floats:
    terms = np.exp(logs - logs.max())
    return terms / terms.sum()


def by_summing(log_xi: Floats, mean_size: float) -> Saddle | None:
    """The saddle, if the terms given are all that matter at it."""
    s = np.flatnonzero(np.isfinite(log_xi))
    if s[-1] <= mean_size:
        return None

    def excess(log_w: float) -> float:
        return float(_shares(log_xi[s] + s * log_w) @ s) - mean_size

    bound = 50 + 2 * np.abs(log_xi[s]).max()
    log_w = root(excess, -bound, bound, xtol=1e-15)
    terms = log_xi[s] + s * log_w
    last = (s * _shares(terms))[s > 0.75 * len(log_xi)]
    return Saddle(log_w, log_sum(terms)) if last.sum() < _NEGLIGIBLE else None


def with_tail(log_xi: Floats, tail: Tail, mean_size: float) -> Saddle:
    """The saddle, or w_c itself if the mean size is too small even there."""
    M, (nodes, weights) = tail.M, leggauss(8)
    half = np.diff(_EDGES)[:, None] / 2
    far = (M + 0.5) * np.exp(_EDGES[:-1, None] + half * (1 + nodes)).ravel()
    # Euler–Maclaurin: Σ_{s>M} f(s) = ∫ f from M + ½, plus (f(M+1) − f(M))/24.
    near, far = np.arange(1.0, M + 1), np.append(M + 1, far)
    widths = np.append(1 / 24, far[1:] * (half * weights).ravel())
    s = np.append(near, far)
    logs = np.append(log_xi[1:] + near * tail.log_radius, tail.at_radius(far) + np.log(widths))
    logs[M - 1] += math.log(23 / 24)

    def log_excess(gap: float) -> float:
        """ln of the mean size over the one wanted, at w = w_c exp(−gap)."""
        terms = logs - gap * s
        return log_sum(terms + np.log(s)) - log_sum(terms) - math.log(mean_size)

    if (short := log_excess(0)) <= 0:
        return Saddle(tail.log_radius, log_sum(logs), -math.expm1(short))
    gap = math.exp(root(lambda x: log_excess(math.exp(x)), -700, 15, xtol=1e-13))
    return Saddle(tail.log_radius - gap, log_sum(logs - gap * s))
