"""`read_snapshots`: from a file of measured cluster sizes to states."""

import warnings
from dataclasses import dataclass
from numbers import Real

from .._checks import shown
from .._errors import InputError
from ..counting._state import State
from ._build import build_states
from ._columns import Choice
from ._layouts import entries_of
from ._rows import find_table
from ._source import Source, content_of, decode
from ._table import Table
from ._workbook import is_workbook, sheet_text


@dataclass(frozen=True)
class Reading:
    """States, a sentence on how they were read, and warnings about them."""

    states: list[State]
    description: str
    warnings: list[str]


def read_snapshots(
    source: Source,
    *,
    size: Choice = None,
    count: Choice = None,
    time: Choice = None,
    unit: float | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> list[State]:
    """The states in a file of cluster sizes, in time order.

    `source` is a path or an open file: CSV, TSV, plain text or .xlsx, with one size for each
    cluster or sizes with counts, and perhaps times. The other arguments are needed only when a
    message asks for them. A column is given by its name, or its position counted from 0.

    Args:
        size: the column of sizes, or "all" if every number but the times is a size.
        count: the column of counts, or False if each row is one cluster.
        time: the column that tells snapshots apart; "blocks" if blank lines do; False to pool.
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
    """
    table = table_in(content_of(source), sheet, decimal, separator, encoding)
    reading = interpret(table, size, count, time, unit)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    return reading.states


def table_in(
    content: bytes | str,
    sheet: str | int | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Table:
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
        return find_table(text, separator or ("\t" if "\t" in text else None), decimal)
    if sheet is not None:
        raise InputError(f"sheet = {shown(sheet)}, but the file isn't a workbook. Leave it out.")
    return find_table(decode(content, encoding), separator, decimal)


def interpret(
    table: Table,
    size: Choice = None,
    count: Choice = None,
    time: Choice = None,
    unit: float | None = None,
) -> Reading:
    """The second half: from a table to states."""
    if unit is not None:
        if isinstance(unit, bool) or not isinstance(unit, Real) or not 1e-100 < unit < 1e100:
            raise InputError(
                f"unit = {shown(unit)} won't do: give one monomer's area, length or mass, as a "
                "positive number."
            )
        unit = float(unit)
    entries = entries_of(table, size, count, time, unit is not None)
    states, doubts = build_states(table, entries, time, unit)
    first, last = table.lines[0], table.lines[-1]
    description = f"Line {first}" if first == last else f"Lines {first} to {last}"
    description += f": {entries.description}."
    if unit is not None:
        description += f" Sizes were divided by {unit:g} and rounded."
    if table.skipped:
        listed = ", ".join(map(str, table.skipped[:8])) + (", …" if table.skipped[8:] else "")
        description += f" Left out as titles, notes or totals: line {listed}."
    return Reading(states, description, doubts)
