"""Every layout of a table, brought to one: a size, a count and a time for each entry."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._checks import shown
from .._errors import InputError, OutOfReachError
from ._cells import split
from ._columns import Choice, choose_columns, locate
from ._headers import Role, is_total, role_of, size_in, time_in
from ._limits import MAX_LINES
from ._numbers import Column, is_missing, is_number
from ._table import Table


@dataclass(frozen=True)
class Entries:
    sizes: Column
    counts: Column | None
    times: Column | None
    description: str  # How the table was read, in a sentence.
    is_measured: bool = False  # The sizes are areas or the like, by their header.
    guess: str = ""
    rows: NDArray[np.int64] | None = None  # Each entry's row as it was saved, except in a grid.


def entries_of(table: Table, size: Choice, count: Choice, time: Choice, has_unit: bool) -> Entries:
    unasked = size is None and count is None
    if size == "all" and "all" not in table.names:
        return _every_number(table, count, time)
    one_row = not table.names and len(table.rows) == 1 and table.width > 2
    if unasked and one_row and all(is_number(cell) or not cell for cell in set(table.sample[0])):
        return _every_number(table, count, time)
    upright = turned(table)
    table = upright or table
    if count is None and time is None and (wide := _wide(table, size)):
        return wide
    columns = choose_columns(
        table, size, count, None if time == "blocks" else time, has_unit=has_unit
    )
    parts = [f"sizes from {table.label(columns.size)}"]
    counts = times = None
    if columns.count is None:
        parts.append("one cluster on each row")
    else:
        counts = table.column(columns.count)
        parts.append(f"counts from {counts.label}")
    if columns.time is not None:
        times = table.column(columns.time)
        parts.append(f"times from {times.label}")
    is_measured = role_of(table.name(columns.size)) in (Role.MEASURE, Role.WIDTH)
    sizes = table.column(columns.size)
    rows = np.arange(len(table.rows)) if upright is None else np.zeros(len(table.rows), np.int64)
    return Entries(sizes, counts, times, ", ".join(parts), is_measured, columns.guess, rows)


def turned(table: Table) -> Table | None:
    """A table whose names run down its first column, with its rows made columns."""
    if table.names or len(table.rows) > 3:
        return None
    rows = [split(row, table.separator) for row in table.rows]
    names = [row[0] for row in rows]
    if not {Role.SIZE, Role.MEASURE} & set(map(role_of, names)) or any(map(is_number, names)):
        return None
    padded = [row[1:] + [""] * (table.width - len(row)) for row in rows]
    columns = ["\t".join(cells) for cells in zip(*padded, strict=True) if any(cells)]
    lines = np.full(len(columns), table.lines[0])
    return Table(columns, lines, "\t", len(names), table.decimal, names, int(table.lines[0]))


def _every_number(table: Table, count: Choice, time: Choice) -> Entries:
    """Every number is a cluster's size, but for those in a chosen column of times."""
    if count is not None and count is not False:
        raise InputError(
            f"count = {shown(count)}, but with size='all' each number is one cluster. Leave one of "
            "them out."
        )
    t = None if time == "blocks" else locate(table, "time", time)
    cells: list[str] = []
    lengths = []
    for line, row in zip(table.lines, table.rows, strict=True):
        if table.separator == "," and ", " in row and (found := re.search(r"\d,\d{3}\b", row)):
            raise InputError(
                f"Line {line}: in {shown(found[0])}, the comma may mark thousands or divide two "
                "sizes. Write the numbers without marks for thousands."
            )
        filled = [cell for j, cell in enumerate(split(row, table.separator)) if cell and j != t]
        cells += filled
        lengths.append(len(filled))
        _check_entries(len(cells))
    rows = np.repeat(np.arange(len(table.rows)), lengths)
    sizes = Column("among the sizes", cells, table.lines[rows], table.notation)
    if t is None:
        return Entries(sizes, None, None, "every number as one cluster's size", rows=rows)
    if not cells:
        raise InputError(f"time = {shown(time)} takes the only column. Leave it out.")
    times = _rows_of(table.column(t), rows.tolist())
    description = f"times from {times.label}, and every other number as one cluster's size"
    return Entries(sizes, None, times, description, rows=rows)


def _check_entries(entries: int) -> None:
    if entries > MAX_LINES:
        raise OutOfReachError(
            f"The table is over the limit of {MAX_LINES:,} entries. Save fewer snapshots in a file."
        )


def _wide(table: Table, size: Choice) -> Entries | None:
    """A table with a column for each time, or a column for each size."""
    named = {j: name for j, name in enumerate(table.names) if name and not is_total(name)}
    if len(named) < 2:
        return None
    (lead, lead_name), *rest = named.items()
    role = role_of(lead_name)
    if size is None and all(map(time_in, named.values())):
        cells, times = _stack(table, {j: time_in(name) for j, name in named.items()}, "the sizes")
        kept = [i for i, cell in enumerate(cells.cells) if cell]
        description = "a column of cluster sizes for each time"
        return Entries(_rows_of(cells, kept), None, _rows_of(times, kept), description)
    at_times = {j: name if is_number(name) else time_in(name) for j, name in rest}
    leads = role in (Role.SIZE, Role.MEMBERS, Role.MEASURE)
    if all(at_times.values()) and (leads if size is None else locate(table, "size", size) == lead):
        counts, times = _stack(table, at_times, "the counts")
        description = f"sizes from {table.label(lead)}, and a column of counts for each time"
        sizes = _repeated(table.column(lead), len(rest))
        return Entries(sizes, _zero_if_empty(counts), times, description, role is Role.MEASURE)
    of_sizes = {j: size_in(name) for j, name in rest}
    if size is None and role is Role.TIME and all(of_sizes.values()):
        counts, sizes = _stack(table, of_sizes, "the counts")
        description = f"times from {table.label(lead)}, and a column of counts for each size"
        times = _repeated(table.column(lead), len(rest))
        return Entries(sizes, _zero_if_empty(counts), times, description)
    return None


def _stack(table: Table, heads: dict[int, str | None], what: str) -> tuple[Column, Column]:
    """These columns end to end, and beside each cell the value that heads its column."""
    _check_entries(len(heads) * len(table.rows))
    if len(set(heads.values())) < len(heads):
        raise InputError(
            f"Line {table.header_line}: two columns are headed by the same value. Choose one "
            "column, with size= and count=."
        )
    rows = [split(row, table.separator) for row in table.rows]
    cells = [row[j] if j < len(row) else "" for j in heads for row in rows]
    above = [str(head) for head in heads.values() for _ in rows]
    return (
        Column(f"among {what}", cells, np.tile(table.lines, len(heads)), table.notation),
        Column("the header", above, np.full(len(cells), table.header_line), table.notation),
    )


def _repeated(column: Column, times: int) -> Column:
    return replace(column, cells=column.cells * times, lines=np.tile(column.lines, times))


def _rows_of(column: Column, rows: list[int]) -> Column:
    return replace(column, cells=[column.cells[i] for i in rows], lines=column.lines[rows])


def _zero_if_empty(counts: Column) -> Column:
    """In a grid, a size that is absent at one time is left blank or given a dash."""
    blank = {cell for cell in set(counts.cells) if is_missing(cell) and not cell[-1:].isalpha()}
    return replace(counts, cells=["0" if cell in blank else cell for cell in counts.cells])
