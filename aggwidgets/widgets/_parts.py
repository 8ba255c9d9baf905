"""A widget's parts, which open one at a time: their names, and the buttons that open them."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from .._checks import shown
from .._errors import InputError
from ..plots._svg import escaped, tag
from ..plots.text._html import button

Reveal: TypeAlias = str | Iterable[str] | None

COMMON = {"code": "Python", "save": "save"}


def checked_parts(value: Any, parts: Collection[str]) -> tuple[str, ...]:
    """Some names, one name or "all", as names in the order of `parts`.

    >>> checked_parts(["t", "N"], ["N", "t", "s"]), checked_parts("all", ["N", "t"])
    (('N', 't'), ('N', 't'))
    """
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    names = list(value) if is_list else [value]
    for name in names:
        if not isinstance(name, str) or name not in (*parts, "all"):
            raise InputError(
                f"reveal has {shown(name)}, which is no part of this widget. Give a list from "
                f"{', '.join(map(repr, parts))}; or 'all'."
            )
    return tuple(name for name in parts if name in names or "all" in names)


def opening(reveal: Any, usual: Iterable[str], **asked: object) -> Any:
    """`reveal` if it is given, and otherwise the usual parts with those that arguments ask for.

    >>> opening(None, ["t"], average=True, odds=False), opening([], ["t"], average=True)
    (['t', 'average'], [])
    """
    return [*usual, *(name for name in asked if asked[name])] if reveal is None else reveal


def differs(argument: object, default: object) -> bool:
    """Whether an argument, not yet checked, is anything but its default."""
    return type(argument) is not type(default) or argument != default


@lru_cache(maxsize=64)
def more_buttons(is_choosing: bool, is_all: bool) -> str:
    choose = button("choose", "More…", label="More parts", pressed=is_choosing)
    return tag(
        "div", choose, button("all", "Show less" if is_all else "Show all"), class_="aw-group"
    )


def part_buttons(parts: Mapping[str, str], reveal: Collection[str]) -> str:
    """A button for each part, with the key "part:name"."""
    each = (
        button(f"part:{name}", escaped(words), pressed=name in reveal)
        for name, words in parts.items()
    )
    return tag("div", each, class_="aw-group aw-parts", role="group", aria_label="Parts on show")
