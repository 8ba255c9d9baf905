"""How far the review's combinatorial solution (`predict`) is from the true process (`solve`)."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from .._checks import shown, whole
from .._errors import InputError, NotAvailableError
from ..formulas._arrays import Floats
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ._progress import Progress, Report, reporting, stretch
from .combinatorial._mended import mended
from .combinatorial._predict import Weighting, check_weighting, is_mended, prediction
from .combinatorial._weights import log_weights
from .exact._census import Census
from .exact._cost import COMBINATORIAL, MASTER, RANDOM_GRAPH, cost
from .exact._layer import CERTAIN, Layer, Tick
from .exact._master import layers, ticker
from .exact._random_graph import all_means
from .exact._solve import solve
from .process import AfterMerges, read_kernel, read_merges

# For K = sg the means need no states. These many are listed for the total variation alone: all
# of them if that takes seconds (N = 80), and otherwise those of the first steps.
_ALL_STATES, _FIRST_STATES = 2e7, 1.5e6


class Distance:
    """Two distances between `predict` and `solve`: 0 if they agree, and at most 1.

    They are numbers from `approximation_error`, and arrays from `error_over_t` and `error_over_N`.
    Values below about 1e-13 are rounding.

    Attributes:
        kernel, N, t, weights: where they were measured, and for which weights.
        means: Σ_s |⟨n_s⟩ predicted − ⟨n_s⟩ true| / 2k, the share of the clusters that the
            prediction puts at the wrong size. It is never more than the total variation.
        note: where the total variation is missing and why, or "" if it is complete.
    """

    weights: Weighting = "review"  # For pickles from before there was a choice.

    def __init__(
        self,
        kernel: Kernel,
        N: Any,
        t: Any,
        means: Any,
        total_variation: Any,
        note: str,
        weights: Weighting = "review",
    ) -> None:
        self.weights = weights
        self.kernel, self.N, self.t, self.means, self.note = kernel, N, t, means, note
        self._total_variation = total_variation

    @property
    def total_variation(self) -> Any:
        """½ Σ_Ω |P(Ω) by Eq. (21) − P(Ω) true|: the most that any event's probability is off.

        It needs every state. Where there are too many, an array holds NaN and a number raises.
        """
        if np.ndim(self._total_variation) == 0 and self.note:
            raise NotAvailableError(self.note)
        return self._total_variation

    def __repr__(self) -> str:
        columns = np.broadcast_arrays(self.N, self.t, self.means, self._total_variation)
        rows = [
            f"{N:>8}{t:>8}{means:>14.4g}{'–' if np.isnan(total) else f'{total:.4g}':>18}"
            for N, t, means, total in zip(*map(np.atleast_1d, columns), strict=True)
        ]
        if len(rows) > 12:
            rows[6:-5] = [f"{'…':>8}"]
        header = f"{'N':>8}{'t':>8}{'means':>14}{'total_variation':>18}"
        mend = ", with mended weights," if self.weights == "mended" else ""
        title = f"predict{mend} against solve: {self.kernel}"
        return "\n".join([title, header, *rows, self.note]).rstrip()


def approximation_error(
    kernel: KernelLike,
    N: int,
    t: int,
    *,
    weights: Weighting = "review",
    total_variation: bool | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> Distance:
    """The distance between `predict` and `solve` after t merges of N monomers.

    The result has `.means`, which is Σ_s |Δ⟨n_s⟩| / 2k, and `.total_variation`, which is
    ½ Σ_Ω |ΔP(Ω)|. Both reach as far as `solve` does, except that for K = sg the means reach
    N = 1,000 and the total variation, which needs every state, doesn't.

    Args:
        weights: "review" or "mended", as in `predict`.
        total_variation: True to insist on it however long it takes, and False to skip it. By
            default it is skipped only for K = sg, where it would take more than some seconds.
        progress: False to hide the bar that long work shows, or a function of (done, total).
        parameters: the kernel's, such as A=2.

    >>> error = approximation_error("product", N=5, t=3)
    >>> round(error.total_variation, 9) == round(31 / 42 - 8 / 11, 9)
    True
    """
    problem = read_merges(read_kernel(kernel, parameters), N, t)
    listed = _lists_states(problem, weights, total_variation)
    with reporting(progress, "comparing") as report:
        means, total = _at_one_step(problem, weights, listed, total_variation, report)
    note = _note(total_variation, "") if np.isnan(total) else ""
    return Distance(problem.kernel, problem.N, problem.t, means, total, note, weights)


def error_over_t(
    kernel: KernelLike,
    N: int,
    *,
    last: int | None = None,
    weights: Weighting = "review",
    total_variation: bool | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> Distance:
    """`approximation_error` for every t from 0 to `last` (by default N − 1), in one pass.

    `.t`, `.means` and `.total_variation` are arrays indexed by t. For K = sg at large N the total
    variation is NaN after the first steps, and `.note` says so.

    >>> error = error_over_t("product", N=5)
    >>> error.total_variation.round(4).tolist()
    [0.0, 0.0, 0.0, 0.0108, 0.0]
    """
    kernel, N = read_kernel(kernel, parameters), whole("N", N, 1)
    problem = read_merges(kernel, N, N - 1 if last is None else whole("last", last, 0, N - 1))
    listed, method = _lists_states(problem, weights, total_variation), cost(problem).method
    steps = np.arange(problem.t + 1)
    means, total = np.zeros(len(steps)), np.full(len(steps), np.nan)
    with reporting(progress, "comparing") as report:
        if method == COMBINATORIAL:
            prediction(problem)  # To refuse a kernel that isn't a valid rate.
            total[:] = np.nan if total_variation is False else 0
        elif listed:
            means, total = _walk(problem, weights, 0, total_variation is not False, report)
        else:
            true = all_means(N, problem.t, stretch(report, 0, 3, 5))
            for t in steps.tolist():
                stretch(report, 3, 4, 5)(t, len(steps))
                means[t] = _in_means(replace(problem, t=t), weights, true[t])
            if total_variation is None:
                early = _first_steps(problem)
                total[: early.t + 1] = _walk(early, weights, 0, True, stretch(report, 4, 5, 5))[1]
    missing = steps[np.isnan(total)]
    note = _note(total_variation, f" from t = {missing[0]} on") if len(missing) else ""
    return Distance(problem.kernel, N, steps, means, total, note, weights)


def error_over_N(
    kernel: KernelLike,
    Ns: Iterable[int],
    theta: float,
    *,
    weights: Weighting = "review",
    total_variation: bool | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> Distance:
    """`approximation_error` for each N in `Ns`, at the same stage θ = t/N of the process.

    t is θN rounded to the nearest step, and at most N − 1. `.N`, `.t`, `.means` and
    `.total_variation` are arrays in the order of `Ns`. For K = sg the total variation is NaN at
    large N, and `.note` says so.

    >>> error_over_N("product", [5, 10, 20], theta=0.6).t.tolist()
    [3, 6, 12]
    """
    if isinstance(theta, bool) or not isinstance(theta, Real) or not 0 <= theta <= 1:
        raise InputError(f"theta = {shown(theta)} won't do: give t/N, a number from 0 to 1.")
    kernel = read_kernel(kernel, parameters)
    problems: list[AfterMerges] = []
    for N in Ns if isinstance(Ns, Iterable) and not isinstance(Ns, str) else ():
        N = whole("each of Ns", N, 1)
        problems.append(read_merges(kernel, N, min(N - 1, int(float(theta) * N + 0.5))))
    if not problems:
        raise InputError(f"Ns = {shown(Ns)} won't do: give a list of sizes, such as [10, 20, 40].")
    listed = [_lists_states(problem, weights, total_variation) for problem in problems]
    seconds = [
        cost(p, None, MASTER if s else None).seconds for p, s in zip(problems, listed, strict=True)
    ]
    ends = np.cumsum([0, *seconds]) + 1e-3 * np.arange(len(problems) + 1)
    with reporting(progress, "comparing") as report:
        pairs = [
            _at_one_step(
                problem, weights, listed[i], total_variation, stretch(report, *ends[[i, i + 1, -1]])
            )
            for i, problem in enumerate(problems)
        ]
    means, total = np.array(pairs).T
    sizes, steps = np.array([(problem.N, problem.t) for problem in problems]).T
    missing = sizes[np.isnan(total)]
    note = _note(total_variation, f" from N = {missing.min()} on") if len(missing) else ""
    return Distance(problems[0].kernel, sizes, steps, means, total, note, weights)


def _lists_states(problem: AfterMerges, weights: Weighting, total_variation: bool | None) -> bool:
    """Whether the master equation is to be used. Refuses work that is out of reach."""
    check_weighting(weights)
    if not (total_variation is None or isinstance(total_variation, bool)):
        raise InputError(
            f"total_variation = {shown(total_variation)} won't do: give True, False or None."
        )
    estimate = cost(problem)
    if estimate.method == COMBINATORIAL:
        return False
    if estimate.method == RANDOM_GRAPH:
        estimate = cost(problem, None, MASTER)
        if not total_variation:
            return (
                total_variation is None and estimate.states <= _ALL_STATES and not estimate.refusal
            )
    estimate.check()
    return True


def _first_steps(problem: AfterMerges) -> AfterMerges:
    early = replace(problem, t=min(problem.t, 60))
    while (estimate := cost(early, None, MASTER)).states > _FIRST_STATES or estimate.refusal:
        early = replace(early, t=early.t - 1)
    return early


def _note(total_variation: bool | None, where: str) -> str:
    if total_variation is False:
        return "The total variation was skipped. Leave out total_variation=False to get it."
    return (
        f"The total variation is missing{where}: it needs every state, and there are too many. "
        "The distance in the means is exact all the same. Up to N = 100, total_variation=True "
        "gets it in minutes."
    )


def _at_one_step(
    problem: AfterMerges,
    weights: Weighting,
    listed: bool,
    total_variation: bool | None,
    report: Report,
) -> tuple[float, float]:
    if listed:
        means, total = _walk(problem, weights, problem.t, total_variation is not False, report)
        return float(means[0]), float(total[0])
    true = solve(problem.kernel, problem.N, problem.t, progress=report)
    if true.method == COMBINATORIAL:
        return 0.0, np.nan if total_variation is False else 0.0
    return _in_means(problem, weights, true.mean), np.nan


def _walk(
    problem: AfterMerges, weights: Weighting, first: int, with_total: bool, report: Report
) -> tuple[Floats, Floats]:
    """Both distances at the steps from `first` to t, in one pass of the master equation."""
    estimate = cost(problem, None, MASTER)
    tick = ticker(report, estimate.states)
    means, total = [], []
    for t, layer in layers(problem, estimate, tick):
        if t >= first:
            census, step = layer.census(tick), replace(problem, t=t)
            log_y = _log_weights(step, weights)
            means.append(_in_means(step, weights, census.moments(t + 1)[0]))
            total.append(_over_states(layer, census, log_y, tick) if with_total else np.nan)
    return np.array(means), np.array(total)


def _log_weights(problem: AfterMerges, weights: Weighting) -> Floats:
    """ln y_g for g = 0..t + 1, up to the factors that Eq. (A6) allows."""
    if not is_mended(problem, weights):
        return log_weights(problem.kernel, problem.t + 1)
    return np.append(-np.inf, mended(problem, 1, lambda done, total: None)[0].log_p)


def _in_means(problem: AfterMerges, weights: Weighting, true: Floats) -> float:
    sizes = slice(problem.t + 2)
    return float(
        np.abs(prediction(problem, weights).mean[sizes] - true[sizes]).sum() / (2 * problem.k)
    )


def _over_states(layer: Layer, census: Census, log_y: Floats, tick: Tick) -> float:
    """Eq. (21) gives a state the weight Π y_s^{n_s}/n_s!, with y_s = ω_s/s!."""
    # Each size's factor is taken relative to its fewest clusters, which all the states share.
    n = census.fewest[:, None] + np.arange(1, census.table.shape[1])
    terms = np.zeros(census.table.shape)
    terms[:, 1:] = (log_y[census.sizes, None] - np.log(n)).cumsum(axis=1)
    P = layer.sums(replace(census, table=terms), tick)
    # In place, since a layer can take hundreds of megabytes.
    P -= P.max()
    np.exp(P, out=P)
    P *= CERTAIN / P.sum()
    P -= layer.weights
    return float(np.abs(P, out=P).sum() / CERTAIN / 2)
