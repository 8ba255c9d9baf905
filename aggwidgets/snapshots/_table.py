"""Finding the table in a file: its header and its rows, among titles, comments and totals."""

import re
from collections import Counter
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._checks import shown
from .._errors import InputError, OutOfReachError
from ._cells import column_of, comment_in, find_separator, header_cells, lines_of, shape_of, split
from ._headers import MEANINGFUL, Role, is_statistic, is_total, role_of, time_in
from ._limits import MAX_COLUMNS, MAX_LINES
from ._numbers import Column, Notation, is_missing, is_number, marks_shown_by

# A cell such as "1O", ">10" or "3-5" is a number gone wrong, and never passes for a title.
_NEARLY_A_NUMBER = re.compile(
    r"[<>≤≥~≈=(]*\s*-?\d[\d.,]*\s*(?:[-–]\s*\d+|\S{0,2})|[lIO]\d*|[=#]\S+"
)
_SIZES = {Role.SIZE, Role.MEMBERS, Role.MEASURE}
_LEAVE_OUT = "Correct it, or begin the line with # to leave it out."


class _Kind(IntEnum):
    BLANK = 0
    COMMENT = 1
    TEXT = 2
    TOTAL = 3
    NUMBERS = 4


@dataclass
class Table:
    """Rows of data. They stay unsplit, since only a few of their columns will be needed."""

    rows: list[str]
    lines: NDArray[np.int64]
    separator: str
    width: int
    decimal: str | None
    names: list[str] = field(default_factory=list)  # Empty if there is no header.
    header_line: int = 0
    ragged_row: int | None = None  # The first row that is wider or narrower than the first.
    # By the row that follows it: the line number and text of whatever interrupts the rows.
    breaks: dict[int, tuple[int, str]] = field(default_factory=dict)
    time_labels: dict[int, tuple[int, str]] = field(default_factory=dict)
    skipped: list[int] = field(default_factory=list)

    @cached_property
    def sample(self) -> list[list[str]]:
        """The cells of up to 2,000 rows, spread evenly."""
        rows = (split(row, self.separator) for row in self.rows[:: len(self.rows) // 2000 + 1])
        return [row + [""] * (self.width - len(row)) for row in rows]

    @cached_property
    def notation(self) -> Notation:
        marks = marks_shown_by({cell for row in self.sample[:200] for cell in row[:50]})
        return Notation(self.decimal, marks, self.separator)

    def name(self, j: int) -> str:
        return self.names[j] if j < len(self.names) else ""

    def key(self, j: int) -> str | int:
        """How an argument refers to column j: by name, if that is its alone."""
        return self.name(j) if self.name(j) and self.names.count(self.name(j)) == 1 else j

    def label(self, j: int) -> str:
        return f"column {shown(self.key(j))}"

    def column(self, j: int) -> Column:
        cells = column_of(self.rows, self.separator, j)
        return Column(self.label(j), cells, self.lines, self.notation)

    def first_cells(self, j: int, n: int = 200) -> list[str]:
        return column_of(self.rows[:n], self.separator, j)


def find_table(text: str, separator: str | None, decimal: str | None) -> Table:
    lines = lines_of(_without_brackets(text.replace("．", ".").replace("，", ",")))
    separator = separator or find_separator(lines, decimal)
    shapes: dict[bytes, int] = {}
    shape = np.array([shapes.setdefault(shape_of(line), len(shapes)) for line in lines])
    judged = [_judge(line.decode(), separator) for line in shapes]
    kinds = np.array([kind for kind, _ in judged])[shape]
    patterns = np.array([pattern for _, pattern in judged], dtype=object)[shape]
    numeric = np.flatnonzero(kinds == _Kind.NUMBERS)
    if not len(numeric):
        raise InputError(
            "The file has no rows of numbers. Give one cluster size on each line, or a size and "
            "a count. If the columns are divided in an unusual way, give separator=."
        )
    rows = _data_rows(lines, kinds, patterns, numeric, separator)
    widths = np.array([len(pattern) for _, pattern in judged])[shape[rows]]
    table = Table(
        [lines[i] for i in rows.tolist()], rows + 1, separator, int(widths.max()), decimal
    )
    if (widths != widths[0]).any():
        table.ragged_row = int((widths != widths[0]).argmax())
    _read_header(table, lines[: rows[0]], widths)
    if table.width > MAX_COLUMNS and len(rows) > 2:
        raise OutOfReachError(
            f"The table is over the limit of {MAX_COLUMNS:,} columns. Give the columns time, "
            "size and count instead."
        )
    _read_other_lines(table, lines, kinds, rows)
    if rows[0] and kinds[rows[0] - 1] == _Kind.NUMBERS:
        _refuse_broken_first_row(table, lines[rows[0] - 1])
    return table


def _refuse_broken_first_row(table: Table, line: str) -> None:
    """With no header above it, a row such as "#DIV/0!, 9" would pass for a title."""
    cells = split(line, table.separator)
    texts = (cell for cell in cells if not is_number(cell))
    broken = any(re.search(r"\d|^[#=]|^-?inf$", cell, re.IGNORECASE) for cell in texts)
    if broken and len(cells) == table.width and not _meaning(cells):
        raise InputError(
            f"Line {table.lines[0] - 1}: {shown(line)} isn't a row of numbers. {_LEAVE_OUT}"
        )


def _without_brackets(text: str) -> str:
    """A list pasted from Python, [1, 1, 2], as one line of numbers."""
    match = re.fullmatch(r"\s*[\[(]([\d\s,.]*)[\])]\s*", text)
    return " ".join(match[1].split()) if match else text


def _judge(line: str, separator: str) -> tuple[_Kind, str]:
    """A line's kind, and a letter for each cell: n for a number, w for a word, - for neither."""
    if comment_in(line) is not None:
        return _Kind.COMMENT, ""
    if not re.search(r"[^-\s,;|:=_+\"]", line):
        return _Kind.BLANK, ""
    if line.count(separator) > MAX_LINES:
        raise OutOfReachError(f"A line is over the limit of {MAX_LINES:,} numbers. Give counts.")
    cells = split(line, separator)
    while cells and not cells[-1]:
        cells.pop()
    letters = {c: "n" if is_number(c) else "-" if is_missing(c) else "w" for c in set(cells)}
    pattern = "".join(map(letters.__getitem__, cells))
    label = _label_of(cells, pattern)
    if is_total(label) and (pattern.lstrip("-")[0] == "w" or label.isalpha()):
        return _Kind.TOTAL, pattern
    if "n" not in pattern or time_in(" ".join(cells[:9])):
        return _Kind.TEXT, pattern
    return _Kind.NUMBERS, pattern


def _label_of(cells: list[str], pattern: str) -> str:
    """The word that leads a row, perhaps after a time or a row number. Not a remark at its end."""
    match = re.match(r"-*w|n-*w(?=-*n)", pattern)
    return cells[match.end() - 1] if match else ""


def _data_rows(
    lines: list[str],
    kinds: NDArray[np.int64],
    patterns: NDArray[np.object_],
    numeric: NDArray[np.int64],
    separator: str,
) -> NDArray[np.int64]:
    """The lines with numbers, less those above and below the table, such as "Sample, 3"."""
    tally = Counter(patterns[numeric].tolist())
    usual = max(tally, key=lambda p: tally[p] * p.count("n") / (1 + 2 * p.count("w")))

    def fits(i: int) -> bool:
        pairs = set(zip(usual, patterns[i], strict=False))
        return ("n", "w") not in pairs and ("n", "n") in pairs

    def is_summary(i: int) -> bool:
        return is_statistic(_label_of(split(lines[i], separator), patterns[i]))

    def is_footer(i: int) -> bool:
        """Set apart from the rows by a blank line or a total, and led by a word."""
        last_fit = next(j for j in range(i, -1, -1) if kinds[j] == _Kind.NUMBERS and fits(j))
        apart = np.isin(kinds[last_fit:i], (_Kind.BLANK, _Kind.TOTAL)).any()
        return bool(apart) and lines[i].lstrip('" ')[:1].isalpha()

    first = next(i for i in numeric if patterns[i] == usual)
    for i in range(first - 1, -1, -1):
        if kinds[i] == _Kind.NUMBERS and fits(i):
            first = i
        elif kinds[i] in (_Kind.NUMBERS, _Kind.TEXT) and _meaning(split(lines[i], separator)):
            break
    rows = numeric[numeric >= first]
    for _ in range(min(30, len(rows) - 1)):
        last = rows[-1]
        if not (
            (is_summary(last) and not is_summary(first)) or (not fits(last) and is_footer(last))
        ):
            break
        rows = rows[:-1]
    return rows


def _meaning(names: list[str]) -> int:
    """How many of these names say what their column holds."""
    return sum(role_of(name) in MEANINGFUL or time_in(name) is not None for name in names)


def _read_header(table: Table, above: list[str], widths: NDArray[np.int64]) -> None:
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
        meaning = _meaning(names)
        if comment is not None and not _SIZES & set(map(role_of, names)):
            continue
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
    first = table.first_cells(0)
    numbered = len(first) > 2 and first == [str(i + 1) for i in range(len(first))]
    if numbered and table.separator != "," and (widths == len(names) + 1).all():
        names.insert(0, "")  # R leaves its column of row numbers without a name.
    too_wide = widths > len(names)
    if table.separator == " ":
        too_wide |= widths < len(names)  # Among spaces, nothing shows which cell is missing.
    for row in np.flatnonzero(too_wide):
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
                f"numbers. {_LEAVE_OUT}"
            )
        if len(cells) == len(names):  # A row of units.
            for j, unit in enumerate(cells):
                if re.search(r"[^\W_]|%", unit):
                    names[j] = f"{names[j]} ({unit.strip('()[]')})".lstrip()


def _read_other_lines(
    table: Table, lines: list[str], kinds: NDArray[np.int64], rows: NDArray[np.int64]
) -> None:
    """Account for every line that isn't a row: a time, a break, a title or a mistake."""
    others = np.setdiff1d(np.arange(len(lines)), rows, assume_unique=True)
    header = lines[table.header_line - 1].strip() if table.names else None
    for i, row in zip(others.tolist(), np.searchsorted(rows, others).tolist(), strict=True):
        line, kind = lines[i].strip(), int(kinds[i])
        inside = 0 < row < len(rows)
        if inside and (row not in table.breaks or line in (header, "&")):
            table.breaks[row] = (i + 1, line if line in (header, "&") else "")
        if kind == _Kind.BLANK or line in (header, "&"):
            continue
        comment = comment_in(line)
        cells = [cell for cell in split(comment or line, table.separator) if cell]
        if time := time_in(" ".join(cells[:9])) or time_in(comment or line):
            if row < len(rows):
                table.time_labels[row] = (i + 1, time_in(comment or line) or time)
        elif kind != _Kind.COMMENT:
            broken = bool(cells) and bool(
                is_missing(cells[0]) or _NEARLY_A_NUMBER.fullmatch(cells[0])
            )
            adjoins = row == len(rows) and i == rows[-1] + 1 and len(line.split()) == 1
            near = kind != _Kind.TOTAL and (row > 0 or not table.names or table.width == 1)
            if kind == _Kind.TEXT and (inside or (adjoins and table.width == 1)):
                broken = True
            if broken and near and not is_statistic(cells[0] if cells else ""):
                raise InputError(
                    f"Line {i + 1}: {shown(line)} isn't a row of numbers. {_LEAVE_OUT}"
                )
            table.skipped.append(i + 1)
    if table.names and table.width == 1 and _NEARLY_A_NUMBER.fullmatch(table.names[0]):
        raise InputError(
            f"Line {table.header_line}: {shown(table.names[0])} isn't a number. {_LEAVE_OUT}"
        )
