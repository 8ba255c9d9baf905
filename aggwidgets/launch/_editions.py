"""Telling our files from the student's, and a copy of the current lesson from an older one."""

import hashlib
import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from .._course_folder import EDITION, RECEIPT
from .._errors import InputError

_FORMAT = 1


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def with_line_feeds(content: bytes) -> bytes:
    """Text as it was shipped, though git on Windows checks it out with CRLF. Not so binary data."""
    return content if b"\0" in content else content.replace(b"\r\n", b"\n")


def _cells(content: bytes) -> list[tuple[str, str]]:
    """Each cell's kind and text. None at all, for what isn't a notebook."""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        cells = json.loads(content)["cells"]
        return [(str(cell["cell_type"]), "".join(cell["source"])) for cell in cells]
    return []


def wording(content: bytes) -> str:
    """A digest of what a file says. A notebook's outputs don't count."""
    cells = _cells(content)
    return digest(json.dumps(cells).encode("ascii") if cells else content)


def is_copy_of(original: bytes, changed: bytes, handed_out: str | None) -> bool:
    """Whether a changed file is this edition's, with the student's work in it.

    `handed_out` is the wording that was put in its place, if that is known. Most of the prose must
    be there even so, since the student may have put another file over it.
    """
    if handed_out not in (None, wording(original)):
        return False
    prose = {cell for cell in _cells(original) if cell[0] == "markdown"}
    if not prose:
        return handed_out is not None
    kept = len(prose.intersection(_cells(changed)))
    return 2 * kept >= len(prose) if handed_out else kept == len(prose)


@dataclass
class Receipt:
    """What was put into a folder. It covers editions that were never released, and handouts.

    Attributes:
        course: the subfolder of the course, or "".
        wordings: the wording of each file of that course.
        digests: for each name, the digest of every file that has been handed out under it.
        install_from: the URL in the lessons' install cell, or "".
    """

    course: str = ""
    wordings: dict[str, str] = field(default_factory=dict)
    digests: dict[str, list[str]] = field(default_factory=dict)
    install_from: str = ""

    @classmethod
    def read(cls, home: Path) -> "Receipt":
        """The folder's receipt. Without a sound one, files are judged by their content alone."""
        try:
            found = json.loads((home / RECEIPT).read_bytes())
            if found["format"] <= _FORMAT:
                return cls(
                    found["course"] if EDITION.fullmatch(found["course"]) else "",
                    dict(found["wordings"]),
                    {n: list(map(str, d)) for n, d in found["digests"].items() if _is_inside(n)},
                    str(found["install_from"]),
                )
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return cls()
        raise InputError(
            f"The lessons in {home} come from a newer aggwidgets. Upgrade this one, or name "
            "another folder."
        )

    def content(self) -> bytes:
        return json.dumps({"format": _FORMAT, **vars(self)}, indent=1, sort_keys=True).encode()

    def shipped(self) -> dict[str, set[str]]:
        """By name, the digests of the files that are ours: any release's, and those given here."""
        ours = defaultdict(set, {name: set(digests) for name, digests in self.digests.items()})
        for files in releases().values():
            for name, each in files.items():
                ours[name].add(each)
        return ours


def releases() -> dict[str, dict[str, str]]:
    """For each version, the digest of each of its files. `tools/record_release.py` extends it."""
    return json.loads(Path(__file__).with_name("_shipped.json").read_bytes())


def _is_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # It knows both kinds of slash.
    return bool(path.parts) and not path.anchor and ".." not in path.parts
