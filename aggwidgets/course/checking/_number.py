"""Exercises whose answer is a number, or several."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product
from typing import Any

from ..._errors import InputError
from ...formulas._latex import to_latex
from ...formulas._point import Evaluator
from ...formulas._text import to_text
from ...formulas._tree import Apply, Node, Number
from ...formulas.reading._reader import MAX_LENGTH
from ...formulas.reading._spelling import plain as plain_text
from ...formulas.reading._spelling import restored
from ._exercise import Exercise, Mistake, Unusable, computed
from ._feedback import Reading
from ._typed import entries, split, trees
from ._values import (
    DIGITS,
    Numeral,
    Tolerance,
    as_items,
    constant_value,
    difference,
    divided,
    evaluated,
    number,
    plain,
    text_of,
    written,
)

_NEAR = Tolerance(relative=0.02)
_MAX_READINGS = 256
_MAX_SHOWN = 24
_UNITS = (
    r"(?<=[\d)!])\s+(?:way|state|histor(?:y|ie)|ordering|partition|merge|step|cluster|monomer|"
    r"single|dimer|trimer|pair|run|term)s?\.?\s*$"
)
_RECURRING = re.compile(r"\s*(\d+)\.(\d*)(?:\((\d+)\)|\\(?:overline|bar)\{(\d+)\})\s*")
_MIXED = re.compile(
    r"\s*(\d+)(?: +(\d+)/(\d+)| *\((\d+)/(\d+)\)| *\\[dt]?frac\{(\d+)\}\{(\d+)\})\s*"
)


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
        return iter(_shaped(plain(answer), self._model, Evaluator()))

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
            wanted = f"at least {DIGITS} right digits, or a fraction"
            is_whole = not isinstance(self._model, tuple | frozenset | dict) and (
                number(self._model)[0].denominator == 1
            )
            return f"{fault} It is close: give {'it exactly' if is_whole else wanted}."
        return fault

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
        exact = _shaped(self._model, self._model, Evaluator())[0]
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
        return constant_value(next(trees(value, [])), Evaluator())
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


def _shaped(given: Any, model: Any, evaluator: Evaluator) -> list[Reading]:
    """The readings of an answer that should have the model's shape."""
    if isinstance(model, dict):
        return _keyed(given, model, evaluator)
    if not isinstance(model, tuple | frozenset):
        return _scalar(given, model, evaluator)
    items = as_items(given, model)
    models = [*model] or [0]
    parts = [
        _shaped(item, models[min(place, len(models) - 1)], evaluator)
        for place, item in enumerate(items)
    ]
    return [
        _enclosed(tuple(part.value for part in way), way, "[]")
        for way in islice(product(*parts), _MAX_READINGS)
    ]


def _keyed(given: Any, model: dict[Any, Any], evaluator: Evaluator) -> list[Reading]:
    if isinstance(given, str) and ":" in given:
        pairs = [split(entry, ":") for entry in entries(given)]
        if all(len(pair) == 2 for pair in pairs):
            names = {text_of(key).strip("'").replace(" ", ""): key for key in model}
            keys = (key.replace(" ", "") for key, _ in pairs)
            keys = (names.get(key, int(key) if key.isdecimal() else key) for key in keys)
            given = dict(zip(keys, (value for _, value in pairs), strict=True))
    if not isinstance(given, dict):
        raise Unusable(f"This needs a dict, and {written(given)} isn't one.")
    parts = {key: _shaped(x, model.get(key, 0), evaluator)[0] for key, x in given.items()}
    shown = [Reading(None, f"{text_of(key)}: {part.text}") for key, part in parts.items()]
    return [_enclosed({key: part.value for key, part in parts.items()}, shown, "{}")]


def _enclosed(value: Any, parts: Any, ends: str) -> Reading:
    parts = [*parts[:_MAX_SHOWN], *[Reading(None, "…", r"\ldots")] * (len(parts) > _MAX_SHOWN)]
    latex = r",\ ".join(part.latex for part in parts)
    return Reading(
        value,
        ends[0] + ", ".join(part.text for part in parts) + ends[1],
        rf"\left[{latex}\right]" if all(part.latex for part in parts) else "",
    )


def _scalar(given: Any, model: Any, evaluator: Evaluator) -> list[Reading]:
    if isinstance(model, bool) or model is None:
        return [Reading(given, text_of(given))]
    if isinstance(given, tuple | frozenset):
        raise Unusable("This needs one number, not a list.")
    if isinstance(given, str):
        return _typed(given, evaluator)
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
        return to_latex(next(trees(text, [])))
    except Unusable:
        return ""


def _spellings(text: str) -> list[str]:
    """The arithmetic meant by "12 ways", "1 in 3", a recurring decimal or a mixed number."""
    text = re.sub(r"(?<=\d) (?:in|of) (?=\d)", "/", re.sub(_UNITS, "", text))
    if recurring := _RECURRING.fullmatch(text):
        whole, fixed, period = recurring[1], recurring[2], recurring[3] or recurring[4]
        above = int(whole + fixed + period) - int(whole + fixed)
        exact = str(Fraction(above, (10 ** len(period) - 1) * 10 ** len(fixed)))
        return [text, exact] if fixed and recurring[3] else [exact]  # 0.5(3) may be a product.
    mixed = _MIXED.fullmatch(plain_text(text).removesuffix("%"))
    whole, top, bottom = (x for x in mixed.groups() if x) if mixed else "000"
    if int(top) >= int(bottom):
        return [text]
    added, multiplied = f"{whole} + {top}/{bottom}", f"{whole} ({top}/{bottom})"
    if text.endswith("%"):
        return [f"({added})/100"]
    return [multiplied] if "(" in text else [added, multiplied]


def _typed(text: str, evaluator: Evaluator) -> list[Reading]:
    texts = _spellings(restored(text)) if len(text) <= MAX_LENGTH else [text]
    found = (tree for text in texts for tree in trees(text, []))
    return [_of_tree(*pair) for pair in evaluated(found, constant_value, evaluator)]


def _of_tree(tree: Node, value: Any) -> Reading:
    text, latex, result = to_text(tree), to_latex(tree), text_of(value)
    if _is_numeral(tree) and isinstance(value, Fraction) and value.denominator > 1:
        return Reading(Numeral(value, True), text, latex)
    if result != text and (result_latex := _latex(result)):
        is_exact = isinstance(value, Fraction)
        text += f" {'=' if is_exact else '≈'} {result}"
        latex += (" = " if is_exact else r" \approx ") + result_latex
    return Reading(value, text, latex)


def _is_numeral(tree: Node) -> bool:
    """Such as −0.25, 33.3% or 6.08 × 10^−3, as against something to be worked out."""
    match tree:
        case Apply("neg", (x,)):
            return _is_numeral(x)
        case Apply("mul", (x, Apply("pow", (Number(text="10"), _)))):
            return _is_numeral(x)
    return isinstance(tree, Number)
