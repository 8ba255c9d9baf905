"""Lushnikov's solutions as arguments for Result: from monomers to the start's own clusters."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...counting._state import State
from ...formulas._arrays import Floats
from .._progress import Report, stretch
from ..exact._census import Census, answers
from ..process import AfterMerges, AtTime
from ._at_time import at_times
from ._family import family_of, log_speed
from ._integral import Integral, factorial_moments


def after_merges(problems: list[AfterMerges], report: Report) -> Iterator[dict[str, Any]]:
    family = family_of(problems[-1])
    assert family is not None
    steps = [problem.t for problem in problems if problem.t > 1 and problem.k > 1]
    moments = factorial_moments(family, steps, stretch(report, 0, 9, 10)) if steps else {}
    for problem in problems:
        if problem.t not in moments:
            yield _one_state(problem)
            continue
        report(900, 1000)
        integral, (mean, pairs) = Integral(family, problem.t), moments[problem.t]
        yield _in_units(problem.start, problem.k, integral, mean, integral.variance(mean, pairs))


def at_clock_times(questions: list[AtTime], report: Report) -> Iterator[dict[str, Any]]:
    whole = questions[-1].to_the_end
    family, N = family_of(whole), whole.N
    assert family is not None
    with np.errstate(divide="ignore"):
        logs = np.log([question.time for question in questions]) + log_speed(whole)
    tau = np.exp(np.minimum(logs, 700)) * (logs > -600)
    for i, solution in enumerate(at_times(family, tau, stretch(report, 0, 9, 10))):
        stretch(report, 9, 10, 10)(i, len(tau))
        found = _in_units(whole.start, family.N, solution, solution.mean[1:], solution.variance[1:])
        yield found | {"clusters": lambda at=solution: np.pad(at.clusters(), (0, N - family.N))}


def _one_state(problem: AfterMerges) -> dict[str, Any]:
    """The first two steps have one state each. So has the last, which is never left."""
    d = problem.N // problem.start.k
    only = State({problem.largest: 1, d: problem.k - 1} if problem.t else problem.start)
    sizes, n = np.array(list(only.counts.items())).T
    listed = [(np.ones(1), sizes[None], n[None])]
    found = answers(Census(sizes, n, np.ones((len(n), 1))), lambda: listed, problem.N, problem.k)
    return found | {"probability": lambda state: float(state == only)}


def _in_units(
    start: State, k: int, solution: Any, mean: Floats, variance: Floats
) -> dict[str, Any]:
    """K(ds, dg) is in the family too, so d-mers behave as monomers do. Arrays begin at size 1."""
    d = start.N // start.k

    def by_size(values: Floats) -> Floats:
        array = np.zeros(start.N + 1)
        array[d::d][: len(values)] = values
        return array

    def distribution(s: int) -> Floats:
        return np.eye(1, k + 1)[0] if s % d else solution.distribution(s // d)

    def probability(state: State) -> float:
        if any(s % d for s in state.counts):
            return 0.0
        return float(solution.probability(State({s // d: n for s, n in state.counts.items()})))

    def covariance(s: int, g: int) -> float:
        return float(solution.together(s // d, g // d) - mean[s // d - 1] * mean[g // d - 1])

    return {
        "mean": by_size(mean),
        "variance": by_size(variance),
        "distribution": distribution,
        "probability": probability,
        "largest": lambda: by_size(solution.largest()),
        "covariance": covariance,
    }
