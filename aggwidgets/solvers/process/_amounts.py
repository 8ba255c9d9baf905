"""A start that only a mean field can have."""

import math
from collections.abc import Mapping
from typing import Any

from ..._checks import real, shown, whole
from ..._errors import InputError
from ...counting._state import State


class Amounts(State):
    """Counts N c_s that needn't be whole, or add up to N, which is then the box's volume."""

    __slots__ = ("_volume",)

    def __init__(self, counts: Mapping[Any, Any], N: Any) -> None:
        super().__init__({})
        for size, count in counts.items():
            if not 0 <= real(count) < math.inf:
                raise InputError(
                    f"the count of size {size} = {shown(count)} won't do: give a finite number, 0 "
                    "or more."
                )
        pairs: list[Any] = [(whole("size", s, 1), real(n)) for s, n in counts.items() if real(n)]
        self._pairs = tuple(sorted(pairs, reverse=True))
        mass = sum(s * n for s, n in pairs)
        if N is None and not (0.5 < mass < 1e15 and math.isclose(mass, round(mass))):
            raise InputError(f"its mass is {mass:.6g}, so give N too: a count is N c_s.")
        self._volume = whole("N", round(mass) if N is None else N, max(self.counts, default=1))

    @property
    def N(self) -> int:
        return self._volume

    def __repr__(self) -> str:
        return f"Amounts({dict(self.counts)}, N={self.N})"
