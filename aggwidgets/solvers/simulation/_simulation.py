"""What `simulate` returns."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import whole
from ..._errors import NotAvailableError
from ..._host import Slices
from ...counting._state import State
from ...formulas._arrays import Floats
from .._cache import Cache
from .._progress import reporting
from .._result import Result, checked_power
from ..process import AfterMerges, Question
from ._courses import Course
from ._plan import plan_for
from ._runner import Runner
from ._tally import Tally, counted, decode, run_starts
from ._workers import Sampling

Ints = NDArray[np.int64]

_REPLAYED_BYTES = 32_000_000
_replayed: Cache[Hashable, list[Ints]] = Cache(_REPLAYED_BYTES)


class Simulation(Result):
    """Statistics of n_s over simulated runs.

    `mean`, `variance` and `std` are those of `distribution(s)`, the histogram divided by `runs`,
    and `stderr` is std/√runs. A single run has no spread, so with runs=1 both `std` and `stderr`
    are 0: that says nothing about how far the run is from the true mean.

    The other quantities have their standard errors under their own names, such as `largest_stderr`
    and `moment_stderr(p)`. What needs whole states makes the same runs again when it is first
    asked for, on this machine.

    Attributes:
        runs: the number of runs.
        seed: the seed that repeats this result, also when none was given.
    """

    # The first release's pickles lack these.
    _course: Course | None = None
    _stop, _keep = 0, False

    def __init__(
        self, course: Course, stop: int, found: Tally | tuple[Any, Any, Any], *, keep: bool
    ) -> None:
        """`found` is a tally, or else the sizes that occur, their means and their Σ (n − mean)²."""
        question: Question = course.questions[stop]
        self._course, self._stop, self._keep = course, stop, keep
        self.runs, self.seed = runs, seed = course.sampling.runs, course.sampling.seed
        self.start = question.start
        self.breaks = question.breaks
        self._s: Any = None
        sizes, means, squares = self._tallied(found) if isinstance(found, Tally) else found
        mean, variance, stderr = np.zeros((3, question.N + 1))
        mean[sizes], variance[sizes], stderr[sizes] = means, squares / runs, np.sqrt(squares) / runs
        super().__init__(
            question,
            source="simulate",
            method=f"{runs:,} run{'s' * (runs > 1)}, seed {seed}",
            is_exact=False,
            mean=mean,
            variance=variance,
            stderr=stderr,
        )

    @property
    def _unit(self) -> int:
        return 1 if self.breaks else math.gcd(*self.start.counts)

    def _tallied(self, tally: Tally) -> tuple[Any, Any, Any]:
        s, self._n = decode(tally.codes)
        self._counts, self._s = tally.counts, self._unit * s
        sizes, index = np.unique(self._s, return_inverse=True)
        counts = self._counts.astype(float)
        means = np.bincount(index, counts * self._n) / self.runs
        # Squares about the mean, so that nothing cancels. Runs with n_s = 0 aren't in the tally.
        of_zeros = (self.runs - np.bincount(index, counts)) * means**2
        return sizes, means, np.bincount(index, counts * (self._n - means[index]) ** 2) + of_zeros

    def histogram(self, s: int) -> Ints:
        """The number of runs that ended with n_s = n, for n = 0..k."""
        s = whole("s", s, 1, self.N)
        if self._s is None:
            tally = Tally()
            for codes in self._codes():
                tally.add(*counted(codes))
            self._tallied(tally)
        entries = slice(*np.searchsorted(self._s, [s, s + 1]))
        histogram = np.zeros((self.N if self.breaks else self.k or self.start.k) + 1, np.int64)
        histogram[self._n[entries]] = self._counts[entries]
        histogram[0] = self.runs - histogram.sum()
        return histogram

    def distribution(self, s: int) -> Floats:
        """The share of runs that ended with n_s = n, for n = 0..k."""
        return self.histogram(s) / self.runs

    @cached_property
    def states(self) -> list[State]:
        """Each run's last State, if `simulate` was given keep=True."""
        if not self._keep:
            raise NotAvailableError(
                "The runs' states weren't kept. Give simulate keep=True, and for these same runs "
                f"seed={self.seed}."
            )
        return self._states_in(self._codes())

    def _remember(self, extremes: Ints, codes: list[Ints]) -> None:
        """Take what runs that go in legs have gathered on their way."""
        vars(self)["_extremes"] = tuple(extremes / self.runs)
        if self._keep:
            vars(self)["states"] = self._states_in(codes)

    def _states_in(self, codes: Iterable[Ints]) -> list[State]:
        states = []
        for firsts, s, n in self._batches(codes):
            pairs, ends = list(zip(s.tolist(), n.tolist(), strict=True)), firsts.tolist()
            runs = map(slice, ends, [*ends[1:], None])
            states += [State(dict(pairs[run]), time=self.time) for run in runs]
        return states

    @cached_property
    def largest(self) -> Floats:
        """The share of runs whose largest cluster has size s, for s = 0..N."""
        return self._extremes[0]

    @cached_property
    def clusters(self) -> Floats:
        """The share of runs that have k clusters, for k = 0..N."""
        return self._extremes[1] if self.k is None else np.eye(1, self.N + 1, self.k)[0]

    def covariance(self, s: int, g: int) -> float:
        """⟨n_s n_g⟩ − ⟨n_s⟩⟨n_g⟩ over the runs. For s = g it is the variance."""
        return self._covariance_over_runs(s, g)[0]

    @property
    def largest_stderr(self) -> Floats:
        """The standard error of each entry of `largest`."""
        return np.sqrt(self.largest * (1 - self.largest) / self.runs)

    @property
    def clusters_stderr(self) -> Floats:
        """The standard error of each entry of `clusters`."""
        return np.sqrt(self.clusters * (1 - self.clusters) / self.runs)

    @property
    def mean_largest_stderr(self) -> float:
        """The standard error of `mean_largest`."""
        return math.sqrt(
            self.largest @ (np.arange(self.N + 1) - self.mean_largest) ** 2 / self.runs
        )

    def covariance_stderr(self, s: int, g: int) -> float:
        """The standard error of `covariance(s, g)`."""
        return self._covariance_over_runs(s, g)[1]

    def moment_stderr(self, p: float) -> float:
        """The standard error of `moment(p)`."""
        power = checked_power(p)
        return self._stderr_of_sum(lambda s: s**power)

    @property
    def weight_average_stderr(self) -> float:
        """The standard error of `weight_average`."""
        return self.moment_stderr(2) / self.N

    @property
    def polydispersity_stderr(self) -> float:
        """The standard error of `polydispersity`, to first order in those of M_0 and M_2."""
        M_0, M_2 = self.moment(0), self.moment(2)
        return self._stderr_of_sum(lambda s: (M_2 + M_0 * s**2) / self.N**2)

    def _stderr_of_sum(self, term: Callable[[Floats], Floats]) -> float:
        return self._over_runs(lambda at, s, n: np.add.reduceat(n * term(s.astype(float)), at))[1]

    def _covariance_over_runs(self, s: int, g: int) -> tuple[float, float]:
        s, g = whole("s", s, 1, self.N), whole("g", g, 1, self.N)

        def product(firsts: Ints, sizes: Ints, n: Ints) -> Floats:
            n_s, n_g = (np.add.reduceat(n * (sizes == size), firsts) for size in (s, g))
            return (n_s - self.mean[s]) * (n_g - self.mean[g])

        return self._over_runs(product)

    def _over_runs(self, each: Callable[[Ints, Ints, Ints], Floats]) -> tuple[float, float]:
        """The mean over the runs of a number that each has, and its standard error."""
        centre, total, squares = math.nan, 0.0, 0.0
        for batch in self._batches(self._codes()):
            values = each(*batch)
            centre = float(np.median(values)) if math.isnan(centre) else centre
            total, squares = (
                total + (values - centre).sum(),
                squares + ((values - centre) ** 2).sum(),
            )
        spread = math.sqrt(max(0, squares - total**2 / self.runs))
        return float(centre + total / self.runs), spread / self.runs

    def _shared_course(self) -> Course | None:
        """The sweep that this is part of, if one more pass can find the extremes for all of it."""
        # A function may have changed since, which only a look at these very runs would show.
        course = self._course if self.kernel.formula else None
        return course if course and len(course.questions) > 1 and self.start.k > 1 else None

    def _prepare_extremes(self) -> Slices[None]:
        """Do a sweep's slow part of `largest` and `clusters` now, as the work of a Job."""
        if "_extremes" not in vars(self) and (course := self._shared_course()):
            yield from course.extremes_in_slices()

    @cached_property
    def _extremes(self) -> tuple[Floats, Floats]:
        largest, clusters = np.zeros((2, self.N + 1))
        if course := self._shared_course():
            by_size, by_merges = course.extremes[self._stop].T
            largest[:: self._unit][: len(by_size)] = by_size
            made = by_merges[: self.start.k]
            clusters[self.start.k - np.arange(len(made))] = made
        else:
            for firsts, s, n in self._batches(self._codes()):
                np.add.at(largest, np.maximum.reduceat(s, firsts), 1)
                np.add.at(clusters, np.add.reduceat(n, firsts), 1)
        return largest / self.runs, clusters / self.runs

    def _batches(self, batches: Iterable[Ints]) -> Iterator[tuple[Ints, Ints, Ints]]:
        """The (s, n_s) of the runs, end to end, after the place at which each run begins."""
        for codes in batches:
            s, n = decode(codes)
            s *= self._unit
            yield run_starts(s, n, self.N), s, n

    def _codes(self) -> Iterator[Ints]:
        """The runs again. A sweep's runs were planned for its last question."""
        course = self._course
        *earlier, last = (
            course.questions if course else [AfterMerges(self.kernel, self.start, self.t)]
        )
        until = self.time if self.t is None else self.t
        compiled = course is None or course.sampling.compiled
        key = last, until, self.runs, self.seed, compiled
        # A function may have changed, and runs that go in legs depend on where they were looked at.
        may_recall = self.kernel.formula and not (last.breaks or last.schedule)
        if may_recall and (kept := _replayed.get(key)):
            yield from kept
            return
        plan = plan_for(last, compiled, earlier)
        Sampling(self.runs, self.seed).refuse_too_many(plan.merges)
        runner = Runner(plan, self.seed, until=until)
        kept, size, mass, total = [], 0, 0, np.zeros(self.N + 1)
        with reporting(self._course is None or self._course.shows_bar, "simulate") as report:
            for codes in runner.batches(range(self.runs)):
                s, n = decode(codes)
                np.add.at(total, self._unit * s, n.astype(float))
                size, mass = size + codes.nbytes, mass + self._unit * int(s @ n)
                kept = [*kept, codes.copy()] if size <= _REPLAYED_BYTES else []
                report(mass // self.N, self.runs)
                yield codes
        if not np.allclose(total / self.runs, self.mean, rtol=1e-12, atol=0):
            raise NotAvailableError(
                "This needs the same runs again, but they now come out differently: the kernel's "
                "function has changed since. Call simulate again."
            )
        if may_recall and kept:
            _replayed.put(key, kept, size)
