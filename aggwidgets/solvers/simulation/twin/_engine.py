"""Runs made side by side, a merge at a time, so that each call of NumPy serves thousands."""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....formulas._arrays import Floats
from .._log import Log
from .._plan import Plan
from .._splits import Splits
from .._watch import MERGES
from ._bilinear import one_run
from ._boxes import Boxes, Mask
from ._random import streams_of, uniforms
from ._rates import Ints, Rates

Codes = NDArray[np.int64]

_RUNS_PER_BATCH = 2048  # Their arrays stay in the processor's cache.
_CLASSES_PER_BATCH = 1 << 18
_MERGES_PER_LOG = 1 << 21  # 16 bytes each.
_MERGES_PER_READING = 1 << 15  # A log is handed on in parts that are read in a few milliseconds.


def batch_size(plan: Plan) -> int:
    if plan.is_bilinear:
        return 1
    return max(1, min(_RUNS_PER_BATCH, _CLASSES_PER_BATCH // plan.most_classes))


class Engine:
    """Runs of at most t merges, which stop at the time `limit` if there is one. See `Runner`."""

    def __init__(
        self, plan: Plan, seed: int, watch: NDArray[np.int64], t: int, limit: float | None
    ) -> None:
        self._plan, self._watch, self._t, self._limit = plan, watch, t, limit
        self._seed, self._stage = np.random.SeedSequence(seed), Stage(plan, watch)

    def make(self, runs: range, logged: bool) -> Iterator[tuple[range, Any] | None]:
        plan, t, watch = self._plan, self._t, self._watch
        size = min(batch_size(plan), max(1, _MERGES_PER_LOG // t)) if logged else batch_size(plan)
        for first in runs[::size]:
            batch, before = range(first, min(first + size, runs.stop)), watch[MERGES]
            if plan.is_bilinear:
                streams = streams_of(self._seed, batch)
                codes, log = yield from one_run(plan, streams, watch, t, self._limit, logged)
                parts: Any = [(batch, log)]
            else:
                steps = _Steps(len(batch), t) if logged else None
                codes = np.tile(plan.start_codes, len(batch))
                codes = yield from self._stage.advance(
                    self._seed, batch, codes, t, self._limit, steps
                )
                parts = steps and steps.logs(batch)
            watch[MERGES] = before + len(batch) * t
            yield from parts if logged else [(batch, codes)]


class Stage:
    """Makes runs side by side with one kernel: whole ones, or the legs of `_legs.py`."""

    def __init__(self, plan: Plan, watch: NDArray[np.int64], splits: Splits | None = None) -> None:
        self._plan, self._watch, self._splits, self._rates = plan, watch, splits, Rates(plan)

    def advance(
        self,
        seed: np.random.SeedSequence,
        numbers: range,
        codes: Codes,
        t: int,
        limit: float | None,
        steps: "_Steps | None" = None,
    ) -> Generator[None, None, Codes]:
        """Take the runs of these numbers on from the states `codes`, and return their new ones."""
        plan, streams = self._plan, streams_of(seed, numbers)
        boxes = Boxes(self._rates, codes, plan.problem.N // plan.unit)
        # A step's random numbers choose a cluster, its partner or piece, the wait, and the event.
        draws = 4 if self._splits else 3
        for step in range(t):
            places = range(draws * step, draws * (step + 1) - (limit is None))
            u = uniforms(streams[boxes.runs], places)
            # An overflow in a rate is noticed and mended by `choose`. A stuck run waits for ever.
            with np.errstate(all="ignore"):
                first, rate = boxes.choose(u[0])
                if limit is not None:
                    first, breaks, wait = self._next_event(boxes, first, rate, u)
                    going = boxes.wait(wait, limit)
                    first, breaks, u = first[going], breaks[going], u[:, going]
                    if not len(first):
                        break
                elif not rate.all():
                    raise plan.stuck_in(boxes.codes(np.flatnonzero(rate == 0)[:1]))
                if self._splits:
                    boxes.merge_or_break(first, breaks, self._splits, u[1])
                else:
                    s, g = boxes.merge(first, u[1], is_last=step == t - 1)
                    if steps:
                        steps.note(step, boxes.runs, s, g, boxes.now)
            self._watch[MERGES] += len(numbers)
            yield
        return boxes.last_states()

    def _next_event(
        self, boxes: Boxes, merging: Ints, rate: Floats, u: Floats
    ) -> tuple[Ints, Mask, Floats]:
        """The class of the next cluster to change, whether it breaks or merges, and the wait."""
        first, breaks, rate = merging, np.zeros(len(rate), bool), rate * np.exp(boxes.scale)
        if self._splits:
            breaking, rate_of_breaks = boxes.choose_to_break(self._splits, u[0])
            rate += rate_of_breaks
            breaks = u[3] * rate < rate_of_breaks
            first = np.where(breaks, breaking, merging)
        return first, breaks, -np.log(u[2]) / rate


class _Steps:
    """The merges of runs that are made side by side, by step and run."""

    def __init__(self, runs: int, t: int) -> None:
        self._sizes, self._times = np.empty((t, 2, runs), np.uint32), np.empty((t, runs))
        self._made = np.zeros(runs, np.int64)

    def note(self, step: int, runs: Ints, s: Ints, g: Ints, now: Floats) -> None:
        self._sizes[step, 0, runs], self._sizes[step, 1, runs] = s, g
        self._times[step, runs], self._made[runs] = now, step + 1

    def logs(self, runs: range) -> Iterator[tuple[range, Log]]:
        t = int(self._made.max())
        size = max(1, _MERGES_PER_READING // max(1, t))
        for first in range(0, len(runs), size):
            part = slice(first, first + size)
            happened = np.arange(t) < self._made[part, None]
            sizes = self._sizes[:t, :, part].transpose(2, 0, 1)[happened]
            times = self._times[:t, part].T[happened]
            yield runs[part], Log(sizes, times, self._made[part].cumsum())
