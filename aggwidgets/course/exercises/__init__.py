"""The course's exercises and guesses: a folder for each part, and a module for each lesson.

A module is named as its notebook is, without the number. It holds `EXERCISES` and `GUESSES`, each
a dict by name.
"""

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any


@cache
def by_lesson(kind: str) -> dict[str, dict[str, Any]]:
    """Every lesson's "EXERCISES" or "GUESSES", under its subject, such as "growth_histories"."""
    found: dict[str, dict[str, Any]] = {}
    for module in pkgutil.walk_packages(__path__, f"{__name__}."):
        if items := getattr(import_module(module.name), kind, None):
            # Each part may have its own "retired".
            found.setdefault(module.name.rpartition("._")[2], {}).update(items)
    return found


def by_name(kind: str) -> dict[str, Any]:
    """All the "EXERCISES" or "GUESSES" of the course."""
    return {name: item for items in by_lesson(kind).values() for name, item in items.items()}
