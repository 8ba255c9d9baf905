"""`agree`: a lesson's check that two roads lead to the same numbers."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any

from .._errors import InputError
from ..plots._svg import escaped, tag

_ROWS_SHOWN = 12


class Agreement:
    """Columns of numbers that were found equal. It shows itself as a small table."""

    def __init__(self, rows: list[list[str]], verdict: str) -> None:
        self._rows, self._verdict = rows, verdict

    def __repr__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self._rows, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)).rstrip() for row in self._rows)
        return "\n".join([*lines, self._verdict])

    def _repr_html_(self) -> str:
        head, *body = self._rows
        names = tag("tr", [tag("th" if name else "td", escaped(name)) for name in head])
        rows = [tag("tr", [tag("td", escaped(cell)) for cell in row]) for row in body]
        table = tag("table", [tag("thead", names), tag("tbody", rows)], style="margin-left: 0")
        return table + tag("p", escaped(self._verdict))


class _Disagreement(AssertionError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows the table alone: a student who changed a number has broken nothing."""
        return str(self).strip("\n").splitlines()


def agree(sides: Mapping[str, Any], *, by: str = "", within: float = 1e-9) -> Agreement:
    """Show values side by side, and raise an AssertionError if they differ.

    Args:
        sides: for each column's heading, a number, a list of numbers, or a dict of them by row.
        by: the heading over the rows' names.
        within: the relative difference that is allowed where a value is a float.

    >>> agree({"listed": {3: 3, 4: 18}, "formula": {3: 3, 4: 18}}, by="g")
    g  listed  formula
    3       3        3
    4      18       18
    ✓ They agree.
    """
    columns = [_by_row(values) for values in sides.values()]
    if len(columns) < 2 or not columns[0] or any(c.keys() != columns[0].keys() for c in columns):
        raise InputError("sides won't do: give two or more columns, with the same rows in each.")
    values = {row: [column[row] for column in columns] for row in columns[0]}
    wrong = [
        row for row, (a, *rest) in values.items() if not all(_same(a, b, within) for b in rest)
    ]
    listed = wrong or list(values)
    rows = [[by, *sides], *([str(r), *map(_written, values[r])] for r in listed[:_ROWS_SHOWN])]
    if not isinstance(next(iter(sides.values())), Mapping):
        rows = [row[1:] for row in rows]
    if wrong:
        raise _Disagreement(f"\n{Agreement(rows, '✗ They differ.')!r}")
    closeness = f", to within {100 * within:g}%" if within >= 1e-5 else ""
    extent = f", in all {len(values)} rows" if len(values) > _ROWS_SHOWN else ""
    return Agreement(rows, f"✓ They agree{closeness}{extent}.")


def _by_row(values: Any) -> dict[Any, Any]:
    if isinstance(values, Mapping):
        return dict(values)
    return dict(enumerate(values if hasattr(values, "__iter__") else [values]))


def _same(a: Any, b: Any, within: float) -> bool:
    if getattr(a, "free_symbols", None) or getattr(b, "free_symbols", None):
        return bool((a - b).simplify() == 0)
    if isinstance(a, Rational) and isinstance(b, Rational) and within < 1e-5:
        return bool(a == b)
    return bool(abs(a - b) <= Fraction(within) * max(abs(a), abs(b)))


def _written(value: Any) -> str:
    if isinstance(value, Rational) or getattr(value, "free_symbols", None):
        return str(value)
    return f"{float(value):.6g}"
