"""One integration on one grid, up to given times, or to those that Eq. (7) gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...formulas._arrays import Floats
from ..numerics._roots import root
from ..numerics._stiff import Piece, joined, stiff_solver
from ._grid import Grid

# exp(z) must stay well inside float64.
_LAST_Z = 600.0
_LAST_Z_TO_REST = 80.0


class Stalled(Exception):
    """Merging stopped, or the clock left float64's range, with too many clusters left."""


class Failed(Exception):
    """The integrator could not take a step."""


@dataclass(frozen=True)
class Run:
    """y as a function of z = ln(1 + t̃), and the integrator's steps in z up to the end.

    `marks` has the z of each answer that was asked for, rising. The last is the end.
    """

    grid: Grid
    y: Piece
    steps: Floats
    marks: Floats

    @property
    def final(self) -> Floats:
        return self.y(self.steps[-1])


def evolve(
    grid: Grid,
    start: Floats,
    goals: Floats,
    most_gel: float,
    spend: Callable[[int], None],
    *,
    timed: bool,
    settles: bool = False,
) -> Run | None:
    """Integrate to each goal in turn, or give None once `most_gel` has passed the cut-off.

    A goal is the number of clusters left, or if `timed` the value of z. If y `settles`, that state
    answers all the goals that are left, of which the last may be infinite.

    The clock is logarithmic because late times follow power laws. The equations are stiff where
    small clusters merge much faster than typical ones. `spend` is told of each evaluation's cost.
    """
    cost = len(start) ** 2 + 3000

    def slope(z: float, y: Floats) -> Floats:
        spend(cost)
        return math.exp(z) * grid.slope(y)

    def jacobian(z: float, y: Floats) -> Floats:
        spend(6 * cost)
        return math.exp(z) * grid.jacobian(y)

    def excess(z: float, y: Floats, goal: float = goals[-1]) -> float:
        return goal - z if timed else y[:-1].sum() - goal

    # An error in c_1 is raised to the power s in c_s, hence the tight tolerance.
    atol = 1e-13 / np.append(grid.sizes, 1)
    steps = [0.0]
    marks: list[float] = []
    pieces: list[Piece] = []
    options = {"jac": jacobian, "rtol": 1e-9, "atol": atol, "max_step": 5}
    with stiff_solver(slope, 0, start, _LAST_Z, **options) as solver:
        while excess(solver.t, solver.y) > 0:
            if settles and timed and _has_settled(steps, pieces, goals[len(marks)] == math.inf):
                marks += [solver.t] * (len(goals) - len(marks))
                break
            if solver.status == "finished" or (
                goals[-1] == math.inf and solver.t > _LAST_Z_TO_REST
            ):
                raise Stalled
            solver.step()
            if (
                solver.status == "failed"
                or solver.t == steps[-1]
                or not abs(solver.y[:-1]).max() < 1e3
            ):
                # Once nothing merges, exp(z) magnifies rounding errors until the step fails.
                raise Stalled if _has_stopped_merging(steps, pieces) else Failed
            steps.append(solver.t)
            pieces.append(solver.dense_output())
            while len(marks) < len(goals) and excess(solver.t, solver.y, goals[len(marks)]) <= 0:
                goal, y = goals[len(marks)], partial(joined, steps[-3:], pieces[-2:])
                short = partial(lambda y, goal, z: excess(z, y(z), goal), y, goal)
                marks.append(goal if timed else root(short, steps[-2], steps[-1], xtol=1e-300))
            if abs(solver.y[-1]) > most_gel and excess(solver.t, solver.y) > 0:
                return None
    run = Run(
        grid, partial(joined, steps, pieces), np.array([*steps[:-1], marks[-1]]), np.array(marks)
    )
    return None if abs(run.final[-1]) > most_gel else run


def _has_settled(steps: list[float], pieces: list[Piece], for_ever: bool) -> bool:
    """Whether nothing has changed while the time grew twentyfold, to at least 10,000.

    In the end the mass past the cut-off may grow `for_ever`, as it does with a source.
    """
    if steps[-1] < 9.3:
        return False
    before, now = joined(steps, pieces, [steps[-1] - 3, steps[-1]]).T
    if not (for_ever or math.isclose(before[-1], now[-1], rel_tol=1e-6, abs_tol=1e-9)):
        return False
    floor = 1e-12 * max(now[:-1].sum(), 1e-3)
    return np.allclose(before[:-1], now[:-1], rtol=1e-6, atol=floor)


def _has_stopped_merging(steps: list[float], pieces: list[Piece]) -> bool:
    """Whether the number of clusters has stood still while the time grew by a factor of e^20."""
    if steps[-1] < 20:
        return False
    before, now = joined(steps, pieces, [steps[-1] - 20, steps[-1]])[:-1].sum(axis=0)
    return math.isclose(before, now, rel_tol=1e-9)
