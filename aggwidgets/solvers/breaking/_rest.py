"""The state at rest of any merges and breaks, whether or not they are in balance.

Every move changes the number of clusters by one. So at rest, the flow from one layer to the next
equals the flow back, which fixes the layers' probabilities once their shapes are known. A layer's
shape in turn follows from those of its two neighbours. Sweeps up and down the layers settle them
all, as quickly when breaks are rare as when they are common.

An iteration can also stand still because part of the process is very slow. So two are made, from
very different guesses, and the answer counts only once they agree on every state.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...formulas._arrays import Floats
from .._progress import Report
from ..numerics._sparse import sparse_matrix

_TOLERANCE = 1e-11
_PATIENCE = 100  # Sweeps in which the gap between the two iterations must fall to a third.


def closed_class(flows: Any, occupied: NDArray[np.bool_]) -> NDArray[np.bool_] | None:
    """The states among which every run ends up moving. None if there are several such sets."""
    reachable, last = _reached(flows, occupied)
    while True:
        one = np.arange(len(occupied)) == last
        ahead, behind = _reached(flows, one)[0], _reached(flows.T, one)[0]
        if (no_way_back := np.flatnonzero(ahead & ~behind)).size == 0:
            return ahead if behind[reachable].all() else None
        last = int(no_way_back[-1])


def _reached(flows: Any, states: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], int]:
    """All the states that these lead to, and one of the last to be reached."""
    newest = states
    while (further := (flows @ newest.astype(float) > 0) & ~states).any():
        states, newest = states | further, further
    return states, int(newest.argmax())


class Layer:
    """The states with one number of clusters, of which `members` are occupied at rest.

    Attributes:
        shape: their probabilities, given the layer, with a column for each iteration.
        merging, breaking: each state's total rate of that move.
        from_finer, from_coarser: the rates into this layer from its neighbours.
    """

    def __init__(self, members: NDArray[np.bool_]) -> None:
        self.members = members
        self.shape = np.zeros((len(members), 2))
        self.merging, self.breaking = np.zeros(len(members)), np.zeros(len(members))
        self.from_finer: Any = None
        self.from_coarser: Any = None

    def join(self, coarser: Self, source: Any, target: Any, merges: Floats, breaks: Floats) -> None:
        """Add the merges from `source` here to `target` in the next layer, and the breaks back."""
        here, there = len(self.members), len(coarser.members)
        self.merging = np.bincount(source, merges, here).astype(float)
        coarser.breaking = np.bincount(target, breaks, there).astype(float)
        coarser.from_finer = sparse_matrix(merges, target, source, (there, here))
        self.from_coarser = sparse_matrix(breaks, source, target, (here, there))


def at_rest(layers: Sequence[Layer], report: Report) -> Floats | None:
    """The probabilities of all the states, or None if the iterations don't come to agree."""
    used = [layer for layer in layers if layer.members.any()]
    random = np.random.default_rng(0)
    for layer in used:
        layer.shape[:, 0] = layer.members
        layer.shape[:, 1] = layer.members * np.exp(random.normal(0, 3, len(layer.members)))
        layer.shape /= layer.shape.sum(axis=0)
    with np.errstate(all="ignore"):
        if len(used) > 1 and not _settle(used, report):
            return None
    logs = np.cumsum([0, *map(_log_odds, used, used[1:])])
    for layer, weight in zip(used, np.exp(logs - np.logaddexp.reduce(logs)), strict=True):
        layer.shape *= weight
    return np.concatenate([layer.shape[:, 0] for layer in layers])


def _settle(layers: Sequence[Layer], report: Report) -> bool:
    gap_before = math.inf
    for sweeps in count(1):
        for i in [*range(len(layers)), *range(len(layers) - 2, 0, -1)]:
            _reshape(layers, i)
        one, other = np.vstack([layer.shape for layer in layers]).T + 1e-280
        gap = float(abs(np.log(one / other)).max())
        if gap < _TOLERANCE:
            return True
        if math.isnan(gap) or (sweeps % _PATIENCE == 0 and gap > gap_before / 3):
            break
        gap_before = gap if sweeps % _PATIENCE == 0 else gap_before
        report(int(100 * max(0, math.log(gap) / math.log(_TOLERANCE))), 100)
    return False


def _reshape(layers: Sequence[Layer], i: int) -> None:
    """As much comes in from each neighbour as goes out to it."""
    layer, inflow = layers[i], np.zeros_like(layers[i].shape)
    if i > 0:
        finer = layers[i - 1]
        weight = (layer.breaking @ layer.shape) / (finer.merging @ finer.shape)
        inflow += (layer.from_finer @ finer.shape) * weight
    if i < len(layers) - 1:
        coarser = layers[i + 1]
        weight = (layer.merging @ layer.shape) / (coarser.breaking @ coarser.shape)
        inflow += (layer.from_coarser @ coarser.shape) * weight
    inflow /= np.where(layer.members, layer.merging + layer.breaking, 1)[:, None]
    layer.shape = inflow / (np.ones(len(inflow)) @ inflow)


def _log_odds(finer: Layer, coarser: Layer) -> float:
    """ln of the coarser layer's probability over the finer's."""
    down, up = finer.merging @ finer.shape[:, 0], coarser.breaking @ coarser.shape[:, 0]
    return math.log(down) - math.log(up)
