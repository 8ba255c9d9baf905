"""Which snapshot each entry is in, by a column of times or by the lines between the rows."""

import numpy as np
from numpy.typing import NDArray

from ..._errors import InputError
from ..tables._numbers import LEAVE_OUT, Column
from ..tables._table import Table
from ._choices import Choice, Doubt
from ._entries import Clock


def clock_of_column(column: Column, used: NDArray[np.bool_], *, is_chosen: bool) -> Clock:
    """Each entry's time, or its group's number if the column holds names."""
    is_time = True
    try:
        times = column.times()
    except InputError as error:
        if "decimal=" in str(error):
            raise
        if not is_chosen or any(cell.isdigit() for cell in column.cells):
            way_out = "" if is_chosen else " If these are names of snapshots, choose it with time=."
            raise InputError(f"{error}{way_out}") from None
        order = {cell: i for i, cell in enumerate(dict.fromkeys(column.cells)) if cell}
        times, is_time = np.array([order.get(cell, np.nan) for cell in column.cells], float), False
    column.refuse(np.isinf(times), f"is too large for a time. {LEAVE_OUT}")
    known = ~np.isnan(times)
    # Merged cells give each time once, on the first row of its snapshot.
    once = known[0] and len(np.unique(times[known])) == known.sum()
    if not once or any(column.cells[i] for i in np.flatnonzero(~known)):
        column.refuse(used & ~known, "stands where a time should be. Fill it in.")
    return Clock(times[np.maximum.accumulate(np.where(known, np.arange(len(times)), 0))], is_time)


def clock_of_lines(table: Table, rows: NDArray[np.int64], time: Choice) -> Clock | None:
    """The snapshots of a table with no column of times. None if nothing is known of them."""
    if time is False:
        return Clock(np.zeros(len(rows)), False)
    if time == "rows":
        return Clock(rows.astype(float), False)
    if labels := table.time_labels:
        lines, cells = zip(*labels.values(), strict=True)
        if 0 not in labels:
            raise InputError(
                f"Line {lines[0]} gives a time, but the rows above it have none. Put such a line "
                "above them too, or give time=False to pool all the rows."
            )
        if len(labels) > 1 or not table.breaks:
            times = Column("the time", list(cells), np.array(lines), table.notation).times()
            return Clock(times[np.searchsorted(list(labels), rows, side="right") - 1], True)
    return Clock(table.block_of(rows).astype(float), False) if time == "blocks" else None


def doubt_about_blocks(table: Table) -> Doubt:
    line, _ = max(table.breaks.values(), key=lambda found: bool(found[1]))
    return Doubt(
        f"Line {line} divides the rows into blocks that look like separate snapshots.",
        ("If they are", {"time": "blocks"}),
        ("To pool them all", {"time": False}),
    )
