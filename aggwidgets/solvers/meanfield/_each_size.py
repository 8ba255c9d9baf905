"""The concentration of every size, from a run on a grid that skips most of them.

The run gives the rate L_s(t̃) at which a cluster of size s merges. Then Eq. (C1) reads

    dc_s/dt̃ = ½ Σ_h K(h, s − h) c_h c_{s−h} − L_s c_s,

which is linear in c_s and otherwise involves smaller sizes only. So the sizes are solved in turn,
each for all times at once, by Radau collocation. That is stable however large L_s is.
"""

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from ...formulas._arrays import Floats
from ..numerics._stiff import radau_rule
from ._evolve import Run
from ._grid import Rates

_STAGES = 5
_NODES, _INTEGRATE = radau_rule(_STAGES)
_BLOCK = 32


def each_size(
    run: Run,
    rates: Rates,
    start: dict[int, float],
    largest: int,
    panels: int,
    floor: float,
    report: Callable[[int], object],
) -> Floats:
    """c_s at [mark, s], for sizes up to `largest`. It stops at a tail below `floor`."""
    # The integrator's steps are short where things change fast, so the panels follow them.
    last = len(run.steps) - 1
    edges = np.interp(np.linspace(0, last, panels + 1), np.arange(last + 1), run.steps)
    edges = np.union1d(edges, run.marks)
    marked = _STAGES * np.searchsorted(edges, run.marks) - 1
    widths = np.diff(edges)[:, None]
    z = edges[:-1, None] + widths * _NODES
    dt = widths * np.exp(z)
    y = run.y(z.ravel())
    clusters = run.final[:-1].sum()

    c = np.zeros((largest + 1, z.size))
    for first in range(1, largest + 1, _BLOCK):
        report(first)
        block = np.arange(first, min(first + _BLOCK, largest + 1))
        losses = run.grid.loss_rates(block) @ y + run.grid.removal(block)[:, None]
        losses = losses.reshape(-1, *z.shape)
        inverses = np.linalg.inv(np.eye(_STAGES) + _INTEGRATE * (losses * dt)[:, :, None, :])
        h = np.arange(1, block[-1] // 2 + 1)
        K = rates(h, np.maximum(block[:, None] - h, 1))
        for s, inverse, K_s in zip(block.tolist(), inverses, K, strict=True):
            half = s // 2
            if s % 2 == 0:
                K_s[half - 1] /= 2
            gain = K_s[:half] @ (c[1 : half + 1] * c[s - 1 : s - 1 - half : -1])
            if s == 1:
                gain += run.grid.source
            c[s] = _solve(inverse, (gain.reshape(z.shape) * dt) @ _INTEGRATE.T, start.get(s, 0.0))

        # A low stretch is the tail, and not a gap, only if the clusters are all accounted for.
        stretch = c[max(0, s - max(_BLOCK, *start)) : s + 1, -1]
        if s > max(start) and abs(stretch).max() < floor and c[:, -1].sum() > 0.999 * clusters:
            break
    return c[:, marked].T


def _solve(inverse: Floats, gained: Floats, initial: float) -> Floats:
    """c at every node: what survives from its panel's start, plus what is made within the panel."""
    survives = inverse.sum(axis=2)
    made = (inverse @ gained[:, :, None])[:, :, 0]
    ends = zip(survives[:-1, -1].tolist(), made[:-1, -1].tolist(), strict=True)
    starts = np.fromiter(
        accumulate(ends, lambda c, end: c * end[0] + end[1], initial=initial), float
    )
    c = (survives * starts[:, None] + made).ravel()
    # Products of smaller numbers would be subnormal, which is slow.
    return np.where(abs(c) < 1e-150, 0, c)
