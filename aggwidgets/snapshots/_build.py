"""From entries to states: whole sizes and counts, grouped by time."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, OutOfReachError
from ..counting._state import State
from ..formulas._arrays import Floats
from ._checking import doubts_about, doubts_about_particles, doubts_about_table, refuse_a_summary
from ._doubts import Doubt, Offer
from ._limits import MAX_MASS, MAX_SNAPSHOTS
from .layouts._entries import Entries
from .tables._numbers import LEAVE_OUT, Column
from .tables._table import Table


def build_states(
    table: Table, entries: Entries, unit: float | None
) -> tuple[list[State], list[str]]:
    """The states in time order, and warnings about them."""
    warnings = list(entries.warnings)
    is_typed = not (table.block_times or entries.zero_is_empty)  # Or a program made the list.
    sizes = _amounts(entries.sizes, whole=unit is None)
    counts = np.ones(len(sizes)) if entries.counts is None else _amounts(entries.counts, whole=True)
    if is_typed and _ends_in_bare_total(entries, sizes, counts, warnings):
        sizes[-1] = counts[-1] = 0
    entries.sizes.refuse(np.isnan(sizes), f"stands where a size should be. {LEAVE_OUT}")
    if entries.counts is not None:
        _check_counts(entries.counts, counts)
    counts = np.rint(counts)
    if entries.zero_is_empty:
        counts[sizes == 0] = 0
    entries.sizes.refuse(counts * (sizes == 0) > 0, "is empty: a cluster has at least one monomer.")
    if unit is None:
        sizes = _whole_sizes(entries, sizes, counts)
    else:
        sizes = _in_monomers(entries.sizes, sizes, counts > 0, unit, warnings)
    states = _group(sizes, counts, entries, warnings)
    if is_typed:
        refuse_a_summary(table, states)
    if entries.of_particles is None and unit is None:
        warnings += doubts_about_particles(table, entries, states)
    return states, warnings + doubts_about_table(table, states) + doubts_about(states)


def _amounts(column: Column, *, whole: bool) -> Floats:
    values = column.numbers(whole=whole)
    column.refuse(values < 0, f"is negative. {LEAVE_OUT}")
    column.refuse(values > 1e100, f"is far over the limit of N = {MAX_MASS:,}. {LEAVE_OUT}")
    return values


def _ends_in_bare_total(entries: Entries, sizes: Floats, counts: Floats, warn: list[str]) -> bool:
    """True if the last row is plainly a total with no label. If it may be one, say so."""
    if len(sizes) < 3:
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
        problem = "and its count sum the rows above. Delete a totals row, or move any other up."
        raise entries.sizes.error(-1, problem)
    return bool(sums_counts) and not entries.sizes.cells[-1]


def _is_fractional(values: Floats) -> NDArray[np.bool_]:
    return np.abs(values - np.rint(values)) > 1e-6


def _as_thousands(column: Column, row: int) -> list[Offer]:
    mark = column.cells[row][-4:-3]
    other = {".": ",", ",": "."}.get(mark)
    return [(f"If the {mark!r} marks thousands", {"decimal": other})] if other else []


def _check_counts(column: Column, counts: Floats) -> None:
    column.refuse(np.isnan(counts), "stands where a count should be. Write 0 if there were none.")
    for row in np.flatnonzero(_is_fractional(counts))[:1].tolist():
        problem = (
            "isn't a whole number. Counts of one snapshot are needed, not fractions or averages "
            "over time, since N and k follow from them."
        )
        raise Doubt(column.about(row, problem), *_as_thousands(column, row))


def _whole_sizes(entries: Entries, sizes: Floats, counts: Floats) -> Floats:
    column, used = entries.sizes, counts > 0
    wrong = used & (_is_fractional(sizes) | entries.is_measured | (sizes < 0.5))
    if not wrong.any():
        return np.rint(sizes)
    row, smallest = int(wrong.argmax()), sizes[used].min()
    offers = [] if entries.is_measured else _as_thousands(column, row)
    singles = used & (sizes < 1.5 * smallest)
    if counts[singles].sum() > 2 and not singles[used].all():
        unit = float(f"{np.average(sizes[singles], weights=counts[singles]):.3g}")
        offers.append(("If the smallest clusters here are monomers", {"unit": unit}))
    problem = (
        "isn't a number of monomers. One monomer's area (or length, volume or mass, as in this "
        f"column) is needed as unit=. The smallest value here is {smallest:g}."
    )
    raise Doubt(column.about(row, problem), *offers)


def _in_monomers(
    column: Column, sizes: Floats, used: NDArray[np.bool_], unit: float, warn: list[str]
) -> Floats:
    ratios = np.minimum(sizes, 1e30 * unit) / unit
    column.refuse(used & (ratios < 0.5), f"is less than half a monomer, with unit={unit:g}.")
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


def _group(sizes: Floats, counts: Floats, entries: Entries, warn: list[str]) -> list[State]:
    snapshot = entries.clock.snapshot
    if len(entries.clock.times) > MAX_SNAPSHOTS:
        raise OutOfReachError(f"The file has over {MAX_SNAPSHOTS:,} snapshots. Keep fewer.")
    masses = np.bincount(snapshot, sizes * counts)
    if masses.max() > MAX_MASS:
        raise OutOfReachError(
            f"The sizes add up to N = {masses.max():,.0f}, over the limit of {MAX_MASS:,}. If "
            "they aren't numbers of monomers, give one monomer's value as unit=."
        )
    if not masses.any():
        raise InputError("Every count is 0, so there are no clusters.")
    if empty := len(np.unique(snapshot)) - np.count_nonzero(masses):
        warn.append(f"{empty} of the snapshots have no clusters, and were left out.")
    used = counts > 0
    keys = snapshot[used].astype(np.int64) * (MAX_MASS + 1) + sizes[used].astype(np.int64)
    keys, entry = np.unique(keys, return_inverse=True)
    totals = np.bincount(entry, counts[used]).astype(np.int64)
    snapshot, s = np.divmod(keys, MAX_MASS + 1)
    if entries.of_particles:
        for i in np.flatnonzero(totals % s)[:1]:
            problem = f"{totals[i]:,} particles can't fill whole clusters of size {s[i]:,}"
            raise InputError(f"{problem}. Either some are missing, or these aren't particles.")
        totals //= s
    edges = [0, *(np.flatnonzero(np.diff(snapshot)) + 1).tolist(), len(keys)]
    states = []
    for a, b in pairwise(edges):
        pairs = zip(s[a:b].tolist(), totals[a:b].tolist(), strict=True)
        states.append(State(dict(pairs), time=entries.clock.times[snapshot[a]]))
        states[-1]._sample = entries.clock.samples[snapshot[a]]
    return states
