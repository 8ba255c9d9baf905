"""Chains run backwards from a state, under the best guide that trial runs can find."""

import math
from typing import NamedTuple

import numpy as np

from ..._host import Slices, has_numba, stretched
from ...counting._state import State
from ...formulas._arrays import Floats
from ._guide import Guide, Loss, guide_row, loss_beside_a_giant, mean_loss, plain_guide
from ._rates import Rates, log_arrangements
from ._sums import hidden_gain
from ._twin import run_groups

GROUPS = 20
_FEWEST_CHAINS, _TRIALS = 8, 7
_COARSE, _FINE = 1.5, 8
_ROUGH, _ROUGH_FACTOR, _ROUGH_GUIDES = 0.5, 8, 5
_CALM = 0.5  # A variance that needs no better guide.
_MOST_PLACES = 3_000_000
# An unbiased estimate is over e^x times the truth with a probability under e^−x. So a guide whose
# trial falls this far below another's has led the chains past the histories that matter.
ASTRAY = 5
# The error from histories that no chain finds: for each √roughness, and each unit of hidden gain
# in ln R. Up to the second figure of each pair there is none. All are set against `solve`.
_ROUGHNESS_ERROR, _SMOOTH = 0.05, 0.15
_GAIN_ERROR, _HARMLESS_GAIN = 0.25, math.log(1.5)
# A giant under a kernel of higher degree may have grown alone, on a path that no trial comes near.
_RUNAWAY_ERROR, _RUNAWAY_DEGREE = 1.5, 2.3


class _Trial(NamedTuple):
    guide: Guide
    value: float
    variance: float
    roughness: float
    exposed: Floats


class Chains:
    """Unbiased estimates of P(Ω), for a state with t ≥ 2.

    Attributes:
        is_possible: False if the kernel can't build some cluster of the state.
        cost: the work of one chain, in units of about a nanosecond.
        most: how many chains of a group fit in memory.
        plain: the guide that has the weights y_g throughout.
    """

    def __init__(self, rates: Rates, state: State, rng: np.random.Generator) -> None:
        self._rates, self._state, self._rng = rates, state, rng
        self._sizes, self._trials = np.array(list(state.counts)), list[_Trial]()
        width = len(rates.table)
        if has_numba():
            from . import _loops

            self._run_groups, self._fill = _loops.run_groups, _loops.compiled_guide_row
            self.cost = state.t * (40 + 2 * len(self._sizes))
            self.most = _MOST_PLACES // min(width, math.isqrt(2 * state.N) + 1)
        else:
            self._run_groups, self._fill = run_groups, guide_row
            self.cost = state.t * (150 + 8 * width)
            self.most = _MOST_PLACES // (width * GROUPS)
        self.plain = plain_guide(rates, state, _COARSE, self._fill)
        self.is_possible = bool(np.isfinite(self.plain.log_u[0, self._sizes]).all())

    @property
    def floor(self) -> float:
        """A value that ln P(Ω) is all but sure to exceed, given the trials."""
        return max(trial.value for trial in self._trials) - ASTRAY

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

    def best_guides(self, count: int) -> list[Guide]:
        return [trial.guide for trial in self._ranked()[:count]]

    def unseen_error(self) -> float:
        """The error in ln P that may come from rare histories, which no spread can show.

        A split that the chains seldom make carries much weight if it leaves a far smaller R than
        their usual ones do. So every split is tried, in the snapshot and in the states of the best
        trial that are most exposed to that.
        """
        guide, exposed = self._best.guide, self._best.exposed
        snapshot = np.zeros(len(self._rates.table))
        snapshot[self._sizes] = list(self._state.counts.values())
        gain = hidden_gain(self._rates, snapshot, guide.log_u[-1])
        for e in np.flatnonzero(exposed[:, 0] > math.exp(_HARMLESS_GAIN)):
            n = np.append(0, exposed[e, 1:])
            gain = max(gain, hidden_gain(self._rates, n, guide.log_u[e]))
        return math.hypot(
            _GAIN_ERROR * max(gain - _HARMLESS_GAIN, 0),
            _ROUGHNESS_ERROR * math.sqrt(self.roughness) if self.roughness > _SMOOTH else 0,
            _RUNAWAY_ERROR if self.may_have_run_away else 0,
        )

    @property
    def may_have_run_away(self) -> bool:
        K, G = self._rates.table, self._sizes[-1]
        half = (G + 1) // 2
        return self._has_giant and K[G, G] > (G / half) ** _RUNAWAY_DEGREE * K[half, half]

    @property
    def _has_giant(self) -> bool:
        G = self._sizes[-1]
        return self._state.counts[G] == 1 and 2 * self._sizes[:-1].max(initial=0) < G

    def tune(self, *, thorough: bool) -> Slices[None]:
        """Try guides, of each kind that the state may need."""
        for _ in self._tuned(thorough):
            yield len(self._trials), 3 * _TRIALS + 2

    def run(self, chains: int) -> Slices[Floats]:
        """The ln of each group's estimate. On a rough path, they take turns with a few guides."""
        guides = self.best_guides(_ROUGH_GUIDES if self.roughness > _ROUGH else 1)
        values = np.empty(GROUPS)
        for i, guide in enumerate(guides):
            own = values[i :: len(guides)]
            work = self._run_groups(self._rates, self._state, guide, len(own), chains, self._rng)
            own[:] = (yield from stretched(work, i, i + 1, len(guides))).values
        return values + log_arrangements(self._state)

    def _tuned(self, thorough: bool) -> Slices[None]:
        path = yield from self._try(self.plain)
        loss: Loss = mean_loss
        least = _ROUGH_GUIDES if self.roughness > _ROUGH else 1
        yield from self._improve(self.plain, path, loss, least)
        K, G = self._rates.table, self._sizes[-1]
        if self._has_giant and (self.variance > 2 * _CALM or K[G, G] > 10 * path[-1, 0]):
            before = self._best
            yield from self._improve(self.plain, path, loss_beside_a_giant, least=2)
            loss = loss if self._best is before else loss_beside_a_giant
        if thorough and self.variance > 2 * _CALM:
            fine = plain_guide(self._rates, self._state, _FINE, self._fill)
            yield from self._improve(fine, (yield from self._try(fine)), loss)

    def _improve(self, guide: Guide, path: Floats, loss: Loss, least: int = 0) -> Slices[None]:
        """Guide each trial by the paths of those before it."""
        for done in range(_TRIALS):
            if self.variance < _CALM and done >= least:
                return
            before = self.variance
            seen = yield from self._try(
                (yield from guide.along(path, self._rates, loss, self._fill))
            )
            # A guide that overshot would do so again, the other way.
            path = seen if self.variance < before / 2 else (path + seen) / 2

    def _try(self, guide: Guide) -> Slices[Floats]:
        chains = 3 * (self.fewest if self._trials else _FEWEST_CHAINS)
        run = yield from self._run_groups(self._rates, self._state, guide, 1, chains, self._rng)
        stops, first = np.unique(guide.stops[:-1], return_index=True)
        k = self._state.N - stops
        changes = np.diff(np.log(run.path[first, 0]) - np.log(k * (k - 1.0)))
        roughness = float(changes**2 @ (1 / np.diff(stops)))
        value = run.values[0] + log_arrangements(self._state)
        self._trials.append(_Trial(guide, value, run.variance, roughness, run.exposed))
        return run.path
