"""TimeOrderingCounter's settings, and their scene."""

from collections.abc import Iterable
from typing import Any, Self

from ..._checks import shown
from ..._errors import InputError
from ...counting._histories import bushy_history
from ...counting._orderings import (
    Ordering,
    completions_by_cluster,
    count_completions,
    even_ordering,
    first_ordering,
    merges_left,
    orderings,
    sizes_in_order,
)
from ...plots._forest import Strip, heading, picture
from ...plots.text._numbers import counted, page_of
from .._jobs import Jobs
from .._scene import Scene
from .._settings import Drawing, Film, Settings, setting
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


class OrderingSettings(Settings):
    PARTS = Settings.parts(
        "sizes; ordering: go to an ordering; trees; build: build your own; "
        "steps: counting the steps; binomials: by binomials; W_t: by factorials; "
        "completions: ways to finish; review: printed examples"
    )

    sizes: tuple[int, ...] = setting(_checked_sizes)
    ordering: Ordering = setting()

    @property
    def place(self) -> int:
        return orderings(self.sizes).index(first_ordering(self.sizes, self.ordering))

    def with_place(self, i: int) -> Self:
        return self.changed(ordering=orderings(self.sizes)[i])

    def checked(self, name: str, value: Any) -> Any:
        if name != "ordering":
            return super().checked(name, value)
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

    def following(self, name: str, old: Self) -> Self:
        return self.changed(ordering=None) if name == "sizes" else self

    def film(self) -> Film:
        return Film("place", "ordering", range(orderings(self.sizes).size), 1)

    def _begun(self) -> Ordering:
        """The steps that the next click adds to. After a whole ordering, it begins a new one."""
        return self.ordering if any(merges_left(self.sizes, self.ordering)) else ()

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        kind, at, *_ = key.split(":")
        if kind == "grow":
            return self.changed(ordering=(*self._begun(), int(at)))
        if kind == "back":
            return self.changed(ordering=self.ordering[: int(at) - 1])
        return self.with_place(int(at))

    def draw(self, jobs: Jobs) -> Scene:
        sizes, ordering, begun = self.sizes, self.ordering, self._begun()
        listed, place, t = orderings(sizes), self.place, sum(sizes) - len(sizes)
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
            look=[
                "Each row is one ordering: which cluster grows at each step.",
                *self.prompts(
                    trees="Click one to see it as trees.", build="Build one, dot by dot."
                ),
            ],
            picture=picture(
                *ordering_rows(listed, place, ordering),
                *((heading(prompt), choices) if t and self.shows("build") else ()),
                *(trees() if self.shows("trees") else ()),
                label=f"The time orderings of clusters of sizes {', '.join(map(str, sizes))}",
            ),
            formula=ordering_formulas(sizes, ordering, self.reveal),
            code=f"aw.count_orderings({list(sizes)})",
            columns=columns,
        )
