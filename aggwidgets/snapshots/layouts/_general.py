"""A table that no program's signature explains: the arguments decide, then the names."""

from dataclasses import replace

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from .._limits import MAX_COLUMNS
from ..tables._numbers import is_number, rough
from ..tables._table import Table
from ._bare import lists_of_members, lone_column, refuse_if_several_columns, without_default_header
from ._choices import Choices, is_keyword
from ._columns import by_columns
from ._entries import Entries
from ._particles import by_label
from ._sideways import every_number, grid, turned


def entries_of(table: Table, choices: Choices) -> Entries:
    if choices.has_label and not (choices.size is None and choices.count in (None, "particles")):
        raise InputError(
            f"label = {shown(choices.label)} makes each row a particle, and sizes follow from the "
            "labels. Leave out size= and count=."
        )
    if (rest := without_default_header(table, choices)) is None:
        return _entries(table, choices)
    note = f"Line {table.lines[0]} was left out, since pandas names nameless columns 0, 1, …."
    return _entries(rest, choices).noting(note, warn=table.width < 3)


def _entries(table: Table, choices: Choices) -> Entries:
    is_unsaid = not table.names and choices.size is None and not choices.has_label
    is_along_rows = is_unsaid and choices.counts_rows and table.width - table.has_index > 2
    # One row of numbers is a list of sizes, unless it has a 0.
    is_list = len(table) == 1 and all(
        is_number(c) and rough(c) != 0 for c in table.row(0)[table.has_index :] if c
    )
    is_all = is_keyword(table, choices.size, "all") or is_keyword(table, choices.label, "all")
    if is_all or (is_along_rows and (is_list or choices.time == "rows")):
        return every_number(table, choices)
    if is_along_rows and choices.time is None and (entries := lists_of_members(table)):
        return entries
    table = turned(table, choices) or table
    if table.width > MAX_COLUMNS and len(table) > 2 and (table.names or not choices.are_open):
        raise OutOfReachError(
            f"The table is over the limit of {MAX_COLUMNS:,} columns. Save the columns time, "
            "size and count instead."
        )
    if entries := by_label(table, choices):
        return entries
    may_be_grid = choices.count in (None, "particles") and choices.time is None
    if may_be_grid and (entries := grid(table, choices.size)):
        return replace(entries, of_particles=True if choices.count else None)
    if is_unsaid and not table.names:
        refuse_if_several_columns(table, choices)
    entries = by_columns(table, choices)
    if entries.counts is None and choices.are_open and choices.label is choices.unit is None:
        return lone_column(table, entries)
    return entries
