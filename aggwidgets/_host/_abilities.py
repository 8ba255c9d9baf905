"""Which libraries are here, and whether there are threads. A browser's Python has few of them.

The environment variable AGGWIDGETS_WITHOUT, such as "numba,threads", lists some to do without.
"""

import os
import sys
import time
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .._errors import Refusal

# The name to install, where it isn't the name to import.
_PACKAGES = {"PIL": "pillow", "resvg_py": "resvg-py", "python_calamine": "python-calamine"}

# Seconds of this thread's own work, or of all time where the system doesn't count those.
cpu_time = getattr(time, "thread_time", time.perf_counter)


class MissingLibraryError(Refusal, ModuleNotFoundError):
    """The work needs a library that isn't here. `name` is the name by which it is imported.

    It isn't an InputError, so that nothing takes it for a fault in a user's answer or file.
    """


def has(library: str) -> bool:
    """Whether the library of this import name is here. It isn't imported."""
    if _is_switched_off(library):
        return False
    if library in sys.modules:
        return sys.modules[library] is not None
    return _is_installed(library)


def has_numba() -> bool:
    """Whether compiled loops can run. If not, their NumPy twins do."""
    return has("numba")


def has_threads() -> bool:
    return sys.platform not in ("emscripten", "wasi") and not _is_switched_off("threads")


def need(module: str, purpose: str) -> Any:
    """Import a module of an optional library, or say that `purpose` can't be done without it.

    >>> need("json.decoder", "Reading JSON").__name__
    'json.decoder'
    """
    library = module.partition(".")[0]
    if not has(library):
        raise missing(library, purpose)
    return import_module(module)


def missing(library: str, purpose: str) -> MissingLibraryError:
    package = _PACKAGES.get(library, library)
    if sys.platform == "emscripten":
        advice = "which Python in the browser doesn't have. Run this in Jupyter instead"
    else:
        advice = f"which isn't installed. Install it with: pip install {package}"
    return MissingLibraryError(f"{purpose} needs {package}, {advice}", name=library)


def _is_switched_off(name: str) -> bool:
    return name in os.environ.get("AGGWIDGETS_WITHOUT", "").replace(",", " ").split()


_installed: set[str] = set()


def _is_installed(library: str) -> bool:
    """Only a yes is remembered, since a user may install the library when told to."""
    if library not in _installed:
        try:
            if find_spec(library) is None:
                return False
        except ImportError:
            return False
        _installed.add(library)
    return True
