"""A solver's arguments, checked and read once into the description of a process."""

import math
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from ..._checks import is_list, real, shown, whole
from ..._errors import InputError, KernelError, OutOfReachError
from ...counting._state import Sizes, State, as_state
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike, kernel
from ._description import AfterMerges, AtTime, Question

# A result holds arrays of N + 1 numbers.
MAX_N = 10_000_000


def read_question(
    K: KernelLike, N: Any, t: Any, time: Any, start: Sizes | None, parameters: Mapping[str, Any]
) -> Question:
    """Read the arguments that the four solvers share."""
    K = read_kernel(K, parameters)
    name, value = t_or_time(t, time)
    if is_list(value):
        raise InputError(
            f"{name} = {shown(value)} won't do: give one number. For several at once, use sweep, "
            f"as in aw.sweep(aw.solve, kernel, N, {name}=[1, 2, 3])."
        )
    if time is not None:
        return AtTime(K, read_merges(K, N, 0, start).start, read_time(time))
    if isinstance(t, Real | Decimal) and t > 0 and t != math.inf and t % 1:  # type: ignore[operator]
        raise InputError(
            f"t = {t} won't do: t counts merges, so give a whole number. For time on a clock, "
            f"give time={t} in its place."
        )
    return read_merges(K, N, t, start)


def t_or_time(t: Any, time: Any) -> tuple[str, Any]:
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


def read_time(time: Any) -> float:
    if not 0 <= real(time) < math.inf:
        raise InputError(
            f"time = {shown(time)} won't do: the clock starts at 0, so give a finite number, 0 or "
            "more."
        )
    return abs(real(time))


def read_kernel(K: KernelLike, parameters: Mapping[str, Any]) -> Kernel:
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


def read_merges(K: KernelLike, N: Any, t: Any, start: Sizes | None = None) -> AfterMerges:
    """The process after t merges. N may be None when `start` is given."""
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
    return AfterMerges(rates, state, merges)
