"""`solve`: the true process, with no sampling."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, cast

from ..._precision import Precision, check_precision
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from .._progress import Progress, reporting
from .._result import Result, keeping_progress
from ..clock import _exact as clock
from ..combinatorial._predict import predict_each
from ..lushnikov._answers import after_merges
from ..process import (
    AfterMerges,
    AtTime,
    BreaksLike,
    Question,
    Schedule,
    check_scope,
    read_question,
)
from . import _master
from ._cost import COMBINATORIAL, MASTER, cheapest


def solve(
    kernel: KernelLike | Schedule,
    N: int | None = None,
    t: int | None = None,
    *,
    time: float | None = None,
    start: Sizes | None = None,
    breaks: BreaksLike | None = None,
    precision: Precision = None,
    method: str | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> Result:
    """The true process after t merges, or at a clock time, with no sampling.

    The result's `method` says which of these was used:

    - "combinatorial": K = A + B(s+g) from equal clusters: any number, or 10,000 at a clock time.
      Past the master equation's reach, it also gives the means from a mixture of up to 1,000.
    - "random-graph integral": K ∝ sg from up to 1,000 equal clusters, to 1e-9 or better.
    - "Lushnikov's solution": K = s f(g) + g f(s) from up to 1,000 equal clusters, and K ∝ sg at a
      clock time. The form is recognised from the kernel's values.
    - "master equation": any kernel and any start. It reaches every t up to N = 100 and the first
      85 steps at any N, in minutes and under 700 MB. Fractions reach N = 30, and 50 digits N = 50.
      At a clock time it reaches N = 60. Without Numba, the first 64 steps are within reach.

    Args:
        kernel: a Kernel, a catalogue name, a formula, a function or a schedule.
        N: the total mass, which is the number of monomers.
        t: the number of merges.
        time: in place of t, the clock time t̃, when each pair of clusters merges at the rate K/N.
            A run that has ended, or is stuck, stays as it is. Values below 1e-20 may lose digits
            or come out as 0.
        start: {size: count}, to start from something other than monomers.
        breaks: with time, the rate F(s, g) at which a cluster breaks into s and g: a number,
            whatever `aw.kernel` takes, or `aw.bonds(rate)`. It reaches N = 50, and time=math.inf
            gives the state at rest.
        precision: None for float64, a number of digits for mpmath, or "rational" for Fractions.
            In float64, values below 1e-100 may lose digits or come out as 0.
        method: one of the four names, to insist on it.
        progress: False to hide the bar that long work shows, or a function of (done, total).
        parameters: the kernel's, such as A=2.

    Raises:
        OutOfReachError: at once, if there are too many states for the time or the free memory.
        StuckError: if a state in which no pair can merge can be reached before step t.

    >>> r = solve("product", N=5, t=3, precision="rational")
    >>> r.probability([4, 1]), r.method
    (Fraction(31, 42), 'master equation')
    >>> solve("constant", N=2, time=1).clusters.round(4).tolist()
    [0.0, 0.3935, 0.6065]
    """
    keywords = parameters | {"breaks": breaks}
    question = read_question(kernel, N, t, time, start, keywords)
    return solve_each([question], precision=precision, method=method, progress=progress)[0]


def solve_each(
    questions: Sequence[Question],
    *,
    precision: Precision = None,
    method: str | None = None,
    progress: Progress = True,
) -> list[Result]:
    """Questions that differ only in their rising t or time, answered in one pass."""
    check_scope("solve", questions[-1])
    last, precision = questions[-1], check_precision(precision)
    if isinstance(last, AtTime):
        estimate = clock.cost(last, precision, method)
    else:
        estimate = cheapest(last, precision, method)
    estimate.check()
    method = estimate.method
    if method == COMBINATORIAL:
        results = predict_each(questions, precision=precision, progress=progress)
        for each in results:
            each.source = "solve"
        return results

    answers: Iterable[dict[str, Any]]
    problems = cast(list[AfterMerges], questions)
    with reporting(progress, "solve") as report:
        if isinstance(last, AtTime):
            answers = clock.at_times(cast(list[AtTime], questions), method, report)
        elif method != MASTER:
            answers = after_merges(problems, report)
        elif precision is None:
            answers = _master.in_floats(problems, estimate, report)
        else:
            answers = _master.in_digits(problems, precision, estimate, report)
        again = partial(
            solve,
            last.schedule or last.kernel,
            start=last.start,
            precision=precision,
            method=method,
        )
        again = partial(again, breaks=last.breaks) if last.breaks else again
        result = partial(Result, source="solve", method=method, is_exact=True)
        results = [
            result(question, again=partial(again, **question.when), **found)
            for question, found in zip(questions, answers, strict=True)
        ]
    return keeping_progress(results, progress)
