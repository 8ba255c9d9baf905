"""Copying the lessons out of the package, into a folder where the student can change them."""

import os
import sqlite3
from dataclasses import dataclass, field
from pathlib import Path

from .._errors import InputError

FIRST_LESSON = "00_tour.ipynb"


@dataclass
class Copied:
    """What `copy_lessons` did with each file."""

    folder: Path
    new: list[Path] = field(default_factory=list)
    same: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [
            f"The lessons are in {self.folder}: {len(self.new)} copied, "
            f"{len(self.same)} there already, {len(self.kept)} kept as you have them."
        ]
        lines += [f"  kept {path.relative_to(self.folder)}" for path in self.kept]
        if self.kept:
            lines.append("For a fresh copy of one, rename yours and run this command again.")
        return "\n".join(lines)


def lessons_folder() -> Path:
    """The original lessons: a checkout's live folder, or else the wheel's copy of it."""
    here = Path(__file__).resolve().parent
    checkout = here.parent.parent
    if (checkout / "pyproject.toml").is_file() and (checkout / "lessons" / FIRST_LESSON).is_file():
        return checkout / "lessons"
    if (here / "_lessons" / FIRST_LESSON).is_file():
        return here / "_lessons"
    raise InputError("This installation of aggwidgets has no lessons. Install it again with pip.")


def copy_lessons(folder: str | os.PathLike[str]) -> Copied:
    """Put each lesson that `folder` lacks into it. No existing file is written to."""
    source = lessons_folder()
    copied = Copied(Path(folder).expanduser().resolve())
    if copied.folder.exists() and not copied.folder.is_dir():
        raise InputError(f"{copied.folder} is a file. Name a folder for the lessons.")
    originals = []
    for original in sorted(source.rglob("*")):
        name = original.relative_to(source)
        if not original.is_file() or any(part.startswith((".", "__")) for part in name.parts):
            continue
        # Bytes, not shutil.copy: that would carry over a read-only installation's permissions.
        content, target = original.read_bytes(), copied.folder / name
        if not os.path.lexists(target):
            _write_new(target, content)
            copied.new.append(target)
        elif target.is_file() and target.read_bytes() == content:
            copied.same.append(target)
        else:
            copied.kept.append(target)
            continue
        if name.suffix == ".ipynb":
            originals.append(content)
    _trust(originals)
    return copied


def _write_new(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        # Half a file would pass for the student's own changes from then on.
        target.unlink()
        raise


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
