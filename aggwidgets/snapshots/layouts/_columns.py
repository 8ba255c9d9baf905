"""Which named column is the size, which the count and which the time. In doubt, it asks."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from .._words import Role, is_plain_count, names_a_label, role_of, words
from ..tables._numbers import is_missing, is_number
from ..tables._table import Table
from ._choices import Choice, Choices, Doubt, Offer, is_keyword, locate
from ._signs import are_whole, look_like_labels, rises, rough, roughly

BY_COLUMNS: Offer = ("If each column is a snapshot's sizes", {"size": "all", "time": "columns"})
NO_SIZES = (
    "the file has no sizes: it is a summary, with one row for each time. Save the size of every "
    "cluster, or the number of clusters of each size."
)


@dataclass(frozen=True)
class Columns:
    size: int
    count: int | None
    time: int | None
    guess: str = ""  # What had to be assumed, for a warning.


def roles_of(table: Table, *taken: int | None) -> dict[int, Role]:
    """What each column that is still free holds, by its name."""
    return {
        j: role_of(table.name(j)) if table.names else Role.UNKNOWN
        for j in range(table.has_index, table.width)
        if j not in taken and (table.name(j) or any(row[j] for row in table.sample))
    }


def time_column(table: Table, free: dict[int, Role], time: Choice, *, beside: int) -> int | None:
    """Take the column of times, for a table whose clusters are all in one column."""
    if time is not None:
        t = None if is_keyword(table, time, "blocks", "rows") else locate(table, "time", time)
        if t == beside:
            raise InputError(f"time = {shown(time)} is the column of labels. Give each its own.")
        free.pop(-1 if t is None else t, None)
        return t
    if (t := _only(table, free, "time", Role.TIME)) is None:
        kinds = {"type", "species", "element", "mol", "molecule"}
        others = {j: r for j, r in free.items() if not kinds & set(words(table.name(j)))}
        _refuse_hidden_groups(table, others, beside)
    return t


def choose_columns(table: Table, choices: Choices) -> Columns:
    size, count, time = choices.size, choices.count, choices.time
    s, n = locate(table, "size", size), locate(table, "count", count)
    t = None if is_keyword(table, time, "blocks", "rows") else locate(table, "time", time)
    given = [j for j in (s, n, t) if j is not None]
    if len(set(given)) < len(given):
        raise InputError(
            f"size = {shown(size)}, count = {shown(count)} and time = {shown(time)} use a column "
            "twice. Give each its own."
        )
    free = roles_of(table, *given)
    if choices.are_open and (pair := _index_and_values(table, free)):
        return pair
    if time is None:
        t = _only(table, free, "time", Role.TIME)
    if s is None:
        s = _find_size(table, free, choices.unit is not None, t)
    if count is None:
        n = _find_count(table, free, s, t)
    if time is None and t is None:
        _refuse_hidden_groups(table, free, s)
    elif time is None:
        _refuse_mixed_samples(table, free, t)
    return Columns(s, n, t)


def _index_and_values(table: Table, free: dict[int, Role]) -> Columns | None:
    """A pandas Series, whose nameless index numbers the rows or, from value_counts, is the size."""
    if table.width != 2 or len(free) != 2 or table.names.count("") != 1:
        return None
    i = table.names.index("")
    v = 1 - i
    index, values = (roughly([row[j] for row in table.sample]) for j in (i, v))
    distinct, order = np.unique(index, return_index=True)
    if not (are_whole(index) and are_whole(values)) or len(distinct) < len(index):
        return None
    as_counts = ("If it holds sizes, beside their counts", {"size": i, "count": table.key(v)})
    as_list = ("If it only numbers the clusters", {"size": table.key(v), "count": False})
    if free[v] is Role.COUNT:
        if (distinct[0] or not values[order[0]]) and not look_like_labels(distinct, values[order]):
            return Columns(i, v, None)
    elif free[v] not in (Role.SIZE, Role.UNKNOWN) or not distinct[0] or len(index) < 2:
        return None
    elif (np.diff(roughly(table.cells(i, slice(200)))) == 1).all():
        # Rows numbered from 1 by R, by ImageJ or by hand, unless sizes 1, 2, 3 have falling counts.
        is_from_pandas = table.separator == "," and '"' not in table.rows[0]
        if not (is_from_pandas and index[0] == 1 and values[0] == values.max() > values[1]):
            return None
    elif not (rises(index) or (np.diff(values) <= 0).all()):
        return None
    raise Doubt(f"{table.where}: column {i}, the index, has no name.", as_counts, as_list)


def _only(table: Table, free: dict[int, Role], argument: str, *roles: Role) -> int | None:
    """Take the one free column that has one of `roles`, if there is any."""
    found = [j for j, role in free.items() if role in roles]
    if len(found) > 1 and argument == "time":
        # A frame number beside a clock time: either divides the rows in the same way.
        together = {tuple(row[j] for j in found) for row in table.sample}
        if all(len(set(values)) == len(together) for values in zip(*together, strict=True)):
            found = [max(found, key=lambda j: "time" in table.name(j).lower())]
    if len(found) > 1:
        raise Doubt(
            f"{table.where}: any of the columns {table.listed(found)} could be the {argument}.",
            *((f"For {table.label(j)}", {argument: table.key(j)}) for j in found[:3]),
        )
    if found:
        del free[found[0]]
    return found[0] if found else None


def _find_size(table: Table, free: dict[int, Role], has_unit: bool, t: int | None) -> int:
    _refuse_particles_with_no_clusters(table)
    roles = [Role.MEASURE, Role.SIZE] if has_unit else [Role.SIZE, Role.MEMBERS, Role.MEASURE]
    for role in [*roles, Role.MEMBERS]:
        if (j := _only(table, free, "size", role)) is not None:
            if role is Role.SIZE and not has_unit:
                _refuse_mass_beside_members(table, free, j, t)
            return j
    if (
        t is not None
        and len(table.rows) > 1
        and len({row[t] for row in table.sample}) == len(table.sample)
    ):
        raise InputError(
            f"{table.where}: {NO_SIZES} If a column does hold sizes, name it with size=."
        )
    # Over a single column, "Experiment 12" is a title.
    vague = (Role.UNKNOWN, Role.GROUP) if table.width == 1 else (Role.UNKNOWN,)
    unknown = [j for j, role in free.items() if role in vague and _is_numeric(table, j)]
    is_series = (
        len(unknown) == 1
        and table.name(unknown[0]) == "0"
        and set(free.values()) <= {Role.UNKNOWN, Role.IDENTIFIER}
    )
    if len(unknown) == 1 and (len(free) == 1 or Role.COUNT in free.values() or is_series):
        del free[unknown[0]]
        return unknown[0]
    for j, role in free.items():
        if role is Role.WIDTH:
            raise InputError(
                f"{table.where}: {table.label(j)} isn't proportional to the number of monomers "
                "in a cluster. Add a column of volumes or areas, or if it is proportional after "
                f"all, give size={table.key(j)!r} and the monomer's value as unit=."
            )
    offers: list[Offer] = []
    labels = [j for j in free if names_a_label(table.name(j))]
    if labels and (counts := [j for j, role in free.items() if role in (Role.COUNT, Role.NUMBER)]):
        members = {"size": table.key(counts[0]), "count": False}
        offers.append((f"If {table.label(counts[0])} counts each cluster's particles", members))
    for j in free:  # CellProfiler relates particles to the clusters that hold them.
        if table.name(j).startswith("Children_"):
            offers.append(("If the children are monomers", {"size": table.key(j)}))
        elif table.name(j).startswith("Parent_"):
            offers.append(("If the parents are clusters", {"label": table.key(j)}))
    runs = [j for j in free if table.name(j)]
    stems = {tuple(words(table.name(j))[:-1]) for j in runs}  # Of "run 1", "run 2" and so on.
    if len(runs) > 1 and t is None and len(stems) == 1 and stems != {()}:
        offers.append(BY_COLUMNS)
    raise Doubt(
        f"{table.where}: none of the columns {table.listed(range(table.width))} is named as the "
        "cluster size.",
        *offers[:3],
        otherwise="Name the column of sizes with size=, and with count= one that says how many "
        "clusters have each. If each row is a particle, name its cluster's label with label=.",
    )


def _refuse_particles_with_no_clusters(table: Table) -> None:
    """trackpy's "size" is a radius, and its "mass" a brightness."""
    if {"x", "y", "mass", "size"} <= set(table.names) and "cluster_size" not in table.names:
        size = table.names.index("size")
        if not are_whole(roughly([row[size] for row in table.sample])):
            raise InputError(
                f"{table.where}: this is trackpy's table of particles, whose 'size' is a radius "
                "and 'mass' a brightness. It has no clusters yet: pass it through "
                "trackpy.cluster, which adds their labels."
            )


def _refuse_mass_beside_members(table: Table, free: dict[int, Role], s: int, t: int | None) -> None:
    """A cluster's mass or length is its size only in some units. Its number of particles is."""
    if "size" in words(table.name(s)) or _each_size_once(table, s, t):
        return
    for j, role in free.items():
        if role is Role.MEMBERS and any(rough(row[j]) != rough(row[s]) for row in table.sample):
            raise Doubt(
                f"{table.where}: either of the columns {table.listed([j, s])} could be the size.",
                *(
                    (f"For {table.label(i)}", {"size": table.key(i), "count": False})
                    for i in (j, s)
                ),
            )


def _each_size_once(table: Table, s: int, t: int | None) -> bool:
    """True if the sizes may be those of a histogram."""
    keys = [(row[s], "" if t is None else row[t]) for row in table.sample]
    if len(set(keys)) < len(keys):
        return False
    # Measured values all differ anyway. A histogram's are in order too.
    values = [rough(row[s]) for row in table.sample]
    return role_of(table.name(s)) is not Role.MEASURE or values == sorted(values)


def _doubt_about_count(table: Table, j: int) -> Doubt:
    return Doubt(
        f"{table.where}: does {table.label(j)} say how many clusters have each size?",
        ("If so", {"count": table.key(j)}),
        ("If each row is one cluster", {"count": False}),
    )


def _find_count(table: Table, free: dict[int, Role], s: int, t: int | None) -> int | None:
    if (j := _only(table, free, "count", Role.COUNT)) is not None:
        # "Neighbour count" or "Pixel count" may be one more thing that is known of a cluster.
        if not is_plain_count(table.name(j)) and not _each_size_once(table, s, t):
            raise _doubt_about_count(table, j)
        return j
    numbers = [j for j, role in free.items() if role is Role.NUMBER]
    if len(numbers) == 1 and not _counts_up(table, numbers[0], t):
        del free[numbers[0]]
        return numbers[0]
    each_size_once = _each_size_once(table, s, t)
    if each_size_once and [table.name(j) for j in free] == ["0"]:
        return free.popitem()[0]  # As pandas leaves the result of groupby(…).size().
    numbered = [j for j in free if _counts_up(table, j, t)]
    is_list = bool(numbered) and not each_size_once
    for j, role in free.items():
        if role is Role.FRACTION and not is_list:
            raise Doubt(
                f"{table.where}: {table.label(j)} holds fractions or averages, but counts are "
                "needed, since N and k follow from them.",
                ("If these are such counts", {"count": table.key(j)}),
                *[("If each row is one cluster", {"count": False})] * (not each_size_once),
                otherwise="Save the number of clusters of each size in one snapshot.",
            )
    for j, role in free.items():
        if role not in (Role.UNKNOWN, Role.NUMBER, Role.MEMBERS) or not _is_numeric(table, j):
            continue
        if is_list or (j in numbered and not table.names and j < s):
            continue
        if each_size_once or all(rough(row[j]) % 1 == 0 for row in table.sample):
            raise _doubt_about_count(table, j)
    return None


def _refuse_hidden_groups(table: Table, free: dict[int, Role], s: int) -> None:
    """Don't pool rows that another column divides into what may be several snapshots."""
    for j, role in free.items():
        cells = [row[j] for row in table.sample]
        distinct = len(set(cells))
        most = len(cells) - 1 if role is Role.GROUP else len(cells) / 2
        if role in (Role.GROUP, Role.UNKNOWN, Role.IDENTIFIER) and 1 < distinct <= most:
            runs = [len(list(run)) for _, run in groupby(cells)]
            sizes = {row[s] for row in table.sample}
            follows_size = len({(row[s], row[j]) for row in table.sample}) == len(sizes)
            in_blocks = len(runs) == distinct and min(runs) > 1 and not follows_size
            if role is Role.GROUP or in_blocks:
                raise Doubt(
                    f"{table.where}: {table.label(j)} divides the rows into groups.",
                    ("For one snapshot from each group", {"time": table.key(j)}),
                    ("To pool them all", {"time": False}),
                )


def _refuse_mixed_samples(table: Table, free: dict[int, Role], t: int | None) -> None:
    assert t is not None
    times = {row[t] for row in table.sample}
    for j, role in free.items():
        pairs = {(row[t], row[j]) for row in table.sample if row[t]}
        if role is Role.GROUP and len(pairs) > len(times):
            raise InputError(
                f"{table.where}: {table.label(j)} has several values at one time, and a "
                "snapshot is of one system. Keep the rows of one of them, or give "
                f"time={table.key(t)!r} to pool them."
            )


def _is_numeric(table: Table, j: int) -> bool:
    cells = [row[j] for row in table.sample if not is_missing(row[j])]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _counts_up(table: Table, j: int, t: int | None) -> bool:
    """True if the column numbers the rows, perhaps afresh at each time."""
    values = [rough(cell) for cell in table.cells(j, slice(200))]
    times = [""] * len(values) if t is None else table.cells(t, slice(200))
    steps = [
        b - a
        for (a, then), (b, now) in pairwise(zip(values, times, strict=True))
        if then == now and not a > b == values[0]
    ]
    return bool(steps) and set(steps) == {1}
