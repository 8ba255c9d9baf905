"""The distribution of every n_s at one step, from which the moments follow."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# States: their probabilities, and a row each of sizes and of counts, padded with zeros.
Listed: TypeAlias = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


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


def answers(
    census: Census, listed: Callable[[], Iterable[Listed]], N: int, k: int, rounded: Any = None
) -> dict[str, Any]:
    """Arguments for Result. What needs whole states is found from `listed()`, when it is asked."""
    mean, variance = census.moments(N, rounded)

    def largest() -> NDArray[Any]:
        P = np.zeros(len(census.sizes), census.table.dtype)
        for weights, sizes, _ in listed():
            np.add.at(P, np.searchsorted(census.sizes, sizes.max(axis=1)), weights)
        return _spread(P / P.sum(), census.sizes, N, rounded)

    def covariance(s: int, g: int) -> Any:
        total = 0
        for weights, sizes, counts in listed():
            n_s, n_g = ((counts * (sizes == x)).sum(axis=1).astype(mean.dtype) for x in (s, g))
            total += weights @ ((n_s - mean[s]) * (n_g - mean[g]))
        return rounded(total) if rounded else total

    return {
        "mean": mean,
        "variance": variance,
        "distribution": lambda s: census.distribution(s, k, rounded),
        "largest": largest,
        "covariance": covariance,
    }


def _spread(values: Any, places: Any, last: int, rounded: Any) -> NDArray[Any]:
    """An array for 0..last, of floats or of what `rounded` makes, with 0 in the other places."""
    array = np.full(last + 1, rounded(0)) if rounded else np.zeros(last + 1)
    array[places] = [rounded(value) for value in values] if rounded else values
    return array
