"""PartitionEnumerator: the states of one step, and the ways to each (Fig. 3)."""

from ..._checks import shown, whole
from ..._errors import InputError
from ...counting._partitions import count_partitions
from ...counting._state import Sizes
from ...counting._states import count_states, states
from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows, differs
from .._controls import row, slider
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._panel import Panel
from .._settings import Reveal, small_state
from ._scene import MAX_N, StatesSettings


class PartitionEnumerator(Explorer):
    """Every state of N monomers in k clusters, with its partitions, its ways and its probability.

    It illustrates the review's Fig. 3, and Eqs. (9)–(11), (14), (17), (21) and (A1).

    Args:
        N: the number of monomers, up to 30. The default is 6.
        k: the number of clusters. The default is 3, or N if that is smaller.
        kernel: a catalogue name, a formula, a function or a Kernel.
        state: the chosen state's sizes, such as [2, 2, 1]. Setting it also sets N and k.
        partition: the chosen partition's position in `aw.partitions(state)`, from 0.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is {state: W} for all of the states, on every page.
    """

    _SETTINGS = StatesSettings

    def __init__(
        self,
        N: int | None = None,
        k: int | None = None,
        kernel: KernelLike = "constant",
        *,
        state: Sizes | None = None,
        partition: int = 0,
        reveal: Reveal = None,
    ) -> None:
        if state is None:
            N = whole("N", 6 if N is None else N, 1, MAX_N)
            state = states(N, whole("k", min(3, N) if k is None else k, 1, N))[0]
        state = small_state("state", state, MAX_N)
        if N not in (None, state.N) or k not in (None, state.k):
            raise InputError(
                f"state = {shown(list(state.sizes))} has N = {state.N} and k = {state.k}. "
                "Leave N and k out, or give sizes that match them."
            )
        N, k, scored = state.N, state.k, differs(kernel, "constant")
        super().__init__(locals(), ["N", "k", "partitions"], kernel=scored, W=scored, P=scored)

    def _controls(self, panel: Panel[StatesSettings]) -> Rows:
        state = pager(panel, "place", "State", lambda now: count_states(now.N, now.k))
        partition = pager(panel, "partition", "Partition", lambda now: count_partitions(now.state))
        return [
            kernel_picker(panel),
            row(slider(panel, "N", "monomers N"), slider(panel, "k", "clusters k")),
            row(panel.part("state", state), partition),
        ]
