"""StateGraph's settings, and their scene."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from ...counting._state import Sizes, State
from ...kernels._kernel import Kernel
from ...plots._export import as_decimal, columns_of
from ...solvers.exact._graph import Graph, first_disagreement, state_graph
from .._jobs import Jobs
from .._scene import Scene
from .._settings import Drawing, Settings, any_kernel, setting, small_state, whole_number
from ._formulas import sums, verdict
from ._picture import name_of, state_graph_picture

MAX_N = 10


def checked_state(name: str, sizes: Sizes | None) -> State | None:
    return None if sizes is None else small_state(name, sizes, MAX_N)


class GraphSettings(Settings):
    PARTS = Settings.parts(
        "kernel; N; R: total rates; counting; arrivals: arrows in; merges: arrows out; "
        "formula: counting method's formula"
    )
    MAIN = "N"

    kernel: Kernel = any_kernel()
    N: int = whole_number(1, MAX_N)
    state: State | None = setting(checked_state)

    def following(self, name: str, old: Self) -> Self:
        if self.state is None or self.state.N == self.N:
            return self
        return replace(self, N=self.state.N) if name == "state" else replace(self, state=None)

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        return self.changed(state=State(map(int, key.removeprefix("state:").split())))

    def draw(self, jobs: Jobs) -> Scene:
        graph = jobs.cached(state_graph, self.kernel, self.N)
        half_way = next(state for state in graph if state.t == self.N // 2)
        chosen = self.state or first_disagreement(graph) or half_way
        return Scene(
            result=dict(graph),
            look=verdict(graph, self.reveal),
            picture=state_graph_picture(graph, chosen, self.reveal),
            formula=sums(graph, chosen, self.reveal),
            code=f"aw.state_graph({self.kernel!r}, N={self.N})",
            columns=lambda: _columns(graph),
        )


def _columns(graph: Graph) -> dict[str, Sequence[Any]]:
    """A row for each arrow, and one for each state that no arrow leaves."""
    # Floats, since a spreadsheet would read the fraction 3/10 as a date.
    rows = []
    for state, node in graph.items():
        chances = float(node.true), float(node.predicted)
        about = state.t, name_of(state), *chances, as_decimal(node.R)
        arrows: list[Any] = [(name_of(to), float(p)) for to, p in node.transitions.items()]
        rows += [(*about, *arrow) for arrow in arrows or [("", "")]]
    names = "t", "sizes", "true", "predicted", "R", "next_sizes", "transition_probability"
    return columns_of(names, rows)
