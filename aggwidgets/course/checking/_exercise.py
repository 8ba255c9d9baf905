"""What every kind of exercise has in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from inspect import cleandoc
from textwrap import dedent
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from ._feedback import Feedback, Fold, Reading


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that is worth its own feedback.

    `answer` takes any form that the exercise's `right` may take. `feedback` is Markdown.
    """

    answer: Any
    feedback: str


class Unusable(Exception):
    """An answer that can't be judged as it is. The message is Markdown, for the student."""


class Untrue(Unusable):
    """An answer that says something false, such as 90 = 84, whatever the right value is."""


class Unanswered(Exception):
    """An answer that is still a blank."""


class Exercise(ABC):
    """A right answer, the mistakes that are expected, and the help that can be asked for."""

    _how_to_answer = "Put your answer in place of the `...`, and run the cell again."

    def __init__(
        self,
        right: Any,
        hint: str | Iterable[str],
        solution: str,
        code: str,
        mistakes: Iterable[Mistake],
        remark: str,
    ) -> None:
        self._right = right
        steps = [hint] if isinstance(hint, str) else hint
        self._hints = [cleandoc(step) for step in steps if step]
        self._hint = "\n\n".join(self._hints)
        self._solution, self._remark = map(cleandoc, (solution, remark))
        self._code = dedent(code).strip()
        self._mistakes = tuple(mistakes)
        for mistake in self._mistakes:
            if not isinstance(mistake, Mistake):
                raise InputError(
                    f"mistakes holds {shown(mistake)}: give each as Mistake(answer, feedback)."
                )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle may be from before hints came in steps.
        vars(self).update({"_hints": [state["_hint"]] if state["_hint"] else [], **state})

    @abstractmethod
    def _readings(self, answer: Any) -> Iterator[Reading]:
        """Each way to understand the answer, the usual one first. Raises Unusable or Unanswered."""

    @abstractmethod
    def _fault(self, given: Any) -> str | None:
        """How a reading's value differs from the right answer. None if it doesn't."""

    @abstractmethod
    def _is_mistake(self, given: Any, wrong: Any) -> bool:
        """Whether a reading's value is that of a listed mistake."""

    @abstractmethod
    def _value_of(self, model: Any) -> Any:
        """What a reading's value is compared with, for `right` or for a mistake's answer."""

    @property
    def _models(self) -> list[Any]:
        """The right answer and then each mistake, as the author gave them."""
        return [self._right, *(mistake.answer for mistake in self._mistakes)]

    @cached_property
    def _known(self) -> dict[int, Any]:
        """The values that have been worked out so far, by their place in `_models`."""
        return {}

    def _value(self, place: int) -> Any:
        if place not in self._known:
            self._known[place] = self._value_of(self._models[place])
        return self._known[place]

    @property
    def _model(self) -> Any:
        """The value of the right answer."""
        return self._value(0)

    def _mistaken(self) -> Iterator[tuple[Any, str]]:
        """Each mistake's value, and its feedback."""
        for place, mistake in enumerate(self._mistakes, start=1):
            yield self._value(place), cleandoc(mistake.feedback)

    def _note(self, given: Any) -> str:
        """What there is to add to "Right"."""
        return ""

    @property
    def _texts(self) -> list[str]:
        """All that the author has written. An answer may use its words."""
        feedback = (mistake.feedback for mistake in self._mistakes)
        return [self._hint, self._solution, self._remark, *feedback]

    def _as_json(self) -> dict[str, Any] | None:
        """All that a web page needs to judge an answer, or None if that takes Python."""
        return None

    def _check(self, answer: Any) -> Feedback:
        try:
            if is_blank(answer):
                raise Unanswered
            readings = self._readings(answer)
            return self._judged(next(readings), readings)
        except Unanswered:
            return Feedback("unanswered", self._how_to_answer)
        except Unusable as reason:
            return Feedback("wrong" if isinstance(reason, Untrue) else "unreadable", str(reason))

    def _judged(self, usual: Reading, others: Iterator[Reading]) -> Feedback:
        fault = self._fault(usual.value)
        if fault is None:
            return self._praised(usual, self._note(usual.value))
        slips = (said for wrong, said in self._mistaken() if self._is_mistake(usual.value, wrong))
        mistake = next(slips, None)
        right = next((other for other in others if self._fault(other.value) is None), None)
        if right is None:
            return Feedback("wrong", mistake or usual.fault or fault, usual)
        if right.text == usual.text:  # They differ only in a convention.
            return self._praised(right, self._note(right.value))
        if mistake is not None:
            # Praise might confirm the very mistake that the exercise is about.
            return Feedback(
                "unreadable",
                f"It can mean {usual.markdown} or {right.markdown}, and only one of them is right. "
                "Add brackets to say which you mean.",
            )
        return self._praised(
            right, f"It could also be read as {usual.markdown}, which is not the same."
        )

    def _praised(self, reading: Reading, note: str) -> Feedback:
        return Feedback("right", f"{note}\n\n{self._remark}".strip(), reading)

    @cached_property
    def _worked(self) -> str:
        """The solution, and then its code."""
        code = f"```python\n{self._code}\n```" if self._code else ""
        return f"{self._solution}\n\n{code}".strip()

    def _folds(self, solution_class: str) -> tuple[Fold, ...]:
        count = len(self._hints)
        folds = [
            Fold(f"Hint {number} of {count}" if count > 1 else "Hint", step)
            for number, step in enumerate(self._hints, start=1)
        ]
        solution = [Fold("Worked solution", self._worked, solution_class)] if self._worked else []
        return (*folds, *solution)


def is_blank(answer: Any) -> bool:
    """Whether this is a lesson's placeholder, or a list with a placeholder left in it."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | set):
        return any(item is ... for item in answer)
    if isinstance(answer, str):
        return answer.strip() in ("", "...", "…")
    return answer is None or answer is ...


def computed(model: Any) -> Any:
    """A value, or the value of a function that puts off working it out until it is needed."""
    is_symbolic = hasattr(model, "free_symbols")  # SymPy's symbols can be called too.
    return model() if callable(model) and not is_symbolic else model
