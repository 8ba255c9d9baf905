"""The error that asks the caller to say more, and the table to save when nothing else will do."""

from typing import Any, TypeAlias

from .._errors import InputError

# What a reading assumes, such as "For a size and a count", and the arguments that say so.
Offer: TypeAlias = tuple[str, dict[str, Any]]

TABLE_TO_SAVE = (
    "Save the number of clusters of each size in one snapshot, as a table of two columns:\n"
    "size,count\n1,9\n2,5\n7,1"
)


class Doubt(InputError):
    """A table that doesn't say how to read it. `Reader` tries each offer before it names it.

    With `provable`, an offer is read if it alone gives a series that keeps its mass. With
    `assume`, the first is read, with a warning. `to_save` is what to do if no offer is any good.
    """

    def __init__(
        self,
        problem: str,
        *offers: Offer,
        provable: bool = False,
        assume: bool = False,
        to_save: str = TABLE_TO_SAVE,
    ) -> None:
        super().__init__(problem)
        self.offers, self.provable, self.assume, self.to_save = offers, provable, assume, to_save
