"""`check`, `hint` and `solution`, and finding the exercise that a label names."""

import pkgutil
import re
from importlib import import_module
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from .. import exercises
from ._exercise import Exercise
from ._feedback import Feedback


def check(exercise: str | Exercise, answer: Any = ...) -> Feedback:
    """Say whether `answer` is right. A wrong or missing answer gets feedback, never an error.

    `exercise` is a label from a lesson, such as "04.2", or an exercise of your own.
    """
    found, label = _find(exercise)
    offer = f'Stuck? Run `hint("{label}")`, or `solution("{label}")`.' if label else ""
    return _show(found._check(answer, offer))


def hint(exercise: str | Exercise) -> Feedback:
    """Show a first step towards the answer."""
    return _show(Feedback("hint", _find(exercise)[0]._hint or "This exercise has none."))


def solution(exercise: str | Exercise) -> Feedback:
    """Show the worked solution."""
    found, _ = _find(exercise)
    code = f"```python\n{found._code}\n```" if found._code else ""
    text = f"{found._solution}\n\n{code}".rstrip()
    return _show(Feedback("solution", text or "This exercise has none."))


def _show(feedback: Feedback) -> Feedback:
    # At once, since a notebook would show only the last of a check and a hint in one cell.
    feedback._ipython_display_()
    return feedback


def lessons_with_exercises() -> list[str]:
    """The lessons' numbers, as "00", "01", …."""
    names = (module.name for module in pkgutil.iter_modules(exercises.__path__))
    return sorted(name[2:] for name in names if re.fullmatch(r"_l\d\d", name))


def exercises_of(lesson: str) -> dict[str, Exercise]:
    """One lesson's exercises by label. Only that lesson's module is loaded."""
    return import_module(f"{exercises.__name__}._l{lesson}").EXERCISES


def _find(exercise: Any) -> tuple[Exercise, str | None]:
    if isinstance(exercise, Exercise):
        return exercise, None
    parts = (
        re.fullmatch(r"(\d\d?)\.(\d\d?)", exercise.strip()) if isinstance(exercise, str) else None
    )
    if parts is None or parts[1].zfill(2) not in lessons_with_exercises():
        raise InputError(
            f"exercise = {shown(exercise)} isn't an exercise. Give its label first, in quotes, as "
            'in check("00.1", answer).'
        )
    lesson = parts[1].zfill(2)
    known, label = exercises_of(lesson), f"{lesson}.{int(parts[2])}"
    if label not in known:
        raise InputError(
            f"exercise = {shown(exercise)} doesn't exist. Give one of {', '.join(known)}."
        )
    return known[label], label
