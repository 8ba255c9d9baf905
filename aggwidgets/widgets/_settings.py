"""A widget's settings: frozen values, the rules by which they change, and what they draw."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple, NoReturn, Self, TypeAlias, dataclass_transform

import numpy as np

from .._checks import real, shown, whole
from .._errors import InputError
from ..counting._state import Sizes, State, as_state
from ..kernels._kernel import Kernel
from ..kernels._lookup import kernel
from ._jobs import REFUSALS, Answers, Jobs
from ._scene import Prompt, Scene

Reveal: TypeAlias = str | Iterable[str] | None
Limits: TypeAlias = dict[str, tuple[int, int]]

_WORDS = {
    "N": "monomers",
    "t": "merges",
    "s": "size",
    "counting": "counting method",
    "exact": "true process",
    "weights": "mended weights",
    "verdict": "is it exact?",
    "code": "Python",
}


def setting(check: Callable[[str, Any], Any] = lambda _, value: value, **about: Any) -> Any:
    """A field that is also the widget's attribute. `check(name, value)` gives what to keep."""
    return field(default=None, metadata={"check": check, **about})


def whole_number(low: int, high: int | None = None) -> Any:
    """Ends that depend on other settings go in `Settings.limits`."""
    return setting(lambda name, value: whole(name, value, low, high), ends=(low, high))


def one_of(*options: Any) -> Any:
    def check(name: str, value: Any) -> Any:
        if isinstance(value, np.ndarray) or value not in options:
            raise InputError(
                f"{name} = {shown(value)} won't do: give one of {', '.join(map(repr, options))}."
            )
        return options[options.index(value)]

    return setting(check)


def flag() -> Any:
    return one_of(False, True)


def any_kernel() -> Any:
    """Takes a name, a formula, a function or a Kernel, and holds a Kernel."""
    return setting(lambda _, value: kernel(value))


def real_number(low: float, high: float, *, or_inf: bool = False) -> Any:
    def check(name: str, value: Any) -> float:
        if not (low <= real(value) <= high or (or_inf and real(value) == np.inf)):
            raise InputError(
                f"{name} = {shown(value)} won't do: give a number from {low:g} to {high:g}"
                + (", or inf." if or_inf else ".")
            )
        return real(value)

    return setting(check)


def nearest(stops: Sequence[float], value: float) -> int:
    """The place of the stop that is nearest to `value`. Either may be infinite."""
    return min(range(len(stops)), key=lambda i: 0 if stops[i] == value else abs(stops[i] - value))


def small_state(name: str, sizes: Sizes, most: int) -> State:
    """The check for a setting that holds a state of at most `most` monomers."""
    state = as_state(sizes)
    if not 1 <= state.N <= most:
        raise InputError(
            f"{name} = {shown(sizes)} won't do: give sizes that add up to between 1 and {most}."
        )
    return state


class FrozenDict(dict[Any, Any]):
    """A setting that is a dict. Were it changed in place, the picture wouldn't follow."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(
            "A widget's setting can't be changed in place. Assign a new one, as in "
            "w.start = {**w.start, 1: 20}."
        )

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)  # A copy is the user's own, to change and to store.


class Film(NamedTuple):
    """What a recording runs along: a setting, over `values`, shown with `shift` added."""

    name: str
    label: str
    values: Sequence[Any]
    shift: int = 0


class Drawing(NamedTuple):
    """With no scene, a job is pending or stopped, or else `fault` says why there is none."""

    settings: Any
    scene: Scene | None
    answers: Answers
    fault: Exception | None = None


@dataclass_transform(frozen_default=True)
@dataclass(frozen=True, eq=False)
class Settings:
    """A subclass is a frozen dataclass, with a `setting` for each of its widget's arguments.

    Other fields hold what only clicks change. A property, such as `place`, can be changed too if
    there is a method `with_place(value)`. Every method is pure.

    Attributes:
        PARTS: {name: a few plain words}. A setting's control belongs to the part of its name.
        MAIN: the slider that is likeliest to be used.
        reveal: the names of the parts that are open.
        notice: why the last change didn't do just what was asked.
    """

    PARTS: ClassVar[Mapping[str, str]]
    MAIN: ClassVar[str] = ""
    MOST_RECORDED: ClassVar[int] = 60

    reveal: tuple[str, ...] = setting()
    notice: str = ""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    @staticmethod
    def parts(listed: str) -> dict[str, str]:
        """For PARTS. A part with no words of its own gets the usual ones, or else its name.

        >>> Settings.parts("N; log_y; R: total rate")
        {'N': 'monomers', 'log_y': 'log y', 'R': 'total rate', 'code': 'Python', 'save': 'save'}
        """
        pairs = (part.partition(": ")[::2] for part in f"{listed}; code; save".split("; "))
        return {name: words or _WORDS.get(name, name.replace("_", " ")) for name, words in pairs}

    # What a subclass gives.

    def draw(self, jobs: Jobs) -> Scene | None:
        """The scene, or None while a job that it can't do without is unfinished."""
        raise NotImplementedError

    def limits(self) -> Limits:
        """The ends of whole numbers that depend on others, such as {"t": (0, self.N - 1)}."""
        return {}

    def checked(self, name: str, value: Any) -> Any:
        """The value to keep. Extend it for a check that depends on other settings."""
        if name == "reveal":
            return _checked_parts(value, self.PARTS)
        return self.__dataclass_fields__[name].metadata["check"](name, value)

    def following(self, name: str, old: Self) -> Self:
        """With the others fitted to the setting `name`, which has just changed."""
        return self

    def settled(self, jobs: Jobs) -> Self:
        """With any settings that follow a job's answer. It comes before each `draw`."""
        return self

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        """After a click on a scene's data-key. That scene may be one of older settings."""
        return self

    def film(self) -> Film | None:
        """What a recording runs along, if not the main slider."""
        return None

    # What the base gives.

    @classmethod
    def names(cls) -> list[str]:
        return [each.name for each in fields(cls) if "check" in each.metadata]

    @classmethod
    def opening(cls, arguments: Mapping[str, Any]) -> Self:
        """From arguments that must fit each other. They are checked in the order of the fields."""
        new = cls()
        for name in cls.names():
            new = replace(new, **{name: new.checked(name, arguments[name])})
        for name, (low, high) in new.limits().items():
            whole(name, getattr(new, name), low, high)
        return new

    def changed(self, **values: Any) -> Self:
        """With these values, one after another, and all else brought within its limits."""
        new = self
        for name, value in values.items():
            new = new._with(name, value)
        for name in new.limits():
            low, high = new.limits()[name]
            if not low <= (value := getattr(new, name)) <= high:
                new = new._with(name, min(max(value, low), high))
        return new

    def assigned(self, name: str, value: Any) -> Self:
        """As `changed`, with a notice if the setting doesn't get the value that was asked for."""
        value = self.checked(name, value)
        new = self.changed(**{name: value})
        if (ends := new.limits().get(name)) and not ends[0] <= value <= ends[1]:
            words = f"{name} = {shown(value)} is out of range: it goes from {ends[0]:,} to "
            return replace(new, notice=f"{words}{ends[1]:,} here.")
        return new

    def ends(self, name: str) -> tuple[int, int | None]:
        return self.limits().get(name) or self.__dataclass_fields__[name].metadata["ends"]

    def changes_from(self, other: Self) -> set[str]:
        names = self.__dataclass_fields__.keys() - {"notice"}
        return {name for name in names if not _same(getattr(self, name), getattr(other, name))}

    def shows(self, *parts: str) -> bool:
        """Whether any of these parts is open."""
        assert all(name in self.PARTS for name in parts), parts
        return any(name in self.reveal for name in parts)

    def prompts(self, **words: str) -> list[Prompt]:
        """For `Scene.look`: those of the parts that are open, given as part=sentence."""
        return [Prompt(sentence, part) for part, sentence in words.items() if self.shows(part)]

    def drawing(self, jobs: Jobs) -> Drawing:
        """What every live picture, frame, still and recording is made by."""
        settled = self
        try:
            settled = self.settled(jobs)
            scene = settled.draw(jobs)
        except REFUSALS as error:
            finished = {request: each for request, each in jobs.asked.items() if each.is_finished}
            return Drawing(settled, None, finished, error)
        errors = (answer.error for answer in jobs.asked.values() if answer.error)
        is_hopeless = scene is None and not any(each.is_pending for each in jobs.asked.values())
        return Drawing(settled, scene, jobs.asked, next(errors, None) if is_hopeless else None)

    def _with(self, name: str, value: Any) -> Self:
        if name not in self.__dataclass_fields__:
            return getattr(self, f"with_{name}")(value)
        value = self.checked(name, value)
        if _same(value, getattr(self, name)):
            return self
        return replace(self, **{name: value}).following(name, self)


def _same(a: Any, b: Any) -> bool:
    """False isn't the same as 0, and equal kernels may be spelled differently."""
    return a is b or (type(a) is type(b) and not isinstance(a, Kernel) and a == b)


def _checked_parts(value: Any, parts: Collection[str]) -> tuple[str, ...]:
    """Some names, one name or "all", as names in the order of `parts`.

    >>> _checked_parts(["t", "N"], ["N", "t", "s"]), _checked_parts("all", ["N", "t"])
    (('N', 't'), ('N', 't'))
    """
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    names = list(value) if is_list else [value]
    for name in names:
        if not isinstance(name, str) or name not in (*parts, "all"):
            raise InputError(
                f"reveal has {shown(name)}, which is no part of this widget. Give a list from "
                f"{', '.join(map(repr, parts))}; or 'all'."
            )
    return tuple(name for name in parts if name in names or "all" in names)
