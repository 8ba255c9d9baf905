"""Exercises whose answer is a formula, accepted in any equivalent form."""

import inspect
import math
import random
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from inspect import cleandoc
from itertools import chain, product
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from ...formulas._latex import to_latex
from ...formulas._point import Evaluator
from ...formulas._text import to_text
from ...formulas._tree import Apply, Node, Number, Symbol, constant, free_symbols
from ...formulas.reading._reader import read
from ._exercise import Exercise, Mistake, Unusable
from ._feedback import Feedback, Reading, quoted
from ._values import (
    DIGITS,
    TOO_LARGE,
    Numeral,
    Tolerance,
    evaluated,
    lone,
    number,
    plain,
    text_of,
    value_of,
    written,
)
from .sentences._question import Question, labels_of, words_of
from .sentences._statement import statement

Point: TypeAlias = dict[str, Any]

_MAX_POINTS = 60
# The course's own symbols, each with the formulas that give it from the others.
_RELATED = {
    "N": ["k + t"],
    "t": ["N - k", "theta N"],
    "k": ["N - t"],
    "theta": ["t/N"],
}
# Values for the course's symbols, where an answer has one that it should do without.
_STRAYS = {"N": Fraction(23), "k": Fraction(7), "t": Fraction(16), "theta": Fraction(16, 23)}
_STRAYS |= {"s": Fraction(3), "g": Fraction(5)}
_LARGEST_DENOMINATOR = 24  # Of a fraction that a decimal in a formula may be rounded from.


class FormulaExercise(Exercise):
    """An exercise answered by a formula: typed text, a SymPy expression, or a `lambda`.

    Two formulas are the same if they agree at up to 60 points spread over `domain`.

    Args:
        right: a formula, or a function that takes the symbols by name and works out the value.
        domain: each symbol's sample values, as in {"N": range(2, 9), "z": [0.1, 0.25]}.
        where: a function of the symbols that picks the valid points, as `lambda N, k: k <= N`.
        symbols: other symbols that the student may use, as in {"m": "N/2"}. Those of k = N − t and
            theta = t/N are known already, and {"k": None} forbids one.
        tolerance: the relative error allowed, where `right` is itself a numerical estimate.
        hint, solution, code, mistakes, remark, called: as for `NumberExercise`.
    """

    _declared: Mapping[str, str | None] = {}
    _called = ""

    def __init__(
        self,
        right: Any,
        *,
        domain: Mapping[str, Iterable[Any]],
        where: Callable[..., bool] | None = None,
        symbols: Mapping[str, str | None] | None = None,
        tolerance: float = 0.0,
        hint: str | Iterable[str] = "",
        solution: str = "",
        code: str = "",
        mistakes: Iterable[Mistake] = (),
        remark: str = "",
        called: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._domain = {name: plain(values) for name, values in domain.items()}
        self._where, self._tolerance = where, Tolerance(tolerance)
        self._declared, self._called = dict(symbols or {}), called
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

    @cached_property
    def _places(self) -> list[Point]:
        """The points as Fractions, with the value of every other symbol that may be used."""
        places = [{name: number(x)[0] for name, x in point.items()} for point in self._points]
        spoken_for = {name.lower() for name in (*self._domain, *self._declared)}
        related = {
            name: texts for name, texts in _RELATED.items() if name.lower() not in spoken_for
        }
        if "theta" in self._domain and {"N", "t", "k"} <= set(related):
            # t/N may stand for theta, if the answer is the same whatever N is.
            places = [{**place, "N": Fraction(101 + 7 * i)} for i, place in enumerate(places)]
        for name, texts in related.items():
            for text in texts:
                if name not in places[0]:
                    with suppress(InputError):
                        places = _extended(places, name, text)
        for name, declared in self._declared.items():
            places = _extended(places, name, declared) if declared else places
        return places

    def _check(self, answer: Any) -> Feedback:
        answer = lone(answer)
        feedback = super()._check(answer)
        if feedback.correct and feedback.reading in set(self._places[0]) - set(self._domain):
            advice = f"That is its name. Write it out in terms of {self._symbols}."
            return Feedback("unreadable", advice)
        if not isinstance(answer, Real) or hasattr(answer, "free_symbols") or feedback.correct:
            return feedback
        if all(self._tolerance.allows(value, self._model[0]) for value in self._model):
            return feedback
        advice = (
            f"You gave the number {written(answer)}, but the answer depends on {self._symbols}. "
            "If you typed a formula, put it in quotes: without them, Python works it out with "
            "whatever numbers those letters still hold from an earlier cell."
        )
        if any(cleandoc(mistake.feedback) == feedback.message for mistake in self._mistakes):
            feedback.message += f"\n\n{advice}"
            return feedback
        return Feedback("unreadable", advice)

    def _readings(self, answer: Any) -> Iterator[Reading]:
        """The value of each is the formula's at each point, with None where it has none."""
        if isinstance(answer, str):
            return self._typed(answer)
        if hasattr(answer, "free_symbols"):
            return iter([self._symbolic(answer)])
        if isinstance(answer, Real) and not isinstance(answer, bool):
            number(answer)  # Refuses what isn't finite.
            return iter([Reading([answer] * len(self._points), text_of(answer))])
        if not _is_function(answer):
            raise self._no_formula(answer)
        parameters = inspect.signature(answer).parameters.values()
        self._refuse_other_symbols(p.name for p in parameters if p.default is p.empty)
        values = [
            _try(answer, point, place)
            for point, place in zip(self._points, self._places, strict=True)
        ]
        for value in (value for value in values if value is not None):
            number(value)  # Refuses what isn't one.
        return iter([Reading(values, f"a function of {', '.join(p.name for p in parameters)}")])

    def _no_formula(self, answer: Any) -> Unusable:
        return Unusable(
            f"This needs a formula in {self._symbols}, as text in quotes or as a SymPy "
            f"expression, and {written(answer)} is neither."
        )

    def _typed(self, text: str) -> Iterator[Reading]:
        trees = self._trees(text)
        unrounded = (new for tree in trees if (new := _unrounded(tree)) != tree)
        for tree, values in evaluated(chain(trees, unrounded), self._values, Evaluator()):
            strays = free_symbols(tree) - set(self._places[0])
            yield Reading(values, to_text(tree), to_latex(tree), self._on_other_symbols(strays))

    def _trees(self, text: str) -> list[Node]:
        """A symbol of the course that doesn't belong is a slip of thought, and not of typing."""
        own_words, called = words_of(self._texts), labels_of(self._called)
        question = Question(own_words, called, points=self._places, variables=[*self._domain])
        try:
            return statement(text, question).trees
        except Unusable as reason:
            taken = {name.lower() for name in (*self._places[0], *self._declared)}
            strays = {name: x for name, x in _STRAYS.items() if name.lower() not in taken}
            with suppress(Unusable):
                points = [strays | place for place in self._places]
                trees = statement(text, replace(question, points=points)).trees
                if free_symbols(trees[0]) & set(strays):
                    return trees
            raise reason from None

    def _values(self, tree: Node, evaluator: Evaluator) -> list[Any]:
        values: list[Any] = []
        overflows = 0
        for place in self._places:
            try:
                values.append(value_of(tree, _STRAYS | place, evaluator))
            except OverflowError:
                values.append(None)
                overflows += 1
        if 3 * overflows > len(values):
            raise Unusable(TOO_LARGE)
        return values

    def _symbolic(self, answer: Any) -> Reading:
        import sympy
        from sympy.core.function import AppliedUndef

        from ._algebra import reading_of, value_at

        if isinstance(answer, sympy.Equality):
            left, answer = answer.args
            if {str(symbol) for symbol in left.free_symbols} <= set(
                self._domain
            ) and not left.atoms(AppliedUndef):
                raise Unusable("That is an equation. Give the formula alone.")
        elif isinstance(answer, sympy.Poly):
            answer = answer.as_expr()
        if not isinstance(answer, sympy.Expr):
            raise self._no_formula(answer)
        names = {str(symbol): self._name_of(str(symbol)) for symbol in answer.free_symbols}
        self._refuse_other_symbols(names.values())
        places = ({own: place[name] for own, name in names.items()} for place in self._places)
        return reading_of(answer, [value_at(answer, place) for place in places])

    def _name_of(self, name: str) -> str:
        """The symbol that is meant by one such as θ or x_1."""
        with suppress(InputError):
            if isinstance(tree := read(name, self._places[0]), Symbol):
                return tree.name
        return name

    def _refuse_other_symbols(self, names: Iterable[str]) -> None:
        if others := set(names) - set(self._places[0]):
            raise Unusable(self._on_other_symbols(others))

    def _on_other_symbols(self, others: Collection[str]) -> str:
        listed = ", ".join(map(quoted, sorted(others)))
        advice = f"Your formula has {listed} in it. Write it in terms of {self._symbols} alone."
        return advice if others else ""

    def _fault(self, given: list[Any]) -> str | None:
        gaps = [point for point, x in zip(self._points, given, strict=True) if x is None]
        for point, x, y in zip(self._points, given, self._model, strict=True):
            if x is not None and not self._tolerance.allows(x, y):
                return (
                    f"At {_at(point)}, your formula gives {written(x)}. "
                    f"It should give {written(y)}."
                )
        # An equivalent form may be 0/0 at the edge of the domain, as g!/(g (g-1)) is at g = 1.
        if 3 * len(gaps) > len(given):
            return f"Your formula has no finite, real value at {_at(gaps[0])}."
        return None

    def _value_of(self, model: Any) -> list[Any]:
        if model is self._right and _is_function(model):
            return [plain(_call(model, point)) for point in self._points]
        symbols = ", ".join(self._domain)
        try:
            values = next(self._readings(model)).value
        except Unusable:
            values = None
        if model is self._right and (values is None or None in values):
            raise InputError(
                f"right = {shown(model)} must be a formula in {symbols} with a value all over the "
                "domain. Correct it, or narrow the domain."
            )
        if values is None:
            raise InputError(f"The mistake {shown(model)} must be a formula in {symbols}.")
        return values

    def _is_mistake(self, given: list[Any], wrong: list[Any]) -> bool:
        pairs = zip(given, wrong, strict=True)
        both = [(x, y) for x, y in pairs if x is not None and y is not None]
        return len(both) > 1 and all(self._tolerance.allows(x, y) for x, y in both)


def _extended(places: list[Point], name: str, text: str) -> list[Point]:
    tree, evaluator = read(text, places[0]), Evaluator()
    values = [value_of(tree, place, evaluator) for place in places]
    if None in values:
        raise InputError(f"symbols: {name} = {text} must have a value all over the domain.")
    return [{**place, name: value} for place, value in zip(places, values, strict=True)]


def _unrounded(tree: Node) -> Node:
    """With 1/3 for 0.333, and so for any decimal that is a simple fraction, e or π, rounded."""
    if isinstance(tree, Apply):
        return Apply(tree.op, tuple(map(_unrounded, tree.args)))
    if isinstance(tree, Number) and tree.value.denominator > 1:
        simple = tree.value.limit_denominator(_LARGEST_DENOMINATOR)
        numeral = Numeral(tree.value, True)
        is_long = len(numeral.decimal.as_tuple().digits) >= DIGITS
        if (
            is_long
            and simple != tree.value
            and simple.denominator > 1
            and numeral.stands_for(simple)
        ):
            return constant(simple)
        for name, value in (("e", math.e), ("pi", math.pi)):
            if is_long and numeral.stands_for(Fraction(value)):
                return Apply(name)
    return tree


def _is_function(value: Any) -> bool:
    """A Python function, even under `@cache`. `callable` would let SymPy's symbols in."""
    return inspect.isfunction(inspect.unwrap(value))


def _call(function: Callable[..., Any], point: Point) -> Any:
    """Call it with just the symbols that it names."""
    names = inspect.signature(function).parameters
    return function(**{name: value for name, value in point.items() if name in names})


def _try(function: Callable[..., Any], point: Point, place: Point) -> Any:
    others = {name: int(x) if x == int(x) else x for name, x in place.items()}
    exact = others | point
    try:
        with np.errstate(all="ignore"):
            try:
                value = plain(lone(_call(function, exact)))
            except (TypeError, AttributeError):  # NumPy's functions take no Fractions.
                floats = {name: x if isinstance(x, int) else float(x) for name, x in exact.items()}
                value = plain(lone(_call(function, floats)))
        return None if isinstance(value, float) and not math.isfinite(value) else value
    except (ArithmeticError, ValueError):
        return None
    except Exception as error:
        reason = quoted(f"{type(error).__name__}: {error}")
        raise Unusable(f"At {_at(point)}, your formula stopped with {reason}.") from None


def _at(point: Point) -> str:
    return quoted(", ".join(f"{name} = {text_of(value)}" for name, value in point.items()))
