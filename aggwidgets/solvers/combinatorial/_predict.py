"""`predict`: the review's combinatorial solution."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown, whole
from ..._errors import InputError, OutOfReachError
from ..._precision import Precision, check_precision
from ...counting._state import Sizes, State
from ...formulas._arrays import log_gamma
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...kernels._lookup import kernel as as_kernel
from .._progress import Progress, Report, reporting, stretch
from .._result import Result, keeping_progress
from .._stuck import refuse_if_stuck, stuck_error
from ..breaking._balance import at_rest
from ..clock._linear import mixtures, refuse_digits
from ..process import (
    AfterMerges,
    AtTime,
    Bonds,
    BreaksLike,
    Question,
    Schedule,
    check_scope,
    read_merges,
    read_question,
)
from ._core import Arithmetic, CoreSolution, core_weights
from ._floats import from_weights
from ._linear import LinearSolution
from ._mended import mended, refuse_zero_rates
from ._mixed import counts_from_mixture, from_mixture
from ._weights import log_weights
from ._weights import weights as review_weights

# The work grows as t², except in float64 for K = A + B(s+g), which has no limit.
MAX_T, MAX_T_DIGITS, MAX_T_RATIONAL = 50_000, 2_000, 500

Weighting: TypeAlias = Literal["review", "mended"]


def predict(
    kernel: KernelLike | Schedule,
    N: int | None = None,
    t: int | None = None,
    *,
    time: float | None = None,
    start: Sizes | None = None,
    breaks: BreaksLike | None = None,
    weights: Weighting = "review",
    precision: Precision = None,
    progress: Progress = True,
    **parameters: Any,
) -> Result:
    """The review's combinatorial solution after t merges: Eqs. (21), (27), (29) and (35).

    It is exact for K = A + B(s+g), and an approximation otherwise.

    Args:
        kernel: a Kernel, a catalogue name, a formula, a function or a schedule by merges.
        N: the total mass, which is the number of monomers.
        t: the number of merges.
        time: in place of t, the clock time t̃, when each pair of clusters merges at the rate K/N.
            It needs K = A + B(s+g), and at most 10,000 clusters at the start.
        start: {d: count}, to start from d-mers. For K = A + B(s+g) and t merges it may be a mixture
            of up to 1,000 clusters. The result then has the means, and from two sizes the spread.
        breaks: the rate F(s, g) at which a cluster breaks, or `aw.bonds(rate)`. With time=math.inf
            it gives the state at rest, exactly, up to N = 10,000, for bonds or any F in balance
            with K. A finite time needs bonds, K = A + B(s+g), and a start of monomers.
        weights: "review" for those of the recursion (31), or "mended" to carry them along the
            process with the mean field. That is a heuristic, exact only where the review's
            weights are, and usually ten to a hundred times closer. Where it is known to be weak
            it warns, and the result's `.note` says why. A schedule needs them.
        precision: None for float64, a number of digits for mpmath, or "rational" for Fractions.
            In float64, values below 1e-200 may come out as 0.
        progress: False to hide the bar that long work shows, or a function of (done, total).
        parameters: the kernel's, such as A=2.

    >>> r = predict("product", N=5, t=3, precision="rational")
    >>> r.probability([4, 1]), r.is_exact
    (Fraction(8, 11), False)
    >>> round(float(predict("free_molecular", N=500, t=475, weights="mended").mean[1]), 2)
    1.14
    """
    keywords = parameters | {"breaks": breaks}
    question = read_question(kernel, N, t, time, start, keywords)
    return predict_each([question], weights=weights, precision=precision, progress=progress)[0]


def predict_each(
    questions: Sequence[Question],
    *,
    weights: Weighting = "review",
    precision: Precision = None,
    progress: Progress = True,
) -> list[Result]:
    """Questions that differ only in their rising t or time."""
    check_scope("predict", questions[-1])
    check_weighting(weights)
    results: list[Result] = []
    with reporting(progress, "predict") as report:
        if isinstance(questions[0], AtTime):
            return keeping_progress(
                _at_times(cast(list[AtTime], questions), precision, report), progress
            )
        # The last step first: it finds the weights for them all, and any refusal.
        for done, problem in enumerate(cast(list[AfterMerges], questions)[::-1]):
            part = stretch(report, done, done + 1, len(questions))
            results.append(prediction(problem, weights, precision, part))
    if noted := [result for result in results if result.note]:
        where = f"At t = {noted[-1].t} and later: " if len(results) > 1 else ""
        warnings.warn(where + noted[-1].note, stacklevel=3)
    return keeping_progress(results[::-1], progress)


def _at_times(questions: list[AtTime], precision: Precision, report: Report) -> list[Result]:
    refuse_digits(precision)
    timed = [question for question in questions if question.time < math.inf]
    parts: list[dict[str, Any]] = []
    if timed:
        whole = timed[-1].to_the_end
        _refuse_on_a_clock(timed[-1])
        parts += mixtures(timed, lambda t: prediction(replace(whole, t=t)), report)
    parts += [at_rest(question, report) for question in questions[len(timed) :]]
    last = questions[-1]
    again = partial(predict, last.kernel, start=last.start)
    again = partial(again, breaks=last.breaks) if last.breaks else again
    result = partial(Result, source="predict", method="combinatorial", is_exact=True)
    return [
        result(question, again=partial(again, time=question.time), **found)
        for question, found in zip(questions, parts, strict=True)
    ]


def _refuse_on_a_clock(question: AtTime) -> None:
    whole = question.to_the_end
    if question.breaks:
        if not (isinstance(question.breaks, Bonds) and whole.unit == 1 and is_exact_for(whole)):
            raise InputError(
                "On the way to rest, predict covers only K = A + B(s+g) with aw.bonds, from "
                "monomers. Use solve (to N = 50) or simulate, which take any breaks, or give "
                "time=math.inf for the state at rest."
            )
    elif whole.unit is None:
        raise _mixed_start(whole)
    elif not is_exact_for(whole):
        raise InputError(
            f"predict has no answer at a clock time for the kernel {whole.kernel}: the counting "
            "method counts merges, and knows when they happen only for K = A + B(s+g). Use solve "
            "or simulate, which take time for any kernel, or give t, a number of merges."
        )


def _mixed_start(problem: AfterMerges) -> InputError:
    return InputError(
        f"start = {shown(dict(problem.start.counts))} mixes sizes, and the counting method covers "
        "that only for a positive K = A + B(s+g), after t merges, and with precision left out. Use "
        "solve, simulate or mean_field, which take any."
    )


def check_weighting(weights: Any) -> None:
    if not isinstance(weights, str) or weights not in ("review", "mended"):
        raise InputError(f'weights = {shown(weights)} won\'t do: give "review" or "mended".')


def prediction(
    problem: AfterMerges,
    weights: Weighting = "review",
    precision: Precision = None,
    progress: Progress = False,
) -> Result:
    """`predict` with no warning, for callers that show the result's `.note` themselves."""
    check_weighting(weights)
    precision = check_precision(precision)
    if weights == "mended" and precision is not None:
        raise InputError(
            f"precision = {shown(precision)} won't do with mended weights, which come from a "
            "numerical integration in float64. Leave precision out."
        )
    if problem.schedule and weights != "mended":
        raise InputError(
            "The review's weights can't say when a merge happened, so they take no schedule. Give "
            'weights="mended", which approximates, or use solve or simulate.'
        )
    if (d := problem.unit) is None:
        return _from_mixture(problem, precision, progress)
    numbers = Arithmetic(precision)
    convert: Callable[[Any], Any] = numbers.rounded if precision else float
    zero = convert(0)
    with reporting(progress, "predict") as report:
        solution, note = _weighted_solution(problem, d, weights, precision, report)
        moments = solution.moments()

    def converted(values: Any) -> NDArray[Any]:
        if precision is None:
            return np.asarray(values, dtype=float)
        return np.array([convert(value) if value else zero for value in values], dtype=object)

    def by_size(values: Any) -> NDArray[Any]:
        array = np.full(problem.N + 1, zero)
        array[d : problem.largest + 1 : d] = converted(values)
        return array

    def distribution(s: int) -> NDArray[Any]:
        if s % d or s > problem.largest:
            return converted(_certainly(0, problem.k))
        return converted(solution.distribution(s // d - 1))

    def probability(state: State) -> Any:
        if any(s % d for s in state.counts):
            return zero
        return convert(solution.probability({s // d - 1: n for s, n in state.counts.items()}))

    def covariance(s: int, g: int) -> Any:
        m, n = s // d - 1, g // d - 1
        return convert(solution.together(m, n) - moments[0][m] * moments[0][n])

    is_exact = is_exact_for(problem)
    mend = ", mended weights" + ("" if is_exact else ": a heuristic")
    return Result(
        problem,
        source="predict",
        method="combinatorial" + (mend if weights == "mended" else ""),
        is_exact=is_exact,
        mean=by_size(moments[0]),
        variance=by_size(moments[1]),
        distribution=distribution,
        probability=probability,
        largest=lambda: by_size(solution.largest()),
        covariance=covariance,
        again=partial(prediction, problem, weights, precision),
        note=note,
    )


def _from_mixture(problem: AfterMerges, precision: Precision, progress: Progress) -> Result:
    if precision is not None or not counts_from_mixture(problem):
        raise _mixed_start(problem)
    with reporting(progress, "predict") as report:
        found = from_mixture(problem, report)
    method, again = "combinatorial", partial(prediction, problem)
    return Result(problem, source="predict", method=method, is_exact=True, again=again, **found)


def omega(kernel: KernelLike, largest: int, *, precision: Precision = None) -> NDArray[Any]:
    """ω_g = x_g/(g−1)! for g = 0..largest, by the recursion (31). ω_0 is 0.

    >>> [int(w) for w in omega("product", 5, precision="rational")]
    [0, 1, 1, 3, 16, 125]
    """
    K, precision = as_kernel(kernel), check_precision(precision)
    largest = whole("largest", largest, 1, _limit(precision) + 1)
    if precision is None:
        logs = log_weights(K, largest) + log_gamma(np.arange(1.0, largest + 2))
        outside = np.flatnonzero(np.isfinite(logs) & (np.abs(logs) > 700))
        if len(outside):
            raise OutOfReachError(
                f"largest = {largest} is too large: ω_{outside[0]} doesn't fit in a float. Ask for "
                "mpmath's numbers, as in precision=15."
            )
        return np.exp(logs)
    numbers = Arithmetic(precision)
    with reporting(True, "omega") as report:
        y = core_weights(K, largest, 1, numbers, report)
    return np.array([numbers.rounded(y_g * math.factorial(g)) for g, y_g in enumerate(y)])


def is_exact_for(problem: AfterMerges) -> bool:
    """Whether K = A + B(s+g), which gives every state of a step the same total rate."""
    return not problem.schedule and _linear_form(problem.kernel, problem.largest) is not None


def is_mended(problem: AfterMerges, weights: Weighting) -> bool:
    """Whether mending was asked for, and there is anything to mend."""
    return weights == "mended" and min(problem.k, problem.t) > 1 and not is_exact_for(problem)


def review_solution(problem: AfterMerges, d: int = 1) -> Any:
    """The solution in float64 with the review's weights, for sizes in units of d."""
    return _solution(problem, d, None, lambda done, total: None)


def log_probability(K: Kernel, state: State) -> float:
    """ln P(Ω) by Eq. (21), which stays finite where P(Ω) underflows."""
    solution = review_solution(read_merges(K, state.N, state.t))
    counts = {s - 1: n for s, n in state.counts.items()}
    if isinstance(solution, CoreSolution):
        p = solution.probability(counts)
        return float(p.context.log(p))
    return float(solution.log_probability(counts))


def _linear_form(K: Kernel, largest: int) -> tuple[Any, Any] | None:
    form = K._bilinear(largest)
    return form[:2] if form and form[2] == 0 else None


def _limit(precision: Precision) -> int:
    if precision is None:
        return MAX_T
    return MAX_T_RATIONAL if precision == "rational" else MAX_T_DIGITS


def _weighted_solution(
    problem: AfterMerges, d: int, weights: Weighting, precision: Precision, report: Report
) -> tuple[Any, str]:
    """The solution, and its note."""
    if problem.schedule:
        refuse_zero_rates(problem, d)
        if problem.k == 1:
            return _OneState(problem.k, problem.t), ""
    if not is_mended(problem, weights):
        return _solution(problem, d, precision, report), ""
    return mended(problem, d, report)


def _solution(problem: AfterMerges, d: int, precision: Precision, report: Report) -> Any:
    """The solution for sizes in units of d. A start of d-mers is monomers with K(ds, dg)."""
    K, k, t = problem.kernel, problem.k, problem.t
    if t == 0:
        return _OneState(k, t)
    form = _linear_form(K, problem.largest) if precision is None else None
    if form and min(form) >= 0 < max(form):
        return LinearSolution(form[0], form[1] * d, k, t) if k > 1 else _OneState(k, t)
    if t > _limit(precision):
        mode = f" with precision={precision!r}" if precision else " for this kernel"
        raise OutOfReachError(
            f"t = {t:,} is out of reach{mode}: give t of at most {_limit(precision):,}, or "
            + ("leave precision out." if precision else "use simulate.")
        )

    def weighed(done: int, total: int) -> None:
        report(700 * done // total, 1000)

    def tick(share: float) -> None:
        report(700 + int(300 * share), 1000)

    solution: Any
    if precision is None:
        y = review_weights(K, t + 1, d, weighed)
        if y.has_zero_rates:
            refuse_if_stuck(problem)
        if k == 1:
            solution, empty = _OneState(k, t), not y.mantissa[t + 1]
        elif y.steep_from <= t + 1:
            if t > MAX_T_DIGITS:
                raise OutOfReachError(
                    f"t = {t:,} is out of reach for the kernel {K}, whose rates are too extreme "
                    f"for float64. Give t of at most {max(MAX_T_DIGITS, int(y.steep_from) - 2):,}."
                )
            return _solution(problem, d, 17, report)
        else:
            solution = from_weights(y, k, t, tick)
            empty = solution.log_Z == -np.inf
    else:
        numbers = Arithmetic(precision)
        refuse_if_stuck(problem)
        terms = core_weights(K, t + 1, d, numbers, weighed)
        solution = CoreSolution(terms, k, numbers, tick) if k > 1 else _OneState(k, t)
        empty = not (solution.Z if k > 1 else terms[-1])
    if empty:
        raise stuck_error(problem)
    return solution


def _certainly(n: int, k: int) -> list[int]:
    return [0] * n + [1] + [0] * (k - n)


class _OneState:
    """The start or the end, where there is one state: k clusters with t merges each."""

    def __init__(self, k: int, t: int) -> None:
        self.k, self.t = k, t

    def moments(self) -> tuple[list[int], list[int]]:
        return [0] * self.t + [self.k], [0] * (self.t + 1)

    def distribution(self, m: int) -> list[int]:
        return _certainly(self.k if m == self.t else 0, self.k)

    def largest(self) -> list[int]:
        return _certainly(self.t, self.t)

    def probability(self, counts: Mapping[int, int]) -> int:
        return 1

    def log_probability(self, counts: Mapping[int, int]) -> float:
        return 0.0
