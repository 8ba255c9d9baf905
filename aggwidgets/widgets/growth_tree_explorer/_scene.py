"""GrowthTreeExplorer's settings, and their scene."""

from dataclasses import replace
from itertools import takewhile
from typing import Any, Self

from ...counting import _histories as growth
from ...counting._enumeration import Enumeration
from ...counting._interleaving import Split, even_split
from ...counting._paths import path_diagram
from ...counting._shapes import HistoriesByShape
from ...kernels._kernel import Kernel
from .._jobs import Jobs
from .._scene import Prompt, Scene
from .._settings import (
    Drawing,
    Film,
    Limits,
    Settings,
    any_kernel,
    flag,
    one_of,
    setting,
    whole_number,
)
from ._picture import browse_view, build_view, recursion_view

LARGEST_DRAWN = 10
LARGEST = 30

VIEWS = {"build": "Build", "browse": "Browse", "recursion": "Recursion"}
_LOOK = {
    "build": "Each step merges two clusters, until one is left.",
    "browse": "Each small tree is one history: one way for the cluster to grow.",
    "by shape": "Compare the histories that have one shape. How do they differ?",
    "recursion": "Sort the histories by their last merge: each bar holds one kind.",
}
_CLICK = {"build": "two clusters", "browse": "one", "by shape": "a shape", "recursion": "a bar"}
_PROMPTS = {
    "build": {"pairs": "Start over, pick others, and watch the numbers of pairs."},
    "browse": {"paths": "It is also a path from left to right: click a box to go through it."},
    "by shape": {},
    "recursion": {"factors": "Then click a factor, to step through what it counts."},
}


class GrowthSettings(Settings):
    PARTS = Settings.parts(
        "view; g: size; kernel; merges: undo, or go to a history; by_shape: group by shape; "
        "h: go to a term; pairs; steps: table of steps; paths; count: counting the histories; "
        "score; x_g: total score; factors: a term's factors; recursion; term: a term's numbers"
    )
    MAIN = "g"

    g: int = whole_number(1, LARGEST)
    kernel: Kernel = any_kernel()
    view: str = one_of(*VIEWS)
    merges: tuple[growth.Merge, ...] = setting()
    by_shape: bool = flag()
    h: int = whole_number(1, LARGEST - 1)
    picked: growth.Cluster | None = None  # The cluster that waits for another to merge with.
    split: Split | None = None  # The history that clicks have led to in the recursion view.

    @property
    def history(self) -> growth.GrowthHistory:
        return growth.first_history(self.g, self.merges)

    @property
    def listed(self) -> Enumeration[growth.GrowthHistory]:
        by_shape = self.by_shape and self.g <= LARGEST_DRAWN
        return HistoriesByShape(self.g) if by_shape else growth.histories(self.g)

    @property
    def place(self) -> int:
        return self.listed.index(self.history)

    def with_place(self, i: int) -> Self:
        return self.changed(merges=self.listed[i])

    @property
    def made(self) -> int:
        return len(self.merges)

    def with_made(self, t: int) -> Self:
        return replace(self.changed(merges=self.history.merges[:t]), picked=None)

    def limits(self) -> Limits:
        largest = LARGEST if self.view == "recursion" else LARGEST_DRAWN
        return {"g": (1, largest), "h": (1, max(min(self.g, largest) - 1, 1))}

    def checked(self, name: str, value: Any) -> Any:
        if name == "merges":
            return growth.read_merges(self.g, value)
        return super().checked(name, value)

    def following(self, name: str, old: Self) -> Self:
        new = replace(self, picked=None) if name in ("g", "merges", "view") else self
        if name in ("g", "h"):
            merges = tuple(takewhile(lambda merge: max(map(max, merge)) <= self.g, self.merges))
            new = replace(new, merges=merges, split=None)
        # The slider stops at the largest tree, but from Python a larger g can be meant.
        if name == "g" and self.g > LARGEST_DRAWN and self.view != "recursion":
            notice = f"Trees are drawn up to g = {LARGEST_DRAWN}, so this is the recursion."
            new = replace(new, view="recursion", notice=notice)
        return new

    def film(self) -> Film:
        if self.view == "build":
            return Film("made", "merges", range(self.g))
        if self.view == "browse":
            return Film("place", "history", range(self.listed.size), 1)
        return Film("h", "term h", range(1, max(self.g, 2)))

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        if self.changes_from(on_screen.settings) & {"view", "g", "by_shape", "merges", "h"}:
            return self  # A kernel that fails has left the picture of older settings on screen.
        kind, *parts = key.split(":")
        at = [int(part) for part in parts if part.isdigit()]
        if kind == "cluster":
            *_, clusters = growth.stages(self.g, self.merges)
            cluster = next(cluster for cluster in clusters if at[0] in cluster)
            if self.picked in (None, cluster):
                return replace(self, picked=None if self.picked else cluster)
            return self.changed(merges=(*self.merges, (self.picked, cluster)))
        if kind in ("history", "shape"):
            return self.with_place(
                HistoriesByShape(self.g).starts[at[0]] if kind == "shape" else at[0]
            )
        if kind == "state":
            diagram = path_diagram(self.g)
            return self.changed(merges=diagram.detour(self.history, diagram.columns[at[0]][at[1]]))
        if kind == "term":
            return self.changed(h=at[0])
        split = self.split or even_split(self.g, self.h)
        split = split.mirrored() if kind == "mirror" else split.turned(kind)
        return replace(self, split=split, h=split.h)

    def draw(self, jobs: Jobs) -> Scene:
        g, K = self.g, self.kernel
        x_g = growth.count_histories(g, K)
        if self.view == "build":
            shown = build_view(K, g, x_g, self.merges, self.picked, self.reveal)
        elif self.view == "browse":
            shown = browse_view(K, x_g, self.listed, self.history, self.by_shape, self.reveal)
        else:
            split = self.split or even_split(g, self.h) if g > 1 else None
            shown = recursion_view(K, x_g, split, self.reveal)
        mode = "by shape" if self.view == "browse" and self.by_shape else self.view
        return Scene(
            result=x_g,
            look=[_LOOK[mode], Prompt(f"Click {_CLICK[mode]}."), *self.prompts(**_PROMPTS[mode])],
            code=f"aw.count_histories({g}, kernel={K!r})",
            **shown._asdict(),
        )
