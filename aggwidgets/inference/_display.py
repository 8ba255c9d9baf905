"""How a ranking or a fit shows itself: a table and a verdict, as text or HTML."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from html import escape


class Tabulated(ABC):
    warnings: list[str]

    @property
    @abstractmethod
    def verdict(self) -> str: ...

    @abstractmethod
    def _heading(self) -> str: ...

    @abstractmethod
    def _rows(self) -> list[list[str]]:
        """The header, and then the table's rows."""

    @abstractmethod
    def _legend(self) -> str: ...

    def _unsaid(self) -> list[str]:
        return [warning for warning in self.warnings if warning not in self.verdict]

    def __repr__(self) -> str:
        rows = self._rows()
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = [
            "   ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows
        ]
        return "\n".join([self._heading(), *lines, self.verdict, *self._unsaid()])

    def _repr_html_(self) -> str:
        header, *rows = ([escape(cell) for cell in row] for row in self._rows())
        head = "".join(f'<th scope="col">{cell}</th>' for cell in header)
        body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
        doubts = "".join(f"<p>⚠ {escape(warning)}</p>" for warning in self._unsaid())
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(self._heading())}</p>'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            f"<p><strong>{escape(self.verdict)}</strong></p>{doubts}"
            f"<p><small>{escape(self._legend())}</small></p></div>"
        )


def listed(names: Sequence[str]) -> str:
    *most, last = names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} others"]
    return f"{', '.join(most)} and {last}" if most else last


def p_text(p: float) -> str:
    return f"{p:.3f}" if p >= 0.001 else f"{p:.2g}"
