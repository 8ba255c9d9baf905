"""A cache that is bounded in bytes, and that the widgets' threads can share."""

from collections.abc import Hashable
from typing import Generic, TypeVar

from .._host import Lock

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Cache(Generic[Key, Value]):
    """Forgets the values least recently used, once they take more than `capacity` bytes."""

    def __init__(self, capacity: int, entries: int = 32) -> None:
        self._capacity, self._entries = capacity, entries
        self._items: dict[Key, tuple[Value, int]] = {}
        self._lock = Lock()

    def get(self, key: Key) -> Value | None:
        with self._lock:
            if key not in self._items:
                return None
            self._items[key] = self._items.pop(key)
            return self._items[key][0]

    def put(self, key: Key, value: Value, nbytes: int) -> None:
        with self._lock:
            self._items.pop(key, None)
            self._items[key] = value, nbytes
            while len(self._items) > self._entries or self.nbytes > self._capacity:
                del self._items[next(iter(self._items))]

    @property
    def nbytes(self) -> int:
        return sum(size for _, size in self._items.values())

    def clear(self) -> None:
        with self._lock:
            self._items.clear()
