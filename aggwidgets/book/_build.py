"""Building the book: gather its pages, run Sphinx, check the links, and add the widgets."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from .._errors import InputError
from ._sources import Sources

RECEIPT = ".aggwidgets-book.json"
_NEEDED = ("sphinx", "myst_nb", "sphinx_book_theme", "mathjax", "platformdirs")


def build(
    folder: Path,
    sources: Sources,
    *,
    only: Sequence[str] = (),
    live: bool = False,
    say: Callable[[str], object] = print,
) -> None:
    """Write the site into `folder`, which is left as it was if anything warns or fails.

    `live` adds Python to its pages, which takes the network the first time.
    """
    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        raise InputError(
            f"The book needs {', '.join(missing)}. Install aggwidgets again with its `book` "
            'extra, as in `pip install ".[book]"`.'
        )
    from ._frames import record_widgets
    from ._links import broken_links
    from ._pages import write_pages

    earlier = _earlier_files(folder)
    with tempfile.TemporaryDirectory(prefix="aggwidgets-book-") as scratch:
        pages, site = Path(scratch, "pages"), Path(scratch, "site")
        scripts = ""
        if live:
            from .live._course import course_files
            from .live._runtime import add_python

            scripts = add_python(site, partial(course_files, sources.lessons), say)
        notebooks = write_pages(pages, sources, only, scripts)
        say("Writing the pages.")
        _run_sphinx(pages, site)
        if broken := broken_links(site):
            raise InputError(f"The book has links that lead nowhere: {'; '.join(broken)}.")
        # Last, since it takes longest, and so that the search doesn't find a picture's labels.
        record_widgets(notebooks, sources.lessons, site, say)
        _hand_over(site, folder, earlier)


def _run_sphinx(pages: Path, site: Path) -> None:
    """In a process of its own, since Sphinx changes docutils and logging for good."""
    options = ["--quiet", "--no-color", "--fail-on-warning", "--doctree-dir", f"{site}-trees"]
    done = subprocess.run(
        [sys.executable, "-m", "sphinx", *options, str(pages), str(site)],
        env={**os.environ, "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        said = done.stderr.replace(f"{pages.resolve()}{os.sep}", "")
        raise InputError(f"Sphinx wouldn't build the book: {said}")


def _earlier_files(folder: Path) -> set[str]:
    """The files of the book that is there already. Only those may be replaced."""
    if not folder.exists():
        return set()
    if not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the book.")
    with suppress(OSError, ValueError, LookupError, TypeError):
        return _files_in(folder) & {*json.loads((folder / RECEIPT).read_bytes())["files"], RECEIPT}
    if any(not path.name.startswith(".") for path in folder.iterdir()):
        raise InputError(f"{folder} holds files that aren't the book's. Name a new folder.")
    return set()


def _hand_over(site: Path, folder: Path, earlier: set[str]) -> None:
    files = _files_in(site)
    theirs = sorted(name for name in files - earlier if os.path.lexists(folder / name))
    if theirs:
        raise InputError(f"{folder / theirs[0]} isn't the book's, and is in its way. Move it.")
    folder.mkdir(parents=True, exist_ok=True)
    for name in earlier:
        (folder / name).unlink(missing_ok=True)
    # The receipt goes first, so that a copy that is cut short can be replaced.
    (folder / RECEIPT).write_text(json.dumps({"version": 1, "files": sorted(files)}), "utf-8")
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(site / name, folder / name)


def _files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
