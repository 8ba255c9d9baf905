"""The traits that hold a widget's settings. Each checks its value, and redraws the widget."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from traitlets import TraitType

from .._checks import shown, whole
from .._errors import InputError
from ..counting._state import Sizes, State, as_state
from ..kernels._lookup import kernel

if TYPE_CHECKING:
    _Trait = TraitType[Any, Any]
else:  # It takes no subscript before traitlets 5.10.
    _Trait = TraitType


class Setting(_Trait):
    """`check(name, value)` returns the value to keep, or raises InputError."""

    allow_none = True
    default_value = None

    def __init__(self, check: Callable[[str, Any], Any] = lambda _, value: value) -> None:
        super().__init__()
        self.check = check

    def set(self, obj: Any, value: Any) -> None:
        obj._assign(self, value)

    def store(self, obj: Any, value: Any) -> None:
        super().set(obj, value)


class Whole(Setting):
    """A whole number. Limits that depend on other settings go in the widget's `_limits`."""

    def __init__(self, low: int, high: int | None = None) -> None:
        super().__init__(lambda name, value: whole(name, value, low, high))
        self.low, self.high = low, high


class Choice(Setting):
    def __init__(self, *options: Any) -> None:
        super().__init__(lambda name, value: _one_of(name, value, options))
        self.options = options


class Flag(Choice):
    def __init__(self) -> None:
        super().__init__(False, True)


class KernelSetting(Setting):
    """Takes a name, a formula, a function or a Kernel, and holds a Kernel."""

    def __init__(self) -> None:
        super().__init__(lambda _, value: kernel(value))


def small_state(name: str, sizes: Sizes, most: int) -> State:
    """The check for a setting that holds a state of at most `most` monomers."""
    state = as_state(sizes)
    if not 1 <= state.N <= most:
        raise InputError(
            f"{name} = {shown(sizes)} won't do: give sizes that add up to between 1 and {most}."
        )
    return state


def _one_of(name: str, value: Any, options: Sequence[Any]) -> Any:
    if isinstance(value, np.ndarray) or value not in options:
        raise InputError(
            f"{name} = {shown(value)} won't do: give one of {', '.join(map(repr, options))}."
        )
    return options[options.index(value)]
