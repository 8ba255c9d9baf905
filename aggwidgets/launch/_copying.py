"""Leaving a whole, current course in a student's folder, without touching their work.

Only a file that was shipped, byte for byte but for its line ends, is ours to replace or remove.
If the student has changed a lesson of an older edition, the course goes into a subfolder instead:
under other names it would be cut off from the links in the lessons that they have changed.

Each file appears whole or not at all, and old files go last, so a run may be killed at any point.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import psutil

from .._course_folder import EDITION, RECEIPT, home_of
from .._errors import InputError
from .._writing import PART, put_whole
from ._editions import Receipt, digest, is_copy_of, with_line_feeds, wording
from ._handout import with_install_cell

FIRST_LESSON = "00_tour.ipynb"


@dataclass
class Copied:
    """What `copy_lessons` did. `kept` is the student's work in the course, `older` the rest."""

    folder: Path
    course: Path
    new: list[Path] = field(default_factory=list)
    updated: list[Path] = field(default_factory=list)
    removed: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    older: list[Path] = field(default_factory=list)

    def __str__(self) -> str:
        done = {
            "copied": self.new,
            "updated": self.updated,
            "old and unchanged removed": self.removed,
        }
        what = ", ".join(f"{len(paths)} {verb}" for verb, paths in done.items() if paths)
        lines = [f"The course is in {self.course}: {what or 'up to date'}."]
        own = [f"in the course ({self._few(self.kept)})"] if self.kept else []
        if self.older:
            own.append(f"from an earlier edition in {self.folder} ({self._few(self.older)})")
        if own:
            lines.append(f"The files that you have saved are untouched: {'; '.join(own)}.")
        return "\n".join(lines)

    def _few(self, paths: list[Path]) -> str:
        names = ", ".join(path.relative_to(self.folder).as_posix() for path in paths[:3])
        return names + (f" and {len(paths) - 3} more" if len(paths) > 3 else "")


def lessons_folder() -> Path:
    """The original lessons: a checkout's live folder, or else the wheel's copy of it."""
    here = Path(__file__).resolve().parent
    checkout = here.parent.parent
    if (checkout / "pyproject.toml").is_file() and (checkout / "lessons" / FIRST_LESSON).is_file():
        return checkout / "lessons"
    if (here / "_lessons" / FIRST_LESSON).is_file():
        return here / "_lessons"
    raise InputError("This installation of aggwidgets has no lessons. Install it again with pip.")


def originals(install_from: str = "") -> dict[str, bytes]:
    """The course's files by name. Bytes, since a copy mustn't be read-only as an install may be."""
    source, files = lessons_folder(), {}
    for path in sorted(source.rglob("*")):
        name = path.relative_to(source)
        if path.is_file() and not any(part.startswith((".", "__")) for part in name.parts):
            content = with_line_feeds(path.read_bytes())
            installs = install_from and name.suffix == ".ipynb"
            files[name.as_posix()] = (
                with_install_cell(content, install_from) if installs else content
            )
    return files


def copy_lessons(folder: str | os.PathLike[str], install_from: str | None = None) -> Copied:
    """Bring the course in `folder` up to date. A folder remembers its `install_from`."""
    home = home_of(Path(folder).expanduser())
    if home.exists() and not home.is_dir():
        raise InputError(f"{home} is a file. Name a folder for the lessons.")
    receipt = Receipt.read(home)
    url = receipt.install_from if install_from is None else install_from
    files = originals(url)
    if home == lessons_folder():
        if url:
            raise InputError(f"{home} holds the original lessons. Name another folder.")
        _trust(list(_notebooks(home, files)))
        return Copied(home, home)

    ours = receipt.shipped()
    for name, content in files.items():
        ours[name].add(digest(content))
    course = next(place for place, had in _places(home, receipt) if _suits(place, had, files, ours))
    copied = Copied(home, course)
    for name, content in files.items():
        path = course / name
        if not os.path.lexists(path):
            _write(path, content, replace=False)
            copied.new.append(path)
        elif _read(path) == content:
            pass
        elif _is_ours(path, ours[name]):
            _write(path, content, replace=True)
            copied.updated.append(path)
        else:
            copied.kept.append(path)

    given = {name: sorted({*receipt.digests.get(name, ()), digest(c)}) for name, c in files.items()}
    wordings = {name: wording(content) for name, content in files.items()}
    subfolder = "" if course == home else course.name
    content = Receipt(subfolder, wordings, receipt.digests | given, url).content()
    if _read(home / RECEIPT) != content:
        # A folder that is whole already may be read-only.
        with nullcontext() if copied.new or copied.updated else suppress(OSError):
            _write(home / RECEIPT, content, replace=True)
    _clear_up(copied, files, ours)
    _trust(list(_notebooks(course, files)))
    return copied


def _places(home: Path, receipt: Receipt) -> Iterator[tuple[Path, dict[str, str]]]:
    """Where the course was last, with the wordings put there, and then each later subfolder."""
    yield home / receipt.course, receipt.wordings
    last = EDITION.fullmatch(receipt.course)
    for number in count(int(last[1]) + 1 if last else 2):
        yield home / f"edition-{number}", {}


def _suits(
    place: Path, handed_out: dict[str, str], files: dict[str, bytes], ours: dict[str, set[str]]
) -> bool:
    """Whether the course can lie here, with no lesson of another edition left among it."""
    if place.is_symlink():
        return False
    # An old lesson that the student brings into a course later is no reason to move the course.
    for name in {*files, *(handed_out or ours)}:
        path = place / name
        if any((place / parent).is_file() for parent in Path(name).parents):
            return False
        if not os.path.lexists(path) or _is_ours(path, ours[name]):
            continue
        if name not in files or not is_copy_of(files[name], _read(path), handed_out.get(name)):
            return False
    return True


def _clear_up(copied: Copied, files: dict[str, bytes], ours: dict[str, set[str]]) -> None:
    """Remove our own files of other editions, and the half-written files of a killed run."""
    editions = (path for path in copied.folder.iterdir() if EDITION.fullmatch(path.name))
    for place in [copied.folder, *sorted(path for path in editions if not path.is_symlink())]:
        before = len(copied.removed)
        for name in sorted(ours.keys() - (files if place == copied.course else ())):
            path = place / name
            if _is_ours(path, ours[name]):
                with suppress(OSError):
                    path.unlink(missing_ok=True)
                    copied.removed.append(path)
            elif os.path.lexists(path):
                copied.older.append(path)
        for folder in {(place / name).parent for name in ours}:
            for part in folder.glob(f"{PART}*"):
                writer = part.name.removeprefix(PART).partition("-")[0]
                if writer.isdecimal() and not psutil.pid_exists(int(writer)):
                    part.unlink(missing_ok=True)
        if len(copied.removed) > before:
            with suppress(OSError):
                place.rmdir()  # Only if it is empty.


def _read(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes() if path.is_file() else b""
    return b""


def _is_ours(path: Path, digests: set[str]) -> bool:
    """A link is never ours, nor is what lies behind one."""
    if not path.is_file() or path.resolve() != path:
        return False
    content = _read(path)  # An older receipt may have the digest of a file with CRLF.
    return digest(content) in digests or digest(with_line_feeds(content)) in digests


def _write(target: Path, content: bytes, *, replace: bool) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):  # Another launch, or the student, was quicker.
        put_whole(target, [content], replace=replace)


def _notebooks(course: Path, files: dict[str, bytes]) -> Iterator[bytes]:
    """The notebooks that lie in the course as they were handed out."""
    for name, content in files.items():
        if name.endswith(".ipynb") and _read(course / name) == content:
            yield content


def _trust(notebooks: list[bytes]) -> None:
    """Do what `jupyter trust` does, since JupyterLab hides an unsigned notebook's SVG outputs.

    A signature covers the content, so a notebook that someone else has changed gains nothing.
    """
    import nbformat
    from nbformat.sign import NotebookNotary

    try:
        notary = NotebookNotary()
        Path(notary.data_dir).mkdir(parents=True, exist_ok=True)
        for content in notebooks:
            notary.sign(nbformat.reads(content.decode("utf-8"), as_version=4))
        notary.store.close()
    except (OSError, sqlite3.Error):
        return  # With a read-only home, those pictures appear once their cells are run.
