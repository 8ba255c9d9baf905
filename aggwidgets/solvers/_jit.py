"""Numba's compiler, as the inner loops use it. Import this only from modules loaded on demand."""

from collections.abc import Callable
from typing import Any

import numba


def jit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, releasing the GIL, and cached on disk wherever a folder can be written."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return numba.njit(cache=True, **settings)(function)
        except (RuntimeError, OSError):  # No cache folder is writable: compile in each process.
            return numba.njit(**settings)(function)

    return compile_lazily
