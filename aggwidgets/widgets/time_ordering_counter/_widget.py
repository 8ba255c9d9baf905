"""The widget for Fig. 5 and Eqs. (14)–(16): the ways to interleave clusters' merges in time."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from ipywidgets import Widget
from traitlets import observe

from ..._checks import shown
from ..._errors import InputError
from ...counting._histories import bushy_history
from ...counting._orderings import (
    MOST_MONOMERS_LISTED,
    Ordering,
    completions_by_cluster,
    count_completions,
    even_ordering,
    first_ordering,
    merges_left,
    orderings,
    sizes_in_order,
)
from ...counting._state import Sizes
from ...plots._forest import Strip, heading, picture
from ...plots._svg import tag
from ...plots.text._html import button
from ...plots.text._numbers import counted, page_of
from .. import _controls as controls
from .._base import Explorer
from .._pager import pager
from .._parts import Reveal, opening
from .._recording import Film
from .._scene import Scene
from .._settings import Setting
from .._view import View
from ._formulas import ordering_formulas
from ._picture import LETTERS, interleaved_trees, next_steps, ordering_rows, spelled

MOST_CLUSTERS = len(LETTERS)
# A file holds the chosen ordering and its neighbours, up to this many steps in all.
_MOST_STEPS_SAVED = 100_000


def _checked_sizes(name: str, value: Any) -> tuple[int, ...]:
    sizes = sizes_in_order(value)
    if not 1 <= len(sizes) <= MOST_CLUSTERS:
        raise InputError(
            f"{name} = {shown(list(sizes))} won't do: give from 1 to {MOST_CLUSTERS} cluster "
            "sizes, such as 4, 3."
        )
    return sizes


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

    _PARTS: ClassVar = {
        "sizes": "sizes",
        "ordering": "go to an ordering",
        "trees": "trees",
        "build": "build your own",
        "steps": "counting the steps",
        "binomials": "by binomials",
        "W_t": "by factorials",
        "completions": "ways to finish",
        "review": "printed examples",
    }

    sizes = Setting(_checked_sizes)
    ordering = Setting()

    def __init__(
        self, sizes: Sizes = (4, 3), *, ordering: Iterable[int] | None = None, reveal: Reveal = None
    ) -> None:
        reveal = opening(reveal, ["sizes", "trees"], build=ordering is not None)
        super().__init__(sizes=sizes, ordering=ordering, reveal=reveal)

    def _checked(self, setting: Setting, value: Any) -> Any:
        if setting.name != "ordering":
            return super()._checked(setting, value)
        if value is None:
            return even_ordering(self.sizes)
        if not isinstance(value, Iterable) or isinstance(value, str | bytes):
            raise InputError(
                f"ordering = {shown(value)} won't do: give the cluster that grows at each step, "
                "counted from 0, such as [0, 1, 0]."
            )
        steps = list(value)
        merges_left(self.sizes, steps)
        return tuple(map(int, steps))

    @observe("sizes")
    def _take_turns(self, _change: Any) -> None:
        self.ordering = None

    def _controls(self) -> Sequence[Widget]:
        box = controls.sizes_box(self._panel, "sizes", "up to six, such as 4, 3")
        steppers = View(self._on(self._resize))
        self._syncs.append(lambda: setattr(steppers, "html", self._steppers()))
        pages = pager(self._panel, "_place", "Ordering", lambda: orderings(self.sizes).size)
        undo = controls.row(
            controls.button(
                self._panel, "Undo", lambda: self._keep(-1), enabled=lambda: self.ordering
            ),
            controls.button(
                self._panel, "Start over", lambda: self._keep(0), enabled=lambda: self.ordering
            ),
        )
        return [
            self._part("sizes", controls.row(box, steppers)),
            controls.row(self._part("ordering", pages), self._part("build", undo)),
        ]

    def _film(self) -> Film:
        return Film("_place", "ordering", range(orderings(self.sizes).size), 1)

    def _steppers(self) -> str:
        """Buttons that add a monomer or take one away. Shrinking a monomer removes it."""
        full = sum(self.sizes) >= MOST_MONOMERS_LISTED
        groups = (
            tag(
                "span",
                button(f"less:{c}", "−", label=f"Shrink {letter}", disabled=self.sizes == (1,)),
                tag("b", f"&nbsp;{letter}&nbsp;"),
                button(f"more:{c}", "+", label=f"Enlarge {letter}", disabled=full),
                style="margin-right:6px",
            )
            for c, letter in enumerate(LETTERS[: len(self.sizes)])
        )
        no_room = len(self.sizes) == MOST_CLUSTERS or sum(self.sizes) + 2 > MOST_MONOMERS_LISTED
        add = button("add:0", "Add a cluster", disabled=no_room)
        return tag("div", groups, add, class_="aw-group")

    def _resize(self, key: str) -> None:
        kind, _, cluster = key.partition(":")
        sizes = list(self.sizes)
        if kind == "add":
            sizes.append(2)
        else:
            sizes[int(cluster)] += 1 if kind == "more" else -1
        self.sizes = [g for g in sizes if g]

    def _keep(self, steps: int) -> None:
        self.ordering = self.ordering[:steps]

    @property
    def _place(self) -> int:
        return orderings(self.sizes).index(first_ordering(self.sizes, self.ordering))

    @_place.setter
    def _place(self, i: int) -> None:
        self.ordering = orderings(self.sizes)[i]

    def _begun(self) -> Ordering:
        """The steps that the next click adds to. After a whole ordering, it begins a new one."""
        return self.ordering if any(merges_left(self.sizes, self.ordering)) else ()

    def _clicked(self, key: str) -> None:
        kind, at, *_ = key.split(":")
        if kind == "grow":
            self.ordering = (*self._begun(), int(at))
        elif kind == "back":
            self._keep(int(at) - 1)
        else:
            self._place = int(at)

    def _draw(self) -> Scene:
        sizes, ordering, begun = self.sizes, self.ordering, self._begun()
        listed, place, t = orderings(sizes), self._place, sum(sizes) - len(sizes)
        if len(ordering) == t:
            prompt, title = "Build your own: which cluster grows at step 1?", "The chosen ordering"
        else:
            left = counted(count_completions(sizes, begun), "completion")
            prompt = f"Which cluster grows at step {len(begun) + 1}? {left} left"
            title = "Your ordering so far"
        choices = next_steps(merges_left(sizes, begun), completions_by_cluster(sizes, begun))

        def trees() -> Iterable[Strip]:
            yield heading(f"{title}, as trees on one time axis")
            yield interleaved_trees([bushy_history(g) for g in sizes], ordering)

        def columns() -> dict[str, Iterable[Any]]:
            page = page_of(place, _MOST_STEPS_SAVED // max(t, 1), listed.size)
            steps = map(spelled, listed[page.start : page.stop])
            return {"ordering": (i + 1 for i in page), "steps": steps}

        return Scene(
            result=listed.size,
            look="Each row is one ordering: which cluster grows at each step."
            + self._prompts(trees="Click one to see it as trees.", build="Build one, dot by dot."),
            picture=picture(
                *ordering_rows(listed, place, ordering),
                *((heading(prompt), choices) if t and self._shows("build") else ()),
                *(trees() if self._shows("trees") else ()),
                label=f"The time orderings of clusters of sizes {', '.join(map(str, sizes))}",
            ),
            formula=ordering_formulas(sizes, ordering, self.reveal),
            code=f"aw.count_orderings({list(sizes)})",
            columns=columns,
        )
