"""The distribution of every n_s at one step, from which the moments follow."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Census:
    """`table[i, j]` is proportional to the probability that n_s = `fewest[i]` + j, s = `sizes[i]`.

    The offset keeps the table small where a million monomers lose only a few. Entries are floats,
    Fractions or mpf, and `sizes` ascend.
    """

    sizes: NDArray[np.int64]
    fewest: NDArray[np.int64]
    table: NDArray[Any]

    def moments(self, N: int, rounded: Any = None) -> tuple[NDArray[Any], NDArray[Any]]:
        """⟨n_s⟩ and σ_s² for s = 0..N. The variance is a sum of squares, so no digits cancel."""
        P = self.table / self.table.sum(axis=1, keepdims=True)
        # Counting from the likeliest n keeps the digits of a variance that is nearly 0.
        mode = P.argmax(axis=1)
        j = (np.arange(P.shape[1]) - mode[:, None]).astype(P.dtype)
        shift = (P * j).sum(axis=1)
        mean = shift + (self.fewest + mode).astype(P.dtype)
        variance = (P * (j - shift[:, None]) ** 2).sum(axis=1)
        return _spread(mean, self.sizes, N, rounded), _spread(variance, self.sizes, N, rounded)

    def distribution(self, s: int, k: int, rounded: Any = None) -> NDArray[Any]:
        """P(n_s = n) for n = 0..k."""
        i = np.searchsorted(self.sizes, s)
        if i == len(self.sizes) or self.sizes[i] != s:
            return _spread([1], [0], k, rounded)
        row = self.table[i, : k + 1 - self.fewest[i]]
        return _spread(row / row.sum(), self.fewest[i] + np.arange(len(row)), k, rounded)


def _spread(values: Any, places: Any, last: int, rounded: Any) -> NDArray[Any]:
    """An array for 0..last, of floats or of what `rounded` makes, with 0 in the other places."""
    array = np.full(last + 1, rounded(0)) if rounded else np.zeros(last + 1)
    array[places] = [rounded(value) for value in values] if rounded else values
    return array
