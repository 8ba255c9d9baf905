"""Tables with a row for each particle, which carries its cluster's label."""

import re

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from .._doubts import Doubt
from .._words import Role, is_about_clusters, is_plain_count, names_a_label, names_a_particle, words
from ..tables._numbers import Column, Ints, is_missing, is_number, roughly
from ..tables._table import Table
from ._choices import Choice, Choices, locate
from ._columns import Free, free_columns, take, which
from ._entries import Entries
from ._signs import are_whole
from ._times import Clock, clock_of_table, codes_of, pooled_blocks

ROUNDED = re.compile(r"\d(\.\d{1,5})?e\+(0[6-9]|1\d)")  # As %g prints a million or more.
BY_LABELS = "If each row is a particle, with its cluster's label"
_WINDOW = 3000
_KINDS = {"type", "species", "element", "mol", "molecule"}  # They group particles, but not frames.


def clusters_of(
    labels: Column, clock: Clock, *, pooled: bool = False, zero_is: int | None = None
) -> tuple[Entries, Ints]:
    """An entry for each label in each snapshot, and beside each particle, its cluster's size.

    If the label 0 marks no cluster, `zero_is` gives the size of each particle that has it: 0 or 1.
    """
    codes = _codes(labels).astype(np.int64)
    is_zero = np.zeros(len(codes), bool) if zero_is is None else roughly(labels.cells) == 0
    codes[is_zero] = codes.max() + 1 + np.arange(is_zero.sum())
    keys = clock.snapshot.astype(np.int64) * (codes.max() + 1) + codes
    _, first, cluster, members = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    members[is_zero[first]] = zero_is or 0
    entries = Entries(
        Column.of_whole(f"the cluster's size by {labels.label}", members, labels.lines[first]),
        None,
        Clock.pooled(len(first)) if pooled else clock.at(first),
        f"a particle on each row, in clusters by the labels in {labels.label}{clock.how}.",
        of_particles=False,
        zero_is_empty=True,
    )
    if is_zero.any():
        taken = "Each was read as a monomer." if zero_is else "They were left out."
        note = f"{is_zero.sum():,} rows have 0 in {labels.label}, which marks no cluster. {taken}"
        entries = entries.noting(note, warn=True)
    return entries, members[cluster]


def _codes(labels: Column) -> Ints:
    """A number for each label, which may be a word. 3 and 3.0 are one label."""
    distinct = dict.fromkeys(labels.cells)
    for cell in filter(is_missing, distinct):
        problem = "stands where a label should be. Give the particle a label, or delete its row."
        raise labels.error(labels.cells.index(cell), problem)
    for cell in filter(ROUNDED.fullmatch, distinct):
        raise labels.error(
            labels.cells.index(cell),
            "is rounded to six digits, so labels past a million run together. Print them whole: "
            "in LAMMPS, with dump_modify ID format M %.0f, where M is the column's place from 1.",
        )
    if not all(map(is_number, distinct)):
        return codes_of(labels.cells)
    values = labels.numbers(whole=True)
    labels.refuse(values < 0, "marks a particle in no cluster. Delete it, or label it anew.")
    labels.refuse(values != np.rint(values), "isn't a whole number, so it is no cluster's label.")
    return np.unique(values, return_inverse=True)[1]


def by_label(table: Table, choices: Choices) -> Entries | None:
    """The clusters of a table of particles. None if its rows aren't known to be particles."""
    j = locate(table, "label", choices.label) if choices.has_label else _find_label(table, choices)
    if j is None:
        return None
    s, t = locate(table, "size", choices.size), locate(table, "time", choices.time)
    if t == j:
        raise InputError(f"time = {shown(choices.time)} is the column of labels too.")
    free = free_columns(table, j, t)
    stated = [i for i in free if free[i] in (Role.SIZE, Role.MEMBERS)] if s is None else [s]
    stated = [i for i in stated if are_whole(roughly(table.sample(i)))]
    particles = [i for i in free if names_a_particle(table.name(i))]
    # Where no label repeats, the rows are clusters, or else particles that are all monomers.
    if not (choices.has_label or (particles and not stated) or _repeats(table, j, t, choices.time)):
        return None
    clock = _clock(table, free, j, t, choices.time)
    is_parent = "parent" in words(table.name(j))
    try:
        entries, sizes = clusters_of(
            table.column(j), clock, pooled=choices.time is False, zero_is=0 if is_parent else None
        )
    except InputError:
        if stated and not choices.has_label:
            return None  # The rows may be clusters after all, and then labels don't matter.
        raise
    if agreeing := [i for i in stated if (table.values(i) == sizes).all()]:
        return entries.noting(f"The sizes in {table.label(agreeing[0])} agree.")
    if s is not None or (stated and choices.time is False and not choices.has_label):
        return None
    _refuse_repeated_particles(table, particles, clock)
    if not choices.has_label:
        measured = [] if particles else [i for i in free if free[i] is Role.MEASURE]
        _refuse_if_unsure(table, j, stated + measured, sizes)
    return entries


def _find_label(table: Table, choices: Choices) -> int | None:
    if choices.label is False or choices.count not in (None, "particles"):
        return None
    taken = [locate(table, name, getattr(choices, name)) for name in ("size", "time")]
    found = [j for j, name in enumerate(table.names) if names_a_label(name)]
    found = [j for j in found if is_about_clusters(table.name(j))] or found
    found = [j for j in found if j not in taken]
    roles = [table.role(j) for j in range(len(table.names))]
    sizes = {Role.SIZE, Role.MEMBERS}
    counts = [name for name, role in zip(table.names, roles, strict=True) if role is Role.COUNT]
    if not found or any(map(is_plain_count, counts)):
        return None
    is_vague = table.width == 1 == len(words(table.name(0))) and "0" not in table.cells(0)
    if is_vague and is_about_clusters(table.name(0)) and table.repeats(0):
        as_sizes = ("If each row is one cluster's size", {"size": table.key(0)})
        problem = f"{table.where}: {table.label(0)} may hold labels or sizes."
        raise Doubt(problem, (BY_LABELS, {"label": table.key(0)}), as_sizes)
    if not is_about_clusters(table.name(found[0])) and set(roles) & {*sizes, Role.MEASURE}:
        return None  # Beside a size, a mere "Label" is an image's name, or a kind of cluster.
    if len(found) > 1 and choices.size is None and not sizes & set(roles):
        raise which(table, "label", found)
    return found[0]


def _dividers(table: Table) -> list[int]:
    return [j for j in range(len(table.names)) if table.role(j) in (Role.TIME, Role.GROUP)]


def _repeats(table: Table, j: int, t: int | None, time: Choice) -> bool:
    """Whether a label comes twice in what may be one snapshot, judged by the table's two ends."""
    keys = [j, *_dividers(table), *([] if t is None else [t])]
    by_lines = table.time_labels or time is not None or any(t for _, t in table.breaks.values())
    for window in (slice(_WINDOW), slice(-_WINDOW, None)):
        blocks = table.block[window] * bool(by_lines)
        cells = [table.cells(i, window) for i in keys]
        if not all(map(all, cells[1:])):  # Merged cells, which only a table of clusters has.
            return False
        if len(set(zip(blocks.tolist(), *cells, strict=True))) < len(blocks):
            return True
    return False


def _clock(table: Table, free: Free, j: int, t: int | None, time: Choice) -> Clock:
    """Labels begin afresh in each snapshot, so these are told apart even if they are pooled."""
    if time is False:
        keys = zip(table.block.tolist(), *map(table.cells, _dividers(table)), strict=True)
        return Clock.of(codes_of(keys))

    def share_labels(block: Ints) -> bool:
        return len(set(zip(block, table.cells(j), strict=True))) > len(set(table.cells(j)))

    t = take(table, free, "time", Role.TIME) if time is None else t
    others = [i for i in free if not _KINDS & set(words(table.name(i)))]
    clock = clock_of_table(table, time, t, others, j)
    return clock or pooled_blocks(table, np.arange(len(table)), share_labels)


def _refuse_repeated_particles(table: Table, columns: list[int], clock: Clock) -> None:
    for particles in map(table.column, columns):
        keys = clock.snapshot.astype(np.int64) * len(table) + codes_of(particles.cells)
        is_repeat = np.ones(len(keys), bool)
        is_repeat[np.unique(keys, return_index=True)[1]] = False
        particles.refuse(is_repeat, "comes twice in one snapshot. Add a column of times or frames.")


def _refuse_if_unsure(table: Table, j: int, other_sizes: list[int], sizes: Ints) -> None:
    as_labels = (BY_LABELS, {"label": table.key(j)})
    for i in other_sizes:
        values = table.values(i)
        if (values == values[0]).all() and not is_about_clusters(table.name(i)):
            continue  # Every particle's own mass.
        row = int((values != sizes).argmax())
        raise Doubt(
            f"Line {table.lines[row]}: {table.label(i)} gives {values[row]:g}, but the number of "
            f"rows with that label in {table.label(j)} is {sizes[row]:,}. Rows may be missing.",
            as_labels,
            ("If each row is one cluster", {"size": table.key(i), "count": False}),
        )
