"""Which snapshot each entry is in, by a column or by the lines between the rows."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import groupby
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from .._doubts import Doubt
from .._words import Role, names_a_sample
from ..tables._numbers import LEAVE_OUT, Column, Ints, is_number, roughly
from ..tables._table import Table
from ._choices import Choice

_Used: TypeAlias = NDArray[np.bool_] | bool  # Which rows hold anything.


class Clock(NamedTuple):
    """The snapshot of each entry, and the time and the sample of each snapshot, where known."""

    snapshot: Ints
    times: Sequence[float | None]
    samples: Sequence[str | None]
    how: str = ""  # For the description.

    @classmethod
    def of(cls, values: NDArray[Any], *, is_time: bool = False) -> Self:
        """A snapshot for each value, in rising order."""
        distinct, snapshot = np.unique(values, return_inverse=True)
        unknown = [None] * len(distinct)
        return cls(snapshot, distinct.tolist() if is_time else unknown, unknown)

    @classmethod
    def pooled(cls, entries: int) -> Self:
        return cls(np.zeros(entries, np.intp), [None], [None])

    def at(self, entries: Ints) -> Self:
        return self._replace(snapshot=self.snapshot[entries])

    def named(self, names: Sequence[str]) -> Self:
        """With a name for each snapshot. Those such as "run 2" show separate samples."""
        return self._replace(samples=names) if any(map(names_a_sample, names[:3])) else self

    def within(self, samples: list[str]) -> "Clock":
        """Divided among each entry's sample: all of the first one's snapshots, then the next's."""
        values = roughly(samples)
        order = codes_of(samples) if np.isnan(values).any() else Clock.of(values).snapshot
        keys = order.astype(np.int64) * len(self.times) + self.snapshot
        _, first, snapshot = np.unique(keys, return_index=True, return_inverse=True)
        times = [self.times[i] for i in self.snapshot[first]]
        return Clock(snapshot, times, [samples[i] for i in first])


def codes_of(keys: Iterable[Hashable]) -> Ints:
    """A number for each key, from 0 in the order in which they first come."""
    order: dict[Hashable, int] = {}
    return np.array([order.setdefault(key, len(order)) for key in keys], np.intp)


def _filled_down(column: Column, used: _Used) -> Column:
    """Merged cells give each value once, on the first of its rows."""
    given, known = list(filter(None, column.cells)), np.array(column.cells, object) != ""
    if not known[0] or len(set(given)) < len(given):
        column.refuse(used & ~known, "stands where a sample or a time should be. Fill it in.")
    rows = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
    return column if known.all() else column.at(rows.tolist())


def clock_of_column(column: Column, used: _Used = True, unchosen: Choice = None) -> Clock:
    """By times, or by names. Names must be asked for: `unchosen` is the time= that would."""
    column = _filled_down(column, used)
    try:
        times = column.times()
    except Doubt:
        raise
    except InputError as error:
        if any(map(str.isdigit, column.cells)) or all(map(is_number, column.cells)):
            raise
        if unchosen is not None:
            raise Doubt(str(error), ("If these name the snapshots", {"time": unchosen})) from None
        return Clock.of(codes_of(column.cells)).named(list(dict.fromkeys(column.cells)))
    column.refuse(used & ~np.isfinite(times), f"stands where a time should be. {LEAVE_OUT}")
    return Clock.of(np.where(np.isfinite(times), times, np.fmax.reduce(times)), is_time=True)


def clock_of_table(
    table: Table, time: Choice, t: int | None, free: Iterable[int], s: int, used: _Used = True
) -> Clock | None:
    """By column t and any free columns of samples, or else by the lines. s has the clusters."""
    if t is None or any(known is not None for known in table.block_times):
        for j in free if time is None and not table.block_times else ():
            _refuse_if_in_groups(table, j, s)
        return clock_of_lines(table, time)
    groups = [j for j in free if table.role(j) is Role.GROUP and table.distinct(j) > 1]
    are_mixed = [j for j in groups if table.distinct(t, j) > table.distinct(t)]
    samples = [j for j in groups if j in are_mixed or names_a_sample(table.name(j))]
    if names_a_sample(table.name(t)):
        samples, t = [t, *samples], next((j for j in free if table.role(j) is Role.TIME), None)
    if t is None:
        clock, how = clock_of_lines(table, None) or Clock.pooled(len(table)), ""
    else:
        clock = clock_of_column(table.column(t), used, table.key(t) if time is None else None)
        how = f", times from {table.label(t)}"
    if samples:
        names = zip(*(_filled_down(table.column(j), used).cells for j in samples), strict=True)
        clock = clock.within(list(map(", ".join, names)))
        how += f", and a separate sample for each value in {table.listed(samples)}"
    return clock._replace(how=how)


def _refuse_if_in_groups(table: Table, j: int, s: int) -> None:
    """Don't pool rows that column j divides into what may be several snapshots."""
    runs = [len(list(run)) for _, run in groupby(table.sample(j))]
    in_blocks = len(runs) == table.distinct(j) and min(runs) > 1
    is_vague = table.role(j) in (Role.UNKNOWN, Role.IDENTIFIER)
    if len(runs) > 1 and (
        (table.role(j) is Role.GROUP and table.repeats(j))
        or (is_vague and in_blocks and table.distinct(s, j) > table.distinct(s))
    ):
        raise Doubt(
            f"{table.where}: {table.label(j)} divides the rows into groups.",
            ("For one snapshot from each group", {"time": table.key(j)}),
            ("To pool them all", {"time": False}),
        )


def clock_of_lines(table: Table, time: Choice) -> Clock | None:
    """Each row's snapshot, where no column gives it. None if nothing is known of them."""
    if time is False:
        return Clock.pooled(len(table))
    if table.block_times:
        return _clock_of_blocks(table, time)
    if time == "rows":
        return Clock.of(np.arange(len(table)))
    if labels := table.time_labels:
        lines, cells = zip(*labels.values(), strict=True)
        if 0 not in labels:
            problem = f"Line {lines[0]} gives a time, but the rows above it have none. Add theirs."
            raise Doubt(problem, ("To pool all the rows", {"time": False}), to_save="")
        if len(labels) > 1 or not table.breaks:
            times = Column("the time", list(cells), np.array(lines), table.notation).times()
            under = np.searchsorted(list(labels), np.arange(len(table)), side="right") - 1
            return Clock.of(times[under], is_time=True)
    if time != "blocks":
        return None
    headings = [f"{text} (line {line})" for line, text in table.breaks.values()]
    return Clock.of(table.block).named(["the first block", *headings])


def _clock_of_blocks(table: Table, time: Choice) -> Clock:
    if time not in (None, "blocks"):
        raise InputError(f"time = {shown(time)}, but here each block is a snapshot. Leave it out.")
    times = table.block_times
    is_repeat = codes_of(times) != np.arange(len(times))
    if None in times or (time == "blocks" and is_repeat.any()):
        return Clock.of(table.block)
    if is_repeat.any():
        i = int(is_repeat.argmax())
        raise Doubt(
            f"Line {table.breaks[table.blocks[i].start][0]}: a second block has the time "
            f"{times[i]:g}, as when a run is restarted.",
            ("For a snapshot from each block, with no times", {"time": "blocks"}),
            to_save="Save each run in a file of its own.",
        )
    return Clock.of(np.array(times)[table.block], is_time=True)


def pooled_blocks(table: Table, rows: Ints, look_apart: Callable[[Ints], bool]) -> Clock:
    """One snapshot of entries from these rows, unless their blocks have headings or look apart."""
    if (block := table.block[rows]).any():
        line, heading = max(table.breaks.values(), key=lambda found: bool(found[1]))
        if heading or look_apart(block):
            raise Doubt(
                f"Line {line} divides the rows into blocks that look like separate snapshots.",
                ("If they are", {"time": "blocks"}),
                ("To pool them all", {"time": False}),
            )
    return Clock.pooled(len(rows))


def are_alike(sizes: Column, counts: Column | None, block: Ints) -> bool:
    """True if blocks share sizes, and have one mass or begin at one size."""
    s = np.nan_to_num(roughly(sizes.cells))
    masses = np.bincount(block, s if counts is None else s * np.nan_to_num(roughly(counts.cells)))
    alike = masses.min() >= 0.95 * masses.max() and np.bincount(block).min() > 1
    restart = counts is not None and len(set(s[np.diff(block, prepend=-1) > 0])) == 1
    return len(np.unique(s)) < len(s) and bool(alike or restart)
