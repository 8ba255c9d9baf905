"""MonomerRow: shuffle a row of monomers and cut it, to see why each factorial divides."""

from collections.abc import Callable, Iterable
from random import Random
from typing import Any

from ...counting._partitions import Partition
from ...counting._state import Sizes
from .. import _controls as controls
from .._base import Explorer, Rows
from .._panel import Panel
from .._settings import Reveal
from ._rows import Pile, Row, partition_of
from ._scene import RowSettings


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

    _SETTINGS = RowSettings

    def __init__(
        self, sizes: Sizes = (3, 2, 2), *, row: Iterable[int] | None = None, reveal: Reveal = None
    ) -> None:
        super().__init__(locals(), ["sizes", "row", "pile"])

    @property
    def partition(self) -> Partition:
        """Who is with whom, with the largest clusters first, as in `aw.partitions`."""
        return partition_of(self.row, self.sizes)

    def _controls(self, panel: Panel[RowSettings]) -> Rows:
        chance = Random()

        def shuffler(label: str, ways: Callable[[Pile], int], move: Callable[..., Row]) -> Any:
            def shuffle() -> None:  # Never to the same row, which would look like a dead button.
                now = panel.settings
                panel.set("row", move(now.pile, now.row, chance.randrange(1, ways(now.pile))))

            return controls.button(
                panel, label, shuffle, enabled=lambda: ways(panel.get("pile")) > 1
            )

        shufflers = controls.row(
            shuffler("Shuffle all", lambda pile: pile.all_rows, Pile.shuffled),
            shuffler("Shuffle inside clusters", lambda pile: pile.inside, Pile.reordered),
            shuffler("Swap equal clusters", lambda pile: pile.swaps, Pile.swapped),
        )
        sizes = controls.sizes_box(panel, "sizes", "such as 3, 2, 2")
        return [controls.row(sizes, panel.part("row", shufflers))]
