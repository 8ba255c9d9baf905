"""Kernel values on demand, for problems too large or too wide in range for a table.

The compiled loop reads ln K from a cache of fixed size, and calls back into Python for what is
missing. So any formula or function works without being compiled, and with no N × N table. What the
cache holds decides only how often Python is called, never a result.
"""

import ctypes
import weakref
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...._errors import KernelError
from .._plan import Plan
from .._tally import SIZE_SHIFT
from ._records import Cached

# Pairs of sizes below DENSE have places of their own. Larger ones share HASHED places.
DENSE = 1024
HASHED = 1 << 21


class Callback:
    """A method that takes whole numbers, as a C `function` which gives 1 if it raises `error`."""

    def __init__(self, method: Callable[..., None], arguments: int) -> None:
        self.error: BaseException | None = None
        self._method = method
        # Numba's cast of a C function ties it in a cycle, which only a rare full collection frees.
        # It mustn't hold a cache's 50 MB meanwhile: a dragged slider would pile them up.
        this = weakref.proxy(self)

        def call(*numbers: int) -> int:
            try:
                this._method(*numbers)
            except BaseException as error:  # Nothing can be raised through compiled code.
                this.error = error
                return 1
            return 0

        self.function = ctypes.CFUNCTYPE(*[ctypes.c_int64] * (1 + arguments))(call)


class RateCache:
    """ln K of the pairs met lately. `size` is the loop's own array of the sizes present."""

    def __init__(self, plan: Plan, size: NDArray[np.uint32]) -> None:
        self._plan, self._size = plan, size
        self._codes = np.zeros(HASHED + DENSE**2, np.int64)
        self._values = np.zeros(HASHED + DENSE**2)
        self._logs = np.zeros(len(size))
        self._stride = plan.largest | 1
        # About as many values as take the time of one call's overhead. A function may be slow.
        self._ahead = 256 if plan.problem.kernel.formula is None else 2048
        self.arrays = Cached(self._codes, self._values, self._logs, self._stride)

    def fetch(self, s: int, low: int, high: int) -> None:
        """Work out what the loop found missing among the classes low..high−1."""
        missing = low + np.flatnonzero(np.isnan(self._logs[low:high]))
        g = self._size[missing].astype(np.int64)
        small, large = np.minimum(s, g), np.maximum(s, g)
        try:
            self._logs[missing] = self._evaluate(small, large, self._ahead // len(missing))
        except KernelError:  # Only a pair that has really met may fail the run.
            self._ahead = 0
            self._logs[missing] = self._evaluate(small, large, 0)

    def _evaluate(
        self, small: NDArray[np.int64], large: NDArray[np.int64], width: int
    ) -> NDArray[np.float64]:
        """ln K(small, large). The next few larger sizes are cached too, since clusters grow."""
        plan, asked = self._plan, len(small)
        if width > 1:
            large = (large + np.arange(width)[:, None]).ravel()
            small = np.tile(small, width)
            can_meet = small + large <= plan.largest
            small, large = small[can_meet], large[can_meet]
        logs = plan.problem.kernel.log_rates(plan.unit * small, plan.unit * large)
        shared = (small * self._stride + large) & (HASHED - 1)
        places = np.where(large < DENSE, HASHED + small * DENSE + large, shared)
        codes = (small << SIZE_SHIFT) | large
        self._codes[places] = codes
        kept = self._codes[places] == codes  # Two pairs may have wanted one place.
        self._values[places[kept]] = logs[kept]
        return logs[:asked]
