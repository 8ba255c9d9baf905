"""`compare`: kernels ranked on a snapshot."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import InputError, OutOfReachError
from .._host import Slices, finish, stretched
from ..counting._state import Sizes, State
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..solvers._progress import Progress, Report, reporting, stretch
from ..solvers._result import Result
from ..solvers.combinatorial._predict import log_probability, predict
from ..solvers.simulation._seed import checked_seed
from ._arguments import (
    RUNS,
    SEED,
    as_kernels,
    checked_runs,
    doubts_about,
    one_state,
    refuse_if_too_large,
)
from ._comparison import DECISIVE_RATIO, Comparison, Fit
from ._display import listed
from ._goodness import p_value
from ._likelihood import (
    FULL_WORK,
    QUICK_WORK,
    TOLERANCE,
    LogLikelihood,
    allowance,
    estimate,
)
from .chains._sampling import TRUSTED_STDERR

KERNELS = ("constant", "additive", "product", "linear_chain")
LIKELIHOODS = ("true", "review")
_DECISIVE = math.log(DECISIVE_RATIO)


def compare(
    state: Sizes,
    kernels: KernelLike | Iterable[KernelLike] = KERNELS,
    *,
    likelihood: str = "true",
    runs: int = RUNS,
    seed: int | None = SEED,
    progress: Progress = True,
    **parameters: Any,
) -> Comparison:
    """Rank kernels on one snapshot of a process that began with monomers, best first.

    Args:
        state: a State, a list of cluster sizes, {size: count}, or a DataFrame, a Series or an
            array that `read_snapshots` reads as one snapshot.
        kernels: Kernels, catalogue names, formulas or functions.
        likelihood: "true" to rank by the true process, or "review" for the counting method's
            Eq. (21), which is exact only for K = A + B(s+g).
        runs: the runs of the true process behind each p-value. 0 leaves the p-values out.
        seed: a whole number, or None for a fresh one.
        progress: False to hide the bar that long work shows, or a function of (done, total).
        parameters: such as A=2, for each of the kernels that has it.

    Returns:
        A sequence with `.kernel`, `.true_log_likelihood`, `.stderr`, Eq. (21)'s `.log_likelihood`,
        `.is_exact`, `.within_sigma` and `.p_value` for each kernel. Its `.verdict` says when the
        data can't tell kernels apart, and when none fits.

    >>> ranking = compare([4, 1], ["constant", "product"])
    >>> ranking[0].kernel.name, round(math.exp(ranking[0].true_log_likelihood), 3)  # 31/42
    ('product', 0.738)
    >>> ranking.verdict[:53]
    "The data can't tell product and constant apart: their"
    """
    snapshot, candidates = one_state(state), as_kernels(kernels, parameters)
    runs, seed = checked_runs(runs), checked_seed(seed)
    if not isinstance(likelihood, str) or likelihood not in LIKELIHOODS:
        raise InputError(f'likelihood = {shown(likelihood)} won\'t do: give "true" or "review".')
    with reporting(progress, "compare") as report:
        part = stretch(report, 0, 1, 4)
        counted = finish(counting(snapshot, candidates, part), part)
        part = stretch(report, 1, 4, 4)
        comparison = finish(sampling(counted, candidates, runs, seed, likelihood), part)
    for warning in comparison.warnings:
        warnings.warn(warning, stacklevel=2)
    return comparison


def counting(state: State, kernels: Sequence[Kernel], report: Report) -> Slices[Comparison]:
    """The first half of `compare`, which samples nothing. `report` follows it within a slice."""
    refuse_if_too_large(state, kernels)
    fits = []
    for i, K in enumerate(kernels):
        part = stretch(report, i, i + 1, len(kernels))
        prediction = predict(K, state.N, state.t, progress=part)
        value = min(0.0, log_probability(K, state))
        share = fmean(within_sigma(state, prediction).values())
        truth = value if prediction.is_exact else None
        fits.append(Fit(K, value, prediction.is_exact, share, None, prediction, truth))
        yield i + 1, len(kernels)
    doubts = doubts_about(state, (fit.prediction for fit in fits))
    return Comparison(state, fits, 0, SEED, doubts, "review")


def sampling(
    counted: Comparison,
    kernels: Sequence[Kernel],
    runs: int = RUNS,
    seed: int = SEED,
    likelihood: str = "true",
) -> Slices[Comparison]:
    """The second half: the true likelihoods and the p-values. Ties keep the order of `kernels`."""
    state, doubts = counted.state, list(counted.warnings)
    fits = sorted(counted, key=lambda fit: kernels.index(fit.kernel))
    reasons = yield from stretched(_add_true_likelihoods(fits, state, seed), 0, 1, 2)
    if reasons and likelihood == "true":
        likelihood = "review"
        if state.k > 1:
            doubts.append(f"{reasons[0]} The counting method, Eq. (21), ranks these kernels.")
    if unsure := [str(fit.kernel) for fit in fits if fit.stderr > TRUSTED_STDERR]:
        doubts.append(
            f"The true likelihood of {listed(unsure)} is unreliable, and may be too low: rare "
            "histories may hold most of its weight. No conclusion rests on it."
        )
    for i, fit in enumerate(fits if runs else []):
        testing, n = p_value(fit.kernel, state, runs, seed), len(fits)
        p = yield from stretched(testing, n + i, n + i + 1, 2 * n)
        fits[i] = replace(fit, p_value=p)
    yield 1, 1
    return Comparison(state, fits, runs, seed, doubts, likelihood)


def _add_true_likelihoods(fits: list[Fit], state: State, seed: int) -> Slices[list[str]]:
    """Estimate each quickly, and then in full those whose error could change the outcome.

    Returns the reasons for any that are out of reach.
    """
    found, reasons, n = {}, [], len(fits)
    for i, fit in enumerate(fits):
        if fit.true_log_likelihood is not None:
            found[i] = LogLikelihood(fit.true_log_likelihood)
            continue
        try:
            quick = estimate(fit.kernel, state, seed, work=QUICK_WORK)
            found[i] = yield from stretched(quick, i, i + 1, 2 * n)
        except OutOfReachError as error:
            reasons.append(str(error))
    for place, i in enumerate(sorted(found, key=lambda i: -found[i].value)):
        least = max(e.value - allowance(e.stderr) for e in found.values())
        e = found[i]
        # A quick estimate may understate its own error, so it gets twice the allowance.
        is_near = least - e.value < _DECISIVE + 2 * allowance(e.stderr)
        tolerance = TOLERANCE if is_near else TRUSTED_STDERR
        if e.stderr > tolerance:
            full = estimate(fits[i].kernel, state, seed, tolerance=tolerance, work=FULL_WORK / 4)
            e = found[i] = yield from stretched(full, n + place, n + place + 1, 2 * n)
        fits[i] = replace(fits[i], true_log_likelihood=e.value, stderr=e.stderr)
    return reasons


def within_sigma(state: State, prediction: Result) -> dict[int, bool]:
    """Fig. 10's check, for each size that is seen or has ⟨n_s⟩ ≥ 1.

    The other sizes are empty under any kernel. A gel leaves hundreds, which would pass for free.
    """
    n, mean, std = state.counts, prediction.mean, prediction.std
    sizes = sorted({*n, *np.flatnonzero(mean >= 1 - 1e-9).tolist()})
    return {s: bool(abs(n[s] - mean[s]) <= std[s] + 1e-9) for s in sizes}
