"""StateGraph: the true process on the states of a small system, beside Eq. (21)."""

from collections.abc import Sequence
from typing import Any, ClassVar

from ipywidgets import Widget
from traitlets import observe

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import Sizes, State
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...plots._export import as_decimal
from ...solvers.exact._graph import Graph, first_disagreement, state_graph
from .._base import Explorer
from .._controls import row, slider
from .._kernel_picker import kernel_picker
from .._parts import Reveal, opening
from .._scene import Scene
from .._settings import KernelSetting, Setting, Whole, small_state
from ._formulas import sums, verdict
from ._picture import name_of, state_graph_picture

MAX_N = 10


def _checked_state(name: str, sizes: Sizes | None) -> State | None:
    return None if sizes is None else small_state(name, sizes, MAX_N)


class StateGraph(Explorer):
    """The states of N monomers, in a row for each step, with the probability of every merge.

    Each state shows its true probability, that of the review's Eq. (21), and its total rate R.
    The two agree where R is the same along each row, as it is for K = s + g.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 10. The default is 6.
        state: the sizes of the state to work out, such as [4, 1]. Setting it also sets N. With
            None, it is the first state that Eq. (21) has wrong, or else one half-way down.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is `aw.state_graph(kernel, N)`.
    """

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "N": "monomers",
        "R": "total rates",
        "counting": "counting method",
        "arrivals": "arrows in",
        "merges": "arrows out",
        "formula": "counting method's formula",
    }
    _MAIN = "N"

    kernel = KernelSetting()
    N = Whole(1, MAX_N)
    state = Setting(_checked_state)

    def __init__(
        self,
        kernel: KernelLike = "product",
        N: int | None = None,
        *,
        state: Sizes | None = None,
        reveal: Reveal = None,
    ) -> None:
        self._solved: tuple[Kernel, int, Graph] | None = None
        state = _checked_state("state", state)
        if N is None:
            N = 6 if state is None else state.N
        elif state is not None and state.N != N:
            raise InputError(
                f"state = {list(state.sizes)} has N = {state.N}, not {shown(N)}. Leave N out, or "
                "give sizes that add up to it."
            )
        reveal = opening(reveal, ["kernel", "N", "counting"], arrivals=state is not None)
        super().__init__(kernel=kernel, N=N, state=state, reveal=reveal)

    @observe("N")
    def _drop_a_state_that_does_not_fit(self, _: Any) -> None:
        if self.state is not None and self.state.N != self.N:
            self.state = None

    @observe("state")
    def _follow_the_state(self, _: Any) -> None:
        if self.state is not None:
            self.N = self.state.N

    def _controls(self) -> Sequence[Widget]:
        return [kernel_picker(self._panel), row(slider(self._panel, "N", "monomers N"))]

    def _clicked(self, key: str) -> None:
        self.state = State(map(int, key.removeprefix("state:").split()))

    def _graph(self) -> Graph:
        """The graph, which is kept so that a click needn't solve it again."""
        K, N = self.kernel, self.N
        if self._solved is None or self._solved[0] is not K or self._solved[1] != N:
            self._solved = K, N, state_graph(K, N)
        return self._solved[2]

    def _draw(self) -> Scene:
        graph = self._graph()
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
    return dict(zip(names, zip(*rows, strict=True), strict=True))
