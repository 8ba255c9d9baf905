"""Tables that don't run down their columns: on their side, with a snapshot on a row, or grids."""

import re
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from .._doubts import Doubt
from .._limits import check_entries
from .._words import SIZES, Role, is_total, role_of, size_in, time_in
from ..tables._numbers import Column, Ints, is_missing, is_number, roughly
from ..tables._table import Table
from ._choices import Choice, Choices, locate
from ._entries import Entries
from ._particles import clusters_of
from ._times import Clock, are_alike, clock_of_column, clock_of_lines, pooled_blocks

_BY_ROWS = ("For a snapshot on each row", {"time": "rows"})
_ROW = re.compile(r"row ?(\d{1,6})", re.IGNORECASE)


def turned(table: Table, choices: Choices) -> Table | None:
    """With rows made columns, if names run down its first column, or are given as "row 0"."""
    if table.names:
        return None
    names = [c for c in (choices.size, choices.count, choices.time) if _ROW.fullmatch(str(c))]
    if names:
        places = {str(name): i for name in names if (i := int(str(name)[3:])) < len(table)}
        rows = [[name, *table.row(i)[table.has_index :]] for name, i in places.items()]
    else:
        rows = list(map(table.row, range(len(table)))) if len(table) <= 3 else []
        leads = [row[0] for row in rows]
        if not {Role.SIZE, Role.MEASURE} & set(map(role_of, leads)) or any(map(is_number, leads)):
            return None
    columns = ["\t".join(cells) for cells in zip_longest(*rows, fillvalue="") if any(cells)]
    if len(columns) < 2:
        return None
    lines, header = np.full(len(columns) - 1, table.lines[0]), [row[0] for row in rows]
    return Table(columns[1:], lines, "\t", len(rows), table.decimal, header, kind=table.kind)


def every_number(table: Table, choices: Choices) -> Entries:
    """Every number is a cluster's size or a particle's label, but for a chosen column of times."""
    time = choices.time
    if not choices.counts_rows:
        raise InputError(f"count = {shown(choices.count)} can't be used with size='all'.")
    t = None if time == "columns" else locate(table, "time", time)
    numbers, rows, columns = _numbers_of(table, t, by_columns=time == "columns")
    how = "every number as one " + ("particle's label" if choices.has_label else "cluster's size")
    if table.labels:
        how = f"after the {table.labels} named columns, {how}"
    if time == "columns":
        clock = Clock.of(columns).named([table.name(j) for j in np.unique(columns)])
    elif t is not None:
        times = table.column(t)
        leads = [time_in(cell.rstrip(":")) or cell.rstrip(":") for cell in times.cells]
        used = np.bincount(rows, minlength=len(table)) > 0
        clock = clock_of_column(replace(times, cells=leads), used).at(rows)
        how += f", but for the times in {times.label}"
    elif found := clock_of_lines(table, time):
        clock = found.at(rows)
    elif choices.has_label and len(table) > 1:
        raise Doubt(
            f"{table.where}: the labels are on several rows.",
            ("For a snapshot in each block", {"time": "blocks"}) if table.breaks else _BY_ROWS,
            ("If they are all one snapshot", {"time": False}),
        )
    else:
        clock = pooled_blocks(table, rows, partial(are_alike, numbers, None))
    how += f", and a snapshot for each {str(time)[:-1]}." if time in ("rows", "columns") else "."
    if choices.has_label:
        return replace(clusters_of(numbers, clock)[0], description=how)
    is_zero = roughly(numbers.cells) == 0  # Zeros may pad rows to one length.
    is_padded = is_zero.any() and not (is_zero[:-1] & ~is_zero[1:] & (np.diff(rows) == 0)).any()
    is_series = t is not None or time in ("rows", "columns")
    of_particles = None if choices.count is None else choices.count == "particles"
    return Entries(
        numbers, None, clock, how, of_particles=of_particles, zero_is_empty=is_series and is_padded
    )


def _numbers_of(table: Table, t: int | None, *, by_columns: bool) -> tuple[Column, Ints, Ints]:
    """Every cell but times, labels and padding, with the row and the column of each."""
    passed = {t, *range(max(table.has_index, table.labels))}
    passed |= {j for j, name in enumerate(table.names) if not name and by_columns}
    cells: list[str] = []
    columns: list[int] = []
    lengths = []
    for i, text in enumerate(table.rows if table.separator == "," else ()):
        if ", " in text and (found := re.search(r"\d,\d{3}\b", text)):
            raise InputError(
                f"Line {table.lines[i]}: in {shown(found[0])}, the comma may mark thousands or "
                "divide two sizes. Write the numbers without marks for thousands."
            )
    for row in map(table.row, range(len(table))):
        places = [j for j, cell in enumerate(row) if cell and j not in passed]
        # NaN pads the short rows or columns of an array.
        places = [j for j in places if not is_missing(row[j])] if by_columns else places
        while len(table) > 1 and places[1:] and is_missing(row[places[-1]]):
            places.pop()
        cells += map(row.__getitem__, places)
        columns += places
        lengths.append(len(places))
        check_entries(len(cells))
    if not cells:
        raise InputError(f"{table.where}: time= takes the only column. Leave it out.")
    rows = np.repeat(np.arange(len(table)), lengths)
    numbers = Column("among the numbers", cells, table.lines[rows], table.notation)
    return numbers, rows, np.array(columns)


def grid(table: Table, size: Choice) -> Entries | None:
    """A table with a column for each time, or a column for each size."""
    named = {j: name for j, name in enumerate(table.names) if name and not is_total(name)}
    if len(named) < 2:
        return None
    (lead, lead_name), *rest = named.items()
    if is_number(lead_name) and not table.is_text:  # A DataFrame's index follows its columns.
        *rest, (lead, lead_name) = named.items()
    if [name for _, name in rest] == ["0"]:
        return None
    if size is None and all(map(time_in, named.values())):
        cells, times = _stack(table, {j: time_in(name) for j, name in named.items()}, "the sizes")
        kept = [i for i, cell in enumerate(cells.cells) if cell]
        description = "a column of cluster sizes for each time."
        return Entries(cells.at(kept), None, clock_of_column(times.at(kept)), description)
    role = table.role(lead)
    at_times = {j: name if is_number(name) else time_in(name) for j, name in rest}
    of_sizes = {j: size_in(name) for j, name in rest}
    if len(rest) > 1 and all(name.isdecimal() and name != "0" for _, name in rest):
        of_sizes = dict(rest)  # As pandas.crosstab names them.
    leads_with_size = role in SIZES if size is None else locate(table, "size", size) == lead
    by_time = leads_with_size and all(at_times.values())
    if not by_time and not (size is None and role is Role.TIME and all(of_sizes.values())):
        return None
    counts, heads = _stack(table, at_times if by_time else of_sizes, "the counts")
    side = table.column(lead).at(list(range(len(table))) * len(rest))
    sizes, times = (side, heads) if by_time else (heads, side)
    # A size that is absent at one time is left blank or given a dash.
    blank = {cell for cell in set(counts.cells) if is_missing(cell) and not cell[-1:].isalpha()}
    counts = replace(counts, cells=["0" if cell in blank else cell for cell in counts.cells])
    down, across = ("size", "time") if by_time else ("time", "size")
    return Entries(
        sizes,
        counts,
        clock_of_column(times, roughly(counts.cells) != 0),
        f"{down}s from {side.label}, and a column of counts for each {across}.",
        is_measured=role is Role.MEASURE,
        counted_by=None,
    )


def _stack(table: Table, heads: dict[int, str | None], what: str) -> tuple[Column, Column]:
    """These columns end to end, and beside each cell the value that heads its column."""
    check_entries(len(heads) * len(table))
    if len(set(heads.values())) < len(heads):
        raise InputError(f"{table.where}: two columns are headed by the same value. Keep one.")
    rows = list(map(table.row, range(len(table))))
    cells = [row[j] if j < len(row) else "" for j in heads for row in rows]
    above = [str(head) for head in heads.values() for _ in rows]
    return (
        Column(f"among {what}", cells, np.tile(table.lines, len(heads)), table.notation),
        Column("the header", above, np.full(len(cells), table.header_line), table.notation),
    )
