"""Seeded studies of how often `log_likelihood`, `compare` and `fit` err, on simulated snapshots."""

import math
from dataclasses import replace
from statistics import fmean, median
from typing import Any

from ._harness import Measured, timed
from .inference import between, row, snapshots

RIVALS = ["constant", "additive", "product", "linear_chain", "continuum"]
# A kernel, its free parameter, the true value, and the range that is searched.
FAMILIES = [
    ("linear_chain", "alpha", 1, (-1, 4)),
    ("(s+g)^a", "a", 0.5, (-2, 2)),
    ("saturn_rings", "mu", 0.25, (-1, 1)),
]


def errors(kernels: list[str] | None, N: int, t: int, count: int) -> Measured:
    """The root mean square of (estimate − truth)/stderr, which is 1 if the errors are honest."""
    import aggwidgets as aw

    def study() -> list[float]:
        z = []
        for K in kernels or aw.catalogue():
            truth = aw.solve(K, N, t, progress=False)
            for state in snapshots(K, N, t, count):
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


def _ranked(cases: list[tuple[Any, Any]], kernels: Any) -> Measured:
    """How often a snapshot's own kernel is first or tied. A case is that kernel and the state."""
    import aggwidgets as aw
    from aggwidgets.inference._comparison import Comparison

    def outcome(K: Any, state: Any) -> tuple[bool, bool, bool, int]:
        true = aw.compare(state, kernels, runs=0, progress=False)
        counted = Comparison(state, list(true), 0, 0, [], "review")
        is_tied, was_tied = (any(f.kernel == K for f in c.tied) for c in (true, counted))
        return true[0].kernel == K, is_tied, was_tied, len(true.tied)

    found = timed(lambda: [outcome(*case) for case in cases], repeats=1)
    first, true, counted, tied = zip(*found.answer, strict=True)
    note = (
        f"of {len(cases)}, first in {sum(first)}, first or tied in {sum(true)}, and in "
        f"{sum(counted)} by Eq. (21); median {median(tied):g} tied"
    )
    return Measured(found.seconds, fmean(true), note=note)


def ranking(N: int, t: int, count: int) -> Measured:
    """Each kernel of the catalogue against all the rest."""
    import aggwidgets as aw

    kernels = enumerate(aw.catalogue().values())
    cases = [(K, state) for seed, K in kernels for state in snapshots(K, N, t, count, seed)]
    return _ranked(cases, aw.catalogue())


def among_rivals(name: str, N: int, t: int, count: int) -> Measured:
    import aggwidgets as aw

    K = aw.kernel(name)
    return _ranked([(K, state) for state in snapshots(K, N, t, count)], [*RIVALS, K])


def rejections(t: int, count: int = 500) -> Measured:
    import aggwidgets as aw
    from aggwidgets.inference._compare import KERNELS

    def share(K: str) -> float:
        states = enumerate(snapshots(K, 138, t, count))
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
        cases = snapshots(true_kernel, N, round(0.8 * N), count, seed=family)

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


ROWS = [
    *(
        row(
            f"`log_likelihood` against `solve`, {which}, N = {N:,}, t = {t}",
            *(errors, kernels, N, t, count),
            check=between(0.7, 1.4),
        )
        for which, kernels, N, t, count in [
            ("the catalogue", None, 56, 48, 10),
            ("`product`", ["product"], 1_000, 800, 50),
        ]
    ),
    *(
        row(
            f"`compare` on {count} snapshots of each catalogue kernel, N = {N}, t = {t}",
            *(ranking, N, t, count),
            check=between(0.95, 1),
        )
        for N, t, count in [(138, 110, 10), (500, 400, 4)]
    ),
    *(
        row(
            f"`compare` on {count} snapshots of `{K}`, among its rivals, N = {N:,}, t = {t:,}",
            *(among_rivals, K, N, t, count),
            check=between(0.95, 1),
        )
        for K, N, t, count in [
            ("disassortative", 2_000, 1_800, 20),
            ("free_molecular", 5_000, 4_750, 12),
            ("berry", 500, 400, 20),
        ]
    ),
    row(
        "The p-values on 500 snapshots of each default kernel, N = 138, t = 117",
        *(rejections, 117),
        check=lambda shares: all(map(between(0.02, 0.08), shares)),  # Three standard errors.
    ),
    *(
        row(
            f"`fit` of `{FAMILIES[family][0]}` to {count:,} snapshots in turn, N = {N:,}",
            *(coverage, family, N, count),
            check=between(0.92, 0.98),
        )
        for N, count in [(138, 2_000), (1_000, 500)]
        for family in range(len(FAMILIES))
    ),
    row(
        "`fit` of `linear_chain` to 100 runs in turn, each seen at four steps, N = 138",
        *(coverage, 0, 138, 100, (83, 95, 107, 117)),
        check=between(0.92, 1),
    ),
]
