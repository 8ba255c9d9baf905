"""Tables whose columns have no names, or only those that pandas makes up."""

from dataclasses import replace

import numpy as np

from ...formulas._arrays import Floats
from .._words import Role, role_of
from ..tables._cells import split
from ..tables._table import Table
from ._choices import Choices, Doubt, Offer, locate
from ._columns import Columns
from ._entries import Entries
from ._particles import by_label
from ._sideways import offers_along_rows
from ._signs import are_first_members, are_whole, could_be_labels, look_like_labels, rises, roughly

_WINDOW = 100_000


def without_default_header(table: Table, choices: Choices) -> tuple[Table, tuple[str, ...]]:
    """The table less a first row 0, 1, 2, …, which is how pandas names nameless columns."""
    if table.names or table.kind or table.has_index or choices.has_label or len(table.rows) < 3:
        return table, ()
    if table.separator == " " and table.width > 1:
        return table, ()
    if split(table.rows[0], table.separator) != list(map(str, range(table.width))):
        return table, ()
    below = roughly(table.cells(0, slice(1, _WINDOW)))
    distinct = np.unique(below)
    has_gap = distinct[-1] > len(distinct)
    if table.width == 1 and (not distinct[0] or not has_gap):
        return table, ()  # These may be labels.
    if table.width == 2 and not (choices.size == 0 or (rises(below) and below[0] and has_gap)):
        return table, ()  # The first column may be an index, or a time.
    rest = replace(table, rows=table.rows[1:], lines=table.lines[1:])
    rest.breaks = {row - 1: found for row, found in table.breaks.items() if row > 1}
    rest.time_labels = {max(row - 1, 0): found for row, found in table.time_labels.items()}
    row = "0" if table.width == 1 else "0, 1" + ", …" * (table.width > 2)
    warning = (
        f"Line {table.lines[0]} was left out, since pandas gives nameless columns the names {row}."
    )
    return rest, (warning,) if table.width < 3 else ()


def lone_column(table: Table, j: int, entries: Entries) -> Entries:
    """A column that was taken for sizes, with no name to say so, may hold labels."""
    if role_of(table.name(j)) in (Role.SIZE, Role.MEMBERS, Role.MEASURE):
        return entries
    sizes, key = entries.sizes, table.key(j)
    values = roughly(sizes.cells[:_WINDOW])
    if not are_whole(values):
        return entries
    distinct, counts = np.unique(values, return_counts=True)
    if distinct[0] > 0:
        by_first = 3 < len(distinct) < distinct[-1] and are_first_members(values)
        if not (by_first or look_like_labels(distinct, counts)):
            return entries
        doubt = (
            "The numbers were read as sizes, but look like the cluster labels of particles. If "
            f"they are, give label={key!r}. If they are sizes, size={key!r} confirms that."
        )
        return replace(entries, warnings=(doubt,))
    has_no_gap = distinct[-1] == len(distinct) - 1
    # Counts by size begin with 0 too, but they fall, and few of their values come only once.
    if (
        has_no_gap
        and len(distinct) > (counts == 1).sum() >= 5
        and table.width - table.has_index <= 2
    ):
        half = len(values) // 2
        if values[0] or values[:half].sum() < 2 * values[half:].sum():
            found = by_label(table, Choices(label=j))
            assert found is not None
            guess = (
                f"The numbers run from 0 to {distinct[-1]:,.0f} with no gap, so they were read as "
                f"the cluster labels of particles. Give label={key!r} to confirm that."
            )
            return replace(found, warnings=(guess,))
    offers: list[Offer] = []
    if has_no_gap or len(sizes.cells) > _WINDOW or look_like_labels(distinct, counts):
        offers.append(("If each row is a particle, with its cluster's label", {"label": key}))
    problem = sizes.error(int(values.argmin()), "isn't a size: a cluster has at least one monomer.")
    raise Doubt(
        str(problem),
        *offers,
        otherwise="If these are the counts of sizes 0, 1, 2, …, put each size beside its count. "
        "If the 0 is a mistake or a header, delete it.",
    )


def bare_columns(table: Table, choices: Choices) -> Columns | None:
    """The columns of a table with no header, if the size isn't given. In doubt, it asks."""
    if table.names or choices.size is not None:
        return None
    n = locate(table, "count", choices.count)
    t = None if choices.time in ("blocks", "rows") else locate(table, "time", choices.time)
    where = f"{table.where}: the table has no header"
    if table.width > 12:
        raise Doubt(
            f"{where}, and its rows have up to {table.width:,} numbers.",
            *offers_along_rows(table),
            otherwise=_BY_POSITION,
        )
    free = [
        j
        for j in range(table.has_index, table.width)
        if j not in (n, t) and any(row[j] for row in table.sample)
    ]
    if len(free) < 2:
        return None
    commas = " If the commas are decimal marks, give decimal=','." * (table.separator == ",")
    if table.ragged_row is not None:
        raise Doubt(
            f"{where}, and line {table.lines[table.ragged_row]} has another number of cells.",
            *offers_along_rows(table),
            otherwise=_BY_POSITION + commas * (table.width == 2),
        )
    values = {j: roughly([row[j] for row in table.sample]) for j in free}
    if len(free) > 2 or n is not None:
        offers = _offers_of_three(values) if len(free) == 3 and n is None and t is None else []
        raise Doubt(
            f"{where} to say what its columns hold.",
            *offers,
            *offers_along_rows(table),
            otherwise=_BY_POSITION,
        )
    (a, first), (b, second) = values.items()
    is_rising = rises(first) and len(first) > 2 and first[0] <= 1
    uneven = len(set(np.diff(first).tolist())) > 1 and len(table.rows) == len(first)
    if choices.count is None and is_rising and (0 in second or uneven):
        is_histogram = not (first[0] == 0 < second[0] or look_like_labels(first, second))
        if is_histogram:
            guess = (
                f"{where}, so column {a} was taken as the size and column {b} as the count. Give "
                f"size={a}, count={b} to confirm that, or other positions to correct it."
            )
            return Columns(a, b, t, guess)
    steps = set(np.round(np.diff(first), 9).tolist())
    is_clock = len(first) > 2 and len(steps) == 1 and steps != {1}
    offers = [("For a size and a count", {"size": a, "count": b})] * (
        choices.count is None and 2 * len(np.unique(first)) > len(first)
    )
    if t is None and choices.time is None and len(np.unique(first)) < len(first):
        offers.append(("For a time and a size", {"time": a, "size": b}))
    elif not is_clock:
        offers.append(("For an identifier and a size", {"size": b, "count": False}))
        is_whole_table = len(first) == len(table.rows)
        if 7 < len(first) > len(set(second)) and (
            could_be_labels(second, first) or not is_whole_table
        ):
            offers.append(("For a particle and its cluster's label", {"label": b}))
    raise Doubt(
        f"{where}, and its two columns can be read in more than one way.",
        *offers,
        *offers_along_rows(table),
        otherwise=_IF_A_SUMMARY if is_clock else commas,
    )


_BY_POSITION = (
    "For other readings, give the columns' positions, from 0, as size=, count= and time=."
)
_IF_A_SUMMARY = "One number for each time, such as the largest size, isn't enough."


def _offers_of_three(values: dict[int, Floats]) -> list[Offer]:
    (a, first), (b, second), (c, _) = values.items()
    if len(np.unique(first)) == len(first):
        return []
    offers: list[Offer] = [("For a time, a size and a count", {"time": a, "size": b, "count": c})]
    if set(np.diff(second)[np.diff(first) == 0].tolist()) == {1}:
        offers.append(
            ("For a time, an identifier and a size", {"time": a, "size": c, "count": False})
        )
        offers.append(("For a time, a particle and its label", {"time": a, "label": c}))
    return offers
