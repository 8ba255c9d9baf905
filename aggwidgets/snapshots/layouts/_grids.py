"""Tables with a column for each time, or a column for each size."""

from dataclasses import replace

import numpy as np

from ..._errors import InputError
from .._words import Role, is_total, role_of, size_in, time_in
from ..tables._cells import split
from ..tables._numbers import Column, is_missing, is_number
from ..tables._table import Table
from ._choices import Choice, locate
from ._entries import Entries, check_entries


def grid(table: Table, size: Choice) -> Entries | None:
    named = {j: name for j, name in enumerate(table.names) if name and not is_total(name)}
    if len(named) < 2:
        return None
    (lead, lead_name), *rest = named.items()
    if is_number(lead_name) and not table.is_text:  # A DataFrame's index follows its columns.
        *rest, (lead, lead_name) = named.items()
    if [name for _, name in rest] == ["0"]:
        return None
    role = role_of(lead_name)
    if size is None and all(map(time_in, named.values())):
        cells, times = _stack(table, {j: time_in(name) for j, name in named.items()}, "the sizes")
        kept = [i for i, cell in enumerate(cells.cells) if cell]
        description = "a column of cluster sizes for each time"
        return Entries(cells.at(kept), None, times.at(kept), description)
    at_times = {j: name if is_number(name) else time_in(name) for j, name in rest}
    leads = role in (Role.SIZE, Role.MEMBERS, Role.MEASURE)
    if all(at_times.values()) and (leads if size is None else locate(table, "size", size) == lead):
        counts, times = _stack(table, at_times, "the counts")
        description = f"sizes from {table.label(lead)}, and a column of counts for each time"
        sizes = _repeated(table.column(lead), len(rest))
        is_measured = role is Role.MEASURE
        return Entries(
            sizes, _zero_if_empty(counts), times, description, is_measured, counted_by=None
        )
    of_sizes = {j: size_in(name) for j, name in rest}
    if len(rest) > 1 and all(name.isdecimal() and name != "0" for _, name in rest):
        of_sizes = dict(rest)  # As pandas.crosstab names them.
    if size is None and role is Role.TIME and all(of_sizes.values()):
        counts, sizes = _stack(table, of_sizes, "the counts")
        description = f"times from {table.label(lead)}, and a column of counts for each size"
        times = _repeated(table.column(lead), len(rest))
        return Entries(sizes, _zero_if_empty(counts), times, description, counted_by=None)
    return None


def _stack(table: Table, heads: dict[int, str | None], what: str) -> tuple[Column, Column]:
    """These columns end to end, and beside each cell the value that heads its column."""
    check_entries(len(heads) * len(table.rows))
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


def _zero_if_empty(counts: Column) -> Column:
    """In a grid, a size that is absent at one time is left blank or given a dash."""
    blank = {cell for cell in set(counts.cells) if is_missing(cell) and not cell[-1:].isalpha()}
    return replace(counts, cells=["0" if cell in blank else cell for cell in counts.cells])
