"""ClockPlot's numbers: single runs, their mean and Smoluchowski's curve, each divided by N."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._errors import OutOfReachError
from ..._host import Report, Slices
from ...kernels._kernel import Kernel
from ...plots._axis import Floats
from ...plots._curves import Curve
from ...plots._tracks import track
from ...solvers._sweep import Sweep, sweep
from ...solvers.clock._exact import cost
from ...solvers.exact._cost import COMBINATORIAL
from ...solvers.process import AtTime, read_merges
from ...solvers.simulation._repeats import timed_merges
from ...solvers.simulation._simulation import Simulation
from .._methods import simulated

POINTS, MAX_S = 41, 30
_FINE_POINTS = 121  # For Smoluchowski's curve, which has a corner at a gel point.
_MOST_STAIRS = 400
_LONGEST_EXACT = 1.2  # Seconds for one time, by solve's estimate: N = 42 for any kernel.
_MOST_FOR_LARGEST = 300  # For K = A + B(s+g), the largest cluster takes work of order N³.
_AVERAGED_MERGES = 1_000_000

Stairs = tuple[Floats, Floats]


@dataclass(frozen=True)
class Watched:
    """What is followed in time: "clusters", "largest", or "count", which is n_s."""

    quantity: str
    s: int

    def in_run(self, N: int, sizes: Any) -> Floats:
        """Its value at the start, and after each of these merges."""
        made = sizes.sum(axis=1)
        if self.quantity == "largest":
            return np.maximum.accumulate(np.append(1, made))
        if self.quantity == "clusters":
            return N - np.arange(len(made) + 1.0)
        changes = (made == self.s) - (sizes == self.s).sum(axis=1)
        return np.append(N * (self.s == 1), changes).cumsum()


def _question(K: Kernel, N: int, time: float) -> AtTime:
    return AtTime(K, read_merges(K, N, 0).start, time)


def single_runs(
    K: Kernel, N: int, time: float, watched: Watched, runs: int, seed: int, report: Report
) -> Slices[list[Stairs]]:
    """The corners of each run's staircase. A long one is read at even times instead."""
    stairs = []
    for sizes, times in timed_merges(_question(K, N, time), runs, seed, report):
        values, times = watched.in_run(N, sizes) / N, np.append(0, times)
        steps = np.flatnonzero(np.diff(values, prepend=np.nan))
        when = np.linspace(0, time, _MOST_STAIRS) if len(steps) > _MOST_STAIRS else times[steps]
        values = values[np.searchsorted(times, when, side="right") - 1]
        stairs.append((np.append(np.repeat(when, 2)[1:], time), np.repeat(values, 2)))
        yield len(stairs), runs
    return stairs


def runs_for_mean(K: Kernel, N: int, time: float, quantity: str) -> int:
    """0 where the exact mean is quick, and otherwise how many simulated runs stand in for it."""
    estimate = cost(_question(K, N, time))
    is_slow = estimate.method == COMBINATORIAL and quantity == "largest" and N > _MOST_FOR_LARGEST
    if estimate.refusal or estimate.seconds > _LONGEST_EXACT or is_slow:
        return min(2_000, int(float(f"{_AVERAGED_MERGES / N:.1g}")))
    return 0


def crowding(K: Kernel, time: float) -> int:
    """Times are spaced as this power, so that a long stretch still shows its quick beginning."""
    merges_each = time * float(K(1, 1))
    return 1 + (merges_each > 6) + (merges_each > 25)


def _times(K: Kernel, time: float, points: int) -> Floats:
    return time * np.linspace(0, 1, points) ** crowding(K, time)


def true_process(K: Kernel, N: int, time: float, runs: int, report: Report) -> Slices[Sweep]:
    times = _times(K, time, POINTS)
    if not runs:
        return sweep("solve", K, N, time=times, progress=report)
    return Sweep(
        (yield from simulated([_question(K, N, x) for x in times.tolist()], runs, 0)), "time"
    )


def measured(results: Sweep, watched: Watched, _: Report) -> Slices[Curve]:
    if watched.quantity != "count":
        if isinstance(results[0], Simulation):
            yield from results[0]._prepare_extremes()
        for done, result in enumerate(results):
            yield done, POINTS
            getattr(result, watched.quantity)
    found = track(results, watched.quantity.replace("count", "mean"), watched.s)
    assert found.spread is not None
    return replace(
        found, values=found.values / found.result.N, spread=found.spread / found.result.N
    )


def smoluchowski(K: Kernel, time: float, report: Report) -> Sweep:
    """The concentrations don't depend on N, which only says how many sizes are listed."""
    try:
        return sweep("mean_field", K, MAX_S, time=_times(K, time, _FINE_POINTS), progress=report)
    except OutOfReachError as error:  # Its message is for someone who has called mean_field.
        raise OutOfReachError(
            "this curve is left out. By then the equations have no solution for this kernel, or "
            "too few clusters are left to follow. A shorter time may do."
        ) from error


def limit_curve(results: Sweep, watched: Watched) -> tuple[Floats, Floats]:
    """In an infinite system, the largest cluster has a share of the mass only if it is a gel."""
    found: list[Any] = list(results)
    if watched.quantity == "largest":
        values = [result.gel_mass for result in found]
    elif watched.quantity == "clusters":
        values = [result._all_clusters for result in found]
    else:
        values = [result.mean[watched.s] for result in found]
    return np.array([result.time for result in found]), np.array(values) / MAX_S
