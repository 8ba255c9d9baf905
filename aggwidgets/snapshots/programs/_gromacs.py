"""What gmx clustsize writes. Only its histogram has sizes, and that reads as any table does."""

import re
from dataclasses import replace

from ..._errors import InputError
from .._words import Role, role_of
from ..layouts._choices import Choices
from ..layouts._entries import Entries, Layout
from ..layouts._general import entries_of
from ..layouts._signs import are_whole, roughly
from ..tables._rows import find_table

_ONE_FRAME = (
    "Export the histogram of one frame: gmx clustsize -hc histo.xvg, with -b and -e both set to "
    "that frame's time."
)


def gromacs(text: str, separator: str | None, decimal: str | None) -> Layout | None:
    head = text[:20_000]
    if re.search(r"/\*\W*XPM\W*\*/", head):
        raise InputError(
            "The file is an XPM picture, as GROMACS writes, in which counts are rounded to a few "
            f"colours. {_ONE_FRAME}"
        )
    if not (axis := re.search(r'(?im)^\W*@\W*xaxis\W+label\W+([^"\n]*)', head)):
        return None
    table = find_table(text, separator, decimal)
    table.kind = "An .xvg file"

    def entries(choices: Choices) -> Entries:
        is_series = role_of(axis[1]) is Role.TIME and len(set(table.cells(0))) == len(table.rows)
        if is_series and (table.width == 2 or (choices.are_open and table.ragged_row is None)):
            raise InputError(
                "The file has no sizes: it is a summary, with one row for each time, such as "
                f"the largest cluster or the number of clusters. {_ONE_FRAME}"
            )
        found = entries_of(table, choices)
        if (
            found.counts is not None
            and "clustsize" in head
            and not are_whole(roughly(found.counts.cells))
        ):
            raise InputError(
                "These counts are averages over time, and N and k follow only from whole counts. "
                + _ONE_FRAME
            )
        return replace(found, of_particles=bool(found.of_particles))

    return Layout(table, entries)
