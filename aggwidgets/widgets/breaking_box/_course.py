"""The way to rest when bonds break: the true means beside the counting method's, and one run."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate, combinations, count
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import OutOfReachError
from ..._host import Report, Slices
from ...kernels._kernel import Kernel
from ...plots._axis import Floats
from ...solvers._result import Result
from ...solvers.combinatorial._predict import prediction
from ...solvers.exact._solve import solve_each
from ...solvers.process import read_merges, read_question
from ...solvers.process._breaks import bonds, log_break_rates
from ..process_player._pool import Layout, Members

_MOST_EVENTS = 30_000  # At the fastest state's rate. `solve` works in proportion, with no slices.


class Course(NamedTuple):
    """Each array has a row for each of `times`, the last of which is infinite.

    Attributes:
        counted: ⟨n_s⟩ by Eq. (27) at each k, averaged with the true chances of k.
        misplaced: the share of the mass that `counted` puts in the wrong sizes.
    """

    times: Sequence[float]
    results: list[Result]
    true: Floats
    counted: Floats
    misplaced: Floats


class Run(NamedTuple):
    """One run, with a step of `layout` and a count of the breaks so far for each time."""

    layout: Layout
    breaks: list[int]


def course(K: Kernel, N: int, b: float, times: Sequence[float], report: Report) -> Course:
    _refuse_fast_rates(K, N, times[-2])
    given_k = [prediction(read_merges(K, N, N - k)) for k in range(1, N + 1)]
    questions = [read_question(K, N, None, time, None, {"breaks": bonds(b)}) for time in times]
    results = solve_each(questions, progress=report)
    true = np.array([result.mean for result in results])
    counted = np.array([r.clusters[1:] for r in results]) @ np.array([r.mean for r in given_k])
    misplaced = np.abs(counted - true) @ np.arange(N + 1) / (2 * N)
    return Course(times, results, true, counted, misplaced)


def _pairs_of_sizes(N: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Every s and g with s + g ≤ N, in both orders."""
    whole, s = np.tril_indices(N - 1)
    return s + 1, whole - s + 1


def _refuse_fast_rates(K: Kernel, N: int, time: float) -> None:
    s, g = _pairs_of_sizes(N)
    # The sum of sg over the pairs of clusters is under N²/2, which bounds any state's total rate.
    if (K.log_rates(s, g) - np.log(s * g)).max() > math.log(2 * _MOST_EVENTS / (N * time)):
        raise OutOfReachError(
            f"With the kernel {K}, clusters merge too fast to follow up to the time {time:g}. "
            "Lower N, or divide the kernel by a constant."
        )


def one_run(
    K: Kernel, N: int, b: float, times: Sequence[float], seed: int, _: Report
) -> Slices[Run]:
    """Event by event. `simulate` keeps only sizes, and the beads need each monomer followed."""
    s, g = _pairs_of_sizes(N)
    rates = np.zeros((2, N, N))
    rates[:, s, g] = np.exp([K.log_rates(s, g), log_break_rates(bonds(b), K, s, g)])
    merging, breaking = (rates[0] / N).tolist(), (rates[1] / 2).tolist()
    chance, numbers = Random(seed), count(N)
    now: dict[int, tuple[int, ...]] = {i: (i,) for i in range(N)}
    members: list[Members] = []
    clock, broken, breaks = 0.0, 0, []
    while True:
        merges = list(combinations(now, 2))
        cuts = [(i, h) for i in now for h in range(1, len(now[i]))]
        each = [merging[len(now[i])][len(now[j])] for i, j in merges]
        sums = list(accumulate(each + [breaking[h][len(now[i]) - h] for i, h in cuts]))
        clock += chance.expovariate(sums[-1]) if sums[-1] else math.inf
        while times[len(members)] < clock:
            members.append(dict(now))
            breaks.append(broken)
            if len(members) == len(times):
                return Run(Layout(members), breaks)
            yield len(members), len(times)
        event = bisect(sums, chance.random() * sums[-1])
        if event < len(merges):
            larger, smaller = sorted(map(now.pop, merges[event]), key=len, reverse=True)
            now[next(numbers)] = larger + smaller
        else:
            i, h = cuts[event - len(merges)]
            monomers = now.pop(i)
            kept = max(h, len(monomers) - h)  # The larger piece stays where it is.
            now |= {next(numbers): monomers[:kept], next(numbers): monomers[kept:]}
            broken += 1
