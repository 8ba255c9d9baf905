"""The lessons of a folder, as their notebooks describe themselves."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from .. import exercises
from ..exercises._numbers import NAMES

_FILE = re.compile(r"(\d\d)_(\w+)\.ipynb")  # Not "06_means-Copy1.ipynb".
_CALL = re.compile(r"""(?m)^[^#\n]*?\b(check|guess)\(\s*["']([\w.-]+)["']""")


@dataclass(frozen=True)
class Lesson:
    """One notebook. `part` is a title such as "Part I: Counting", or "" before the first part."""

    file: str
    number: str
    title: str
    part: str
    exercises: tuple[str, ...]
    guesses: tuple[str, ...]


def lessons_in(folder: Path) -> list[Lesson]:
    """In order. A lesson with no exercises of the course is in the part of the one before it."""
    lessons, part = [], ""
    for file, number, subject in _files(folder):
        part = _parts().get(subject, part) if int(number) else ""
        title, names = _read(folder / file, subject)
        lessons.append(Lesson(file, number, title, part, *names))
    return lessons


def holds_lessons(folder: Path) -> bool:
    """Whether any of the course's own notebooks is there."""
    return any(subject in _parts() for _, _, subject in _files(folder))


def _files(folder: Path) -> list[tuple[str, str, str]]:
    try:
        names = sorted(path.name for path in folder.iterdir())
    except OSError:
        return []
    return [(found[0], found[1], found[2]) for found in map(_FILE.fullmatch, names) if found]


@cache
def _parts() -> dict[str, str]:
    """The title of each subject's part: the docstring of the folder that has its exercises."""
    parts: dict[str, str] = {}
    for folder in (x.name for x in iter_modules(exercises.__path__) if x.ispkg):
        package = import_module(f"{exercises.__name__}.{folder}")
        found = re.search(r"(Part \w+): (.)([^.]*)", package.__doc__ or "")
        title = f"{found[1]}: {found[2].upper()}{found[3]}" if found else ""
        parts |= {lesson.name[1:]: title for lesson in iter_modules(package.__path__)}
    return parts


def _read(path: Path, subject: str) -> tuple[str, list[tuple[str, ...]]]:
    """A notebook's title, and the names of its exercises and of its guesses."""
    title, kinds = subject.replace("_", " ").capitalize(), ("EXERCISES", "GUESSES")
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        cells = json.loads(path.read_bytes())["cells"]
        prose, code = (
            "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == kind)
            for kind in ("markdown", "code")
        )
        heading = re.search(r"(?m)^# +(?:\d+ *[·.:] *)?(\S.*)", prose)
        calls = dict.fromkeys((call, NAMES.get(name, name)) for call, name in _CALL.findall(code))
        return heading[1].strip() if heading else title, [
            tuple(name for call, name in calls if call == function and name in known)
            for function, known in zip(
                ("check", "guess"), map(exercises.by_name, kinds), strict=True
            )
        ]
    # The notebook is damaged, but what was done in it still counts.
    return title, [tuple(exercises.by_lesson(kind).get(subject, ())) for kind in kinds]
