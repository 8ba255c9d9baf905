"""What a pandas Series says of clusters: their sizes, or the count of each size."""

import re
import sys
import warnings
from numbers import Real
from typing import Any

from .._errors import InputError

_SIZE = re.compile(r"(?i)^[sg]$|size|length|mass")
_LABEL = re.compile(r"(?i)cluster|chain|aggregate|molecule|label|parent|(^|[\W_])(id|mol)")
_SAY_WHICH = "Give series.to_dict() for {size: count}, or series.tolist() for a list of sizes."


def is_series(value: object) -> bool:
    return hasattr(value, "iloc") and getattr(value, "ndim", None) == 1


def sizes_in(series: Any) -> dict[Any, Any] | list[Any]:
    """{size: count} for what value_counts() makes of sizes. Any other Series means its values."""
    keys, values = series.index.get_level_values(-1).tolist(), series.tolist()
    are_fractions = all(isinstance(v, float) and v < 1 for v in values) and len(values) > 1
    if series.name == "proportion" or are_fractions:
        raise InputError(
            "The Series holds fractions, but N and k follow only from counts. Call "
            "value_counts() without normalize=True."
        )
    if not _index_may_hold_sizes(series, keys):
        return list(values)
    if series.name == "count" or _is_unmarked_count(series, keys, values):
        if series.index.nlevels > 1:
            raise InputError(
                f"The Series counts combinations of {list(series.index.names)}. Count the sizes "
                "of one snapshot, or give it to read_snapshots."
            )
        return dict(zip(keys, values, strict=True))
    return list(values)


def _index_may_hold_sizes(series: Any, keys: list[Any]) -> bool:
    """False if it numbers rows or labels clusters. The count of a label is a size itself."""
    name = str(series.index.names[-1] or "")
    if not series.index.is_unique:
        return False
    if _SIZE.search(name):
        return True
    is_range = type(series.index).__name__ == "RangeIndex" and keys[:1] != [1]
    has_words = any(isinstance(key, str) and not key.isdecimal() for key in keys)
    return not (is_range or has_words or _LABEL.search(name) or 0 in filter(_is_real, keys))


def _is_real(key: object) -> bool:
    return isinstance(key, Real)


def _is_unmarked_count(series: Any, keys: list[Any], values: list[Any]) -> bool:
    """pandas 1 didn't name its counts, so they look like some rows of a column. Warn of that."""
    if not all(map(_is_real, keys + values)) or type(series.index).__name__ == "RangeIndex":
        return False
    name, falls = series.index.names[-1], series.is_monotonic_decreasing
    is_count = sys.modules["pandas"].__version__.startswith("1.") and not name
    is_count = is_count and (falls or 1 in keys)
    monomers_lead = 1 in keys and values[keys.index(1)] == max(values) > min(values)
    if is_count or (_SIZE.search(str(name)) if name else monomers_lead):
        taken = "counts of the sizes in its index" if is_count else "sizes, and its index ignored"
        warnings.warn(f"The Series' values were taken as {taken}. {_SAY_WHICH}", stacklevel=4)
    return is_count
