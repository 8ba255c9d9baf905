"""Exercises whose answer is a Python function."""

import dis
import inspect
import traceback
from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from inspect import cleandoc
from types import CodeType
from typing import Any

from ..._errors import InputError
from ._exercise import Exercise, Mistake, Unanswered, Unusable, computed
from ._feedback import Reading, quoted
from ._values import Tolerance, difference, plain, text_of, written


class FunctionExercise(Exercise):
    """An exercise answered by a function. Give `right` and `cases`, or a `judge`, or both.

    Args:
        right: a function that returns what the student's should. If it returns a set, the order
            of the student's items doesn't matter.
        cases: a tuple of arguments for each call, simplest first, or a function that lists them.
        judge: for what cases can't settle, such as a simulator. It is given the student's
            function, and returns None to accept it, or Markdown that says what is wrong. A mistake
            that only the judge can tell gets its feedback by the judge returning it.
        tolerance, absolute_tolerance, hint, solution, code, mistakes, remark: as for
            `NumberExercise`. A mistake's answer is a function that makes the mistake.
    """

    _how_to_answer = "Write your code in place of each `...`, and run the cell again."

    def __init__(
        self,
        right: Callable[..., Any] | None = None,
        *,
        cases: Iterable[Any] | Callable[[], Iterable[Any]] = (),
        judge: Callable[[Callable[..., Any]], str | None] | None = None,
        tolerance: float = 0.0,
        absolute_tolerance: float = 0.0,
        hint: str | Iterable[str] = "",
        solution: str = "",
        code: str = "",
        mistakes: Iterable[Mistake] = (),
        remark: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._cases = cases if callable(cases) else list(cases)
        self._judge, self._tolerance = judge, Tolerance(tolerance, absolute_tolerance)
        if callable(right) != bool(self._cases) or not (right or judge):
            raise InputError("Give a function as `right` with `cases` to call it on, or a `judge`.")

    def _value_of(self, model: Any) -> Any:
        return model

    def _calls(self) -> list[tuple[Any, ...]]:
        return [case if isinstance(case, tuple) else (case,) for case in computed(self._cases)]

    def _readings(self, answer: Any) -> Iterator[Reading]:
        if not callable(answer) or hasattr(answer, "free_symbols"):
            raise Unusable(
                f"This needs a function, and {written(answer)} isn't one. Give `check` the "
                "function's name, with no brackets after it."
            )
        inner = inspect.unwrap(answer)  # It may be under `@cache`.
        if inspect.isfunction(inner) and _is_unfinished(inner.__code__):
            raise Unanswered
        name = str(getattr(answer, "__name__", "")).replace("<lambda>", "")
        yield Reading(_Watched(answer), f"the function {name}" if name else "a function")

    def _fault(self, given: "_Watched") -> str | None:
        try:
            for case in self._calls():
                right = plain(self._right(*deepcopy(case)))
                if fault := self._case_fault(given, case, right):
                    return fault
            return self._verdict(given)
        except (_Crash, Unusable) as reason:
            return str(reason)

    def _case_fault(self, given: "_Watched", case: tuple[Any, ...], right: Any) -> str | None:
        value = plain(given(*deepcopy(case)))
        if isinstance(value, bool) and isinstance(right, int) and not isinstance(right, bool):
            value = int(value)  # `return n == 0` is a usual way to write 1 or 0.
        try:
            where = difference(value, right, self._tolerance)
        except Unusable as reason:
            where = str(reason)
        if where is None:
            return None
        within = f", to within {self._tolerance}" if str(self._tolerance) else ""
        return (
            f"{given.last_call} gives {written(value)}. It should give {written(right)}{within}. "
            f"{where}"
        ).rstrip()

    def _verdict(self, given: "_Watched") -> str | None:
        if self._judge is None:
            return None
        try:
            verdict = self._judge(given)
        except (_Crash, Unusable, Unanswered):
            raise
        except Exception as error:
            if not given.last_call:
                raise  # The judge's own fault, since it hadn't yet called the student's function.
            return (
                f"{given.last_call} gives {written(given.last_value)}, which the check couldn't "
                f"use ({_described(error)}). See what the exercise asks you to return."
            )
        if verdict is not None and not isinstance(verdict, str):
            raise InputError(f"judge returned {verdict!r}: return None, or text on what is wrong.")
        return verdict and cleandoc(verdict)

    def _is_mistake(self, given: "_Watched", wrong: Callable[..., Any]) -> bool:
        """Whether both give the same on every case, or fail alike, and wrongly on at least one."""
        model, is_wrong = _Watched(wrong), False
        for case in self._calls():
            x, y = given.outcome(case), model.outcome(case)
            if not self._alike(x, y):
                return False
            is_wrong = is_wrong or not self._alike(y, plain(self._right(*deepcopy(case))))
        return is_wrong

    def _alike(self, x: Any, y: Any) -> bool:
        if isinstance(x, type) or isinstance(y, type):
            return x is y
        try:
            return difference(x, y, self._tolerance) is None
        except Unusable:
            return False


class _Crash(Exception):
    """The student's function failed. The message is Markdown, and names the call."""


class _Watched:
    """A student's function, whose failures are put into words."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.last_value: Any = None
        self._last: tuple[tuple[Any, ...], dict[str, Any]] | None = None

    @property
    def last_call(self) -> str:
        if self._last is None:
            return ""
        name = getattr(self.function, "__name__", "f").replace("<lambda>", "f")
        given = [*map(text_of, self._last[0])]
        given += [f"{key}={text_of(value)}" for key, value in self._last[1].items()]
        return quoted(f"{name}({', '.join(given)})")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        # Lists are copied so that the call is reported as it was made, whatever is done to them.
        self._last = tuple(x.copy() if isinstance(x, list | dict) else x for x in args), kwargs
        try:
            value = self.function(*args, **kwargs)
            if isinstance(value, Iterator):
                value = plain(value)  # A generator's errors come only as it is read.
        except (NotImplementedError, Unanswered):
            raise Unanswered from None
        except KeyboardInterrupt:
            raise Unusable(
                f"{self.last_call} was still running when you stopped it. Does every loop end?"
            ) from None
        except (Exception, SystemExit) as error:
            raise _Crash(
                f"{self.last_call} stopped with {_described(error)}{self._line(error)}."
            ) from error
        if value is None:
            raise _Crash(f"{self.last_call} gives `None`. Does every path end in a `return`?")
        self.last_value = value
        return value

    def outcome(self, case: tuple[Any, ...]) -> Any:
        """The plain value of a call, or the type of the exception that it raises."""
        try:
            return plain(self(*deepcopy(case)))
        except _Crash as crash:
            return type(crash.__cause__)

    def _line(self, error: BaseException) -> str:
        """The student's own line at which it failed, if the source is at hand."""
        file = getattr(getattr(inspect.unwrap(self.function), "__code__", None), "co_filename", "")
        lines = [f.line for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        return f", at the line {quoted(lines[-1])}" if lines and lines[-1] else ""


def _described(error: BaseException) -> str:
    return quoted(f"{type(error).__name__}: {error}".removesuffix(": "))


def _is_unfinished(code: CodeType) -> bool:
    """Whether a `...` is left where a value belongs, or the body does nothing at all."""
    if any(c is ... or (isinstance(c, CodeType) and ... in c.co_consts) for c in code.co_consts):
        return True
    idle = ("RESUME", "NOP", "RETURN_VALUE")
    return all(
        step.opname in idle or (step.opname.endswith("_CONST") and step.argval is None)
        for step in dis.get_instructions(code)
    )
