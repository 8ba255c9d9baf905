"""Where a widget finds itself: whether anyone is watching, and whether the kernel is busy."""

import os
import sys
import threading
from functools import cache
from pathlib import Path
from typing import Any

from ._abilities import has_numba

_executing: set[int] = set()  # The threads that are running a cell, or answering a control.


def is_numba_unloaded() -> bool:
    """Whether the next compiled loop will first spend a second or so on loading Numba."""
    return has_numba() and "numba" not in sys.modules


def is_cell_running() -> bool:
    """Whether IPython is running a cell, or answering a control. The first call begins to look."""
    _watch_the_kernel()
    return bool(_executing)


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


@cache
def _watch_the_kernel() -> None:
    if events := getattr(_shell(), "events", None):
        events.register("pre_execute", lambda: _executing.add(threading.get_ident()))
        events.register("post_execute", lambda: _executing.discard(threading.get_ident()))


def is_run_unattended() -> bool:
    """Whether nbconvert or the like is running this cell, so that nobody can use the controls.

    Such tools allow no input(). Nor do Voilà and some servers that run the cells themselves, whose
    pages are live. The environment variable AGGWIDGETS_LIVE, as 1 or 0, settles it.
    """
    if (live := os.environ.get("AGGWIDGETS_LIVE")) in ("0", "1"):
        return live == "0"
    kernel = getattr(_shell(), "kernel", None)
    if not hasattr(kernel, "get_parent") or any(name.startswith("VOILA_") for name in os.environ):
        return False
    request = kernel.get_parent()  # type: ignore[union-attr]
    return request.get("content", {}).get("allow_stdin") is False and not _is_a_servers_kernel()


def _is_a_servers_kernel() -> bool:
    """Whether a Jupyter server started this kernel for a notebook that someone opened.

    A tool that is run from a cell inherits the session's name, but keeps its connection elsewhere.
    """
    from ipykernel.connect import get_connection_file

    if not os.environ.get("JPY_SESSION_NAME"):
        return False
    return Path(get_connection_file()).name.startswith("kernel-")
