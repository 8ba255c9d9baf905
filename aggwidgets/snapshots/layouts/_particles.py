"""Tables with a row for each particle, which carries its cluster's label."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from .._words import (
    Role,
    is_about_clusters,
    is_plain_count,
    names_a_label,
    names_a_particle,
    role_of,
    words,
)
from ..tables._numbers import Column, is_missing, is_number
from ..tables._table import Table
from ._choices import Choices, Doubt, locate
from ._columns import roles_of, time_column
from ._entries import Clock, Entries
from ._signs import are_whole, roughly
from ._times import clock_of_column, clock_of_lines, doubt_about_blocks

_WINDOW = 3000
_SIZES = (Role.SIZE, Role.MEMBERS)


def clusters_of(
    labels: Column, clock: Clock, *, zero_is_none: bool = False, pooled: bool = False
) -> tuple[Entries, NDArray[np.int64]]:
    """An entry for each label in each snapshot, and beside each particle, its cluster's size."""
    codes, warnings = _codes(labels), []
    _, snapshot = np.unique(clock.values, return_inverse=True)
    keys = snapshot * (codes.max() + 1) + codes
    _, first, cluster, members = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    if zero_is_none and (outside := roughly(labels.cells) == 0).any():
        members[outside[first]] = 0
        warnings.append(
            f"{outside.sum():,} rows have 0 in {labels.label}, which marks a particle that the "
            "search for clusters passed over. They were left out."
        )
    times = Clock(np.zeros(len(first)), False) if pooled else clock.at(first)
    entries = Entries(
        Column.of_whole(f"the cluster's size by {labels.label}", members, labels.lines[first]),
        None,
        times,
        f"a particle on each row, in clusters by the labels in {labels.label}",
        warnings=tuple(warnings),
        of_particles=False,
        zero_is_empty=True,
    )
    return entries, members[cluster]


def _codes(labels: Column) -> NDArray[np.int64]:
    """A number for each label, which may be a word. 3 and 3.0 are one label."""
    distinct = dict.fromkeys(labels.cells)
    if missing := next(([cell] for cell in distinct if is_missing(cell)), None):
        raise labels.error(
            labels.cells.index(missing[0]),
            "stands where a label should be. Give the particle a label, or delete its row.",
        )
    if not all(map(is_number, distinct)):
        order = {cell: i for i, cell in enumerate(distinct)}
        return np.array([order[cell] for cell in labels.cells])
    values = labels.numbers(whole=True)
    labels.refuse(
        values < 0,
        "marks a particle that is in no cluster. If such particles are monomers, give each a "
        "label of its own. If they are no part of the system, delete their rows.",
    )
    labels.refuse(values != np.rint(values), "isn't a whole number, so it is no cluster's label.")
    return np.unique(values, return_inverse=True)[1]


def by_label(table: Table, choices: Choices) -> Entries | None:
    """The clusters of a table of particles. None if its rows aren't known to be particles."""
    j = locate(table, "label", choices.label) if choices.has_label else _find_label(table, choices)
    if j is None:
        return None
    free = roles_of(table, j)
    s = locate(table, "size", choices.size)
    stated = [i for i, role in free.items() if role in _SIZES] if s is None else [s]
    stated = [i for i in stated if are_whole(roughly([row[i] for row in table.sample]))]
    # Where no label repeats, the rows are clusters, or else particles that are all monomers.
    may_be_monomers = not stated and any(names_a_particle(table.name(i)) for i in free)
    if not (choices.has_label or may_be_monomers or _labels_repeat(table, j, free, choices)):
        return None
    t = time_column(table, free, choices.time, beside=j)
    labels, pooled = table.column(j), choices.time is False
    clock = _clock(table, labels, t, free, choices)
    # If the table isn't one of particles after all, a fault in the labels is no fault.
    try:
        entries, sizes = clusters_of(
            labels, clock, zero_is_none="parent" in words(table.name(j)), pooled=pooled
        )
    except InputError:
        if stated and not choices.has_label:
            return None
        raise
    description = entries.description
    if t is not None:
        description += f", times from {table.label(t)}"
    for i in stated:
        if (roughly(table.cells(i)) == sizes).all():
            agree = f"The sizes in {table.label(i)} agree"
            return replace(entries, description=f"{description}. {agree}")
    if s is not None or (stated and choices.time is False and not choices.has_label):
        return None
    _refuse_repeated_particles(table, free, clock)
    if not choices.has_label:
        _refuse_if_unsure(table, j, free, stated, sizes)
    return replace(entries, description=description)


def _find_label(table: Table, choices: Choices) -> int | None:
    if choices.label is False or not (choices.count is None or choices.count == "particles"):
        return None
    found = [j for j, name in enumerate(table.names) if names_a_label(name)]
    found = [j for j in found if is_about_clusters(table.name(j))] or found
    taken = [c for c in (choices.size, choices.time) if c is not None and c is not False]
    found = [j for j in found if j not in taken and table.name(j) not in taken]
    roles = set(map(role_of, table.names))
    if not found or any(role_of(n) is Role.COUNT and is_plain_count(n) for n in table.names):
        return None
    if not is_about_clusters(table.name(found[0])) and roles & {*_SIZES, Role.MEASURE}:
        return None  # Beside a size, a mere "Label" is an image's name, or a kind of cluster.
    if len(found) > 1 and choices.size is None and not roles & set(_SIZES):
        raise Doubt(
            f"{table.where}: any of the columns {table.listed(found)} could label the clusters.",
            *((f"For {shown(table.name(j))}", {"label": table.key(j)}) for j in found[:3]),
        )
    return found[0]


def _labels_repeat(table: Table, j: int, free: dict[int, Role], choices: Choices) -> bool:
    """Whether a label comes twice in what may be one snapshot, judged by the table's two ends."""
    keys = [j, *(i for i, role in free.items() if role in (Role.TIME, Role.GROUP))]
    if (
        choices.time not in ("blocks", "rows")
        and (t := locate(table, "time", choices.time)) is not None
    ):
        keys.append(t)
    by_lines = (
        table.time_labels or choices.time is not None or any(t for _, t in table.breaks.values())
    )
    everything = np.arange(len(table.rows))
    for window in (slice(_WINDOW), slice(-_WINDOW, None)):
        blocks = table.block_of(everything[window]) * bool(by_lines)
        cells = [table.cells(i, window) for i in keys]
        if not all(map(all, cells[1:])):  # Merged cells, which only a table of clusters has.
            return False
        if len(set(zip(blocks.tolist(), *cells, strict=True))) < len(blocks):
            return True
    return False


def _clock(
    table: Table, labels: Column, t: int | None, free: dict[int, Role], choices: Choices
) -> Clock:
    """Labels begin afresh in each snapshot, so these are told apart even if they are pooled."""
    rows = np.arange(len(table.rows))
    every = np.ones(len(rows), bool)
    dividers = [i for i, role in free.items() if role in (Role.TIME, Role.GROUP)]
    if t is not None:
        clock = clock_of_column(table.column(t), every, is_chosen=choices.time is not None)
        columns = [table.cells(i) for i in dividers]
        times = clock.values.tolist()
        if columns and len(set(zip(times, *columns, strict=True))) > len(set(times)):
            raise InputError(
                f"{table.where}: {table.listed(dividers)} has several values at one time, and "
                "labels begin afresh with each. Keep the rows of one of them."
            )
        return clock
    if choices.time is False:
        keys = zip(table.block_of(rows).tolist(), *map(table.cells, dividers), strict=True)
        order: dict[object, int] = {}
        return Clock(np.array([order.setdefault(key, len(order)) for key in keys], float), False)
    if clock_found := clock_of_lines(table, rows, choices.time):
        return clock_found
    blocks = table.block_of(rows).tolist()
    if table.breaks and len(set(zip(blocks, labels.cells, strict=True))) > len(set(labels.cells)):
        raise doubt_about_blocks(table)
    return Clock(np.zeros(len(rows)), False)


def _refuse_repeated_particles(table: Table, free: dict[int, Role], clock: Clock) -> None:
    for i in free:
        if names_a_particle(table.name(i)):
            particles = table.column(i)
            codes = {cell: code for code, cell in enumerate(set(particles.cells))}
            keys = np.unique(clock.values, return_inverse=True)[1] * len(codes)
            keys += np.array([codes[cell] for cell in particles.cells])
            is_repeat = np.ones(len(keys), bool)
            is_repeat[np.unique(keys, return_index=True)[1]] = False
            particles.refuse(
                is_repeat, "comes twice in one snapshot. Name the column of frames with time=."
            )


def _refuse_if_unsure(
    table: Table, j: int, free: dict[int, Role], stated: list[int], sizes: NDArray[np.int64]
) -> None:
    as_labels = ("If each row is a particle, with its cluster's label", {"label": table.key(j)})
    measured = [i for i, role in free.items() if role is Role.MEASURE]
    for i in [*stated, *measured]:
        if i in measured and any(names_a_particle(table.name(other)) for other in free):
            continue
        values = roughly(table.cells(i))
        if (values == values[0]).all() and not is_about_clusters(table.name(i)):
            continue  # Every particle's own mass.
        row = int((values != sizes).argmax())
        raise Doubt(
            f"Line {table.lines[row]}: {table.label(i)} gives {values[row]:g}, but the number of "
            f"rows with that label in {table.label(j)} is {sizes[row]:,}. Rows may be missing.",
            as_labels,
            ("If each row is one cluster", {"size": table.key(i), "count": False}),
        )
    is_lone = table.width == 1 and len(words(table.name(j))) == 1
    if is_lone and is_about_clusters(table.name(j)) and "0" not in table.cells(j):
        raise Doubt(
            f"{table.where}: {table.label(j)} may hold labels or sizes.",
            as_labels,
            ("If each row is one cluster's size", {"size": table.key(j)}),
        )
