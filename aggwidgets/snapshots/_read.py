"""`read_snapshots`: from a file or a table of measured cluster sizes to states."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from .._errors import InputError
from ._build import build_states
from ._checking import is_plausible
from ._doubts import TABLE_TO_SAVE, Doubt, Offer
from ._reading import Reading, Snapshots, in_brief
from .layouts._choices import Choice, Choices
from .layouts._entries import Layout
from .layouts._sideways import turned
from .programs._formats import layout_of
from .sources._arrays import is_in_memory
from .sources._files import content_of
from .tables._table import Table

_MOST_OFFERS = 4


def read_snapshots(
    source: Any,
    *,
    size: Choice = None,
    count: Choice = None,
    time: Choice = None,
    label: Choice = None,
    unit: float | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Snapshots:
    """The states in a file or a table of cluster sizes, in time order.

    `source` is a path or an open file (CSV, plain text, .xlsx, .npy, or the output of LAMMPS,
    GROMACS, OVITO or SPPARKS), a DataFrame, a Series or an array. It has a size for each cluster,
    sizes with counts, or a label for each particle, and perhaps times. The other arguments are
    needed only when a message asks for them. A column is given by its name, or its position
    counted from 0. In a notebook, the list that is returned shows how the source was read.

    Args:
        size: the column of sizes; a row, as in "row 0"; or "all" for every number but the times.
        count: the column or row of counts; False if each row is one cluster; or "particles" if
            it is particles that are counted, each under the size of its cluster.
        time: the column of times or of samples; "blocks", "rows" or "columns" if each of those is
            a snapshot; False to pool.
        label: the column that says which cluster each particle is in, or "all".
        unit: one monomer's area, length or mass. Sizes are divided by it, and rounded.
        sheet: a workbook's sheet, by name or position.
        decimal: "." or ",".
        separator: the character between cells. A space stands for any white space.
        encoding: such as "cp1251".

    Raises:
        InputError: the file is wrong or ambiguous. The message names the line and the way out.
        OutOfReachError: it is over 100 MB or 2,000,000 lines, or N is over 100,000,000.

    >>> import io
    >>> [state] = read_snapshots(io.StringIO("Size;Count\\n1;3\\n4;2\\nTotal;5"))
    >>> state.sizes, state.N, state.k, state.t
    ((4, 4, 1, 1, 1), 11, 5, 6)
    >>> read_snapshots([0, 0, 1, 2, 0], label=0)
    [State([3, 1, 1])]
    """
    choices = Choices(size, count, time, label, unit, sheet, decimal, separator, encoding)
    reading = read(source, choices)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return Snapshots(reading.states, reading.description)


def read(source: Any, choices: Choices) -> Reading:
    return Reader(source if is_in_memory(source) else content_of(source)).read(choices)


class Reader:
    """A file's content or a table, to be read under one set of choices after another."""

    def __init__(self, content: Any) -> None:
        self._content = content
        self._last: tuple[Choices, Layout] | None = None

    def table(self, choices: Choices) -> Table:
        """The table whose columns the choices name."""
        try:
            table = self._layout(choices).table
        except Doubt as doubt:
            raise InputError(self._advice(doubt, choices)) from None
        return turned(table, Choices()) or table

    def read(self, choices: Choices) -> Reading:
        table = self.table(choices)
        try:
            reading = self._settled(choices)
        except Doubt as doubt:
            raise InputError(_placed(self._advice(doubt, choices), table)) from None
        except InputError as error:
            is_unknown = not (table.kind or table.names) and choices.are_open
            message = f"{error} {TABLE_TO_SAVE}" if is_unknown else str(error)
            raise type(error)(_placed(message, table)) from None
        return replace(reading, warnings=[_placed(text, table) for text in reading.warnings])

    def _layout(self, choices: Choices) -> Layout:
        key = replace(choices, size=None, count=None, time=None, label=None, unit=None)
        if self._last is None or self._last[0] != key:
            self._last = key, layout_of(self._content, key)
        return self._last[1]

    def _settled(self, choices: Choices) -> Reading:
        """The reading that needs no more choices: the only one, or a proved or assumed one."""
        try:
            table, entries_of = self._layout(choices)
            entries = entries_of(choices)
            states, doubts = build_states(table, entries, choices.unit and float(choices.unit))
            return Reading(states, _description(table, entries.description, choices.unit), doubts)
        except Doubt as doubt:
            tried = self._tried(doubt.offers if doubt.provable else (), choices, 1)
            proved = [r for (_, given), r in tried if _keeps_mass(r) and "label" not in given]
            if proved and all(other.states == proved[0].states for other in proved):
                note = "Of the possible readings, only this one keeps the mass."
                return replace(proved[0], description=f"{proved[0].description} {note}")
            if not doubt.assume:
                raise
            (taken, given), *others = doubt.offers
            note = f"{doubt} {taken}, as was assumed, give {_typed(given)} to confirm that."
        reading = self._settled(replace(choices, **given))
        note = " ".join([note, *self._offered(others, choices)])
        return Reading(reading.states, f"{reading.description} {note}", [note, *reading.warnings])

    def _advice(self, doubt: Doubt, choices: Choices) -> str:
        offered = self._offered(doubt.offers, choices)
        return " ".join([str(doubt), *(offered or [doubt.to_save])]).strip()

    def _offered(self, offers: Sequence[Offer], choices: Choices) -> list[str]:
        """A sentence for each offer that is plausible. A series that keeps its mass comes first."""
        tried = (each for each in self._tried(offers, choices, 2) if is_plausible(each[1].states))
        found = sorted(islice(tried, _MOST_OFFERS), key=lambda each: not _keeps_mass(each[1]))
        return [f"{w}, give {_typed(given)} ({in_brief(r.states)})." for (w, given), r in found]

    def _tried(
        self, offers: Sequence[Offer], choices: Choices, depth: int
    ) -> Iterator[tuple[Offer, Reading]]:
        """The offers that can be read. One that raises a doubt is followed `depth` - 1 further."""
        for words, given in offers if depth else ():
            try:
                yield (words, given), self._settled(replace(choices, **given))
            except Doubt as doubt:
                more = [(f"{words}, and {w[0].lower()}{w[1:]}", given | g) for w, g in doubt.offers]
                yield from self._tried(more, choices, depth - 1)
            except InputError:
                continue


def _keeps_mass(reading: Reading) -> bool:
    """True if the first snapshots have one N, though their numbers of clusters differ."""
    states = reading.states[:20]
    return len({state.N for state in states}) == 1 < len({state.k for state in states})


def _typed(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _description(table: Table, how: str, unit: float | None) -> str:
    span = (
        f"lines {table.lines[0]} to {table.lines[-1]}" if table.is_text else f"{len(table):,} rows"
    )
    description = f"{table.kind or 'A table'}, {span if len(table) > 1 else 'one row'}: {how}"
    if unit is not None:
        description += f" Sizes were divided by {float(unit):g} and rounded."
    if table.skipped:
        listed = ", ".join(map(str, table.skipped[:8])) + (", …" if table.skipped[8:] else "")
        description += f" Left out as titles, notes or totals: line {listed}."
    return description


def _placed(message: str, table: Table) -> str:
    """A message that speaks of rows, where there are no lines."""
    rows = {"Line": "Row", "line": "row"}
    return message if table.is_text else re.sub(r"\b[Ll]ine\b", lambda m: rows[m[0]], message)
