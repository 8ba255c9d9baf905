"""`mean_field`: Smoluchowski's equations at the time that Eq. (7) gives."""

import math
from typing import Literal

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from .._problem import Problem, pose
from .._progress import Progress, reporting
from .._result import Result
from . import _basic
from ._basic import Profile

# A missing share of the mass below this is the integrator's error.
_INTEGRATION_NOISE = 1e-6


class MeanFieldResult(Result):
    """N c_s for s ≤ N. An infinite system has larger clusters too: Σ s·mean[s] + lost_mass = N.

    Attributes:
        time: the time t̃ of Smoluchowski's equations, for concentrations of total mass 1.
        lost_mass: the monomers that `mean` leaves out: `gel_mass` + `mass_above_N`.
        gel_mass: those in the gel, which for the integrator means past the cut-off. With λ only a
            little above 1, that includes a few percent of N in very large finite clusters.
        mass_above_N: those in finite clusters of more than N monomers.
        cutoff: the integrator's largest size, or None if it wasn't needed.
    """

    def __init__(
        self, problem: Problem, method: str, profile: Profile, d: int, cutoff: int | None = None
    ) -> None:
        N = problem.N
        mean = np.zeros(N + 1)
        mean[d::d][: len(profile.c)] = N * profile.c
        if problem.t == 0:
            mean[list(problem.start.counts)] = list(problem.start.counts.values())
        super().__init__(problem, source="mean_field", method=method, is_exact=False, mean=mean)
        self.time, self.cutoff = profile.time, cutoff
        self.gel_mass = N * profile.gel
        rest = N - self.gel_mass - float(np.arange(N + 1) @ mean)
        noise = 1e-13 if cutoff is None else _INTEGRATION_NOISE
        self.mass_above_N = rest if rest > noise * N else 0.0
        self.lost_mass = self.gel_mass + self.mass_above_N

    def _short_table(self) -> tuple[list[list[str]], str]:
        rows, more = super()._short_table()
        notes = [more] if more else []
        notes.append(f"Smoluchowski's time is {self.time:.6g}.")
        if self.gel_mass:
            where = "the gel" if self.cutoff is None else f"sizes past the cut-off, {self.cutoff:,}"
            notes.append(f"Mass in {where}: {self.gel_mass:.6g}.")
        if self.mass_above_N:
            notes.append(f"Mass in finite clusters larger than N: {self.mass_above_N:.6g}.")
        return rows, " \n".join(notes)


def mean_field(
    kernel: KernelLike,
    N: int | None = None,
    t: int | None = None,
    *,
    start: Sizes | None = None,
    gel: Literal["flory", "stockmayer"] = "flory",
    progress: Progress = True,
) -> MeanFieldResult:
    """N c_s from Smoluchowski's equations, Eq. (C1), at the time when N Σ c_s = k, Eq. (7).

    Multiples of 1, s + g and sg have closed forms, Eqs. (D1)–(D4). Any other kernel, or a mixed
    start, is integrated on finer grids with higher cut-offs until two answers agree: to 0.03% for
    each size that holds a millionth of the clusters, and to 1% for rarer ones. Sizes that hold less
    than 1e-12 of the clusters are given as 0. An answer that doesn't settle is an OutOfReachError.

    Where K(1, g) grows faster than g, as for planetesimals, an infinite system gels at once. The
    answer is then that of the equations with a cut-off, for as long as no mass reaches it.

    Args:
        start: {size: count} at t = 0, in place of N monomers.
        gel: after the gel point, "flory" lets the gel take up clusters, as the process does:
            Eq. (D3) continued. "stockmayer" keeps it inert: Eq. (D4), which `predict` tends to.
        progress: False for no bar, or a function of (done, total) to call in its place.

    >>> r = mean_field("constant", N=100, t=60)
    >>> print(f"{r.mean[1]:.1f} monomers at time {r.time:.1f}")
    16.0 monomers at time 3.0
    >>> round(mean_field("product", N=100, t=80).gel_mass, 1)
    73.8
    """
    problem = pose(kernel, N, t, start)
    if not isinstance(gel, str) or gel.lower() not in ("flory", "stockmayer"):
        raise InputError(
            f'gel = {shown(gel)} won\'t do: give "flory" (the gel takes up clusters, as in the '
            'process) or "stockmayer" (it is inert).'
        )
    inert_gel = gel.lower() == "stockmayer"
    with reporting(progress, "mean_field") as report:
        if problem.t == 0:
            return MeanFieldResult(problem, "the start", Profile(np.zeros(0), 0.0), 1)
        if result := _closed_form(problem, inert_gel):
            return result

        from ._numerical import integrate

        profile, d, cutoff = integrate(problem, inert_gel=inert_gel, report=report)
    return MeanFieldResult(problem, _named("integrated", profile, inert_gel), profile, d, cutoff)


def _closed_form(problem: Problem, inert_gel: bool) -> MeanFieldResult | None:
    """The answer for d-mers and a multiple of a basic kernel."""
    K, d = problem.kernel, problem.unit
    # Only a formula can be known to keep its form at every size.
    terms = None if d is None or K.formula is None else K._bilinear(10**9)
    if d is None or terms is None or sum(term != 0 for term in terms) != 1:
        return None
    log_rate = float(K.log_rates(np.array([d]), np.array([d]))[0])
    count = problem.N // d
    theta = problem.t / count
    if terms[0]:
        profile = _basic.constant(theta, count)
    elif terms[1]:
        profile, log_rate = _basic.additive(theta, count), log_rate - math.log(2)
    else:
        profile = _basic.product(theta, count, inert_gel=inert_gel)
    # d-mers are monomers at 1/d of the concentration, and so merge d times more slowly.
    with np.errstate(over="ignore"):
        time = profile.time * d * float(np.exp(-log_rate))
    method = _named("closed form", profile, inert_gel)
    return MeanFieldResult(problem, method, Profile(profile.c / d, time, profile.gel), d)


def _named(method: str, profile: Profile, inert_gel: bool) -> str:
    branch = "Stockmayer" if inert_gel else "Flory"
    return f"{method}, {branch}'s branch" if profile.gel else method
