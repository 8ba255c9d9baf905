"""StateGraph: the true process on the states of a small system, beside Eq. (21)."""

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows
from .._controls import row, slider
from .._kernel_picker import kernel_picker
from .._panel import Panel
from .._settings import Reveal
from ._scene import GraphSettings, checked_state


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

    _SETTINGS = GraphSettings

    def __init__(
        self,
        kernel: KernelLike = "product",
        N: int | None = None,
        *,
        state: Sizes | None = None,
        reveal: Reveal = None,
    ) -> None:
        state = checked_state("state", state)
        if N is None:
            N = 6 if state is None else state.N
        elif state is not None and state.N != N:
            raise InputError(
                f"state = {list(state.sizes)} has N = {state.N}, not {shown(N)}. Leave N out, or "
                "give sizes that add up to it."
            )
        super().__init__(locals(), ["kernel", "N", "counting"], arrivals=state is not None)

    def _controls(self, panel: Panel[GraphSettings]) -> Rows:
        return [kernel_picker(panel), row(slider(panel, "N", "monomers N"))]
