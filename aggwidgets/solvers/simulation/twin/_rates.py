"""The kernel's values for many runs at once: from a table where one will do, or else afresh."""

import numpy as np
from numpy.typing import NDArray

from ...._errors import KernelError
from ....formulas._arrays import Floats
from .. import _plan
from .._plan import Plan

Ints = NDArray[np.intp]

_FIRST_TABLE = 32
_LARGEST_LOG = 600.0  # Leaves float64 room for sums over pairs.


class Rates:
    """K(s, g), for sizes in the plan's units. The table doubles as the clusters grow."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._top, self._may_grow = 0, True
        self._logs = np.full((2, 2), np.nan)  # The last row and column stand for larger sizes.
        self._table: Floats | None = None
        self._largest = 0

    def expect(self, size: int) -> None:
        """Be ready for clusters of up to this size."""
        self._largest = max(self._largest, size)
        limit = min(self._plan.largest, _plan.TABLE_LIMIT)
        if self._may_grow and self._top < min(size, limit):
            self._tabulate(min(limit, max(2 * size, _FIRST_TABLE)))

    def _tabulate(self, top: int) -> None:
        sizes = np.arange(1, top + 1)
        s, g = (sizes[i] for i in np.nonzero(np.triu(sizes[:, None] + sizes <= self._plan.largest)))
        logs = np.full((top + 2, top + 2), -np.inf)
        try:
            logs[s, g] = logs[g, s] = self._evaluate(s, g)
        except KernelError:  # Only a pair that really meets may fail the run.
            self._may_grow = False
            return
        self._table = np.exp(logs) if logs.max() < _LARGEST_LOG else None
        logs[-1] = logs[:, -1] = np.nan
        self._top, self._logs = top, logs

    def _evaluate(self, s: Ints, g: Ints) -> Floats:
        unit = self._plan.unit
        return self._plan.problem.kernel.log_rates(unit * s, unit * g)

    def logs(self, s: Ints, g: Ints, meets: NDArray[np.bool_]) -> Floats:
        """ln K(s, g) where `meets`, and −∞ elsewhere."""
        edge = self._top + 1
        logs = np.where(meets, self._logs[np.minimum(s, edge), np.minimum(g, edge)], -np.inf)
        unknown = np.isnan(logs)
        if unknown.any():
            s, g = np.broadcast_arrays(s, g)
            logs[unknown] = self._evaluate(s[unknown], g[unknown])
        return logs

    def scaled(self, s: Ints, g: Ints, n: Floats, scale: Floats) -> Floats:
        """K(s, g)/e^scale where n > 0. Elsewhere it is some finite number."""
        if self._table is not None and self._largest <= self._top and not scale.any():
            return self._table.ravel()[s * len(self._table) + g]  # In a browser, `take` is slow.
        return np.exp(self.logs(s, g, n > 0) - scale)
