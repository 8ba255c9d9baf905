"""Recognising K = s f(g) + g f(s), and the amplitudes a_g that solve it.

For these kernels the total rate is a sum over clusters, R = Σ n_g r_g with r_g = f(g)(N − g). From
N monomers, with a pair merging at the rate K in the time τ, the master equation is then solved by

    P(Ω at τ) = N! Π a_g^{n_g}/n_g!,    da_g/dτ = ½ Σ_h K(h, g − h) a_h a_{g−h} − r_g a_g,

from a_1 = 1. Here the amplitudes are b_g = a_g z^g with z^N = N!, which absorbs the factor N!.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._errors import KernelError
from ..._host import has_numba
from ...formulas._arrays import Floats
from .._progress import Report
from ..process import AfterMerges

# The b_g can span e^{N/e}, which must leave room in float64 for the probabilities themselves.
MAX_N = 1_000
# Every kernel is in the family on the first few pairs, so at least these sizes are looked at.
_FEWEST = 12
_WIDEST = 60  # Of ln f. Past it, the merges' times spread over too many decades.


@dataclass(frozen=True)
class Family:
    """N clusters of one size, as monomers. K is scaled so that K(1, 1) = 1, and f(1) = ½."""

    N: int
    f: tuple[float, ...] | None = None  # f(1..N − 1), or None for K = sg, where f = g/2.

    @cached_property
    def r(self) -> Floats:
        """r_g at [g − 1]."""
        g = np.arange(1, self.N + 1)
        return (self.N - g) * (g / 2 if self.f is None else np.append(self.f, 0))

    def log_b(self, tau: Floats, largest: int, report: Report) -> Floats:
        """ln b_g at [τ, g − 1], for rising times τ > 0."""
        log_z = math.lgamma(self.N + 1) / self.N
        if self.f is None:
            log_a = log_connected(tau, largest, report) - np.outer(tau, self.r[:largest])
        else:
            from ._growth import log_amplitudes  # Loads Numba.

            faint = -self.N / math.e - 250 - log_z * np.arange(1, largest + 1)
            log_a = log_amplitudes(np.array(self.f), self.r[:largest], tau, faint, report)
        return log_a + log_z * np.arange(1, largest + 1)

    def total_rates(self, t: int) -> tuple[float, Floats]:
        """A bound above R up to step t, and a bound below it at each step."""
        j, N, r = np.arange(t + 1), self.N, self.r[: t + 1]
        if self.f is None:  # R is greatest with no merges, and least with all in one cluster.
            return N * (N - 1) / 2, (N**2 - (j + 1) ** 2 - (N - j - 1)) / 2
        # R is a sum over the N − j clusters, and also over the N monomers.
        least = np.minimum.accumulate([r, r / (j + 1)], axis=1)
        return N * float((r / (j + 1)).max()), np.maximum((N - j) * least[0], N * least[1])


def is_product(problem: AfterMerges) -> bool:
    """Whether K ∝ sg, from equal clusters."""
    form = problem.kernel._bilinear(problem.largest) if problem.unit else None
    return form is not None and form[0] == form[1] == 0 < form[2]


def log_speed(problem: AfterMerges) -> float:
    """ln(τ/t̃): the rate K/N of a pair of the start's clusters."""
    d = problem.N // problem.start.k
    return float(problem.kernel.log_rates(d, d)) - math.log(problem.N)


def family_of(problem: AfterMerges) -> Family | None:
    """The problem's place in the family, if it starts from up to MAX_N equal clusters and f > 0."""
    N, d = problem.start.k, problem.unit
    if d is None or N > MAX_N:
        return None
    if is_product(problem):
        return Family(N)
    try:
        for largest in (_FEWEST, max(N, _FEWEST)):
            sizes = np.arange(1, largest)
            log_f = problem.kernel.log_rates(d * sizes, d * sizes) - np.log(2 * sizes)
            if not np.isfinite(log_f).all() or np.ptp(log_f) > _WIDEST:
                return None
            i, j = np.nonzero((sizes[:, None] <= sizes) & (sizes[:, None] + sizes <= largest))
            expected = np.logaddexp(np.log(sizes)[i] + log_f[j], np.log(sizes)[j] + log_f[i])
            found = problem.kernel.log_rates(d * sizes[i], d * sizes[j])
            if not np.allclose(found, expected, rtol=1e-15, atol=1e-13):
                return None
    except KernelError:
        return None
    return Family(N, tuple(np.exp(log_f[: N - 1] - log_f[0]) / 2) or None)


def integration_seconds(largest: int) -> float:
    """About how long the amplitudes up to this size take, unless K = sg."""
    return 1 + 1e-5 * largest**2 if has_numba() else 0.04 * largest + 2e-5 * largest**2


def log_connected(tau: Floats, largest: int, report: Report) -> Floats:
    """ln(C_g/g!) at [τ, g − 1]. C_g is the probability that g monomers are connected, when each
    pair bonds at the rate 1. For K = sg, the clusters are the components of that random graph.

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
