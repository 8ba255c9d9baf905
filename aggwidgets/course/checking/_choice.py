"""Exercises answered by choosing from a list."""

from collections.abc import Iterable
from typing import Any

from ..._checks import nearest, shown
from ..._errors import InputError
from ._exercise import Exercise, Mistake, Unusable, computed
from ._feedback import quoted
from ._values import plain, written


class ChoiceExercise(Exercise):
    """An exercise answered by one of `options`, or by a list of all those that apply.

    Letter case, spaces and order don't matter.

    Args:
        right: an option or several, or a function of no arguments that works them out.
        options: short texts, such as kernel names, or the letters of a list in the question.
        hint, solution, code, mistakes, remark: as for `NumberExercise`.
    """

    def __init__(
        self,
        right: Any,
        *,
        options: Iterable[Any],
        hint: str | Iterable[str] = "",
        solution: str = "",
        code: str = "",
        mistakes: Iterable[Mistake] = (),
        remark: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._options = {_key(option): str(option) for option in options}
        if len(self._options) < 2:
            raise InputError(f"options = {shown(options)} won't do: give two or more that differ.")

    def _read(self, answer: Any) -> frozenset[str]:
        choices = plain(answer)
        if isinstance(choices, str) and _key(choices) not in self._options:
            choices = tuple(choices.split(","))
        if not isinstance(choices, tuple | frozenset):
            choices = (choices,)
        for choice in choices:
            if _key(choice) not in self._options:
                guess = nearest(str(choice), self._options.values())
                listed = ", ".join(map(quoted, self._options.values()))
                advice = f"Did you mean {quoted(guess)}?" if guess else f"Choose from {listed}."
                raise Unusable(f"{written(choice)} isn't one of the choices. {advice}")
        return frozenset(map(_key, choices))

    def _fault(self, given: frozenset[str], model: Any) -> str | None:
        try:
            right = self._read(computed(model))
        except Unusable:
            raise InputError(
                f"The exercise expects {shown(computed(model))}: add that to its options."
            ) from None
        if given == right:
            return None
        if given < right:
            advice = " Give a list." if len(given) == 1 else ""
            return f"Nothing that you chose is wrong, but something is missing.{advice}"
        return "That isn't the one." if len(given) == 1 else "Not all of those belong."


def _key(choice: Any) -> str:
    return "".join(str(choice).replace("_", " ").split()).casefold()
