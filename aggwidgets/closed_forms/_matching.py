"""Recognising a kernel of Table I however it is written, and whatever its constant factor."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .._errors import KernelError
from ..kernels._catalogue import named
from ..kernels._kernel import Kernel
from ._table import SOLVED, omega

_SIZES = np.array([*range(1, 13), 101, 1000])


class Match(NamedTuple):
    """K = factor · solved. Each of a cluster's g − 1 merges brings the factor once."""

    solved: Kernel
    factor: float

    def omega(self, g: int) -> float:
        return self.factor ** (g - 1) * float(omega(self.solved, g))


def in_table(K: Kernel) -> Match | None:
    """The kernel of Table I that K is a multiple of, judged on sizes up to 1,000.

    >>> from aggwidgets import kernel
    >>> match = in_table(kernel("milk", f=4))
    >>> str(match.solved), match.factor
    ('condensation (A = 1)', 4.0)
    """
    with suppress(KernelError):
        logs = K.log_rates(_SIZES[:, None], _SIZES)
        if np.abs(logs[:2, :2]).max() > 20:  # Then the factor's powers needn't fit in a float.
            return None
        if np.isneginf(logs).any():  # A rate of 0 says nothing about the factor.
            return None
        for solved in _candidates(K):
            gap = logs - solved.log_rates(_SIZES[:, None], _SIZES)
            if np.abs(gap - gap[0, 0]).max() < 1e-9:
                return Match(solved, float(f"{math.exp(gap[0, 0]):.13g}"))
    return None


def _candidates(K: Kernel) -> Iterator[Kernel]:
    """Table I's kernels, each with the one parameter that fits the first rates."""
    if K.name in SOLVED:
        yield K
    yield from (named(name) for name in SOLVED if not named(name).parameters)
    k11, k12, k22 = K(1, 1), K(1, 2), K(2, 2)
    if abs(alpha := math.log2(k11 / k22)) < 10:
        yield named("linear_chain").with_parameters(alpha=_simple(alpha))
    if k12 > k11:
        ratio = k11 / (k12 - k11)
        for name, A in (("condensation", ratio - 1), ("constant_additive", ratio - 2)):
            if _simple(A) > -1:
                yield named(name).with_parameters(A=_simple(A))


def _simple(x: float) -> Fraction:
    return Fraction(x).limit_denominator(100_000)
