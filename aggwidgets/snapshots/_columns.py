"""Which column is the size, which the count and which the time. In doubt, it asks."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from numbers import Integral
from typing import TypeAlias

from .._checks import nearest, shown
from .._errors import InputError
from ._headers import Role, role_of
from ._numbers import is_missing, is_number
from ._table import Table

# A column's name or its position from 0. None leaves it to the reader; False says there is none.
Choice: TypeAlias = str | int | None


@dataclass(frozen=True)
class Columns:
    size: int
    count: int | None
    time: int | None
    guess: str = ""  # What had to be assumed, for a warning.


def locate(table: Table, argument: str, choice: Choice) -> int | None:
    """The position of the column that an argument names."""
    if choice is None or (choice is False and argument != "size"):
        return None
    hint = ""
    if isinstance(choice, str):
        wanted = " ".join(choice.split()).casefold()
        names = [" ".join(name.split()).casefold() for name in table.names]
        found = [j for j, name in enumerate(names) if name == wanted]
        found = found or [j for j, name in enumerate(names) if name.split("(")[0].strip() == wanted]
        if len(found) == 1:
            return found[0]
        if found:
            hint = f" Columns {found} share that name."
        elif close := nearest(choice, table.names):
            hint = f" Did you mean {close!r}?"
    elif (
        isinstance(choice, Integral) and not isinstance(choice, bool) and 0 <= choice < table.width
    ):
        return int(choice)
    names_offered = f"one of {_listed(table, range(table.width))}, or " if table.names else ""
    raise InputError(
        f"{argument} = {shown(choice)} isn't one column of this table: give {names_offered}a "
        f"position from 0 to {table.width - 1}.{hint}"
    )


def choose_columns(
    table: Table, size: Choice, count: Choice, time: Choice, *, has_unit: bool
) -> Columns:
    s, n, t = (locate(table, *pair) for pair in [("size", size), ("count", count), ("time", time)])
    given = [j for j in (s, n, t) if j is not None]
    if len(set(given)) < len(given):
        raise InputError(
            f"size = {shown(size)}, count = {shown(count)} and time = {shown(time)} use a column "
            "twice. Give each its own."
        )
    free = {
        j: role_of(table.name(j)) if table.names else Role.UNKNOWN
        for j in range(table.width)
        if j not in given and (table.name(j) or any(row[j] for row in table.sample))
    }
    if not table.names and s is None and len(free) > 1:
        return _guess_bare_columns(table, list(free), n, t, may_count=count is None)
    if time is None:
        t = _only(table, free, "time", Role.TIME)
    if s is None:
        s = _find_size(table, free, has_unit)
    if count is None:
        n = _find_count(table, free, s, t)
    if time is None and t is None:
        _refuse_hidden_groups(table, free, s)
    elif time is None:
        _refuse_mixed_samples(table, free, t)
    return Columns(s, n, t)


def _listed(table: Table, columns: range | list[int]) -> str:
    more = ", …" if len(columns) > 10 else ""
    return ", ".join(shown(table.key(j)) for j in columns[:10]) + more


def _where(table: Table) -> str:
    return f"Line {table.header_line or table.lines[0]}"


def _only(table: Table, free: dict[int, Role], argument: str, *roles: Role) -> int | None:
    """Take the one free column that has one of `roles`, if there is any."""
    found = [j for j, role in free.items() if role in roles]
    if len(found) > 1 and argument == "time":
        # A frame number beside a clock time: either divides the rows in the same way.
        together = {tuple(row[j] for j in found) for row in table.sample}
        if all(len(set(values)) == len(together) for values in zip(*together, strict=True)):
            found = [max(found, key=lambda j: "time" in table.name(j).lower())]
    if len(found) > 1:
        raise InputError(
            f"{_where(table)}: any of the columns {_listed(table, found)} could be the {argument}. "
            f"Choose one, as in {argument}={table.key(found[0])!r}."
        )
    if found:
        del free[found[0]]
    return found[0] if found else None


def _find_size(table: Table, free: dict[int, Role], has_unit: bool) -> int:
    roles = [Role.MEASURE, Role.SIZE] if has_unit else [Role.SIZE, Role.MEMBERS, Role.MEASURE]
    for role in [*roles, Role.MEMBERS]:
        if (j := _only(table, free, "size", role)) is not None:
            return j
    # Over a single column, "Experiment 12" is a title.
    vague = (Role.UNKNOWN, Role.GROUP) if table.width == 1 else (Role.UNKNOWN,)
    unknown = [j for j, role in free.items() if role in vague and _is_numeric(table, j)]
    if len(unknown) == 1 and (len(free) == 1 or Role.COUNT in free.values()):
        del free[unknown[0]]
        return unknown[0]
    for j, role in free.items():
        if role is Role.WIDTH:
            raise InputError(
                f"{_where(table)}: {table.label(j)} isn't proportional to the number of monomers "
                "in a cluster. Add a column of volumes or areas, or if it is proportional after "
                f"all, give size={table.key(j)!r} and the monomer's value as unit=."
            )
    raise InputError(
        f"{_where(table)}: none of the columns {_listed(table, range(table.width))} is named as "
        "the cluster size. Say which it is with size=, and with count= if another says how many "
        "clusters have that size."
    )


def _find_count(table: Table, free: dict[int, Role], s: int, t: int | None) -> int | None:
    if (j := _only(table, free, "count", Role.COUNT)) is not None:
        return j
    numbers = [j for j, role in free.items() if role is Role.NUMBER]
    if len(numbers) == 1 and not _counts_up(table, numbers[0], t):
        del free[numbers[0]]
        return numbers[0]
    keys = [(row[s], "" if t is None else row[t]) for row in table.sample]
    each_size_once = len(set(keys)) == len(keys)
    if role_of(table.name(s)) is Role.MEASURE:
        # Measured values all differ anyway. A histogram's are in order too.
        values = [_rough(row[s]) for row in table.sample]
        each_size_once &= values == sorted(values)
    numbered = [j for j in free if _counts_up(table, j, t)]
    is_list = bool(numbered) and not each_size_once
    for j, role in free.items():
        if role is Role.FRACTION and not is_list:
            raise InputError(
                f"{_where(table)}: {table.label(j)} holds fractions or averages, but counts are "
                "needed, since N and k follow from them. Give the number of clusters of each size "
                f"in one snapshot. If these are such counts, give count={table.key(j)!r}; if "
                "each row is one cluster, count=False."
            )
    for j, role in free.items():
        if role not in (Role.UNKNOWN, Role.NUMBER, Role.MEMBERS) or not _is_numeric(table, j):
            continue
        if is_list or (j in numbered and not table.names and j < s):
            continue
        if each_size_once or all(_rough(row[j]) % 1 == 0 for row in table.sample):
            raise InputError(
                f"{_where(table)}: does {table.label(j)} say how many clusters have each size? "
                f"If so, give count={table.key(j)!r}. If each row is one cluster, give count=False."
            )
    return None


def _guess_bare_columns(
    table: Table, free: list[int], n: int | None, t: int | None, *, may_count: bool
) -> Columns:
    where = f"{_where(table)}: the table has no header"
    if table.ragged_row is not None:
        raise InputError(
            f"{where}, and line {table.lines[table.ragged_row]} has another number of cells. If "
            "every number is a cluster's size, give size='all'. Otherwise give size= and count= "
            "(the first column is 0), or decimal=',' if the commas are decimal marks."
        )
    if len(free) > 2 or n is not None:
        raise InputError(
            f"{where} to say what its columns hold. Give their positions, from 0, as in time=0, "
            "size=1, count=2; or size='all' if every number is a cluster's size."
        )
    a, b = free
    first, second = ([_rough(row[j]) for row in table.sample] for j in free)
    rising = all(x < y for x, y in pairwise(first)) and len(first) > 2 and first[0] <= 1
    uneven = len({y - x for x, y in pairwise(first)}) > 1 and len(table.rows) == len(first)
    if may_count and rising and (0 in second or uneven):
        guess = (
            f"{where}, so column {a} was taken as the size and column {b} as the count. Give "
            f"size={a}, count={b} to confirm that, or other positions to correct it."
        )
        return Columns(a, b, t, guess)
    commas = " If the commas are decimal marks, give decimal=','." * (table.separator == ",")
    raise InputError(
        f"{where}, and its two columns can be read in more than one way. For a size and a count, "
        f"give size={a}, count={b}. For an identifier and a size, give size={b}. For a time and a "
        f"size, give time={a}, size={b}. If every number is a size, give size='all'.{commas}"
    )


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
                raise InputError(
                    f"{_where(table)}: {table.label(j)} divides the rows into groups. For one "
                    f"snapshot from each group, give time={table.key(j)!r}. To pool them all, "
                    "give time=False."
                )


def _refuse_mixed_samples(table: Table, free: dict[int, Role], t: int | None) -> None:
    assert t is not None
    times = {row[t] for row in table.sample}
    for j, role in free.items():
        pairs = {(row[t], row[j]) for row in table.sample if row[t]}
        if role is Role.GROUP and len(pairs) > len(times):
            raise InputError(
                f"{_where(table)}: {table.label(j)} has several values at one time, and a "
                "snapshot is of one system. Keep the rows of one of them, or give "
                f"time={table.key(t)!r} to pool them."
            )


def _rough(cell: str) -> float:
    """A cell's value, well enough to judge what kind of column it is in. NaN if it has none."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return float("nan")


def _is_numeric(table: Table, j: int) -> bool:
    cells = [row[j] for row in table.sample if not is_missing(row[j])]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _counts_up(table: Table, j: int, t: int | None) -> bool:
    """True if the column numbers the rows, perhaps afresh at each time."""
    values = [_rough(cell) for cell in table.first_cells(j)]
    times = [""] * len(values) if t is None else table.first_cells(t)
    steps = [
        b - a for (a, then), (b, now) in pairwise(zip(values, times, strict=True)) if then == now
    ]
    return bool(steps) and set(steps) == {1}
