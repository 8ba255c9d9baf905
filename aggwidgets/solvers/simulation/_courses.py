"""Many steps or times from one set of runs, read off the log of their merges.

A merge changes three counts. Each change is added to the first stop that sees it, and running sums
over the stops then give them all, so the work on a merge doesn't grow with the number of stops.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..._errors import OutOfReachError
from ..._host import Slices, finish
from .._progress import reporting
from ..process import AtTime, Question
from ._log import Log, Stops
from ._plan import Plan, plan_for
from ._workers import Sampling

_BINS = 4096


class _Changes:
    """At [stop, size], the changes in two whole-number sums over the runs. None is past `top`."""

    reads_log = True

    def __init__(self, plan: Plan, stops: NDArray[np.float64], extremes: bool) -> None:
        self._plan, self._timed, self._extremes = plan, plan.time is not None, extremes
        self.table = np.zeros((len(stops), plan.largest + 1, 2), np.int64)
        self._start = _counts(plan)
        self._largest_at_start = int(np.flatnonzero(self._start)[-1])
        self.top = plan.largest if extremes else self._largest_at_start
        if not self._timed:
            self._stop = np.searchsorted(stops, np.arange(stops[-1]), "right").astype(np.uint32)
            return
        stops = np.array([plan.on_own_clock(time) for time in stops])
        scale = _BINS / min(max(stops[-1], 1e-300), 1e300)
        # A bin's start is taken a little early, in case of rounding.
        guide = np.searchsorted(stops, (np.arange(_BINS + 1) - 1e-3) / scale, side="right")
        self._stops = Stops(np.append(stops, np.inf), guide.astype(np.uint32), float(scale))

    def take(self, runs: range, log: Log) -> None:
        read = self._plan.engine_module("_readers")
        stop = read.find_stops(log, self._stops) if self._timed else self._stop
        if self._extremes:
            read.add_extremes(log, stop, self._timed, self._largest_at_start, self.table)
        else:
            top = read.add_counts(log, stop, self._timed, self._start, self.table)
            self.top = max(self.top, top)

    def absorb(self, other: Self) -> None:
        self.top = max(self.top, other.top)
        self.table[:, : other.top + 1] += other.table[:, : other.top + 1]


def _counts(plan: Plan) -> NDArray[np.int64]:
    counts, n = plan.problem.start.counts, np.zeros(plan.largest + 1, np.int64)
    n[np.array(list(counts)) // plan.unit] = list(counts.values())
    return n


def _running_sums(
    plan: Plan, questions: Sequence[Question], sampling: Sampling, extremes: bool
) -> Slices[NDArray[np.int64]]:
    stops = np.array([q.time if isinstance(q, AtTime) else q.t for q in questions], float)
    new = partial(_Changes, plan, stops, extremes)
    changes = yield from sampling.collect(plan, new, 16 * len(stops) * plan.largest)
    table = changes.table[:, : changes.top + 1]
    for earlier, row in pairwise(table):
        row += earlier
    return table


def count_moments(
    plan: Plan, questions: Sequence[Question], sampling: Sampling
) -> Slices[list[tuple[Any, Any, Any]]]:
    """For each question: the sizes that occur, their ⟨n_s⟩, and Σ (n_s − ⟨n_s⟩)² over the runs."""
    runs, most = sampling.runs, 2**63 // plan.problem.start.k**2
    if runs >= most:
        raise OutOfReachError(f"runs = {runs:,} is too many for a sweep: give fewer than {most:,}.")
    table = yield from _running_sums(plan, questions, sampling, extremes=False)
    start = _counts(plan)
    table[:, :, 0] += runs * start[: table.shape[1]]
    stop, sizes = np.nonzero(table[:, :, 0])
    total, squares = table[stop, sizes, 0], table[stop, sizes, 1] + runs * start[sizes] ** 2
    # Squares about the nearest whole number are exact, and leave little to cancel.
    near = (total + runs // 2) // runs
    squares = (squares - near * (2 * total - runs * near)) - (total - runs * near) ** 2.0 / runs
    ends = np.searchsorted(stop, np.arange(len(questions) + 1)).tolist()
    sizes, means = plan.unit * sizes, total / runs
    return [(sizes[part], means[part], squares[part]) for part in map(slice, ends, ends[1:])]


@dataclass(frozen=True)
class Course:
    """The runs that several results share, which are made again for what wasn't kept."""

    questions: Sequence[Question]
    sampling: Sampling
    shows_bar: bool

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Course, (self.questions, self.sampling, self.shows_bar)

    @cached_property
    def extremes(self) -> NDArray[np.int64]:
        """At [stop], the histograms of the largest size in units, and of the merges made."""
        with reporting(self.shows_bar, "simulate") as report:
            return finish(self.extremes_in_slices(), report)

    def extremes_in_slices(self) -> Slices[NDArray[np.int64]]:
        """`extremes`, as the work of a Job. They are then kept."""
        if "extremes" not in vars(self):
            plan = plan_for(self.questions[-1], self.sampling.compiled)
            self.sampling.refuse_too_many(plan.merges)
            table = yield from _running_sums(plan, self.questions, self.sampling, extremes=True)
            table[:, max(plan.problem.start.counts) // plan.unit, 0] += self.sampling.runs
            table[:, 0, 1] += self.sampling.runs
            vars(self)["extremes"] = table
        return vars(self)["extremes"]
