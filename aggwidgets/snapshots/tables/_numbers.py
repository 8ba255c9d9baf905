"""From cells to numbers, whichever way the decimals and thousands are marked."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from ...formulas._arrays import Floats
from .._doubts import Doubt
from .._words import SECONDS

Ints: TypeAlias = NDArray[np.intp]
LEAVE_OUT = "Correct it, or delete it."

_GAPS = " \xa0\u202f\u2009'’"
_PATTERNS = {
    mark: re.compile(
        rf"[-+−–]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_GAPS}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+−]?\d+)?"
    )
    for mark, other in [(".", ","), (",", ".")]
}
_TO_PYTHON = {
    mark: str.maketrans({mark: ".", "−": "-", "–": "-"} | dict.fromkeys(other + _GAPS))
    for mark, other in [(".", ","), (",", ".")]
}
_ISO_DATE = re.compile(r"\d{4}-\d\d-")
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—"}


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def rough(cell: str) -> float:
    """A cell's value, well enough to judge what kind of column it is in. NaN if it has none."""
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return float("nan")
    return value if abs(value) < 1e100 else float("nan")


def roughly(cells: list[str]) -> Floats:
    values = {cell: rough(cell) for cell in set(cells)}
    return np.array([values[cell] for cell in cells])


def marks_shown_by(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way.

    >>> marks_shown_by(["1,5", "1.200", "7"]), marks_shown_by(["1.200", "7"])
    ({','}, set())
    """
    found = set()
    for cell in cells:
        fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
        if len(fits) == 1:
            found.add(fits[0])
    return found


@dataclass(frozen=True)
class Notation:
    """What is known of how a file writes its numbers."""

    decimal: str | None  # As the caller gave it.
    marks_seen: set[str]
    separator: str


@dataclass(frozen=True)
class Column:
    """Cells, and the number of the line that each is on."""

    label: str
    cells: list[str]
    lines: Ints
    notation: Notation

    @classmethod
    def of_whole(cls, label: str, values: NDArray[Any], lines: Ints) -> "Column":
        """Whole numbers that were worked out, not read."""
        cells = list(map(str, values.astype(np.int64).tolist()))
        return cls(label, cells, lines, Notation(".", set(), " "))

    def at(self, rows: list[int]) -> "Column":
        return replace(self, cells=[self.cells[i] for i in rows], lines=self.lines[rows])

    def about(self, row: int, problem: str) -> str:
        cell = shown(self.cells[row]) if self.cells[row] else "an empty cell"
        return f"Line {self.lines[row]}, {self.label}: {cell} {problem}"

    def error(self, row: int, problem: str) -> InputError:
        return InputError(self.about(row, problem))

    def refuse(self, wrong: NDArray[np.bool_], problem: str) -> None:
        """Raise for the first row that is `wrong`, if any is."""
        if wrong.any():
            raise self.error(int(wrong.argmax()), problem)

    def numbers(self, *, whole: bool = False) -> Floats:
        """The values, with NaN for an empty cell. `whole` says that integers are expected."""
        distinct = [cell for cell in dict.fromkeys(self.cells) if not is_missing(cell)]
        mark = self.notation.decimal or self._decimal_mark(distinct, whole)
        pattern, table = _PATTERNS[mark], _TO_PYTHON[mark]
        values = {}
        for cell in distinct:
            if not pattern.fullmatch(cell):
                raise self.error(self.cells.index(cell), _why_not_a_number(cell, mark))
            values[cell] = float(cell.translate(table))
        return np.array([values.get(cell, np.nan) for cell in self.cells], dtype=float)

    def _decimal_mark(self, distinct: list[str], whole: bool) -> str:
        marked = [cell for cell in distinct if "." in cell or "," in cell]
        for cell in marked:
            if own := marks_shown_by([cell]):
                return own.pop()
        marked = [cell for cell in marked if is_number(cell)]
        if not marked:
            return "."
        # Every marked cell is like 1.234: a little over one, or over a thousand.
        mark, other = (".", ",") if "." in marked[0] else (",", ".")
        separator, seen = self.notation.separator, self.notation.marks_seen
        # Grouping would leave numbers under 1000 bare, and fixed decimals leave none bare.
        fixed = len(marked) == len(distinct) > 1
        if len(seen) == 1:
            return next(iter(seen))
        if separator == "," and (mark == "." or (whole and not fixed)):
            return "."
        round_thousands = all(cell.endswith("000") for cell in marked)
        if fixed and (not round_thousands or (mark == "." and separator != ";")):
            return mark
        one, another = (float(marked[0].translate(_TO_PYTHON[m])) for m in (mark, other))
        raise Doubt(
            self.about(self.cells.index(marked[0]), f"may be {one:g} or {another:g}."),
            ("For the first", {"decimal": mark}),
            ("For the second", {"decimal": other}),
            to_save="Save the numbers with no marks for thousands, or state the mark as decimal=.",
        )

    def times(self) -> Floats:
        """The values as times: numbers, perhaps with units, clock readings or dates."""
        distinct = [cell for cell in dict.fromkeys(self.cells) if cell]
        if any(":" in cell or _ISO_DATE.match(_as_iso(cell)) for cell in distinct):
            return self._clock_times(distinct)
        parts = {cell: _number_and_unit(cell) for cell in distinct} | {"": ("", "")}
        bare = [parts[cell][0] for cell in self.cells]
        values = Column(self.label, bare, self.lines, self.notation).numbers()
        units = {SECONDS.get(parts[cell][1]) for cell in distinct}
        if len(units) > 1:
            scales = np.array([SECONDS.get(parts[cell][1], np.nan) for cell in self.cells])
            self.refuse(np.isnan(scales) & (np.abs(values) > 0), "has no unit, but others do.")
            values *= np.nan_to_num(scales)
        return values

    def _clock_times(self, distinct: list[str]) -> Floats:
        is_date = _ISO_DATE.match(_as_iso(distinct[0]))
        read: Callable[[str], float] = _date_seconds if is_date else _clock_seconds
        values = {}
        for cell in distinct:
            try:
                values[cell] = read(cell)
            except ValueError:
                problem = "isn't a time such as 90, 1.5 min, 0:01:30 or 2024-03-01 12:00."
                raise self.error(self.cells.index(cell), problem) from None
        origin = min(values.values()) if is_date else 0.0
        return np.array([values.get(cell, np.nan) for cell in self.cells]) - origin


def _why_not_a_number(cell: str, mark: str) -> str:
    if is_number(cell):
        return f"doesn't fit the decimal mark {mark!r}. Use one mark throughout."
    if cell.startswith("="):
        return "is a formula with no stored value. Open the workbook in a spreadsheet and save it."
    if re.fullmatch(r"\d+\s*(?:[-–]\s*\d+|\+)|[<>≤≥]=?\s*\d+", cell):
        return "is a range. N is the sum of the sizes, so each size is needed exactly."
    return f"isn't a number. {LEAVE_OUT}"


def _number_and_unit(cell: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*\d)\s*([^\W\d]+)\.?", cell)
    unit = unicodedata.normalize("NFKC", match[2]).lower() if match else ""
    return (match[1], unit) if match and unit in SECONDS else (cell, "")


def _clock_seconds(cell: str) -> float:
    if not re.fullmatch(r"\d{1,9}(:\d\d){1,2}([.,]\d+)?", cell):
        raise ValueError(cell)
    fields = reversed(cell.replace(",", ".").split(":"))
    return sum(float(field) * 60**place for place, field in enumerate(fields))


def _as_iso(cell: str) -> str:
    """2024/03/01 and 01.03.2024 as 2024-03-01. Not 01/03/2024, which may be January."""
    cell = re.sub(r"^(\d{4})/(\d\d)/", r"\1-\2-", cell)
    return re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})", r"\3-\2-\1", cell)


def _date_seconds(cell: str) -> float:
    moment = datetime.datetime.fromisoformat(_as_iso(cell))
    return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).timestamp()
