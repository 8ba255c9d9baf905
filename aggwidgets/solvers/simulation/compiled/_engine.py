"""One worker's scratch arrays, and its calls into the compiled loops."""

from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np

from .._log import Log
from .._plan import Plan
from .._splits import Splits
from .._tally import decode, run_starts
from .._watch import MERGES, STOP
from ._cache import Callback, RateCache
from ._records import Batch, Breaking, Classes, Clusters, Forest, Thinning, Trace, Words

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
    if plan.legs:
        return plan.most_classes
    return min(plan.most_classes, plan.problem.start.k - t * (plan.time is None))


def _new_log(merges: int, runs: int) -> Log:
    return Log(np.empty((merges, 2), np.uint32), np.empty(merges), np.empty(runs, np.int64))


class Engine:
    """Runs of at most t merges, which stop at the time `limit` if there is one. See `Runner`."""

    def __init__(self, plan: Plan, seed: int, watch: Words, t: int, limit: float | None) -> None:
        self._watch, self._t, self._limit = watch, t, limit
        self._key = np.random.SeedSequence(seed).generate_state(3, np.uint64)
        width = _width(plan, t)
        self._batch = max(1, min(batch_size(plan), _CODES_PER_BATCH // width))
        self._out = np.empty(self._batch * width + plan.most_classes + 1, np.int64)
        self._loop = _bilinear_loop(plan) if plan.is_bilinear else _GeneralLoop(plan)

    def make(self, runs: range, logged: bool) -> Iterator[tuple[range, Any]]:
        t, watch = self._t, self._watch
        size = max(1, min(self._batch, _MERGES_PER_LOG // t)) if logged else self._batch
        log = _new_log(size * t + 1 if logged else 0, size)
        timed = self._limit is not None
        trace = Trace(timed, self._limit or 0.0, logged, *log) if timed or logged else None
        for first in runs[::size]:
            made, before = range(first, min(first + size, runs.stop)), watch[MERGES]
            batch = Batch(self._key, first, made.stop, t, self._out, watch)
            used = self._loop(batch, trace)
            if watch[STOP]:
                return
            watch[MERGES] = before + len(made) * t
            yield made, log._replace(ends=log.ends[: len(made)]) if logged else self._out[:used]


def _clusters(plan: Plan, start: Any) -> Clusters:
    return Clusters(start, np.empty_like(start), np.zeros(plan.largest + 1, np.uint32))


def _bilinear_loop(plan: Plan) -> Callable[[Batch, Trace | None], int]:
    from ._bilinear import run_additive, run_constant, run_product

    clusters = _clusters(plan, plan.clusters)
    if plan.loop == "constant":
        return lambda batch, trace: run_constant(batch, trace, clusters)
    forest = Forest(plan.owner, np.empty_like(plan.clusters), np.empty_like(plan.owner))
    if plan.loop == "additive":
        return lambda batch, trace: run_additive(batch, trace, clusters, forest, plan.A, plan.B)
    return lambda batch, trace: run_product(batch, trace, clusters, forest)


class _GeneralLoop:
    """`run_general` with its arrays, and with its failures raised."""

    def __init__(self, plan: Plan, splits: Splits | None = None) -> None:
        self._plan, room = plan, plan.most_classes + 3
        self._thinning = None if plan.legs or plan.thinning is None else Thinning(*plan.thinning)
        thins = self._thinning is not None and plan.lists_clusters
        self._clusters = _clusters(plan, plan.clusters if thins else np.zeros(0, np.uint32))
        table = plan.table if plan.loop == "table" else None
        self.classes = Classes(
            start_codes=plan.start_codes,
            start_places=np.zeros(0, np.int64),
            size=np.zeros(room, np.uint32),
            row=np.arange(room, dtype=np.uint32),
            n=np.zeros(room),
            U=np.zeros(room),
            running=np.zeros(room),
            rate=np.zeros((room, room)) if table is None else table,
        )
        self._callbacks: list[Callback] = []
        self._cache: tuple[Any, Any] = None, None
        self._breaks: tuple[Any, Any] = None, None
        if table is None:
            cache = RateCache(plan, self.classes.size)
            self._cache = cache.arrays, self._callable_from_loop(cache.fetch, 3)
        if splits is not None:
            arrays = Breaking(splits.total, splits.first, splits.marks, splits.top)
            self._breaks = arrays, self._callable_from_loop(splits.fill, 1)

    def _callable_from_loop(self, method: Callable[..., None], arguments: int) -> Any:
        self._callbacks.append(Callback(method, arguments))
        return self._callbacks[-1].function

    def __call__(self, batch: Batch, trace: Trace | None) -> int:
        from ._general import run_general

        used: int = run_general(
            batch, trace, self._clusters, self.classes, self._thinning, *self._cache, *self._breaks
        )
        if used >= 0 or batch.watch[STOP]:
            return max(used, 0)
        errors = [callback.error for callback in self._callbacks if callback.error is not None]
        raise errors[0] if errors else self._plan.stuck_in(batch.out[: np.argmax(batch.out == 0)])


class Stage:
    """Makes the legs of runs that have one kernel. See `_legs.py`."""

    def __init__(self, plan: Plan, watch: Words, splits: Splits | None) -> None:
        self._plan, self._watch, self._loop = plan, watch, _GeneralLoop(plan, splits)

    def advance(
        self, seed: np.random.SeedSequence, runs: range, codes: Words, t: int, limit: float | None
    ) -> Generator[None, None, Words]:
        """Take these runs on from the states `codes`, and return their new states."""
        plan, loop = self._plan, self._loop
        places = np.append(run_starts(*decode(codes), plan.problem.N // plan.unit), len(codes))
        loop.classes = loop.classes._replace(
            start_codes=codes, start_places=places.astype(np.int64)
        )
        out = np.empty((len(runs) + 1) * (plan.most_classes + 1), np.int64)
        batch = Batch(seed.generate_state(3, np.uint64), runs.start, runs.stop, t, out, self._watch)
        used = loop(
            batch, None if limit is None else Trace(True, limit, False, *_new_log(0, len(runs)))
        )
        yield
        return out[:used]
