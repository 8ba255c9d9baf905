"""Chains run backwards from a state, under the best guide that trial runs can find."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...counting._state import State
from ...formulas._arrays import Floats
from ...solvers._progress import Report
from ._exact import log_arrangements
from ._guide import Guide, Loss, loss_beside_a_giant, mean_loss, plain_guide
from ._loops import run_chains
from ._rates import Rates

_FEWEST_CHAINS, _TRIALS = 8, 7
_COARSE, _FINE = 1.5, 8
_ROUGH, _ROUGH_FACTOR, _ROUGH_GUIDES = 0.5, 8, 5
_CALM = 0.5  # A variance that needs no better guide.
_MOST_PLACES = 3_000_000
# An unbiased estimate is over e^x times the truth with a probability under e^−x. So a guide whose
# trial falls this far below another's has led the chains past the histories that matter.
_ASTRAY = 5


class _Trial(NamedTuple):
    guide: Guide
    value: float
    variance: float
    roughness: float


class Chains:
    """Unbiased estimates of P(Ω), for a state with t ≥ 2.

    Attributes:
        is_possible: False if the kernel can't build some cluster of the state.
        cost: the work of one chain, in units of about a nanosecond.
        most: how many chains fit in memory together.
    """

    def __init__(self, rates: Rates, state: State, seed: int) -> None:
        self._rates, self._state, self._rng = rates, state, np.random.default_rng(seed)
        self._sizes, self._counts = np.array(list(state.counts.items())).T
        # D distinct sizes weigh over D²/2.
        self._room = min(len(rates.table), math.isqrt(2 * state.N) + 1)
        self._plain = plain_guide(rates, state, _COARSE)
        self._trials: list[_Trial] = []
        self.is_possible = bool(np.isfinite(self._plain.log_u[0, self._sizes]).all())
        self.cost, self.most = state.t * (40 + 2 * len(self._sizes)), _MOST_PLACES // self._room

    @property
    def floor(self) -> float:
        """A value that ln P(Ω) is all but sure to exceed, given the trials."""
        return max(trial.value for trial in self._trials) - _ASTRAY

    @property
    def variance(self) -> float:
        """Roughly, the relative variance of one chain's weight."""
        return self._best.variance

    @property
    def roughness(self) -> float:
        """Σ (Δ ln R)² over the merges, with R for each pair: large where one merge counts for much.

        A guide is a tangent, so it is then blind to some histories, which no spread can reveal.
        """
        return self._best.roughness

    @property
    def fewest(self) -> int:
        """The fewest chains that are worth running together."""
        return _FEWEST_CHAINS * (_ROUGH_FACTOR if self.roughness > _ROUGH else 1)

    @property
    def _best(self) -> _Trial:
        return self._ranked()[0]

    def _ranked(self) -> list[_Trial]:
        floor = self.floor
        return sorted((x for x in self._trials if x.value >= floor), key=lambda x: x.variance)

    def tune(self, report: Report, *, thorough: bool) -> None:
        """Try guides, of each kind that the state may need."""

        def tick() -> None:
            report(len(self._trials), 3 * _TRIALS + 2)

        path = self._try(self._plain)
        loss: Loss = mean_loss
        least = _ROUGH_GUIDES if self.roughness > _ROUGH else 1
        self._improve(self._plain, path, loss, tick, least)
        K, G = self._rates.table, self._sizes[-1]
        has_giant = self._counts[-1] == 1 and 2 * self._sizes[:-1].max(initial=0) < G
        if has_giant and (self.variance > 2 * _CALM or K[G, G] > 10 * path[-1, 0]):
            before = self._best
            self._improve(self._plain, path, loss_beside_a_giant, tick, least=2)
            loss = loss if self._best is before else loss_beside_a_giant
        if thorough and self.variance > 2 * _CALM:
            fine = plain_guide(self._rates, self._state, _FINE)
            self._improve(fine, self._try(fine), loss, tick)

    def run(self, chains: int, group: int) -> float:
        """The ln of one estimate. On a rough path, groups take turns with the best few guides."""
        trials = self._ranked()[: _ROUGH_GUIDES if self.roughness > _ROUGH else 1]
        return self._run(trials[group % len(trials)].guide, chains)[0]

    def _improve(
        self, guide: Guide, path: Floats, loss: Loss, tick: Callable[[], None], least: int = 0
    ) -> None:
        """Guide each trial by the paths of those before it."""
        for done in range(_TRIALS):
            if self.variance < _CALM and done >= least:
                return
            before = self.variance
            seen = self._try(guide.along(path, self._rates, loss))
            # A guide that overshot would do so again, the other way.
            path = seen if self.variance < before / 2 else (path + seen) / 2
            tick()

    def _try(self, guide: Guide) -> Floats:
        chains = 3 * (self.fewest if self._trials else _FEWEST_CHAINS)
        value, variance, path = self._run(guide, chains)
        stops, first = np.unique(guide.stops[:-1], return_index=True)
        k = self._state.N - stops
        changes = np.diff(np.log(path[first, 0]) - np.log(k * (k - 1.0)))
        self._trials.append(
            _Trial(guide, value, variance, float(changes**2 @ (1 / np.diff(stops))))
        )
        return path

    def _run(self, guide: Guide, chains: int) -> tuple[float, float, Floats]:
        rates, used = self._rates, len(self._sizes)
        size, n = np.zeros((chains, self._room), np.uint32), np.zeros((chains, self._room))
        size[:, :used], n[:, :used] = self._sizes, self._counts
        path, R = np.zeros_like(guide.b), np.zeros(len(guide.b))
        tables = (rates.table, rates.log_splits, guide.log_u, guide.b, guide.stops)
        value, variance = run_chains(*tables, size, n, used, self._rng, path, R)
        if math.isnan(value):
            raise rates.too_extreme()
        path[:, 0] = R
        return value + log_arrangements(self._state), variance, path
