"""Numba's compiler, as the inner loops use it. Import this only from modules loaded on demand."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba


def jit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, releasing the GIL, and cached on disk wherever a folder can be written."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        settings = {"nogil": True, "error_model": "numpy", **options}
        # Numba notices changes to the function's own file only. After an upgrade it would keep a
        # loop built on the old helpers beside it, so the cache's name covers the whole folder.
        function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
        try:
            return numba.njit(cache=True, **settings)(function)
        except (RuntimeError, OSError):  # No cache folder is writable: compile in each process.
            return numba.njit(**settings)(function)

    return compile_lazily


@cache
def _fingerprint(folder: Path) -> str:
    sources = b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:8]
