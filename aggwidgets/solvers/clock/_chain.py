"""The master equation in clock time, dP/dt̃ = QP, on all the states at once.

Rates may differ by any factor, so the equation is stiff. Each step of length h applies a Padé
approximant of e^{hQ}, which damps what is too fast to follow. It is a product of factors
1/(1 − hQ/β), and since merges only lead onwards, each of those is one pass down the layers.
Steps are halved until two answers agree on every state's probability.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from math import comb, perm
from typing import Any

import numpy as np

from ..._errors import OutOfReachError
from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from .._progress import Report
from ..exact._census import Census
from ..exact._layer import Tick
from ..exact._sparse import SparseLayer, key_of
from ..numerics._sparse import sparse_matrix

_POLES = 12
_RELATIVE, _ABSOLUTE = 1e-9, 1e-25
_MOST_STEPS = 2048
_FASTEST = 300  # Of ln(hR): a state that is left sooner than this is left at once all the same.


@dataclass(frozen=True)
class Chain:
    """Every state that can be reached, layer after layer, with the merges between them."""

    states: "States"
    chances: list[Any]  # Sparse: the probability of [state of the next layer, state of this one].
    log_R: Floats  # ln of each state's total rate, K/N summed over its pairs.
    rows: list[slice]  # Each layer's place among all the states.

    @classmethod
    def of(cls, K: Kernel, start: State, tick: Tick) -> "Chain":
        layers, chances, log_R = [SparseLayer.starting(K, start)], [], []
        for _ in range(start.k - 1):
            following, origins, target, chance, logs = layers[-1].merges(tick)
            if not len(chance):  # Every state here is a dead end.
                break
            shape = len(logs), len(following.keys)
            chances.append(sparse_matrix(chance, origins[:, 0], target, shape).T)
            layers.append(following)
            log_R.append(logs - np.log(start.N))
        log_R.append(np.full(len(layers[-1].keys), -np.inf))
        ends = np.cumsum([0, *map(len, log_R)]).tolist()
        return cls(States(layers), chances, np.concatenate(log_R), list(map(slice, ends, ends[1:])))

    def at_times(self, times: list[float], report: Report) -> Iterator[Floats]:
        """P(Ω) of all the states, at each of the rising times."""
        P, now = np.eye(1, len(self.log_R))[0], 0.0
        for i, time in enumerate(times):
            if time > now:
                P = self._later(P, now, time, partial(report, i, len(times)))
            now = time
            yield P

    def later(self, P: Floats, duration: float, report: Report) -> Floats:
        """The probabilities so much later."""
        return self._later(P, 0, duration, partial(report, 0, 1))

    def first_passage(self, size: int) -> tuple[float, float] | None:
        """The mean and spread of the time until a cluster has at least this size, if it is sure.

        Both follow from the end backwards: a state's wait adds to that of the state that follows.
        """
        reached = self.states.sizes.max(axis=1) >= size
        waiting = ~reached & (self.log_R > -np.inf)
        log_unit = -self.log_R[waiting].min(initial=np.inf)
        wait = np.where(waiting, np.exp(-np.where(waiting, self.log_R + log_unit, 0)), 0)
        mean, square, stuck = wait.copy(), 2 * wait**2, ~reached & ~waiting
        for chances, rows, onward in reversed(self._merges):
            later = chances.T @ np.column_stack([mean[onward], square[onward], stuck[onward]])
            later *= waiting[rows, None]
            mean[rows] += later[:, 0]
            square[rows] += later[:, 1] + 2 * wait[rows] * later[:, 0]
            stuck[rows] |= later[:, 2] > 0
        if stuck[0]:
            return None
        with np.errstate(over="ignore"):
            unit = float(np.exp(log_unit))
        return unit * float(mean[0]), unit * float(np.sqrt(square[0] - mean[0] ** 2))

    @property
    def _merges(self) -> list[tuple[Any, slice, slice]]:
        return list(zip(self.chances, self.rows, self.rows[1:], strict=False))

    def _later(self, P: Floats, now: float, time: float, alive: Any) -> Floats:
        steps = max(1, round(6 * (1 - now / time)))
        coarse = self._stepped(P, time - now, steps, alive)
        while (steps := 2 * steps) <= _MOST_STEPS:
            fine = self._stepped(P, time - now, steps, alive)
            error = abs(fine - coarse)
            if (error <= _RELATIVE * fine + _ABSOLUTE).all():
                return np.where(error < fine / 2, fine, 0)  # What has no digit right is 0.
            coarse = fine
        raise OutOfReachError(
            f"time = {time:g} is out of reach for solve: the master equation's answer doesn't "
            "settle as its steps are shortened. Use simulate."
        )

    def _stepped(self, P: Floats, length: float, steps: int, alive: Any) -> Floats:
        hR = np.exp(np.minimum(self.log_R + np.log(length) - np.log(steps), _FASTEST))
        merges, stays = self._merges, [pole / (pole + hR) for pole, _, _ in _factors()]
        for _ in range(steps):
            for (pole, direct, residue), stay in zip(_factors(), stays, strict=True):
                alive()
                x, leave = P.astype(complex), stay * hR * (1 / pole)
                for chances, rows, onward in merges:
                    flow = (x[rows] * leave[rows]).view(float).reshape(-1, 2)
                    x[onward] += (chances @ flow).view(complex)[:, 0]
                P = direct * P + (residue * stay * x).real
                P[abs(P) < 1e-200] = 0  # Subnormal numbers are slow.
        return P


class States:
    """The states of all the layers in one list, as a SparseLayer keeps them."""

    def __init__(self, layers: list[SparseLayer]) -> None:
        width = max(layer.sizes.shape[1] for layer in layers)

        def stacked(arrays: Iterator[Any]) -> Any:
            return np.vstack([np.pad(a, [(0, 0), (0, width - a.shape[1])]) for a in arrays])

        self.sizes = stacked(layer.sizes for layer in layers)
        self.counts = stacked(layer.counts for layer in layers)
        self._keys = np.concatenate([layer.keys for layer in layers])
        real = self.counts > 0
        self._present = np.unique(self.sizes[real]).astype(np.int64)
        self._width = int(self.counts.max()) + 1
        cells = np.searchsorted(self._present, self.sizes[real]) * self._width + self.counts[real]
        self._cells, self._runs = cells.astype(np.int32), real.sum(axis=1, dtype=np.int8)

    def census(self, P: Floats) -> Census:
        shape = len(self._present), self._width
        table = np.bincount(self._cells, np.repeat(P, self._runs), shape[0] * shape[1])
        table = table.reshape(shape).astype(float)
        table[:, 0] = P.sum() - table.sum(axis=1)
        for likely in np.flatnonzero(table[:, 0] < 1e-3):  # The difference has lost digits.
            table[likely, 0] = P[(self.sizes != self._present[likely]).all(axis=1)].sum()
        return Census(self._present, np.zeros_like(self._present), table)

    def probability(self, P: Floats, state: State) -> float:
        return float(P @ self.certainly(state))

    def certainly(self, state: State) -> Floats:
        """The probabilities that put the system in this state."""
        return (self._keys == key_of(state)).astype(float)


@cache
def _factors() -> list[tuple[complex, float, complex]]:
    """(β, c, d) for each factor c + Re d/(1 − z/β) of the approximant of degrees 10 and 12."""

    def roots(degree: int, sign: int) -> Any:
        terms = [sign**j * comb(degree, j) / perm(2 * _POLES - 2, j) for j in range(degree + 1)]
        found = 16 * np.roots((np.array(terms) * 16.0 ** np.arange(degree + 1))[::-1])
        return sorted(found[found.imag > 0], key=lambda root: root.imag)

    factors = []
    for pole, zero in zip(roots(_POLES, -1), [*roots(_POLES - 2, 1), np.inf], strict=True):
        residue = 2 * (1 - pole / zero) * (1 - pole / np.conj(zero)) / (1 - pole / np.conj(pole))
        factors.append((pole, abs(pole / zero) ** 2, residue))
    return factors
