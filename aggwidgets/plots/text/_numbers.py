"""Numbers of any size and arithmetic, written short."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from numbers import Rational
from typing import Any

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WIDE = Context(prec=60, Emax=MAX_EMAX, Emin=MIN_EMIN)


def number(value: Any, digits: int = 4, *, whole_digits: int = 12) -> str:
    """Plain text for an int, Fraction, float or mpf. Short whole numbers keep every digit.

    >>> number(1234567), number(10**30 + 1), number(0.000012346), number(-2.5)
    ('1,234,567', '1 × 10³⁰', '1.235 × 10⁻⁵', '−2.5')
    >>> from fractions import Fraction
    >>> number(Fraction(4095, 2))
    '2,047.5'
    """
    mantissa, power = _split(value, digits, whole_digits)
    text = mantissa if power is None else f"{mantissa} × {power_of_ten(power)}"
    return text.replace("-", "−")


def number_latex(value: Any, digits: int = 4, *, whole_digits: int = 12) -> str:
    r"""As `number`, in LaTeX.

    >>> print(number_latex(1234), number_latex(2.5e-9))
    1{,}234 2.5 \times 10^{-9}
    """
    mantissa, power = _split(value, digits, whole_digits)
    mantissa = mantissa.replace(",", "{,}").replace("∞", r"\infty")
    return mantissa if power is None else rf"{mantissa} \times 10^{{{power}}}"


def is_shown_exactly(value: Any, *, whole_digits: int = 12) -> bool:
    """Whether `number` gives every digit, so that "=" is right and "≈" isn't needed."""
    return isinstance(value, Rational) and value.denominator == 1 and abs(value) < 10**whole_digits


def power_of_ten(power: int) -> str:
    return "10" + raised(power)


def raised(power: int) -> str:
    return str(power).translate(_RAISED)


def counted(n: int, noun: str) -> str:
    """
    >>> counted(1, "tree"), counted(1200, "run")
    ('1 tree', '1,200 runs')
    """
    return f"{number(n, 3, whole_digits=9)} {noun}{'s' * (n != 1)}"


def page_of(i: int, per_page: int, total: int) -> range:
    """The entries of a list that are on the same page as entry i."""
    first = i - i % per_page
    return range(first, min(first + per_page, total))


def from_log(log: float) -> Decimal:
    """e^log, for `number` to write, however far past a float's range it is."""
    return Context(prec=17, Emax=MAX_EMAX, Emin=MIN_EMIN).exp(Decimal(float(log)))


def _leading(n: int) -> Decimal:
    """n to 60 digits. Converting all of a huge int would take a time quadratic in its length."""
    dropped = max(0, n.bit_length() - 256)
    return _WIDE.multiply(Decimal(n >> dropped), _WIDE.power(2, dropped))


def _split(value: Any, digits: int, whole_digits: int) -> tuple[str, int | None]:
    if is_shown_exactly(value, whole_digits=whole_digits):
        return f"{int(value):,}", None
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    if isinstance(value, Rational):
        exact = _WIDE.divide(_leading(int(value.numerator)), _leading(int(value.denominator)))
    elif hasattr(value, "context"):
        exact = Decimal(value.context.nstr(value, digits + 5))
    else:
        exact = value if isinstance(value, Decimal) else Decimal(float(value))
    if not exact.is_finite():
        return {math.inf: "∞", -math.inf: "-∞"}.get(float(exact), "?"), None
    rounded = context.normalize(exact)
    power = rounded.adjusted()
    if not rounded:
        return "0", None
    if isinstance(value, Rational) and value.denominator != 1 and max(3, digits - 1) <= power < 6:
        return f"{exact:,.1f}", None  # As 2,048, the fraction 4095/2 would pass for a count.
    if -4 <= power < digits:
        return f"{rounded:,f}", None
    if 0 < power < 6:
        return f"{exact:,.0f}", None
    return f"{context.scaleb(rounded, -power):f}", power
