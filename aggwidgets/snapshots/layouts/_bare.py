"""Tables whose columns have no names: the readings that their shape allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...formulas._arrays import Floats
from .._doubts import Doubt, Offer
from .._words import SIZES
from ..tables._numbers import Column, is_missing, roughly
from ..tables._table import Table
from ._choices import Choices, locate
from ._columns import BY_COLUMNS, free_columns, is_numeric
from ._entries import Entries
from ._particles import BY_LABELS
from ._signs import are_first_members, are_whole, counts_up, has_no_gap, look_like_labels, rises
from ._times import Clock

_WINDOW, _ROWS_TO_JUDGE = 100_000, 20


def without_default_header(table: Table, choices: Choices) -> Table | None:
    """The table less a first row 0, 1, 2, …, which is how pandas names nameless columns."""
    if table.names or table.kind or table.has_index or choices.has_label or len(table) < 3:
        return None
    if table.row(0) != list(map(str, range(table.width))):
        return None
    below = table.values(0, slice(1, _WINDOW))
    has_gap = np.unique(below)[-1] > len(np.unique(below))
    if table.width == 1:
        is_header = has_gap and 0 not in below  # Or these may be labels.
    else:  # The first of two columns may be an index, or a time.
        are_sizes = choices.size == 0 or (rises(below) and below[0] and has_gap)
        is_header = table.separator != " " and (table.width > 2 or are_sizes)
    if not is_header:
        return None
    rest = replace(table, rows=table.rows[1:], lines=table.lines[1:])
    rest.breaks = {row - 1: found for row, found in table.breaks.items() if row > 1}
    rest.time_labels = {max(row - 1, 0): found for row, found in table.time_labels.items()}
    return rest


def _first_rows(table: Table) -> list[list[str]]:
    return [table.row(i)[table.has_index :] for i in range(min(len(table), _ROWS_TO_JUDGE))]


def lists_of_members(table: Table) -> Entries | None:
    """Ragged rows that between them hold each of 0, 1, 2, … once list each cluster's particles."""
    seen = [cell for row in _first_rows(table) for cell in row if cell]
    if table.ragged_row is None or len(seen) < 8 or len(set(seen)) < len(seen):
        return None
    rows = [list(filter(None, table.row(i)[table.has_index :])) for i in range(len(table))]
    particles = np.sort(roughly([cell for row in rows for cell in row]))
    if particles[0] not in (0, 1) or not counts_up(particles):
        return None
    sizes = Column.of_whole("the number of cells", np.array(list(map(len, rows))), table.lines)
    description = "one cluster on each row, which lists its particles."
    return Entries(sizes, None, Clock.pooled(len(rows)), description, of_particles=False)


def refuse_if_several_columns(table: Table, choices: Choices) -> None:
    """Two or more nameless columns are a doubt. Only a plain histogram is assumed."""
    n, t = locate(table, "count", choices.count), locate(table, "time", choices.time)
    free = list(range(12) if table.width > 12 else free_columns(table, n, t))
    if len(free) < 2:
        return
    problem = f"{table.where}: neither a header nor size= says which numbers are sizes."
    rows = [roughly(row) for row in _first_rows(table)]
    offers, assume = list(_along_rows(table, rows)), False
    if table.ragged_row is not None:
        problem += f" Its rows differ in length, as line {table.lines[table.ragged_row]} does."
        if table.separator == "," and table.width == 2:
            offers.insert(0, ("If the commas are decimal marks", {"decimal": ","}))
    elif len(table) == 2 and len(free) > 3 and rows[0][0] == 1 and rows[0][-1] > len(rows[0]):
        assume = choices.are_open and choices.time is None and _is_histogram(*rows)
    elif n is None and len(free) < 4:
        for j in (j for j in free if is_numeric(table, j)):
            table.column(j).numbers()  # To name a slip of typing is better than any reading.
        offers = [*_down_columns(table, choices, *free), *offers]
        sizes, counts = (roughly(table.sample(j)) for j in free[:2])
        is_whole = len(free) == 2 and (len(sizes) == len(table) or 0 in counts)
        assume = is_whole and choices.count is not False and _is_histogram(sizes, counts)
    is_long = table.width > 4 and float(np.nansum(rows[0])) >= 10  # Tiny sums agree by chance.
    raise Doubt(problem, *offers, assume=assume, provable=is_long and choices.time is None)


def _is_histogram(sizes: Floats, counts: Floats) -> bool:
    """True if sizes rise from 1, with the gaps or the empty counts that no list of clusters has."""
    has_gaps = 0 in counts or len(set(np.diff(sizes))) > 1
    is_rising = len(sizes) > 2 and sizes[0] <= 1 and rises(sizes) and not sizes[0] == 0 < counts[0]
    return is_rising and has_gaps and not look_like_labels(sizes, counts)


def _down_columns(table: Table, choices: Choices, a: int, b: int, c: int = 0) -> Iterator[Offer]:
    first, second = roughly(table.sample(a)), roughly(table.sample(b))
    steps = np.diff(first)
    if choices.time is None and table.repeats(a) and not (steps < 0).any():
        if c:
            yield "For a time, a size and a count", {"time": a, "size": b, "count": c}
            yield "For a time, a particle and its label", {"time": a, "label": c}
        yield "For a time first, and a size last", {"time": a, "size": c or b, "count": False}
    elif not c:
        # A histogram is in the order of its sizes, perhaps in several blocks, or of its counts.
        in_blocks = table.breaks or table.time_labels or choices.time is not None
        is_in_order = in_blocks or rises(first) or (np.diff(second) <= 0).all()
        is_clock = len(first) > 3 and len(set(steps.round(9))) == 1 and steps[0] != 1
        if is_in_order and not is_clock and choices.count is not False:
            used = first * second > 0
            if np.log(first[used].clip(1)).sum() > 3 and not (second[used] % first[used]).any():
                yield "For a size and a number of particles", {"size": a, "count": "particles"}
            yield "For a size and a count", {"size": a, "count": choices.count or b}
        if rises(second) and not (rises(first) or is_clock):
            yield "For a count and a size", {"size": b, "count": a}
        if counts_up(table.values(a, slice(200))) or (is_in_order and len(set(steps)) > 1):
            yield "For an identifier and a size", {"size": b, "count": False}
        are_labels = has_no_gap(second) or are_first_members(second, first)
        if len(first) > 7 and (are_labels or len(first) < len(table)):
            yield "For a particle and its cluster's label", {"label": b}


def _along_rows(table: Table, rows: list[Floats]) -> Iterator[Offer]:
    leads = np.array([[*row, np.nan][0] for row in rows])
    are_names = np.isnan(leads).all() and not table.repeats(0)
    is_even, width = table.ragged_row is None, table.width - table.has_index
    last = [*table.row(len(table) - 1), *[""] * table.width][table.has_index : table.width]
    if is_even and len(rows) == 2 and rises(rows[0]):
        yield "For a row of sizes over a row of counts", {"size": "row 0", "count": "row 1"}
        if width > 2:
            yield "For a row of labels over a row of sizes", {"size": "row 1"}
    elif table.separator != " " and width < 13 < len(table) and any(map(is_missing, last)):
        yield BY_COLUMNS  # They end at different rows.
    if is_even and width > 4 and (has_no_gap(rows[0]) or are_first_members(rows[0])):
        yield "If each row has a label for each particle", {"label": "all", "time": "rows"}
    # Lists of sizes differ in length, or else repeat their small numbers.
    is_padded = len({(row > 0).sum() for row in rows}) > 1
    numbers = np.concatenate(rows)
    if not is_even or (width > 3 and (is_padded or (numbers <= 3).mean() > 0.2)):
        if len(rows) > 1 and not table.time_labels and width > 2:
            if table.labels < 2 and (rises(leads) or are_names):
                timed = {"size": "all", "time": int(table.has_index)}
                yield "If each row is a time or a name, and then sizes", timed
            yield "If each row is a snapshot's sizes", {"size": "all", "time": "rows"}
        if not table.labels and (len(rows) < 3 or not rises(leads)):
            yield "If every number is a cluster's size", {"size": "all"}


def lone_column(table: Table, entries: Entries) -> Entries:
    """A column that was taken for sizes, with no name to say so, may hold labels."""
    [j] = (j for j in range(table.width) if table.label(j) == entries.sizes.label)
    values, key = roughly(entries.sizes.cells[:_WINDOW]), table.key(j)
    if table.role(j) in SIZES or not are_whole(values):
        return entries
    distinct, counts = np.unique(values, return_counts=True)
    as_labels = (BY_LABELS, {"label": key})
    if distinct[0] == 0:
        # Counts by size begin with 0 too, but they fall, and few of their values come only once.
        half = len(values) // 2
        falls = not values[0] and values[:half].sum() >= 2 * values[half:].sum()
        is_varied = len(distinct) > (counts == 1).sum() >= 5
        is_alone = table.width - table.has_index <= 2
        assume = has_no_gap(values) and is_varied and is_alone and not falls
        may_be = has_no_gap(values) or len(table) > _WINDOW or look_like_labels(distinct, counts)
        problem = entries.sizes.about(int(values.argmin()), "isn't a size.")
        problem += "" if assume else " Put the counts of sizes 0, 1, 2, … beside those sizes."
        raise Doubt(problem, *([as_labels] if may_be else []), assume=assume)
    by_first = 3 < len(distinct) < distinct[-1] and are_first_members(values)
    # Among sizes with no gap, monomers are nearly always the commonest.
    is_outnumbered = (1 if len(distinct) > 9 else 2) * counts[0] < counts.max()
    runs_on = len(distinct) > 3 and has_no_gap(values) and is_outnumbered
    if by_first or runs_on or look_like_labels(distinct, counts):
        taken = ("If they are sizes", {"size": key})
        raise Doubt("The numbers look like labels of clusters.", taken, as_labels, assume=True)
    if has_no_gap(values) and len(distinct) > 1:
        return entries.noting("The numbers were assumed to be sizes, and not labels from 1.")
    return entries
