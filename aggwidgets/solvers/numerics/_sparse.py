"""A matrix that is mostly zeros, for products with it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._host import has
from ...formulas._arrays import Floats


def sparse_matrix(
    values: Floats, rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]
) -> Any:
    """The matrix with these entries, of which repeated ones add up. It has `@` and `.T`."""
    if has("scipy"):
        from scipy.sparse import csr_array

        return csr_array((values, (rows, columns)), shape=shape)
    return _Entries(values, rows.astype(np.intp), columns.astype(np.intp), shape)


@dataclass(frozen=True)
class _Entries:
    values: Floats
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    shape: tuple[int, int]

    @property
    def T(self) -> "_Entries":
        return _Entries(self.values, self.columns, self.rows, self.shape[::-1])

    def __matmul__(self, x: Floats) -> NDArray[Any]:
        if x.ndim > 1:
            return np.column_stack([self @ column for column in x.T])
        return np.bincount(self.rows, self.values * x[self.columns], self.shape[0])
