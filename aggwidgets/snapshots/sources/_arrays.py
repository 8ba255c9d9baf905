"""From a DataFrame, a Series or an array to a table, with no need for pandas."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import State
from .._limits import check_entries
from ..tables._table import Table

_Array = NDArray[Any]


def is_array(source: Any) -> bool:
    """True for NumPy's arrays, and for the columns and tables of pandas and its like."""
    return hasattr(source, "__array__") and not isinstance(source, np.generic)


def is_in_memory(source: Any) -> bool:
    return is_array(source) or isinstance(source, list | tuple | Mapping)


def is_npy(content: object) -> bool:
    return isinstance(content, bytes) and content.startswith(b"\x93NUMPY")


def load_npy(content: bytes) -> _Array:
    try:
        return np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # A damaged header fails in NumPy, tokenize or ast.
        raise InputError(f"The .npy file isn't a plain array ({str(error)[:100]}).") from None


@dataclass
class _Columns(Table):
    """A table that is held by columns, so that only those in use become text."""

    columns: list[_Array] = field(default_factory=list)

    def row(self, i: int) -> list[str]:
        return [_texts(column[i : i + 1])[0] for column in self.columns]

    def cells(self, j: int, rows: slice = slice(None)) -> list[str]:
        return _texts(self.columns[j][rows])


def _texts(values: _Array) -> list[str]:
    if values.dtype.kind == "m":
        values = values / np.timedelta64(1, "s")
    elif values.dtype.kind == "M":
        values = np.datetime_as_string(values, unit="us")
    if values.dtype.kind in "iu":
        return list(map(str, values.tolist()))
    return list(map(_text, values.tolist()))


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    text = "" if value is None else " ".join(str(value)[:100].replace('"', "").split())
    return "" if text in ("<NA>", "NaT") else text


def table_of(source: Any, decimal: str | None) -> Table:
    """Its lines are the rows' positions, from 0."""
    if isinstance(source, Mapping):
        return _table("A dict", *_of_mapping(source), decimal)
    if hasattr(source, "columns") or hasattr(source, "iloc"):
        return _table(*_of_pandas(source), decimal)
    if _is_from_unique(source):
        return _table("A pair of arrays", ["", "count"], list(source), decimal)
    if isinstance(source, list | tuple) and source and all(map(_is_sequence, source)):
        return _of_rows("A list", [_array(row) for row in source], decimal)
    array = _array(source)
    if array.ndim == 2 and len(array) < array.shape[1]:
        return _of_rows("An array", list(array), decimal)
    names = list(array.dtype.names or ())
    columns = list(array.T) if array.ndim == 2 else [array[name] for name in names] or [array]
    return _table("An array", names if array.ndim < 2 else [], columns, decimal)


def _of_pandas(source: Any) -> tuple[str, list[str], list[_Array]]:
    if hasattr(source, "columns"):
        kind, names = "A DataFrame", [_name(name) for name in source.columns]
        by_place = getattr(source, "iloc", source)
        columns = [np.asarray(by_place[:, j]) for j in range(len(names))]
    else:
        kind, names, columns = "A Series", [_name(source.name or 0)], [np.asarray(source)]
    for name, level in _index_of(source):
        if not name or name not in names:
            names, columns = [*names, name], [*columns, level]
    return kind, names, columns


def _table(kind: str, names: list[str], columns: list[_Array], decimal: str | None) -> Table:
    if len({c.shape for c in columns}) != 1 or columns[0].ndim != 1 or not columns[0].size:
        raise InputError("source isn't a table: give a list of sizes, or columns of one length.")
    check_entries(len(columns[0]))
    if names == [str(j) for j in range(len(names))]:  # pandas made them up.
        names = []
    lines = np.arange(len(columns[0]))
    return _Columns(
        (), lines, "\t", len(columns), decimal or ".", names, kind=kind, columns=columns
    )


def _of_rows(kind: str, rows: list[_Array], decimal: str | None) -> Table:
    if not rows or any(row.ndim != 1 or not len(row) for row in rows):
        raise InputError(f"source is {kind.lower()} with a row that isn't a list of numbers.")
    check_entries(sum(map(len, rows)))
    texts = ["\t".join(_texts(row)).rstrip("\t") for row in rows]
    widths = np.array([text.count("\t") + 1 for text in texts])
    table = Table(texts, np.arange(len(rows)), "\t", int(widths.max()), decimal or ".", kind=kind)
    table.ragged_row = int((widths != widths[0]).argmax()) or None
    return table


def _array(values: Any) -> _Array:
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values.sizes if isinstance(values, State) else values)
    except (ValueError, TypeError):
        raise InputError(f"source = {shown(values)} isn't a list or a table of numbers.") from None


def _is_sequence(value: Any) -> bool:
    return is_array(value) or isinstance(value, list | tuple | State)


def _is_from_unique(source: Any) -> bool:
    """True for what np.unique(…, return_counts=True) gives."""
    if not isinstance(source, tuple) or list(map(type, source)) != [np.ndarray] * 2:
        return False
    are_numbers = all(array.ndim == 1 and array.dtype.kind in "iuf" for array in source)
    return are_numbers and len(source[0]) == len(source[1]) and all(source[0][1:] > source[0][:-1])


def _of_mapping(source: Mapping[Any, Any]) -> tuple[list[str], list[_Array]]:
    """Columns by name, or {size: count}."""
    if all(map(_is_sequence, source.values())):
        return [_name(name) for name in source], [_array(column) for column in source.values()]
    return ["size", "count"], [_array(list(source)), _array(list(source.values()))]


def _name(name: Any) -> str:
    return " ".join(map(_text, name)).strip() if isinstance(name, tuple) else _text(name)


def _index_of(source: Any) -> list[tuple[str, _Array]]:
    """The levels of a pandas index that may mean something. They follow the columns."""
    if not hasattr(source, "iloc"):
        return []
    index = source.index
    levels = [
        (_name(name), np.asarray(index.get_level_values(i))) for i, name in enumerate(index.names)
    ]
    if index.nlevels > 1 or levels[0][0]:
        return levels
    # A nameless index matters only beside a single column, where value_counts leaves the sizes.
    is_single = source.ndim == 1 or source.shape[1] == 1
    return levels if is_single and not np.array_equal(levels[0][1], np.arange(len(index))) else []
