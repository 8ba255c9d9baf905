"""`simulate` with breaks: the cost of an event, and against GillesPy2 on the same reactions."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import aggwidgets as aw

from ._harness import Measured, Row, Skipped, timed

KERNEL, F, TIME, RUNS = "1/s + 1/g", 0.1, 10, 10_000


def an_event(kernel: str, N: int) -> Measured:
    """Merges outnumber breaks by the fall in k, and breaks come at the rate F (N − k)/2."""
    options: dict[str, Any] = {"breaks": F, "runs": 1000, "seed": 1, "workers": 1}
    times = np.linspace(0, TIME, 101)
    k = np.array([r.moment(0) for r in aw.sweep(aw.simulate, kernel, N, time=times, **options)])
    breaks = np.trapezoid(F * (N - k) / 2, times)
    events = options["runs"] * (2 * breaks + N - k[-1])
    return timed(lambda: aw.simulate(kernel, N, time=TIME, **options).mean, count=events)


def ours(N: int) -> Measured:
    run = partial(aw.simulate, KERNEL, N, time=TIME, breaks=F, seed=1, workers=1)
    run(runs=1)
    measured = timed(partial(run, runs=RUNS))
    return replace(measured, answer=(measured.answer.mean[1:], measured.answer.stderr[1:]))


def in_gillespy(N: int) -> Measured:
    """Its compiled direct method. Compiling is off the clock, and reading its results is on."""
    try:
        import gillespy2
    except ImportError:
        raise Skipped('needs GillesPy2: pip install ".[benchmark]"') from None
    model, K = gillespy2.Model(), aw.kernel(KERNEL)
    names = [f"n{s}" for s in range(1, N + 1)]
    model.add_species([gillespy2.Species(name, N * (name == "n1")) for name in names])
    for s in range(1, N // 2 + 1):
        for g in range(s, N - s + 1):
            parts, whole = {f"n{s}": 2} if s == g else {f"n{s}": 1, f"n{g}": 1}, {f"n{s + g}": 1}
            pairs = f"n{s} * (n{s} - 1) / 2.0" if s == g else f"n{s} * n{g}"
            merges, breaks = f"{K(s, g) / N} * {pairs}", f"{F / 2 if s == g else F} * n{s + g}"
            for name, old, new, rate in (
                ("merge", parts, whole, merges),
                ("break", whole, parts, breaks),
            ):
                model.add_reaction(
                    gillespy2.Reaction(f"{name}_{s}_{g}", old, new, propensity_function=rate)
                )
    model.timespan(np.array([0.0, TIME]))
    solver = gillespy2.SSACSolver(model=model)
    measured = timed(lambda: solver.run(number_of_trajectories=RUNS, seed=1), repeats=1)
    n = np.array([[run[name][-1] for name in names] for run in measured.answer])
    return replace(measured, answer=(n.mean(axis=0), n.std(axis=0) / math.sqrt(RUNS)))


def within_five_errors(one: Any, other: Any) -> bool:
    return bool((abs(one[0] - other[0]) <= 5 * np.hypot(one[1], other[1]) + 3 / RUNS).all())


ROWS = [
    *(
        Row(
            f"`simulate`, `{kernel}` with F = {F}, N = 500, one worker",
            partial(an_event, kernel, 500),
            seconds=150e-9,
            per="an event",
        )
        for kernel in [KERNEL, "additive"]
    ),
    Row(
        f"`simulate`, `{KERNEL}` with F = {F}, N = 40, time = {TIME}, {RUNS:,} runs, one worker",
        partial(ours, 40),
        baseline=partial(in_gillespy, 40),
        against="GillesPy2's `SSACSolver`",
        speedup=10,
        agree=within_five_errors,
    ),
]
