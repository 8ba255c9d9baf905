"""From entries to states: whole sizes and counts, grouped by time."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, OutOfReachError
from ..counting._state import State
from ..formulas._arrays import Floats
from ._checking import (
    clusters_from_particles,
    doubts_about,
    doubts_about_particles,
    doubts_about_table,
    refuse_a_summary,
)
from ._limits import MAX_MASS, MAX_SNAPSHOTS
from .layouts._choices import Choice, Choices
from .layouts._entries import Clock, Entries
from .layouts._times import clock_of_column, clock_of_lines, doubt_about_blocks
from .tables._numbers import LEAVE_OUT, Column
from .tables._table import Table


def build_states(table: Table, entries: Entries, choices: Choices) -> tuple[list[State], list[str]]:
    """The states in time order, and warnings about them."""
    warnings, unit = list(entries.warnings), choices.unit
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
    if entries.zero_is_empty:
        counts[sizes == 0] = 0
    sizes = _in_monomers(entries, sizes, counts > 0, unit, warnings)
    states = _group(sizes, counts, *_clock(table, entries, sizes, counts, choices.time), warnings)
    refuse_a_summary(table, entries, states)
    if entries.of_particles:
        states = clusters_from_particles(states)
    elif entries.of_particles is None and unit is None:
        warnings += doubts_about_particles(table, entries, states)
    return states, warnings + doubts_about_table(table, states) + doubts_about(states)


def _clock(table: Table, entries: Entries, sizes: Floats, counts: Floats, time: Choice) -> Clock:
    if isinstance(entries.times, Clock):
        return entries.times
    if entries.times is not None:
        return clock_of_column(entries.times, counts > 0, is_chosen=time is not None)
    if (rows := entries.rows) is not None:
        if clock := clock_of_lines(table, rows, time):
            return clock
        if (block := table.block_of(rows)).any():
            masses = np.bincount(block, sizes * counts)
            alike = masses.min() >= 0.95 * masses.max() and np.bincount(block).min() > 1
            starts = sizes[np.flatnonzero(np.diff(block, prepend=-1))]
            restart = entries.counts is not None and (starts == starts[0]).all()
            repeats = len(np.unique(sizes)) < len(sizes)
            if any(text for _, text in table.breaks.values()) or (repeats and (alike or restart)):
                raise doubt_about_blocks(table)
    return Clock(np.zeros(len(sizes)), False)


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
