"""What every kind of exercise has in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from inspect import cleandoc
from textwrap import dedent
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from ._feedback import Feedback


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that is worth its own feedback.

    `answer` takes any form that the exercise's `right` may take. `feedback` is Markdown.
    """

    answer: Any
    feedback: str


class Unusable(Exception):
    """An answer that can't be judged as it is. The message is Markdown, for the student."""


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
        self._hints = [
            cleandoc(step) for step in ([hint] if isinstance(hint, str) else hint) if step
        ]
        self._hint = "\n\n".join(self._hints)
        self._solution, self._remark = map(cleandoc, (solution, remark))
        self._code = dedent(code).strip()
        self._mistakes = tuple(mistakes)
        for mistake in self._mistakes:
            if not isinstance(mistake, Mistake):
                raise InputError(
                    f"mistakes holds {shown(mistake)}: give each as Mistake(answer, feedback)."
                )

    @abstractmethod
    def _read(self, answer: Any) -> Any:
        """The answer, in the form that `_fault` takes. Raises Unusable or Unanswered."""

    @abstractmethod
    def _fault(self, given: Any, model: Any) -> str | None:
        """How `given` differs from `model`, the right answer or a mistake's. None if it doesn't."""

    def _is_mistake(self, given: Any, mistake: Mistake) -> bool:
        return self._fault(given, mistake.answer) is None

    def _check(self, answer: Any, offer: str) -> Feedback:
        """Judge `answer`. `offer` is a sentence on how to get help."""
        try:
            if is_blank(answer):
                raise Unanswered
            given = self._read(answer)
            fault = self._fault(given, self._right)
            if fault is None:
                return Feedback("right", self._remark)
            for mistake in self._mistakes:
                if self._is_mistake(given, mistake):
                    return Feedback("wrong", cleandoc(mistake.feedback))
        except Unanswered:
            return Feedback("unanswered", f"{self._how_to_answer} {offer}".rstrip())
        except Unusable as reason:
            fault = str(reason)
        return Feedback("wrong", f"{fault}\n\n{offer}".rstrip())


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
