"""What every layout is brought to: a size, a count and a snapshot for each entry."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ..tables._numbers import Column
from ..tables._table import Table
from ._choices import Choice, Choices
from ._times import Clock


@dataclass(frozen=True)
class Entries:
    sizes: Column
    counts: Column | None
    clock: Clock
    description: str  # How the table was read, and what had to be assumed.
    warnings: tuple[str, ...] = ()
    is_measured: bool = False  # The sizes are areas or the like, by their header.
    # Whether particles are counted, not clusters. None if nothing says, and the numbers must.
    of_particles: bool | None = None
    counted_by: Choice = False  # The count= that says that clusters are counted, if any.
    zero_is_empty: bool = False  # A size of 0 is a vacant place in a list, and no mistake.

    def noting(self, sentence: str, *, warn: bool = False) -> Self:
        """With one more sentence in the description, and perhaps as a warning too."""
        warnings = (*self.warnings, sentence) if warn else self.warnings
        return replace(self, description=f"{self.description} {sentence}", warnings=warnings)


class Layout(NamedTuple):
    """A table, and the way to its entries."""

    table: Table
    entries: Callable[[Choices], Entries]
