"""The choice of a loop for a problem. It depends on the problem alone, as the result must."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from importlib import import_module
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import KernelError, StuckError
from ..._host import has_numba, need
from ...counting._state import State
from ...kernels._kernel import Kernel
from .._stuck import refuse_if_stuck, stuck_error
from ..process import AfterMerges, AtTime, Question, check_scope
from ._tally import decode, encode

# The largest size for which every rate is tabulated: 8 MB.
TABLE_LIMIT = 1024
_CHECKED_IN_FULL = 1024
_SIDE_BY_SIDE = 1024

Loop = Literal["constant", "additive", "product", "table", "cache"]


class Leg(NamedTuple):
    """A part of a run, in merges or in time. `stop` numbers the look at its end, if any."""

    kernel: Kernel
    begin: Any
    end: Any
    stop: int | None


@dataclass
class Plan:
    """A problem as the loops see it. Sizes are in units of `unit`, so d-mers are monomers.

    With a `time`, the problem runs to the end, and the clock cuts it short. The loop's own rates
    are K/e^log_rate. If it isn't `compiled`, the NumPy twin runs it, whose "cache" loop serves for
    "table" too. With breaks or a schedule, runs go in `legs`: see `_legs.py`.
    """

    problem: AfterMerges
    loop: Loop = "cache"
    A: float = 0.0
    B: float = 0.0
    time: float | None = None
    log_rate: float = 0.0
    compiled: bool = True
    legs: tuple[Leg, ...] = ()
    unit: int = field(init=False)
    largest: int = field(init=False)

    def __post_init__(self) -> None:
        self.unit = 1 if self.problem.breaks else math.gcd(*self.problem.start.counts)
        self.largest = self.problem.largest // self.unit

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        # The arrays are quicker to make again than to send to another machine.
        return Plan, tuple(getattr(self, given.name) for given in fields(self) if given.init)

    def engine_module(self, name: str) -> Any:
        """A module of this plan's engine. `compiled/` and `twin/` have the same names in each."""
        if self.compiled:  # A result that Numba's loops made may be opened where there is no Numba.
            need("numba", "Making a stored simulation's runs again")
        return import_module(f".{'compiled' if self.compiled else 'twin'}.{name}", __package__)

    def with_kernel(self, K: Kernel) -> "Plan":
        """The plan of the legs that have this kernel."""
        plan = replace(self, problem=replace(self.problem, kernel=K), loop="cache")
        with suppress(KernelError):  # Its bad values may never be met.
            _choose_table(plan)
        return plan

    def on_own_clock(self, time: float) -> float:
        """The loop's time, in which a pair merges at its own rate, for the clock time t̃."""
        with np.errstate(divide="ignore", over="ignore"):
            return float(np.exp(np.log(time) + self.log_rate - math.log(self.problem.N)))

    @cached_property
    def merges(self) -> int:
        """The merges in a run, at least 1. On a clock it is a guess, from the first rates."""
        problem = self.problem
        if problem.breaks and self.time is not None:
            return problem.start.k + self._events_at_rest(self.time)
        if self.time is None or problem.t == 0 or self.legs:
            return max(1, problem.t)
        s, k = max(problem.start.counts, key=problem.start.counts.__getitem__), problem.start.k
        with suppress(KernelError):  # Two clusters of that size may never meet.
            guess = problem.kernel(s, s) * self.time * k * k / (2 * problem.N)
            if 0 <= guess < problem.t:
                return int(guess) + 1
        return problem.t

    def _events_at_rest(self, time: float) -> int:
        """A guess. Merges and breaks come to balance, so the slower kind sets the pace."""
        with suppress(KernelError), np.errstate(over="ignore"):
            K, F = self.problem.kernel(1, 1), float(np.exp(self.problem.log_break_rates(1, 1)))
            return int(min(self.problem.N * time * min(K, F), 1e300)) if time else 0
        return 0

    @property
    def steps(self) -> int:
        """The work of one run, as progress counts it."""
        return self.merges if self.legs else self.problem.t

    @property
    def is_bilinear(self) -> bool:
        return self.loop in ("constant", "additive", "product")

    def stuck_in(self, codes: NDArray[np.int64]) -> StuckError:
        """The error for a run that can't go on from this state."""
        s, n = decode(codes)
        counts = dict(zip((self.unit * s).tolist(), n.tolist(), strict=True))
        return stuck_error(self.problem, State(counts))

    @property
    def most_classes(self) -> int:
        """A bound on the number of distinct sizes at any step: D of them weigh over D²/2."""
        start = self.problem.start
        most = math.isqrt(2 * start.N // self.unit)
        return most if self.problem.breaks else min(most, len(start.counts) + self.problem.t)

    @property
    def lists_clusters(self) -> bool:
        """Whether a run is long enough to pay for setting up a list of all its clusters."""
        return self.problem.N // self.unit <= 24 * self.merges

    @cached_property
    def start_codes(self) -> NDArray[np.int64]:
        counts = self.problem.start.counts
        return encode([s // self.unit for s in counts], list(counts.values()))

    @cached_property
    def clusters(self) -> NDArray[np.uint32]:
        """The size of each cluster at the start, largest first."""
        counts = self.problem.start.counts
        sizes = np.array([s // self.unit for s in counts], np.uint32)
        return np.repeat(sizes[::-1], list(counts.values())[::-1])

    @cached_property
    def owner(self) -> NDArray[np.uint32]:
        """The cluster that holds each monomer at the start."""
        return np.arange(len(self.clusters), dtype=np.uint32).repeat(self.clusters.astype(np.intp))

    @cached_property
    def table(self) -> NDArray[np.float64] | None:
        """K[s, g], with 0 for pairs that can't meet. None if float64 can't hold some rate."""
        return self._table(self.largest)

    def _table(self, top: int) -> NDArray[np.float64] | None:
        sizes = np.arange(top + 1)
        small, large = sizes[1 : self.largest // 2 + 1, None], sizes
        s, g = np.nonzero((small <= large) & (small + large <= self.largest))
        s += 1
        rates = self.problem.kernel._rates(self.unit * s, self.unit * g)
        if rates is None:
            return None
        table = np.zeros((top + 1, top + 1))
        table[s, g] = table[g, s] = rates
        return table

    @cached_property
    def thinning(self) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None:
        """A table, and at [m] its largest rate among sizes up to m.

        On a clock any size might form, though few do. So the small ones get a table all the same.
        """
        table = self.table if self.loop == "table" else None
        if self.loop == "cache" and self.time is not None and self.largest > TABLE_LIMIT > 1:
            with suppress(KernelError):
                table = self._table(TABLE_LIMIT // 2)
        return None if table is None else (table, np.maximum.accumulate(np.tril(table).max(axis=1)))


def plan_for(
    question: Question, compiled: bool | None = None, earlier: Sequence[Question] = ()
) -> Plan:
    """Check the kernel as far as can be done at once, and choose the quickest loop for it.

    The engine is the compiled one wherever Numba is, unless `compiled` says which. `earlier`
    has the rest of a sweep.
    """
    check_scope("simulate", question)
    compiled = has_numba() if compiled is None else compiled
    if isinstance(question, AtTime):
        plan = Plan(question.to_the_end, time=question.time, compiled=compiled)
    else:
        plan = Plan(question, compiled=compiled)
    if question.breaks or question.schedule:
        problem = replace(plan.problem, breaks=question.breaks, schedule=None)
        loop: Loop = "table" if problem.largest <= TABLE_LIMIT else "cache"  # Each leg decides.
        return replace(plan, problem=problem, loop=loop, legs=_legs([*earlier, question]))
    problem = plan.problem
    # The twin makes the runs of a small system side by side, whatever the kernel.
    one_by_one = plan.lists_clusters and (compiled or problem.start.k > _SIDE_BY_SIDE)
    if problem.t == 0 or (one_by_one and _choose_bilinear(plan)):
        return plan
    if problem.unit is None or plan.time is not None:
        # Not every size up to the largest need be built, so a bad value may never be met.
        # The cache then asks for just the pairs that do meet.
        with suppress(KernelError):
            _choose_table(plan)
    else:
        check_kernel(problem)
        _choose_table(plan)
    return plan


def _legs(questions: Sequence[Question]) -> tuple[Leg, ...]:
    stops = {at: stop for stop, question in enumerate(questions) for at in question.when.values()}
    last = questions[-1]
    ends = sorted({*stops, *(begin for begin, _ in last.stages if begin < max(stops))})
    return tuple(Leg(last.kernel_at(a), a, b, stops.get(b)) for a, b in pairwise([0, *ends]))


def check_kernel(problem: AfterMerges) -> None:
    """Try the kernel across the sizes in use, so that a bad one fails now and not an hour in.

    Trying every pair takes t²/4 values, which for a long run is far more than the run needs. So
    there a spread of sizes is tried, and the run reports any fault or dead end that it meets.
    """
    if problem.t <= _CHECKED_IN_FULL:
        refuse_if_stuck(problem)
    elif problem.unit is not None:
        spread = np.geomspace(1, problem.t, 100).round().astype(np.int64)
        sizes = np.union1d(spread, problem.t + 1 - spread)
        s, g = (sizes[i] for i in np.nonzero(sizes[:, None] + sizes <= problem.t + 1))
        problem.kernel.log_rates(problem.unit * s, problem.unit * g)


def _choose_table(plan: Plan) -> None:
    if plan.compiled and plan.largest <= TABLE_LIMIT and plan.table is not None:
        plan.loop = "table"


def _choose_bilinear(plan: Plan) -> bool:
    problem = plan.problem
    # A function's form is known only by trying it on every pair of sizes.
    if problem.kernel.formula is None and (problem.unit != 1 or plan.largest > TABLE_LIMIT):
        return False
    form = problem.kernel._bilinear(problem.largest)
    if form is None or min(form) < 0 or max(form) == 0:
        return False
    A, B, C = form[0], form[1] * plan.unit, form[2]
    if C and (A or B):
        return False
    rate = A + B + C * plan.unit**2
    plan.log_rate = math.log(rate.numerator) - math.log(rate.denominator)
    if C:
        plan.loop = "product"
    elif B:
        plan.loop, plan.A, plan.B = "additive", float(A / (A + B)), float(B / (A + B))
    else:
        plan.loop = "constant"
    return True
