"""Exercises whose answer is a formula, accepted in any equivalent form."""

import inspect
import random
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import product
from numbers import Real
from typing import Any, TypeAlias

from ..._checks import shown
from ..._errors import InputError
from ._exercise import Exercise, Mistake, Unusable
from ._feedback import quoted
from ._values import Tolerance, plain, text_of, written

Point: TypeAlias = dict[str, Any]

_MAX_POINTS = 60


class FormulaExercise(Exercise):
    """An exercise answered by a formula: typed text, a SymPy expression, or a `lambda`.

    Two formulas are the same if they agree at up to 60 points spread over `domain`.

    Args:
        right: a formula, or a function that takes the symbols by name and works out the value.
        domain: each symbol's sample values, as in {"N": range(2, 9), "z": [0.1, 0.25]}.
        where: a function of the symbols that picks the valid points, as `lambda N, k: k <= N`.
        tolerance: the relative error allowed, where `right` is itself a numerical estimate.
        hint, solution, code, mistakes, remark: as for `NumberExercise`.
    """

    def __init__(
        self,
        right: Any,
        *,
        domain: Mapping[str, Iterable[Any]],
        where: Callable[..., bool] | None = None,
        tolerance: float = 0.0,
        hint: str | Iterable[str] = "",
        solution: str = "",
        code: str = "",
        mistakes: Iterable[Mistake] = (),
        remark: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._domain = {name: plain(values) for name, values in domain.items()}
        self._where, self._tolerance = where, Tolerance(tolerance)
        self._symbols = ", ".join(map(quoted, self._domain))
        self._how_to_answer = (
            f"Put a formula in {self._symbols} in place of the `...`, in quotes, and run the cell "
            "again."
        )

    @cached_property
    def _points(self) -> list[Point]:
        grid = (dict(zip(self._domain, x, strict=True)) for x in product(*self._domain.values()))
        points = [point for point in grid if not self._where or _call(self._where, point)]
        if len(points) < 2:
            raise InputError(
                f"domain = {shown(self._domain)} leaves fewer than two points at which to compare "
                "formulas. Give more values, or a wider `where`."
            )
        # The simplest points are all kept: a failure there is the easiest to follow by hand.
        simple, rest = points[:10], range(10, len(points))
        chosen = random.Random(0).sample(rest, min(len(rest), _MAX_POINTS - 10))
        return simple + [points[i] for i in sorted(chosen)]

    def _read(self, answer: Any) -> list[Any]:
        """The formula's value at each point, with None where it has none."""
        import sympy

        from ._algebra import expression, value_at

        if isinstance(answer, str):
            answer = expression(answer, self._domain)
        elif isinstance(answer, sympy.Equality):
            answer = answer.rhs
        elif isinstance(answer, sympy.Poly):
            answer = answer.as_expr()
        elif isinstance(answer, Real) and not isinstance(answer, bool):
            answer = sympy.S(1) * answer
        if isinstance(answer, sympy.Expr):
            self._refuse_other_symbols(str(symbol) for symbol in answer.free_symbols)
            return [value_at(answer, point) for point in self._points]
        if not _is_function(answer):
            raise Unusable(
                f"This needs a formula in {self._symbols}, as text in quotes or as a SymPy "
                f"expression, and {written(answer)} is neither."
            )
        parameters = inspect.signature(answer).parameters.values()
        self._refuse_other_symbols(p.name for p in parameters if p.default is p.empty)
        return [_try(answer, point) for point in self._points]

    def _refuse_other_symbols(self, names: Iterable[str]) -> None:
        if others := sorted(set(names) - set(self._domain)):
            raise Unusable(
                f"Your formula has {', '.join(map(quoted, others))} in it. Write it in terms of "
                f"{self._symbols} alone."
            )

    def _fault(self, given: list[Any], model: Any) -> str | None:
        right = self._right_values(model)
        gaps = [point for point, x in zip(self._points, given, strict=True) if x is None]
        for point, x, y in zip(self._points, given, right, strict=True):
            if x is not None and not self._tolerance.allows(x, y):
                return (
                    f"At {_at(point)}, your formula gives {written(x)}. "
                    f"It should give {written(y)}."
                )
        # An equivalent form may be 0/0 at the edge of the domain, as g!/(g (g-1)) is at g = 1.
        if 3 * len(gaps) > len(given):
            return f"Your formula has no finite, real value at {_at(gaps[0])}."
        return None

    def _right_values(self, model: Any) -> list[Any]:
        if _is_function(model):
            return [plain(_call(model, point)) for point in self._points]
        try:
            values = self._read(model)
        except Unusable:
            values = [None]
        if None in values:
            raise InputError(
                f"right = {shown(model)} must be a formula in {', '.join(self._domain)} with a "
                "value all over the domain. Correct it, or narrow the domain."
            )
        return values

    def _is_mistake(self, given: list[Any], mistake: Mistake) -> bool:
        pairs = zip(given, self._read(mistake.answer), strict=True)
        both = [(x, y) for x, y in pairs if x is not None and y is not None]
        return len(both) > 1 and all(self._tolerance.allows(x, y) for x, y in both)


def _is_function(value: Any) -> bool:
    """A Python function, even under `@cache`. `callable` would let SymPy's symbols in."""
    return inspect.isfunction(inspect.unwrap(value))


def _call(function: Callable[..., Any], point: Point) -> Any:
    """Call it with just the symbols that it names."""
    names = inspect.signature(function).parameters
    return function(**{name: value for name, value in point.items() if name in names})


def _try(function: Callable[..., Any], point: Point) -> Any:
    try:
        return plain(_call(function, point))
    except (ArithmeticError, ValueError):
        return None
    except Exception as error:
        reason = quoted(f"{type(error).__name__}: {error}")
        raise Unusable(f"At {_at(point)}, your formula stopped with {reason}.") from None


def _at(point: Point) -> str:
    return quoted(", ".join(f"{name} = {text_of(value)}" for name, value in point.items()))
