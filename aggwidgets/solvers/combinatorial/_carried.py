"""The reduced weights, carried along the process through the mean field c:

    dy_g/dt̃ = ½ Σ_h K(h, g−h) y_h y_{g−h} − y_g [Σ_h K(g, h) c_h − K(g, g)/(2N)].

The bracket is the rate of meeting the other clusters, so it is not allowed to fall below 0.

This is linear in y_g, and otherwise holds smaller sizes only. So the sizes are solved in turn, each
for all times at once: y_g = e^−Λ ∫ gain e^Λ dt̃, where Λ is the bracket's integral. All is done in
logarithms, which keeps the relative accuracy of weights that span thousands of decades.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from .._progress import Report, stretch
from ..meanfield._grid import Sizes
from ..process import Stage
from ._surroundings import Surroundings, surroundings

_BLOCK = 64
_STENCIL = 6
_PAST_THE_END = 2  # Nodes, which complete the stencil there.
_LARGEST_LOG_RATE = 300
_CUT_SHORT = "the mean field's rates grow too uneven, or fall to 0, before that step"


class BrokeDown(Exception):
    """The equations have no usable solution. The message says why."""


@dataclass(frozen=True)
class Carried:
    """ln y_g, by size and by node of x = ln(t/k)."""

    nodes: Floats
    log_y: Floats
    field: Surroundings

    @property
    def nbytes(self) -> int:
        return self.log_y.nbytes + 2 * self.field.c.nbytes

    def giant_mass(self, t: int, k: int) -> float:
        """The mean field's share of the mass at the largest size."""
        mass = self.field.c[:, -1] * self.field.sizes[-1]
        return float(np.interp(math.log(t / k), self.nodes, mass))

    def singles(self, t: int, k: int) -> float:
        """The mean field's share of the clusters at the smallest size."""
        shares = self.field.c[:, 0] / self.field.c.sum(axis=1)
        return float(np.interp(math.log(t / k), self.nodes, shares))

    def at(self, t: int, k: int) -> Floats:
        """ln y_g for g = 0..t + 1, from the polynomial through the nearest nodes."""
        x = math.log(t / k)
        if len(self.nodes) < _STENCIL or x > self.nodes[-1]:
            raise BrokeDown(_CUT_SHORT)
        first = int(np.searchsorted(self.nodes, x)) - _STENCIL // 2
        first = max(0, min(first, len(self.nodes) - _STENCIL))
        near = self.nodes[first : first + _STENCIL].tolist()
        shares = [math.prod((x - b) / (a - b) for b in near if b != a) for a in near]
        rows = self.log_y[: t + 2, first : first + _STENCIL]
        built = rows[:, 0] != -np.inf
        logs = np.full(t + 2, -np.inf)
        logs[built] = rows[built] @ shares
        if not np.abs(logs[built]).max() < 1e11:
            raise BrokeDown("the rates are too uneven for floating point")
        return logs


def carry(
    stages: tuple[Stage, ...], unit: int, N: int, last: int, fineness: int, report: Report
) -> Carried:
    """The weights for N monomers in the last of the stages, up to the step `last`.

    Each stage has its kernel K(unit·s, unit·g), and takes up where the one before ended. The grids
    of times and of sizes are both in proportion to `fineness`.
    """
    ends = [math.log(t / (N - t)) for t in (*(begin for begin, _ in stages[1:]), last)]
    step, first = 0.4 / fineness, -math.log(10 * fineness * N)
    nodes = ends[0] + step * np.arange(math.floor((first - ends[0]) / step), _PAST_THE_END + 1)
    through = partial(_through_stage, unit=unit, N=N, last=last, fineness=fineness)
    carried = through(stages[0].kernel, nodes, None, stretch(report, 0, 1, len(stages)))
    for i, (begin, end) in enumerate(pairwise(ends), 1):
        if len(carried.nodes) < len(nodes):
            raise BrokeDown(_CUT_SHORT)
        steps = fineness * max(3, math.ceil((end - begin) / 0.2))
        nodes = begin + (end - begin) / steps * np.arange(steps + _PAST_THE_END + 1)
        carried = through(stages[i].kernel, nodes, carried, stretch(report, i, i + 1, len(stages)))
    return carried


def _through_stage(
    K: Kernel,
    nodes: Floats,
    before: Carried | None,
    report: Report,
    *,
    unit: int,
    N: int,
    last: int,
    fineness: int,
) -> Carried:
    log_unit = float(K.log_rates(unit, unit))

    def log_rates(s: Sizes, g: Sizes) -> Floats:
        return K.log_rates(unit * s, unit * g) - log_unit

    def rates(s: Sizes, g: Sizes) -> Floats:
        logs = log_rates(s, g)
        if logs.max() > _LARGEST_LOG_RATE:
            raise BrokeDown("the rates grow too fast with size for floating point")
        return np.exp(logs)

    step, shares, log_y0 = nodes[1] - nodes[0], None, None
    if before is not None:
        c, log_y0 = before.field.c[-1 - _PAST_THE_END], before.log_y[:, -1 - _PAST_THE_END]
        shares = c / c.sum()
    with np.errstate(all="ignore"):  # What overflows is refused by `Carried.at`.
        field = surroundings(rates, last + 2, 6 * fineness, nodes, shares)
        nodes = nodes[: len(field.time)]
        log_y = np.full((last + 2, len(nodes)), -np.inf)
        if len(nodes) < _STENCIL:
            return Carried(nodes, log_y, field)
        log_pace = np.log(field.pace)
        for begin in range(1, last + 2, _BLOCK):
            block = np.arange(begin, min(begin + _BLOCK, last + 2))
            losses = rates(block[:, None], field.sizes) @ field.exposure.T
            losses -= rates(block, block)[:, None] / (2 * N) * field.time
            losses = np.maximum(np.diff(losses, prepend=0), 0).cumsum(axis=1)
            h = np.arange(1, block[-1] // 2 + 1)
            splits = log_rates(h, np.maximum(block[:, None] - h, 1))
            for g, loss, log_K in zip(block.tolist(), losses, splits, strict=True):
                if g == 1:
                    log_y[g] = -loss if log_y0 is None else log_y0[1] - loss
                elif (gain := _log_gain(log_y, g, log_K)) is not None:
                    f = gain + log_pace + loss
                    # From monomers, f is a line of slope g − 1 until the first node.
                    so_far = f[0] - math.log(g - 1) if log_y0 is None else log_y0[g]
                    log_y[g] = _log_integral(f, step, so_far) - loss
            report(int(block[-1]) ** 2, (last + 1) ** 2)
    return Carried(nodes, log_y, field)


def _log_gain(log_y: Floats, g: int, log_K: Floats) -> Floats | None:
    """ln ½ Σ_h K(h, g−h) y_h y_{g−h} at every node, or None if no merge builds this size."""
    n = g // 2
    terms = log_y[1 : n + 1] + log_y[g - 1 : g - n - 1 : -1]
    terms += log_K[:n, None]
    if g % 2 == 0:
        terms[-1] -= math.log(2)  # Every other split stands for its mirror image too.
    top = terms.max(axis=0)
    if top[0] == -np.inf:
        return None
    terms -= top
    np.maximum(terms, -60, out=terms)  # Results that underflow are slow.
    return top + np.log(np.exp(terms, out=terms).sum(axis=0))


def _log_integral(f: Floats, step: float, so_far: float) -> Floats:
    """ln ∫ e^f dx up to each node. Up to the first, that is `so_far`.

    Between two nodes f is a line, which is integrated exactly however steep it is, plus a bulge,
    which is averaged under that line's exponential.
    """
    rise = f[1:] - f[:-1]
    steep = np.maximum(np.abs(rise), 1e-2)
    rest = -np.expm1(-steep)
    line = np.maximum(f[1:], f[:-1]) + np.log(step * rest / steep) + (steep - np.abs(rise)) / 2
    # The mean of u(1 − u), for u from 0 to 1.
    bulge = (2 / rest - 1 - 2 / steep) / steep
    bend = np.empty_like(f)
    bend[1:-1] = rise[1:] - rise[:-1]
    bend[0], bend[-1] = bend[1], bend[-2]
    pieces = np.empty_like(f)
    pieces[0] = so_far
    pieces[1:] = line - bulge * (bend[1:] + bend[:-1]) / 4
    return np.logaddexp.accumulate(pieces)
