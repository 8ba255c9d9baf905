"""Starting JupyterLab on the lessons."""

import json
import signal
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from jupyter_server.serverapp import flags as server_flags
from jupyterlab.labapp import LabApp

from .._errors import InputError
from ..course.record._map import next_lesson
from ._copying import FIRST_LESSON, Copied
from ._server import PatientServer, settings


def split_arguments(words: Sequence[str]) -> tuple[str | None, list[str]]:
    """The folder, if one is named, and the options that are meant for Jupyter.

    >>> split_arguments(["--port", "8899", "--no-browser", "my lessons"])
    ('my lessons', ['--port=8899', '--no-browser'])
    """
    flags = {*server_flags, *LabApp.flags}
    folders, options = [], []
    rest = list(words)
    while rest:
        word = rest.pop(0)
        if not word.startswith("-"):
            folders.append(word)
        elif "=" in word or word.lstrip("-") in flags or not rest or rest[0].startswith("-"):
            options.append(word)
        else:
            options.append(f"{word}={rest.pop(0)}")
    if len(folders) > 1:
        raise InputError(
            f"Name one folder, not {len(folders)}: {', '.join(folders)}. Put quotes around a name "
            "that has spaces."
        )
    return (folders[0] if folders else None), options


def check_ipywidgets() -> None:
    """Installing leaves ipywidgets 7 in place, for Google Colab. JupyterLab needs 8."""
    if (found := version("ipywidgets")).startswith("7."):
        raise InputError(
            f"JupyterLab can't show the widgets with ipywidgets {found}. Upgrade it: "
            'python -m pip install "ipywidgets>=8.1.2"'
        )


def landing(copied: Copied) -> str:
    """The lesson to open, from the served folder.

    It is the one last worked in. Failing that, as in a new edition, the record says which is next.
    """
    worked_in = filter(_has_a_place, copied.kept)
    lesson = max(worked_in, key=lambda path: path.stat().st_mtime_ns, default=None)
    lesson = lesson or copied.course / (next_lesson(copied.folder) or FIRST_LESSON)
    lesson = lesson if lesson.is_file() else copied.course / FIRST_LESSON
    return lesson.relative_to(copied.folder).as_posix()


def _has_a_place(path: Path) -> bool:
    """Whether reading.js has marked the place reached in this file."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        return "place" in json.loads(path.read_bytes())["metadata"]["aggwidgets"]
    return False


def start_lab(copied: Copied, options: Sequence[str]) -> None:
    """Serve the folder until stopped. In this process, so that signals reach Jupyter itself."""
    ours = {
        f"--{section}.{name}": value
        for section, values in settings().items()
        for name, value in values.items()
    }
    ours |= {
        "--ServerApp.root_dir": str(copied.folder),
        "--LabApp.default_url": f"/lab/tree/{landing(copied)}",
        # Containers often have no user but root.
        "--ServerApp.allow_root": "True",
        # One Ctrl-C is enough.
        "--ServerApp.answer_yes": "True",
    }
    theirs = {option.partition("=")[0] for option in options}
    defaults = [f"{name}={value}" for name, value in ours.items() if name not in theirs]
    # On Windows, or with no terminal, Jupyter meets Ctrl-C by leaving without shutting its kernels
    # down. It does shut them down on SIGTERM.
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    LabApp.serverapp_class = PatientServer
    LabApp.launch_instance(argv=[*defaults, *options])
