"""Somewhere for Jupyter and the libraries to write, where the user's home is read-only."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jupyter_core.paths import jupyter_config_dir

_FOLDERS = (
    "JUPYTER_CONFIG_DIR",
    "JUPYTER_DATA_DIR",
    "JUPYTERLAB_SETTINGS_DIR",
    "JUPYTERLAB_WORKSPACES_DIR",
    "IPYTHONDIR",
    "MPLCONFIGDIR",
    "NUMBA_CACHE_DIR",
)


@contextmanager
def writable_folders() -> Iterator[None]:
    """If the home can't be written to, lend temporary folders to those that have none named."""
    unnamed = [name for name in _FOLDERS if not os.environ.get(name)]
    if not unnamed or os.access(Path.home(), os.W_OK):
        yield
        return
    if Path(jupyter_config_dir()).is_dir() and "JUPYTER_CONFIG_DIR" in unnamed:
        unnamed.remove("JUPYTER_CONFIG_DIR")  # Jupyter only reads it, and its settings must hold.
    with tempfile.TemporaryDirectory(prefix="aggwidgets-", ignore_cleanup_errors=True) as lent:
        for name in unnamed:
            Path(lent, name).mkdir()
            os.environ[name] = str(Path(lent, name))
        try:
            yield
        finally:
            for name in unnamed:
                del os.environ[name]
