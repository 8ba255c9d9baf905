"""The widget for Fig. 5 and Eqs. (14)–(16): the ways to interleave clusters' merges in time."""

from collections.abc import Iterable

from ...counting._orderings import MOST_MONOMERS_LISTED, orderings
from ...counting._state import Sizes
from ...plots._svg import tag
from ...plots.text._html import button
from .. import _controls as controls
from .._base import Explorer, Rows
from .._pager import pager
from .._panel import Panel
from .._settings import Reveal
from .._view import View
from ._picture import LETTERS
from ._scene import MOST_CLUSTERS, OrderingSettings


class TimeOrderingCounter(Explorer):
    """The ways to interleave some clusters' merges in time, W_t: Fig. 5 and Eqs. (14)–(16).

    Every argument is an attribute too, which moves the controls when it is set. `.result` is W_t.
    A CSV holds the orderings around the chosen one, up to 100,000 steps in all.

    Args:
        sizes: the sizes of up to six clusters, A to F, with at most 5,000 monomers in all.
        ordering: which cluster grows at each step, by its position in `sizes`, from 0, as in
            `orderings`. It may stop short, for the student to finish. By default, and whenever
            the sizes change, the clusters take turns.
        reveal: the parts that are open. A wrong name gets the list of right ones.
    """

    _SETTINGS = OrderingSettings

    def __init__(
        self, sizes: Sizes = (4, 3), *, ordering: Iterable[int] | None = None, reveal: Reveal = None
    ) -> None:
        super().__init__(locals(), ["sizes", "trees"], build=ordering is not None)

    def _controls(self, panel: Panel[OrderingSettings]) -> Rows:
        def begun() -> tuple[int, ...]:
            return panel.settings.ordering

        box = controls.sizes_box(panel, "sizes", "up to six, such as 4, 3")
        steppers = View(panel.on(lambda key: panel.set("sizes", _resized(panel.get("sizes"), key))))
        panel.follow(lambda: setattr(steppers, "html", _steppers(panel.get("sizes"))))
        pages = pager(panel, "place", "Ordering", lambda now: orderings(now.sizes).size)
        undo = controls.row(
            controls.button(
                panel, "Undo", lambda: panel.set("ordering", begun()[:-1]), enabled=begun
            ),
            controls.button(panel, "Start over", lambda: panel.set("ordering", ()), enabled=begun),
        )
        return [
            panel.part("sizes", controls.row(box, steppers)),
            controls.row(panel.part("ordering", pages), panel.part("build", undo)),
        ]


def _steppers(sizes: tuple[int, ...]) -> str:
    """Buttons that add a monomer or take one away. Shrinking a monomer removes it."""
    full = sum(sizes) >= MOST_MONOMERS_LISTED
    groups = (
        tag(
            "span",
            button(f"less:{c}", "−", label=f"Shrink {letter}", disabled=sizes == (1,)),
            tag("b", f"&nbsp;{letter}&nbsp;"),
            button(f"more:{c}", "+", label=f"Enlarge {letter}", disabled=full),
            style="margin-right:6px",
        )
        for c, letter in enumerate(LETTERS[: len(sizes)])
    )
    no_room = len(sizes) == MOST_CLUSTERS or sum(sizes) + 2 > MOST_MONOMERS_LISTED
    add = button("add:0", "Add a cluster", disabled=no_room)
    return tag("div", groups, add, class_="aw-group")


def _resized(old: tuple[int, ...], key: str) -> list[int]:
    kind, _, cluster = key.partition(":")
    if kind == "add":
        return [*old, 2]
    sizes = list(old)
    sizes[int(cluster)] += 1 if kind == "more" else -1
    return [g for g in sizes if g]
