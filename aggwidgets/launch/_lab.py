"""Starting JupyterLab on the lessons."""

import signal
from collections.abc import Sequence
from importlib.metadata import version

from ipykernel.kernelspec import KERNEL_NAME, RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.serverapp import flags as server_flags
from jupyterlab.labapp import LabApp

from .._errors import InputError
from ..course.record._map import next_lesson
from ._connection import QuickConnection
from ._copying import FIRST_LESSON, Copied
from ._stills import StillsWithoutKernel


class OwnPython(KernelSpecManager):
    """Makes "python3" the running interpreter, the one sure to have aggwidgets.

    The user's own "python3" kernelspec would otherwise win, and may name any Python at all.
    """

    def find_kernel_specs(self) -> dict[str, str]:
        return {**super().find_kernel_specs(), KERNEL_NAME: str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name.lower() != KERNEL_NAME:
            return super().get_kernel_spec(kernel_name)
        # Without this, the debugger warns of frozen modules each time that a kernel starts.
        quiet = {"env": {"PYDEVD_DISABLE_FILE_VALIDATION": "1"}}
        return KernelSpec(resource_dir=str(RESOURCES), **(get_kernel_dict() | quiet))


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
    """The lesson to open, from the served folder: where the student left off, or else the tour."""
    lesson = copied.course / (next_lesson(copied.folder) or FIRST_LESSON)
    lesson = lesson if lesson.is_file() else copied.course / FIRST_LESSON
    return lesson.relative_to(copied.folder).as_posix()


def start_lab(copied: Copied, options: Sequence[str]) -> None:
    """Serve the folder until stopped. In this process, so that signals reach Jupyter itself."""
    ours = {
        "--ServerApp.root_dir": str(copied.folder),
        "--LabApp.default_url": f"/lab/tree/{landing(copied)}",
        "--ServerApp.kernel_spec_manager_class": _dotted(OwnPython),
        "--ServerApp.contents_manager_class": _dotted(StillsWithoutKernel),
        "--ServerApp.kernel_websocket_connection_class": _dotted(QuickConnection),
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
    LabApp.launch_instance(argv=[*defaults, *options])


def _dotted(cls: type) -> str:
    return f"{cls.__module__}.{cls.__name__}"
