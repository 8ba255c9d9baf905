"""Checks of the arguments that many functions share."""

import math
import operator
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from numbers import Real
from typing import Any, cast

from ._errors import InputError


def shown(value: object) -> str:
    """A value's repr, cut short enough for an error message."""
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print an int of more than 4,300 digits.
        return "a huge number"


def whole(name: str, value: Any, low: int = 0, high: int | None = None) -> int:
    """`value` as an int in low..high. A whole float, such as 1e6, counts.

    >>> whole("runs", 1e6, low=1)
    1000000
    """
    number = None
    if not isinstance(value, bool):
        try:
            number = operator.index(value)
        except TypeError:
            with suppress(ValueError, OverflowError):  # NaN and infinity.
                if isinstance(value, Real) and value == int(cast(float, value)):
                    number = int(cast(float, value))
    if number is None or number < low or (high is not None and number > high):
        allowed = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
        raise InputError(f"{name} = {shown(value)} won't do: give a whole number {allowed}.")
    return number


def is_list(value: Any) -> bool:
    """Whether `value` holds several values. Text doesn't."""
    is_text_or_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_text_or_scalar


def real(value: Any) -> float:
    """`value` as a float, or NaN if it is no number that a float can hold."""
    if not (isinstance(value, bool | str | bytes) or is_list(value)):
        with suppress(TypeError, ValueError, OverflowError):
            return float(value)
    return math.nan


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` most likely misspells, if any is close.

    >>> nearest("adittive", ["constant", "additive"])
    'additive'
    """
    by_lower = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    return by_lower[matches[0]] if matches else None
