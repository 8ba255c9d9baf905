"""`solve`: the true process, with no sampling."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._precision import Precision, check_precision
from ...counting._state import Sizes, State
from ...kernels._lookup import KernelLike
from .._problem import Problem, pose
from .._progress import Progress, Report, reporting
from .._result import Result
from ..combinatorial._predict import predict
from . import _master
from ._census import Census
from ._cost import COMBINATORIAL, RANDOM_GRAPH, Cost, cost
from ._random_graph import RandomGraph


def solve(
    kernel: KernelLike,
    N: int | None = None,
    t: int | None = None,
    *,
    start: Sizes | None = None,
    precision: Precision = None,
    method: str | None = None,
    progress: Progress = True,
) -> Result:
    """The true process after t merges: means, variances, P(n_s) and P(Ω), with no sampling.

    The result's `method` says which of these was used:

    - "combinatorial": K = A + B(s+g) from equal clusters, at any size.
    - "random-graph integral": K ∝ sg from up to 1,000 equal clusters, to 1e-9 or better.
    - "master equation": any kernel and any start. It reaches every t up to N = 100 and the first
      85 steps at any N, in minutes and under 700 MB. Fractions reach N = 30, and 50 digits N = 50.

    Args:
        kernel: a Kernel, a catalogue name, a formula or a function.
        N: the total mass, which is the number of monomers.
        t: the number of merges.
        start: {size: count}, to start from something other than monomers.
        precision: None for float64, a number of digits for mpmath, or "rational" for Fractions.
            In float64, values below 1e-100 may lose digits or come out as 0.
        method: one of the three names, to insist on it.
        progress: False to hide the bar that long work shows, or a function of (done, total).

    Raises:
        OutOfReachError: at once, if there are too many states for the time or the free memory.
        StuckError: if the process can reach a state in which no pair can merge.

    >>> r = solve("product", N=5, t=3, precision="rational")
    >>> r.probability([4, 1]), r.method
    (Fraction(31, 42), 'master equation')
    """
    problem, precision = pose(kernel, N, t, start), check_precision(precision)
    estimate = cost(problem, precision, method)
    estimate.check()
    K, t, start = problem.kernel, problem.t, problem.start
    if estimate.method == COMBINATORIAL:
        result = predict(K, t=t, start=start, precision=precision, progress=progress)
        result.source = "solve"
        return result
    with reporting(progress, "solve") as report:
        if estimate.method == RANDOM_GRAPH:
            answers = _by_random_graph(problem, report)
        else:
            answers = _by_master_equation(problem, precision, estimate, report)
    method = estimate.method
    again = partial(solve, K, t=t, start=start, precision=precision, method=method)
    return Result(problem, source="solve", method=method, is_exact=True, again=again, **answers)


def _by_master_equation(
    problem: Problem, precision: Precision, estimate: Cost, report: Report
) -> dict[str, Any]:
    if precision is None:
        return _from_census(problem, *_master.in_floats(problem, estimate, report))
    return _from_census(problem, *_master.in_digits(problem, precision, estimate, report))


def _from_census(
    problem: Problem, census: Census, probability: Any, rounded: Any = None
) -> dict[str, Any]:
    mean, variance = census.moments(problem.N, rounded)
    return {
        "mean": mean,
        "variance": variance,
        "distribution": lambda s: census.distribution(s, problem.k, rounded),
        "probability": probability,
    }


def _by_random_graph(problem: Problem, report: Report) -> dict[str, Any]:
    N, k, t = problem.N, problem.k, problem.t
    if k == 1 or t <= 1:  # There is one state, and the last is never left.
        counts = State({problem.largest: 1, N // problem.start.k: k - 1} if t else problem.start)
        sizes, n = np.array(list(counts.counts.items())).T
        census = Census(sizes, n, np.ones((len(n), 1)))
        return _from_census(problem, census, lambda state: float(state == counts))

    d = N // problem.start.k  # K(ds, dg) ∝ sg, so d-mers behave as monomers do.
    graph = RandomGraph(N // d, t, report)
    mean, variance = np.zeros((2, N + 1))
    reached = slice(d, problem.largest + 1, d)
    mean[reached], variance[reached] = graph.moments(report)

    def distribution(s: int) -> NDArray[np.float64]:
        return np.eye(1, k + 1)[0] if s % d else graph.distribution(s // d)

    def probability(state: State) -> float:
        if any(s % d for s in state.counts):
            return 0.0
        return graph.probability(State({s // d: n for s, n in state.counts.items()}))

    return {
        "mean": mean,
        "variance": variance,
        "distribution": distribution,
        "probability": probability,
    }
