"""The record: a line of JSON for each first time that a student does something.

Lines are only ever added, each by one write to the end of the file. So writers need no lock, and
a crash can spoil no line but its own.
"""

import heapq
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from ..._course_folder import home_of
from ._outline import holds_lessons

Event: TypeAlias = Literal["tried", "solved", "saw-solution", "guessed"]

FILE_NAME = "my-progress.jsonl"
_EVERY_RECORD = "my-progress*.jsonl"
SWITCH = "AGGWIDGETS_PROGRESS"  # With this variable set to "off", nothing is recorded.
_VERSION = 1


class Entry(NamedTuple):
    """One line. `guess` is what was guessed, for that event alone."""

    event: Event
    name: str
    guess: Any = None


# What couldn't be written, by home. It counts for as long as this Python runs.
unsaved: dict[Path, list[Entry]] = {}


def note(name: str, event: Event, guess: Any = None) -> None:
    """Add to the record, if there is one to keep and this is new to it. It never raises."""
    home = recording_in()
    if home is None:
        return
    if all(entry[:2] != (event, name) for entry in read(home)):
        unsaved.setdefault(home, []).append(Entry(event, name, guess))
    save(home)


def save(home: Path) -> None:
    """Try to write what is unsaved. In order, since "solved" means less after "saw-solution"."""
    if home in unsaved:
        with suppress(OSError):
            _append(home / FILE_NAME, unsaved[home])
            del unsaved[home]


def guesses(home: Path) -> dict[str, Any]:
    """The first guess that was made at each question, by its name."""
    return {entry.name: entry.guess for entry in reversed(read(home)) if entry.event == "guessed"}


def read(home: Path) -> list[Entry]:
    """The record in order of time, with any that were brought in, such as the book's."""
    files: list[Path] = []
    with suppress(OSError):
        files = sorted(home.glob(_EVERY_RECORD))
    timed = heapq.merge(*map(_timed_entries, files), key=lambda pair: pair[0])
    return [entry for _, entry in timed] + unsaved.get(home, [])


def _timed_entries(path: Path) -> Iterator[tuple[str, Entry]]:
    """Damaged lines, and those of other versions or events, are passed over."""
    text = ""
    with suppress(OSError):
        text = path.read_text(encoding="utf-8", errors="replace")
    for piece in re.split(r'\n|(?=\{"version")', text):  # A line may follow half of another.
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            line = json.loads(piece)
            known = line["version"] == _VERSION and line["event"] in get_args(Event)
            if known and isinstance(line["name"], str):
                entry = Entry(line["event"], line["name"], line.get("guess"))
                yield str(line.get("time", "")), entry


def working_folder() -> Path | None:
    """The folder of lessons that this Python works in, even if a notebook has since left it."""
    ipython = sys.modules.get("IPython")
    began_in = getattr(ipython and ipython.get_ipython(), "starting_dir", None)
    with suppress(OSError):  # The working folder may have been deleted.
        return next(filter(holds_lessons, [Path.cwd(), Path(began_in or ".")]), None)
    return None


def recording_in() -> Path | None:
    """The folder of the record, or None if none is to be kept."""
    folder = None if os.environ.get(SWITCH, "").lower() == "off" else working_folder()
    return folder and home_of(folder)


def _append(path: Path, entries: list[Entry]) -> None:
    now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
    fields = ({k: v for k, v in entry._asdict().items() if v is not None} for entry in entries)
    text = "".join(json.dumps({"version": _VERSION, "time": now, **f}) + "\n" for f in fields)
    with path.open("a+b", buffering=0) as file:
        file.seek(max(file.tell() - 1, 0))
        data = (text if file.read(1) in (b"", b"\n") else "\n" + text).encode()
        if file.write(data) != len(data):
            raise OSError("The disk is full.")
