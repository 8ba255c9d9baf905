"""The combinatorial solution with mended weights, and what is known to be weak in it.

The review's weights are those of the process's first instant. Mended ones are carried along to
the step that is asked for. It is a heuristic: docs/accuracy.md has the measurements.
"""

import numpy as np

from ..._errors import KernelError, OutOfReachError
from ..._host import Lock
from ...formulas._arrays import Floats
from .._progress import Report, stretch
from .._stuck import refuse_if_stuck
from ..process import AfterMerges, Stage
from ._carried import BrokeDown, Carried, carry
from ._floats import FloatSolution, from_weights
from ._weights import LN2, Weights, weights

MAX_T = 10_000
# Two grids must agree to this share of the clusters. The finer one is about four times closer.
_TOLERANCE = 1e-3
_FINENESS = (1, 2, 4, 8, 16)
_MOST_WORK = 1e8  # Of fineness · t², past the first two grids.
_MOST_SIZES_IN_STAGES = 3e5
_ALL_STEPS_UP_TO = 1024
_BYTES_KEPT = 60e6

_FEW_CLUSTERS = 10
_GIANT_MASS = 0.1
# Against `solve`, the error in the means is about as large as this gap in the share of singles.
_MOST_GAP = 0.25

_known: dict[tuple[tuple[Stage, ...], int, int, int, int], Carried] = {}
_lock = Lock()


def mended(problem: AfterMerges, unit: int, report: Report) -> tuple[FloatSolution, str]:
    """The solution for k ≥ 2 and t ≥ 2, and a warning, or "" if no weakness is known."""
    k, t = problem.k, problem.t
    if t > MAX_T:
        raise _refusal(problem, f"they reach only t = {MAX_T:,}")
    refuse_if_stuck(problem)
    # One pass serves many steps. Which ones depends on t alone, so the cache changes no result.
    last = min(k + t - 2, MAX_T, max(_ALL_STEPS_UP_TO, 2 ** (t - 1).bit_length()))
    stages = len(_stages(problem))
    if stages > 1 and stages * last * (1 + last / 500) > _MOST_SIZES_IN_STAGES:
        raise _refusal(problem, f"{stages:,} stages are too many for a system of this size")
    coarse, cause = None, ""
    for fineness in _FINENESS:
        if fineness > 2 and stages * fineness * last**2 > _MOST_WORK:
            break
        part = stretch(report, fineness - 1, 2 * fineness - 1, max(3, 2 * fineness - 1))
        try:
            carried = _carried(problem, unit, last, fineness, part)
            solution = from_weights(_as_weights(carried.at(t, k)), k, t, lambda share: None)
        except BrokeDown as error:
            if cause == str(error):
                break
            coarse, cause = None, str(error)
            continue
        fine = solution.means()
        if coarse is not None and np.abs(fine - coarse).sum() / (2 * k) < _TOLERANCE:
            if abs(fine[0] / k - carried.singles(t, k)) > _MOST_GAP:
                raise _refusal(problem, "they contradict the mean field that they rest on")
            return solution, _weakness(problem, carried)
        coarse, cause = fine, "the answer doesn't settle as the grids are refined"
    raise _refusal(problem, cause)


def _stages(problem: AfterMerges) -> tuple[Stage, ...]:
    """Those that have begun."""
    return tuple(stage for stage in problem.stages if stage.begin < problem.t)


def refuse_zero_rates(problem: AfterMerges, unit: int) -> None:
    """Under a schedule, a rate of 0 could lead to a dead end that the weights wouldn't show."""
    for _, K in _stages(problem):
        if weights(K, problem.t + 1, unit).has_zero_rates:
            raise _refusal(problem, f"under a schedule they need positive rates, and {K} has zeros")


def _carried(problem: AfterMerges, unit: int, last: int, fineness: int, report: Report) -> Carried:
    key = (_stages(problem), unit, problem.start.k, last, fineness)
    try:
        found = _known.get(key) or carry(*key, report)
    except KernelError as error:
        raise KernelError(
            f"{error} (Mended weights need K for all pairs of sizes up to {unit * (last + 2):,}, "
            "whatever t is.)"
        ) from None
    if all(K.formula for _, K in key[0]):  # A function may read variables that have changed.
        with _lock:
            _known.pop(key, None)
            _known[key] = found
            while sum(one.nbytes for one in _known.values()) > max(_BYTES_KEPT, 2 * found.nbytes):
                del _known[next(iter(_known))]
    return found


def _as_weights(logs: Floats) -> Weights:
    exponent = np.floor(logs / LN2)
    built = logs > -np.inf
    mantissa = np.zeros(len(logs))
    mantissa[built] = np.exp(logs[built] - LN2 * exponent[built])
    return Weights(mantissa, exponent)


def _weakness(problem: AfterMerges, carried: Carried) -> str:
    if carried.giant_mass(problem.t, problem.k) > _GIANT_MASS:
        cause = (
            "a giant cluster may have formed, as it does past a gel point. If K(1, g) grows faster "
            "than g, they can even be worse than the review's"
        )
    elif problem.k < _FEW_CLUSTERS:
        cause = f"they rest on a mean field, and only {problem.k} clusters are left"
    else:
        return ""
    return f"Mended weights are weak here: {cause}. Check them against solve or simulate."


def _refusal(problem: AfterMerges, cause: str) -> OutOfReachError:
    return OutOfReachError(
        f"Mended weights have no answer for {problem.schedule or problem.kernel} at N = "
        f"{problem.N:,}, t = {problem.t:,}: {cause}. Give a smaller t, or use simulate."
    )
