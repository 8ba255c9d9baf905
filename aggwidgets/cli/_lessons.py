"""`lab` and `lessons`: handing out the course."""

import argparse
from collections.abc import Sequence

from ._arguments import AddCommand

DEFAULT_FOLDER = "aggwidgets-lessons"


def add_commands(command: AddCommand) -> None:
    lab = command("lab", "put the current course in DIR, and open it in JupyterLab")
    lab.add_argument("folder", metavar="DIR", nargs="?", help=f"default: ./{DEFAULT_FOLDER}")
    lab.epilog = "Other options, such as --no-browser and --port 8899, go to JupyterLab."

    lessons = command("lessons", "put the current course in DIR; your work is kept", _lessons)
    lessons.add_argument("folder", metavar="DIR")
    lessons.add_argument(
        "--install-from",
        metavar="URL",
        help="begin each lesson with a cell that installs aggwidgets from this wheel, archive or "
        'git+https:// URL, as Google Colab needs; "" takes the cell out again',
    )


def _lessons(arguments: argparse.Namespace) -> None:
    from ..launch._copying import copy_lessons

    print(copy_lessons(arguments.folder, arguments.install_from))


def run_lab(words: Sequence[str]) -> None:
    from ..launch._copying import copy_lessons
    from ..launch._home import writable_folders

    with writable_folders():
        # Jupyter reads its folders on import.
        from ..launch._lab import check_ipywidgets, split_arguments, start_lab

        check_ipywidgets()
        folder, options = split_arguments(words)
        copied = copy_lessons(folder or DEFAULT_FOLDER)
        banner = "Starting JupyterLab, which saves your work as you go. To stop, press Ctrl-C here."
        print(copied, banner, sep="\n", flush=True)
        start_lab(copied, options)
