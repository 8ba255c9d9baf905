"""What the caller has said about a table, and the error that asks them to say more."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

from ..._checks import nearest, shown
from ..._errors import InputError
from ..tables._table import Table

# A column's name or its position from 0. None leaves it to the reader; False says there is none.
Choice: TypeAlias = str | int | None
# What a reading assumes, such as "For a size and a count", and the arguments that say so.
Offer: TypeAlias = tuple[str, dict[str, Any]]


@dataclass(frozen=True)
class Choices:
    size: Choice = None
    count: Choice = None
    time: Choice = None
    label: Choice = None
    unit: float | None = None

    @property
    def has_label(self) -> bool:
        return self.label is not None and self.label is not False

    @property
    def counts_rows(self) -> bool:
        """True if no column has been given as the count."""
        return self.count is None or self.count is False or self.count == "particles"

    @property
    def are_open(self) -> bool:
        """True if nothing has been said of where the clusters are."""
        return self.size is None and self.count is None and not self.has_label


class Doubt(InputError):
    """A table with several readings. Each is tried before it is offered: see `interpret`."""

    def __init__(self, problem: str, *offers: Offer, otherwise: str = "") -> None:
        super().__init__(problem)
        self.offers, self.otherwise = offers, otherwise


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
            hint = f" Columns {found[:10]} share that name."
        elif close := nearest(choice, table.names):
            hint = f" Did you mean {close!r}?"
    elif (
        isinstance(choice, Integral) and not isinstance(choice, bool) and 0 <= choice < table.width
    ):
        return int(choice)
    names_offered = f"one of {table.listed(range(table.width))}, or " if table.names else ""
    raise InputError(
        f"{argument} = {shown(choice)} isn't one column of this table: give {names_offered}a "
        f"position from 0 to {table.width - 1}.{hint}"
    )


def is_keyword(table: Table, choice: Choice, *keywords: str) -> bool:
    """True if a choice is a word such as "all", and no column has that name."""
    return isinstance(choice, str) and choice in keywords and choice not in table.names
