"""A file's table: its rows of data, their names, and what lies between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ._cells import column_of, split
from ._numbers import Column, Notation, marks_shown_by


@dataclass
class Table:
    """Rows of data. They stay unsplit, since only a few of their columns will be needed."""

    rows: Sequence[str]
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
    stated_k: dict[int, int] = field(default_factory=dict)  # By line: "clusters: 17".
    has_index: bool = False  # With no names, the first column is known to number the rows.
    kind: str = ""  # The format, such as "A LAMMPS dump", where it is known.

    @cached_property
    def sample(self) -> list[list[str]]:
        """The cells of up to 2,000 rows, spread evenly."""
        rows = (split(row, self.separator) for row in self.rows[:: len(self.rows) // 2000 + 1])
        return [row + [""] * (self.width - len(row)) for row in rows]

    @cached_property
    def notation(self) -> Notation:
        rows = self.rows[:: len(self.rows) // 2000 + 1][:200]
        marks = marks_shown_by({cell for row in rows for cell in split(row, self.separator)[:50]})
        return Notation(self.decimal, marks, self.separator)

    def name(self, j: int) -> str:
        return self.names[j] if j < len(self.names) else ""

    def key(self, j: int) -> str | int:
        """How an argument refers to column j: by name, if that is its alone."""
        name = self.name(j)
        return name if name and not name.isdecimal() and self.names.count(name) == 1 else j

    def label(self, j: int) -> str:
        return f"column {shown(self.key(j))}"

    def listed(self, columns: Sequence[int]) -> str:
        more = ", …" if len(columns) > 10 else ""
        return ", ".join(shown(self.key(j)) for j in columns[:10]) + more

    @property
    def is_text(self) -> bool:
        """False for an array, whose `lines` are its rows' positions from 0."""
        return bool(self.lines[0])

    @property
    def where(self) -> str:
        """The place to name in a message about the whole table."""
        return f"Line {self.header_line or self.lines[0]}"

    def cells(self, j: int, rows: slice = slice(None)) -> list[str]:
        return column_of(self.rows[rows], self.separator, j)

    def column(self, j: int) -> Column:
        return Column(self.label(j), self.cells(j), self.lines, self.notation)

    def block_of(self, rows: NDArray[np.int64]) -> NDArray[np.int64]:
        """For each of these rows, the number of breaks above it."""
        return np.searchsorted(list(self.breaks), rows, side="right")
