"""`read_snapshots`: from a file or a table of measured cluster sizes to states."""

import re
import warnings
from collections import defaultdict
from dataclasses import replace
from functools import partial
from numbers import Integral, Real
from typing import Any

from .._checks import shown
from .._errors import InputError
from ._build import build_states
from ._reading import Reading, Snapshots, in_brief
from .layouts._choices import Choice, Choices, Doubt
from .layouts._entries import Layout
from .layouts._general import entries_of
from .programs._formats import layout_of
from .sources._arrays import is_in_memory, is_npy, load_npy, table_of
from .sources._files import content_of, decode
from .sources._workbook import is_workbook, sheet_text
from .tables._table import Table

# Beyond this many cells, readings are offered untried, so that the message comes quickly.
_MOST_CELLS_TO_TRY = 500_000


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
        time: the column that tells snapshots apart; "blocks" if blank lines do; "rows" or
            "columns" if each of those is one; False to pool.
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
    choices = Choices(size, count, time, label, unit)
    reading = read(source, choices, sheet, decimal, separator, encoding)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return Snapshots(reading.states, reading.description)


def read(
    source: Any,
    choices: Choices,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Reading:
    content = source if is_in_memory(source) else content_of(source)
    return interpret(layout_in(content, sheet, decimal, separator, encoding), choices)


def layout_in(
    content: Any,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Layout:
    """The first half of reading: what needs no knowledge of what the columns mean."""
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal = {shown(decimal)} won't do: give '.' or ','.")
    if separator is not None and (
        not isinstance(separator, str) or len(separator) != 1 or separator in '0123456789."\r\n'
    ):
        raise InputError(
            f"separator = {shown(separator)} won't do: give one character, such as ',', ';', "
            "'\\t' or ' '."
        )
    if isinstance(content, bytes) and is_workbook(content):
        text = sheet_text(content, sheet)
        # A CSV file opened in the wrong locale has each of its lines in one cell.
        return layout_of(text, separator or ("\t" if "\t" in text else None), decimal)
    if sheet is not None:
        raise InputError(f"sheet = {shown(sheet)}, but the source isn't a workbook. Leave it out.")
    if isinstance(content, bytes) and is_npy(content):
        content = load_npy(content)
    if isinstance(content, bytes | str):
        return layout_of(decode(content, encoding), separator, decimal)
    table = table_of(content, decimal)
    return Layout(table, partial(entries_of, table))


def interpret(layout: Layout, choices: Choices) -> Reading:
    """The second half: from a table to states."""
    choices = _checked(choices)
    try:
        reading = _reading(layout, choices)
    except Doubt as doubt:
        raise InputError(_placed(layout.table, _advice(layout, choices, doubt))) from None
    except InputError as error:
        raise type(error)(_placed(layout.table, str(error))) from None
    return replace(reading, warnings=[_placed(layout.table, text) for text in reading.warnings])


def _checked(choices: Choices) -> Choices:
    for name in ("size", "count", "time", "label"):
        if not isinstance(value := getattr(choices, name), str | Integral | None):
            raise InputError(f"{name} = {shown(value)} won't do: give a column's name or position.")
    if (unit := choices.unit) is None:
        return choices
    if isinstance(unit, bool) or not isinstance(unit, Real) or not 1e-100 < unit < 1e100:
        raise InputError(
            f"unit = {shown(unit)} won't do: give one monomer's area, length or mass, as a "
            "positive number."
        )
    return replace(choices, unit=float(unit))


def _reading(layout: Layout, choices: Choices) -> Reading:
    table, entries = layout.table, layout.entries(choices)
    states, doubts = build_states(table, entries, choices)
    first, last = table.lines[0], table.lines[-1]
    if table.is_text:
        span = f"line {first}" if first == last else f"lines {first} to {last}"
    else:
        span = "1 row" if first == last else f"{len(table.rows):,} rows"
    description = f"{table.kind}, {span}" if table.kind else span.capitalize()
    description += f": {entries.description}."
    if choices.unit is not None:
        description += f" Sizes were divided by {choices.unit:g} and rounded."
    if table.skipped:
        listed = ", ".join(map(str, table.skipped[:8])) + (", …" if table.skipped[8:] else "")
        description += f" Left out as titles, notes or totals: line {listed}."
    return Reading(states, description, doubts)


def _placed(table: Table, message: str) -> str:
    """A message that speaks of rows, where there are no lines."""
    if table.is_text:
        return message
    message = message.replace(", or begin the line with # to leave it out", ", or leave it out")
    return re.sub(r"\b([Ll])ine\b", lambda m: "Row" if m[1] == "L" else "row", message)


def _advice(layout: Layout, choices: Choices, doubt: Doubt) -> str:
    """The doubt, with the best of its readings and what each of them gives."""
    is_small = len(layout.table.rows) * min(layout.table.width, 10) <= _MOST_CELLS_TO_TRY
    sentences: dict[str, list[str]] = defaultdict(list)
    failure = ""
    for words, arguments in doubt.offers:
        given = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
        outcome, gives = "works", ""
        try:
            if is_small:
                states = _reading(layout, replace(choices, **arguments)).states
                gives = f" ({in_brief(states)})"
                if len(states) > 1:
                    outcome = "keeps N" if len({state.N for state in states}) == 1 else "changes N"
        except Doubt:
            pass
        except InputError as error:
            outcome = "needs more" if re.search("unit=|decimal=", str(error)) else "fails"
            failure = failure or f"No reading works. {error}"
        sentences[outcome].append(f"{words}, give {given}{gives}.")
    series = sentences["keeps N"] or sentences["changes N"]
    offers = [*series, *sentences["works"]] or sentences["needs more"]
    last = doubt.otherwise.strip() or ("" if offers else failure)
    return " ".join([str(doubt), *offers, last]).strip()
