"""Making the runs of one plan and seed, by whichever engine the plan names."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _legs
from ._log import Log
from ._plan import Plan
from ._watch import new_watch


class Runner:
    """Each thread needs its own. A run depends only on the plan, the seed and its own number.

    `until` cuts the same runs short, at an earlier step or time than the plan's.
    """

    def __init__(
        self,
        plan: Plan,
        seed: int,
        watch: NDArray[np.int64] | None = None,
        until: float | None = None,
    ) -> None:
        self.watch = new_watch() if watch is None else watch
        self._engine: Any
        if plan.legs:
            self._engine = _legs.Engine(plan, seed, self.watch, until)
            return
        t, limit = plan.problem.t, None
        if plan.time is not None:
            limit = plan.on_own_clock(plan.time if until is None else until)
        elif until is not None:
            t = int(until)
        self._engine = plan.engine_module("_engine").Engine(plan, seed, self.watch, t, limit)

    def make(self, runs: range, logged: bool) -> Iterator[tuple[range, Any] | None]:
        """Some of these runs at a time, with their Log, or else the codes of their last states.

        The arrays may be reused for the next batch. None is a pause in the middle of a long one.
        Runs that go in legs keep no Log, and give a Look at each stop in its place.
        """
        return self._engine.make(runs, logged)

    def batches(self, runs: range) -> Iterator[NDArray[np.int64]]:
        return (codes for _, codes in filter(None, self.make(runs, logged=False)))

    def logs(self, runs: range) -> Iterator[tuple[range, Log]]:
        return filter(None, self.make(runs, logged=True))
