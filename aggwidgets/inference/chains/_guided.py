"""Chains run backwards from a state, with a guide that trial runs have tuned to it.

Undone by the weights y_g, a chain's Σ ln R has a variance that grows as N, and a few chains soon
hold all the weight. But near the path that the chains take, R is almost a sum over clusters,
Σ n_g a_g with a_g = Σ_h K(g, h) ⟨n_h⟩ − K(g, g)/2. Weights that follow

    d ln u_g/dt = (b_g − (g−1))/t − a_g/R − d ln R/dt

cancel that sum, and what is left hardly grows with N. The guide changes the noise, never the mean.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...counting._state import State
from ...formulas._arrays import Floats
from ...solvers._progress import Report
from ._exact import log_arrangements
from ._loops import guide_row, run_chains
from ._rates import Rates

_TRIAL_CHAINS, _MOST_TRIALS = 24, 8
_GUIDE_TERMS = 1e8  # The most terms in a guide's sums, unless it has only _FEWEST_ROWS.
_FEWEST_ROWS = 24
_MOST_PLACES = 3_000_000


@dataclass(frozen=True)
class _Guide:
    log_u: Floats
    b: Floats


class Chains:
    """Unbiased estimates of P(Ω), for a state with t ≥ 2.

    Attributes:
        is_possible: False if the kernel can't build some cluster of the state.
        cost: the work of one chain, in units of about a nanosecond.
        most: how many chains fit in memory together.
        variance: roughly, that of one chain's ln(weight). `tune` finds it.
    """

    def __init__(self, rates: Rates, state: State, seed: int) -> None:
        self._rates, self._state, self._rng = rates, state, np.random.default_rng(seed)
        N, k, t, width = state.N, state.k, state.t, len(rates.table)
        rows = min(4 + 1.5 * math.sqrt(t), max(_FEWEST_ROWS, 4 * _GUIDE_TERMS / width**2))
        # The fewer the clusters, the more a merge changes R, so the closer the guide's rows are.
        nodes = N - np.linspace(N ** (1 / 3), k ** (1 / 3), int(rows)) ** 3
        self._nodes = np.unique(nodes.round().astype(np.int64))
        self._stops = np.concatenate([[0], (self._nodes[1:] + self._nodes[:-1]) // 2, [t]])
        log_y, b = np.zeros((2, width))
        guide_row(rates.log_splits, log_y, b, log_y, b, b, math.inf)
        self._guide = _Guide(*(np.tile(row, (len(self._nodes), 1)) for row in (log_y, b)))
        self._sizes, self._counts = np.array(list(state.counts.items())).T
        self.is_possible = bool(np.isfinite(log_y[self._sizes]).all())
        self._room = min(width, math.isqrt(2 * N) + 1)  # D distinct sizes weigh over D²/2.
        self.cost, self.most = t * (40 + 2 * len(self._sizes)), _MOST_PLACES // self._room
        self.variance = math.inf

    def tune(self, report: Report) -> None:
        """Guide each trial by the path of those before it, and keep the best guide."""
        guide, path = self._guide, None
        for trial in range(_MOST_TRIALS):
            _, variance, seen = self._run(guide, _TRIAL_CHAINS)
            report(trial + 1, _MOST_TRIALS)
            best = self.variance
            if variance < best:
                self._guide, self.variance = guide, variance
            if self.variance < 0.5 or (self.variance < 4 and variance > 0.7 * best):
                break
            # A guide that overshot would do so again, the other way.
            path = seen if path is None or variance < best / 2 else (path + seen) / 2
            guide = self._guide_along(path)

    def run(self, chains: int) -> float:
        """The ln of one estimate, from so many chains together."""
        return self._run(self._guide, chains)[0] + log_arrangements(self._state)

    def _run(self, guide: _Guide, chains: int) -> tuple[float, float, Floats]:
        """The path has ⟨n_g⟩ at each stop, and ⟨R⟩ in the place of size 0."""
        rates, used = self._rates, len(self._sizes)
        size, n = np.zeros((chains, self._room), np.uint32), np.zeros((chains, self._room))
        size[:, :used], n[:, :used] = self._sizes, self._counts
        path, R = np.zeros_like(guide.b), np.zeros(len(guide.b))
        tables = (rates.table, rates.log_splits, guide.log_u, guide.b, self._stops)
        value, variance = run_chains(*tables, size, n, used, self._rng, path, R)
        if math.isnan(value):
            raise rates.too_extreme()
        path[:, 0] = R
        return value, variance, path

    def _guide_along(self, path: Floats) -> _Guide:
        K, stops, nodes = self._rates.table, self._stops, self._nodes
        R = path[:, 0]
        loss = (path @ K - K.diagonal() / 2) / R[:, None]
        middles = (nodes[1:] + nodes[:-1]) / 2
        log_R = np.interp(nodes, stops[:-1], np.log(R))
        if stops[-2] > stops[-3]:  # The last node lies past the path's last stop.
            slope = math.log(R[-1] / R[-2]) / (stops[-2] - stops[-3])
            log_R[-1] += slope * (nodes[-1] - stops[-2])
        log_u, b = self._guide.log_u.copy(), self._guide.b.copy()
        merges = np.arange(len(K)) - 1.0
        merges[0] = 0
        for e, length in enumerate(np.diff(nodes), 1):
            drift = log_R[e - 1] - log_R[e] - length * loss[e]
            old = (log_u[e - 1], b[e - 1])
            guide_row(self._rates.log_splits, log_u[e], b[e], *old, drift, length / middles[e - 1])
            # The equation takes S = t on the path. A factor on each merge restores that.
            near = path[e : e + 2].sum(axis=0)
            if (S := near @ b[e]) > 0:
                factor = near @ merges / S
                log_u[e] -= math.log(factor) * merges
                b[e] *= factor
        return _Guide(log_u, b)
