"""MonomerRow: shuffle a row of monomers and cut it, to see why each factorial divides."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from math import factorial
from numbers import Integral
from random import Random
from typing import Any, ClassVar

from ipywidgets import Widget
from traitlets import observe

from ..._checks import shown
from ..._errors import InputError
from ...counting._orderings import sizes_in_order
from ...counting._partitions import Partition, count_partitions
from ...counting._state import Sizes
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import counted, page_of
from ...plots.text._steps import outcome, over, step
from .. import _controls as controls
from .._base import Explorer
from .._parts import Reveal, opening
from .._recording import Film
from .._scene import Scene
from .._settings import Setting
from ._picture import row_picture
from ._rows import Pile, Row, cut, partition_of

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


class MonomerRow(Explorer):
    """A row of numbered monomers, to shuffle and to cut into clusters.

    Shuffling inside a cluster, or swapping two clusters of equal size, gives another row and the
    same partition. So the N! rows fall into equal piles, one for each partition.

    Args:
        sizes: the clusters' sizes from left to right, with at most 12 monomers in all.
        row: the monomers 1 to N from left to right. By default, and when N changes, in order.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is the number of partitions, and `.partition` the one that the row gives.
    A CSV holds the rows of its pile, up to 5,040 of them.

    >>> w = MonomerRow([2, 2], row=[4, 2, 3, 1])
    >>> w.partition, w.result
    (((1, 3), (2, 4)), 3)
    """

    _PARTS: ClassVar = {
        "sizes": "sizes",
        "row": "shuffle",
        "pile": "this pile",
        "piles": "all the piles",
        "formula": "formula",
    }

    sizes = Setting(_checked_sizes)
    row = Setting()

    def __init__(
        self, sizes: Sizes = (3, 2, 2), *, row: Iterable[int] | None = None, reveal: Reveal = None
    ) -> None:
        self._chance = Random()
        self._picked: int | None = None
        self._news = ""
        super().__init__(sizes=sizes, row=row, reveal=opening(reveal, ["sizes", "row", "pile"]))

    @property
    def partition(self) -> Partition:
        """Who is with whom, with the largest clusters first, as in `aw.partitions`."""
        return partition_of(self.row, self.sizes)

    def _checked(self, setting: Setting, value: Any) -> Any:
        if setting.name != "row":
            return super()._checked(setting, value)
        N = sum(self.sizes)
        if value is None:
            return tuple(range(1, N + 1))
        row = (
            [m for m, _ in zip(value, range(N + 1), strict=False)]
            if isinstance(value, Iterable)
            else []
        )
        if not all(isinstance(m, Integral) for m in row) or sorted(row) != [*range(1, N + 1)]:
            raise InputError(
                f"row = {shown(value)} won't do: give each of the numbers 1 to {N} once."
            )
        return tuple(map(int, row))

    @observe("sizes")
    def _fit_the_row(self, _change: Any) -> None:
        if len(self.row or ()) != sum(self.sizes):
            self.row = None
        self._picked, self._news = None, ""

    @observe("row")
    def _tell_the_news(self, change: Any) -> None:
        self._picked, self._news = None, ""
        if self._live and len(change.old) == len(change.new):
            is_same = partition_of(change.old, self.sizes) == self.partition
            self._news = f"Another row, and {'the same' if is_same else 'another'} partition."

    def _controls(self) -> Sequence[Widget]:
        def shuffler(label: str, ways: Any, move: Any) -> Widget:
            def shuffle() -> None:  # Never to the same row, which would look like a dead button.
                self.row = move(self._chance.randrange(1, ways()))

            return controls.button(self._panel, label, shuffle, enabled=lambda: ways() > 1)

        shufflers = controls.row(
            shuffler("Shuffle all", lambda: len(self.row), lambda _: self._any_other()),
            shuffler("Shuffle inside clusters", lambda: self._pile.inside, self._reordered),
            shuffler("Swap equal clusters", lambda: self._pile.swaps, self._swapped),
        )
        sizes = controls.sizes_box(self._panel, "sizes", "such as 3, 2, 2")
        return [controls.row(sizes, self._part("row", shufflers))]

    @property
    def _pile(self) -> Pile:
        return Pile(self.partition, self.sizes)

    @property
    def _place(self) -> int:
        return self._pile.index(self.row)

    @_place.setter
    def _place(self, i: int) -> None:
        self.row = self._pile.row(i)

    def _film(self) -> Film:
        return Film("_place", "row", range(self._pile.size), 1)

    def _any_other(self) -> Row:
        row = self.row
        while row == self.row:
            row = tuple(self._chance.sample(row, len(row)))
        return row

    def _reordered(self, by: int) -> Row:
        pile = self._pile
        swap, inside = divmod(self._place, pile.inside)
        return pile.row(swap * pile.inside + (inside + by) % pile.inside)

    def _swapped(self, by: int) -> Row:
        """The row with its equal clusters in another order, each just as it is now."""
        pile, as_now = self._pile, {min(c): c for c in cut(self.row, self.sizes)}
        moved = pile.row((self._place + by * pile.inside) % pile.size)
        return tuple(m for cluster in cut(moved, self.sizes) for m in as_now[min(cluster)])

    def _clicked(self, key: str) -> None:
        kind, at = key.split(":")[0], int(key.split(":")[1])
        if kind == "row":
            self._place = at
        elif kind == "cut":
            cuts = sorted({*accumulate(self.sizes, initial=0)} ^ {at})
            self.sizes = [b - a for a, b in pairwise(cuts)]
        elif self._picked in (None, at):
            self._picked = at if self._picked is None else None
        else:
            row = list(self.row)
            row[at], row[self._picked] = row[self._picked], row[at]
            self.row = row

    def _draw(self) -> Scene:
        pile, place = self._pile, self._place

        def columns() -> dict[str, Iterable[Any]]:
            rows = [pile.row(i) for i in page_of(place, _MOST_SAVED, pile.size)]
            return {f"place {i}": column for i, column in enumerate(zip(*rows, strict=True), 1)}

        return Scene(
            result=count_partitions(self.sizes),
            look="Click two monomers to swap them, or cut the row elsewhere. Which moves leave "
            "everyone with the same companions?"
            + self._prompts(pile="The pile holds every row that gives this partition."),
            picture=row_picture(self.row, pile, self._picked, self._news, self.reveal),
            formula=chosen(self.reveal, formula=lambda: _formula(pile)),
            code=f"aw.count_partitions({list(self.sizes)})",
            columns=columns,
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
