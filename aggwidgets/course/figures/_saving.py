"""Saving the figures and tables as files, for `aggwidgets figures`."""

import inspect
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..._checks import shown, whole
from ..._errors import InputError
from ..._writing import write_whole
from .. import figures

_NAMES = [name for name in figures.__all__ if name.startswith(("figure_", "table_"))]
_SUFFIXES = {"figure": (".png", ".svg", ".csv"), "table": (".md",)}


def save_all(
    folder: str | os.PathLike[str],
    runs: int | None = None,
    only: Iterable[int | str] | None = None,
    overwrite: bool = False,
) -> Iterator[Path]:
    """Check the request at once, then make each file as the result is iterated, and yield its path.

    A figure is saved as PNG and SVG, with its numbers as CSV, and a table as Markdown. `only`
    takes 7 for Fig. 7, "II" for Table II, or a function's name.
    """
    runs = None if runs is None else whole("runs", runs, 1)
    names = _NAMES if only is None else list(dict.fromkeys(map(_name_of, only)))
    folder = Path(folder)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the figures.")
    for name in [] if overwrite else names:
        for suffix in _SUFFIXES[name.partition("_")[0]]:
            if os.path.lexists(folder / (name + suffix)):
                raise InputError(
                    f"{folder / (name + suffix)} exists already. Name another folder, or "
                    "overwrite with --force."
                )
    folder.mkdir(parents=True, exist_ok=True)
    return (path for name in names for path in _save(name, folder, runs, overwrite))


def _name_of(item: int | str) -> str:
    word = re.sub(r"[\s._]", "", str(item)).lower()
    if found := re.fullmatch(r"(?:fig|figure)?(\d{1,2})", word):
        word = f"figure_{int(found[1])}"
    elif found := re.fullmatch(r"(?:table)?(i{1,3})|table(\d)", word):
        word = f"table_{found[2] or len(found[1])}"
    if word not in _NAMES:
        raise InputError(
            f"only = {shown(item)} isn't made here: give figures from 3 to 15, or the tables I, II "
            "and III. Figs. 1 and 2 are photographs."
        )
    return word


def _save(name: str, folder: Path, runs: int | None, overwrite: bool) -> Iterator[Path]:
    make = getattr(figures, name)
    made = make(runs) if "runs" in inspect.signature(make).parameters else make()
    for suffix, content in made._files().items():
        path = folder / (name + suffix)
        write_whole(path, content, overwrite=overwrite)
        yield path
