"""Where SnapshotComparer's data come from, and what reading them gave."""

import copy
import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import State
from ...inference import _example
from ...inference._arguments import one_state
from ...snapshots._read import Reader
from ...snapshots._reading import Reading, Snapshots
from ...snapshots.layouts._choices import Choices
from ...snapshots.sources._arrays import is_array
from ...snapshots.sources._files import content_of
from ...snapshots.sources._workbook import is_workbook, sheet_names

TABLE_OPTIONS = ("sheet", "decimal", "separator", "encoding")
COLUMN_OPTIONS = ("size", "count", "time", "label", "unit")
OPTIONS = (*COLUMN_OPTIONS, *TABLE_OPTIONS)
PASTED, FROM_PYTHON = "Pasted numbers", "Data from Python"
_PREVIEW_ROWS, _MOST_COLUMNS = 3, 60


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """A file's content, an array, or ready states. It is held, for options to read afresh."""

    name: str
    content: Any

    def __repr__(self) -> str:
        return f"<{self.name}>"

    def is_text(self, text: str) -> bool:
        return isinstance(self.content, str) and self.content == text


def as_data(_name: str, source: Any) -> Data:
    """What the `source` setting holds for None, a path, an open file, an array or states."""
    if isinstance(source, Data):
        return source
    if source is None:
        about = (
            f"Simulated, not measured: one run of the {_example.KERNEL} kernel, seen at the N and "
            "t of a published experiment on chains, whose data we don't have."
        )
        name = f"Simulated example, N = {_example.N}"
        return Data(name, Reading(_example.simulated_example(), about, []))
    if isinstance(source, str | os.PathLike):
        return Data(Path(source).name, content_of(source))
    if hasattr(source, "read"):
        name = PASTED if isinstance(source, io.StringIO) else str(getattr(source, "name", "file"))
        return Data(Path(name).name, content_of(source))
    if is_array(source):
        return Data(FROM_PYTHON, copy.deepcopy(source))
    several = isinstance(source, list | tuple) and source and isinstance(source[0], State)
    try:
        states = [one_state(state) for state in (source if several else [source])]
    except InputError as error:
        raise InputError(f"source takes a path, a table or states. As a {error}") from None
    about = source.description if isinstance(source, Snapshots) else "These came as states."
    return Data("States from Python", Reading(states, about, []))


def as_option(name: str, value: Any) -> Any:
    """The reader judges the value. Here it only has to be one that a control can show."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    raise InputError(f"{name} = {shown(value)} won't do: give text, a number or None.")


@dataclass(eq=False)
class Attempt:
    """As far as reading got. Even if it failed, the first rows help to choose the columns."""

    sheets: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)  # One for each column, perhaps empty.
    rows: dict[int, list[str]] = field(default_factory=dict)  # By line number.
    reading: Reading | None = None
    error: str = ""


def attempt(data: Data, options: Mapping[str, Any], _report: object) -> Attempt:
    if isinstance(data.content, Reading):
        return Attempt(reading=data.content)
    found = Attempt()
    try:
        if is_workbook(data.content):
            found.sheets = sheet_names(data.content)
        reader, choices = Reader(data.content), Choices(**options)
        seen = reader.table(choices)
        found.names = [seen.name(j) for j in range(min(seen.width, _MOST_COLUMNS))]
        for i, line in enumerate(seen.lines[:_PREVIEW_ROWS].tolist()):
            found.rows.setdefault(line, seen.row(i)[:_MOST_COLUMNS])
        found.reading = reader.read(choices)
    except InputError as error:
        found.error = str(error)
    return found
