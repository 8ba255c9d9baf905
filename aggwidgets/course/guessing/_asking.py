"""`guess`, and finding the guess that a name stands for."""

from typing import Any

from ..._checks import nearest, shown
from ..._errors import InputError
from .. import exercises
from . import _still
from ._kinds import Guess


class Asked:
    def __init__(self, found: Guess) -> None:
        self._guess = found
        self._markdown = _still.markdown(found)

    def __repr__(self) -> str:
        return _still.plain(self._guess)

    def _repr_markdown_(self) -> str:
        return self._markdown


def guess(name: str | Guess) -> Asked:
    """Ask for a guess, and show the truth only once the student has committed to one.

    `name` is from a lesson, or is a `ChoiceGuess`, `NumberGuess` or `SketchGuess` of your own.
    """
    return Asked(_find(name))


def _find(name: Any) -> Guess:
    if isinstance(name, Guess):
        return name
    known = exercises.by_name("GUESSES")
    if not isinstance(name, str) or name not in known:
        close = nearest(name, known) if isinstance(name, str) else None
        advice = f'Did you mean "{close}"?' if close else "Give its name, in quotes."
        raise InputError(f"name = {shown(name)} isn't a guess of the course. {advice}")
    return known[name]
