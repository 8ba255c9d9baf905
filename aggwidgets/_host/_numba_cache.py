"""Numba's cache of machine code, made safe against a full disk and damaged files.

It is built on Numba's private parts, because `cache=True` raises on the first and crashes the
process on the second. `jit` does without it if they change.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


class OptionalCache(FunctionCache):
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
