"""x_g, the total weight of a cluster's growth histories, by Eq. (31), and that sum's terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import comb, prod
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .._checks import shown
from .._errors import KernelError, OutOfReachError
from .._precision import context
from ..kernels._kernel import Kernel

Weight: TypeAlias = Any  # An int or a Fraction for a rational kernel, and otherwise an mpf.
Rate: TypeAlias = Callable[[int, int], Weight]
T = TypeVar("T")

DIGITS = 30
LARGEST_BY_RECURSION = 500
LARGEST_BY_PRODUCT = 10_000
# Multiplying costs about bits², and Eq. (31) has about g² terms. This much takes a few seconds.
_MOST_WORK = 1e14
_GCD_COST = 10


@lru_cache(maxsize=1)
def _mp() -> Any:
    return context(DIGITS)


def plain(value: Weight) -> Weight:
    """A whole Fraction as an int, which reads better and multiplies faster."""
    return value.numerator if isinstance(value, Fraction) and value.denominator == 1 else value


def with_rates(K: Kernel, work: Callable[[Rate], T]) -> T:
    """`work(rate)`, where `rate` gives K exactly if it can, and otherwise to 30 digits."""
    if K._is_rational:
        try:
            return work(lambda s, g: plain(K.exact(s, g)))
        except KernelError:
            # A function can turn irrational at large sizes. If it is invalid, mpmath says so.
            pass
    return work(lambda s, g: _mp().mpf(K._digits(s, g, _mp().prec)))


def rates_of(K: Kernel, pairs: Sequence[tuple[int, int]]) -> list[Weight]:
    """K at some pairs of sizes, checked to be valid rates."""
    if pairs:
        K.log_rates(*np.transpose(pairs))
    return with_rates(K, lambda rate: [rate(s, g) for s, g in pairs])


def is_unweighted(K: Kernel, g: int) -> bool:
    """Whether K = 1 for every merge within g monomers, so that x_g simply counts histories."""
    return g < 2 or not _log_rates_within(K, g).any()


def _log_rates_within(K: Kernel, g: int) -> Any:
    """ln K for all pairs of sizes that add up to at most g, checked to be valid rates."""
    sizes = np.arange(1, g)
    first, second = np.nonzero(np.add.outer(sizes, sizes) <= g)
    return K.log_rates(sizes[first], sizes[second])


def history_weights(K: Kernel, largest: int) -> tuple[Weight, ...]:
    """x_g for every g up to `largest`, indexed by g, with x_0 = 0."""
    if largest > LARGEST_BY_RECURSION:
        raise _out_of_reach(K, largest)
    # A function may give other values next time, so only formulas are remembered.
    solve = _by_recursion.__wrapped__ if K.formula is None else _by_recursion
    return solve(K, largest)


def history_weight(K: Kernel, g: int) -> Weight:
    """x_g alone, which some kernels give without the x_h below it."""
    if K.formula is not None and K._is_rational and 2 < g <= LARGEST_BY_PRODUCT:
        coefficients = K._bilinear(g)
        if coefficients is not None and coefficients[2] == 0:
            K.log_rates(np.array([1, 1]), np.array([1, g - 1]))  # K is linear: its ends bound it.
            A, B = plain(coefficients[0]), plain(coefficients[1])
            # For K = A + B(s+g), the rates of all pairs among k clusters have the same sum in
            # every state, so the sum over histories is a product over steps, as in Eq. (12).
            return plain(prod(A * comb(k, 2) + B * (k - 1) * g for k in range(2, g + 1)))
    return history_weights(K, g)[g]


@lru_cache(maxsize=64)
def _by_recursion(K: Kernel, largest: int) -> tuple[Weight, ...]:
    def recurse(rate: Rate) -> tuple[Weight, ...]:
        x: list[Weight] = [0, 1]
        for g in range(2, largest + 1):
            x.append(plain(sum(_split(g, h, x, rate).total for h in range(1, g // 2 + 1))))
            if _work(x[g], g, largest) > _MOST_WORK:
                raise _out_of_reach(K, largest)
        return tuple(x[: largest + 1])

    if largest > 1:
        _log_rates_within(K, largest)
    return with_rates(K, recurse)


def _work(x_g: Weight, g: int, largest: int) -> float:
    """The cost of going on to `largest`, if the digits of x_g grow in proportion to g."""
    if not isinstance(x_g, int | Fraction):
        return 0
    bits = (x_g.numerator.bit_length() + x_g.denominator.bit_length()) * largest / g
    return (largest * bits) ** 2 * (1 if x_g.denominator == 1 else _GCD_COST)


def _out_of_reach(K: Kernel, g: int) -> OutOfReachError:
    return OutOfReachError(
        f"g = {shown(g)} is out of reach: x_g for the kernel {K} would take too long in exact "
        "arithmetic. Give a smaller g, or use omega(kernel, g), which gives x_g/(g−1)!."
    )


@dataclass(frozen=True)
class LastMerge:
    """The histories of g monomers whose last merge joins sizes h and g − h: a term of Eq. (31)."""

    g: int
    h: int
    x_h: Weight
    x_rest: Weight
    rate: Weight

    @property
    def choices(self) -> int:
        """Ways to choose the h monomers."""
        return comb(self.g, self.h)

    @property
    def orderings(self) -> int:
        """Ways to interleave the two parts' merges in time."""
        return comb(self.g - 2, self.h - 1)

    @property
    def _product(self) -> Weight:
        return self.choices * self.orderings * self.rate * self.x_h * self.x_rest

    @property
    def term(self) -> Weight:
        """The term as Eq. (31) has it, with its ½."""
        product = self._product
        return plain(Fraction(product, 2)) if isinstance(product, int) else plain(product / 2)

    @property
    def total(self) -> Weight:
        """This term and its mirror image, h ↔ g − h, which counts the same histories."""
        return self.term if 2 * self.h == self.g else plain(self._product)


def _split(g: int, h: int, x: Any, rate: Rate) -> LastMerge:
    return LastMerge(g, h, x[h], x[g - h], rate(g - h, h))


def last_merges(K: Kernel, g: int) -> list[LastMerge]:
    """The terms of Eq. (31), for h = 1, …, g − 1."""
    x = history_weights(K, g)
    return with_rates(K, lambda rate: [_split(g, h, x, rate) for h in range(1, g)])
