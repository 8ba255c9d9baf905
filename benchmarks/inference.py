"""`log_likelihood`, `compare` and `fit`: their speed. `studies.py` has how often they err."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ._harness import Measured, Row, timed


def snapshots(K: Any, N: int, t: int, count: int = 1, seed: int = 1) -> list[Any]:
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

    [state] = snapshots(K, N, round(0.8 * N))
    found = timed(lambda: aw.log_likelihood(state, K, progress=False).stderr)
    return replace(found, note=f"± {found.answer:.2f}")


def compare(N: int, t: int) -> Measured:
    import aggwidgets as aw

    state = aw.merge_history("additive", N, t, seed=1).state()
    return timed(lambda: aw.compare(state, progress=False)[0].kernel.name, repeats=3)


def fit(K: str, N: int, ranges: dict[str, tuple[float, float]]) -> Measured:
    import aggwidgets as aw

    [state] = snapshots(K, N, round(0.8 * N))
    return timed(lambda: aw.fit(state, K, progress=False, **ranges).best, repeats=3)


def row(work: str, measure: Callable[..., Measured], *arguments: Any, **targets: Any) -> Row:
    return Row(work, partial(_quietly, measure, *arguments), **targets)


def between(low: float, high: float) -> Callable[[float], bool]:
    return lambda value: low <= value <= high


ROWS = [
    *(
        row(
            f"`log_likelihood`, `{K}`, N = {N:,}, t = 0.8 N, to ± {error}",
            *(likelihood, K, N),
            seconds=seconds,
            megabytes=500,
            check=between(0, error),
        )
        for K in ("linear_chain", "free_molecular")
        for N, error, seconds in [(138, 0.1, 0.01), (1_000, 0.5, 0.1), (5_000, 0.5, 5)]
    ),
    row("`log_likelihood`, `product` with a gel, N = 5,000", likelihood, "product", 5_000),
    *(
        row(
            f"`compare`, four kernels, 999 runs, N = {N:,}, t = {t:,}",
            *(compare, N, t),
            check="additive".__eq__,
        )
        for N, t in [(138, 95), (5_000, 3_500)]
    ),
    row("`fit`, one parameter, N = 138", fit, "linear_chain", 138, {"alpha": (-1, 4)}, seconds=2),
    row("`fit`, one parameter, N = 1,000", fit, "linear_chain", 1_000, {"alpha": (-1, 4)}),
    row("`fit`, two parameters, N = 138", fit, "electrorheological", 138, {}),
]
