"""`check`, `hint` and `solution`, and finding the exercise that a label names."""

import re
from typing import Any

from ..._checks import nearest, shown
from ..._errors import InputError
from .. import exercises
from ..exercises._numbers import NAMES
from ..record._folds import watched
from ..record._log import note
from ._exercise import Exercise
from ._feedback import Feedback


def check(exercise: str | Exercise, answer: Any = ...) -> Feedback:
    """Say whether `answer` is right. A wrong or missing answer gets feedback, never an error.

    `exercise` is a label from a lesson, such as "two-dimers", or an exercise of your own.
    """
    found, label = _find(exercise)
    feedback = found._check(answer)
    if label and feedback.answered:
        note(label, "solved" if feedback.correct else "tried")
    if not feedback.correct:
        feedback._folds = found._folds(watched(label) if label else "")
        if label:
            feedback._offer = f'Stuck? Run `hint("{label}")`, or `solution("{label}")`.'
    return _show(feedback)


def hint(exercise: str | Exercise) -> Feedback:
    """Show a first step towards the answer. In a notebook, the later steps are folded below it."""
    found, label = _find(exercise)
    feedback = Feedback("hint", found._hint or "This exercise has none.")
    if found._hints:
        first, *rest = found._folds(watched(label) if label else "")
        feedback._lead, feedback._folds = first.body, tuple(rest)
    return _show(feedback)


def solution(exercise: str | Exercise) -> Feedback:
    """Show the worked solution."""
    found, label = _find(exercise)
    if label:
        note(label, "saw-solution")
    return _show(Feedback("solution", found._worked or "This exercise has none."))


def _show(feedback: Feedback) -> Feedback:
    # At once, since a notebook would show only the last of a check and a hint in one cell.
    feedback._ipython_display_()
    return feedback


def _find(exercise: Any) -> tuple[Exercise, str | None]:
    if isinstance(exercise, Exercise):
        return exercise, None
    known = exercises.by_name("EXERCISES")
    name = exercise.strip() if isinstance(exercise, str) else ""
    if number := re.fullmatch(r"(\d\d?)\.(\d\d?)", name):
        name = NAMES.get(f"{int(number[1]):02}.{int(number[2])}", "")
    if name not in known:
        close = nearest(name, known)
        advice = f'Did you mean "{close}"?' if close else "Give its label first, in quotes."
        raise InputError(f"exercise = {shown(exercise)} isn't an exercise. {advice}")
    return known[name], name
