"""Tables that run along their rows: sizes over counts, or all of a snapshot on one row."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from ...formulas._arrays import Floats
from .._words import Role, role_of, time_in
from ..tables._cells import split
from ..tables._numbers import Column, is_missing, is_number
from ..tables._table import Table
from ._choices import Choice, Choices, Doubt, Offer, locate
from ._columns import BY_COLUMNS
from ._entries import Clock, Entries, check_entries
from ._particles import clusters_of
from ._signs import could_be_labels, look_like_labels, rises, roughly
from ._times import clock_of_column, clock_of_lines, doubt_about_blocks

_ROW = re.compile(r"row ?(\d{1,6})", re.IGNORECASE)
_ROWS_TO_JUDGE = 20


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


def by_chosen_rows(table: Table, choices: Choices) -> Entries | None:
    """With size="row 0", count="row 1" and the like, rows stand for columns."""
    if table.names or not (isinstance(choices.size, str) and _ROW.fullmatch(choices.size)):
        return None

    def row(argument: str, choice: Choice) -> Column | None:
        if choice is None or choice is False:
            return None
        match = _ROW.fullmatch(choice) if isinstance(choice, str) else None
        if not match or int(match[1]) >= len(table.rows):
            raise InputError(
                f"{argument} = {shown(choice)} isn't a row of this table: give 'row 0' to "
                f"'row {len(table.rows) - 1}'."
            )
        i = int(match[1])
        cells = split(table.rows[i], table.separator)[table.has_index :]
        while cells and not cells[-1]:
            cells.pop()
        return Column(f"row {i}", cells, np.full(len(cells), table.lines[i]), table.notation)

    found = {name: row(name, getattr(choices, name)) for name in ("size", "count", "time")}
    given = {name: column for name, column in found.items() if column is not None}
    if len({len(column.cells) for column in given.values()}) > 1 or not given["size"].cells:
        raise InputError(f"The rows given as {' and '.join(given)} aren't of one length.")
    description = ", ".join(f"{name}s from {column.label}" for name, column in given.items())
    return Entries(given["size"], found["count"], found["time"], description, of_particles=False)


def every_number(table: Table, choices: Choices) -> Entries:
    """Every number is a cluster's size or a particle's label, but for a chosen column of times."""
    count, time = choices.count, choices.time
    if not choices.counts_rows:
        raise InputError(
            f"count = {shown(count)}, but with size='all' each number is one cluster. Leave one of "
            "them out."
        )
    t = None if time in ("blocks", "rows", "columns") else locate(table, "time", time)
    passed = {t, 0 if table.has_index else None}
    passed |= {j for j, name in enumerate(table.names) if not name and time == "columns"}
    cells: list[str] = []
    lengths, columns = [], []
    for line, row in zip(table.lines, table.rows, strict=True):
        if table.separator == "," and ", " in row and (found := re.search(r"\d,\d{3}\b", row)):
            raise InputError(
                f"Line {line}: in {shown(found[0])}, the comma may mark thousands or divide two "
                "sizes. Write the numbers without marks for thousands."
            )
        every = split(row, table.separator)
        places = [j for j, cell in enumerate(every) if cell and j not in passed]
        # NaN pads the short rows or columns of an array.
        if time == "columns":
            places = [j for j in places if not is_missing(every[j])]
            columns += places
        while len(table.rows) > 1 and places[1:] and is_missing(every[places[-1]]):
            places.pop()
        cells += map(every.__getitem__, places)
        lengths.append(len(places))
        check_entries(len(cells))
    if not cells:
        raise InputError(f"time = {shown(time)} takes the only column. Leave it out.")
    rows = np.repeat(np.arange(len(table.rows)), lengths)
    what = "particle's label" if choices.has_label else "cluster's size"
    description, clock = f"every number as one {what}", None
    if time in ("rows", "columns"):
        description += f", and a snapshot for each {str(time)[:-1]}"
        clock = Clock(np.array(columns if time == "columns" else rows, float), False)
    elif t is not None:
        times = table.column(t)
        leads = [time_in(cell.rstrip(":")) or cell.rstrip(":") for cell in times.cells]
        used = np.array(lengths) > 0
        clock = clock_of_column(replace(times, cells=leads), used, is_chosen=True).at(rows)
        description = f"times from {times.label}, and every other number as one {what}"
    numbers = Column("among the numbers", cells, table.lines[rows], table.notation)
    if not choices.has_label:
        is_padded = clock is not None and _ends_in_zeros(cells, rows)
        return Entries(numbers, None, clock, description, rows=rows, zero_is_empty=is_padded)
    if clock is None and len(table.rows) > 1 and time is None and not table.time_labels:
        if table.breaks:
            raise doubt_about_blocks(table)
        raise Doubt(
            f"{table.where}: the labels are on several rows.",
            ("For a snapshot on each row", {"time": "rows"}),
            ("If they are all one snapshot", {"time": False}),
        )
    clock = clock or clock_of_lines(table, rows, time) or Clock(np.zeros(len(rows)), False)
    return replace(clusters_of(numbers, clock)[0], description=description)


def _ends_in_zeros(cells: list[str], rows: NDArray[np.int64]) -> bool:
    """True if the only zeros are those that pad rows to one length."""
    is_zero = roughly(cells) == 0
    return not (is_zero[:-1] & ~is_zero[1:] & (np.diff(rows) == 0)).any()


def guess_rows(table: Table, choices: Choices) -> Entries | None:
    """A table with no header, where its numbers show that it runs along its rows."""
    if table.names or table.width - table.has_index < 3 or choices.size is not None:
        return None
    if choices.has_label or not choices.counts_rows:
        return None
    if len(table.rows) == 1:
        cells = set(split(table.rows[0], table.separator))
        if "0" in cells and choices.are_open:
            raise Doubt(
                f"{table.where}: 0 isn't a size, since a cluster has at least one monomer.",
                ("If each number is the label of a particle's cluster", {"label": "all"}),
            )
        is_plain = all(is_number(cell) or not cell for cell in cells)
        return every_number(table, choices) if is_plain else None
    if choices.time is not None:
        return every_number(table, choices) if choices.time == "rows" else None
    rows = [split(row, table.separator)[table.has_index :] for row in table.rows[:_ROWS_TO_JUDGE]]
    values = [np.nan_to_num(roughly(row)) for row in rows]
    if table.ragged_row is not None and (members := _members(table, rows)):
        return members
    lengths = {int(np.count_nonzero(row[1:])) for row in values}
    if len(lengths) > 1 and table.width > 4 and not table.time_labels:
        leads = np.array([row[0] for row in values])
        if (rises(leads) or not leads.any()) and _have_one_mass([row[1:] for row in values]):
            return every_number(table, replace(choices, time=int(table.has_index)))
        if _have_one_mass(values):
            return every_number(table, replace(choices, time="rows"))
    if len(table.rows) == 2 and table.ragged_row is None and table.width > 3 and choices.are_open:
        sizes, counts = values
        has_gap = sizes[-1] > len(sizes)
        if rises(sizes) and sizes[0] == 1 and has_gap and not look_like_labels(sizes, counts):
            entries = by_chosen_rows(table, replace(choices, size="row 0", count="row 1"))
            assert entries is not None
            guess = (
                f"{table.where}: the table has no header, so its first row was taken as sizes and "
                "its second as counts. Give size='row 0', count='row 1' to confirm that."
            )
            return replace(entries, warnings=(guess,))
    return None


def _members(table: Table, first: list[list[str]]) -> Entries | None:
    """Rows that between them hold each of 0, 1, 2, … once list the particles of each cluster."""
    seen = [cell for row in first for cell in row if cell]
    if len(seen) < 8 or len(set(seen)) < len(seen):
        return None
    rows = [
        list(filter(None, split(row, table.separator)[table.has_index :])) for row in table.rows
    ]
    particles = np.sort(roughly([cell for row in rows for cell in row]))
    if particles[0] not in (0, 1) or not (np.diff(particles) == 1).all():
        return None
    sizes = Column.of_whole("the number of cells", np.array(list(map(len, rows))), table.lines)
    description = "one cluster on each row, which lists its particles"
    return Entries(sizes, None, None, description, of_particles=False)


def _have_one_mass(rows: list[Floats]) -> bool:
    """The model keeps the mass, so ragged rows with one sum are snapshots, unless it is tiny."""
    masses = {row.sum() for row in rows}
    return len(masses) == 1 and masses.pop() >= 10


def offers_along_rows(table: Table) -> list[Offer]:
    """The readings of a table with no header that would run along its rows, likeliest first."""
    lead = int(table.has_index)
    rows = [split(row, table.separator)[lead:] for row in table.rows[:_ROWS_TO_JUDGE]]
    leads = roughly([row[0] if row else "" for row in rows])
    first = roughly([cell for cell in rows[0] if cell])
    offers: list[Offer] = []
    if len(rows) == 2 and table.ragged_row is None and len(first) > 1 and rises(first):
        offers.append(
            ("For a row of sizes over a row of counts", {"size": "row 0", "count": "row 1"})
        )
        if len(first) > 2:
            offers.append(("For a row of labels over a row of sizes", {"size": "row 1"}))
            return offers
    last = table.sample[-1][lead:] if table.width < 13 < len(table.rows) else []
    if table.separator != " " and any(map(is_missing, last)):
        return [BY_COLUMNS]  # They end at different rows.
    if table.ragged_row is None and table.width - lead < 4 and (np.diff(leads) >= 0).all():
        return offers  # A narrow table in the order of its first column is one of columns.
    if len(rows) > 1 and not table.time_labels:
        if np.isnan(leads).all() or (rises(leads) and table.width - lead > 2):
            timed = {"size": "all", "time": lead}
            offers.append(("If each row is a time or a name, and then sizes", timed))
        if table.width - lead > 2 and not table.breaks:
            offers.append(("If each row is a snapshot's sizes", {"size": "all", "time": "rows"}))
            if table.ragged_row is None and len(first) > 4 and could_be_labels(first):
                labels = {"label": "all", "time": "rows"}
                offers.append(("If each row has a label for each particle", labels))
    if not (len(rows) > 2 and rises(leads)):
        offers.append(("If every number is a cluster's size", {"size": "all"}))
    return offers
