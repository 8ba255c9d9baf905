"""Every state that merges can lead to from a start, and every such merge, whatever the rates.

A schedule puts one kernel after another on the same network, and a break is a merge run backwards.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...kernels._lookup import kernel
from ..exact._layer import Tick
from ..exact._sparse import SparseLayer
from ..numerics._sparse import sparse_matrix
from ._chain import Chain, States

LogRates = Callable[[NDArray[np.int64], NDArray[np.int64]], Floats]


@dataclass(frozen=True)
class Moves:
    """The merges from one layer to the next.

    Attributes:
        source, target: each merge's row in this layer, and in the next.
        s, g, kind: the distinct pairs of sizes, and which of them each merge joins.
        pairs: how many such pairs its source has.
        wholes: how many clusters of size s + g its target has.
    """

    source: NDArray[np.int32]
    target: NDArray[np.int32]
    s: NDArray[np.int64]
    g: NDArray[np.int64]
    kind: NDArray[Any]
    pairs: NDArray[np.float32]
    wholes: NDArray[np.float32]

    @classmethod
    def between(cls, layer: SparseLayer, after: SparseLayer, origins: Any, target: Any) -> Self:
        row, i, j = origins.T
        s, g = (layer.sizes[row, side].astype(np.int64) for side in (i, j))
        n_s, n_g = layer.counts[row, i], layer.counts[row, j]
        pairs = np.where(i == j, n_s * (n_s - 1) // 2, n_s * n_g).astype(np.float32)
        wholes = after.counts[target][after.sizes[target] == (s + g)[:, None]].astype(np.float32)
        distinct, kind = np.unique(s << 32 | g, return_inverse=True)
        kind = kind.astype(np.min_scalar_type(len(distinct)))
        return cls(row.copy(), target, distinct >> 32, distinct & 0xFFFFFFFF, kind, pairs, wholes)

    def log_merging(self, K: Kernel, N: int) -> Floats:
        """ln of each merge's rate."""
        return (K.log_rates(self.s, self.g) - np.log(N))[self.kind] + np.log(
            self.pairs, dtype=float
        )

    def log_breaking(self, log_F: LogRates) -> Floats:
        """ln of the rate at which each merge is undone."""
        each = log_F(self.s, self.g) - np.log(2) * (self.s == self.g)
        return each[self.kind] + np.log(self.wholes, dtype=float)


@dataclass(frozen=True)
class Network:
    N: int
    states: States
    moves: list[Moves]
    rows: list[slice]  # Each layer's place among all the states.

    @classmethod
    def of(cls, start: State, tick: Tick) -> Self:
        layers, moves = [SparseLayer.starting(kernel("constant"), start)], []
        for _ in range(start.k - 1):
            following, origins, target, _, _ = layers[-1].merges(tick)
            moves.append(Moves.between(layers[-1], following, origins, target))
            layers.append(following)
        ends = np.cumsum([0, *(len(layer.keys) for layer in layers)]).tolist()
        return cls(start.N, States(layers), moves, list(map(slice, ends, ends[1:])))

    def chain(self, K: Kernel) -> Chain:
        """The master equation of this kernel, with no breaks."""
        widths = [rows.stop - rows.start for rows in self.rows]
        chances, log_R = [], []
        for moves, here, onward in zip(self.moves, widths, widths[1:], strict=False):
            logs, source = moves.log_merging(K, self.N), moves.source
            log_R.append(np.logaddexp.reduceat(logs, np.searchsorted(source, np.arange(here))))
            chance = np.exp(logs - np.maximum(log_R[-1], -1e300)[source])
            chances.append(sparse_matrix(chance, source, moves.target, (here, onward)).T)
        return Chain(self.states, chances, np.concatenate([*log_R, [-np.inf]]), self.rows)
