"""`schedule`: a kernel that changes as the process goes on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._checks import real, shown, whole
from ..._errors import InputError
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike, kernel

MAX_STAGES = 1_000
_STAGES_SHOWN = 4


class Stage(NamedTuple):
    """A kernel, and the number of merges or the clock time from which it holds."""

    begin: Any
    kernel: Kernel


@dataclass(frozen=True, repr=False)
class Schedule:
    """Kernels that follow one another. Make one with `aw.schedule`.

    Attributes:
        over: "t" if the stages begin after so many merges, or "time" if at clock times.
        stages: (begin, kernel) for each, in order, from 0.
    """

    over: str
    stages: tuple[Stage, ...]
    name = None  # As for any kernel that isn't in the catalogue.

    @property
    def formula(self) -> str | None:
        """Its text, or None if a stage is a Python function."""
        return str(self) if all(K.formula for _, K in self.stages) else None

    def __str__(self) -> str:
        first, *later = self.stages
        parts = [f"then {K} from {self.over} = {begin:,.10g}" for begin, K in later]
        if len(self.stages) > _STAGES_SHOWN:
            parts[1:-1] = [f"{len(parts) - 2:,} more stages"]
        return ", ".join([str(first.kernel), *parts])

    def __repr__(self) -> str:
        return f"aw.schedule({self.over}={dict(self.stages)!r})"


def schedule(
    *, t: Mapping[int, KernelLike] | None = None, time: Mapping[float, KernelLike] | None = None
) -> Schedule:
    """A kernel that changes partway, to give to a solver in place of a kernel.

    Args:
        t: {number of merges: the kernel from then on}, starting at 0. Look at it with t= too.
        time: in place of t, {clock time: the kernel from then on}. Look at it with time= too.

    >>> import aggwidgets as aw
    >>> changing = schedule(t={0: "constant", 10: "additive"})
    >>> print(changing)
    constant, then additive from t = 10
    """
    if (t is None) == (time is None):
        raise InputError(
            'A schedule goes by merges, as in aw.schedule(t={0: "constant", 10: "additive"}), or '
            'by the clock, as in aw.schedule(time={0: "constant", 1.5: "product"}). Give one.'
        )
    over, given = ("t", t) if time is None else ("time", time)
    if not isinstance(given, Mapping) or not 0 < len(given) <= MAX_STAGES:
        raise InputError(
            f"{over} = {shown(given)} won't do: give a dict of 1 to {MAX_STAGES:,} kernels, each "
            f'under the {over} from which it holds, as in {over}={{0: "constant", 2: "additive"}}.'
        )
    kernels = {_read_begin(over, begin): _read_stage(over, begin, K) for begin, K in given.items()}
    if 0 not in kernels:
        raise InputError(
            f"The schedule has no kernel before {over} = {min(kernels):,.10g}: give one for 0 too."
        )
    stages: list[Stage] = []
    for begin in sorted(kernels):
        if not stages or kernels[begin] != stages[-1].kernel:
            stages.append(Stage(begin, kernels[begin]))
    return Schedule(over, tuple(stages))


def _read_begin(over: str, begin: Any) -> float:
    if over == "t":
        return whole("each t of a schedule", begin)
    if not 0 <= real(begin) < math.inf:
        raise InputError(
            f"A stage can't begin at time = {shown(begin)}: give a finite number, 0 or more."
        )
    return abs(real(begin))


def _read_stage(over: str, begin: Any, K: Any) -> Kernel:
    try:
        return kernel(K)
    except InputError as error:
        raise type(error)(f"The schedule's kernel from {over} = {begin}: {error}") from None
