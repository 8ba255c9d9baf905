"""Recognising the kernels that have faster or exact methods: A + B(s+g) + C·sg."""

from collections import defaultdict
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from ..formulas._exact import InexactError
from ..formulas._steps import Step
from ._formula import Formula
from ._rule import Rule

Polynomial: TypeAlias = dict[tuple[int, int], Fraction]  # The coefficient of s^i g^j.
Bilinear: TypeAlias = tuple[Fraction, Fraction, Fraction]

_MAX_DEGREE = 12
_ALGEBRAIC = {"s", "g", "add", "mul", "neg", "div", "sqrt", "cbrt"}
# Every kernel is linear on the first few pairs, so at least these sizes are looked at.
_FEWEST = 12
# A kernel that isn't algebraic is checked on every pair, which is done up to this size.
_MOST = 3_000


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    product: Polynomial = defaultdict(Fraction)
    for (i, j), a in p.items():
        for (m, n), b in q.items():
            product[i + m, j + n] += a * b
    return product


def _combined(op: str, args: list[Polynomial]) -> Polynomial | None:
    if op == "add":
        powers = {power for p in args for power in p}
        return {power: Fraction(sum(p.get(power, 0) for p in args)) for power in powers}
    if op == "neg":
        return {power: -a for power, a in args[0].items()}
    if op in ("div", "pow"):
        base, other = args
        if set(other) - {(0, 0)}:
            return None
        c = other.get((0, 0), Fraction(0))
        if op == "div":
            return {power: a / c for power, a in base.items()} if c else None
        if c.denominator > 1 or not 0 <= c <= _MAX_DEGREE:
            return None
        args = [base] * c.numerator
    elif op != "mul":
        return None
    if sum(max(map(sum, p), default=0) for p in args) > _MAX_DEGREE:
        return None
    return reduce(_times, args, {(0, 0): Fraction(1)})


def _polynomial(rule: Rule) -> Polynomial | None:
    """The formula multiplied out, if it is a polynomial of modest degree."""
    if not isinstance(rule, Formula):
        return None
    found: list[Polynomial] = []
    for step in rule.steps:
        p: Polynomial | None
        if step.op == "number":
            p = {(0, 0): step.value}
        elif step.op in ("s", "g"):
            p = {(1, 0) if step.op == "s" else (0, 1): Fraction(1)}
        else:
            p = _combined(step.op, [found[arg] for arg in step.args])
        if p is None:
            return None
        found.append({power: a for power, a in p.items() if a})
    return found[-1]


def bilinear(rule: Rule, largest: int) -> Bilinear | None:
    """(A, B, C), if K = A + B(s+g) + C·sg wherever s + g ≤ largest.

    Irrational coefficients are rounded to 60 digits.
    """
    p = _polynomial(rule)
    if p is None:
        try:
            return None if _bends(rule) else _fitted(rule, max(largest, _FEWEST))
        except (ArithmeticError, ValueError):
            return None
    A, B, mirrored, C = (p.pop(power, Fraction(0)) for power in [(0, 0), (1, 0), (0, 1), (1, 1)])
    return None if p or mirrored != B else (A, B, C)


def _bends(rule: Rule) -> bool:
    """Whether K(1, g) is plainly no straight line, which rules most kernels out at little cost."""
    rates = rule.floats(np.array([1, 1, 1]), np.array([1, 2, 3]))
    if rates is None or np.shape(rates) != (3,):
        return False
    a, b, c = rates.tolist()
    return bool(abs(a - 2 * b + c) > 1e-6 * (abs(a) + abs(c)))


def _value(rule: Rule, s: int, g: int) -> tuple[Fraction, float]:
    """K(s, g), and a bound on its relative error."""
    try:
        return rule.exact(s, g), 0.0
    except InexactError:
        bits, error = (200, 1e-55) if isinstance(rule, Formula) else (53, 1e-14)
        value: Any = rule.digits(s, g, bits)
        if not value.context.isfinite(value) or abs(value.context.mag(value or 1)) > 5_000:
            raise OverflowError from None
        return int(value.context.sign(value)) * value.man * Fraction(2) ** value.exp, error


def _is_algebraic(steps: list[Step]) -> bool:
    """Whether a few pairs tell for all. They would miss the bump in 1 + exp(−(s + g − 40)²)."""

    def is_low_power(step: Step) -> bool:
        exponent = steps[step.args[1]]
        return exponent.op == "number" and abs(exponent.value) <= _MAX_DEGREE

    varying = (step for step in steps if step.sizes)
    return all(is_low_power(s) if s.op == "pow" else s.op in _ALGEBRAIC for s in varying)


def _fitted(rule: Rule, largest: int) -> Bilinear | None:
    """Fit three pairs, and check the others: it finds √2·(s+g) and max(s,g) + min(s,g)."""
    (k11, e11), (k12, e12), (k22, e22) = (_value(rule, *pair) for pair in [(1, 1), (1, 2), (2, 2)])
    error = max(e11, e12, e22)
    noise = Fraction(error) * max(abs(k11), abs(k22))

    def unless_noise(x: Fraction) -> Fraction:
        return x if abs(x) > noise else Fraction(0)

    C = unless_noise(k22 - 2 * k12 + k11)
    B = unless_noise(k12 - k11 - C)
    A = unless_noise(k11 - 2 * B - C)
    sizes = sorted({1, 2, 3, 5, largest // 7, largest // 3, largest // 2, largest - 1})
    for s, g in ((s, g) for s in sizes for g in sizes if s + g <= largest):
        value, own = _value(rule, s, g)
        if abs(A + B * (s + g) + C * s * g - value) > Fraction(10 * max(error, own)) * abs(value):
            return None
    if isinstance(rule, Formula) and _is_algebraic(rule.steps):
        return A, B, C
    if largest > _MOST:
        return None
    for s in range(1, largest):
        others = np.arange(1, largest - s + 1)
        rates = rule.floats(np.array(s), others)
        expected = float(A + B * s) + float(B + C * s) * others
        if rates is None or not (np.abs(rates - expected) <= 1e-13 * np.abs(expected)).all():
            return None
    return A, B, C
