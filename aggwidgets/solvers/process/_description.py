"""A process, and when to look at it. Everything here has been checked, and never changes."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from ...counting._state import State
from ...kernels._kernel import Kernel


@dataclass(frozen=True)
class Process:
    """Clusters that merge at the rates of `kernel`, from the state `start`."""

    kernel: Kernel
    start: State

    @property
    def N(self) -> int:
        return self.start.N

    @property
    def unit(self) -> int | None:
        """d if the start is d-mers alone (1 for monomers), and None for a mixture."""
        size, *others = self.start.counts
        return None if others else size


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
    """The process at the clock time t̃ = `time`, when each pair merges at the rate K/N."""

    time: float

    @property
    def when(self) -> dict[str, Any]:
        return {"time": self.time}

    @property
    def to_the_end(self) -> AfterMerges:
        """Every merge that may have happened by then."""
        return AfterMerges(self.kernel, self.start, self.start.k - 1)


Question: TypeAlias = AfterMerges | AtTime

# The names by which the pickles of release 0.2.0 know them.
Problem, Timed = AfterMerges, AtTime
