"""States, with the account of how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..counting._state import State
from ..solvers._tables import as_html, as_text

_ROWS_SHOWN = 8


@dataclass(frozen=True)
class Reading:
    """States, a sentence on how they were read, and warnings about them."""

    states: list[State]
    description: str
    warnings: list[str]


def in_brief(states: Sequence[State]) -> str:
    """N and k.

    >>> in_brief([State([2, 1, 1])]), in_brief([State([2, 1, 1]), State([4])])
    ('N = 4, k = 3', '2 snapshots, N = 4, k = 3 to 1')
    """

    def span(first: int, last: int) -> str:
        return f"{first:,}" if first == last else f"{first:,} to {last:,}"

    first, last = states[0], states[-1]
    samples = len({state._sample for state in states})
    of = f" of {samples:,} separate samples" if samples > 1 else ""
    several = f"{len(states):,} snapshots{of}, " if len(states) > 1 else ""
    return f"{several}N = {span(first.N, last.N)}, k = {span(first.k, last.k)}"


class Snapshots(list[State]):
    """A list of states that shows, in a notebook, how they were read."""

    def __init__(self, states: Sequence[State], description: str) -> None:
        super().__init__(states)
        self.description = description

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def _rows(self) -> list[list[str]]:
        rows = [["snapshot", "time", "N", "k", "t = N − k", "largest"]]
        for i, state in enumerate(self):
            if i < _ROWS_SHOWN - 1 or i == len(self) - 1:
                time = "–" if state.time is None else f"{state.time:.10g}"
                numbers = (state.N, state.k, state.t, max(state.counts, default=0))
                rows.append([f"[{i}]", time, *(f"{number:,}" for number in numbers)])
            elif i == _ROWS_SHOWN - 1:
                rows.append(["…"] * len(rows[0]))
        return rows

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(as_text(self.description, self._rows(), ""))

    def _repr_html_(self) -> str:
        return as_html(self.description, self._rows(), "")
