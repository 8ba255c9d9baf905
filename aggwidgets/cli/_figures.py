"""`figures`: the review's figures and tables, as files."""

import argparse
from pathlib import Path

from ._arguments import AddCommand, items, number


def add_commands(command: AddCommand) -> None:
    figures = command("figures", "make the review's figures and tables again, in DIR", _figures)
    figures.add_argument("folder", metavar="DIR")
    figures.add_argument("--runs", type=number, help="runs per simulation (default: the review's)")
    figures.add_argument("--only", metavar="7,8", type=items, help="make just these")
    figures.add_argument("--force", action="store_true", help="overwrite files that exist")


def _figures(arguments: argparse.Namespace) -> None:
    from ..course.figures._saving import save_all

    for path in save_all(
        Path(arguments.folder).expanduser(),
        runs=arguments.runs,
        only=arguments.only,
        overwrite=arguments.force,
    ):
        print(path, flush=True)
