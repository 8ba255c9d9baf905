"""A kernel's parameters: their names, values and ranges."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from .._checks import nearest, shown
from .._errors import KernelError
from ..formulas._steps import to_steps
from ..formulas.reading._reader import read
from ..formulas.reading._spelling import plain


@dataclass(frozen=True)
class Parameter:
    """The range that a slider offers. Any value that gives a valid rate is accepted."""

    default: float
    low: float
    high: float
    step: float
    meaning: str = ""


def range_holding(value: Fraction, given: Parameter | None) -> Parameter:
    """`given`, widened to hold `value`; or a range around it for a typed formula."""
    x = float(max(min(value, Fraction(10**300)), Fraction(-(10**300))))
    if given:
        return replace(given, low=min(given.low, x), high=max(given.high, x))
    reach = 3 * 10.0 ** max(0, math.ceil(math.log10(max(abs(x), 1) / 3)))
    return Parameter(x, -reach, reach, reach / 60)


def exact_value(name: str, value: Any) -> Fraction:
    """A float means the decimal that was typed, and text may be a fraction.

    >>> exact_value("a", 0.1), exact_value("a", "1/3")
    (Fraction(1, 10), Fraction(1, 3))
    """
    try:
        if isinstance(value, str):
            step = to_steps(read(value, []), {})[-1]
            if step.op == "number":
                return step.value
        elif isinstance(value, Rational) and not isinstance(value, bool):
            return Fraction(int(value.numerator), int(value.denominator))
        elif isinstance(value, Real | Decimal):
            return Fraction(str(value))
    except ValueError:
        pass
    raise KernelError(
        f'{name} = {shown(value)} won\'t do: give a finite number, such as 2, 0.5 or "1/3".'
    )


def value_text(value: Fraction) -> str:
    """A short form that `exact_value` reads back: 2, 0.25 or 1/3."""
    if value.denominator > 1 and abs(value) < 1e15 and Fraction(repr(float(value))) == value:
        return repr(float(value))
    return str(value)


def spelt_name(name: str) -> str:
    """A keyword as a formula spells it: alpha for α, and lambda for lambda_."""
    return "lambda" if name in ("lambda_", "lamda") else plain(name)


def keyword(name: str) -> str:
    """A parameter's name as Python lets it be given."""
    return "lambda_" if name == "lambda" else name


def matching_name(name: str, known: Iterable[str], owner: str) -> str:
    """The known parameter that `name` means, in any letter case, α for alpha."""
    names, spelt = list(known), spelt_name(name)
    alike = [spelt] if spelt in names else [n for n in names if n.lower() == spelt.lower()]
    if len(alike) == 1:
        return alike[0]
    guess = nearest(spelt, names)
    has = f"It has {', '.join(names)}." if names else "It has none, so leave that out."
    advice = f"Did you mean {guess!r}?" if guess else has
    raise KernelError(f"The kernel {owner} has no parameter {name!r}. {advice}")
