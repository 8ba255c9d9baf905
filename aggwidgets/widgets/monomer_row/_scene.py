"""MonomerRow's settings, and their scene."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from math import factorial
from numbers import Integral
from typing import Any, Self

from ..._checks import shown
from ..._errors import InputError
from ...counting._orderings import sizes_in_order
from ...counting._partitions import count_partitions
from ...plots._export import columns_of
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import counted, page_of
from ...plots.text._steps import outcome, over, step
from .._jobs import Jobs
from .._scene import Prompt, Scene
from .._settings import Drawing, Film, Settings, setting
from ._picture import row_picture
from ._rows import Pile, Row, partition_of

MAX_N = 12

_MOST_SAVED = 5_040


def _checked_sizes(name: str, value: Any) -> tuple[int, ...]:
    sizes = sizes_in_order(value)
    if not 1 <= sum(sizes) <= MAX_N:
        raise InputError(
            f"{name} = {shown(list(sizes))} won't do: give sizes that add up to between 1 and "
            f"{MAX_N}, such as 3, 2, 2."
        )
    return sizes


class RowSettings(Settings):
    PARTS = Settings.parts("sizes; row: shuffle; pile: this pile; piles: all the piles; formula")

    sizes: tuple[int, ...] = setting(_checked_sizes)
    row: Row = setting()
    picked: int | None = None  # The place of a monomer that waits to be swapped.
    news: str = ""

    @property
    def pile(self) -> Pile:
        return Pile(partition_of(self.row, self.sizes), self.sizes)

    @property
    def place(self) -> int:
        return self.pile.index(self.row)

    def with_place(self, i: int) -> Self:
        return self.changed(row=self.pile.row(i))

    def checked(self, name: str, value: Any) -> Any:
        if name != "row":
            return super().checked(name, value)
        N = sum(self.sizes)
        if value is None:
            return tuple(range(1, N + 1))
        row = list(islice(value, N + 1)) if isinstance(value, Iterable) else []
        if not all(isinstance(m, Integral) for m in row) or sorted(row) != [*range(1, N + 1)]:
            raise InputError(
                f"row = {shown(value)} won't do: give each of the numbers 1 to {N} once."
            )
        return tuple(map(int, row))

    def following(self, name: str, old: Self) -> Self:
        if name == "sizes":
            row = self.row if len(self.row) == sum(self.sizes) else self.checked("row", None)
            return replace(self, row=row, picked=None, news="")
        if name == "row":
            which = "the same" if old.pile == self.pile else "another"
            return replace(self, picked=None, news=f"Another row, and {which} partition.")
        return self

    def film(self) -> Film:
        return Film("place", "row", range(self.pile.size), 1)

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        kind, at = key.split(":")[0], int(key.split(":")[1])
        if kind == "row":
            return self.with_place(at)
        if kind == "cut":
            cuts = sorted({*accumulate(self.sizes, initial=0)} ^ {at})
            return self.changed(sizes=[b - a for a, b in pairwise(cuts)])
        if self.picked is None or self.picked == at:
            return replace(self, picked=at if self.picked is None else None)
        row = list(self.row)
        row[at], row[self.picked] = row[self.picked], row[at]
        return self.changed(row=row)

    def draw(self, jobs: Jobs) -> Scene:
        pile, names = self.pile, [f"place {i + 1}" for i in range(len(self.row))]
        saved = page_of(self.place, _MOST_SAVED, pile.size)
        return Scene(
            result=count_partitions(self.sizes),
            look=[
                Prompt("Click two monomers to swap them, or cut the row elsewhere."),
                "Which moves leave everyone with the same companions?",
                "The pile holds every row that gives this partition." if self.shows("pile") else "",
            ],
            picture=row_picture(self.row, pile, self.picked, self.news, self.reveal),
            formula=chosen(self.reveal, formula=lambda: _formula(pile)),
            code=f"aw.count_partitions({list(self.sizes)})",
            columns=lambda: columns_of(names, map(pile.row, saved)),
        )


def _formula(pile: Pile) -> str:
    N, counts = sum(pile.sizes), Counter(pile.sizes)
    inside = r"\,".join(f"{g}!" for g in pile.sizes)
    swaps = r"\,".join(f"{n}!" for n in counts.values())
    equal = ", ".join(f"{counted(n, 'cluster')} of size {g}" for g, n in counts.items())
    return (
        equation(f"{N}!", outcome(factorial(N)), note="All the rows")
        + equation(inside, outcome(pile.inside), note="The orders inside the clusters")
        + equation(swaps, outcome(pile.swaps), note=f"The orders of equal clusters: {equal}")
        + equation(
            r"\frac{N!}{\prod_g (g!)^{n_g}\, n_g!}",
            step(rf"\frac{{{N}!}}{{({inside})({swaps})}}"),
            over(factorial(N), pile.size),
            outcome(factorial(N) // pile.size, lit=True),
            note="The partitions: all the rows, over the rows in one pile",
        )
    )
