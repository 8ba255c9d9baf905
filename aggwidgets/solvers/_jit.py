"""Numba's compiler, as the inner loops use it. Import this only from modules loaded on demand."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


def jit(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, releasing the GIL, and cached on disk wherever that can be done."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        # Numba notices changes to the function's own file only. After an upgrade it would keep a
        # loop built on the old helpers beside it, so the cache's name covers the whole folder.
        function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
        loop = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
        with suppress(RuntimeError, OSError):  # No folder is writable: compile in each process.
            loop._cache = _OptionalCache(function)
        return loop

    return compile_lazily


@cache
def _fingerprint(folder: Path) -> str:
    sources = b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:8]


class _OptionalCache(FunctionCache):
    """A cache whose faults, such as a full disk or a damaged file, only cost a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _CheckedFiles:
    """Numba's files, with a checksum, since damaged machine code would crash the process.

    An entry also holds its key: a save that fails half-way leaves the index naming another's file.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: Any, data: Any) -> None:
        body = dumps((key, data))
        entry = hashlib.sha256(body).digest(), body
        try:
            self._files.save(key, entry)
        except Exception:  # A damaged index can raise anything. Begin a new one.
            self.flush()
            self._files.save(key, entry)

    def load(self, key: Any) -> Any:
        with suppress(Exception):
            digest, body = self._files.load(key)
            if hashlib.sha256(body).digest() == digest:
                saved_key, data = pickle.loads(body)
                return data if saved_key == key else None
        return None
