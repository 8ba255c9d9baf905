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
from typing import NamedTuple

import numpy as np

from ..._host import Slices
from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._rule import Ints
from ._rates import Rates

_MOST_TERMS = 1e8  # In a guide's sums, unless it has only _FEWEST_ROWS.
_FEWEST_ROWS = 24
_LEAST_SHARE = 1e-40  # Of g − 1, for b_g: a wrong guide must not stop a size from splitting.

# From a path and the table of K to a_g/R at each stop. A path has ⟨n_g⟩, and ⟨R⟩ for size 0.
Loss = Callable[[Floats, Floats], Floats]
Fill = Callable[..., None]  # `guide_row`, which may be compiled.


class Run(NamedTuple):
    """What groups of chains found under one guide.

    Attributes:
        values: each group's estimate of ln F(Ω)/N!, where F(Ω) = P(Ω) Π n_g!.
        variance: the relative variance of one chain's weight, summed over the times it is redrawn.
        path: ⟨n_g⟩ at each of the guide's stops, with ⟨R⟩ for size 0.
        exposed: for each of the guide's rows, the state in which another split might have done
            most to R. For size 0 it has a bound on that: R after the split that was made, over the
            total rate among the other clusters.
    """

    values: Floats
    variance: float
    path: Floats
    exposed: Floats


@dataclass(frozen=True)
class Guide:
    """Row e is for the step nodes[e], and serves from stops[e + 1] back to stops[e]."""

    nodes: Ints
    stops: Ints
    log_u: Floats
    b: Floats

    def at(self, t: int) -> Floats:
        """ln u_g, for the states after t merges."""
        return self.log_u[self.stops.searchsorted(t, side="right") - 1]

    def along(self, path: Floats, rates: Rates, loss_on: Loss, fill: Fill) -> Slices["Guide"]:
        """The guide for a path that was seen at these stops."""
        nodes, stops, R = self.nodes, self.stops, path[:, 0]
        with np.errstate(over="ignore"):  # No drift is allowed to be large anyway.
            loss = np.clip(loss_on(path, rates.table), -1e6, 1e6)
        log_R = np.interp(nodes, stops[:-1], np.log(R))
        if stops[-2] > stops[-3]:  # The last node lies past the path's last stop.
            slope = (math.log(R[-1]) - math.log(R[-2])) / (stops[-2] - stops[-3])
            log_R[-1] += slope * (nodes[-1] - stops[-2])
        log_u, b = self.log_u.copy(), self.b.copy()
        merges = np.maximum(np.arange(len(rates.table)) - 1.0, 0)
        lengths = np.diff(nodes)
        drifts = np.clip(-np.diff(log_R)[:, None] - lengths[:, None] * loss[1:], -1e4, 1e4)
        spans = (2 * lengths / (nodes[:-1] + nodes[1:])).tolist()
        nearby = path + np.pad(path[1:], ((0, 1), (0, 0)))
        for e, (drift, span) in enumerate(zip(drifts, spans, strict=True), 1):
            fill(rates.log_splits, log_u[e], b[e], log_u[e - 1], b[e - 1], drift, span)
            # The equation takes S = t on the path. A factor on each merge restores that.
            if (S := nearby[e] @ b[e]) > 0:
                factor = nearby[e] @ merges / S
                log_u[e] -= math.log(factor) * merges
                b[e] *= factor
            if len(merges) > 50:  # Smaller rows take less time than a pause.
                yield e + 1, len(nodes)
        return replace(self, log_u=log_u, b=b)


def plain_guide(rates: Rates, state: State, fineness: float, fill: Fill) -> Guide:
    """The weights y_g in every row, of which there are about fineness · √t."""
    N, t, width = state.N, state.t, len(rates.table)
    rows = min(4 + fineness * math.sqrt(t), max(_FEWEST_ROWS, 4 * _MOST_TERMS / width**2))
    # The fewer the clusters, the more a merge changes R, so the closer the rows are.
    places = N - np.linspace(N ** (1 / 3), state.k ** (1 / 3), int(rows)) ** 3
    nodes = np.unique(places.round().astype(np.int64))
    stops = np.concatenate([[0], (nodes[1:] + nodes[:-1]) // 2, [t]])
    log_y, b = np.zeros((2, width))
    fill(rates.log_splits, log_y, b, log_y, b, b, math.inf)
    return Guide(nodes, stops, np.tile(log_y, (len(nodes), 1)), np.tile(b, (len(nodes), 1)))


def guide_row(
    log_splits: Floats,
    log_u: Floats,
    b: Floats,
    old_log_u: Floats,
    old_b: Floats,
    drift: Floats,
    span: float,
) -> None:
    """Fill ln u_g and b_g by one implicit step of Δ ln u_g = span · (b_g − (g−1)) + drift_g.

    An infinite span gives b_g = g − 1, which is Eq. (31) for y_g.
    """
    log_u[1], b[1] = 0.0, 0.0
    for g in range(2, len(b)):
        at, half = (g - 1) ** 2 // 4, g // 2
        terms = log_splits[at : at + half] + log_u[1 : half + 1] + log_u[g - 1 : g - half - 1 : -1]
        top = terms.max()
        if top == -np.inf:
            log_u[g], b[g] = top, 0.0
            continue
        log_gain, log_b = top + math.log(np.exp(terms - top).sum()), math.log(g - 1)
        if span < np.inf:
            # The trapezoid rule would ring at the large sizes, so they lean on the new b_g.
            new = max(span / 2, span - 1 / (g - 1))
            known = old_log_u[g] + (span - new) * old_b[g] - span * (g - 1)
            # ln b + new · b = goal. Newton's method comes down to the root from above.
            goal = log_gain - known - (drift[g] - g * drift[1])
            log_b = math.log(max(goal + math.log(new), 1.0) / new)
            for _ in range(6):
                rise = new * math.exp(log_b)
                log_b -= (log_b + rise - goal) / (1 + rise)
            log_b = max(log_b, math.log(_LEAST_SHARE * (g - 1)))
        log_u[g], b[g] = log_gain - log_b, math.exp(log_b)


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
