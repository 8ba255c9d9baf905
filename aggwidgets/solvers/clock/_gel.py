"""`gel_time`: when a cluster first holds a given share of the mass."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, Self

import numpy as np

from ..._checks import real, shown
from ..._errors import InputError, OutOfReachError, StuckError
from ..._host import finish
from ...counting._state import Sizes, State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from .._progress import Progress, Report, reporting, stretch
from ..combinatorial._predict import is_exact_for, review_solution
from ..exact._cost import COMBINATORIAL, LUSHNIKOV, MASTER
from ..lushnikov._at_time import at_times
from ..lushnikov._family import MAX_N, Family, family_of, log_speed
from ..lushnikov._integral import span
from ..process import AfterMerges, AtTime, read_kernel, read_merges
from ..simulation._log import Log
from ..simulation._plan import Plan, plan_for
from ..simulation._workers import Sampling
from ._exact import chain_of, cost
from ._linear import log_total_rates

MAX_RUNS = 10**7


@dataclass(frozen=True, eq=False)
class GelTime:
    """The clock time t̃ at which a cluster first holds a share of the mass. See `gel_time`.

    Attributes:
        kernel, N, start, share: the question that was asked.
        size: the least size that holds that share.
        mean, std: the time's mean, and its spread from run to run.
        stderr: the standard error of `mean`, which is 0 if `is_exact`.
        method: how it was found.
        runs, seed, times: if it was simulated, those of the runs, and each one's time. Else None.
    """

    kernel: Kernel
    N: int
    start: State
    share: float
    size: int
    mean: float = 0.0
    std: float = 0.0
    stderr: float = 0.0
    method: str = "the start"
    is_exact: bool = True
    runs: int | None = None
    seed: int | None = None
    times: Floats | None = None

    def __repr__(self) -> str:
        error = "" if self.is_exact else f" (standard error {self.stderr:.2g})"
        return (
            f"gel_time: {self.kernel}, N = {self.N} ({self.method}, "
            f"{'exact' if self.is_exact else 'sampled'})\n"
            f"A cluster first has {self.size:,} or more of the monomers at the mean time "
            f"{self.mean:.6g}{error}, with the spread {self.std:.6g}."
        )


def gel_time(
    kernel: KernelLike,
    N: int | None = None,
    share: float = 0.5,
    *,
    runs: int | None = None,
    seed: int | None = None,
    start: Sizes | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> GelTime:
    """The `.mean` and `.std` of the clock time at which a cluster first holds a share of the mass.

    For a kernel that gels, the mean settles as N grows and the spread shrinks. For K = sg it tends
    to −ln(1 − share)/share, which is the gel point t̃ = 1 for a small share. For a kernel that
    doesn't gel, the mean grows without end.

    It is exact unless `runs` is given: up to N = 60 for any kernel and start, and from up to 1,000
    equal clusters for K = A + B(s+g) and K = s f(g) + g f(s).

    Args:
        share: of the mass, above 0 and at most 1. With 1 it is the time of the last merge.
        runs: to simulate this many runs, at any N. The result then has each one's, as `.times`.
        seed, start, workers, executor, progress, parameters: as for `simulate`.

    Raises:
        StuckError: if a run can get stuck before such a cluster forms.

    >>> [round(gel_time("product", N).std, 2) for N in (25, 100, 400)]
    [0.42, 0.21, 0.1]
    """
    first = read_merges(read_kernel(kernel, parameters), N, 0, start)
    if not 0 < real(share) <= 1:
        raise InputError(
            f"share = {shown(share)} won't do: give a share of the mass, above 0 and at most 1."
        )
    # 0.1 means a tenth, though its float is a little more.
    size = max(1, math.ceil(Fraction(real(share)) * first.N * (1 - Fraction(1, 10**12))))
    found = GelTime(first.kernel, first.N, first.start, real(share), size)
    question = AtTime(first.kernel, first.start, math.inf)
    if runs is None and any(option is not None for option in (seed, workers, executor)):
        raise InputError("seed, workers and executor are for a simulation: give runs too.")
    with reporting(progress, "gel_time") as report:
        if runs is not None:
            return _sampled(
                found, question, Sampling.checked(runs, seed, workers, executor), report
            )
        if max(first.start.counts) >= size:
            return found
        method, mean, std = _exact(question, size, report)
    return replace(found, method=method, mean=mean, std=std)


def _exact(question: AtTime, size: int, report: Report) -> tuple[str, float, float]:
    whole = question.to_the_end
    if whole.unit and whole.start.k <= MAX_N:
        units = -(-size // whole.unit)
        if is_exact_for(whole):
            return COMBINATORIAL, *_by_steps(whole, whole.unit, units, report)
        if family := family_of(whole):
            with np.errstate(over="ignore"):
                mean, std = _by_crossing(family, units, report) * np.exp(-log_speed(whole))
            return LUSHNIKOV, float(mean), float(std)
    if cost(question, None, MASTER).refusal:
        raise OutOfReachError(
            f"N = {question.N:,} is out of reach for an exact gel_time, which needs N ≤ 60 "
            f"and the memory for it, or at most {MAX_N:,} equal clusters with K = A + B(s+g) or "
            "K = s f(g) + g f(s). To simulate it, give runs=1000."
        )
    moments: tuple[float, float] | None = chain_of(question, report).first_passage(size)
    if moments is None:
        raise _stuck(question, size)
    return MASTER, *moments


def _by_steps(whole: AfterMerges, d: int, size: int, report: Report) -> tuple[float, float]:
    """For K = A + B(s+g), the waits don't depend on the states that the run passes through."""
    log_R = log_total_rates(whole)
    if log_R.min() == -np.inf:
        raise _stuck(whole, d * size)
    still_below = np.ones(whole.t)
    for t in range(size - 1, whole.t):
        report(t, whole.t)
        still_below[t] = review_solution(replace(whole, t=t), d).all_below(size - 1)
    last = -np.diff(still_below, append=0)  # P(the wait at step t is the last).
    waits = np.exp(log_R.min() - log_R)
    mean = last @ waits.cumsum()
    variance = last @ ((waits**2).cumsum() + (waits.cumsum() - mean) ** 2)
    with np.errstate(over="ignore"):
        unit = np.exp(-log_R.min())
    return float(unit * mean), float(unit * math.sqrt(variance))


def _by_crossing(family: Family, size: int, report: Report) -> Floats:
    """The trapezoid rule in ln τ, on the density of the time."""
    h = 0.6 / math.sqrt(family.N + 16)
    early, late = span(family, size - 2)[0], span(family, family.N - 2)[1]
    tau = np.exp(np.arange(math.log(early), math.log(late) + h, h))
    f, P = family.r[:-1] / np.arange(family.N - 1, 0, -1), np.zeros(len(tau))
    for i, solution in enumerate(at_times(family, tau, stretch(report, 0, 3, 4))):
        stretch(report, 3, 4, 4)(i, len(tau))
        P[i] = h * tau[i] * solution.crossing(size, f)
    mean = P @ tau
    return np.array([mean, math.sqrt(P @ (tau - mean) ** 2)])


class _FirstTimes:
    """Each run's time, by the first run of each batch."""

    reads_log = True

    def __init__(self, plan: Plan, size: int) -> None:
        self._plan, self._size = plan, size
        self.batches: dict[int, Floats] = {}

    def take(self, runs: range, log: Log) -> None:
        read = self._plan.engine_module("_readers")
        self.batches[runs.start] = read.first_times(log, self._size)

    def absorb(self, other: Self) -> None:
        self.batches |= other.batches


def _sampled(found: GelTime, question: AtTime, sampling: Sampling, report: Report) -> GelTime:
    runs = sampling.runs
    if runs > MAX_RUNS:
        raise OutOfReachError(f"runs = {runs:,} is too many: give at most {MAX_RUNS:,}.")
    times = np.zeros(runs)
    if max(question.start.counts) < found.size:
        plan = plan_for(question)
        sampling.refuse_too_many(plan.merges)
        new = partial(_FirstTimes, plan, -(-found.size // plan.unit))
        batches = finish(sampling.collect(plan, new, 16 * plan.merges), report).batches
        times = np.concatenate([batches[first] for first in sorted(batches)]) / plan.on_own_clock(1)
    if np.isnan(times).any():
        raise _stuck(question, found.size)
    mean, std = float(times.mean()), float(times.std())
    return replace(
        found,
        mean=mean,
        std=std,
        stderr=std / math.sqrt(runs),
        method=f"{runs:,} run{'s' * (runs > 1)}, seed {sampling.seed}",
        is_exact=False,
        runs=runs,
        seed=sampling.seed,
        times=times,
    )


def _stuck(question: AtTime | AfterMerges, size: int) -> StuckError:
    return StuckError(
        f"With the kernel {question.kernel} the process can get stuck before any cluster reaches "
        f"the size {size:,}, so that time has no mean. Give a smaller share, or add a small "
        "constant to the kernel, so that no rate is 0."
    )
