"""`compare`: kernels ranked on a snapshot."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ..counting._state import Sizes, State, as_state
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike, kernel
from ..solvers._problem import MAX_N, pose
from ..solvers._progress import Progress, Report, reporting, stretch
from ..solvers._result import Result
from ..solvers.combinatorial._predict import MAX_T, is_exact_for, log_probability, predict
from ..solvers.simulation._seed import checked_seed
from ._comparison import Comparison, Fit
from ._goodness import p_value

KERNELS = ("constant", "additive", "product", "linear_chain")
RUNS, SEED = 999, 0
# With fewer runs, the snapshot's own weight in the covariance blunts the test.
MIN_RUNS, MAX_RUNS = 99, 100_000


def compare(
    state: Sizes,
    kernels: KernelLike | Iterable[KernelLike] = KERNELS,
    *,
    runs: int = RUNS,
    seed: int | None = SEED,
    progress: Progress = True,
) -> Comparison:
    """Rank kernels on one snapshot of a process that began with monomers, best first.

    Args:
        state: a State, a list of cluster sizes, or {size: count}.
        kernels: Kernels, catalogue names, formulas or functions.
        runs: the runs of the true process behind each p-value. 0 leaves the p-values out.
        seed: a whole number, or None for a fresh one.
        progress: False to hide the bar that long work shows, or a function of (done, total).

    Returns:
        A sequence with `.kernel`, `.log_likelihood`, `.is_exact`, `.within_sigma` and `.p_value`
        for each kernel. Its `.verdict` says when the data can't tell kernels apart, and when
        none fits.

    >>> ranking = compare([4, 1], ["constant", "product"])
    >>> ranking[0].kernel.name, round(math.exp(ranking[0].log_likelihood), 3)  # 8/11
    ('product', 0.727)
    >>> ranking.verdict[:53]
    "The data can't tell product and constant apart: their"
    """
    snapshot, candidates = one_state(state), as_kernels(kernels)
    runs, seed = whole("runs", runs, 0, MAX_RUNS), checked_seed(seed)
    if 0 < runs < MIN_RUNS:
        raise InputError(
            f"runs = {runs} is too few for a p-value: give at least {MIN_RUNS}, or 0 for none."
        )
    with reporting(progress, "compare") as report:
        comparison = rank(snapshot, candidates, part_of(report, 0, 2))
        if runs:
            comparison = with_p_values(comparison, runs, seed, part_of(report, 1, 2))
    for warning in comparison.warnings:
        warnings.warn(warning, stacklevel=2)
    return comparison


def rank(state: State, kernels: Sequence[Kernel], report: Report) -> Comparison:
    """The first half of `compare`, which needs no simulation."""
    _refuse_if_too_large(state, kernels)
    fits = []
    for i, K in enumerate(kernels):
        prediction = predict(K, state.N, state.t, progress=part_of(report, i, len(kernels)))
        log_likelihood = min(0.0, log_probability(K, state))
        share = fmean(within_sigma(state, prediction).values())
        fits.append(Fit(K, log_likelihood, prediction.is_exact, share, None, prediction))
    return Comparison(state, fits, 0, SEED, _doubts(state, fits))


def with_p_values(ranking: Comparison, runs: int, seed: int, report: Report) -> Comparison:
    """The second half."""
    state, fits = ranking.state, []
    for i, fit in enumerate(ranking):
        p = p_value(fit.kernel, state, runs, seed, part_of(report, i, len(ranking)))
        fits.append(replace(fit, p_value=p))
    return Comparison(state, fits, runs, seed, ranking.warnings)


def part_of(report: Report, i: int, parts: int) -> Report:
    """The report for part i of some work."""
    return stretch(report, i, i + 1, parts)


def within_sigma(state: State, prediction: Result) -> dict[int, bool]:
    """Fig. 10's check, for each size that is seen or has ⟨n_s⟩ ≥ 1.

    The other sizes are empty under any kernel. A gel leaves hundreds, which would pass for free.
    """
    n, mean, std = state.counts, prediction.mean, prediction.std
    sizes = sorted({*n, *np.flatnonzero(mean >= 1 - 1e-9).tolist()})
    return {s: bool(abs(n[s] - mean[s]) <= std[s] + 1e-9) for s in sizes}


def one_state(state: Any) -> State:
    if isinstance(state, list | tuple) and state and isinstance(state[0], State):
        if len(state) > 1:
            raise InputError(
                f"state is a list of {len(state):,} snapshots, and compare takes one. Give "
                "states[0], for example, or loop over them."
            )
        state = state[0]
    try:
        snapshot = as_state(state)
    except InputError as error:
        advice = " To read a file, use read_snapshots." * isinstance(state, str)
        raise InputError(f"state: {error}{advice}") from None
    if snapshot.k == 0:
        raise InputError(f"state = {shown(state)} has no clusters: give their sizes, as in [3, 2].")
    return snapshot


def as_kernels(kernels: Any) -> list[Kernel]:
    if isinstance(kernels, Mapping):
        kernels = kernels.values()
    elif isinstance(kernels, str) or not isinstance(kernels, Iterable):
        kernels = [kernels]
    distinct = list(dict.fromkeys(map(kernel, kernels)))
    if not distinct:
        raise InputError('kernels is empty: give at least one, as in ["constant", "additive"].')
    return distinct


def _refuse_if_too_large(state: State, kernels: Sequence[Kernel]) -> None:
    way_out = "Use the clusters in a part of the sample, or check unit= in read_snapshots."
    if state.N > MAX_N:
        raise OutOfReachError(f"state has N = {shown(state.N)}, over {MAX_N:,}. {way_out}")
    for K in kernels:
        if state.t > MAX_T and not is_exact_for(pose(K, state.N, state.t)):
            raise OutOfReachError(
                f"state has t = N − k = {state.t:,}, over the limit of {MAX_T:,} for the kernel "
                f"{K}. Only K = A + B(s+g) goes further. {way_out}"
            )


def _doubts(state: State, fits: list[Fit]) -> list[str]:
    """Signs that the snapshot isn't all of a system that began with monomers."""
    smallest, d = min(state.counts), math.gcd(*state.counts)
    expected = min(fit.prediction.mean[:smallest].sum() for fit in fits)
    if expected < 7:  # Under e^−7 of complete snapshots, 1 in 1,000, lack so many by chance.
        return []
    text = (
        f"Small clusters seem to be missing: none is smaller than {smallest:,}, where every kernel "
        f"here expects at least {int(expected):,}. If they weren't recorded, then N and k are "
        "wrong, and so is the ranking."
    )
    if d > 1:
        text += f" Every size is a multiple of {d:,}: if that is one monomer, read with unit={d}."
    return [text]
