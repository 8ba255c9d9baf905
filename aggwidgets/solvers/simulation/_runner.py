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


def batch_size(plan: Plan) -> int:
    """Runs per call: enough to hide Python's overhead, and few enough to share out evenly."""
    # On the cache, one merge can cost a call of a slow function.
    merges = _MERGES_PER_BATCH // (64 if plan.loop == "cache" else 1)
    width = min(plan.most_classes, plan.problem.k)
    return max(1, min(_CODES_PER_BATCH // width, merges // plan.problem.t))


class Runner:
    """Makes runs of one plan and seed. Each thread needs its own."""

    def __init__(self, plan: Plan, seed: int, watch: NDArray[np.int64]) -> None:
        self._plan, self._watch = plan, watch
        self._key = np.random.SeedSequence(seed).generate_state(3, np.uint64)
        self._batch = batch_size(plan)
        room = self._batch * min(plan.most_classes, plan.problem.k) + plan.most_classes + 1
        self._out = np.empty(room, np.int64)
        self._cache: RateCache | None = None
        self._loop, self._arguments = (
            self._general() if plan.loop in ("table", "cache") else self._bilinear()
        )

    def batches(self, runs: range) -> Iterator[NDArray[np.int64]]:
        """The codes of these runs' final states, in order. Each array is reused for the next."""
        t, watch = self._plan.problem.t, self._watch
        for first in runs[:: self._batch]:
            last, before = min(first + self._batch, runs.stop), watch[MERGES]
            used = self._loop(self._key, first, last, self._out, watch, t, *self._arguments)
            if watch[STOP]:
                return
            if used < 0:
                raise self._failure()
            watch[MERGES] = before + (last - first) * t
            yield self._out[:used]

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
        thins = plan.loop == "table" and plan.lists_clusters
        start = plan.clusters if thins else np.zeros(0, np.uint32)
        rates: tuple[Any, ...]
        if plan.loop == "table":
            rates = (plan.table, plan.peak, None, None)
        else:
            self._cache = RateCache(plan, size)
            rates = (np.zeros((room, room)), None, self._cache.arrays, self._cache.callback())
        class_of = np.zeros(plan.largest + 1, np.uint32)
        classes = (class_of, size, row, np.zeros(room), np.zeros(room), np.zeros(room))
        return run_general, (plan.start_codes, start, np.empty_like(start), *classes, *rates)
