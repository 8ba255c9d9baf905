"""Right answers by the slowest, plainest road, for the exercises of several lessons."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial
from typing import Any

import aggwidgets as aw

Weights = Callable[[int], Fraction]


def constant(g: int) -> Fraction:
    return Fraction(aw.count_histories(g), factorial(g - 1))


def additive(g: int) -> Fraction:
    return Fraction(aw.count_histories(g, kernel="additive"), factorial(g - 1))


def average(N: int, k: int, omega: Weights, quantity: Callable[[tuple[int, ...]], int]) -> Fraction:
    """The mean of a function of the sizes, by the counting method, one state at a time."""
    total = weighted = Fraction(0)
    for state in aw.states(N, k):
        term = Fraction(aw.count_partitions(state))
        for g in state.sizes:
            term *= omega(g)
        total += term
        weighted += term * quantity(state.sizes)
    return weighted / total


def solved(N: int, k: int) -> Any:
    return aw.solve("constant", N, N - k, precision="rational")
