"""A kernel that is given as a table of rates."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np

from .._checks import shown, whole
from .._errors import InputError, KernelError


class Table:
    """The function that looks a pair up. A pair may be listed in either order, or in both."""

    __name__ = "table"

    def __init__(self, rates: Any) -> None:
        if hasattr(rates, "columns") and hasattr(rates, "to_numpy"):  # A DataFrame.
            is_labelled = 0 not in rates.index and 0 not in rates.columns
            rates = rates.to_dict() if is_labelled else rates.to_numpy()
        self._pairs: dict[tuple[int, int], Any] = {}
        self._square: Any = None
        if isinstance(rates, Mapping):
            self._pairs = _listed(rates)
        else:
            self._square = _square(rates)

    def __call__(self, s: Any, g: Any) -> Any:
        if np.ndim(s):
            rows, columns = (size.astype(np.int64) - 1 for size in (s, g))
            return self._square[rows, columns]  # Where this fails, pairs are asked for one by one.
        s, g = int(s), int(g)
        if self._square is None:
            rate, reach = self._pairs.get((s, g)), ""
        else:
            reach = f": it ends at size {len(self._square)}"
            rate = self._square[s - 1, g - 1] if max(s, g) <= len(self._square) else None
        if rate is None:
            raise KernelError(
                f"The table has no rate for the sizes ({s}, {g}){reach}. Give a rate for every "
                "pair that can meet, or lower t."
            )
        return rate


def _listed(rates: Mapping[Any, Any]) -> dict[tuple[int, int], Any]:
    """From {(s, g): rate}, or {s: {g: rate}}."""
    entries: list[tuple[Any, Any]] = []
    for key, value in rates.items():
        inner = isinstance(value, Mapping)
        entries += [((key, g), rate) for g, rate in value.items()] if inner else [(key, value)]
    pairs = {}
    for pair, rate in entries:
        try:
            s, g = (whole("size", size, 1) for size in pair)
        except (InputError, TypeError, ValueError):
            raise KernelError(
                f"{shown(pair)} isn't a pair of sizes. A dict of rates looks like "
                "{(1, 1): 2, (1, 2): 3}."
            ) from None
        if rate == rate:  # NaN leaves the pair out.
            pairs[s, g] = _rate(rate, s, g)
    if not pairs:
        raise KernelError("The table is empty. A dict of rates looks like {(1, 1): 2, (1, 2): 3}.")
    for (s, g), rate in pairs.items():
        _refuse_asymmetry(s, g, rate, pairs.get((g, s), rate))
    return {(g, s): rate for (s, g), rate in pairs.items()} | pairs


def _square(rates: Any) -> Any:
    """Row 0 is for size 1, unless it and column 0 are blank, as where the index is the size."""
    try:
        table = np.array(rates)
        floats = table.astype(float) if table.dtype.kind in "iufO" else None
    except (TypeError, ValueError):
        floats = None
    if floats is None or floats.ndim != 2 or len(floats) != floats.shape[1] or not floats.size:
        raise KernelError(
            f"kernel = {shown(rates)} won't do: a table of rates is a square array of numbers, "
            "with K(1, 1) first."
        )
    if len(table) > 1 and not np.nan_to_num([floats[0], floats[:, 0]]).any():
        table, floats = table[1:, 1:], floats[1:, 1:]
    for s, g in np.argwhere(floats < 0)[:1] + 1:
        _rate(floats[s - 1, g - 1].item(), s, g)
    for s, g in np.argwhere(~np.isclose(floats, floats.T, 1e-10, 0, equal_nan=True))[:1]:
        _refuse_asymmetry(s + 1, g + 1, floats[s, g], floats[g, s])
    return table


def _rate(rate: Any, s: int, g: int) -> Any:
    if not (isinstance(rate, Real) and 0 <= float(rate) < np.inf):
        raise KernelError(
            f"The table has K({s}, {g}) = {shown(rate)}. A rate is a finite number, 0 or more."
        )
    return Fraction(rate) if isinstance(rate, Rational) else float(rate)


def _refuse_asymmetry(s: int, g: int, one: Any, other: Any) -> None:
    if not abs(one - other) <= 1e-10 * abs(one):
        raise KernelError(
            f"The table isn't symmetric: K({s}, {g}) = {one} but K({g}, {s}) = {other}. A pair has "
            "one rate, so give the same in both places."
        )
