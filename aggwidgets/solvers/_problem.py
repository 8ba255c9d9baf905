"""The question that every solver answers, with its arguments checked."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

from .._checks import shown, whole
from .._errors import InputError, KernelError, OutOfReachError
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


@dataclass(frozen=True)
class Timed:
    """The state at the clock time t̃ = `time`, when each pair of clusters merges at the rate K/N."""

    kernel: Kernel
    start: State
    time: float

    @property
    def N(self) -> int:
        return self.start.N

    @property
    def unit(self) -> int | None:
        return self.to_the_end.unit

    @property
    def to_the_end(self) -> Problem:
        """Every merge that may have happened by then."""
        return Problem(self.kernel, self.start, self.start.k - 1)


Question: TypeAlias = Problem | Timed


def when(question: Question) -> dict[str, Any]:
    """The argument that says when: {"t": merges} or {"time": t̃}."""
    return {"time": question.time} if isinstance(question, Timed) else {"t": question.t}


def ask(
    K: KernelLike, N: Any, t: Any, time: Any, start: Sizes | None, parameters: Mapping[str, Any]
) -> Question:
    """Check the arguments that the four solvers share."""
    K = with_parameters(K, parameters)
    name, value = one_clock(t, time)
    if is_list(value):
        raise InputError(
            f"{name} = {shown(value)} won't do: give one number. For several at once, use sweep, "
            f"as in aw.sweep(aw.solve, kernel, N, {name}=[1, 2, 3])."
        )
    if time is not None:
        return Timed(K, pose(K, N, 0, start).start, clock_time(time))
    if isinstance(t, Real | Decimal) and t > 0 and t != math.inf and t % 1:  # type: ignore[operator]
        raise InputError(
            f"t = {t} won't do: t counts merges, so give a whole number. For time on a clock, "
            f"give time={t} in its place."
        )
    return pose(K, N, t, start)


def one_clock(t: Any, time: Any) -> tuple[str, Any]:
    """The name and the value of whichever of `t` and `time` was given."""
    if t is not None and time is not None:
        raise InputError(
            f"t = {shown(t)} and time = {shown(time)} are both given. Give one: t counts merges, "
            "and time is read on a clock."
        )
    if t is None and time is None:
        raise InputError(
            "t = None won't do: give t, a whole number of merges, or time, a time on the clock."
        )
    return ("t", t) if time is None else ("time", time)


def is_list(value: Any) -> bool:
    is_text_or_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_text_or_scalar


def real(value: Any) -> float:
    """`value` as a float, or NaN if it is no number that a float can hold."""
    if not (isinstance(value, bool | str | bytes) or is_list(value)):
        with suppress(TypeError, ValueError, OverflowError):
            return float(value)
    return math.nan


def clock_time(time: Any) -> float:
    if not 0 <= real(time) < math.inf:
        raise InputError(
            f"time = {shown(time)} won't do: the clock starts at 0, so give a finite number, 0 or "
            "more."
        )
    return abs(real(time))


def with_parameters(K: KernelLike, parameters: Mapping[str, Any]) -> Kernel:
    """A keyword that a solver doesn't know is a parameter of the kernel, or else a slip."""
    try:
        return kernel(K, **parameters)
    except (KernelError, TypeError) as error:
        if not parameters:
            raise
        raise KernelError(
            f"{error} ({', '.join(parameters)} went to the kernel, since this call has no such "
            "argument of its own.)"
        ) from None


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
