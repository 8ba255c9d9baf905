"""A table that no program's reader has claimed: which layout it has."""

from dataclasses import replace

import numpy as np

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from .._limits import MAX_COLUMNS
from .._words import Role, role_of
from ..tables._table import Table
from ._bare import bare_columns, lone_column, without_default_header
from ._choices import Choices, is_keyword
from ._columns import choose_columns
from ._entries import Entries
from ._grids import grid
from ._particles import by_label
from ._sideways import by_chosen_rows, every_number, guess_rows, turned


def entries_of(table: Table, choices: Choices) -> Entries:
    if choices.has_label and not (choices.size is None and choices.count in (None, "particles")):
        raise InputError(
            f"label = {shown(choices.label)} makes each row a particle, and sizes follow from the "
            "labels. Leave out size= and count=."
        )
    table, warnings = without_default_header(table, choices)
    entries = _along_rows(table, choices) or _down_columns(table, choices)
    entries = replace(entries, warnings=(*warnings, *entries.warnings))
    if entries.of_particles is None and choices.count is not None:
        return replace(entries, of_particles=is_keyword(table, choices.count, "particles"))
    return entries


def _along_rows(table: Table, choices: Choices) -> Entries | None:
    if is_keyword(table, choices.size, "all") or is_keyword(table, choices.label, "all"):
        return every_number(table, choices)
    return by_chosen_rows(table, choices) or guess_rows(table, choices)


def _down_columns(table: Table, choices: Choices) -> Entries:
    upright = turned(table)
    table = upright or table
    is_wide = table.width > MAX_COLUMNS and len(table.rows) > 2
    if is_wide and (table.names or not choices.are_open):
        raise OutOfReachError(
            f"The table is over the limit of {MAX_COLUMNS:,} columns. Give the columns time, "
            "size and count instead. If each row is a snapshot's sizes, give size='all', "
            "time='rows'."
        )
    if entries := by_label(table, choices):
        return entries
    of_particles = is_keyword(table, choices.count, "particles")
    if of_particles:
        choices = replace(choices, count=None)
    if choices.count is None and choices.time is None and (entries := grid(table, choices.size)):
        return entries
    columns = bare_columns(table, choices) or choose_columns(table, choices)
    parts = [f"sizes from {table.label(columns.size)}"]
    counts = times = None
    if columns.count is None:
        parts.append(f"one {'particle' if of_particles else 'cluster'} on each row")
    else:
        counts = table.column(columns.count)
        parts.append(f"counts {'of particles ' * of_particles}from {counts.label}")
    if columns.time is not None:
        times = table.column(columns.time)
        parts.append(f"times from {times.label}")
    is_measured = role_of(table.name(columns.size)) in (Role.MEASURE, Role.WIDTH)
    sizes = table.column(columns.size)
    warnings = (columns.guess,) if columns.guess else ()
    rows = np.arange(len(table.rows)) if upright is None else np.zeros(len(table.rows), np.int64)
    counted_by = columns.count is not None and table.key(columns.count)
    entries = Entries(
        sizes, counts, times, ", ".join(parts), is_measured, warnings, rows, counted_by=counted_by
    )
    is_unasked = choices.are_open and choices.label is None and choices.unit is None
    if counts is None and is_unasked and not of_particles:
        return lone_column(table, columns.size, entries)
    return entries
