"""A kernel with one or two parameters left free, and what its form alone says about them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ..._checks import shown
from ..._errors import InputError, KernelError
from ...counting._state import State
from ...formulas._arrays import Floats
from ...formulas.reading._tokens import UnknownSymbolError
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike, kernel
from ...kernels._parameters import exact_value
from ...kernels._rule import Ints
from .._display import listed
from ._axis import Axis, axis_for

_SHARES = (0.53, 0.29, 0.83, 0.11, 0.97, 0.02)  # Of a range, away from its round values.
_STEEP = 4  # Rates that differ by much more than this in ln K count for little more in a shape.


class Family:
    """Attributes:
    ranges: (low, high) for each free parameter.
    example: one valid kernel of the family.
    """

    def __init__(self, definition: KernelLike, given: Mapping[str, Any]) -> None:
        self._definition = definition
        pairs = {name: v for name, v in given.items() if np.iterable(v) and not isinstance(v, str)}
        self._fixed = {name: v for name, v in given.items() if name not in pairs}
        self.ranges = {name: checked_range(name, pair) for name, pair in pairs.items()}
        try:
            self.ranges = self.ranges or self._usual_ranges()
            if len(self.ranges) > 2:
                name, (low, high) = next(iter(self.ranges.items()))
                raise InputError(
                    f"fit takes one or two parameters, not {listed(list(self.ranges))}. Give a "
                    f"range for those to fit, as in {name}=({low:g}, {high:g}), and no others."
                )
            self.example = self._example()
        except UnknownSymbolError as error:
            raise KernelError(
                f"{error} To fit a parameter, give it a range: (low, high)."
            ) from None
        if len({name.lower() for name in given}) < len(given) > len(self.example.parameters):
            raise InputError(f"A parameter is given twice among {listed(list(given))}.")

    def at(self, values: Mapping[str, float]) -> Kernel:
        rounded = {name: float(f"{value:.12g}") for name, value in values.items()}
        return kernel(self._definition, **self._fixed, **rounded)

    def _usual_ranges(self) -> dict[str, tuple[float, float]]:
        K, fixed = self.at({}), {name.lower() for name in self._fixed}
        free = {n: (r.low, r.high) for n, r in K.ranges.items() if n.lower() not in fixed}
        if not free:
            raise InputError(
                f"The kernel {K} has no parameter left to fit. Give a range, as in a=(-1, 1) "
                'for "(sg)^a", or test the kernel as it is with compare.'
            )
        return {name: (float(low), float(high)) for name, (low, high) in free.items()}

    def _example(self) -> Kernel:
        """From across the ranges; or else from near 0, where a very wide range has its kernels."""
        tries = [
            {name: low + share * (high - low) for name, (low, high), share in self._shares(i)}
            for i in range(len(_SHARES))
        ]
        for values in *tries[1:], self._modest_values():
            with suppress(KernelError):
                return self.at(values)
        return self.at(tries[0])

    def _shares(self, i: int) -> list[tuple[str, tuple[float, float], float]]:
        return [
            (name, ends, _SHARES[(i + 2 * j) % len(_SHARES)])
            for j, (name, ends) in enumerate(self.ranges.items())
        ]

    def _modest_values(self) -> dict[str, float]:
        return {name: min(max(_SHARES[0], low), high) for name, (low, high) in self.ranges.items()}

    def axis(self, name: str, others: Mapping[str, float], state: State) -> Axis:
        """One parameter's range, by how the rates change among the sizes of this state."""
        s, g = _pairs(max(state.counts), max(state.t + 1, 2))

        def shape(x: float) -> Floats | None:
            try:
                logs = self.at({**others, name: x}).log_rates(s, g)
            except KernelError:
                return None
            if not (is_allowed := logs > -np.inf).any():
                return None
            logs = np.clip(logs - logs[is_allowed].mean(), -1e15, 1e15)
            return logs / (_STEEP + np.abs(logs))

        return axis_for(shape, *self.ranges[name])

    def axes(self, state: State) -> dict[str, Axis]:
        """Each parameter's range, with the other at the middle of its own."""
        values, axes = self._modest_values(), {}
        for name in [*self.ranges, *list(self.ranges)[:-1]]:
            axes[name] = self.axis(name, values, state)
            values[name] = axes[name].at_share(_SHARES[0])
        return axes

    def redundant(self, axes: Mapping[str, Axis], largest: int) -> tuple[list[str], bool]:
        """The parameters that only scale K up to this size, and whether the two act as one."""
        names, changes, (s, g) = list(self.ranges), [], _pairs(largest, largest)

        def inside(i: int, nudge: float = 0) -> dict[str, float]:
            return {name: axes[name].at_share(share + nudge) for name, _, share in self._shares(i)}

        def shape(values: Mapping[str, float]) -> Floats:
            logs = self.at(values).log_rates(s, g)
            return np.where(logs > -np.inf, logs - logs.max(), -1e6)

        def change(i: int, name: str, share: float) -> Floats:
            up, down = (inside(i) | {name: inside(i, nudge)[name]} for nudge in (share, -share))
            return shape(up) - shape(down)

        moves = dict.fromkeys(names, False)
        for i in range(len(_SHARES)):
            with suppress(KernelError), np.errstate(invalid="ignore"):
                here, there = inside(i), inside(i + 1)
                for name in names:
                    other = shape(here | {name: there[name]})
                    moves[name] |= not np.allclose(shape(here), other, rtol=0, atol=1e-10)
                changes.append([change(i, name, 1e-4) for name in names])
        if not changes:
            return [], False
        act_as_one = len(names) == 2 and all(moves.values()) and all(map(_are_parallel, changes))
        return [name for name in names if not moves[name]], act_as_one


@lru_cache(maxsize=8)
def _pairs(largest: int, most_mass: int) -> tuple[Ints, Ints]:
    """Some pairs of sizes up to `largest`, evenly spread in their logarithms."""
    sizes = np.unique(np.geomspace(1, largest, 12).round().astype(np.int64))
    s, g = np.nonzero(np.triu(sizes[:, None] + sizes <= most_mass))
    return sizes[s], sizes[g]


def _are_parallel(pair: list[Floats]) -> bool:
    a, b = pair
    return bool((a @ b) ** 2 > (1 - 1e-8) * (a @ a) * (b @ b))


def checked_range(name: str, pair: Any) -> tuple[float, float]:
    ends = list(pair) if isinstance(pair, list | tuple | np.ndarray) and np.iterable(pair) else []
    if len(ends) == 2:
        with suppress(KernelError, OverflowError):
            low, high = (float(exact_value(name, end)) for end in ends)
            if 1e-9 * abs(low) < high - low < math.inf:
                return low, high
    raise InputError(
        f"{name} = {shown(pair)} won't do: give a range as (low, high), with finite low < high, "
        "or one number to fix it."
    )
