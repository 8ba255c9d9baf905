"""A file's table: its rows of data, their names, and what lies between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._checks import shown
from ...formulas._arrays import Floats
from .._words import Role, role_of
from ._cells import column_of, split
from ._numbers import Column, Ints, Notation, marks_shown_by, roughly


@dataclass
class Table:
    """Rows of data. They stay unsplit, since only a few of their columns will be needed."""

    rows: Sequence[str]
    lines: Ints  # Each row's line, from 1. In an array, its position from 0.
    separator: str
    width: int
    decimal: str | None
    names: list[str] = field(default_factory=list)  # Empty if there is no header.
    header_line: int = 0
    ragged_row: int | None = None  # The first row that is wider or narrower than the first.
    # By the row that follows it: the line number and text of whatever interrupts the rows.
    breaks: dict[int, tuple[int, str]] = field(default_factory=dict)
    time_labels: dict[int, tuple[int, str]] = field(default_factory=dict)
    # One for each block, where a program's format shows that the blocks are snapshots.
    block_times: list[float | None] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    stated_k: dict[int, int] = field(default_factory=dict)  # By line: "clusters: 17".
    has_index: bool = False  # With no names, the first column is known to number the rows.
    labels: int = 0  # How many columns a short header names, before ragged rows' sizes.
    kind: str = ""  # The format, such as "A LAMMPS dump", where it is known.

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, i: int) -> list[str]:
        return split(self.rows[i], self.separator)

    def cells(self, j: int, rows: slice = slice(None)) -> list[str]:
        return column_of(self.rows[rows], self.separator, j)

    def column(self, j: int) -> Column:
        return Column(self.label(j), self.cells(j), self.lines, self.notation)

    def values(self, j: int, rows: slice = slice(None)) -> Floats:
        """A column's numbers, read well enough to judge what it holds."""
        return roughly(self.cells(j, rows))

    @cached_property
    def _sampled(self) -> list[list[str]]:
        return [self.row(i) for i in range(0, len(self), len(self) // 2000 + 1)]

    def sample(self, j: int) -> list[str]:
        """Up to 2,000 of a column's cells, spread evenly, by which to judge it quickly."""
        return [row[j] if j < len(row) else "" for row in self._sampled]

    def distinct(self, *columns: int | None) -> int:
        """How many combinations of values these columns have, in the sample."""
        return len(set(zip(*(self.sample(j) for j in columns if j is not None), strict=True)))

    def repeats(self, *columns: int | None) -> bool:
        return self.distinct(*columns) < len(self._sampled)

    @cached_property
    def notation(self) -> Notation:
        cells = {cell for row in self._sampled[:200] for cell in row[:50]}
        return Notation(self.decimal, marks_shown_by(cells), self.separator)

    def name(self, j: int) -> str:
        return self.names[j] if j < len(self.names) else ""

    def role(self, j: int) -> Role:
        return role_of(self.name(j)) if self.names else Role.UNKNOWN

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
        return bool(self.lines[0])

    @property
    def where(self) -> str:
        """The place to name in a message about the whole table."""
        return f"Line {self.header_line or self.lines[0]}" if self.is_text else self.kind

    @cached_property
    def block(self) -> Ints:
        """For each row, the number of breaks above it."""
        return np.searchsorted(list(self.breaks), np.arange(len(self)), side="right")

    @property
    def blocks(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise([0, *self.breaks, len(self)])]
