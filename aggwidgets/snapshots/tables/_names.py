"""Which of the lines above the rows names their columns."""

import re

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from .._doubts import Doubt
from .._limits import MAX_COLUMNS
from .._words import MEANINGFUL, SIZES, Role, is_total, names_a_label, role_of, time_in, words
from ._cells import comment_in, header_cells, split
from ._numbers import LEAVE_OUT, Ints, is_number
from ._table import Table


def meaning_of(names: list[str]) -> int:
    """How many of these names say what their column holds."""
    return sum(role_of(name) in MEANINGFUL or time_in(name) is not None for name in names)


def broken(table: Table, number: int, line: str) -> InputError:
    """A slip in a table that has a header, or else a sign that the file is no table."""
    problem = f"Line {number}: {shown(line)} isn't a row of numbers. {LEAVE_OUT}"
    return InputError(problem) if meaning_of(table.names) else Doubt(problem)


def read_header(table: Table, above: list[str], widths: Ints) -> None:
    """Take the line above the rows that best names their columns."""
    if table.width == 2 and _read_axis_labels(table, above):
        return
    usual = int(np.bincount(widths).argmax())
    best: tuple[int, bool] = (0, False)
    filled = [i for i, line in enumerate(above) if re.search(r"[^\W_]", line)]
    for i in reversed(filled[-1:] if table.width == 1 else filled[-40:]):
        comment = comment_in(above[i])
        names = _names_in(above[i], comment, table, usual)
        if comment is None and (labels := _labels_before_sizes(table, above[i], names)):
            table.labels = labels
            break
        # A comment that is further off is a title, however many of its words look like names.
        if comment is not None and Role.SIZE in map(role_of, table.names):
            continue
        if (score := _score(table, names, comment is not None, usual)) > best:
            best, table.names, table.header_line = score, names, i + 1
    if table.names:
        _check_widths(table, widths)
        _read_units(table, above)


def _score(table: Table, names: list[str], is_comment: bool, usual: int) -> tuple[int, bool]:
    """How good a header these words make, over rows of the usual width. (0, False) is none."""
    is_title = len(names) == 1 and (
        time_in(names[0]) or table.width > 1 or len(names[0].split()) > 4
    )
    if not names or is_title or (is_comment and not _could_be_a_header(table, names)):
        return 0, False
    meaning = meaning_of(names) or (is_comment and any(map(names_a_label, names)))
    fits = len(names) >= usual and (not is_comment or len(names) == table.width)
    if table.separator == " ":
        fits = len(names) == usual or (fits and meaning == len(names))
    # A header that is too short for every row is a title, unless its words are a header's.
    is_header = fits or (not is_comment and meaning == len(names))
    return (meaning, not is_comment) if is_header else (0, False)


def _could_be_a_header(table: Table, names: list[str]) -> bool:
    """Whether a comment's words name columns, and aren't a remark."""
    roles = list(map(role_of, names))
    if set(SIZES) & set(roles):
        return True
    labels = [name for name in names if names_a_label(name)]
    if table.width == 1:
        return any({"label", "labels", "id", "idx"} & set(words(name)) for name in labels)
    return table.ragged_row is None and (
        bool(labels) or (roles[0] is Role.TIME and Role.OTHER in roles)
    )


def _labels_before_sizes(table: Table, line: str, names: list[str]) -> int:
    """1 for "time, sizes" over ragged rows, and 2 for "plate,well": the sizes follow so many."""
    if table.ragged_row is None or not 1 < len(names) < table.width - 1:
        return 0
    if role_of(names[-1]) is Role.SIZE and words(names[-1])[-1] in ("sizes", "lengths"):
        return len(names) - 1
    is_title = table.separator == " " or re.search(r"\d|, ", line) or is_number(table.row(0)[0])
    is_short = all(names) and len(names) < len(table.row(0))
    return (
        len(names)
        if is_short and not is_title and set(SIZES).isdisjoint(map(role_of, names))
        else 0
    )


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


def _check_widths(table: Table, widths: Ints) -> None:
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
        extra = table.row(row)[len(names) :]
        if table.separator == " " or any(map(is_number, extra)):
            raise Doubt(
                f"Line {table.lines[row]} has {widths[row]} cells, but the header on line "
                f"{table.header_line} has {len(names)}: {shown(table.rows[row])}. Name every "
                "column, and put quotes round a number that holds the separator."
            )
    table.width = len(names)


def _read_units(table: Table, above: list[str]) -> None:
    """Add a row of units, between the header and the numbers, to the names."""
    names = table.names
    for i in range(table.header_line, len(above)):
        cells = split(above[i], table.separator)
        if comment_in(above[i]) is not None or time_in(" ".join(cells[:9])):
            continue
        if any(map(is_number, cells)) and not any(map(is_total, cells)):
            raise broken(table, i + 1, above[i])
        if len(cells) == len(names):
            for j, unit in enumerate(cells):
                if re.search(r"[^\W_]|%", unit):
                    names[j] = f"{names[j]} ({unit.strip('()[]')})".lstrip()
