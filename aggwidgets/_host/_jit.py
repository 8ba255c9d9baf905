"""Numba's compiler, as the inner loops use it. Import this only from modules loaded on demand.

Without Numba such a module still loads, but its loops refuse to run: interpreted, they would be a
thousand times slower, and would overflow. Ask `has_numba()`, and call the loop's NumPy twin.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from ._abilities import missing

try:
    import numba
except ImportError:
    numba = None  # type: ignore[assignment]

# An index of this type can't be negative, which saves a compiled loop a test at each use.
uintp: Any = numba.uintp if numba else np.uintp


def jit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, releasing the GIL, and cached on disk wherever that can be done."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        if numba is None:
            return _refuse
        # Numba notices changes to the function's own file only. After an upgrade it would keep a
        # loop built on the old helpers beside it, so the cache's name covers the whole folder.
        function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
        loop = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
        # If no folder is writable, or Numba's private parts have changed, each process compiles.
        with suppress(RuntimeError, OSError, ImportError, AttributeError, TypeError):
            from ._numba_cache import OptionalCache

            loop._cache = OptionalCache(function)
        return loop

    return compile_lazily


def _refuse(*_: Any) -> NoReturn:
    raise missing("numba", "A calculation of this size")


@cache
def _fingerprint(folder: Path) -> str:
    sources = b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:8]
