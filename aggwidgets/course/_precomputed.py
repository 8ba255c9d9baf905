"""The course's answers as JSON data, so that a browser needn't solve, simulate or fit for them."""

from fractions import Fraction
from numbers import Integral, Rational
from typing import Any

from .._errors import InputError
from . import exercises
from .checking._function import FunctionExercise

VERSION = 1

_COLLECTIONS = {"list": list, "tuple": tuple, "frozenset": frozenset}
_NUMBERS = {"int": int, "fraction": Fraction, "float": float}


def export() -> dict[str, Any]:
    """Work out every answer, mistake and guess that is given as a function."""
    return {
        "version": VERSION,
        "exercises": {
            name: [
                [place, _encoded(exercise._value(place))]
                for place, model in enumerate(exercise._models)
                if callable(model)
            ]
            for name, exercise in exercises.by_name("EXERCISES").items()
            if not isinstance(exercise, FunctionExercise)  # Its cases are run beside the student's.
        },
        "guesses": {name: guess._truth for name, guess in exercises.by_name("GUESSES").items()},
    }


def load(data: dict[str, Any]) -> None:
    """Take the values that `export` gave, for this same release, in place of working them out."""
    if data.get("version") != VERSION:
        raise InputError("These answers are from another release: build the book again.")
    known, guesses = exercises.by_name("EXERCISES"), exercises.by_name("GUESSES")
    for name, values in data["exercises"].items():
        known[name]._known.update((place, _decoded(value)) for place, value in values)
    for name, truth in data["guesses"].items():
        guesses[name]._truth = truth


def _encoded(value: Any) -> Any:
    """A pair of a type's name and its content. Numbers are text, so JavaScript can't alter them."""
    if value is None or isinstance(value, str | bool):
        return ["same", value]
    if isinstance(value, dict):
        return ["dict", [*map(_encoded, value.items())]]
    if isinstance(value, list | tuple):
        return [type(value).__name__, [*map(_encoded, value)]]
    if isinstance(value, frozenset):
        return ["frozenset", sorted(map(_encoded, value), key=str)]
    if isinstance(value, Rational):
        return ["int" if isinstance(value, Integral) else "fraction", str(value)]
    return ["float", repr(float(value))]


def _decoded(pair: Any) -> Any:
    kind, content = pair
    if kind == "dict":
        return dict(map(_decoded, content))
    if kind in _COLLECTIONS:
        return _COLLECTIONS[kind](map(_decoded, content))
    return content if kind == "same" else _NUMBERS[kind](content)
