"""`progress`: what a student has done."""

import argparse
from pathlib import Path

from ._arguments import AddCommand
from ._lessons import DEFAULT_FOLDER


def add_commands(command: AddCommand) -> None:
    progress = command("progress", "show what you have done, and where to go on", _progress)
    where = f"the lessons (default: this folder if it has them, or else ./{DEFAULT_FOLDER})"
    progress.add_argument("folder", metavar="DIR", nargs="?", help=where)


def _progress(arguments: argparse.Namespace) -> None:
    from ..course import progress
    from ..course.record._log import working_folder

    usual = working_folder() or (DEFAULT_FOLDER if Path(DEFAULT_FOLDER).is_dir() else None)
    print(progress(arguments.folder or usual))
