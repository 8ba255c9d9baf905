"""A file's table: its rows of data, their names, and what lies between them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._checks import shown
from ._cells import column_of, split
from ._numbers import Column, Notation, marks_shown_by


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
