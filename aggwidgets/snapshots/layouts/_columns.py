"""Tables with a row for each cluster or size: which column is the size, the count and the time."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from .._doubts import Doubt, Offer
from .._words import Role, is_plain_count, names_a_label, words
from ..tables._numbers import is_missing, is_number, roughly
from ..tables._table import Table
from ._choices import Choice, Choices, is_keyword, locate
from ._entries import Entries
from ._signs import are_whole, counts_up, look_like_labels, rises
from ._times import are_alike, clock_of_table, pooled_blocks

BY_COLUMNS: Offer = ("If each column is a snapshot's sizes", {"size": "all", "time": "columns"})
_ONE_CLUSTER_A_ROW: Offer = ("If each row is one cluster", {"count": False})
NO_SIZES = "the file has no sizes: it is a summary, with one row for each time."
Free = dict[int, Role]  # The columns that have no job yet, and what their names say of them.


def free_columns(table: Table, *taken: int | None) -> Free:
    return {
        j: table.role(j)
        for j in range(table.has_index, table.width)
        if j not in taken and (table.name(j) or any(table.sample(j)))
    }


def which(table: Table, argument: str, columns: list[int], **also: Choice) -> Doubt:
    return Doubt(
        f"{table.where}: any of the columns {table.listed(columns)} could be the {argument}.",
        *((f"For {table.label(j)}", {argument: table.key(j), **also}) for j in columns[:3]),
    )


def take(table: Table, free: Free, argument: str, role: Role) -> int | None:
    """Take the one free column that has this role, if there is any."""
    found = [j for j in free if free[j] is role]
    # A frame number beside a clock time: either divides the rows in the same way.
    if found and role is Role.TIME and set(map(table.distinct, found)) == {table.distinct(*found)}:
        found = [max(found, key=lambda j: "time" in table.name(j).lower())]
    if len(found) > 1:
        raise which(table, argument, found)
    if found:
        del free[found[0]]
    return found[0] if found else None


def by_columns(table: Table, choices: Choices) -> Entries:
    s, n, t = (locate(table, name, getattr(choices, name)) for name in ("size", "count", "time"))
    given = [j for j in (s, n, t) if j is not None]
    if len(set(given)) < len(given):
        raise InputError(
            f"size = {shown(choices.size)}, count = {shown(choices.count)} and time = "
            f"{shown(choices.time)} use a column twice. Give each its own."
        )
    free = free_columns(table, *given)
    if choices.are_open and _index_holds_sizes(table, free):
        return from_columns(table, choices, table.names.index(""), 1 - table.names.index(""))
    if choices.time is None:
        t = take(table, free, "time", Role.TIME)
    if s is None:
        s = _find_size(table, free, choices.unit is not None, t)
    if n is None and choices.count is not False:
        n = _find_count(table, free, s, t, is_sure=choices.count is not None)
    # To name the column of times is the way to pool the samples at each time.
    is_named = t is not None and choices.time is not None and table.role(t) is Role.TIME
    groups = [j for j in free if is_named and free[j] is Role.GROUP]
    pooled = [j for j in groups if table.distinct(t, j) > table.distinct(t)]
    entries = from_columns(table, choices, s, n, t, free.keys() - pooled)
    note = f"The samples in {table.listed(pooled)} were pooled. To keep them apart, omit time=."
    return entries.noting(note, warn=True) if pooled else entries


def from_columns(
    table: Table, choices: Choices, s: int, n: int | None = None, t: int | None = None,
    free: Iterable[int] = (),
) -> Entries:  # fmt: skip
    sizes, counts = table.column(s), None if n is None else table.column(n)
    of_particles = is_keyword(table, choices.count, "particles")
    what, counted = ("particle", "counts of particles") if of_particles else ("cluster", "counts")
    how = f"{counted} from {counts.label}" if counts else f"one {what} on each row"
    used = (np.array(sizes.cells, object) != "") & (not counts or roughly(counts.cells) != 0)
    clock = clock_of_table(table, choices.time, t, sorted(free), s, used) or pooled_blocks(
        table, np.arange(len(table)), partial(are_alike, sizes, counts)
    )
    return Entries(
        sizes,
        counts,
        clock,
        f"sizes from {sizes.label}, {how}{clock.how}.",
        is_measured=table.role(s) in (Role.MEASURE, Role.WIDTH),
        of_particles=None if choices.count is None else of_particles,
        counted_by=n is not None and table.key(n),
    )


def _index_holds_sizes(table: Table, free: Free) -> bool:
    """A pandas Series' nameless index numbers the rows or, after value_counts, is the size."""
    if table.width != 2 or len(free) != 2 or table.names.count("") != 1:
        return False
    i = table.names.index("")
    v = 1 - i
    index, values = roughly(table.sample(i)), roughly(table.sample(v))
    if not (are_whole(index) and are_whole(values)) or table.repeats(i):
        return False
    order, problem = index.argsort(), f"{table.where}: column {i}, the index, has no name."
    offers: list[Offer] = [
        ("If it holds sizes, beside their counts", {"size": i, "count": table.key(v)}),
        ("If it only numbers the clusters", {"size": table.key(v), "count": False}),
    ]
    if free[v] is Role.COUNT:
        are_labels = look_like_labels(index[order], values[order])
        if (index.min() or not values[order[0]]) and not are_labels:
            return True
        raise Doubt(problem, *offers)
    if counts_up(table.values(i, slice(200))):
        # Rows numbered from 1 by R, by ImageJ or by hand, unless sizes 1, 2, 3 have falling counts.
        by_pandas = not table.is_text or (table.separator == "," and '"' not in table.rows[0])
        may_be = by_pandas and index[0] == 1 and values[0] == values.max() > values[1:2].sum()
        assume = not table.is_text
    else:
        may_be, assume = rises(index) or (np.diff(values) <= 0).all(), False
    if may_be and free[v] in (Role.SIZE, Role.UNKNOWN) and index.min() and len(index) > 1:
        raise Doubt(problem, *(offers[::-1] if assume else offers), assume=assume)
    return False


def _find_size(table: Table, free: Free, has_unit: bool, t: int | None) -> int:
    roles = [Role.SIZE, Role.MEMBERS, Role.MEASURE]
    for role in [Role.MEASURE, *roles] if has_unit else roles:
        if (s := take(table, free, "size", role)) is not None:
            # A mass or a length is the size only in some units. A number of particles always is.
            is_unsure = role is Role.SIZE and not (has_unit or "size" in words(table.name(s)))
            members = [j for j in free if is_unsure and free[j] is Role.MEMBERS]
            for j in members if members and not _each_size_once(table, s, t) else ():
                if (roughly(table.sample(j)) != roughly(table.sample(s))).any():
                    raise which(table, "size", [j, s], count=False)
            return s
    if t is not None and len(table) > 1 and not table.repeats(t):
        raise Doubt(f"{table.where}: {NO_SIZES}")
    # Over a single column, "Experiment 12" is a title.
    vague = (Role.UNKNOWN, Role.GROUP) if table.width == 1 else (Role.UNKNOWN,)
    unknown = [j for j in free if free[j] in vague and is_numeric(table, j)]
    if len(unknown) == 1:
        others = {free[j] for j in free if j != unknown[0]}
        is_series = table.name(unknown[0]) == "0" and others <= {Role.UNKNOWN, Role.IDENTIFIER}
        if not others or Role.COUNT in others or is_series:
            del free[unknown[0]]
            return unknown[0]
    problem = f"none of the columns {table.listed(range(table.width))} is named as the cluster size"
    for j in (j for j in free if free[j] is Role.WIDTH):
        problem = f"{table.label(j)} isn't proportional to the number of monomers"
    raise Doubt(
        f"{table.where}: {problem}, and no size= names one.", *_offers_of_sizes(table, free)
    )


def _offers_of_sizes(table: Table, free: Free) -> list[Offer]:
    """What the names hint at, though none says that its column is the size."""
    has_labels = any(names_a_label(table.name(j)) for j in free)
    offers: list[Offer] = []
    for j, role in free.items():  # CellProfiler relates particles to the clusters that hold them.
        if table.name(j).startswith("Children_") or (
            has_labels and role in (Role.COUNT, Role.NUMBER)
        ):
            members = {"size": table.key(j), "count": False}
            offers.append((f"If {table.label(j)} counts each cluster's particles", members))
        elif table.name(j).startswith("Parent_"):
            offers.append(("If the parents are clusters", {"label": table.key(j)}))
    stems = [tuple(words(table.name(j))[:-1]) for j in free if table.name(j)]  # "run 1", "run 2".
    return [*offers, BY_COLUMNS] if len(set(stems)) == 1 < len(stems) and stems[0] else offers


def _each_size_once(table: Table, s: int, t: int | None) -> bool:
    """True if they may be a histogram's. Measured values differ anyway, so must be in order."""
    is_in_order = not (np.diff(roughly(table.sample(s))) < 0).any()
    return not table.repeats(s, t) and (is_in_order or table.role(s) is not Role.MEASURE)


def _find_count(table: Table, free: Free, s: int, t: int | None, is_sure: bool) -> int | None:
    """The column of counts, if any. `is_sure` takes one that would otherwise be asked about."""
    once = _each_size_once(table, s, t)
    numbered = [j for j in free if _numbers_the_rows(table, j, t)]
    numbers = [j for j in free if free[j] is Role.NUMBER]
    if (n := take(table, free, "count", Role.COUNT)) is not None:
        # "Neighbour count" or "Pixel count" may be one more thing that is known of a cluster.
        doubtful = [] if once or is_plain_count(table.name(n)) else [n]
    elif len(numbers) == 1 and numbers[0] not in numbered:
        n, doubtful = numbers[0], []
    elif once and list(free.values()) == [Role.UNKNOWN] and (is_sure or table.name(*free) == "0"):
        n, doubtful = next(iter(free)), []  # pandas names the result of groupby(…).size() 0.
    elif numbered and not once:
        doubtful = []  # It is a list of clusters.
    elif fractions := [j for j in free if free[j] is Role.FRACTION]:
        problem = (
            "holds fractions or averages, but counts are needed, since N and k follow from them."
        )
        offers = _counts_or_not(table, fractions[0])[: 1 if once else 2]
        raise Doubt(f"{table.where}: {table.label(fractions[0])} {problem}", *offers)
    else:
        doubtful = [
            j
            for j in free
            if free[j] in (Role.UNKNOWN, Role.NUMBER, Role.MEMBERS)
            and is_numeric(table, j)
            and not (j in numbered and not table.names and j < s)
            and (once or not (roughly(table.sample(j)) % 1 != 0).any())
        ]
    if doubtful:
        problem = f"does {table.label(doubtful[0])} say how many clusters have each size?"
        raise Doubt(f"{table.where}: {problem}", *_counts_or_not(table, doubtful[0]))
    free.pop(-1 if n is None else n, None)
    return n


def _counts_or_not(table: Table, j: int) -> list[Offer]:
    return [("If it has such counts", {"count": table.key(j)}), _ONE_CLUSTER_A_ROW]


def is_numeric(table: Table, j: int) -> bool:
    cells = [cell for cell in table.sample(j) if not is_missing(cell)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _numbers_the_rows(table: Table, j: int, t: int | None) -> bool:
    """True if the column counts up, perhaps afresh at each time."""
    values = table.values(j, slice(200))
    times = np.array([""] * len(values) if t is None else table.cells(t, slice(200)))
    restarts = (values[:-1] > values[1:]) & (values[1:] == values[0])
    return set(np.diff(values)[(times[1:] == times[:-1]) & ~restarts].tolist()) == {1}
