"""What the caller has said about a table."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypeAlias

from ..._checks import shown
from ..._errors import InputError
from ..tables._table import Table

# A column's name or its position from 0. None leaves it to the reader; False says there is none.
Choice: TypeAlias = str | int | None
_KEYWORDS = {"time": ("blocks", "rows"), "count": ("particles",)}


@dataclass(frozen=True)
class Choices:
    size: Choice = None
    count: Choice = None
    time: Choice = None
    label: Choice = None
    unit: float | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        unit, separator = self.unit, self.separator
        is_unit = isinstance(unit, Real) and unit is not True and 1e-100 < unit < 1e100
        is_mark = isinstance(separator, str) and len(separator) == 1
        wanted = {
            name: "a column's name or position"
            for name in ("size", "count", "time", "label")
            if not isinstance(getattr(self, name), str | Integral)
        }
        if not is_unit:
            wanted["unit"] = "one monomer's area, length or mass, as a positive number"
        if self.decimal not in (".", ","):
            wanted["decimal"] = "'.' or ','"
        if not is_mark or str(separator) in '0123456789."\r\n':
            wanted["separator"] = "one character, such as ',', ';', '\\t' or ' '"
        for name, what in wanted.items():
            if (value := getattr(self, name)) is not None:
                raise InputError(f"{name} = {shown(value)} won't do: give {what}.")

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


def locate(table: Table, argument: str, choice: Choice) -> int | None:
    """The position of the column that an argument names."""
    if is_keyword(table, choice, *_KEYWORDS.get(argument, ())):
        return None
    if choice is None or (choice is False and argument != "size"):
        return None
    found = [j for j in range(table.width) if j == choice and not isinstance(choice, bool)]
    if isinstance(choice, str):
        wanted, *names = (" ".join(name.split()).casefold() for name in (choice, *table.names))
        found = [j for j, name in enumerate(names) if name == wanted]
        found = found or [j for j, name in enumerate(names) if name.split("(")[0].strip() == wanted]
    if len(found) == 1:
        return found[0]
    names_offered = f"one of {table.listed(range(table.width))}, or " if table.names else ""
    raise InputError(
        f"{argument} = {shown(choice)} isn't one column of this table: give {names_offered}a "
        f"position from 0 to {table.width - 1}."
    )


def is_keyword(table: Table, choice: Choice, *keywords: str) -> bool:
    """True if a choice is a word such as "all", and no column has that name."""
    return isinstance(choice, str) and choice in keywords and choice not in table.names
