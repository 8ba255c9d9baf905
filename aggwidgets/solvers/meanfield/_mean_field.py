"""`mean_field`: Smoluchowski's equations at a clock time, or at the one that Eq. (7) gives."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from .._progress import Progress, reporting
from .._result import Result
from ..process import Amounts, AtTime, BreaksLike, Question, Schedule, check_scope, read_question
from . import _basic
from ._basic import Profile
from ._conditions import integrate_conditions
from ._numerical import integrate

# A missing share of the mass below this is the integrator's error.
_INTEGRATION_NOISE = 1e-6


class MeanFieldResult(Result):
    """N c_s for s ≤ N. An infinite system has larger clusters too: Σ s·mean[s] + lost_mass = N.

    A source or a sink changes that total. If it grows for ever, `lost_mass` at rest is infinite.

    Attributes:
        time: the time t̃ of Smoluchowski's equations, for concentrations of total mass 1.
        lost_mass: the monomers that `mean` leaves out: `gel_mass` + `mass_above_N`.
        gel_mass: those in the gel, which for the integrator means past the cut-off. With λ only a
            little above 1, that includes a few percent of N in very large finite clusters.
        mass_above_N: those in finite clusters of more than N monomers.
        cutoff: the integrator's largest size, or None if it wasn't needed.
    """

    def __init__(
        self, problem: Question, method: str, profile: Profile, d: int, cutoff: int | None = None
    ) -> None:
        N = problem.N
        mean = np.zeros(N + 1)
        mean[d::d][: len(profile.c)] = N * profile.c
        if not len(profile.c):
            mean[list(problem.start.counts)] = list(problem.start.counts.values())
        super().__init__(problem, source="mean_field", method=method, is_exact=False, mean=mean)
        self.time, self.cutoff = problem.when.get("time", profile.time), cutoff
        self.gel_mass = N * profile.gel
        self._all_clusters = N * profile.clusters if self.k is None else self.k
        finite = N - self.gel_mass if math.isnan(profile.mass) else N * profile.mass
        rest = finite - float(np.arange(N + 1) @ mean)
        noise = 1e-13 if cutoff is None else _INTEGRATION_NOISE
        self.mass_above_N = rest if rest > noise * min(max(N, finite), 1e300) else 0.0
        self.lost_mass = self.gel_mass + self.mass_above_N

    def _missing_share(self) -> float:
        return 1 - self._moment(1) / (self._moment(1) + self.lost_mass) if self.lost_mass else 0.0

    def _short_table(self) -> tuple[list[list[str]], str]:
        rows, more = super()._short_table()
        notes = [more] if more else []
        if self.t is not None:
            notes.append(f"Smoluchowski's time is {self.time:.6g}.")
        if self.gel_mass:
            where = "the gel" if self.cutoff is None else f"sizes past the cut-off, {self.cutoff:,}"
            notes.append(f"Mass in {where}: {self.gel_mass:.6g}.")
        if self.mass_above_N == math.inf:
            notes.append("The mass grows without end, and flows on to ever larger sizes.")
        elif self.mass_above_N:
            notes.append(f"Mass in finite clusters larger than N: {self.mass_above_N:.6g}.")
        return rows, " \n".join(notes)


def mean_field(
    kernel: KernelLike | Schedule,
    N: int | None = None,
    t: int | None = None,
    *,
    time: float | None = None,
    start: Sizes | None = None,
    breaks: BreaksLike | None = None,
    source: float | None = None,
    sink: float | str | Callable[[Any], Any] | None = None,
    gel: Literal["flory", "stockmayer"] = "flory",
    progress: Progress = True,
    **parameters: Any,
) -> MeanFieldResult:
    """N c_s from Smoluchowski's equations, Eq. (C1), at the time when N Σ c_s = k, Eq. (7).

    Multiples of 1, s + g and sg have closed forms, Eqs. (D1)–(D4). Any other kernel, or a mixed
    start, is integrated on finer grids with higher cut-offs until two answers agree: to 0.03% for
    each size that holds a millionth of the clusters, and to 1% for rarer ones. Sizes that hold less
    than 1e-12 of the clusters are given as 0. An answer that doesn't settle is an OutOfReachError.

    Where K(1, g) grows faster than g, as for planetesimals, an infinite system gels at once. The
    answer is then that of the equations with a cut-off, for as long as no mass reaches it.

    Args:
        time: in place of t, the equations' own time t̃.
        start: {size: count} at t = 0, in place of N monomers. A count is N c_s, and needn't be
            whole. With a source, start={} and N give an empty box.
        breaks: with time, the rate F(s, g) at which a cluster breaks, as for `solve`. The clusters
            must stay within 1,024 sizes. time=math.inf gives the steady state.
        source: with time, the rate at which c_1 is fed.
        sink: with time, the rate at which a cluster is taken out: a number, a formula in s, or a
            function of one size.
        gel: after the gel point, "flory" lets the gel take up clusters, as the process does:
            Eq. (D3) continued. "stockmayer" keeps it inert: Eq. (D4), which `predict` tends to.
        progress: False for no bar, or a function of (done, total) to call in its place.
        parameters: the kernel's, such as A=2.

    >>> r = mean_field("constant", N=100, t=60)
    >>> print(f"{r.mean[1]:.1f} monomers at time {r.time:.1f}")
    16.0 monomers at time 3.0
    >>> round(mean_field("product", N=100, t=80).gel_mass, 1)
    73.8
    """
    keywords = parameters | {"breaks": breaks, "source": source, "sink": sink}
    question = read_question(kernel, N, t, time, start, keywords)
    return mean_field_each([question], gel=gel, progress=progress)[0]


def mean_field_each(
    questions: Sequence[Question], *, gel: str = "flory", progress: Progress = True
) -> list[MeanFieldResult]:
    """Questions that differ only in their rising t or time, from one integration."""
    check_scope("mean_field", questions[-1])
    if not isinstance(gel, str) or gel.lower() not in ("flory", "stockmayer"):
        raise InputError(
            f'gel = {shown(gel)} won\'t do: give "flory" (the gel takes up clusters, as in the '
            'process) or "stockmayer" (it is inert).'
        )
    inert_gel = gel.lower() == "stockmayer"
    with reporting(progress, "mean_field") as report:
        last = questions[-1]
        only_merges = not (last.schedule or last.conditions or isinstance(last.start, Amounts))
        known = [
            _start(q, only_merges) or (only_merges and _closed_form(q, inert_gel))
            for q in questions
        ]
        results = [result for result in known if result]
        if rest := questions[len(results) :]:
            solver = integrate if only_merges else integrate_conditions
            profiles, d, cutoff = solver(rest, inert_gel=inert_gel, report=report)
            for question, profile in zip(rest, profiles, strict=True):
                method = _named("integrated", profile, inert_gel)
                results.append(MeanFieldResult(question, method, profile, d, cutoff))
    return results


def _start(question: Question, only_merges: bool) -> MeanFieldResult | None:
    """The start itself, if nothing has happened yet, or by a clock time if nothing ever can."""
    if isinstance(question, AtTime) and not only_merges:
        if question.time:
            return None
    elif isinstance(question, AtTime):
        sizes = np.array(list(question.start.counts))
        if question.time and question.kernel.log_rates(sizes[:, None], sizes).max() > -np.inf:
            return None
    elif question.t:
        return None
    mass = sum(s * n for s, n in question.start.counts.items())
    profile = Profile(np.zeros(0), 0.0, 0.0, question.start.k / question.N, mass / question.N)
    return MeanFieldResult(question, "the start", profile, 1)


def _closed_form(problem: Question, inert_gel: bool) -> MeanFieldResult | None:
    """The answer for d-mers and a multiple of a basic kernel."""
    K, d = problem.kernel, problem.unit
    # Only a formula can be known to keep its form at every size.
    terms = None if d is None or K.formula is None else K._bilinear(10**9)
    if d is None or terms is None or sum(term != 0 for term in terms) != 1:
        return None
    log_rate = float(K.log_rates(np.array([d]), np.array([d]))[0])
    count = problem.N // d
    log_rate -= math.log(2) if terms[1] else 0
    # d-mers are monomers at 1/d of the concentration, and so merge d times more slowly.
    if isinstance(problem, AtTime):
        own_time = math.exp(min(max(math.log(problem.time) - math.log(d) + log_rate, -690), 600))
        which = [term != 0 for term in terms].index(True)
        profile = _basic.at_time(which, own_time, count, inert_gel=inert_gel)
    elif terms[0]:
        profile = _basic.constant(problem.t / count, count)
    elif terms[1]:
        profile = _basic.additive(problem.t / count, count)
    else:
        profile = _basic.product(problem.t / count, count, inert_gel=inert_gel)
    with np.errstate(over="ignore"):
        time = profile.time * d * float(np.exp(-log_rate))
    method = _named("closed form", profile, inert_gel)
    profile = Profile(profile.c / d, time, profile.gel, profile.clusters / d)
    return MeanFieldResult(problem, method, profile, d)


def _named(method: str, profile: Profile, inert_gel: bool) -> str:
    branch = "Stockmayer" if inert_gel else "Flory"
    return f"{method}, {branch}'s branch" if profile.gel else method
