"""Exercises whose answer is a number, or several."""

from collections.abc import Iterable
from typing import Any

from ._exercise import Exercise, Mistake, computed
from ._values import Tolerance, difference, plain, text_of, written

_NEAR = Tolerance(relative=0.01)


class NumberExercise(Exercise):
    """An exercise answered by a number, or by a list, set or dict of them.

    A student may give ints, Fractions, floats, SymPy numbers, or text such as "7!/(2! 3!)".

    Args:
        right: the answer, or a function of no arguments that works it out when it is needed.
            A list must be matched in order, and a set in any order.
        tolerance, absolute_tolerance: the relative or absolute error that is allowed. With
            neither, the answer must be exact, but for floating-point rounding.
        hint, solution: Markdown, shown on request.
        code: the solution's answer as a student would type it, shown below the solution.
        mistakes: wrong answers that get their own feedback.
        remark: Markdown, shown for a right answer.
    """

    def __init__(
        self,
        right: Any,
        *,
        tolerance: float = 0.0,
        absolute_tolerance: float = 0.0,
        hint: str | Iterable[str] = "",
        solution: str = "",
        code: str = "",
        mistakes: Iterable[Mistake] = (),
        remark: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._tolerance = Tolerance(tolerance, absolute_tolerance)

    def _read(self, answer: Any) -> Any:
        return plain(answer)

    def _fault(self, given: Any, model: Any) -> str | None:
        right = _expected(model)
        where = difference(given, right, self._tolerance)
        if where is None:
            return None
        fault = where or f"The answer isn't {written(given)}."
        if str(self._tolerance):
            return f"{fault} It needs to be within {self._tolerance} of the true value."
        if "." in text_of(given) and difference(given, right, _NEAR) is None:
            return f'{fault} It is close, but this one is exact: give a fraction, as in `"2/7"`.'
        return fault

    def _is_mistake(self, given: Any, mistake: Mistake) -> bool:
        return difference(given, _expected(mistake.answer), self._tolerance) is None


def _expected(model: Any) -> Any:
    """The value of a right answer or a mistake, which may be typed as a student's is."""
    value = plain(computed(model))
    if isinstance(value, dict):
        return {key: _expected(item) for key, item in value.items()}
    if isinstance(value, tuple | frozenset):
        return type(value)(map(_expected, value))
    if not isinstance(value, str):
        return value
    from ._algebra import expression

    return expression(value, [])
