"""A process, and when to look at it. Everything here has been checked, and never changes."""

from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ._breaks import Breaks, log_break_rates
from ._schedule import Schedule, Stage
from ._sink import Sink


@dataclass(frozen=True)
class Process:
    """Clusters that merge at the rates of `kernel`, from the state `start`.

    Attributes:
        schedule: two or more kernels that follow one another. `kernel` is then the first of them.
        breaks: how clusters break, on a clock.
        source, sink: dc_1/dt̃ gains `source`, and dc_s/dt̃ loses `sink`(s) c_s.

    Each of these four is false if it changes nothing.
    """

    kernel: Kernel
    start: State
    _: KW_ONLY
    schedule: Schedule | None = None
    breaks: Breaks | None = None
    source: float = 0.0
    sink: Sink | None = None

    @property
    def N(self) -> int:
        return self.start.N

    @property
    def unit(self) -> int | None:
        """d if the start is d-mers alone (1 for monomers), and None for a mixture."""
        size, *others = self.start.counts
        return None if others else size

    @property
    def stages(self) -> tuple[Stage, ...]:
        """Each kernel, with the t or the time from which it holds."""
        return self.schedule.stages if self.schedule else (Stage(0, self.kernel),)

    def kernel_at(self, when: float) -> Kernel:
        """The kernel after so many merges, or at this time, whichever the schedule goes by."""
        return next(K for begin, K in reversed(self.stages) if begin <= when)

    def log_break_rates(self, s: ArrayLike, g: ArrayLike) -> Floats:
        """ln F(s, g). The size s + g breaks into s and g at the rate F, or F/2 if s = g."""
        assert self.breaks is not None
        return log_break_rates(self.breaks, self.kernel, s, g)

    @property
    def conditions(self) -> str:
        """What happens besides merging, such as "breaks = 0.1", or ""."""
        values = {
            "breaks": self.breaks,
            "source": self.source and f"{self.source:.10g}",
            "sink": self.sink,
        }
        return ", ".join(f"{name} = {value}" for name, value in values.items() if value)


@dataclass(frozen=True)
class AfterMerges(Process):
    """The process after `t` merges."""

    t: int

    @property
    def when(self) -> dict[str, Any]:
        """The solver's argument that says when to look."""
        return {"t": self.t}

    @property
    def k(self) -> int:
        return self.start.k - self.t

    @property
    def largest(self) -> int:
        """The largest size that t merges can build: the start's t + 1 largest clusters in one."""
        left, total = self.t + 1, 0
        for size, count in reversed(self.start.counts.items()):
            total += size * min(count, left)
            left -= min(count, left)
        return total


@dataclass(frozen=True)
class AtTime(Process):
    """The process at the clock time t̃ = `time`, when each pair merges at the rate K/N.

    An infinite time means the state at rest.
    """

    time: float

    @property
    def when(self) -> dict[str, Any]:
        return {"time": self.time}

    @property
    def to_the_end(self) -> AfterMerges:
        """Every merge that `kernel` may make, with no schedule and nothing but merging."""
        return AfterMerges(self.kernel, self.start, self.start.k - 1)

    def spans(self, begin: float, end: float) -> list[tuple[float, float, Kernel]]:
        """The time from `begin` to `end`, cut where the kernel changes: (from, to, kernel)."""
        edges = [begin, *(at for at, _ in self.stages if begin < at < end), end]
        return [(a, b, self.kernel_at(a)) for a, b in pairwise(edges) if a < b]


Question: TypeAlias = AfterMerges | AtTime

# The names by which the pickles of release 0.2.0 know them.
Problem, Timed = AfterMerges, AtTime
