"""Long sums and products, in pieces that an equation can wrap between, and their values."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .._svg import tag
from ._numbers import is_shown_exactly, number
from ._steps import highlighted, step

_MOST_TERMS = 7
_MOST_DIGITS = 120


def equals(value: Any, digits: int = 4, *, whole_digits: int = 9) -> str:
    """The end of an equation, in plain text.

    >>> equals(96), equals(Fraction(3, 2)), equals(2**0.5)
    ('= 96', '= 3/2', '≈ 1.414')
    """
    if isinstance(value, Fraction) and value.numerator * value.denominator < 10 ** (digits + 1):
        return f"= {value}"
    sign = "=" if is_shown_exactly(value, whole_digits=whole_digits) else "≈"
    return f"{sign} {number(value, digits, whole_digits=whole_digits)}"


def added(terms: Sequence[str]) -> list[str]:
    """A sum that follows an "=" which is written already."""
    return [terms[0], *(f"{{}} + {term}" for term in terms[1:])]


def joined(sign: str, terms: Sequence[str], *values: Any) -> list[str]:
    """One step of a calculation: "=", or "≈" if any of the values is rounded, and then the terms.

    >>> joined("+", ["1", "2"])
    ['{} = 1', '{} + 2']
    """
    return [f"{{}} {sign} {term}" if i else step(term, *values) for i, term in enumerate(terms)]


def some_terms(terms: Sequence[str], chosen: int) -> list[str]:
    r"""The terms with the chosen one lit. Of many, only that one and those at the ends.

    >>> print(*some_terms("abcdefgh", 1))
    a \class{aw-lit}{b} \cdots h
    """
    count = len(terms)
    kept = range(count) if count <= _MOST_TERMS else {0, chosen, count - 1}
    return [
        highlighted(term) if i == chosen else term if i in kept else r"\cdots"
        for i, term in enumerate(terms)
        if i in kept or i - 1 in kept
    ]


def in_full(count: Any) -> str:
    """HTML with every digit of a whole number that a formula has to round."""
    if is_shown_exactly(count) or not is_shown_exactly(count, whole_digits=_MOST_DIGITS):
        return ""
    return tag("p", f"In full: {int(count):,}", class_="aw-note", style="overflow-wrap:anywhere")
