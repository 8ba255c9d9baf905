"""The question that every solver answers, with its arguments checked."""

from dataclasses import dataclass
from typing import Any

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ..counting._state import Sizes, State, as_state
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike, kernel

# A result holds arrays of N + 1 numbers.
MAX_N = 10_000_000


@dataclass(frozen=True)
class Problem:
    """`t` merges from the state `start`, at the rates of `kernel`."""

    kernel: Kernel
    start: State
    t: int

    @property
    def N(self) -> int:
        return self.start.N

    @property
    def k(self) -> int:
        return self.start.k - self.t

    @property
    def unit(self) -> int | None:
        """d if the start is d-mers alone (1 for monomers), and None for a mixture."""
        size, *others = self.start.counts
        return None if others else size

    @property
    def largest(self) -> int:
        """The largest size that t merges can build: the start's t + 1 largest clusters in one."""
        left, total = self.t + 1, 0
        for size, count in reversed(self.start.counts.items()):
            total += size * min(count, left)
            left -= min(count, left)
        return total


def pose(K: KernelLike, N: Any, t: Any, start: Sizes | None = None) -> Problem:
    """Check a solver's arguments. N may be None when `start` is given."""
    rates = kernel(K)
    if start is None:
        state = State({1: whole("N", N, 1)})
    else:
        try:
            state = as_state(start)
        except InputError as error:
            raise InputError(f"start = {shown(start)}: {error}") from None
        if state.k == 0:
            raise InputError(f"start = {shown(start)} has no clusters: give {{size: count}}.")
        if N is not None and whole("N", N, 1) != state.N:
            raise InputError(
                f"N = {shown(N)}, but start = {shown(start)} has mass {shown(state.N)}. N is the "
                "total mass, not the number of clusters: correct it, or leave it out."
            )
    if state.N > MAX_N:
        raise OutOfReachError(f"N = {shown(state.N)} is too large: give at most {MAX_N:,}.")
    merges = whole("t", t)
    if merges >= state.k:
        raise InputError(
            f"t = {shown(t)} is too many merges: {state.k:,} clusters are one after "
            f"{state.k - 1:,}. Give t from 0 to {state.k - 1:,}."
        )
    return Problem(rates, state, merges)
