"""Comparing values as a marker would: 3/10, 0.3 and "3/10" are one answer."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice
from numbers import Rational, Real
from typing import Any

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import State
from ...formulas._point import Evaluator, TooMuchWorkError
from ...formulas._tree import Node
from ...formulas.reading._reader import readings
from ...formulas.reading._tokens import ReadingError
from ._entries import entries
from ._exercise import Unanswered, Unusable
from ._feedback import quoted

# Python's own 3/10 is a float, so an exact answer must be allowed the rounding of a few steps.
_ROUNDING = Fraction(1, 10**9)
_ROUNDING_AT_ZERO = Fraction(1, 10**12)
_NUMERICAL = Fraction(1, 10**6)  # Past six right digits, the rest may be noise.
_MAX_ITEMS = 100_000
_MAX_EXPONENT = 100_000  # Of 2.
DIGITS = 3  # A rounded decimal must have this many right.
TOO_LARGE = "That is too large to work out. Check its powers and factorials."


@dataclass(frozen=True)
class Numeral:
    """A decimal that isn't whole, and so may have been rounded."""

    value: Fraction
    is_exact: bool  # Typed as text, and so free of a float's rounding.

    @property
    def decimal(self) -> Decimal:
        """With no zeros at the end, which a float wouldn't have kept."""
        top, bottom = self.value.as_integer_ratio()
        return Context(prec=60).divide(top, bottom)

    def stands_for(self, right: Fraction) -> bool:
        """Whether `right` is rounded or cut short to this. 0.76 is taken for 0.760."""
        if abs(right - self.value) <= _NUMERICAL * abs(right):
            return True
        digits = len(self.decimal.as_tuple().digits)
        last_place = Fraction(10) ** (self.decimal.adjusted() + 1 - max(digits, DIGITS))
        cut_off = (right - self.value) / last_place * (1 if self.value > 0 else -1)
        return 2 * abs(cut_off) <= 1 or (digits >= DIGITS and 0 < cut_off < 1)


@dataclass(frozen=True)
class Tolerance:
    """How far off a number may be. With neither bound set, only by floating-point rounding."""

    relative: float = 0.0
    absolute: float = 0.0
    rounded: bool = False  # A Numeral may stand for a number that isn't whole.

    def __post_init__(self) -> None:
        for name, bound in (("tolerance", self.relative), ("absolute_tolerance", self.absolute)):
            if not (isinstance(bound, Real) and 0 <= bound < math.inf):
                raise InputError(f"{name} = {shown(bound)} won't do: give a number, 0 or more.")

    def allows(self, given: Any, right: Any) -> bool:
        (x, x_is_exact), (y, y_is_exact) = number(given), number(right)
        is_whole = math.isclose(
            y % 1, round(y % 1), abs_tol=0 if y_is_exact or abs(y) < 0.5 else 1e-9
        )
        if self.rounded and not is_whole and isinstance(given, Numeral) and given.stands_for(y):
            return True
        bound = max(Fraction(self.relative) * abs(y), Fraction(self.absolute))
        if not (x_is_exact and y_is_exact):
            rounding = _ROUNDING * abs(y) if y else _ROUNDING_AT_ZERO
            if y_is_exact and y.denominator == 1 and abs(y) < 10**12:
                rounding = min(rounding, Fraction(1, 4))  # A count that is out by one is wrong.
            bound = max(bound, rounding)
        return abs(x - y) <= bound

    def __str__(self) -> str:
        bounds = [f"{100 * self.relative:g}%"] if self.relative else []
        return " or ".join(bounds + ([f"±{self.absolute:g}"] if self.absolute else []))


def lone(value: Any) -> Any:
    """The number in an array of one number. Anything else is left as it is."""
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


def plain(value: Any) -> Any:
    """`value` with arrays, states and generators as tuples, so that it can be read twice."""
    if value is ...:
        raise Unanswered
    if isinstance(value, State):
        return value.sizes
    if getattr(value, "is_Matrix", False) is True:
        value = list(value) if 1 in value.shape else value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return value
    items = tuple(plain(item) for item in islice(value, _MAX_ITEMS))
    return frozenset(items) if isinstance(value, Set) else items


def difference(given: Any, right: Any, tolerance: Tolerance) -> str | None:
    """Where two plain values differ, without giving `right` away: "" for two lone values.

    None if they agree. `right` sets the rules: a tuple is ordered, and a set isn't.
    """
    if isinstance(right, dict):
        if not isinstance(given, dict):
            raise Unusable(f"This needs a dict, and {written(given)} isn't one.")
        for key in {**right, **given}:
            if difference(given.get(key, 0), right.get(key, 0), tolerance) is not None:
                return f"Look again at the entry for {written(key)}."
        return None
    if isinstance(right, tuple | frozenset):
        return _items_difference(as_items(given, right), right, tolerance)
    if isinstance(right, str | bool) or right is None:
        return None if str(given).strip().lower() == str(right).lower() else ""
    if getattr(right, "free_symbols", None):
        same = (hasattr(given, "free_symbols") or isinstance(given, Real)) and right.equals(given)
        return None if same else ""
    return None if tolerance.allows(given, right) else ""


def as_items(given: Any, right: tuple[Any, ...] | frozenset[Any]) -> Any:
    if isinstance(given, str):
        return tuple(entries(given, len(right)))
    if isinstance(given, frozenset) and isinstance(right, tuple):
        raise Unusable("The order matters here, so give a list `[a, b]`, not a set `{a, b}`.")
    if not isinstance(given, tuple | frozenset):
        raise Unusable(f"This needs a list, as in `[a, b]`, and {written(given)} isn't one.")
    return given


def _items_difference(given: Any, right: Any, tolerance: Tolerance) -> str | None:
    if len(given) != len(right):
        return f"There are too {'few' if len(given) < len(right) else 'many'} entries."
    if isinstance(right, tuple):
        for place, (x, y) in enumerate(zip(given, right, strict=True), start=1):
            if difference(x, y, tolerance) is not None:
                return f"Look again at entry {place} of {len(right)}, {written(x)}."
        return None
    left = set(right)
    for x in given:
        likely = [x] if not isinstance(x, dict) and x in left else left
        matches = [y for y in likely if difference(x, y, tolerance) is None]
        if not matches:
            return f"The entry {written(x)} doesn't belong, or comes twice."
        left.remove(matches[0])
    return None


def value_of(tree: Node, point: Mapping[str, Any], evaluator: Evaluator) -> Any:
    """A Fraction or an mpf, or None where the formula has no finite, real value."""
    try:
        value = evaluator(tree, point)
    except TooMuchWorkError:
        raise Unusable(TOO_LARGE) from None
    except (ZeroDivisionError, ValueError):
        return None
    if not isinstance(value, Fraction) and abs(value._mpf_[2]) >= _MAX_EXPONENT:
        raise OverflowError
    return value


def constant_value(tree: Node, evaluator: Evaluator) -> Any:
    try:
        value = value_of(tree, {}, evaluator)
    except OverflowError:
        raise Unusable(TOO_LARGE) from None
    if value is None:
        raise Unusable("That has no finite, real value. Does it divide by zero?")
    return value


def evaluated(
    readings: Iterable[Node], evaluate: Callable[[Node, Evaluator], Any], evaluator: Evaluator
) -> Iterator[tuple[Node, Any]]:
    """Each reading with its value, and again where C(n, k) has two conventions.

    Only the usual reading must have a value.
    """
    has_value = False
    for tree in readings:
        for evaluator.as_series in (False, True):
            evaluator.met_negative_binomial = False
            try:
                yield tree, evaluate(tree, evaluator)
            except Unusable:
                has_second_chance = evaluator.met_negative_binomial and not evaluator.as_series
                if not (has_value or has_second_chance):
                    raise
            else:
                has_value = True
            if not evaluator.met_negative_binomial:
                break


def number(value: Any) -> tuple[Fraction, bool]:
    """Any kind of real number as a Fraction, and whether it is free of rounding."""
    x = value
    if isinstance(x, Numeral):
        return x.value, x.is_exact
    if isinstance(x, str):
        with suppress(ReadingError):
            x = constant_value(next(readings(x, [])), Evaluator())
    if hasattr(x, "free_symbols") and not x.free_symbols:
        from ._algebra import value_at

        x = value_at(x, {})
    if isinstance(x, Rational) and not isinstance(x, bool):
        return Fraction(int(x.numerator), int(x.denominator)), True
    if hasattr(x, "_mpf_"):  # mpmath's and SymPy's floats can lie outside float64's range.
        sign, mantissa, exponent, _ = x._mpf_
        if (mantissa or not exponent) and abs(exponent) < _MAX_EXPONENT:
            return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent, False
    elif isinstance(x, float | Decimal) and math.isfinite(x):
        return Fraction(x), False
    raise Unusable(f"This needs a finite number, and {written(value)} isn't one.")


def divided(x: float) -> Fraction | None:
    """The fraction that Python has turned into a long float.

    >>> divided(4 / 28), divided(0.143), divided(math.pi)
    (Fraction(1, 7), None, None)
    """
    if not math.isfinite(x) or float(f"{x:.10g}") == x:
        return None
    simple = Fraction(x).limit_denominator(max(1, int(10**6 / max(1, abs(x)) ** 0.5)))
    return simple if abs(simple - Fraction(x)) <= 2 * math.ulp(x) else None


def written(value: Any) -> str:
    """A value as a student would write it, ready to go into feedback."""
    return quoted(text_of(value))


def text_of(value: Any, depth: int = 0) -> str:
    """
    >>> text_of({(4, 1): Fraction(3, 5), (3, 2): 0.4})
    '{(4, 1): 3/5, (3, 2): 0.4}'
    """
    if isinstance(value, dict | list | tuple | set | frozenset) and depth < 4:
        texts = [
            text_of(item, depth + 1)
            + (f": {text_of(value[item], depth + 1)}" if isinstance(value, dict) else "")
            for item in islice(value, 12)
        ]
        ends = "()" if isinstance(value, tuple) else "[]" if isinstance(value, list) else "{}"
        return ends[0] + ", ".join(texts + ["…"] * (len(value) > 12)) + ends[1]
    if isinstance(value, Numeral):
        return f"{value.decimal:.15g}"
    if isinstance(value, float):
        return str(divided(value) or f"{value:.10g}")
    if hasattr(value, "_mpf_"):
        from mpmath.libmp import to_str

        return to_str(value._mpf_, 10).removesuffix(".0")
    if callable(value) and hasattr(value, "__name__"):
        return value.__name__
    try:
        return (
            str(value)
            if isinstance(value, Rational) or hasattr(value, "free_symbols")
            else shown(value)
        )
    except ValueError:  # Python refuses to print an int of more than 4,300 digits.
        return "a huge number"
