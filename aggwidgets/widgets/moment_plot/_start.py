"""A start, {size: count}, as a setting and as text in a box."""

import math
import re
from typing import Any, TypeAlias

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import as_state
from .._settings import FrozenDict

MAX_N = 5_000

Start: TypeAlias = dict[int, int] | None  # None is monomers.

_NUMBER = r"\s*([0-9]{1,9})\s*"
_NAMED = {"": 1, "monomers": 1, "dimers": 2, "trimers": 3, "tetramers": 4}


def checked_start(name: str, value: Any) -> Start:
    if value is None:
        return None
    try:
        state = as_state(value)
    except InputError as error:
        raise InputError(f"{name} = {shown(value)}: {error}") from None
    if not 1 <= state.N <= MAX_N:
        raise InputError(
            f"{name} = {shown(value)} has mass {shown(state.N)}: give one from 1 to {MAX_N:,}."
        )
    return FrozenDict(state.counts)


def mass(start: dict[int, int]) -> int:
    return sum(s * n for s, n in start.items())


def mass_step(start: Start) -> int:
    """The mass of the smallest start in the same proportions."""
    return 1 if start is None else mass(start) // math.gcd(*start.values())


def rescaled(start: dict[int, int], N: int) -> dict[int, int]:
    """The start in the same proportions whose mass is the largest up to N, or else the smallest.

    >>> rescaled({1: 10, 2: 5}, 43)
    {1: 20, 2: 10}
    """
    copies, common = max(1, N // mass_step(start)), math.gcd(*start.values())
    return FrozenDict({s: n // common * copies for s, n in start.items()})


def read_start(text: str, N: int) -> Start:
    """A start from "monomers", "dimers" or "4-mers", of mass about N, or from "size: count" pairs.

    >>> read_start("4-mers", 100), read_start("1: 40, 3: 20", 7), read_start("monomers", 7)
    ({4: 25}, {1: 40, 3: 20}, None)
    """
    words = text.strip().strip("{}").lower()
    equal = re.fullmatch(f"{_NUMBER}(?:-?mers?)?", words)
    d = int(equal[1]) if equal else _NAMED.get(words, _NAMED.get(words + "s"))
    if d:
        return None if d == 1 else rescaled({d: 1}, N)
    pairs = [
        re.fullmatch(f"{_NUMBER}:{_NUMBER}", part) for part in re.split("[,;]", words.rstrip(",; "))
    ]
    start: dict[int, int] = {}
    for pair in pairs:
        if pair is None:
            raise InputError(
                f"start = {shown(text)} won't do: type monomers, dimers or 4-mers, or size: count "
                "pairs such as 1: 40, 3: 20."
            )
        start[int(pair[1])] = start.get(int(pair[1]), 0) + int(pair[2])
    return start


def start_text(start: Start) -> str:
    if start is None or set(start) == {1}:
        return "monomers"
    if len(start) == 1:
        return f"{min(start)}-mers"
    return ", ".join(f"{s}: {n}" for s, n in start.items())
