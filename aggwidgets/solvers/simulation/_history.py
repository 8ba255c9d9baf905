"""One run, merge by merge: the plain twin of the compiled loops, in NumPy alone."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import whole
from ..._errors import InputError, OutOfReachError
from ...counting._state import Sizes, State
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from .._progress import Progress, reporting
from .._stuck import stuck_error
from ..process import AfterMerges, read_kernel, read_merges, read_time, t_or_time
from ._plan import check_kernel
from ._seed import checked_seed

MAX_MERGES = 100_000
MAX_CLUSTERS = 1_000_000


class MergeHistory:
    """One run of the process. Row j of each array is merge j + 1.

    Attributes:
        kernel, N, t, k, start: the question that was asked.
        seed: the seed that repeats this run, also when none was given.
        sizes: (t, 2), the sizes (s, g) that merged, with s ≥ g.
        clusters: (t, 2), which clusters those were. The start's clusters are numbered from 0, in
            the order of `start.sizes`, and row j makes the cluster numbered `start.k + j`.
        clock_times: the clock time t̃ of each merge, when each pair of clusters merges at the rate
            K(s, g)/N. This is the solvers' `time`, and it is N × `times`.
        waiting_times: the time from the previous merge, when each pair merges at the rate K(s, g),
            with no 1/N. It is 0 or inf where it is outside float64's range.
        times: the running sum of `waiting_times`, which is t̃/N.
    """

    def __init__(
        self,
        problem: AfterMerges,
        seed: int,
        sizes: NDArray[np.int64],
        clusters: NDArray[np.int64],
        waiting_times: NDArray[np.float64],
    ) -> None:
        self.kernel: Kernel = problem.kernel
        self.N, self.t, self.k = problem.N, problem.t, problem.k
        self.start: State = problem.start
        self.seed, self.sizes, self.clusters = seed, sizes, clusters
        self.waiting_times = waiting_times
        with np.errstate(over="ignore"):
            self.times = np.cumsum(waiting_times)

    @property
    def clock_times(self) -> NDArray[np.float64]:
        with np.errstate(over="ignore"):
            return self.N * self.times

    def state(self, t: int | None = None, *, time: float | None = None) -> State:
        """The state after t merges, or at the clock time t̃ = `time`; by default, the last one."""
        if time is not None:
            time = read_time(t_or_time(t, time)[1])
            t = int(np.searchsorted(self.clock_times, time))
            if t == self.t and self.k > 1 and time:
                raise InputError(
                    f"time = {time:g} is after the last of this run's {t:,} merges. Leave t out of "
                    "merge_history, to go on until one cluster is left."
                )
        merged = self.sizes[: self.t if t is None else whole("t", t, 0, self.t)]
        made, used = Counter(merged.sum(axis=1).tolist()), Counter(merged.ravel().tolist())
        return State(self.start.counts + made - used)

    def __len__(self) -> int:
        return self.t

    def __repr__(self) -> str:
        lines = [f"merge_history: {self.kernel}, N = {self.N}, t = {self.t} (seed {self.seed})"]
        for j, (s, g) in enumerate(self.sizes[:8].tolist()):
            when = f"at time {self.times[j]:.4g} (clock time {self.clock_times[j]:.4g})"
            lines.append(f"{j + 1:>6}: {s} + {g} → {s + g} {when}")
        if self.t > 8:
            lines.append(f"… and {self.t - 8:,} more")
        return "\n".join(lines)


class _Population:
    """The clusters present, by size, and ln K of each pair of sizes that has met."""

    def __init__(self, K: Kernel, start: State) -> None:
        self._K = K
        self._members: dict[int, list[int]] = {}
        self._log_K = np.zeros((0, 0))  # In the order of `_members`. NaN is "not yet needed".
        for cluster, s in enumerate(start.sizes):
            self.add(s, cluster)

    def add(self, s: int, cluster: int) -> None:
        if s not in self._members:
            self._members[s] = []
            known, self._log_K = self._log_K, np.full((len(self._members),) * 2, np.nan)
            self._log_K[:-1, :-1] = known
        self._members[s].append(cluster)

    def take(self, s: int, rng: np.random.Generator) -> int:
        """Remove a random cluster of size s."""
        members = self._members[s]
        i = int(rng.integers(len(members)))
        members[i], members[-1] = members[-1], members[i]
        cluster = members.pop()
        if not members:
            stays = np.array(list(self._members)) != s
            self._log_K = self._log_K[stays][:, stays]
            del self._members[s]
        return cluster

    def state(self) -> State:
        return State({s: len(members) for s, members in self._members.items()})

    def rates(self) -> tuple[NDArray[np.int64], NDArray[np.float64], float]:
        """The sizes, the rate at which each ordered pair of them merges over e^scale, and scale."""
        sizes = np.array(list(self._members))
        n = np.array([len(members) for members in self._members.values()], float)
        # Each pair of sizes appears twice, so this is n_s·n_g pairs in all, or n(n−1)/2 for one.
        pairs = (np.outer(n, n) - np.diag(n)) / 2
        i, j = np.nonzero(np.isnan(self._log_K) & (pairs > 0))
        if len(i):
            self._log_K[i, j] = self._K.log_rates(sizes[i], sizes[j])
        log_K = np.where(pairs > 0, self._log_K, -np.inf)
        scale = float(log_K.max())
        return sizes, pairs * np.exp(log_K - (scale if scale > -np.inf else 0)), scale


def merge_history(
    kernel: KernelLike,
    N: int | None = None,
    t: int | None = None,
    *,
    seed: int | None = None,
    start: Sizes | None = None,
    progress: Progress = True,
    **parameters: Any,
) -> MergeHistory:
    """One run of the process: which clusters merged, their sizes, and when.

    The arguments are those of `simulate`, but t may be left out, to go on until one cluster is
    left. A shorter run is the beginning of a longer one with the same seed. It is not one of the
    runs that `simulate` makes with that seed.

    The wait for each merge is exponential, at the state's total rate R = Σ_{i<j} K(s_i, s_j). That
    gives `.times`. The clock time t̃ of the solvers' `time=` is N times as large: `.clock_times`.

    >>> run = merge_history("additive", N=4, seed=1)
    >>> run.sizes[0].tolist(), run.state(1), run.state()
    ([1, 1], State([2, 1, 1]), State([4]))
    """
    problem = read_merges(read_kernel(kernel, parameters), N, 0 if t is None else t, start)
    if t is None:
        problem = AfterMerges(problem.kernel, problem.start, problem.start.k - 1)
    seed = checked_seed(seed)
    if problem.t > MAX_MERGES or problem.start.k > MAX_CLUSTERS:
        raise OutOfReachError(
            f"t = {problem.t:,} merges of {problem.start.k:,} clusters are too many to list: "
            f"merge_history takes t up to {MAX_MERGES:,} and up to {MAX_CLUSTERS:,} clusters. "
            "For the final state of a larger run, use simulate with runs=1."
        )
    check_kernel(problem)

    rng = np.random.default_rng(seed)
    population = _Population(problem.kernel, problem.start)
    merged, clusters = np.zeros((2, problem.t, 2), np.int64)
    waiting_times = np.zeros(problem.t)
    with reporting(progress, "merge_history") as report, np.errstate(over="ignore", under="ignore"):
        for step in range(problem.t):
            sizes, rates, scale = population.rates()
            running = rates.cumsum()
            if running[-1] == 0:
                raise stuck_error(problem, population.state())
            chosen = np.searchsorted(running, (1 - rng.random()) * running[-1])
            g, s = sorted(int(sizes[i]) for i in divmod(chosen, len(sizes)))
            merged[step] = s, g
            clusters[step] = population.take(s, rng), population.take(g, rng)
            population.add(s + g, problem.start.k + step)
            waiting_times[step] = rng.exponential() / running[-1] * np.exp(-scale)
            if step % 64 == 0 or step == problem.t - 1:
                report(step + 1, problem.t)
    return MergeHistory(problem, seed, merged, clusters, waiting_times)
