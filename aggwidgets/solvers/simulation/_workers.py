"""Sharing runs out among threads, or the workers of an executor.

The calling thread only waits and reports, so Ctrl-C reaches it at once, even while Numba compiles.
"""

import math
import pickle
from collections.abc import Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    FIRST_EXCEPTION,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from itertools import islice
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from ..._errors import InputError
from .._memory import usable_cpus
from .._progress import Report
from ._plan import Plan
from ._runner import Runner, batch_size
from ._tally import Tally, counted
from ._watch import MERGES, STOP, new_watch

_POLL_SECONDS = 0.05
_BATCHES_PER_TASK = 64
_TASKS_IN_FLIGHT = 256


def default_workers(plan: Plan) -> int:
    """One thread for each usable processor, within about 200 MB of scratch arrays."""
    if plan.loop == "cache":
        megabytes = 50 + 8e-6 * plan.most_classes**2
    else:
        megabytes = 4 + (16e-6 * plan.problem.N / plan.unit if plan.lists_clusters else 0)
    return max(1, min(usable_cpus(), int(200 / megabytes)))


def _split(runs: int, step: int) -> Iterator[range]:
    return (range(first, min(first + step, runs)) for first in range(0, runs, step))


def tally_on_threads(plan: Plan, runs: int, seed: int, workers: int, report: Report) -> Tally:
    """Make the runs on this machine. The compiled loops release the GIL."""
    total, lock = Tally(), Lock()
    # A job of a millisecond or so isn't worth a second thread.
    share = max(math.ceil(runs / (4 * workers)), math.ceil(50_000 / plan.problem.t))
    step = min(batch_size(plan), share)
    shares = _split(runs, step)
    watches = [new_watch() for _ in range(min(workers, math.ceil(runs / step)))]

    def work(watch: NDArray[np.int64]) -> None:
        runner = Runner(plan, seed, watch)
        while not watch[STOP]:
            with lock:
                mine = next(shares, None)
            if mine is None:
                return
            for codes in runner.batches(mine):
                part = counted(codes)
                with lock:
                    total.add(*part)

    pool = ThreadPoolExecutor(len(watches), thread_name_prefix="aggwidgets-simulate")
    try:
        pending = {pool.submit(work, watch) for watch in watches}
        while pending:
            finished, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            report(sum(int(watch[MERGES]) for watch in watches), runs * plan.problem.t)
    finally:
        for watch in watches:
            watch[STOP] = 1
        pool.shutdown(wait=False)  # A thread that is compiling stops when it has done so.
    return total


def _task(pickled_plan: bytes, seed: int, first: int, last: int) -> Tally:
    tally = Tally()
    for codes in Runner(pickle.loads(pickled_plan), seed, new_watch()).batches(range(first, last)):
        tally.add(*counted(codes))
    return tally


def tally_on_executor(
    plan: Plan, runs: int, seed: int, executor: Executor, workers: int | None, report: Report
) -> Tally:
    """Make the runs as tasks of a second or two, of which only so many are out at a time."""
    import cloudpickle

    try:
        pickled = cloudpickle.dumps(plan)  # The standard pickle can't carry a lambda.
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(
            f"The kernel {plan.problem.kernel} can't be sent to the executor's workers ({error}). "
            "Give a formula, or a function that holds no open file or lock, or leave out executor."
        ) from error
    in_flight = workers or _TASKS_IN_FLIGHT
    batch = batch_size(plan)
    # Each task fills a cache of its own, which takes many batches to pay off.
    longest = batch * _BATCHES_PER_TASK * (8 if plan.loop == "cache" else 1)
    shares = _split(runs, min(longest, math.ceil(runs / (workers or 16))))
    total, done = Tally(), 0
    pending: dict[Future[Tally], int] = {}
    try:
        while done < runs:
            for share in islice(shares, in_flight - len(pending)):
                pending[executor.submit(_task, pickled, seed, share.start, share.stop)] = len(share)
            for future in wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done:
                part = future.result()
                total.add(part.codes, part.counts)
                done += pending.pop(future)
            report(done * plan.problem.t, runs * plan.problem.t)
    finally:
        for future in pending:
            future.cancel()
    return total
