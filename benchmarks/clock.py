"""Time on a clock, Lushnikov's family and sweeps."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import aggwidgets as aw

from ._harness import Measured, Row, timed
from .solve import afresh

MERGES = 4_000_000


def simulated(kernel: str, over: str, points: int | None = None) -> Measured:
    """The time a merge at N = 500, up to t = 475 or the clock time by which about as many are made.

    With `points`, a sweep over that many values. The answer is the last means.
    """
    N, t = 500, 475
    end = t if over == "t" else float(aw.merge_history(kernel, N, t, seed=1).clock_times[-1])
    options: dict[str, Any] = {"runs": MERGES // t, "seed": 1, "workers": 1, "progress": False}
    if points:
        values = np.linspace(0, end, points).astype(type(end))
        work = partial(aw.sweep, aw.simulate, kernel, N, **{over: values}, **options)
    else:
        work = partial(aw.simulate, kernel, N, **{over: end}, **options)
    work(runs=1)
    measured = timed(work)
    mean = (measured.answer[-1] if points else measured.answer).mean
    return Measured(measured.seconds / (options["runs"] * (N - mean.sum())), mean)


def alike(on_a_clock: Any, after_merges: Any) -> bool:
    """The same mass, in about as many clusters."""
    sizes = np.arange(len(on_a_clock))
    same_mass = np.isclose(on_a_clock @ sizes, after_merges @ sizes)
    return bool(same_mass and 0.5 < on_a_clock.sum() / after_merges.sum() < 2)


def every_step(kernel: str, N: int) -> Measured:
    measured = afresh(partial(aw.sweep, aw.solve, kernel, N, t=range(N - 1), progress=False))
    return replace(measured, answer=measured.answer[-1].mean)


def solved(kernel: str, N: int, **when: Any) -> Measured:
    aw.solve("s/g + g/s", 12, time=1, method="Lushnikov")  # Loads SciPy.
    measured = afresh(partial(aw.solve, kernel, N, progress=False, **when))
    return replace(measured, answer=measured.answer.mean)


def as_simulated(kernel: str, N: int, when: dict[str, Any], mean: Any) -> bool:
    """The mass is N, and every common size is within five standard errors of 20,000 runs."""
    runs = aw.simulate(kernel, N, runs=20_000, seed=1, progress=False, **when)
    common = mean > 0.01
    is_near = np.abs(mean - runs.mean)[common] <= 5 * runs.stderr[common]
    return bool(is_near.all() and abs(mean @ np.arange(N + 1) / N - 1) < 1e-9)


def _solve_row(kernel: str, N: int, seconds: float | None = None, **when: Any) -> Row:
    [(name, value)] = when.items()
    return Row(
        f"`solve`, `{kernel}`, N = {N:,}, {name} = {value:,}",
        partial(solved, kernel, N, **when),
        seconds=seconds,
        megabytes=1_000,
        check=partial(as_simulated, kernel, N, when),
    )


KERNELS = ["constant", "additive", "product", "linear_chain"]  # One for each compiled loop.

ROWS = [
    *(
        Row(
            f"`simulate` on a clock, `{kernel}`, N = 500, one worker",
            partial(simulated, kernel, "time"),
            baseline=partial(simulated, kernel, "t"),
            against="t = 475",
            speedup=0.5,
            per="a merge",
            agree=alike,
        )
        for kernel in KERNELS
    ),
    *(
        Row(
            f"`sweep` of `simulate` over 100 values of {over}, `{kernel}`, N = 500, one worker",
            partial(simulated, kernel, over, 100),
            baseline=partial(simulated, kernel, over),
            against="The last one alone",
            speedup=0.5,
            per="a merge",
        )
        for over, kernels in [("time", KERNELS), ("t", ["constant", "linear_chain"])]
        for kernel in kernels
    ),
    Row(
        "`sweep` of `solve` over t = 0..58, `linear_chain`, N = 60",
        partial(every_step, "linear_chain", 60),
        baseline=partial(solved, "linear_chain", 60, t=58),
        against="The last one alone",
        speedup=0.5,
    ),
    _solve_row("2 + s + g", 1_000, time=1),
    _solve_row("product", 500, time=1.5),
    _solve_row("s sqrt(g) + g sqrt(s)", 500, time=1),
    _solve_row("linear_chain", 50, time=2),
    _solve_row("s sqrt(g) + g sqrt(s)", 500, 10, t=400),
    _solve_row("s/g + g/s", 500, 10, t=475),
]
