"""The steps of a worked formula in LaTeX, which say "=" only where nothing was rounded."""

from fractions import Fraction
from typing import Any

from ._numbers import is_shown_exactly, number_latex


def _is_short_fraction(value: Any) -> bool:
    return isinstance(value, Fraction) and 1 < value.denominator < 10**4 > value.numerator


def bare_latex(value: Any) -> str:
    """A number that stands alone. A short fraction stays a fraction."""
    return str(value) if _is_short_fraction(value) else number_latex(value)


def factor_latex(value: Any) -> str:
    r"""A number that is safe to multiply or divide by, or to stand before a symbol.

    >>> print(factor_latex(18), factor_latex(Fraction(3, 2)), factor_latex(10**20))
    18 (3/2) (1 \times 10^{20})
    """
    written = bare_latex(value)
    return f"({written})" if "/" in written or "times" in written else written


def highlighted(latex: str) -> str:
    return rf"\class{{aw-lit}}{{{latex}}}"


def step(latex: str, *values: Any) -> str:
    r"""`latex` after "=", or after "≈" if any of the values in it had to be rounded.

    >>> print(step("2 x", 2), "|", step("0.3333 x", 1 / 3))
    {} = 2 x | {} \approx 0.3333 x
    """
    exact = all(is_shown_exactly(value) or _is_short_fraction(value) for value in values)
    sign = "=" if exact else r"\approx"
    return f"{{}} {sign} {latex}"


def outcome(value: Any, *, lit: bool = False) -> str:
    r"""The last step: the value itself.

    >>> print(outcome(Fraction(3, 10)), "|", outcome(Fraction(2, 3)))
    {} = \frac{3}{10} = 0.3 | {} = \frac{2}{3} \approx 0.6667
    """
    written = number_latex(value)
    if _is_short_fraction(value):
        ends = "times" not in written and Fraction(written.replace("{,}", "")) == value
        sign = "=" if ends else r"\approx"
        written = rf"\frac{{{value.numerator}}}{{{value.denominator}}} {sign} {written}"
    return step(highlighted(written) if lit else written, value)


def over(top: Any, bottom: Any) -> str:
    """The step top/bottom, for two numbers."""
    return step(rf"\frac{{{bare_latex(top)}}}{{{bare_latex(bottom)}}}", top, bottom)
