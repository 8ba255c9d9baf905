"""The half of SnapshotComparer that holds its data: a source, and how that is read."""

from collections.abc import Hashable, Sequence
from numbers import Integral, Real
from typing import Any

from traitlets import observe

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import State
from ...snapshots._reading import Reading
from .._base import Explorer
from .._settings import Setting, Whole
from ._source import COLUMN_OPTIONS, TABLE_OPTIONS, Attempt, as_data, attempt

OPTIONS = (*COLUMN_OPTIONS, *TABLE_OPTIONS)


def _option(name: str, value: Any) -> Any:
    """The reader judges the value. Here it only has to be one that a control can show."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    raise InputError(f"{name} = {shown(value)} won't do: give text, a number or None.")


class _Option(Setting):
    def __init__(self) -> None:
        super().__init__(_option)


class SnapshotReader(Explorer):
    """A widget with a source of snapshots, one of which is chosen."""

    source = Setting(as_data)
    snapshot = Whole(0)
    size, count, time, label, unit = (_Option() for _ in COLUMN_OPTIONS)
    sheet, decimal, separator, encoding = (_Option() for _ in TABLE_OPTIONS)

    _attempt = Attempt()
    _attempted: Hashable = None
    _troubled: Any = None  # The last source that needed the menus.
    _states: Sequence[State] = ()

    @property
    def states(self) -> list[State]:
        """The snapshots last read, in time order."""
        return list(self._states)

    @observe("source")
    def _forget_options(self, _change: Any) -> None:
        # One file's unit or columns would silently misread the next.
        for name in OPTIONS:
            setattr(self, name, None)

    @observe("source", *OPTIONS)
    def _go_to_first(self, _change: Any) -> None:
        self.snapshot = 0

    def _limits(self) -> dict[str, tuple[int, int]]:
        is_read = self._attempt.reading and self._attempted == self._reading_key()
        return {"snapshot": (0, len(self._states) - 1)} if is_read else {}

    def _reading_key(self) -> Hashable:
        # By repr, since count=False and count=0 are equal, and mean different things.
        return self.source, *(repr(getattr(self, name)) for name in OPTIONS)

    def _read(self) -> Reading | None:
        """The current source as it reads with the current options, or None until that is known."""
        key, data = self._reading_key(), self.source
        if key != self._attempted:
            options = {name: getattr(self, name) for name in OPTIONS}
            job = self._background(
                "read", key, lambda _: attempt(data, options), label="Reading", patience=0.2
            )
            self._attempt = job.value or Attempt()
            self._attempted = key if job.value else None
            if self._attempt.error:
                self._troubled = data
            if self._attempt.reading:
                self._states = self._attempt.reading.states
            self._sync(refused=False)  # The end of a job doesn't move the controls by itself.
        if self._attempt.error:
            raise InputError(self._attempt.error)
        return self._attempt.reading
