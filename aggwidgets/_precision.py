"""The `precision=` argument, and mpmath at a precision of our own."""

from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, TypeAlias

from ._checks import shown, whole
from ._errors import InputError

Precision: TypeAlias = int | Literal["rational"] | None

MAX_DIGITS = 2_000


def check_precision(precision: Any) -> Precision:
    """None for float64, a number of digits for mpmath, or "rational" for Fractions."""
    if precision is None:
        return None
    if not isinstance(precision, str):
        return whole("precision", precision, 1, MAX_DIGITS)
    if precision.strip().lower() == "rational":
        return "rational"
    raise InputError(
        f"precision = {shown(precision)} won't do: give None (float64), a number of digits, "
        'or "rational".'
    )


def context(digits: int) -> Any:
    """A new mpmath context, so that the user's `mp.dps` is neither read nor changed."""
    from mpmath import MPContext

    ctx = MPContext()
    ctx.dps = digits
    ctx.mpf.__reduce__ = _reduced  # Each context has a class of its own, which pickle can't name.
    return ctx


def _reduced(value: Any) -> tuple[Any, ...]:
    return _restored, (value.context.dps, tuple(map(int, value._mpf_)))


def _restored(digits: int, parts: tuple[int, ...]) -> Any:
    from mpmath.libmp import MPZ

    sign, mantissa, exponent, bits = parts
    return shared_context(digits).make_mpf((sign, MPZ(mantissa), exponent, bits))


# Making a context takes a millisecond. Nothing may change the precision of one of these.
shared_context = lru_cache(maxsize=16)(context)


def to_mpf(ctx: Any, value: Any) -> Any:
    """A number, Fractions included, rounded to the precision of `ctx`."""
    if isinstance(value, Fraction):
        return ctx.mpf(value.numerator) / value.denominator
    return ctx.mpf(value)
