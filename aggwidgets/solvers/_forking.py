"""Making it safe to fork, as a ProcessPoolExecutor does, while a widget's thread is at work.

The child gets a copy of each lock but not of the thread that holds it, and would wait for ever.
"""

import os
import sys
import threading
from contextlib import suppress
from functools import cached_property
from importlib import import_module

_held = threading.local()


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
    if sys.version_info < (3, 12):  # Until then, each cached property has a lock.
        things = (thing for name in _our_modules() for thing in vars(sys.modules[name]).values())
        for cls in (thing for thing in things if isinstance(thing, type)):
            for member in vars(cls).values():
                if isinstance(member, cached_property):
                    vars(member)["lock"] = threading.RLock()


def guard_forks() -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=_before, after_in_parent=_after, after_in_child=_after_in_child)
