"""Runs with breaks or a schedule. They go in legs, each with one kernel, from state to state.

A leg ends wherever the kernel changes, or the runs are looked at. Waits have no memory, so cutting
a run there changes no probability.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...kernels._kernel import Kernel
from ._plan import TABLE_LIMIT, Plan
from ._splits import Splits
from ._tally import Tally, counted, decode, run_starts
from ._watch import MERGES, STOP

Words = NDArray[np.int64]

_BYTES_OF_TABLES = 100_000_000
_ENDLESS = 2**62  # With breaks, only the clock ends a run.


class Look(NamedTuple):
    """The codes of some runs' states, at the stop of this number."""

    stop: int
    codes: Words


class Engine:
    """Runs that end at the stop `until`, or else at the last. What is `logged` is every Look."""

    def __init__(self, plan: Plan, seed: int, watch: Words, until: float | None) -> None:
        self._plan, self._seed, self._watch = plan, seed, watch
        self._legs = [leg for leg in plan.legs if until is None or leg.end <= until]
        self._module = plan.engine_module("_engine")
        self._splits = Splits(plan.problem, TABLE_LIMIT) if plan.problem.breaks else None
        self._stages: dict[Kernel, Any] = {}

    def make(self, runs: range, logged: bool) -> Iterator[tuple[range, Any] | None]:
        plan, watch = self._plan, self._watch
        size = self._module.batch_size(plan)
        for first in runs[::size]:
            batch, before = range(first, min(first + size, runs.stop)), watch[MERGES]
            codes = np.tile(plan.start_codes, len(batch))
            for number, leg in enumerate(self._legs):
                if leg.end > leg.begin:
                    seed = np.random.SeedSequence(self._seed, spawn_key=[number])
                    stage = self._stage(leg.kernel)
                    length = self._length(leg.end - leg.begin)
                    codes = yield from stage.advance(seed, batch, codes, *length)
                if watch[STOP]:
                    return
                if logged and leg.stop is not None:
                    yield batch, Look(leg.stop, codes)
            watch[MERGES] = before + len(batch) * plan.steps
            yield None if logged else (batch, codes)

    def _length(self, span: Any) -> tuple[int, float | None]:
        """The most events in a leg, and the time at which it ends, on the loops' clock."""
        if self._plan.time is None:
            return span, None
        return _ENDLESS if self._splits else self._plan.problem.t, self._plan.on_own_clock(span)

    def _stage(self, K: Kernel) -> Any:
        """What makes legs with this kernel. As many are kept as their tables of rates allow."""
        if K not in self._stages:
            plan = self._plan.with_kernel(K)
            each = 50e6 if plan.compiled and plan.loop == "cache" else 16 * plan.largest**2
            if len(self._stages) * min(each, 50e6) > _BYTES_OF_TABLES:
                self._stages.popitem()
            self._stages[K] = self._module.Stage(plan, self._watch, self._splits)
        return self._stages[K]


class Looks:
    """At each stop: a tally, and the histograms of the largest size and of the number of clusters.

    If `keep`, `codes[stop]` also has every state, under the first run of each batch.
    """

    reads_log = True

    def __init__(self, plan: Plan, stops: int, keep: bool) -> None:
        self._unit, self._mass, self._keep = plan.unit, plan.problem.N // plan.unit, keep
        self.tallies = [Tally() for _ in range(stops)]
        self.extremes = np.zeros((stops, 2, plan.problem.N + 1), np.int64)
        self.codes: list[dict[int, Words]] = [{} for _ in range(stops)]

    def take(self, runs: range, look: Look) -> None:
        self.tallies[look.stop].add(*counted(look.codes))
        s, n = decode(look.codes)
        firsts = run_starts(s, n, self._mass)
        largest, clusters = self.extremes[look.stop]
        np.add.at(largest, self._unit * np.maximum.reduceat(s, firsts), 1)
        np.add.at(clusters, np.add.reduceat(n, firsts), 1)
        if self._keep:
            self.codes[look.stop][runs.start] = look.codes

    def absorb(self, other: Self) -> None:
        self.extremes += other.extremes
        for stop, tally in enumerate(self.tallies):
            tally.absorb(other.tallies[stop])
            self.codes[stop] |= other.codes[stop]
