"""The weights u_g that steer the chains, with a row for each stretch of steps.

Undone by the weights y_g, a chain's Σ ln R has a variance that grows as N, and a few chains soon
hold all the weight. But near the path that the chains take, R is almost a sum over clusters,
Σ n_g a_g with a_g = Σ_h K(g, h) ⟨n_h⟩ − K(g, g)/2. Weights that follow

    d ln u_g/dt = (b_g − (g−1))/t − a_g/R − d ln R/dt

cancel that sum, and what is left hardly grows with N. A guide changes the noise, never the mean.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._rule import Ints
from ._loops import guide_row
from ._rates import Rates

_MOST_TERMS = 1e8  # In a guide's sums, unless it has only _FEWEST_ROWS.
_FEWEST_ROWS = 24

# From a path and the table of K to a_g/R at each stop. A path has ⟨n_g⟩, and ⟨R⟩ for size 0.
Loss = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Guide:
    """Row e is for the step nodes[e], and serves from stops[e + 1] back to stops[e]."""

    nodes: Ints
    stops: Ints
    log_u: Floats
    b: Floats

    def along(self, path: Floats, rates: Rates, loss_on: Loss) -> "Guide":
        """The guide for a path that was seen at these stops."""
        nodes, stops, R = self.nodes, self.stops, path[:, 0]
        loss, log_R = loss_on(path, rates.table), np.interp(nodes, stops[:-1], np.log(R))
        if stops[-2] > stops[-3]:  # The last node lies past the path's last stop.
            slope = (math.log(R[-1]) - math.log(R[-2])) / (stops[-2] - stops[-3])
            log_R[-1] += slope * (nodes[-1] - stops[-2])
        log_u, b = self.log_u.copy(), self.b.copy()
        merges = np.maximum(np.arange(len(rates.table)) - 1.0, 0)
        for e, length in enumerate(np.diff(nodes), 1):
            drift = np.clip(log_R[e - 1] - log_R[e] - length * loss[e], -1e4, 1e4)
            span = 2 * length / (nodes[e - 1] + nodes[e])
            guide_row(rates.log_splits, log_u[e], b[e], log_u[e - 1], b[e - 1], drift, span)
            # The equation takes S = t on the path. A factor on each merge restores that.
            near = path[e : e + 2].sum(axis=0)
            if (S := near @ b[e]) > 0:
                factor = near @ merges / S
                log_u[e] -= math.log(factor) * merges
                b[e] *= factor
        return replace(self, log_u=log_u, b=b)


def plain_guide(rates: Rates, state: State, fineness: float) -> Guide:
    """The weights y_g in every row, of which there are about fineness · √t."""
    N, t, width = state.N, state.t, len(rates.table)
    rows = min(4 + fineness * math.sqrt(t), max(_FEWEST_ROWS, 4 * _MOST_TERMS / width**2))
    # The fewer the clusters, the more a merge changes R, so the closer the rows are.
    places = N - np.linspace(N ** (1 / 3), state.k ** (1 / 3), int(rows)) ** 3
    nodes = np.unique(places.round().astype(np.int64))
    stops = np.concatenate([[0], (nodes[1:] + nodes[:-1]) // 2, [t]])
    log_y, b = np.zeros((2, width))
    guide_row(rates.log_splits, log_y, b, log_y, b, b, math.inf)
    return Guide(nodes, stops, np.tile(log_y, (len(nodes), 1)), np.tile(b, (len(nodes), 1)))


def mean_loss(path: Floats, K: Floats) -> Floats:
    return (path @ K - K.diagonal() / 2) / path[:, :1]


def loss_beside_a_giant(path: Floats, K: Floats) -> Floats:
    """For kernels that are steep in both sizes, where `mean_loss` lets a giant meet itself."""
    n, sizes = path[:, 1:], np.arange(1, len(K))
    at_least = np.cumsum(n[:, ::-1], axis=1)[:, ::-1]
    first = np.minimum(at_least, 1)
    largest = -np.diff(first, append=0)  # The share of each size in the largest cluster.
    G, second = first.sum(axis=1), (np.minimum(at_least, 2) - first).sum(axis=1)
    is_giant = (sizes > np.sqrt(G * second)[:, None]) & (2 * second < G)[:, None]
    K = K[1:, 1:]
    a = (n - largest) @ K + np.where(is_giant, 0, largest @ K - K.diagonal() / 2)
    share = np.maximum(a / path[:, :1], 0)
    # A cluster that would multiply R costs only the logarithm of that.
    return np.pad(np.minimum(share, 1) + np.log(np.maximum(share, 1)), ((0, 0), (1, 0)))
