"""Exercises whose answer is a number, or several."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product
from numbers import Real
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from ...formulas._latex import to_latex
from ...formulas._point import Evaluator
from ...formulas._text import to_text
from ...formulas._tree import Node
from ...formulas.reading._reader import readings
from ...formulas.reading._tokens import ReadingError
from ._entries import entries, split
from ._exercise import Exercise, Mistake, Unusable, computed
from ._feedback import Reading
from ._values import (
    DIGITS,
    Numeral,
    Tolerance,
    as_items,
    constant_value,
    difference,
    divided,
    evaluated,
    lone,
    number,
    plain,
    text_of,
    written,
)
from .sentences._agreement import numeral
from .sentences._lexicon import COUNTED
from .sentences._lists import ordered, parts
from .sentences._question import Question, labels_of, words_of
from .sentences._statement import statement

_NEAR = Tolerance(relative=0.02)
_MAX_READINGS = 256
_MAX_SHOWN = 24


class NumberExercise(Exercise):
    """An exercise answered by a number, or by a list, set or dict of them.

    A student may give ints, Fractions, floats, SymPy numbers, or text such as "7!/(2! 3!)".

    Args:
        right: the answer, or a function of no arguments that works it out when it is needed.
            A list must be matched in order, and a set in any order.
        tolerance, absolute_tolerance: the relative or absolute error that is allowed. With
            neither, the answer must be exact, or a decimal with three or more right digits. A
            whole number is never taken rounded.
        hint: Markdown, or a list of steps that each go further. They are opened one at a time.
        solution: Markdown, opened after the last hint.
        code: the solution's answer as a student would type it, shown below the solution.
        mistakes: wrong answers that get their own feedback.
        remark: Markdown, shown for a right answer.
        called: the answer's symbols, unit and other names, with spaces between, as in "t step".
            For a list, one such text for each entry, by which a student may give them in any order.
        given: the question's own values, as in {"N": 5}. An answer can't contradict them.
        bound: "<", "<=", ">" or ">=", if the answer is a threshold, and may be given as one.
    """

    _called: str | tuple[str, ...] = ""
    _given: Mapping[str, Fraction] = {}
    _bound = ""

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
        called: str | Iterable[str] = "",
        given: Mapping[str, Any] | None = None,
        bound: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._tolerance = Tolerance(tolerance, absolute_tolerance)
        self._called = called if isinstance(called, str) else tuple(called)
        try:
            self._given = {name: Fraction(str(value)) for name, value in (given or {}).items()}
        except (ValueError, AttributeError):
            raise InputError(f"given = {shown(given)} won't do: give a dict of numbers.") from None
        self._bound = bound
        if bound not in ("", "<", "<=", ">", ">="):
            raise InputError(f'bound = {shown(bound)} won\'t do: give "<", "<=", ">" or ">=".')

    def _value_of(self, model: Any) -> Any:
        return _expected(model)

    def _matches(self, given: Any, model: Any, *, rounded: bool) -> bool:
        return self._difference(given, model, rounded) is None

    def _difference(self, given: Any, model: Any, rounded: bool) -> str | None:
        tolerance = replace(self._tolerance, rounded=rounded and not str(self._tolerance))
        return difference(given, model, tolerance)

    def _readings(self, answer: Any) -> Iterator[Reading]:
        is_pair = isinstance(answer, tuple) and [*map(type, answer)] == [int, int]
        if is_pair and not isinstance(self._model, tuple | frozenset | dict):
            answer = ",".join(map(text_of, answer))  # Python's reading of 0,55 and of 18,900.
        model, called = self._model, self._called
        question = Question(
            words_of(self._texts),
            labels_of(called if isinstance(called, str) else " ".join(called)),
            self._bound,
            is_rough=bool(str(self._tolerance)),
            points=[self._given],
        )
        if not isinstance(model, tuple | frozenset):
            return iter(_shaped(plain(lone(answer)), model, question))
        if not model or not all(
            (isinstance(x, Real) and not isinstance(x, bool)) or hasattr(x, "_mpf_") for x in model
        ):
            return iter(_shaped(plain(answer), model, question))
        names = [called] * len(model) if isinstance(called, str) else called
        if len(names) != len(model):
            raise InputError(
                f"called = {shown(called)} won't do: the answer has {len(model)} entries."
            )
        return iter(_listed(plain(answer), model, [*map(labels_of, names)], question))

    def _fault(self, given: Any) -> str | None:
        if self._matches(given, self._model, rounded=False):
            return None
        where = self._difference(given, self._model, rounded=True)
        if where is None:
            if any(self._could_be(given, wrong, rounded=True) for wrong, _ in self._mistaken()):
                return "A likely mistake rounds to that too. Give more digits, or a fraction."
            return None
        fault = where or f"The answer isn't {written(given)}."
        if str(self._tolerance):
            return f"{fault} It needs to be within {self._tolerance} of the true value."
        if _has_decimals(given) and difference(given, self._model, _NEAR) is None:
            if isinstance(given, Numeral) and Tolerance().allows(round(given.value), self._model):
                return f"{fault} It is close, but {self._why_whole}."
            return f"{fault} It is close: give at least {DIGITS} right digits, or a fraction."
        return fault

    @property
    def _why_whole(self) -> str:
        counted = sorted(COUNTED & {f"{name}s" for name in str(self._called).split()})
        return f"{counted[0]} come in whole numbers" if counted else "the answer is a whole number"

    def _could_be(self, given: Any, wrong: Any, *, rounded: bool) -> bool:
        try:
            return self._matches(given, wrong, rounded=rounded)
        except Unusable:  # The mistake has another shape.
            return False

    def _is_mistake(self, given: Any, wrong: Any) -> bool:
        may_be_right = self._matches(given, self._model, rounded=True)
        return self._could_be(given, wrong, rounded=not may_be_right)

    def _note(self, given: Any) -> str:
        if self._matches(given, self._model, rounded=False):
            return ""
        exact = _shaped(self._model, self._model, Question())[0]
        return f"{'More precisely' if '.' in exact.text else 'Exactly'}, it is {exact.markdown}."

    def _as_json(self) -> dict[str, Any] | None:
        return {
            "kind": "number",
            "right": _json(self._model),
            "relative": float(self._tolerance.relative),
            "absolute": float(self._tolerance.absolute),
            "digits": DIGITS,
            "mistakes": [
                {"answer": _json(wrong), "feedback": said} for wrong, said in self._mistaken()
            ],
            "remark": self._remark,
        }


def _expected(model: Any) -> Any:
    """The value of a right answer or a mistake, which may be typed as a student's is."""
    value = plain(computed(model))
    if isinstance(value, dict):
        return {key: _expected(item) for key, item in value.items()}
    if isinstance(value, tuple | frozenset):
        return type(value)(map(_expected, value))
    if not isinstance(value, str):
        return value
    try:
        return constant_value(statement(value, Question()).trees[0], Evaluator())
    except Unusable:
        raise InputError(f"The exercise expects {value!r}, which isn't a number.") from None


def _json(value: Any) -> Any:
    if isinstance(value, dict):
        keys = (key if isinstance(key, str) else _json(key) for key in value)
        return {"dict": [[key, _json(x)] for key, x in zip(keys, value.values(), strict=True)]}
    if isinstance(value, tuple):
        return {"list": [*map(_json, value)]}
    if isinstance(value, frozenset):
        return {"set": sorted(map(_json, value), key=str)}
    return float(number(value)[0])


def _has_decimals(given: Any) -> bool:
    if isinstance(given, dict | tuple):
        return any(map(_has_decimals, given.values() if isinstance(given, dict) else given))
    return isinstance(given, Numeral)


def _shaped(given: Any, model: Any, question: Question) -> list[Reading]:
    """The readings of an answer that should have the model's shape."""
    if isinstance(model, dict):
        return _keyed(given, model, question)
    if not isinstance(model, tuple | frozenset):
        return _scalar(given, model, question)
    models = [*model] or [0]
    return _combined(
        _shaped(item, models[min(place, len(models) - 1)], question)
        for place, item in enumerate(as_items(given, model))
    )


def _listed(
    given: Any, model: Any, names: list[frozenset[str]], question: Question
) -> list[Reading]:
    """The readings of a list of plain numbers, whose entries may be named, in any order."""
    items = parts(given, names, question) if isinstance(given, str) else as_items(given, model)
    question = replace(question, called=frozenset().union(*names))
    said = [statement(item, question) if isinstance(item, str) else None for item in items]
    found = [
        _worked_out(one.trees, question) if one else _scalar(item, 0, question)
        for one, item in zip(said, items, strict=True)
    ]
    return _combined([found[i] for i in ordered(said, names)] if len(said) == len(names) else found)


def _combined(entries: Iterable[list[Reading]]) -> list[Reading]:
    return [
        _enclosed(tuple(part.value for part in way), way, "[]")
        for way in islice(product(*entries), _MAX_READINGS)
    ]


def _keyed(given: Any, model: dict[Any, Any], question: Question) -> list[Reading]:
    if isinstance(given, str) and ":" in given:
        pairs = [split(entry, ":") for entry in entries(given)]
        if all(len(pair) == 2 for pair in pairs):
            names = {text_of(key).strip("'").replace(" ", ""): key for key in model}
            keys = (key.replace(" ", "") for key, _ in pairs)
            keys = (names.get(key, int(key) if key.isdecimal() else key) for key in keys)
            given = dict(zip(keys, (value for _, value in pairs), strict=True))
    if not isinstance(given, dict):
        raise Unusable(f"This needs a dict, and {written(given)} isn't one.")
    found = {key: _shaped(x, model.get(key, 0), question)[0] for key, x in given.items()}
    shown = [Reading(None, f"{text_of(key)}: {part.text}") for key, part in found.items()]
    return [_enclosed({key: part.value for key, part in found.items()}, shown, "{}")]


def _enclosed(value: Any, parts: Any, ends: str) -> Reading:
    parts = [*parts[:_MAX_SHOWN], *[Reading(None, "…", r"\ldots")] * (len(parts) > _MAX_SHOWN)]
    latex = r",\ ".join(part.latex for part in parts)
    return Reading(
        value,
        ends[0] + ", ".join(part.text for part in parts) + ends[1],
        rf"\left[{latex}\right]" if all(part.latex for part in parts) else "",
    )


def _scalar(given: Any, model: Any, question: Question) -> list[Reading]:
    if isinstance(model, bool) or model is None:
        return [Reading(given, text_of(given))]
    if isinstance(given, tuple | frozenset):
        raise Unusable("This needs one number, not a list.")
    if isinstance(given, str):
        return _worked_out(statement(given, question).trees, question)
    if hasattr(given, "free_symbols") and (getattr(model, "free_symbols", None) or number(given)):
        from ._algebra import reading_of

        if not given.is_Float:
            return [reading_of(given, given)]
        given = float(given)
    value, _ = number(given)
    is_decimal = isinstance(given, Decimal) or (isinstance(given, float) and not divided(given))
    if is_decimal and value.denominator > 1:
        given = Numeral(value if isinstance(given, Decimal) else Fraction(repr(given)), False)
    text = text_of(given)
    return [Reading(given, text, _latex(text))]


def _latex(text: str) -> str:
    """Of a number that `text_of` has written."""
    try:
        return to_latex(next(readings(text, [])))
    except ReadingError:
        return ""


def _worked_out(trees: list[Node], question: Question) -> list[Reading]:
    return [_of_tree(*pair) for pair in evaluated(trees, constant_value, question.evaluator)]


def _of_tree(tree: Node, value: Any) -> Reading:
    text, latex, result = to_text(tree), to_latex(tree), text_of(value)
    if numeral(tree) is not None and isinstance(value, Fraction) and value.denominator > 1:
        return Reading(Numeral(value, True), text, latex)
    if result != text and (result_latex := _latex(result)):
        is_exact = isinstance(value, Fraction)
        text += f" {'=' if is_exact else '≈'} {result}"
        latex += (" = " if is_exact else r" \approx ") + result_latex
    return Reading(value, text, latex)
