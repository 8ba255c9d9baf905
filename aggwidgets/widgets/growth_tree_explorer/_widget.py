"""The widget for Fig. 4 and Eqs. (12), (13) and (31): the ways to grow one cluster."""

from collections.abc import Iterable
from typing import Any

from ..._checks import whole
from ..._errors import InputError
from ...counting._histories import GrowthHistory, first_history
from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows, differs
from .._controls import button, checkbox, choice, row, slider
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._panel import Panel
from .._settings import Reveal
from ._scene import LARGEST, LARGEST_DRAWN, VIEWS, GrowthSettings


class GrowthTreeExplorer(Explorer):
    """The growth histories of one cluster, and their number x_g: Fig. 4, Eqs. (12), (13), (31).

    Every argument is an attribute too, which moves the controls when it is set. `.result` is x_g.
    A CSV of "browse" holds every history up to g = 6, and past that 2,700 around the chosen one.

    Args:
        g: the cluster's size: up to 10, or up to 30 in the recursion view.
        kernel: a name, a formula, a function or a Kernel. It scores the histories.
        view: "build" a history by hand, "browse" them all, or take the "recursion" apart.
            By default it is "build", or "recursion" if g is over 10.
        merges: the merges made so far, such as [(1, 2), (3, 4)], or a whole GrowthHistory.
            By default the first is made, as an example.
        by_shape: whether "browse" groups the histories by the shape of their tree.
        h: the term that "recursion" takes apart: its last merge joins sizes h and g − h.
            By default it is the middle one.
        reveal: the parts that are open. A wrong name gets the list of right ones.
    """

    _SETTINGS = GrowthSettings

    def __init__(
        self,
        g: int = 4,
        kernel: KernelLike = "constant",
        view: str | None = None,
        *,
        merges: Iterable[Any] | GrowthHistory | None = None,
        by_shape: bool = False,
        h: int | None = None,
        reveal: Reveal = None,
    ) -> None:
        g = whole("g", g, 1, LARGEST)
        if g > LARGEST_DRAWN and view in ("build", "browse"):
            raise InputError(
                f"g = {g} is too large for view = {view!r}: give at most {LARGEST_DRAWN}, or "
                "view='recursion'."
            )
        view = ("build" if g <= LARGEST_DRAWN else "recursion") if view is None else view
        merges = ([(1, 2)] if g > 2 else []) if merges is None else merges
        h = max(g // 2, 1) if h is None else h
        scored, usual = differs(kernel, "constant"), ["view", "g", "merges", "pairs", "factors"]
        super().__init__(locals(), usual, kernel=scored, score=scored, x_g=scored)

    @property
    def history(self) -> GrowthHistory:
        """The history that "browse" shows in bold: the first one that starts with `merges`."""
        return first_history(self.g, self.merges)

    def _controls(self, panel: Panel[GrowthSettings]) -> Rows:
        def begun() -> bool:
            return bool(panel.settings.merges or panel.settings.picked)

        def undo() -> None:  # A cluster that is picked is let go first.
            panel.set("made", panel.settings.made - (panel.settings.picked is None))

        back = row(
            button(panel, "Undo", undo, enabled=begun),
            button(panel, "Start over", lambda: panel.set("made", 0), enabled=begun),
        )
        pages = pager(panel, "place", "History", lambda now: now.listed.size)
        browsing = row(panel.part("merges", pages), checkbox(panel, "by_shape", "group by shape"))
        return [
            row(choice(panel, "view", "view", VIEWS), slider(panel, "g", "size g")),
            kernel_picker(panel),
            panel.only_if(lambda now: now.view == "build", row(panel.part("merges", back))),
            panel.only_if(lambda now: now.view == "browse", browsing),
            panel.only_if(lambda now: now.view == "recursion", row(slider(panel, "h", "term h"))),
        ]
