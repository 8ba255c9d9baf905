"""Weights by the recursion, for right answers that owe nothing to a lesson's closed form."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import factorial
from typing import Any

import aggwidgets as aw


def omega_of(kernel: Any) -> Callable[[int], Any]:
    """ω_g as a function of g."""
    return lambda g: aw.omega(kernel, g, precision="rational")[g]


@cache
def reduced_weights(kernel: str, largest: int) -> tuple[Fraction, ...]:
    """y_0, …, y_largest."""
    omega = aw.omega(kernel, largest, precision="rational")
    return tuple(Fraction(omega_g) / factorial(g) for g, omega_g in enumerate(omega))
