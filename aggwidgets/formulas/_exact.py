"""A formula's operations on Fractions."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

MAX_BITS = 300_000


class InexactError(Exception):
    """The value is irrational, or too long to write as a fraction."""


def _root(n: int, degree: int) -> int:
    """The whole number whose `degree`-th power is n."""
    if n < 2:
        return n
    if degree > n.bit_length():
        raise InexactError
    root = 1 << -(-n.bit_length() // degree)
    while (better := ((degree - 1) * root + n // root ** (degree - 1)) // degree) < root:
        root = better
    if root**degree != n:
        raise InexactError
    return root


def _power(x: Fraction, y: Fraction) -> Fraction:
    if y.denominator > 1:
        if x < 0:
            raise ValueError("a root of a negative number")
        x = Fraction(_root(x.numerator, y.denominator), _root(x.denominator, y.denominator))
    if (max(abs(x.numerator), x.denominator).bit_length() - 1) * abs(y.numerator) > MAX_BITS:
        raise InexactError
    return x**y.numerator


def _small_whole(x: Fraction) -> int:
    if x.denominator > 1 or not 0 <= x <= 20_000:
        raise InexactError
    return x.numerator


_OPERATIONS: dict[str, Callable[..., Fraction | int]] = {
    "add": lambda *terms: sum(terms),
    "mul": lambda *factors: math.prod(factors),
    "neg": lambda x: -x,
    "div": lambda x, y: x / y,
    "pow": _power,
    "sqrt": lambda x: _power(x, Fraction(1, 2)),
    "cbrt": lambda x: _power(abs(x), Fraction(1, 3)) * (-1 if x < 0 else 1),
    "abs": abs,
    "min": min,
    "max": max,
    "positive": lambda x: int(x > 0),
    "where": lambda test, x, y: x if test else y,
    "floor": math.floor,
    "ceil": math.ceil,
    "factorial": lambda x: math.factorial(_small_whole(x)),
    "gamma": lambda x: math.factorial(_small_whole(x - 1)),
    "binomial": lambda n, k: 0 if k < 0 else math.comb(_small_whole(n), _small_whole(k)),
}

# The one rational point of each transcendental function.
_RATIONAL_POINTS = {
    **dict.fromkeys(("exp", "cos", "cosh"), (0, 1)),
    **dict.fromkeys(("sin", "tan", "sinh", "tanh", "atan"), (0, 0)),
    **dict.fromkeys(("log", "log2", "log10"), (1, 0)),
}


def apply_exactly(op: str, args: Sequence[Fraction]) -> Fraction:
    """Raises InexactError, or ZeroDivisionError or ValueError where there is no value at all."""
    if op in _OPERATIONS:
        return Fraction(_OPERATIONS[op](*args))
    if op in _RATIONAL_POINTS and args[0] == _RATIONAL_POINTS[op][0]:
        return Fraction(_RATIONAL_POINTS[op][1])
    raise InexactError
