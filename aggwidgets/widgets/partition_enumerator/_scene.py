"""PartitionEnumerator's settings, and their scene."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from ..._host import Slices
from ...counting._partitions import count_partitions
from ...counting._state import State
from ...counting._states import count_states, states
from ...counting._ways import Ways, WaysTable
from ...kernels._kernel import Kernel
from ...plots._svg import tag
from ...plots.text._html import chosen, prose
from ...solvers.combinatorial._predict import is_exact_for
from ...solvers.process import read_merges
from .._jobs import Jobs
from .._scene import Scene
from .._settings import Drawing, Limits, Settings, any_kernel, setting, small_state, whole_number
from ._formulas import bell_polynomial, factors
from ._picture import state_list

MAX_N = 30

_EXACT = r"For $K = A + B(s+g)$, as here, $P(\text{Ω})$ is the true probability."
_APPROXIMATE = (
    r"This kernel isn't of the form $A + B(s+g)$, so in general the counting method only "
    "approximates the true probability."
)


class StatesSettings(Settings):
    PARTS = Settings.parts(
        "kernel; N; k: clusters; state: go to a state; partition: go to a partition; partitions; "
        "swaps; count: counting the partitions; W_p: with histories; W_t: orderings; "
        "W: a state's score; Z: total score; P: probability; bell: Bell polynomial; verdict"
    )
    MAIN = "k"

    kernel: Kernel = any_kernel()
    N: int = whole_number(1, MAX_N)
    k: int = whole_number(1, MAX_N)
    state: State = setting(lambda name, sizes: small_state(name, sizes, MAX_N))
    partition: int = whole_number(0)

    @property
    def place(self) -> int:
        return states(self.N, self.k).index(self.state)

    def with_place(self, i: int) -> Self:
        return self.changed(state=states(self.N, self.k)[i])

    def following(self, name: str, old: Self) -> Self:
        if name not in ("N", "k", "state"):
            return self
        state = self.state if name == "state" else states(self.N, min(self.k, self.N))[0]
        return replace(self, state=state, N=state.N, k=state.k, partition=0)

    def limits(self) -> Limits:
        return {"k": (1, self.N), "partition": (0, count_partitions(self.state) - 1)}

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        kind, position, *_ = key.split(":")
        if kind == "state":
            return self.changed(state=on_screen.settings.with_place(int(position)).state)
        return self.changed(partition=int(position))

    def draw(self, jobs: Jobs) -> Scene | None:
        K, N, k, place = self.kernel, self.N, self.k, self.place
        if (weighed := jobs.ask("Counting", _weighed, K, N, k).value) is None:
            return None
        table, rows = weighed
        verdict = _EXACT if is_exact_for(read_merges(K, N, N - k)) else _APPROXIMATE
        return Scene(
            result={ways.state: ways.W for ways in rows},
            look=[
                "Each row is a state: a list of cluster sizes.",
                *self.prompts(partitions="Click one to see its partitions: who ends up with whom."),
                "Compare the rows at the bottom." if self.shows("swaps") else "",
                "Its term of the Bell polynomial is lit." if self.shows("bell") else "",
            ],
            picture=state_list(rows, table.Z, place, self.partition, self.reveal),
            formula=chosen(self.reveal, bell=lambda: bell_polynomial(rows, place))
            + factors(table, rows, place, self.reveal)
            + chosen(self.reveal, verdict=lambda: tag("p", prose(verdict), class_="aw-note")),
            code=f"{{state: aw.count_ways(state, {K!r}) for state in aw.states(N={N}, k={k})}}",
            columns=lambda: _columns(rows),
        )


def _weighed(K: Kernel, N: int, k: int, _: Any) -> Slices[tuple[WaysTable, list[Ways]]]:
    table, total = WaysTable(K, N, k), count_states(N, k)
    rows: list[Ways] = []
    for state in states(N, k):
        yield len(rows), total
        rows.append(table.row(state))
    return table, rows


def _columns(rows: Sequence[Ways]) -> dict[str, list[Any]]:
    columns = {"sizes": [" ".join(map(str, ways.state.sizes)) for ways in rows]}
    for name in ("partitions", "W_p", "W_t", "W"):
        columns[name] = [getattr(ways, name) for ways in rows]
    # A spreadsheet would read the fraction 3/10 as a date.
    return {**columns, "P": [float(ways.P) for ways in rows]}
