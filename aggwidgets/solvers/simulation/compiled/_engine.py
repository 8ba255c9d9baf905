"""One worker's scratch arrays, and its calls into the compiled loops."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._log import Log
from .._plan import Plan
from .._watch import MERGES, STOP
from ._cache import RateCache
from ._records import Batch, Classes, Clusters, Forest, Thinning, Trace, Words

_CODES_PER_BATCH = 1 << 17
_MERGES_PER_BATCH = 1 << 20
_MERGES_PER_LOG = 1 << 16  # It stays in the processor's cache.


def batch_size(plan: Plan) -> int:
    """Runs per call: enough to hide Python's overhead, and few enough to share out evenly."""
    # On the cache, one merge can cost a call of a slow function.
    merges = _MERGES_PER_BATCH // (64 if plan.loop == "cache" else 1)
    return max(1, min(_CODES_PER_BATCH // _width(plan, plan.problem.t), merges // plan.merges))


def _width(plan: Plan, t: int) -> int:
    """The most codes that one run can leave."""
    return min(plan.most_classes, plan.problem.start.k - t * (plan.time is None))


class Engine:
    """Runs of at most t merges, which stop at the time `limit` if there is one. See `Runner`."""

    def __init__(self, plan: Plan, seed: int, watch: Words, t: int, limit: float | None) -> None:
        self._plan, self._watch, self._t, self._limit = plan, watch, t, limit
        self._key = np.random.SeedSequence(seed).generate_state(3, np.uint64)
        width = _width(plan, t)
        self._batch = max(1, min(batch_size(plan), _CODES_PER_BATCH // width))
        self._out = np.empty(self._batch * width + plan.most_classes + 1, np.int64)
        self._cache: RateCache | None = None
        self._loop, self._arguments = self._bilinear() if plan.is_bilinear else self._general()

    def make(self, runs: range, logged: bool) -> Iterator[tuple[range, Any]]:
        t, watch = self._t, self._watch
        size = max(1, min(self._batch, _MERGES_PER_LOG // t)) if logged else self._batch
        merges = size * t + 1 if logged else 0
        log = Log(np.empty((merges, 2), np.uint32), np.empty(merges), np.empty(size, np.int64))
        timed = self._limit is not None
        trace = Trace(timed, self._limit or 0.0, logged, *log) if timed or logged else None
        for first in runs[::size]:
            made, before = range(first, min(first + size, runs.stop)), watch[MERGES]
            batch = Batch(self._key, first, made.stop, t, self._out, watch)
            used = self._loop(batch, trace, *self._arguments)
            if watch[STOP]:
                return
            if used < 0:
                raise self._failure()
            watch[MERGES] = before + len(made) * t
            yield made, log._replace(ends=log.ends[: len(made)]) if logged else self._out[:used]

    def _failure(self) -> BaseException:
        if self._cache is not None and self._cache.error is not None:
            return self._cache.error
        return self._plan.stuck_in(self._out[: np.argmax(self._out == 0)])

    def _clusters(self, start: Any) -> Clusters:
        return Clusters(start, np.empty_like(start), np.zeros(self._plan.largest + 1, np.uint32))

    def _bilinear(self) -> tuple[Any, tuple[Any, ...]]:
        from ._bilinear import run_additive, run_constant, run_product

        plan = self._plan
        clusters = self._clusters(plan.clusters)
        if plan.loop == "constant":
            return run_constant, (clusters,)
        forest = Forest(plan.owner, np.empty_like(plan.clusters), np.empty_like(plan.owner))
        if plan.loop == "additive":
            return run_additive, (clusters, forest, plan.A, plan.B)
        return run_product, (clusters, forest)

    def _general(self) -> tuple[Any, tuple[Any, ...]]:
        from ._general import run_general

        plan = self._plan
        room = plan.most_classes + 3
        thinning = None if plan.thinning is None else Thinning(*plan.thinning)
        thins = thinning is not None and plan.lists_clusters
        clusters = self._clusters(plan.clusters if thins else np.zeros(0, np.uint32))
        table = plan.table if plan.loop == "table" else None
        classes = Classes(
            start_codes=plan.start_codes,
            size=np.zeros(room, np.uint32),
            row=np.arange(room, dtype=np.uint32),
            n=np.zeros(room),
            U=np.zeros(room),
            running=np.zeros(room),
            rate=np.zeros((room, room)) if table is None else table,
        )
        if table is not None:
            return run_general, (clusters, classes, thinning, None, None)
        self._cache = cache = RateCache(plan, classes.size)
        return run_general, (clusters, classes, thinning, cache.arrays, cache.callback())
