"""The widget for Fig. 4 and Eqs. (12), (13) and (31): the ways to grow one cluster."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any, ClassVar

from ipywidgets import Widget
from traitlets import observe

from ..._checks import whole
from ..._errors import InputError
from ...counting._enumeration import Enumeration
from ...counting._histories import (
    Cluster,
    GrowthHistory,
    count_histories,
    first_history,
    histories,
    read_merges,
    stages,
)
from ...counting._interleaving import Split, even_split
from ...counting._paths import path_diagram
from ...counting._shapes import HistoriesByShape
from ...kernels._lookup import KernelLike
from .. import _controls as controls
from .._base import Explorer
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._parts import Reveal, differs, opening
from .._recording import Film
from .._scene import Scene
from .._settings import Choice, Flag, KernelSetting, Setting, Whole
from ._picture import browse_view, build_view, recursion_view

LARGEST_DRAWN = 10
LARGEST = 30

_VIEWS = {"build": "Build", "browse": "Browse", "recursion": "Recursion"}
_LOOK = {
    "build": "Click two clusters to merge them, until one is left.",
    "browse": "Each small tree is one history: one way for the cluster to grow. Click one.",
    "by shape": "Click a shape, and compare the histories that have it. How do they differ?",
    "recursion": "Sort the histories by their last merge: each bar holds one kind. Click a bar.",
}
_PROMPTS = {
    "build": {"pairs": "Start over, pick others, and watch the numbers of pairs."},
    "browse": {"paths": "It is also a path from left to right: click a box to go through it."},
    "by shape": {},
    "recursion": {"factors": "Then click a factor, to step through what it counts."},
}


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

    _PARTS: ClassVar = {
        "view": "view",
        "g": "size",
        "kernel": "kernel",
        "merges": "undo, or go to a history",
        "by_shape": "group by shape",
        "h": "go to a term",
        "pairs": "pairs",
        "steps": "table of steps",
        "paths": "paths",
        "count": "counting the histories",
        "score": "score",
        "x_g": "total score",
        "factors": "a term's factors",
        "recursion": "recursion",
        "term": "a term's numbers",
    }
    _MAIN = "g"

    g = Whole(1, LARGEST)
    kernel = KernelSetting()
    view = Choice(*_VIEWS)
    merges = Setting()
    by_shape = Flag()
    h = Whole(1, LARGEST - 1)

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
        self._picked: Cluster | None = None
        self._split: Split | None = None
        scored, usual = differs(kernel, "constant"), ["view", "g", "merges", "pairs", "factors"]
        super().__init__(
            reveal=opening(reveal, usual, kernel=scored, score=scored, x_g=scored),
            g=g,
            kernel=kernel,
            view=("build" if g <= LARGEST_DRAWN else "recursion") if view is None else view,
            merges=([(1, 2)] if g > 2 else []) if merges is None else merges,
            by_shape=by_shape,
            h=max(g // 2, 1) if h is None else h,
        )

    @property
    def history(self) -> GrowthHistory:
        """The history that "browse" shows in bold: the first one that starts with `merges`."""
        return first_history(self.g, self.merges)

    def _limits(self) -> dict[str, tuple[int, int]]:
        largest = LARGEST if self.view == "recursion" else LARGEST_DRAWN
        return {"g": (1, largest), "h": (1, max(min(self.g, largest) - 1, 1))}

    def _checked(self, setting: Setting, value: Any) -> Any:
        if setting.name == "merges":
            return read_merges(self.g, value)
        # The slider stops at the largest tree, but from Python a larger g can be meant.
        in_trees = self._live and self.view != "recursion"
        if setting.name == "g" and in_trees and setting.check("g", value) > LARGEST_DRAWN:
            self.view = "recursion"
            self._notice = f"Trees are drawn up to g = {LARGEST_DRAWN}, so this is the recursion."
        return super()._checked(setting, value)

    @observe("g")
    def _keep_the_merges_that_fit(self, _change: Any) -> None:
        if self.merges:
            self.merges = takewhile(lambda merge: max(map(max, merge)) <= self.g, self.merges)

    @observe("g", "merges", "view")
    def _let_go(self, _change: Any) -> None:
        self._picked = None

    def _controls(self) -> Sequence[Widget]:
        def begun() -> bool:
            return bool(self.merges or self._picked)

        undo = controls.row(
            controls.button(self._panel, "Undo", self._undo, enabled=begun),
            controls.button(self._panel, "Start over", self._start_over, enabled=begun),
        )
        own = {
            "build": controls.row(self._part("merges", undo)),
            "browse": controls.row(
                self._part(
                    "merges", pager(self._panel, "_place", "History", lambda: self._listed().size)
                ),
                controls.checkbox(self._panel, "by_shape", "group by shape"),
            ),
            "recursion": controls.row(controls.slider(self._panel, "h", "term h")),
        }

        def show_the_views_own() -> None:
            for view, row in own.items():
                row.layout.display = None if view == self.view else "none"

        self._syncs.append(show_the_views_own)
        return [
            controls.row(
                controls.choice(self._panel, "view", "view", _VIEWS),
                controls.slider(self._panel, "g", "size g"),
            ),
            kernel_picker(self._panel),
            *own.values(),
        ]

    def _listed(self) -> Enumeration[GrowthHistory]:
        by_shape = self.by_shape and self.g <= LARGEST_DRAWN
        return HistoriesByShape(self.g) if by_shape else histories(self.g)

    @property
    def _place(self) -> int:
        return self._listed().index(self.history)

    @_place.setter
    def _place(self, i: int) -> None:
        self.merges = self._listed()[i]

    @property
    def _made(self) -> int:
        return len(self.merges)

    @_made.setter
    def _made(self, t: int) -> None:
        self.merges = self.history.merges[:t]

    def _film(self) -> Film:
        if self.view == "build":
            return Film("_made", "merges", range(self.g))
        if self.view == "browse":
            return Film("_place", "history", range(self._listed().size), 1)
        return Film("h", "term h", range(1, max(self.g, 2)))

    def _example(self) -> Split:
        """The history that the recursion view takes apart."""
        if self._split is None or (self._split.g, self._split.h) != (self.g, self.h):
            self._split = even_split(self.g, self.h)
        return self._split

    def _undo(self) -> None:
        if self._picked is None:
            self.merges = self.merges[:-1]
        self._picked = None

    def _start_over(self) -> None:
        self.merges, self._picked = (), None

    def _clicked(self, key: str) -> None:
        if self._drawn != (self.view, self.g, self.by_shape, self.merges, self.h):
            return  # A kernel that fails has left the picture of older settings on screen.
        kind, *parts = key.split(":")
        at = [int(part) for part in parts if part.isdigit()]
        if kind == "cluster":
            self._pick(at[0])
        elif kind == "history":
            self._place = at[0]
        elif kind == "shape":
            self._place = HistoriesByShape(self.g).starts[at[0]]
        elif kind == "state":
            diagram = path_diagram(self.g)
            self.merges = diagram.detour(self.history, diagram.columns[at[0]][at[1]])
        elif kind == "term":
            self.h = at[0]
        else:
            example = self._example()
            self._split = example.mirrored() if kind == "mirror" else example.turned(kind)
            self.h = self._split.h

    def _pick(self, monomer: int) -> None:
        *_, clusters = stages(self.g, self.merges)
        cluster = next(cluster for cluster in clusters if monomer in cluster)
        if self._picked in (None, cluster):
            self._picked = None if self._picked else cluster
        else:
            self.merges = (*self.merges, (self._picked, cluster))

    def _draw(self) -> Scene:
        g, K = self.g, self.kernel
        x_g = count_histories(g, K)
        if self.view == "build":
            shown = build_view(K, g, x_g, self.merges, self._picked, self.reveal)
        elif self.view == "browse":
            shown = browse_view(K, x_g, self._listed(), self.history, self.by_shape, self.reveal)
        else:
            shown = recursion_view(K, x_g, self._example() if g > 1 else None, self.reveal)
        self._drawn = (self.view, g, self.by_shape, self.merges, self.h)
        mode = "by shape" if self.view == "browse" and self.by_shape else self.view
        return Scene(
            result=x_g,
            look=_LOOK[mode] + self._prompts(**_PROMPTS[mode]),
            picture=shown.picture,
            formula=shown.formula,
            code=f"aw.count_histories({g}, kernel={K!r})",
            columns=shown.columns,
            message=shown.message,
        )
