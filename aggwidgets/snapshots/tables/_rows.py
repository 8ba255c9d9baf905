"""Finding the rows of data in a file, among titles, comments and totals."""

import re
from collections import Counter
from enum import IntEnum
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from .._doubts import Doubt
from .._limits import MAX_LINES
from .._words import Role, is_statistic, is_total, role_of, time_in
from ._cells import comment_in, find_separator, lines_of, shape_of, split
from ._names import broken, meaning_of, read_header
from ._numbers import Ints, is_missing, is_number, rough
from ._table import Table

# A cell such as "1O", ">10" or "3-5" is a number gone wrong, and never passes for a title.
_NEARLY_A_NUMBER = re.compile(
    r"[<>≤≥~≈=(]*\s*-?\d[\d.,]*\s*(?:[-–]\s*\d+|\S{0,2})|[lIO]\d*|[=#]\S+"
)
_STATED_K = re.compile(
    r"(?i)\W*(?:n_?clusters?|(?:num(?:ber)?|no\.?)[ _](?:of[ _])?clusters)\s*[=:]\s*(\d{1,9})\W*"
)


class _Kind(IntEnum):
    BLANK = 0
    COMMENT = 1
    TEXT = 2
    TOTAL = 3
    NUMBERS = 4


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
        marks = re.findall(r"(?<=\d)[^\w\s.\"](?=\d)", text[:20_000])
        raise Doubt(
            "The file has no rows of numbers.",
            *((f"If {m!r} divides the cells", {"separator": m}) for m in sorted(set(marks))[:3]),
        )
    rows = _data_rows(lines, kinds, patterns, numeric, separator)
    default = _default_names(lines[rows[0]], separator) if len(rows) > 1 else []
    if default:
        kinds[rows[0]], default_line, rows = _Kind.COMMENT, int(rows[0]) + 1, rows[1:]
    widths = np.array([len(pattern) for _, pattern in judged])[shape[rows]]
    table = Table(
        [lines[i] for i in rows.tolist()], rows + 1, separator, int(widths.max()), decimal
    )
    table.ragged_row = int((widths != widths[0]).argmax()) or None
    if not default:
        read_header(table, lines[: rows[0]], widths)
    elif len(default) == table.width == 2:
        table.names, table.header_line = default, default_line
    else:
        table.has_index = is_number(table.row(0)[0])
    _read_other_lines(table, lines, kinds, rows)
    if rows[0] and kinds[rows[0] - 1] == _Kind.NUMBERS:
        _refuse_broken_first_row(table, lines[rows[0] - 1])
    return table


def _default_names(line: str, separator: str) -> list[str]:
    """The cells of ",0,1,2", which is how pandas heads an index and nameless columns."""
    cells = split(line, separator)
    names = [rough(cell) for cell in cells if cell]
    if not names or cells[0] or names != list(range(len(names))):
        return []
    return ["", "0"] if cells[1] and len(names) == 1 else cells


def _refuse_broken_first_row(table: Table, line: str) -> None:
    """With no header above it, a row such as "#DIV/0!, 9" would pass for a title."""
    cells = split(line, table.separator)
    texts = (cell for cell in cells if not is_number(cell))
    is_broken = any(re.search(r"\d|^[#=]|^-?inf$", cell, re.IGNORECASE) for cell in texts)
    if is_broken and len(cells) == table.width and not meaning_of(cells):
        raise broken(table, table.lines[0] - 1, line)


def _without_brackets(text: str) -> str:
    """A list pasted from Python, [1, 1, 2], as one line of numbers."""
    match = re.fullmatch(r"\s*(?:array\()?[\[(]([\d\s,.]*)[\])](?:(?:, dtype=\w+)?\))?\s*", text)
    return " ".join(match[1].split()) if match else text


def _judge(line: str, separator: str) -> tuple[_Kind, str]:
    """A line's kind, and a letter for each cell: n for a number, w for a word, - for neither."""
    if comment_in(line) is not None or _STATED_K.fullmatch(line):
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
    kinds: Ints,
    patterns: NDArray[np.object_],
    numeric: Ints,
    separator: str,
) -> Ints:
    """The lines with numbers, less those above and below the table, such as "Sample, 3"."""
    tally = Counter(patterns[numeric].tolist())
    usual = max(tally, key=lambda p: tally[p] * p.count("n") / (1 + 2 * p.count("w")))

    def fits(i: int) -> bool:
        pairs = set(zip(usual, patterns[i], strict=False))
        return ("n", "w") not in pairs and ("n", "n") in pairs

    def is_summary(i: int) -> bool:
        return is_statistic(_label_of(split(lines[i], separator), patterns[i]))

    def is_footer(i: int) -> bool:
        """A statistic, or a row that is led by a word and follows a blank line or a total."""
        last_fit = next(j for j in range(i, -1, -1) if kinds[j] == _Kind.NUMBERS and fits(j))
        apart = np.isin(kinds[last_fit:i], (_Kind.BLANK, _Kind.TOTAL)).any()
        is_note = apart and lines[i].lstrip('" ')[:1].isalpha()
        return bool(is_note) or (is_summary(i) and not is_summary(first))

    first = next(i for i in numeric if patterns[i] == usual)
    for i in range(first - 1, -1, -1):
        if kinds[i] == _Kind.NUMBERS and fits(i):
            first = i
        elif kinds[i] in (_Kind.NUMBERS, _Kind.TEXT) and meaning_of(split(lines[i], separator)):
            break
    rows = numeric[numeric >= first]
    return rows[: len(rows) - len(list(takewhile(is_footer, rows[:0:-1][:30])))]


def _read_other_lines(table: Table, lines: list[str], kinds: Ints, rows: Ints) -> None:
    """Account for every line that isn't a row: a time, a break, a title or a mistake."""
    others = np.setdiff1d(np.arange(len(lines)), rows, assume_unique=True)
    header = lines[table.header_line - 1].strip() if table.names else None
    for i, row in zip(others.tolist(), np.searchsorted(rows, others).tolist(), strict=True):
        line, kind = lines[i].strip(), _Kind(kinds[i])
        comment = comment_in(line)
        is_divider = line in (header, "&")
        # Such as "# sample B".
        is_heading = comment and len(comment.split()) <= 3 and role_of(comment) is Role.GROUP
        if 0 < row < len(rows) and (row not in table.breaks or is_divider or is_heading):
            table.breaks[row] = (i + 1, line if is_divider or is_heading else "")
        if stated := _STATED_K.fullmatch(line):
            table.stated_k[i + 1] = int(stated[1])
        elif kind != _Kind.BLANK and not is_divider:
            _read_words(table, line, i + 1, kind, row)
    if table.names and table.width == 1 and _NEARLY_A_NUMBER.fullmatch(table.names[0]):
        raise broken(table, table.header_line, table.names[0])


def _read_words(table: Table, line: str, number: int, kind: _Kind, row: int) -> None:
    """Take a line that comes just before this row as a time, or as a note to leave out."""
    comment, inside = comment_in(line), 0 < row < len(table)
    cells = [cell for cell in split(comment or line, table.separator) if cell] or [""]
    if inside and comment is None:
        _refuse_labelled_row(cells, number, table.lines[row : row + 2].tolist())
    if time := time_in(comment or line) or time_in(" ".join(cells[:9])):
        if row < len(table):
            table.time_labels[row] = (number, time)
    elif kind != _Kind.COMMENT:
        ends_a_list = table.width == 1 and number == table.lines[-1] + 1 and len(line.split()) == 1
        is_slip = cells[0] and (is_missing(cells[0]) or _NEARLY_A_NUMBER.fullmatch(cells[0]))
        is_broken = is_slip or (kind == _Kind.TEXT and (inside or ends_a_list))
        is_near = kind != _Kind.TOTAL and (row > 0 or not table.names or table.width == 1)
        if is_broken and is_near and not is_statistic(cells[0]):
            raise broken(table, number, line)
        table.skipped.append(number)


def _refuse_labelled_row(cells: list[str], line: int, next_rows: list[int]) -> None:
    """In a spreadsheet, "Total" or "Mean" may stand over its number instead of beside it."""
    is_label = (is_total(cells[0]) or is_statistic(cells[0])) and not re.search(r"\d", str(cells))
    if is_label and next_rows[0] == line + 1 and line + 2 not in next_rows:
        raise InputError(
            f"Line {line + 1} stands alone under {shown(cells[0])}. If it is a summary, delete "
            f"both lines. If it holds clusters, delete line {line}."
        )
