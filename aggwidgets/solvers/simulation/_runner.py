"""One worker's scratch arrays, and its calls into the compiled loops."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State
from .._stuck import stuck_error
from ._cache import RateCache
from ._plan import Plan
from ._tally import decode
from ._watch import MERGES, STOP

_CODES_PER_BATCH = 1 << 17
_MERGES_PER_BATCH = 1 << 20
_MERGES_PER_LOG = 1 << 16  # It stays in the processor's cache.

Log = tuple[NDArray[np.uint32], NDArray[np.float64], NDArray[np.int64]]


def batch_size(plan: Plan) -> int:
    """Runs per call: enough to hide Python's overhead, and few enough to share out evenly."""
    # On the cache, one merge can cost a call of a slow function.
    merges = _MERGES_PER_BATCH // (64 if plan.loop == "cache" else 1)
    return max(1, min(_CODES_PER_BATCH // _width(plan, plan.problem.t), merges // plan.merges))


def _width(plan: Plan, t: int) -> int:
    """The most codes that one run can leave."""
    return min(plan.most_classes, plan.problem.start.k - t * (plan.time is None))


class Runner:
    """Makes runs of one plan and seed. Each thread needs its own.

    `until` cuts the same runs short, at an earlier step or time than the plan's.
    """

    def __init__(
        self, plan: Plan, seed: int, watch: NDArray[np.int64], until: float | None = None
    ) -> None:
        self._plan, self._watch = plan, watch
        self._key = np.random.SeedSequence(seed).generate_state(3, np.uint64)
        self._t, self._limit = plan.problem.t, 0.0
        if plan.time is not None:
            self._limit = plan.on_own_clock(plan.time if until is None else until)
        elif until is not None:
            self._t = int(until)
        width = _width(plan, self._t)
        self._batch = max(1, min(batch_size(plan), _CODES_PER_BATCH // width))
        self._out = np.empty(self._batch * width + plan.most_classes + 1, np.int64)
        self._cache: RateCache | None = None
        self._loop, self._arguments = (
            self._general() if plan.loop in ("table", "cache") else self._bilinear()
        )

    def batches(self, runs: range) -> Iterator[NDArray[np.int64]]:
        """The codes of these runs' final states, in order. Each array is reused for the next."""
        trace = None if self._plan.time is None else self._trace(self._batch, 0)
        for _, used in self._calls(runs, self._batch, trace):
            yield self._out[:used]

    def logs(self, runs: range) -> Iterator[tuple[range, Log]]:
        """Some of these runs at a time, with their merges as `_trace.py` logs them."""
        batch = max(1, min(self._batch, _MERGES_PER_LOG // self._t))
        trace = self._trace(batch, batch * self._t + 1)
        for made, _ in self._calls(runs, batch, trace):
            yield made, (trace[3], trace[4], trace[5][: len(made)])

    def _trace(self, runs: int, merges: int) -> tuple[Any, ...]:
        log = np.empty((merges, 2), np.uint32), np.empty(merges), np.empty(runs, np.int64)
        return self._plan.time is not None, self._limit, merges > 0, *log

    def _calls(self, runs: range, batch: int, trace: Any) -> Iterator[tuple[range, int]]:
        t, watch = self._t, self._watch
        for first in runs[::batch]:
            last, before = min(first + batch, runs.stop), watch[MERGES]
            used = self._loop(self._key, first, last, self._out, watch, t, trace, *self._arguments)
            if watch[STOP]:
                return
            if used < 0:
                raise self._failure()
            watch[MERGES] = before + (last - first) * t
            yield range(first, last), used

    def _failure(self) -> BaseException:
        if self._cache is not None and self._cache.error is not None:
            return self._cache.error
        s, n = decode(self._out[: np.argmax(self._out == 0)])
        state = State(dict(zip((self._plan.unit * s).tolist(), n.tolist(), strict=True)))
        return stuck_error(self._plan.problem, state)

    def _bilinear(self) -> tuple[Any, tuple[Any, ...]]:
        from ._bilinear import run_additive, run_constant, run_product

        plan = self._plan
        start = plan.clusters
        shared = (start, np.empty_like(start), np.zeros(plan.largest + 1, np.uint32))
        if plan.loop == "constant":
            return run_constant, shared
        forest = (*shared, plan.owner, np.empty_like(start))
        if plan.loop == "additive":
            return run_additive, (*forest, np.empty_like(start), plan.A, plan.B)
        return run_product, (*forest, np.empty_like(plan.owner))

    def _general(self) -> tuple[Any, tuple[Any, ...]]:
        from ._general import run_general

        plan = self._plan
        room = plan.most_classes + 3
        size, row = np.zeros(room, np.uint32), np.arange(room, dtype=np.uint32)
        thins = plan.thinning is not None and plan.lists_clusters
        start = plan.clusters if thins else np.zeros(0, np.uint32)
        rates: tuple[Any, ...]
        if plan.loop == "table":
            rates = (plan.table, plan.thinning, None, None)
        else:
            self._cache = RateCache(plan, size)
            rates = (
                np.zeros((room, room)),
                plan.thinning,
                self._cache.arrays,
                self._cache.callback(),
            )
        class_of = np.zeros(plan.largest + 1, np.uint32)
        classes = (class_of, size, row, np.zeros(room), np.zeros(room), np.zeros(room))
        return run_general, (plan.start_codes, start, np.empty_like(start), *classes, *rates)
