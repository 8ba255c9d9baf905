"""`simulate`: the Marcus–Lushnikov process itself, sampled."""

from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown, whole
from ..._errors import InputError, OutOfReachError
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from .._problem import pose
from .._progress import Progress, reporting
from ._plan import plan_for
from ._runner import Runner
from ._seed import checked_seed
from ._simulation import Simulation
from ._tally import Tally, decode
from ._watch import new_watch
from ._workers import default_workers, tally_on_executor, tally_on_threads

MAX_RUNS = 10**12
MAX_LOCAL_MERGES = 10**12  # From an hour to several days of one core.
MAX_WORKERS = 4096


def simulate(
    kernel: KernelLike,
    N: int | None = None,
    t: int | None = None,
    *,
    runs: int = 10_000,
    seed: int | None = None,
    start: Sizes | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress = True,
) -> Simulation:
    """Run the process `runs` times for t merges, and give the statistics of each n_s.

    Args:
        kernel: a catalogue name, a formula, a function of (s, g) or a Kernel.
        N: the total mass. It may be left out when `start` is given.
        t: the number of merges, counted from the start.
        runs: the number of independent runs. Memory doesn't grow with it.
        seed: a whole number. It gives one result for any `workers` or `executor`. With None a
            seed is drawn, and kept as the result's `.seed`.
        start: the first state, as {size: count}. The default is N monomers.
        workers: the number of threads; by default, the processors that this process may use.
            With an executor, the most tasks to have out at a time (256 by default).
        executor: a `concurrent.futures` executor or a Dask client, to make the runs. It is left
            open. Its workers need aggwidgets installed.
        progress: True for a bar on long runs, False for none, or a function of (merges done,
            merges in all), which stops the work by raising.

    Returns:
        A Result that also has `.stderr`, `.histogram(s)`, `.runs` and `.seed`. With runs=1, `std`
        and `stderr` are 0, because one run shows no spread.

    >>> r = simulate("product", N=5, t=3, runs=100_000, seed=1)
    >>> bool(abs(r.mean[4] - 31 / 42) < 4 * r.stderr[4])
    True
    >>> simulate("additive", t=1, start={2: 3}, runs=10).histogram(4).tolist()
    [0, 10, 0]
    """
    problem = pose(kernel, N, t, start)
    runs, seed = whole("runs", runs, 1), checked_seed(seed)
    workers = None if workers is None else whole("workers", workers, 1, MAX_WORKERS)
    executor = _checked_executor(executor)
    _refuse_too_many(runs, problem.t, executor)
    with reporting(progress, "simulate") as report:
        plan = plan_for(problem)
        if problem.t == 0:
            tally = Tally()
            tally.add(plan.start_codes, np.full_like(plan.start_codes, runs))
        elif executor is None:
            tally = tally_on_threads(plan, runs, seed, workers or default_workers(plan), report)
        else:
            tally = tally_on_executor(plan, runs, seed, executor, workers, report)
    return Simulation(problem, tally, plan.unit, runs, seed)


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
    plan = plan_for(pose(kernel, N, t, start))
    runs, seed, k = whole("runs", runs, 1), checked_seed(seed), plan.problem.k
    if plan.problem.t == 0:
        return np.tile(plan.unit * plan.clusters.astype(np.int64), (runs, 1))
    states, filled = np.empty((runs, k), np.int64), 0
    for codes in Runner(plan, seed, new_watch()).batches(range(runs)):
        sizes = np.repeat(*decode(codes)).reshape(-1, k)
        states[filled : filled + len(sizes)] = plan.unit * np.sort(sizes)[:, ::-1]
        filled += len(sizes)
    return states


def _checked_executor(executor: Any) -> Executor | None:
    if executor is not None and not isinstance(executor, type):
        if hasattr(executor, "get_executor"):  # A Dask client's own futures are of another kind.
            return executor.get_executor()
        if hasattr(executor, "submit"):
            return executor
    if executor is not None:
        raise InputError(
            f"executor = {shown(executor)} won't do: give a concurrent.futures executor, such as "
            "ProcessPoolExecutor(), or a Dask client. For a number of threads, use workers."
        )
    return None


def _refuse_too_many(runs: int, t: int, executor: Executor | None) -> None:
    if runs > MAX_RUNS:
        raise OutOfReachError(f"runs = {shown(runs)} is too many: give at most {MAX_RUNS:,}.")
    if executor is None and runs * t > MAX_LOCAL_MERGES:
        raise OutOfReachError(
            f"runs = {runs:,} of t = {t:,} merges is too much for one machine. Give at most "
            f"{MAX_LOCAL_MERGES // t:,} runs, or pass a cluster as executor."
        )
