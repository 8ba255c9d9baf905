"""Making it safe to fork, as a ProcessPoolExecutor does, while a widget's thread is at work.

The child gets a copy of each lock but not of the thread that holds it, and would wait for ever.
"""

import os
import sys
import threading
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from weakref import WeakSet

_held = threading.local()


class Lock:
    """A re-entrant lock, which a forked child finds free. Every lock of ours is one of these."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        _locks.add(self)

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def _free_in_child(self) -> None:
        if self._lock.acquire(blocking=False):  # It is free, or the thread that forked has it.
            self._lock.release()
        else:
            self._lock = threading.RLock()


_locks: WeakSet[Lock] = WeakSet()


def _our_modules() -> list[str]:
    return [name for name in list(sys.modules) if name.startswith("aggwidgets.")]


def _before() -> None:
    for name in _our_modules():
        with suppress(ImportError):
            import_module(name)  # This waits, if another thread is in the middle of importing it.
    compiler = sys.modules.get("numba.core.compiler_lock")
    if lock := getattr(compiler, "global_compiler_lock", None):
        lock.acquire()
        _held.lock = lock


def _after() -> None:
    if lock := vars(_held).pop("lock", None):
        lock.release()


def _after_in_child() -> None:
    _after()
    for lock in _locks:
        lock._free_in_child()
    if sys.version_info < (3, 12):  # Until then, each cached property has a lock.
        things = (thing for name in _our_modules() for thing in vars(sys.modules[name]).values())
        for cls in (thing for thing in things if isinstance(thing, type)):
            for member in vars(cls).values():
                if isinstance(member, cached_property):
                    vars(member)["lock"] = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before, after_in_parent=_after, after_in_child=_after_in_child)
