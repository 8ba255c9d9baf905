"""The value at a point of an answer that is a SymPy expression."""

from collections.abc import Mapping
from typing import Any

import sympy

from ._feedback import Reading

# Exact arithmetic past these would hang the notebook, as g^g^g^g would at g = 8.
_MAX_BITS = 1_000_000
_MAX_ARGUMENT = 20_000


def reading_of(formula: Any, value: Any) -> Reading:
    try:
        return Reading(value, str(formula), sympy.latex(formula))
    except ValueError:  # Python refuses to print an int of more than 4,300 digits.
        return Reading(value, "a huge number")


def value_at(formula: Any, point: Mapping[str, Any]) -> Any:
    """The formula's value as a SymPy number, or None if it has no finite, real value there."""
    try:
        value = _substitute(formula, {name: sympy.S(1) * x for name, x in point.items()})
        if not value.is_Rational:
            value = value.evalf(40, chop=1e-300)
    except (ArithmeticError, TypeError, ValueError):
        return None
    return value if value.is_Number and value.is_finite else None


def _substitute(formula: Any, point: Mapping[str, Any]) -> Any:
    """From the leaves up, so that the size of each step is known before it is taken."""
    if formula.is_Symbol:
        return point[formula.name]  # By name: the student's symbols may carry assumptions.
    if not formula.args:
        return formula
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow or _is_plain_function(formula)):
        return formula.subs({x: point[x.name] for x in formula.free_symbols}).doit()
    parts = [_substitute(part, point) for part in formula.args]
    if formula.is_Pow:
        base, power = parts
        bits = max(abs(base.p), base.q).bit_length() if base.is_Rational else 64
        if power.is_finite and abs(power) * bits > _MAX_BITS:
            raise OverflowError
    may_explode = formula.is_Function and formula.func not in (sympy.log, sympy.Abs)
    if may_explode and any(part.is_finite and abs(part) > _MAX_ARGUMENT for part in parts):
        raise OverflowError
    if formula.func is sympy.binomial and parts == [-1, -1]:
        return sympy.S.One  # No beads can be cut into no pieces in one way.
    return formula.func(*parts)


def _is_plain_function(formula: Any) -> bool:
    """A function of numbers, unlike a sum over an index or a formula in pieces."""
    return formula.is_Function and all(isinstance(part, sympy.Expr) for part in formula.args)
