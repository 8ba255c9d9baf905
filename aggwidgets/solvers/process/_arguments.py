"""A solver's arguments, checked and read once into the description of a process."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

from ..._checks import is_list, real, shown, whole
from ..._errors import InputError, KernelError, OutOfReachError
from ...counting._state import Sizes, State, as_state
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike, kernel
from ._amounts import Amounts
from ._breaks import Bonds, read_breaks, read_rate
from ._description import AfterMerges, AtTime, Process, Question
from ._schedule import Schedule
from ._sink import read_sink

# A result holds arrays of N + 1 numbers.
MAX_N = 10_000_000
_CONDITIONS = ("breaks", "source", "sink")


def read_question(
    K: KernelLike | Schedule,
    N: Any,
    t: Any,
    time: Any,
    start: Sizes | None,
    keywords: Mapping[str, Any],
) -> Question:
    """Read the arguments that the four solvers share.

    `keywords` has the kernel's parameters, and any of breaks, source and sink.
    """
    over, value = t_or_time(t, time)
    if is_list(value):
        raise InputError(
            f"{over} = {shown(value)} won't do: give one number. For several at once, use sweep, "
            f"as in aw.sweep(aw.solve, kernel, N, {over}=[1, 2, 3])."
        )
    return read_questions(K, N, over, [value], start, keywords)[0]


def read_questions(
    K: KernelLike | Schedule,
    N: Any,
    over: str,
    values: Sequence[Any],
    start: Sizes | None,
    keywords: Mapping[str, Any],
) -> list[Question]:
    """One process, looked at when `over`, which is "t" or "time", has each of the values."""
    process = _read_process(K, N, over, start, keywords)
    if over == "t":
        for t in values:
            if real(t) > 0 and real(t) != math.inf and real(t) % 1:
                raise InputError(
                    f"t = {t} won't do: t counts merges, so give a whole number. For time on a "
                    f"clock, give time={t} in its place."
                )
        return [AfterMerges(**vars(process), t=_read_t(t, process.start)) for t in values]
    return [AtTime(**vars(process), time=_read_time_or_rest(time, process)) for time in values]


def _read_process(
    K: KernelLike | Schedule, N: Any, over: str, start: Sizes | None, keywords: Mapping[str, Any]
) -> Process:
    given = {name: keywords[name] for name in _CONDITIONS if keywords.get(name) is not None}
    parameters = {name: value for name, value in keywords.items() if name not in _CONDITIONS}
    schedule = None
    if isinstance(K, Schedule):
        _check_schedule(K, over, parameters)
        first, schedule = K.stages[0].kernel, K if len(K.stages) > 1 else None
    else:
        parameters |= {name: given.pop(name) for name in _as_parameters(K, parameters, given)}
        first = read_kernel(K, parameters)
    source = read_rate("source", given.get("source", 0))
    state = _read_amounts(N, start, has_source=source > 0) or _read_start(N, start)
    process = Process(
        first,
        state,
        schedule=schedule,
        breaks=read_breaks(given["breaks"], first, state) if "breaks" in given else None,
        source=source,
        sink=read_sink(given["sink"]) if "sink" in given else None,
    )
    if over == "t" and process.conditions:
        raise InputError(
            f"With {process.conditions}, the number of merges no longer says how far the process "
            "has got. Give time, a time on the clock, in place of t."
        )
    if schedule and isinstance(process.breaks, Bonds):
        raise InputError(
            "aw.bonds splits a cluster as one kernel would have built it, so it can't go with a "
            "schedule. Give breaks as a number or a formula F(s, g)."
        )
    return process


def _as_parameters(
    K: KernelLike, parameters: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[str, ...]:
    """Those of breaks, source and sink that the kernel has as parameters, and so keeps."""
    numbers = {name: value if math.isfinite(real(value)) else 1 for name, value in given.items()}
    for count in range(len(given), 0, -1):
        for names in combinations(given, count):
            with suppress(InputError, TypeError):
                kernel(K, **parameters, **{name: numbers[name] for name in names})
                return names
    return ()


def _check_schedule(schedule: Schedule, over: str, parameters: Mapping[str, Any]) -> None:
    if schedule.over != over:
        kind = {"t": "merges", "time": "the clock"}
        raise InputError(
            f"This schedule goes by {kind[schedule.over]}, so look at it with {schedule.over}=, "
            f"not {over}=. For one that goes by {kind[over]}, use aw.schedule({over}={{…}})."
        )
    for name in parameters:
        raise InputError(
            f"This call has no argument {name}, and a schedule has no parameters of its own. Give "
            f"a stage's kernel its value, as in aw.kernel(formula, {name}=2)."
        )


def _read_time_or_rest(time: Any, process: Process) -> float:
    if real(time) != math.inf:
        return read_time(time)
    if not process.conditions:
        raise InputError(
            "time = inf means the state at rest, which needs breaks, or in mean_field a source or "
            "a sink. With merging alone, give a finite number, 0 or more."
        )
    return math.inf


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
    if isinstance(K, Schedule):
        raise InputError(
            "Only predict, solve, simulate, mean_field and sweep take a schedule. Give one kernel."
        )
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
    rates, state = read_kernel(K, {}), _read_start(N, start)
    return AfterMerges(rates, state, _read_t(t, state))


def _read_amounts(N: Any, start: Any, *, has_source: bool) -> Amounts | None:
    """A start whose counts aren't whole, or with a source don't add up to N. None for any other."""
    if not isinstance(start, Amounts | Mapping):
        return None
    if isinstance(start, Amounts):
        N, start = start.N if N is None else N, start.counts
    counts = [real(count) for count in start.values()]
    mass = sum(real(size) * count for size, count in zip(start, counts, strict=True))
    is_open = has_source and (not mass or (N is not None and mass != real(N)))
    if not (is_open or any(count % 1 > 0 for count in counts)):
        return None
    try:
        amounts = Amounts(start, N)
    except InputError as error:
        raise InputError(f"start = {shown(start)}: {error}") from None
    _refuse_too_large(amounts)
    return amounts


def _read_start(N: Any, start: Sizes | None) -> State:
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
    _refuse_too_large(state)
    return state


def _refuse_too_large(state: State) -> None:
    if state.N > MAX_N:
        raise OutOfReachError(f"N = {shown(state.N)} is too large: give at most {MAX_N:,}.")


def _read_t(t: Any, state: State) -> int:
    merges = whole("t", t)
    if merges >= state.k:
        raise InputError(
            f"t = {shown(t)} is too many merges: {state.k:,} clusters are one after "
            f"{state.k - 1:,}. Give t from 0 to {state.k - 1:,}."
        )
    return merges
