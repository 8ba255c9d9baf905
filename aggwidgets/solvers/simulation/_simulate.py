"""`simulate`: the Marcus–Lushnikov process itself, sampled."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown, whole
from ..._errors import InputError, OutOfReachError
from ..._host import Slices, finish
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from .._progress import Progress, reporting
from ..process import BreaksLike, Question, Schedule, read_merges, read_question
from ._courses import Course, count_moments
from ._legs import Looks
from ._plan import Plan, plan_for
from ._runner import Runner
from ._seed import checked_seed
from ._simulation import Simulation
from ._tally import Tally, decode
from ._workers import Sampling

RUNS = 10_000
_MOST_KEPT = 10**7  # Pairs (s, n_s), at about 70 bytes each.


def simulate(
    kernel: KernelLike | Schedule,
    N: int | None = None,
    t: int | None = None,
    *,
    time: float | None = None,
    runs: int = RUNS,
    seed: int | None = None,
    start: Sizes | None = None,
    breaks: BreaksLike | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    keep: bool = False,
    progress: Progress = True,
    **parameters: Any,
) -> Simulation:
    """Run the process `runs` times for t merges or until a clock time, and give n_s's statistics.

    Args:
        kernel: a catalogue name, a formula, a function of (s, g), a Kernel or a `schedule`.
        N: the total mass. It may be left out when `start` is given.
        t: the number of merges, counted from the start.
        time: in place of t, the clock time t̃, when each pair of clusters merges at the rate K/N.
            A run that has ended, or is stuck, stays as it is.
        runs: the number of independent runs. Memory doesn't grow with it.
        seed: a whole number. It gives one result for any `workers` or `executor`. With None a
            seed is drawn, and kept as the result's `.seed`. Without Numba, as in a browser, the
            same seed gives other runs of the same process.
        start: the first state, as {size: count}. The default is N monomers.
        breaks: with `time`, the rate F(s, g) at which a cluster breaks into s and g: a number, a
            formula, a function or `bonds`.
        workers: the number of threads; by default, the processors that this process may use.
            With an executor, the most tasks to have out at a time (256 by default).
        executor: a `concurrent.futures` executor or a Dask client, to make the runs. It is left
            open. Its workers need aggwidgets installed.
        keep: True to get each run's last State, as the result's `.states`.
        progress: True for a bar on long runs, False for none, or a function of (merges done,
            merges in all), which stops the work by raising.
        parameters: the kernel's, such as A=2.

    Returns:
        A Result that also has `.stderr`, `.histogram(s)`, `.runs` and `.seed`. With runs=1, `std`
        and `stderr` are 0, because one run shows no spread.

    >>> r = simulate("product", N=5, t=3, runs=100_000, seed=1)
    >>> bool(abs(r.mean[4] - 31 / 42) < 4 * r.stderr[4])
    True
    >>> simulate("additive", t=1, start={2: 3}, runs=10).histogram(4).tolist()
    [0, 10, 0]
    >>> simulate("constant", N=3, time=1000, runs=2, keep=True).states
    [State([3], time=1000.0), State([3], time=1000.0)]
    """
    question = read_question(kernel, N, t, time, start, parameters | {"breaks": breaks})
    where: dict[str, Any] = {"workers": workers, "executor": executor, "progress": progress}
    return simulate_each([question], runs=runs, seed=seed, keep=keep, **where)[0]


def simulate_each(
    questions: Sequence[Question],
    *,
    runs: int = RUNS,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    keep: bool = False,
    progress: Progress = True,
) -> list[Simulation]:
    """Questions that differ only in their rising t or time, answered by the same runs."""
    sampling = Sampling.checked(runs, seed, workers, executor)
    with reporting(progress, "simulate") as report:
        return finish(_sampled(questions, sampling, keep, shows_bar=progress is True), report)


def simulate_each_in_slices(
    questions: Sequence[Question],
    *,
    runs: int = RUNS,
    seed: int | None = None,
    workers: int | None = None,
    keep: bool = False,
) -> Slices[list[Simulation]]:
    """`simulate_each`, as the work of a Job."""
    return _sampled(questions, Sampling.checked(runs, seed, workers, None), keep, shows_bar=False)


def _sampled(
    questions: Sequence[Question], sampling: Sampling, keep: bool, *, shows_bar: bool
) -> Slices[list[Simulation]]:
    if not isinstance(keep, bool | np.bool_):
        raise InputError(f"keep = {shown(keep)} won't do: give True or False.")
    plan = plan_for(questions[-1], sampling.compiled, questions[:-1])
    sampling.refuse_too_many(plan.merges)
    if keep:
        _refuse_to_keep(plan, sampling.runs, len(questions))
    found: list[Any]
    if plan.legs:
        new = partial(Looks, plan, len(questions), keep)
        looks = yield from sampling.collect(plan, new, 16 * len(questions) * plan.problem.N)
        found = looks.tallies
    elif plan.problem.t == 0:
        found = [Tally()] * len(questions)
        found[0].add(plan.start_codes, np.full_like(plan.start_codes, sampling.runs))
    elif len(questions) == 1:
        found = [(yield from sampling.collect(plan, Tally))]
    else:
        found = yield from count_moments(plan, questions, sampling)
    here = replace(sampling, workers=None, executor=None) if sampling.executor else sampling
    course = Course(questions, here, shows_bar)
    results = [Simulation(course, stop, each, keep=keep) for stop, each in enumerate(found)]
    if plan.legs:
        for result, extremes, codes in zip(results, looks.extremes, looks.codes, strict=True):
            result._remember(extremes, [codes[first] for first in sorted(codes)])
    elif keep and not plan.problem.kernel.formula:  # A function may answer differently later.
        for result in results:
            _ = result.states
    return results


def _refuse_to_keep(plan: Plan, runs: int, stops: int) -> None:
    clusters = plan.problem.N if plan.problem.breaks else plan.problem.start.k
    most = _MOST_KEPT // (stops * (2 + min(plan.most_classes, clusters) // 2))
    if runs > most:
        raise OutOfReachError(
            f"runs = {runs:,} are too many states to keep in memory. Give at most {most:,}, or "
            "leave keep out: largest, covariance and moment don't need it."
        )


def sample_states(
    kernel: KernelLike,
    N: int | None,
    t: int,
    runs: int,
    seed: int | None,
    *,
    start: Sizes | None = None,
) -> NDArray[np.int64]:
    """The final sizes, largest first, of the runs that `simulate` makes: an array (runs, k)."""
    plan = plan_for(read_merges(kernel, N, t, start))
    runs, seed, k = whole("runs", runs, 1), checked_seed(seed), plan.problem.k
    if plan.problem.t == 0:
        return np.tile(plan.unit * plan.clusters.astype(np.int64), (runs, 1))
    states, filled = np.empty((runs, k), np.int64), 0
    for codes in Runner(plan, seed).batches(range(runs)):
        s, n = decode(codes)
        sizes = s.repeat(n.astype(np.intp)).reshape(-1, k)
        states[filled : filled + len(sizes)] = plan.unit * np.sort(sizes)[:, ::-1]
        filled += len(sizes)
    return states
