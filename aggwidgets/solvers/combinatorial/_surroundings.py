"""The mean field that the mended weights are carried through.

Smoluchowski's equations run on a grid of sizes that thins out towards the largest that the system
can hold. A merged cluster is shared between the two grid points around it, which keeps number and
mass and makes nothing negative. One that is too large counts as several of the largest size, so a
giant keeps its mass and goes on taking up the others.

The clock is x = ln(t/k), on which both ends of the process are smooth.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...formulas._arrays import Floats
from ..meanfield._grid import Rates, Sizes, grid_sizes
from ..numerics._sparse import sparse_matrix
from ..numerics._stiff import stiff_solver

_GAUSS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_MOST_STEPS = 5_000


@dataclass(frozen=True)
class Surroundings:
    """The mean field at the nodes of x that it reached.

    Attributes:
        sizes: the grid.
        c: the concentrations, by node and size.
        pace: dt̃/dx at each node.
        time: the clock time t̃ at each node.
        exposure: ∫ c dt̃ up to each node, by node and size.
    """

    sizes: Sizes
    c: Floats
    pace: Floats
    time: Floats
    exposure: Floats


class _Equations:
    """For the shares p = c/Σc, which stay of order 1."""

    def __init__(self, rates: Rates, largest: int, density: int) -> None:
        self.sizes = sizes = np.minimum(grid_sizes(largest, density), largest)
        self.K = rates(sizes[:, None], sizes)
        n = len(sizes)
        self._i, self._j = i, j = np.tril_indices(n)
        merged = sizes[i] + sizes[j]
        above = np.minimum(np.searchsorted(sizes, merged), n - 1)
        upper = (merged - sizes[above - 1]) / (sizes[above] - sizes[above - 1])
        lower = np.maximum(1 - upper, 0)
        upper = np.where(merged > largest, merged / largest, upper)
        rate = self.K[i, j] * np.where(i == j, 0.5, 1)
        values = np.concatenate([upper * rate, lower * rate, -rate, -rate])
        at = np.concatenate([above, above - 1, i, j]), np.tile(np.arange(len(i)), 4)
        self._change = sparse_matrix(values, *at, (n, len(i)))
        # The rate at which each pair lowers the number of clusters.
        self.fall = np.zeros((n, n))
        self.fall[i, j] = rate * (2 - upper - lower)

    def slope(self, x: float, p: Floats) -> Floats:
        p = np.maximum(p, 0)
        change = self._change @ (p[self._i] * p[self._j])
        return _merged_share(x) * (p - p.sum() * change / (change.sum() or -1.0))


def _merged_share(x: Any) -> Any:
    """θ = t/N. That of −x is k/N."""
    return 1 / (1 + np.exp(-x))


def surroundings(
    rates: Rates, largest: int, density: int, nodes: Floats, start: Floats | None = None
) -> Surroundings:
    """Follow the mean field over equally spaced `nodes`, or until its merging stops.

    It comes from monomers, or has the shares `start` at the first node, where its clock begins.
    """
    equations = _Equations(rates, largest, density)
    step = nodes[1] - nodes[0]
    # Each node is followed by the Gauss points of the stretch to the next one.
    x = (nodes[:, None] + step * np.append(0, (_GAUSS + 1) / 2)).ravel()[: -len(_GAUSS)]
    shares = _shares(equations, x, start)
    x, left = x[: len(shares)], _merged_share(-x[: len(shares)])
    c = shares * left[:, None]
    pace = _merged_share(x) * left / ((c @ equations.fall) * c).sum(axis=1)
    reached = (np.append(np.isfinite(pace), False).argmin() + 3) // 4

    def integral(values: Floats) -> Floats:
        inner = values[: 4 * reached - 4].reshape(-1, 4, values.shape[1])[:, 1:]
        first = values[:1] if start is None else 0 * values[:1]
        return np.vstack([first, step / 2 * _GAUSS_WEIGHTS @ inner]).cumsum(axis=0)

    time, exposure = integral(pace[:, None])[:, 0], integral(c * pace[:, None])
    return Surroundings(equations.sizes, c[::4][:reached], pace[::4][:reached], time, exposure)


def _shares(equations: _Equations, x: Floats, start: Floats | None) -> Floats:
    """p at as many of the points x as the integrator reaches, and at least at the first."""
    begin = x[0]
    if start is None:
        begin, start = x[0] - 12, np.eye(1, len(equations.sizes))[0]
    found, done = [start[None]], 1
    options = {"rtol": 1e-7, "atol": 1e-10 / equations.sizes**2.0, "max_step": 1}
    with stiff_solver(equations.slope, begin, start, x[-1], **options) as solver:
        for _ in range(_MOST_STEPS):
            solver.step()
            if solver.status == "failed" or not abs(solver.y.sum() - 1) < 1e-3:
                break
            passed = int(np.searchsorted(x, solver.t, side="right"))
            if passed > done:
                found.append(solver.dense_output()(x[done:passed]).T)
                done = passed
            if solver.status == "finished":
                break
    return np.maximum(np.vstack(found), 0)
