"""Smoluchowski's equations, Eq. (C1), on a grid of sizes that thins out towards a cut-off.

Late in the process the mass sits at sizes of N² and beyond, far too many to follow one by one. So
the grid holds every small size, and then sizes in a geometric series. A merged cluster that falls
between grid points is shared among the six nearest with Lagrange's weights. That keeps the number
of clusters, their mass and the next four moments, and so gets Σ_g K(s, g) c_g right to sixth order
for a smooth kernel. The weights stand in for the c_g in such sums only: some are negative.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...formulas._arrays import Floats
from ..numerics._sparse import sparse_matrix

Sizes: TypeAlias = NDArray[np.int64]
Rates: TypeAlias = Callable[[Sizes, Sizes], Floats]

_STENCIL = np.arange(-2, 4)


def grid_sizes(cutoff: int, density: int) -> Sizes:
    """Sizes from 1 to `cutoff` or just past it, with gaps of at most 1/`density` of the size.

    >>> grid_sizes(20, 4).tolist()
    [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 18, 22]
    """
    sizes = [1]
    while sizes[-1] < cutoff:
        sizes.append(sizes[-1] + max(1, sizes[-1] // density))
    return np.array(sizes, dtype=np.int64)


class Grid:
    """The equations for y: a weight for each size, and last the mass that has passed the cut-off.

    With `active_gel`, that mass takes up clusters as if it were in clusters of the cut-off's size.
    """

    source = 0.0  # Of monomers.

    def __init__(self, rates: Rates, cutoff: int, density: int, *, active_gel: bool) -> None:
        self.sizes = x = grid_sizes(cutoff, density)
        self._rates, self._active_gel = rates, active_gel
        # Points past the cut-off complete the stencils. Their share goes to the gel.
        self._points = grid_sizes(6 * int(x[-1]), density)
        n = len(x)
        K = self.loss_rates(x)

        i, j = np.tril_indices(n)
        pairs, with_gel, gel = np.arange(len(i)), len(i) + np.arange(n), np.full(n, n)
        rate = K[i, j] * np.where(i == j, 0.5, 1)
        rows, shares = self._shares(x[i] + x[j])
        changes = [
            (shares * rate[:, None], rows, np.repeat(pairs, len(_STENCIL))),
            (-rate, i, pairs),
            (-rate, j, pairs),
            (-K[:, n], np.arange(n), with_gel),
            (K[:, n] * x, gel, with_gel),
        ]
        value, row, column = (
            np.concatenate([part.ravel() for part in parts]) for parts in zip(*changes, strict=True)
        )
        # Column p is the change that the pair (first[p], second[p]) makes, per unit of y·y.
        value, row, column = (part[value != 0] for part in (value, row, column))
        self._change = sparse_matrix(value, row, column, (n + 1, len(i) + n))
        self._first, self._second = np.append(i, gel), np.append(j, np.arange(n))
        # A pair's change depends on each of the two, in proportion to the other.
        pair = self._first[column], self._second[column]
        cells, others = np.tile(row, 2) * (n + 1) + np.append(*pair), np.append(*pair[::-1])
        self._derivative = sparse_matrix(np.tile(value, 2), others, cells, (n + 1, (n + 1) ** 2)).T

    def loss_rates(self, s: Sizes) -> Floats:
        """The matrix whose product with y is the rate at which a cluster of each size s merges."""
        K = self._rates(s[:, None], self.sizes[None, :])
        return np.column_stack([K, K[:, -1] / self.sizes[-1] * self._active_gel])

    def removal(self, s: Sizes) -> Floats:
        """The rate at which a cluster of each size is taken out of the box."""
        return np.zeros(len(s))

    def weights(self, s: Sizes, c: Floats) -> Floats:
        """The y that stands for concentrations c of the sizes s."""
        rows, shares = self._shares(s)
        y = np.zeros(len(self.sizes) + 1)
        np.add.at(y, rows, shares * c[:, None])
        return y

    def slope(self, y: Floats) -> Floats:
        """dy/dt̃."""
        return self._change @ (y[self._first] * y[self._second])

    def jacobian(self, y: Floats) -> Floats:
        """The derivative of `slope` with respect to y."""
        return (self._derivative @ y).reshape(len(y), len(y))

    def _shares(self, s: Sizes) -> tuple[Sizes, Floats]:
        """For a cluster of each size s, the entries of y that it adds to, and how much."""
        below = np.searchsorted(self._points, s, side="right") - 1
        rows = np.maximum(below, -_STENCIL[0])[:, None] + _STENCIL
        x = self._points[rows].astype(float)
        shares = np.ones(rows.shape)
        for a in range(len(_STENCIL)):
            for b in range(len(_STENCIL)):
                if a != b:
                    shares[:, a] *= (s - x[:, b]) / (x[:, a] - x[:, b])
        n = len(self.sizes)
        return np.minimum(rows, n), np.where(rows < n, shares, shares * x)
