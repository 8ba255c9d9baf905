"""States, with the account of how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from ..counting._state import State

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
    several = f"{len(states):,} snapshots, " * (len(states) > 1)
    return f"{several}N = {span(first.N, last.N)}, k = {span(first.k, last.k)}"


class Snapshots(list[State]):
    """A list of states that shows, in a notebook, how they were read."""

    def __init__(self, states: Sequence[State], description: str) -> None:
        super().__init__(states)
        self.description = description

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def _rows(self) -> list[list[str]]:
        rows = [["", "time", "N", "k", "t = N − k", "largest"]]
        for i, state in enumerate(self):
            if i < _ROWS_SHOWN - 1 or i == len(self) - 1:
                time = "–" if state.time is None else f"{state.time:.10g}"
                numbers = (state.N, state.k, state.t, max(state.counts, default=0))
                rows.append([f"[{i}]", time, *(f"{number:,}" for number in numbers)])
            elif i == _ROWS_SHOWN - 1:
                rows.append(["…"] * len(rows[0]))
        return rows

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)) for row in rows)
        printer.text("\n".join([self.description, *lines]))

    def _repr_html_(self) -> str:
        head, *rows = self._rows()
        header = "".join(f'<th scope="col">{name or "snapshot"}</th>' for name in head)
        body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
        # A column's name may have dollar signs, which a notebook would take for mathematics.
        words = escape(self.description).replace("$", "<span>$</span>")
        return (
            f'<p>{words}</p><table style="margin-left:0">'
            f"<thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>"
        )
