"""How a kernel grows along a line of sizes, read from its values at very large ones."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from ..._errors import KernelError
from ..._host import cpu_time
from ...kernels._kernel import Kernel

Line: TypeAlias = Callable[[int], tuple[int, int]]

# The largest n to try, as powers of 2. At 2^588 even a correction of n^−0.05 has died out. Lower
# ones serve exp(−s), floor(s), floats, and NumPy's functions of the product sg, in that order.
_REACHES = (588, 196, 84, 56, 28, 21, 14, 7)
_RUNGS = 8
_SETTLED = 1e-6
_SLOW_SECONDS = 0.02


class Growth(NamedTuple):
    """ln K at sizes n that rise geometrically."""

    n: list[int]
    logs: list[float]

    @property
    def slopes(self) -> list[float]:
        """d ln K / d ln n between the sizes: NaN or infinite where K is 0."""
        step = math.log(self.n[1] // self.n[0])
        return [(b - a) / step for a, b in pairwise(self.logs)]

    @property
    def power(self) -> float | None:
        """p if K ~ n^p, and None if K follows no power."""
        slopes = self.slopes
        if not all(map(math.isfinite, slopes)):
            return None
        if abs(slopes[-1] - slopes[-2]) > 1e-12:
            # Aitken's method finds a "limit" for a sequence that runs away, too.
            if abs(slopes[-1] - slopes[-2]) >= abs(slopes[-2] - slopes[-3]):
                return None
            slopes = _aitken(_aitken(slopes))
        error = abs(slopes[-1] - slopes[-2])
        return tidy(slopes[-1], 10 * error) if error < _SETTLED else None

    @property
    def exponential(self) -> int:
        """1 if K grows like exp(cn) or faster, −1 if it falls so or is 0, and otherwise 0."""
        before, last = (log / n for n, log in zip(self.n[-2:], self.logs[-2:], strict=True))
        return int(math.copysign(1, last)) if abs(last) >= 0.99 * abs(before) > 0 else 0

    def outgrows(self, power: float) -> bool:
        """Whether K/n^power grows without bound."""
        own = self.power
        return all(slope > power for slope in self.slopes[-4:]) if own is None else own > power

    def barely_outgrows(self, power: float) -> bool:
        """Whether K outgrows n^power by less than any power of n, as by a logarithm.

        The slopes then exceed `power` by an amount that is still dying away with 1/ln n.
        """
        if not (self.outgrows(power) and all(map(math.isfinite, self.slopes))):
            return False
        before, last = (slope - power for slope in self.slopes[-2:])
        near, far = (math.log(a * b) for a, b in pairwise(self.n[-3:]))
        limit = (last * far - before * near) / (far - near)
        return limit < 0.75 * last and (self.power is None or self.power < power + 1e-3)


def tidy(x: float, error: float = 0.0) -> float:
    """The simple fraction that x is within its error, or else x to nine places."""
    simple = float(Fraction(x).limit_denominator(100))
    return simple if abs(x - simple) <= max(error, 2e-9) else round(x, 9)


def growths(K: Kernel, *lines: Line) -> list[Growth]:
    """K along each line n → (s, g), as far out as it can be evaluated."""
    furthest = math.inf if K.formula else _reach_of_function(K)
    return [_along(K, line, furthest) for line in lines]


def _along(K: Kernel, line: Line, furthest: float) -> Growth:
    for reach in (reach for reach in _REACHES if reach <= furthest):
        step = max(1, reach // 14)
        sizes = [2 ** (reach - step * rung) for rung in reversed(range(_RUNGS))]
        try:
            values = [K._rule.digits(*line(n), 53) for n in sizes]
        except (ArithmeticError, ValueError):
            continue
        if any(value < 0 for value in values):
            raise KernelError(
                f"The kernel {K} turns negative at large sizes, so it has no limit there. Give a "
                "kernel that is a rate for all sizes."
            )
        logs = [float(value.context.log(value)) for value in values]
        if all(log < math.inf for log in logs):
            return Growth(sizes, logs)
    raise KernelError(
        f"The kernel {K} can't be evaluated at sizes of a few hundred, so its limit at large sizes "
        "is unknown. Give a formula that is a rate for all sizes."
    )


def _reach_of_function(K: Kernel) -> float:
    """A function that loops over a size, or takes 2**s, would never return for a huge one."""

    def is_quick(n: int) -> bool:
        began = cpu_time()
        value = K._rule.digits(n, 2 * n, 53)
        return cpu_time() - began < _SLOW_SECONDS and abs(value.context.mag(value or 1)) < 1000

    for reach in range(9, 28, 2):
        try:
            if not (is_quick(2**reach) or is_quick(2**reach)):  # Once may be a garbage collection.
                return max(reach - 2, _REACHES[-1])
        except (ArithmeticError, ValueError):
            return reach - 2
    return math.inf


def _aitken(x: list[float]) -> list[float]:
    """The sequence without its slowest geometric transient."""
    return [
        c - (c - b) ** 2 / (a - 2 * b + c) if abs(a - 2 * b + c) > 1e-13 else c
        for a, b, c in zip(x, x[1:], x[2:], strict=False)
    ]
