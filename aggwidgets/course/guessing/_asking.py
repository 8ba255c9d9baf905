"""`guess`, and finding the guess that a name stands for."""

from contextlib import suppress
from typing import Any

import traitlets
from anywidget import AnyWidget

from ..._checks import nearest, shown
from ..._errors import InputError
from ..._host import is_run_unattended
from ...widgets._view import STYLE, front_end
from .. import exercises
from ..record import _folds, _log
from . import _card, _still
from ._kinds import Guess
from ._markdown import mathml


class Asked(AnyWidget):
    """A guess on screen.

    Attributes:
        guessed: the option, number or list of values that was committed to, or None.
        revealed: whether the truth is shown.
    """

    _esm = front_end(_card.SCRIPT, "render")
    _css = STYLE + _card.STYLE
    _ipython_display_ = None  # That of ipywidgets 7 would leave the still question out.

    _html = traitlets.Unicode().tag(sync=True)
    _state = traitlets.Dict({"guess": None, "revealed": False}).tag(sync=True)

    def __init__(self, asked: Guess, name: str | None) -> None:
        self._guess, self._name = asked, None
        super().__init__(_html=_card.card(asked, mathml))
        if name and (home := _log.recording_in()):
            with suppress(InputError, KeyError):  # The question may since have changed.
                self._state = {"guess": asked._checked(_log.guesses(home)[name]), "revealed": True}
        self._name = name

    @property
    def guessed(self) -> Any:
        return self._state["guess"]

    @property
    def revealed(self) -> bool:
        return bool(self._state["revealed"])

    @traitlets.observe("_state")
    def _record(self, _change: Any) -> None:
        if self._name and self.guessed is not None:
            _log.note(self._name, "guessed", self.guessed)

    def __repr__(self) -> str:
        return _still.plain(self._guess)

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        bundle, about = ({}, {}) if is_run_unattended() else super()._repr_mimebundle_(**kwargs)  # type: ignore[misc]
        truth, mine = self._guess._truth, self.guessed if self.revealed else None
        still = _still.markdown(self._guess, truth, mine)
        about |= _still.metadata(self._name, truth) if self._name else {}
        return bundle | {"text/plain": repr(self), "text/markdown": still}, about


def guess(name: str | Guess) -> Asked:
    """Ask for a guess, and show the truth only once the student has committed to one.

    `name` is from a lesson, or is a `ChoiceGuess`, `NumberGuess` or `SketchGuess` of your own.
    The widget that is returned never waits for the student.
    """
    found = find(name)
    _ = found._truth  # An instructor's slip is reported before any widget is made.
    _folds.listen()
    return Asked(found, name if isinstance(name, str) else None)


def find(name: Any) -> Guess:
    if isinstance(name, Guess):
        return name
    known = exercises.by_name("GUESSES")
    if not isinstance(name, str) or name not in known:
        close = nearest(name, known) if isinstance(name, str) else None
        advice = f'Did you mean "{close}"?' if close else "Give its name, in quotes."
        raise InputError(f"name = {shown(name)} isn't a guess of the course. {advice}")
    return known[name]
