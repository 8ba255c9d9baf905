"""`log_likelihood`, `compare` and `fit`: their speed, and seeded studies of how often they err."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import fmean, median
from typing import Any

from ._harness import Measured, Row, timed

# A kernel, its free parameter, the true value, and the range that is searched.
FAMILIES = [
    ("linear_chain", "alpha", 1, (-1, 4)),
    ("(s+g)^a", "a", 0.5, (-2, 2)),
    ("saturn_rings", "mu", 0.25, (-1, 1)),
]


def _snapshots(K: Any, N: int, t: int, count: int = 1, seed: int = 1) -> list[Any]:
    import aggwidgets as aw
    from aggwidgets.solvers.simulation._simulate import sample_states

    return [aw.State(sizes.tolist()) for sizes in sample_states(K, N, t, count, seed)]


def _warm_up() -> None:
    import aggwidgets as aw

    aw.fit([40, 9, 5, 3, 1], "linear_chain", progress=False)


def _quietly(measure: Callable[..., Measured], *arguments: Any) -> Measured:
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        _warm_up()
        return measure(*arguments)


def likelihood(K: str, N: int) -> Measured:
    import aggwidgets as aw

    [state] = _snapshots(K, N, round(0.8 * N))
    found = timed(lambda: aw.log_likelihood(state, K, progress=False).stderr)
    return replace(found, note=f"± {found.answer:.2f}")


def compare(N: int, t: int) -> Measured:
    import aggwidgets as aw

    state = aw.merge_history("additive", N, t, seed=1).state()
    return timed(lambda: aw.compare(state, progress=False)[0].kernel.name, repeats=3)


def fit(K: str, N: int, ranges: dict[str, tuple[float, float]]) -> Measured:
    import aggwidgets as aw

    [state] = _snapshots(K, N, round(0.8 * N))
    return timed(lambda: aw.fit(state, K, progress=False, **ranges).best, repeats=3)


def errors(kernels: list[str] | None, N: int, t: int, count: int) -> Measured:
    """The root mean square of (estimate − truth)/stderr, which is 1 if the errors are honest."""
    import aggwidgets as aw

    def study() -> list[float]:
        z = []
        for K in kernels or aw.catalogue():
            truth = aw.solve(K, N, t, progress=False)
            for state in _snapshots(K, N, t, count):
                e = aw.log_likelihood(state, K, seed=len(z), progress=False)
                if e.stderr > 1e-9:
                    z.append((e.value - math.log(truth.probability(state))) / e.stderr)
        return z

    found = timed(study, repeats=1)
    z = found.answer
    rms = math.sqrt(fmean(x**2 for x in z))
    within = fmean(abs(x) <= 2 for x in z)
    note = f"{len(z)} estimates: off by {rms:.2f} standard errors (rms), {within:.0%} within two"
    return Measured(found.seconds, rms, note=note)


def ranking(N: int, t: int, count: int) -> Measured:
    """How often a snapshot's own kernel is first or tied, against all the rest of the catalogue."""
    import aggwidgets as aw
    from aggwidgets.inference._comparison import Comparison

    def study() -> list[tuple[bool, bool, int]]:
        outcomes = []
        for seed, K in enumerate(aw.catalogue().values()):
            for state in _snapshots(K, N, t, count, seed):
                true = aw.compare(state, aw.catalogue(), runs=0, progress=False)
                counted = Comparison(state, list(true), 0, 0, [], "review")
                is_tied, was_tied = (any(f.kernel == K for f in c.tied) for c in (true, counted))
                outcomes.append((is_tied, was_tied, len(true.tied)))
        return outcomes

    found = timed(study, repeats=1)
    true, counted, tied = zip(*found.answer, strict=True)
    note = (
        f"first or tied in {fmean(true):.1%} of {len(true)}, and {fmean(counted):.1%} by Eq. (21); "
        f"median {median(tied):g} tied"
    )
    return Measured(found.seconds, fmean(true), note=note)


def rejections(t: int, count: int = 500) -> Measured:
    import aggwidgets as aw
    from aggwidgets.inference._compare import KERNELS

    def share(K: str) -> float:
        states = enumerate(_snapshots(K, 138, t, count))
        return fmean(aw.compare(state, K, seed=i).none_fits for i, state in states)

    found = timed(lambda: [share(K) for K in KERNELS], repeats=1)
    parts = (f"{K} {x:.1%}" for K, x in zip(KERNELS, found.answer, strict=True))
    return replace(found, note=f"p ≤ 0.05 for {', '.join(parts)}")


def coverage(family: int, N: int, count: int, steps: tuple[int, ...] = ()) -> Measured:
    """With `steps`, each fit is to one run seen at those steps."""
    import aggwidgets as aw

    K, name, truth, ends = FAMILIES[family]
    true_kernel = aw.kernel(K, **{name: truth})
    if steps:
        runs = (aw.merge_history(true_kernel, N, steps[-1], seed=i) for i in range(count))
        cases = [[run.state(t) for t in steps] for run in runs]
    else:
        cases = _snapshots(true_kernel, N, round(0.8 * N), count, seed=family)

    def study() -> list[Any]:
        options: dict[str, Any] = {"runs": 0, "progress": False, name: ends}
        return [aw.fit(case, K, seed=i, **options) for i, case in enumerate(cases)]

    found = timed(study, repeats=1)
    intervals = [f.interval[name] for f in found.answer]
    covered = fmean(low <= truth <= high for low, high in intervals)
    note = (
        f"covers in {covered:.1%}; median best {median(f.best[name] for f in found.answer):.2f} "
        f"for {truth}, width {median(high - low for low, high in intervals):.2f}"
    )
    return Measured(found.seconds, covered, note=note)


def _row(work: str, measure: Callable[..., Measured], *arguments: Any, **targets: Any) -> Row:
    return Row(work, partial(_quietly, measure, *arguments), **targets)


def _between(low: float, high: float) -> Callable[[float], bool]:
    return lambda value: low <= value <= high


ROWS = [
    *(
        _row(
            f"`log_likelihood`, `{K}`, N = {N:,}, t = 0.8 N, to ± {error}",
            *(likelihood, K, N),
            seconds=seconds,
            megabytes=500,
            check=_between(0, error),
        )
        for K in ("linear_chain", "free_molecular")
        for N, error, seconds in [(138, 0.1, 0.01), (1_000, 0.5, 0.1), (5_000, 0.5, 5)]
    ),
    _row("`log_likelihood`, `product` with a gel, N = 5,000", likelihood, "product", 5_000),
    *(
        _row(
            f"`compare`, four kernels, 999 runs, N = {N:,}, t = {t:,}",
            *(compare, N, t),
            check="additive".__eq__,
        )
        for N, t in [(138, 95), (5_000, 3_500)]
    ),
    _row("`fit`, one parameter, N = 138", fit, "linear_chain", 138, {"alpha": (-1, 4)}, seconds=2),
    _row("`fit`, one parameter, N = 1,000", fit, "linear_chain", 1_000, {"alpha": (-1, 4)}),
    _row("`fit`, two parameters, N = 138", fit, "electrorheological", 138, {}),
    *(
        _row(
            f"Study: `log_likelihood` against `solve`, {which}, N = {N:,}, t = {t}",
            *(errors, kernels, N, t, count),
            check=_between(0.7, 1.4),
        )
        for which, kernels, N, t, count in [
            ("the catalogue", None, 56, 48, 10),
            ("`product`", ["product"], 1_000, 800, 50),
        ]
    ),
    *(
        _row(
            f"Study: `compare` on {count} snapshots of each catalogue kernel, N = {N}, t = {t}",
            *(ranking, N, t, count),
            check=_between(0.95, 1),
        )
        for N, t, count in [(138, 110, 10), (500, 400, 4)]
    ),
    _row(
        "Study: p-values on 500 snapshots of each default kernel, N = 138, t = 117",
        *(rejections, 117),
        check=lambda shares: all(map(_between(0.02, 0.08), shares)),  # Three standard errors.
    ),
    *(
        _row(
            f"Study: `fit` of `{FAMILIES[family][0]}` to {count} snapshots in turn, N = {N:,}",
            *(coverage, family, N, count),
            check=_between(0.92, 0.98),
        )
        for N, count in [(138, 400), (1_000, 250)]
        for family in range(len(FAMILIES))
    ),
    _row(
        "Study: `fit` of `linear_chain` to 100 runs in turn, each seen at four steps, N = 138",
        *(coverage, 0, 138, 100, (83, 95, 107, 117)),
        check=_between(0.92, 1),
    ),
]
