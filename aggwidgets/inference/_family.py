"""A kernel with one or two parameters left free, and what its form alone says about them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import InputError, KernelError
from ..formulas._arrays import Floats
from ..formulas.reading._tokens import UnknownSymbolError
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike, kernel
from ..kernels._parameters import exact_value
from ._display import listed

_SHARES = (0.53, 0.29, 0.83, 0.11, 0.97, 0.02)  # Of a range, away from its round values.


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

    def _inside(self, i: int) -> dict[str, float]:
        return {
            name: low + _SHARES[(i + 2 * j) % len(_SHARES)] * (high - low)
            for j, (name, (low, high)) in enumerate(self.ranges.items())
        }

    def _example(self) -> Kernel:
        for i in range(1, len(_SHARES)):
            with suppress(KernelError):
                return self.at(self._inside(i))
        return self.at(self._inside(0))

    def redundant(self, largest: int) -> tuple[list[str], bool]:
        """The parameters that only scale K up to this size, and whether the two act as one."""
        names, changes = list(self.ranges), []
        sizes = np.unique(np.geomspace(1, largest, 12).round().astype(int))
        s, g = (sizes[i] for i in np.nonzero(sizes[:, None] + sizes <= largest))

        def shape(values: Mapping[str, float]) -> Floats:
            logs = self.at(values).log_rates(s, g)
            return np.where(logs > -np.inf, logs - logs.max(), -1e6)

        def change(i: int, name: str, share: float) -> Floats:
            values, (low, high) = self._inside(i), self.ranges[name]
            up, down = (values[name] + sign * share * (high - low) for sign in (1, -1))
            return shape(values | {name: up}) - shape(values | {name: down})

        moves = dict.fromkeys(names, False)
        for i in range(len(_SHARES)):
            with suppress(KernelError), np.errstate(invalid="ignore"):
                here, there = self._inside(i), self._inside(i + 1)
                for name in names:
                    other = shape(here | {name: there[name]})
                    moves[name] |= not np.allclose(shape(here), other, rtol=0, atol=1e-10)
                changes.append([change(i, name, 1e-4) for name in names])
        if not changes:
            return [], False
        act_as_one = len(names) == 2 and all(moves.values()) and all(map(_are_parallel, changes))
        return [name for name in names if not moves[name]], act_as_one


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
