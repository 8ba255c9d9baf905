"""The three kinds of guess: a choice, a number and a sketch."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property
from inspect import cleandoc
from itertools import pairwise
from typing import Any

from ..._checks import shown
from ..._errors import InputError

MOST_POINTS = 200


class Guess(ABC):
    """A question, its true answer, and a sentence on why."""

    def __init__(self, question: str, right: Any, why: str) -> None:
        self._question, self._why = _words("question", question), _words("why", why)
        if not self._question:
            raise InputError("question is empty: say what is to be guessed.")
        self._right = right

    @cached_property
    def _truth(self) -> Any:
        """The right answer, worked out when it is first needed."""
        is_symbolic = hasattr(self._right, "free_symbols")  # SymPy's symbols can be called too.
        deferred = callable(self._right) and not is_symbolic
        return self._checked(self._right() if deferred else self._right)

    @abstractmethod
    def _checked(self, right: Any) -> Any:
        """An answer in plain Python. Raises InputError if a student couldn't give it."""


class ChoiceGuess(Guess):
    """A guess at which of `options` is right. Show it with `guess`.

    Args:
        question, why: Markdown, with any `$mathematics$`. `why` is shown with the truth.
        options: two or more short texts, in Markdown too.
        right: one of the options, or a function of no arguments that returns one.
    """

    def __init__(self, question: str, *, options: Iterable[Any], right: Any, why: str = "") -> None:
        super().__init__(question, right, why)
        listed = isinstance(options, Iterable) and not isinstance(options, str)
        self._options = [str(option) for option in options] if listed else []
        if len(set(self._options)) < max(2, len(self._options)):
            raise InputError(f"options = {shown(options)} won't do: list two or more that differ.")

    def _checked(self, right: Any) -> str:
        if str(right) not in self._options:
            raise InputError(f"right = {shown(right)} isn't one of the options.")
        return str(right)


class NumberGuess(Guess):
    """A guess at a number, made on a scale from `low` to `high`. Show it with `guess`.

    Args:
        question, why: Markdown, with any `$mathematics$`. `why` is shown with the truth.
        right: the number, or a function of no arguments that works it out.
        log: whether the scale is in powers of ten.
    """

    def __init__(
        self,
        question: str,
        *,
        right: Any,
        why: str = "",
        low: float = 0,
        high: float = 100,
        log: bool = False,
    ) -> None:
        super().__init__(question, right, why)
        self._low, self._high, self._log = _real("low", low), _real("high", high), bool(log)
        if self._low >= self._high:
            raise InputError(f"high = {shown(high)} won't do: it must be above low = {shown(low)}.")
        if log and self._low <= 0:
            raise InputError(f"low = {shown(low)} won't do with log=True: give a positive number.")

    def _checked(self, right: Any) -> float:
        return _within(right, self._low, self._high)


class SketchGuess(Guess):
    """A guess at a shape: the student drags bars, or draws a curve. Show it with `guess`.

    Args:
        question, why: Markdown, with any `$mathematics$`. `why` is shown with the truth.
        x: where the values stand, as 2 to 200 rising numbers.
        right: a value for each x, or a function of no arguments that works them out.
        x_label, y_label: plain text, which takes subscripts, as in "⟨n_s⟩".
        high: the top of the picture, whose bottom is 0. It is chosen for you if left out.
        curve: whether to draw a curve in place of bars.
    """

    def __init__(
        self,
        question: str,
        *,
        x: Iterable[float],
        right: Any,
        why: str = "",
        x_label: str = "",
        y_label: str = "",
        high: float | None = None,
        curve: bool = False,
    ) -> None:
        super().__init__(question, right, why)
        self._x = _reals("x", x)
        if not 2 <= len(self._x) <= MOST_POINTS or any(a >= b for a, b in pairwise(self._x)):
            raise InputError(f"x = {shown(x)} won't do: give 2 to {MOST_POINTS} rising numbers.")
        self._x_label, self._y_label = _words("x_label", x_label), _words("y_label", y_label)
        self._high = None if high is None else _real("high", high)
        if self._high is not None and self._high <= 0:
            raise InputError(f"high = {shown(high)} won't do: give a positive number.")
        self._curve = bool(curve)

    def _checked(self, right: Any) -> list[float]:
        values = _reals("right", right)
        if len(values) != len(self._x):
            raise InputError(f"right has {len(values)} values, but x has {len(self._x)}.")
        return [_within(value, 0, self._high or math.inf) for value in values]


def _words(name: str, text: Any) -> str:
    if not isinstance(text, str):
        raise InputError(f"{name} = {shown(text)} won't do: give text.")
    return cleandoc(text)


def _real(name: str, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} = {shown(value)} won't do: give a finite number.")
    return number


def _reals(name: str, values: Any) -> list[float]:
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        raise InputError(f"{name} = {shown(values)} won't do: give a list of numbers.")
    return [_real(f"{name}[{i}]", value) for i, value in enumerate(values)]


def _within(right: Any, low: float, high: float) -> float:
    number = _real("right", right)
    slack = 1e-12 * max(1, abs(number))  # A computed 0 or 1 may be off by rounding.
    if not low - slack <= number <= high + slack:
        raise InputError(
            f"The right answer, {number:g}, is off the scale from {low:g} to {high:g}: widen that."
        )
    return min(max(number, low), high)
