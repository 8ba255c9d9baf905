"""What a Kernel needs from its definition, be it a formula or a function."""

from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..formulas._arrays import Floats

Ints: TypeAlias = NDArray[np.int64]

# Between these, a float64 has all its digits and room to be summed.
SMALLEST, LARGEST = 1e-290, 1e290


class Rule(Protocol):
    """Unchecked values of K. Where it has none, `exact` and `digits` raise ZeroDivisionError,
    ValueError or OverflowError."""

    is_symmetric: bool  # Proved, so that it needs no checking.

    @property
    def is_rational(self) -> bool: ...

    def floats(self, s: Ints, g: Ints) -> Floats | None:
        """K, with NaN where in doubt. None if float64 can't hold the working."""

    def logs(self, s: Ints, g: Ints) -> Floats:
        """ln K, with NaN where in doubt or negative."""

    def keys(self, s: Ints, g: Ints) -> list[Any]:
        """Arrays like the lists s and g. Pairs that agree in all of them have the same K."""

    def exact(self, s: int, g: int) -> Fraction:
        """K, or InexactError."""

    def digits(self, s: int, g: int, bits: int) -> Any:
        """K as an mpf, right to at least `bits` bits if the definition allows."""
