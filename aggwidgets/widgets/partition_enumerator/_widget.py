"""PartitionEnumerator: the states of one step, and the ways to each (Fig. 3)."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from ipywidgets import Widget
from traitlets import observe

from ..._checks import shown, whole
from ..._errors import InputError
from ...counting._partitions import count_partitions
from ...counting._state import Sizes
from ...counting._states import count_states, states
from ...counting._ways import Ways, WaysTable
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...plots._svg import tag
from ...plots.text._html import chosen, prose
from ...solvers._progress import Report
from ...solvers.combinatorial._predict import is_exact_for
from ...solvers.process import read_merges
from .._base import Explorer
from .._controls import row, slider
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._parts import Reveal, differs, opening
from .._scene import Scene
from .._settings import KernelSetting, Setting, Whole, small_state
from ._formulas import bell_polynomial, factors
from ._picture import state_list

MAX_N = 30

_EXACT = r"For $K = A + B(s+g)$, as here, $P(\text{Ω})$ is the true probability."
_APPROXIMATE = (
    r"This kernel isn't of the form $A + B(s+g)$, so in general the counting method only "
    "approximates the true probability."
)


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

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "N": "monomers",
        "k": "clusters",
        "state": "go to a state",
        "partition": "go to a partition",
        "partitions": "partitions",
        "swaps": "swaps",
        "count": "counting the partitions",
        "W_p": "with histories",
        "W_t": "orderings",
        "W": "a state's score",
        "Z": "total score",
        "P": "probability",
        "bell": "Bell polynomial",
        "verdict": "is it exact?",
    }
    _MAIN = "k"

    kernel = KernelSetting()
    N = Whole(1, MAX_N)
    k = Whole(1, MAX_N)
    state = Setting(lambda name, sizes: small_state(name, sizes, MAX_N))
    partition = Whole(0)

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
        self._listed: list[Ways] = []
        self._following = False
        if state is None:
            N = whole("N", 6 if N is None else N, 1, MAX_N)
            state = states(N, whole("k", min(3, N) if k is None else k, 1, N))[0]
        state = small_state("state", state, MAX_N)
        if N not in (None, state.N) or k not in (None, state.k):
            raise InputError(
                f"state = {shown(list(state.sizes))} has N = {state.N} and k = {state.k}. "
                "Leave N and k out, or give sizes that match them."
            )
        scored = differs(kernel, "constant")
        reveal = opening(reveal, ["N", "k", "partitions"], kernel=scored, W=scored, P=scored)
        super().__init__(kernel=kernel, state=state, partition=partition, reveal=reveal)

    @observe("N", "k")
    def _choose_a_state_that_fits(self, _: Any) -> None:
        if not self._following:
            self.state = states(self.N, min(self.k, self.N))[0]

    @observe("state")
    def _follow_the_state(self, _: Any) -> None:
        # Between the two assignments, N and k belong to different states.
        self._following = True
        try:
            self.N, self.k, self.partition = self.state.N, self.state.k, 0
        finally:
            self._following = False

    @property
    def _place(self) -> int:
        return states(self.N, self.k).index(self.state)

    @_place.setter
    def _place(self, i: int) -> None:
        self.state = states(self.N, self.k)[i]

    def _limits(self) -> dict[str, tuple[int, int]]:
        return {"k": (1, self.N), "partition": (0, count_partitions(self.state) - 1)}

    def _controls(self) -> Sequence[Widget]:
        return [
            kernel_picker(self._panel),
            row(slider(self._panel, "N", "monomers N"), slider(self._panel, "k", "clusters k")),
            row(
                self._part(
                    "state",
                    pager(self._panel, "_place", "State", lambda: count_states(self.N, self.k)),
                ),
                pager(self._panel, "partition", "Partition", lambda: count_partitions(self.state)),
            ),
        ]

    def _clicked(self, key: str) -> None:
        kind, position, *_ = key.split(":")
        # A picture that was kept after bad input may show the states of another N or k.
        if kind == "state":
            self.state = self._listed[int(position)].state
        else:
            self.partition = int(position)

    def _draw(self) -> Scene | None:
        K, N, k, place = self.kernel, self.N, self.k, self._place
        work = partial(_weighed, K, N, k)
        job = self._background("ways", (K, N, k), work, label="Counting", patience=0.1)
        if job.value is None:
            return None
        table, rows = job.value
        self._listed = rows
        verdict = _EXACT if is_exact_for(read_merges(K, N, N - k)) else _APPROXIMATE
        return Scene(
            result={ways.state: ways.W for ways in rows},
            look="Each row is a state: a list of cluster sizes."
            + self._prompts(
                partitions="Click one to see its partitions: who ends up with whom.",
                swaps="Compare the rows at the bottom.",
                bell="Its term of the Bell polynomial is lit.",
            ),
            picture=state_list(rows, table.Z, place, self.partition, self.reveal),
            formula=chosen(self.reveal, bell=lambda: bell_polynomial(rows, place))
            + factors(table, rows, place, self.reveal)
            + tag("p", prose(verdict), class_="aw-note") * self._shows("verdict"),
            code=f"{{state: aw.count_ways(state, {K!r}) for state in aw.states(N={N}, k={k})}}",
            columns=lambda: _columns(rows),
        )


def _weighed(K: Kernel, N: int, k: int, report: Report) -> tuple[WaysTable, list[Ways]]:
    table, total = WaysTable(K, N, k), count_states(N, k)
    rows: list[Ways] = []
    for state in states(N, k):
        report(len(rows), total)
        rows.append(table.row(state))
    return table, rows


def _columns(rows: Sequence[Ways]) -> dict[str, list[Any]]:
    columns = {"sizes": [" ".join(map(str, ways.state.sizes)) for ways in rows]}
    for name in ("partitions", "W_p", "W_t", "W"):
        columns[name] = [getattr(ways, name) for ways in rows]
    # A spreadsheet would read the fraction 3/10 as a date.
    return {**columns, "P": [float(ways.P) for ways in rows]}
