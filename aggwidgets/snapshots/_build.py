"""From entries to states: whole sizes and counts, grouped by time."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, OutOfReachError
from ..counting._state import State
from ..formulas._arrays import Floats
from ._columns import Choice
from ._layouts import Entries
from ._limits import MAX_MASS, MAX_SNAPSHOTS
from ._numbers import LEAVE_OUT, Column
from ._table import Table


def build_states(
    table: Table, entries: Entries, time: Choice, unit: float | None
) -> tuple[list[State], list[str]]:
    """The states in time order, and warnings about them."""
    warnings = [entries.guess] if entries.guess else []
    sizes = entries.sizes.numbers(whole=unit is None)
    counts = np.ones(len(sizes)) if entries.counts is None else entries.counts.numbers(whole=True)
    for column, values in [(entries.sizes, sizes), (entries.counts, counts)]:
        if column is not None:
            column.refuse(values < 0, f"is negative. {LEAVE_OUT}")
            column.refuse(values > 1e100, f"is far over the limit of N = {MAX_MASS:,}. {LEAVE_OUT}")
    if _ends_in_bare_total(entries, sizes, counts, warnings):
        sizes[-1] = counts[-1] = 0
    entries.sizes.refuse(np.isnan(sizes), f"stands where a size should be. {LEAVE_OUT}")
    if entries.counts is not None:
        _check_counts(entries.counts, counts)
    counts = np.rint(counts)
    sizes = _in_monomers(entries, sizes, counts > 0, unit, warnings)

    if entries.times is not None:
        times, is_clock = _times(entries.times, counts > 0, is_chosen=time is not None)
    elif entries.rows is not None and time is not False:
        times, is_clock = _times_of_blocks(table, entries, sizes, counts, time == "blocks")
    else:
        times, is_clock = np.zeros(len(sizes)), False
    states = _group(sizes, counts, times, is_clock, warnings)
    return states, warnings + _doubts_about(states)


def _ends_in_bare_total(entries: Entries, sizes: Floats, counts: Floats, warn: list[str]) -> bool:
    """True if the last row is plainly a total with no label. If it may be one, say so."""
    if entries.rows is None or len(sizes) < 3:
        return False
    sums = np.array([sizes[:-1].sum(), sizes[:-1] @ counts[:-1]])
    sums_sizes = np.isclose(sizes[-1], sums, rtol=1e-9).any()
    if entries.counts is None:
        if sums_sizes and len(sizes) > 4:
            warn.append(
                f"Line {entries.sizes.lines[-1]}: the last size is the sum of all the others. It "
                "was read as a cluster. If it is a total, delete it or write Total before it."
            )
        return False
    sums_counts = counts[-1] == counts[:-1].sum()
    if sums_counts and sums_sizes and len(sizes) > 3:
        raise entries.sizes.error(
            -1,
            "and its count are the sums of the rows above. If this is a totals row, write Total "
            "in place of the size. If it isn't, move it up.",
        )
    return bool(sums_counts) and not entries.sizes.cells[-1]


def _is_fractional(values: Floats) -> NDArray[np.bool_]:
    return np.abs(values - np.rint(values)) > 1e-6


def _thousands_hint(column: Column, wrong: NDArray[np.bool_]) -> str:
    mark = column.cells[int(wrong.argmax())][-4:-3]
    other = {".": ",", ",": "."}.get(mark)
    return f" If the {mark!r} marks thousands, give decimal={other!r}." if other else ""


def _check_counts(column: Column, counts: Floats) -> None:
    column.refuse(np.isnan(counts), "stands where a count should be. Write 0 if there were none.")
    wrong = _is_fractional(counts)
    column.refuse(
        wrong,
        "isn't a whole number. Counts of one snapshot are needed, not fractions or averages over "
        "time, since N and k follow from them. If another column has the counts, give count=."
        + _thousands_hint(column, wrong),
    )


def _in_monomers(
    entries: Entries, sizes: Floats, used: NDArray[np.bool_], unit: float | None, warn: list[str]
) -> Floats:
    column = entries.sizes
    column.refuse(
        used & (sizes == 0),
        "isn't a size: a cluster has at least one monomer. Delete the line, or give size= if "
        "another column has the sizes.",
    )
    if unit is None:
        smallest = sizes[used].min(initial=np.inf)
        wrong = used & (_is_fractional(sizes) | entries.is_measured | (sizes < 0.5))
        column.refuse(
            wrong,
            "isn't a number of monomers. Give one monomer's area (or length, volume or mass, as "
            f"in this column) as unit=. The smallest value here is {smallest:g}."
            + ("" if entries.is_measured else _thousands_hint(column, wrong)),
        )
        return np.rint(sizes)
    ratios = np.minimum(sizes, 1e30 * unit) / unit
    column.refuse(
        used & (ratios < 0.5),
        f"is less than half a monomer, with unit={unit:g}. Give a smaller unit=, or delete the "
        "line if it is a speck.",
    )
    monomers = np.floor(ratios + 0.5)
    # Only small clusters can show a wrong unit: a large one's error exceeds a monomer anyway.
    small = used & (monomers <= 5)
    between = small & (np.abs(ratios - monomers) > 0.3)
    if between.sum() > 0.2 * small.sum():
        row = int(between.argmax())
        warn.append(
            f"With unit={unit:g}, {between.sum():,} of the {small.sum():,} smallest entries fall "
            f"between whole sizes (line {column.lines[row]} gives {ratios[row]:.2f}). They were "
            "rounded. Check unit=."
        )
    return monomers


def _times(column: Column, used: NDArray[np.bool_], *, is_chosen: bool) -> tuple[Floats, bool]:
    """Each entry's time and True, or its group's number and False if the column holds names."""
    is_clock = True
    try:
        times = column.times()
    except InputError as error:
        if "decimal=" in str(error):
            raise
        if not is_chosen or any(cell[:1].isdigit() and cell.isdigit() for cell in column.cells):
            way_out = "" if is_chosen else " If these are names of snapshots, choose it with time=."
            raise InputError(f"{error}{way_out}") from None
        order = {cell: i for i, cell in enumerate(dict.fromkeys(column.cells)) if cell}
        times, is_clock = np.array([order.get(cell, np.nan) for cell in column.cells], float), False
    column.refuse(np.isinf(times), f"is too large for a time. {LEAVE_OUT}")
    known = ~np.isnan(times)
    # Merged cells give each time once, on the first row of its snapshot.
    once = known[0] and len(np.unique(times[known])) == known.sum()
    if not once or any(column.cells[i] for i in np.flatnonzero(~known)):
        column.refuse(used & ~known, "stands where a time should be. Fill it in.")
    return times[np.maximum.accumulate(np.where(known, np.arange(len(times)), 0))], is_clock


def _times_of_blocks(
    table: Table, entries: Entries, sizes: Floats, counts: Floats, asked: bool
) -> tuple[Floats, bool]:
    """Times for a table with no column of them, whose snapshots may follow one another."""
    rows = entries.rows
    assert rows is not None
    if labels := table.time_labels:
        lines, cells = zip(*labels.values(), strict=True)
        if 0 not in labels:
            raise InputError(
                f"Line {lines[0]} gives a time, but the rows above it have none. Put such a line "
                "above them too, or give time=False to pool all the rows."
            )
        if len(labels) > 1 or not table.breaks:
            times = Column("the time", list(cells), np.array(lines), table.notation).times()
            return times[np.searchsorted(list(labels), rows, side="right") - 1], True
    block = np.searchsorted(list(table.breaks), rows, side="right")
    if asked:
        return block.astype(float), False
    if block.any():
        masses = np.bincount(block, sizes * counts)
        alike = masses.min() >= 0.95 * masses.max() and np.bincount(block).min() > 1
        starts = sizes[np.searchsorted(rows, [0, *table.breaks])]
        restart = entries.counts is not None and (starts == starts[0]).all()
        repeats = len(np.unique(sizes)) < len(sizes)
        headed = [line for line, text in table.breaks.values() if text]
        if headed or (repeats and (alike or restart)):
            line = headed[0] if headed else next(iter(table.breaks.values()))[0]
            raise InputError(
                f"Line {line} divides the rows into blocks that look like separate snapshots. "
                "If they are, give time='blocks'. To pool them all, give time=False."
            )
    return np.zeros(len(sizes)), False


def _group(
    sizes: Floats, counts: Floats, times: Floats, is_clock: bool, warn: list[str]
) -> list[State]:
    clock, snapshot = np.unique(times, return_inverse=True)
    if len(clock) > MAX_SNAPSHOTS:
        raise OutOfReachError(
            f"The file has {len(clock):,} different times, over the limit of {MAX_SNAPSHOTS:,} "
            "snapshots. Keep fewer, or give time= if another column has the times."
        )
    masses = np.bincount(snapshot, sizes * counts)
    if masses.max() > MAX_MASS:
        raise OutOfReachError(
            f"The sizes add up to N = {masses.max():,.0f}, over the limit of {MAX_MASS:,}. If "
            "they aren't numbers of monomers, give one monomer's value as unit=."
        )
    if not masses.any():
        raise InputError("Every count is 0, so there are no clusters. Check count=.")
    if not masses.all():
        warn.append(f"{(masses == 0).sum()} of the snapshots have no clusters, and were left out.")
    used = counts > 0
    keys = snapshot[used] * (MAX_MASS + 1) + sizes[used].astype(np.int64)
    keys, entry = np.unique(keys, return_inverse=True)
    totals = np.bincount(entry, counts[used]).astype(np.int64)
    snapshot, s = np.divmod(keys, MAX_MASS + 1)
    edges = [0, *(np.flatnonzero(np.diff(snapshot)) + 1).tolist(), len(keys)]
    return [
        State(
            dict(zip(s[a:b].tolist(), totals[a:b].tolist(), strict=True)),
            time=float(clock[snapshot[a]]) if is_clock else None,
        )
        for a, b in pairwise(edges)
    ]


def _doubts_about(states: list[State]) -> list[str]:
    """Where the snapshots aren't those of one closed system that only merges."""

    def at(i: int) -> str:
        return f"in snapshot {i + 1}" if states[i].time is None else f"at time {states[i].time:g}"

    N, k = [state.N for state in states], [state.k for state in states]
    for i in range(1, len(states)):
        if N[i] != N[0]:
            return [
                f"The mass changes from N = {N[0]:,} {at(0)} to N = {N[i]:,} {at(i)}, but the "
                "model keeps it fixed. Each snapshot has its own N, and t = N − k."
            ]
    for i in range(1, len(states)):
        if k[i] > k[i - 1]:
            return [
                f"The number of clusters rises from {k[i - 1]:,} {at(i - 1)} to {k[i]:,} {at(i)}, "
                "but in the model clusters never break up."
            ]
    return []
