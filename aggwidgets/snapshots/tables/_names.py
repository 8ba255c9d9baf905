"""Which of the lines above the rows names their columns."""

import re

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from .._limits import MAX_COLUMNS
from .._words import MEANINGFUL, Role, is_total, names_a_label, role_of, time_in, words
from ._cells import comment_in, header_cells, split
from ._numbers import LEAVE_OUT, is_number
from ._table import Table

_SIZES = {Role.SIZE, Role.MEMBERS, Role.MEASURE}


def meaning_of(names: list[str]) -> int:
    """How many of these names say what their column holds."""
    return sum(role_of(name) in MEANINGFUL or time_in(name) is not None for name in names)


def read_header(table: Table, above: list[str], widths: NDArray[np.int64]) -> None:
    """Take the line above the rows that best names their columns."""
    if table.width == 2 and _read_axis_labels(table, above):
        return
    usual = int(np.bincount(widths).argmax())
    best: tuple[int, bool] = (0, False)
    filled = [i for i, line in enumerate(above) if re.search(r"[^\W_]", line)]
    for i in reversed(filled[-1:] if table.width == 1 else filled[-40:]):
        comment = comment_in(above[i])
        names = _names_in(above[i], comment, table, usual)
        if not names or (len(names) == 1 and time_in(names[0])):
            continue
        if len(names) == 1 and (table.width > 1 or len(names[0].split()) > 4):
            continue
        meaning = meaning_of(names) or (comment is not None and any(map(names_a_label, names)))
        if comment is not None and not _could_be_a_header(table, names):
            continue
        if comment is None and _heads_a_list(table, names):
            return
        # A header that is too short for every row is a title, unless its words are a header's.
        fitting = len(names) >= usual and (comment is None or len(names) == table.width)
        if table.separator == " ":
            fitting = len(names) == usual or (fitting and meaning == len(names))
        if (fitting or (comment is None and meaning == len(names))) and (
            score := (meaning, comment is None)
        ) > best:
            best, table.names, table.header_line = score, names, i + 1
    if table.names:
        _check_against_header(table, above, widths)


def _could_be_a_header(table: Table, names: list[str]) -> bool:
    """Whether a comment's words name columns, and aren't a remark."""
    roles = list(map(role_of, names))
    if _SIZES & set(roles):
        return True
    labels = [name for name in names if names_a_label(name)]
    if table.width == 1:
        return any({"label", "labels", "id", "idx"} & set(words(name)) for name in labels)
    return table.ragged_row is None and (
        bool(labels) or (roles[0] is Role.TIME and Role.OTHER in roles)
    )


def _heads_a_list(table: Table, names: list[str]) -> bool:
    """True for "time, sizes" over ragged rows, where the last name is that of all the rest."""
    is_plural = role_of(names[-1]) is Role.SIZE and words(names[-1])[-1] in ("sizes", "lengths")
    return is_plural and table.ragged_row is not None and len(names) == 2 < table.width - 1


def _names_in(line: str, comment: str | None, table: Table, width: int) -> list[str]:
    if line.lstrip().startswith("@"):
        return []
    names = header_cells(line if comment is None else comment, table.separator, width)
    if comment is not None and len(names) == width - 1:
        names = header_cells(line, table.separator, width)  # "#" heads a column of row numbers.
    if comment is not None and len(names) != width:
        names = header_cells(comment, " ", width)
    while len(names) > table.width and not names[-1]:
        names.pop()
    if sum(map(bool, names)) == 1 and names[0] and len(names) > 1:
        return names[:1]  # A title, which a spreadsheet has padded to the table's width.
    return names[: MAX_COLUMNS + 1]


def _read_axis_labels(table: Table, above: list[str]) -> bool:
    """GROMACS and Grace name their two columns in lines such as: @ xaxis label "Size"."""
    labels = {}
    for i, line in enumerate(above):
        if match := re.match(r'(?i)\W*@\W*([xy])axis\W+label\W+([^"]*)', line):
            labels[match[1].lower()] = match[2].strip()
            table.header_line = i + 1
    if "x" in labels:
        y = labels.get("y", "")
        unsaid = role_of(y) in (Role.IDENTIFIER, Role.NUMBER) and role_of(labels["x"]) is Role.SIZE
        table.names = [labels["x"], "count" if unsaid else y]
    return "x" in labels


def _check_against_header(table: Table, above: list[str], widths: NDArray[np.int64]) -> None:
    names = table.names
    first = table.cells(0, slice(200))
    numbered = len(first) > 2 and any(
        first == [str(i + start) for i in range(len(first))] for start in (0, 1)
    )
    if numbered and table.separator != "," and (widths == len(names) + 1).all():
        names.insert(0, "")  # R and pandas leave the column of row numbers without a name.
    too_wide = widths > len(names)
    if table.separator == " ":
        too_wide |= widths < len(names)  # Among spaces, nothing shows which cell is missing.
    for row in np.flatnonzero(too_wide).tolist():
        extra = split(table.rows[row], table.separator)[len(names) :]
        if table.separator == " " or any(map(is_number, extra)):
            raise InputError(
                f"Line {table.lines[row]} has {widths[row]} cells, but the header on line "
                f"{table.header_line} has {len(names)}: {shown(table.rows[row])}. Name every "
                "column, put quotes round a number that holds the separator, or give separator=."
            )
    table.width = len(names)
    for i in range(table.header_line, len(above)):
        cells = split(above[i], table.separator)
        if comment_in(above[i]) is not None or time_in(" ".join(cells[:9])):
            continue
        if any(map(is_number, cells)) and not any(map(is_total, cells)):
            raise InputError(
                f"Line {i + 1}: {shown(above[i])} is under the header, but isn't a row of "
                f"numbers. {LEAVE_OUT}"
            )
        if len(cells) == len(names):  # A row of units.
            for j, unit in enumerate(cells):
                if re.search(r"[^\W_]|%", unit):
                    names[j] = f"{names[j]} ({unit.strip('()[]')})".lstrip()
