"""`simulate`: against the all-pairs method, on two workers, at large sizes, and its twin."""

import os
import tempfile
import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import aggwidgets as aw

from ._harness import Measured, Row, Skipped, timed

BASELINE_RUNS = 100


def ours(kernel: Any, N: int, t: int, runs: int, workers: int = 1, repeats: int = 5) -> Measured:
    """The time per merge of the whole call, once its loop is compiled."""
    run = partial(aw.simulate, kernel, N, t, seed=1, workers=workers, progress=False)
    run(runs=1)
    measured = timed(partial(run, runs=runs), repeats=repeats, count=runs * t)
    return replace(measured, answer=(measured.answer.mean, measured.answer.variance))


def all_pairs(kernel: str, N: int, t: int) -> Measured:
    from ._all_pairs import final_counts

    K, sizes = np.zeros((N + 1, N + 1)), np.arange(1, N + 1)
    K[1:, 1:] = aw.kernel(kernel)(sizes[:, None], sizes)
    final_counts(K, N, 1, 1, 0)
    seeds, counts, runs = iter(range(5)), [], BASELINE_RUNS // 5
    measured = timed(
        lambda: counts.append(final_counts(K, N, t, runs, next(seeds))), count=runs * t
    )
    return replace(measured, answer=np.concatenate(counts).mean(axis=0))


def within_sampling_error(moments: Any, baseline_mean: Any) -> bool:
    """Within five of the baseline's standard errors, at each size that it should meet ten times."""
    mean, variance = moments
    common = mean * BASELINE_RUNS >= 10
    errors = np.abs(mean - baseline_mean)[common] / np.sqrt(variance[common] / BASELINE_RUNS)
    return bool(common.any() and errors.max() < 5)


def on_two_workers() -> Measured:
    from aggwidgets._host import usable_cpus

    if usable_cpus() < 2:
        raise Skipped("needs two processors")
    return ours("linear_chain", 500, 475, 60_000, workers=2)


def one_call(kernel: Any, N: int, t: int, runs: int) -> Measured:
    """The time of one call on the default workers. Its answer is N, k and what the means give."""
    aw.simulate(kernel, N, min(t, N // 20), runs=1, progress=False)  # Compiles the same loop.
    measured = timed(lambda: aw.simulate(kernel, N, t, runs=runs, seed=1), repeats=1)
    mean = measured.answer.mean
    return replace(measured, answer=([mean @ np.arange(N + 1), mean.sum()], [N, N - t]))


def conserves(answer: Any) -> bool:
    return bool(np.allclose(*answer, rtol=1e-12))


def first_call(kernel: str) -> Measured:
    """With an empty cache, as after installing."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        began = time.perf_counter()
        aw.simulate(kernel, 100, 60, runs=100, progress=False)
        return Measured(time.perf_counter() - began)


def twin(kernel: str, N: int, t: int, runs: int) -> Measured:
    os.environ["AGGWIDGETS_WITHOUT"] = "numba,threads"
    return one_call(kernel, N, t, runs)


def twins_slowest() -> Measured:
    each = {name: twin(name, 100, 60, 10_000) for name in aw.catalogue()}
    slowest = max(each, key=lambda name: each[name].seconds)
    return replace(each[slowest], note=f"`{slowest}`")


ROWS = [
    *(
        Row(
            f"`simulate`, `{kernel}`, N = 500, t = 475, one worker",
            partial(ours, kernel, 500, 475, 20_000),
            baseline=partial(all_pairs, kernel, 500, 475),
            against="A cumulative table of all pairs at each merge, in Numba",
            speedup=speedup,
            per="a merge",
            agree=within_sampling_error,
        )
        for kernel, speedup in [
            ("linear_chain", 800),
            ("constant", 5000),
            ("additive", 2000),
            ("product", 2000),
        ]
    ),
    Row(
        "`simulate`, `linear_chain`, N = 500, t = 475, two workers",
        on_two_workers,
        baseline=partial(ours, "linear_chain", 500, 475, 60_000),
        against="One worker",
        speedup=1.7,
        per="a merge",
        agree=np.array_equal,
    ),
    *(
        Row(
            f"`simulate`, `{kernel}`, N = {N:,}, t = {t:,}, one worker",
            partial(ours, kernel, N, t, 3_000_000 // t, repeats=3),
            per="a merge",
        )
        for kernel, N, t in [
            ("free_molecular", 500, 475),
            ("constant", 100_000, 95_000),
            ("additive", 100_000, 95_000),
            ("product", 100_000, 95_000),
        ]
    ),
    *(
        Row(
            f"`simulate`, `{kernel}`, N = 100,000, t = 99,990, 4 runs",
            partial(one_call, kernel, 100_000, 99_990, 4),
            megabytes=500,
            check=conserves,
        )
        for kernel in ["free_molecular", "(sg)^0.8"]
    ),
    Row(
        "`simulate`, `linear_chain`, N = 100, t = 60, 10^6 runs",
        partial(one_call, "linear_chain", 100, 60, 10**6),
        check=conserves,
    ),
    *(
        Row(f"First `simulate` after installing, `{kernel}`", partial(first_call, kernel))
        for kernel in ["additive", "linear_chain"]
    ),
    Row(
        "`simulate` without Numba, the slowest catalogue kernel, N = 100, t = 60, 10,000 runs",
        twins_slowest,
        seconds=1,
        check=conserves,
    ),
    *(
        Row(
            f"`simulate` without Numba, `{kernel}`, N = {N:,}, t = {t:,}, {runs:,} runs",
            partial(twin, kernel, N, t, runs),
            check=conserves,
        )
        for kernel, N, t, runs in [
            ("planetesimal", 500, 475, 10_000),
            ("continuum", 3000, 2900, 5),
            ("additive", 100_000, 60_000, 20),
        ]
    ),
]
