"""The record: one line for each thing that a student does, in a file beside the lessons."""

import os
import re
import sys
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias, get_args

Event: TypeAlias = Literal["tried", "solved", "saw-solution", "guessed"]

FILE_NAME = "my-progress.txt"
SWITCH = "AGGWIDGETS_PROGRESS"  # "off" keeps no record, and "on" keeps one even under pytest.
LESSON_FILES = "[0-9][0-9]_*.ipynb"

_HEADING = (
    "# What you have done in the aggwidgets course. It is sent nowhere. Delete it to begin again.\n"
    "# Each line: the format's version, the time (UTC), what happened, and to what.\n"
)
_LINE = re.compile(rf"v1 (\d{{4}}-\d\d-\d\dT[\d:]{{8}}Z) ({'|'.join(get_args(Event))}) (\S+) ;")


class Entry(NamedTuple):
    time: str
    event: str
    name: str


def note(name: str, event: Event) -> None:
    """Add to the record in the working folder, if that holds lessons. It never raises."""
    with suppress(OSError):
        folder = Path.cwd()
        if _is_on() and any(folder.glob(LESSON_FILES)):
            _append(folder, name, event)


def read(folder: Path) -> list[Entry]:
    """The record's whole lines, in order. Damaged ones, and other versions', are passed over."""
    try:
        text = (folder / FILE_NAME).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return []
    return [Entry(*found) for found in _LINE.findall(text)]


def _is_on() -> bool:
    under_test = "PYTEST_CURRENT_TEST" in os.environ or "pytest" in sys.modules
    return os.environ.get(SWITCH, "off" if under_test else "on") != "off"


def _append(folder: Path, name: str, event: Event) -> None:
    line = f"v1 {datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} {event} {name} ;\n"
    with (folder / FILE_NAME).open("ab", buffering=0) as file:
        file.write(((_HEADING if file.tell() == 0 else "") + line).encode())
