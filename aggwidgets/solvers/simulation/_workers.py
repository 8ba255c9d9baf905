"""Sharing runs out among threads or the workers of an executor, or making them here in slices."""

import math
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    FIRST_EXCEPTION,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from dataclasses import dataclass
from itertools import islice
from time import monotonic
from typing import Any, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown, whole
from ..._errors import InputError, OutOfReachError
from ..._host import Lock, Slices, has_numba, has_threads, usable_cpus
from ._plan import TABLE_LIMIT, Plan
from ._runner import Runner
from ._seed import checked_seed
from ._watch import MERGES, STOP, new_watch

MAX_RUNS = 10**12
MAX_LOCAL_MERGES = 10**12  # From an hour to several days of one core.
MAX_WORKERS = 4096

_POLL_SECONDS = 0.05
_SLICE_SECONDS = 0.005
_BATCHES_PER_TASK = 64
_TASKS_IN_FLIGHT = 256


class Collector(Protocol):
    """What is kept of some runs. It must come out the same however they are shared out."""

    reads_log: bool

    def take(self, runs: range, made: Any, /) -> None:
        """Add these runs: their Log if `reads_log`, or else the codes of their last states."""

    def absorb(self, other: Self) -> None: ...


_C = TypeVar("_C", bound=Collector)


@dataclass(frozen=True)
class Sampling:
    """How many runs to make, from which seed, and where."""

    runs: int
    seed: int
    workers: int | None = None
    executor: Executor | None = None
    compiled: bool = True  # Or else by the NumPy twin, in which a seed gives other runs.

    @classmethod
    def checked(cls, runs: Any, seed: Any, workers: Any, executor: Any) -> Self:
        runs, seed = whole("runs", runs, 1), checked_seed(seed)
        workers = None if workers is None else whole("workers", workers, 1, MAX_WORKERS)
        executor = _checked_executor(executor)
        if runs > MAX_RUNS:
            raise OutOfReachError(f"runs = {shown(runs)} is too many: give at most {MAX_RUNS:,}.")
        return cls(runs, seed, workers, executor, has_numba())

    def refuse_too_many(self, t: int) -> None:
        if t > MAX_LOCAL_MERGES:
            raise OutOfReachError(
                f"One run would take about {t:.0e} merges and breaks. Give a shorter time, or for "
                "the state at rest use solve or predict, with time=math.inf."
            )
        if self.executor is None and self.runs * t > MAX_LOCAL_MERGES:
            raise OutOfReachError(
                f"runs = {self.runs:,} of t = {t:,} merges is too much for one machine. Give at "
                f"most {MAX_LOCAL_MERGES // t:,} runs, or pass a cluster as executor."
            )

    def collect(self, plan: Plan, new: Callable[[], _C], nbytes: int = 0) -> Slices[_C]:
        """Make the runs, into collectors that `new` makes and that take `nbytes` each."""
        if self.executor is not None:
            return _on_executor(plan, self, self.executor, new)
        if not (plan.compiled and has_threads()):  # The twin holds the GIL, so threads can't help.
            return _in_slices(plan, self, new)
        workers = self.workers or default_workers(plan)
        return _on_threads(plan, self, min(workers, 1 + int(1e8 / (nbytes + 1))), new)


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


def default_workers(plan: Plan) -> int:
    """One thread for each usable processor, within about 200 MB of scratch arrays."""
    if plan.legs:
        megabytes = 20 + 50 * (plan.largest > TABLE_LIMIT) + 8e-6 * plan.most_classes**2
    elif plan.loop == "cache":
        megabytes = 50 + 8e-6 * plan.most_classes**2
    else:
        megabytes = 4 + (16e-6 * plan.problem.N / plan.unit if plan.lists_clusters else 0)
    return max(1, min(usable_cpus(), int(200 / megabytes)))


def _split(runs: int, step: int) -> Iterator[range]:
    return (range(first, min(first + step, runs)) for first in range(0, runs, step))


def _batch_size(plan: Plan) -> int:
    return plan.engine_module("_engine").batch_size(plan)


def _gather(runner: Runner, runs: range, collector: Collector) -> None:
    for batch in filter(None, runner.make(runs, collector.reads_log)):
        collector.take(*batch)


def _in_slices(plan: Plan, sampling: Sampling, new: Callable[[], _C]) -> Slices[_C]:
    """Make the runs on this thread."""
    runner, collector = Runner(plan, sampling.seed), new()
    total, began = sampling.runs * plan.steps, monotonic()
    for batch in runner.make(range(sampling.runs), collector.reads_log):
        if batch:
            collector.take(*batch)
        if monotonic() - began > _SLICE_SECONDS:
            yield min(int(runner.watch[MERGES]), total), total
            began = monotonic()
    yield total, total
    return collector


def _on_threads(plan: Plan, sampling: Sampling, workers: int, new: Callable[[], _C]) -> Slices[_C]:
    """Make the runs on this machine. The compiled loops release the GIL.

    The calling thread only waits, so Ctrl-C reaches it at once, even while Numba compiles.
    """
    runs, lock = sampling.runs, Lock()
    # A job of a millisecond or so isn't worth a second thread.
    share = max(math.ceil(runs / (4 * workers)), math.ceil(50_000 / plan.merges))
    step = min(_batch_size(plan), share)
    shares = _split(runs, step)
    watches = [new_watch() for _ in range(min(workers, math.ceil(runs / step)))]

    def work(watch: NDArray[np.int64]) -> _C:
        runner, collector = Runner(plan, sampling.seed, watch), new()
        while not watch[STOP]:
            with lock:
                mine = next(shares, None)
            if mine is None:
                break
            _gather(runner, mine, collector)
        return collector

    pool = ThreadPoolExecutor(len(watches), thread_name_prefix="aggwidgets-simulate")
    parts, total = [], runs * plan.steps
    try:
        pending = {pool.submit(work, watch) for watch in watches}
        while pending:
            finished, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
            parts += [future.result() for future in finished]
            yield min(sum(int(watch[MERGES]) for watch in watches), total), total
    finally:
        for watch in watches:
            watch[STOP] = 1
        pool.shutdown(wait=False)  # A thread that is compiling stops when it has done so.
    for part in parts[1:]:
        parts[0].absorb(part)
    return parts[0]


def _task(pickled: bytes, seed: int, first: int, last: int) -> Collector:
    plan, new = pickle.loads(pickled)
    collector: Collector = new()
    _gather(Runner(plan, seed), range(first, last), collector)
    return collector


def _on_executor(
    plan: Plan, sampling: Sampling, executor: Executor, new: Callable[[], _C]
) -> Slices[_C]:
    """Make the runs as tasks of a second or two, of which only so many are out at a time."""
    import cloudpickle

    try:
        pickled = cloudpickle.dumps((plan, new))  # The standard pickle can't carry a lambda.
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"The kernel {plan.problem.kernel} can't be sent to the executor's workers ({error}). "
            "Give a formula, or a function that holds no open file or lock, or leave out executor."
        ) from error
    runs, seed, workers = sampling.runs, sampling.seed, sampling.workers
    in_flight = workers or _TASKS_IN_FLIGHT
    # Each task fills a cache of its own, which takes many batches to pay off.
    longest = _batch_size(plan) * _BATCHES_PER_TASK * (8 if plan.loop == "cache" else 1)
    shares = _split(runs, min(longest, math.ceil(runs / (workers or 16))))
    total, done = new(), 0
    pending: dict[Future[Any], int] = {}
    try:
        while done < runs:
            for share in islice(shares, in_flight - len(pending)):
                pending[executor.submit(_task, pickled, seed, share.start, share.stop)] = len(share)
            for future in wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done:
                total.absorb(future.result())
                done += pending.pop(future)
            yield done * plan.steps, runs * plan.steps
    finally:
        for future in pending:
            future.cancel()
    return total
