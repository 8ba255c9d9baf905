"""What every layout is brought to: a size, a count and a time for each entry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import OutOfReachError
from ...formulas._arrays import Floats
from .._limits import MAX_LINES
from ..tables._numbers import Column
from ..tables._table import Table
from ._choices import Choice, Choices


class Clock(NamedTuple):
    """The snapshot of each entry: its time, or only a number that tells it from the others."""

    values: Floats
    is_time: bool

    def at(self, rows: NDArray[np.int64]) -> "Clock":
        return Clock(self.values[rows], self.is_time)


@dataclass(frozen=True)
class Entries:
    sizes: Column
    counts: Column | None
    times: Column | Clock | None  # None leaves them to the lines between the rows.
    description: str  # How the table was read, in a sentence.
    is_measured: bool = False  # The sizes are areas or the like, by their header.
    warnings: tuple[str, ...] = ()
    rows: NDArray[np.int64] | None = None  # Each entry's row as it was saved, except in a grid.
    # Whether particles are counted, not clusters. None if nothing says, and the numbers must.
    of_particles: bool | None = None
    counted_by: Choice = False  # The count= that says that clusters are counted, if any.
    zero_is_empty: bool = False  # A size of 0 is a vacant place in a list, and no mistake.


class Layout(NamedTuple):
    """A table, and the way to its entries."""

    table: Table
    entries: Callable[[Choices], Entries]


def check_entries(entries: int) -> None:
    if entries > MAX_LINES:
        raise OutOfReachError(
            f"The table is over the limit of {MAX_LINES:,} entries. Save fewer snapshots in a file."
        )
