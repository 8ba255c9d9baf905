"""What SnapshotComparer fits: which parameters, over what ranges, and to which snapshots."""

import re
from collections.abc import Mapping
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from ...inference.search._family import checked_range
from ...kernels._kernel import Kernel
from ...kernels._parameters import matching_name
from .._settings import FrozenDict

Ranges = dict[str, tuple[float, float]]

# The values of the setting `fit`, but for False.
MODES = {
    True: "this snapshot",
    "series": "all, as one system",
    "independent": "all, as separate experiments",
}


def as_ranges(name: str, value: Any) -> Ranges | None:
    if value is None:
        return None
    if not isinstance(value, Mapping) or not 1 <= len(value) <= 2:
        raise InputError(
            f"{name} = {shown(value)} won't do: give one or two ranges, as in "
            "{'alpha': (-1, 4)}, or None for the slider's."
        )
    return FrozenDict({str(key): checked_range(str(key), pair) for key, pair in value.items()})


def ranges_for(K: Kernel, given: Ranges | None) -> Ranges:
    """By default the sliders' ranges: of both parameters if there are two, or else the first."""
    if given:
        return {matching_name(name, K.parameters, K._label): ends for name, ends in given.items()}
    usual = [(name, (float(r.low), float(r.high))) for name, r in K.ranges.items()]
    return dict(usual if len(usual) == 2 else usual[:1])


def read_ranges(text: str) -> dict[str, Any] | None:
    """
    >>> read_ranges("alpha = −1 to 4; beta 0:1/2")
    {'alpha': ('−1', '4'), 'beta': ('0', '1/2')}
    """
    ranges = {}
    for part in filter(str.strip, text.split(";")):
        found = re.fullmatch(r"\s*(\w+)[\s=]+(\S+?)\s*(?:to|:|\.\.)\s*(\S+)\s*", part[:200])
        if found is None:
            raise InputError(f"{shown(part)} isn't a range: write one as in alpha = -1 to 4.")
        ranges[found[1]] = found[2], found[3]
    return ranges or None


def ranges_text(ranges: Ranges) -> str:
    return "; ".join(f"{name} = {low:.12g} to {high:.12g}" for name, (low, high) in ranges.items())
