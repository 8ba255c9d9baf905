"""Exercises answered by choosing from a list."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from ..._checks import nearest, shown
from ..._errors import InputError
from ...formulas.reading._reader import MAX_LENGTH
from ...kernels._catalogue import ENTRIES
from ...kernels._kernel import Kernel
from ...kernels._lookup import OTHER_NAMES, kernel
from ._exercise import Exercise, Mistake, Unusable, computed
from ._feedback import Reading, quoted
from ._values import Tolerance, plain, written
from .sentences._options import chosen
from .sentences._question import Question, labels_of, words_of

_FILLERS = r"(?i)\b(?:the|only|just|both|options?|choices?|answers?|kernels?|one)\b"
_ALSO = {"true": "yes", "false": "no", "yes": "true", "no": "false", "y": "yes", "n": "no"}


class ChoiceExercise(Exercise):
    """An exercise answered by one of `options`, or by a list of all those that apply.

    Letter case, spaces and order don't matter.

    Args:
        right: an option or several, or a function of no arguments that works them out.
        options: short texts, such as kernel names, or the letters of a list in the question. A dict
            from letters to kernels lets a student give the kernel too.
        called: words for what is chosen, as in "wrong", where the question asks which are wrong.
        hint, solution, code, mistakes, remark: as for `NumberExercise`.
    """

    _called = ""
    _kernels: Mapping[str, Any] = {}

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
        called: str = "",
    ) -> None:
        super().__init__(right, hint, solution, code, mistakes, remark)
        self._options = {_key(option): str(option) for option in options}
        self._called = called
        if isinstance(options, Mapping):
            self._kernels = {_key(option): kernel for option, kernel in options.items()}
        if len(self._options) < 2:
            raise InputError(f"options = {shown(options)} won't do: give two or more that differ.")

    def _readings(self, answer: Any) -> Iterator[Reading]:
        keys = self._chosen(answer)
        yield Reading(keys, ", ".join(self._listed(keys)) or "none")

    def _listed(self, chosen: frozenset[str]) -> list[str]:
        return [option for key, option in self._options.items() if key in chosen]

    def _chosen(self, answer: Any) -> frozenset[str]:
        choices = plain(answer)
        items = choices if isinstance(choices, tuple | frozenset) else [choices]
        return frozenset(key for item in items for key in self._keys(item))

    def _keys(self, choice: Any) -> list[str]:
        """The options that one item names: "b", "(b) and (e)", "be" or "the constant kernel"."""
        if key := self._key_of(choice):
            return [key]
        listed = ", ".join(map(quoted, self._options.values()))
        guess = nearest(str(choice)[:MAX_LENGTH], self._options.values())
        advice = f"Did you mean {quoted(guess)}?" if guess else f"Choose from {listed}."
        if not isinstance(choice, str):
            raise Unusable(f"{written(choice)} isn't one of the choices. {advice}")
        if _key(choice) == "both" and len(self._options) == 2:
            return [*self._options]
        question = Question(words_of(self._texts), labels_of(self._called))
        try:
            return [*chosen(choice, self._key_of, self._options, question)]
        except Unusable as reason:
            raise type(reason)(f"{reason} {advice}") from None

    def _key_of(self, choice: Any) -> str | None:
        if isinstance(choice, int) and choice.bit_length() > MAX_LENGTH:
            raise Unusable(f"{written(choice)} isn't one of the choices.")
        bare = _key(_bare(str(choice)))
        for key in (_key(choice), bare, _ALSO.get(bare), _key(OTHER_NAMES.get(bare, ""))):
            if key and key in self._options:
                return key
        alike = [
            key
            for key, option in self._options.items()
            if _is_same(choice, self._kernels.get(key, option), key in self._kernels)
        ]
        return alike[0] if len(alike) == 1 else None

    def _value_of(self, model: Any) -> frozenset[str]:
        try:
            return self._chosen(computed(model))
        except Unusable:
            raise InputError(
                f"The exercise expects {shown(computed(model))}: add that to its options."
            ) from None

    def _fault(self, given: frozenset[str]) -> str | None:
        right = self._model
        if given == right:
            return None
        if given < right:
            advice = " Give a list." if len(given) == 1 else ""
            return f"Nothing that you chose is wrong, but something is missing.{advice}"
        return "That isn't the one." if len(given) == 1 else "Not all of those belong."

    def _is_mistake(self, given: frozenset[str], wrong: frozenset[str]) -> bool:
        return given == wrong

    def _as_json(self) -> dict[str, Any]:
        return {
            "kind": "choice",
            "options": [*self._options.values()],
            "right": self._listed(self._model),
            "mistakes": [
                {"answer": self._listed(wrong), "feedback": said}
                for wrong, said in self._mistaken()
            ],
            "remark": self._remark,
        }


def _key(choice: Any) -> str:
    return re.sub(r"[\s_$]|(?<=[A-Za-z]{2})-(?=[A-Za-z]{2})", "", str(choice)).casefold()


def _bare(text: str) -> str:
    return re.sub(_FILLERS, "", text).strip(" \t\n'\"()[]{}.:")


def _is_same(choice: Any, option: Any, is_kernel: bool) -> bool:
    """Whether it is the option's kernel, given as a formula, or its number in another form."""
    with suppress(InputError, Unusable):
        if (is_kernel or option in ENTRIES) and isinstance(choice, str | Kernel):
            return kernel(choice)._tree == kernel(option)._tree
        if re.fullmatch(r"[-−\d./ ]+", str(option)):
            return Tolerance().allows(choice, option)
    return False
