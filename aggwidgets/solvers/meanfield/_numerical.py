"""Smoluchowski's equations for any kernel and start, on finer grids until the answer settles."""

import math
from collections.abc import Sequence

import numpy as np

from ..._errors import KernelError, OutOfReachError, StuckError
from ...formulas._arrays import Floats
from .._progress import Report
from ..numerics._stiff import step_length
from ..process import AtTime, Question
from ._basic import Profile
from ._each_size import each_size
from ._evolve import Failed, Run, Stalled, evolve
from ._grid import Grid, Sizes, grid_sizes

# Shares of all clusters: below RARE a size is checked less strictly, and below FLOOR it is 0.
FLOOR, RARE = 1e-12, 1e-6
TOLERANCE, RARE_TOLERANCE = 3e-4, 1e-2
MOST_SIZES = 5000

NO_GEL = 1e-9
FEWEST_CLUSTERS = 1e-9  # For each monomer. The integrator's absolute error is 1e-13.
CUTOFFS = (2**5, 2**7, 2**10, 2**13, 2**17, 2**22)
# A grid's density and its highest cut-off. Both rise, so that one comparison checks both. The
# product of two sizes must fit in int64, for kernels that are Python functions.
LEVELS = ((4, 2**24), (6, 2**27), (9, 2**29), *((d, 2**30 + d * 2**22) for d in (14, 22, 36, 60)))
MOST_POINTS = 700
_MOST_WORK = 400_000_000


def integrate(
    questions: Sequence[Question], *, inert_gel: bool, report: Report
) -> tuple[list[Profile], int, int]:
    """The solution at each rising t or time, on the sizes d, 2d, …, then d, and the cut-off."""
    return _Integration(questions, inert_gel, report).settle()


def agree(coarse: Profile, fine: Profile, clusters: float) -> bool:
    """Whether the answers on two grids are the same, to within the tolerances."""
    # The mass past the cut-off isn't compared. After the gel point c_s may fall as slowly as
    # s^−(λ+3)/2, so that finite clusters hold some of it at any cut-off.
    share = np.maximum(abs(coarse.c), abs(fine.c)) / clusters
    allowed = np.where(share > RARE, TOLERANCE, RARE_TOLERANCE) * fine.c
    return bool(
        ((share < FLOOR) | (abs(fine.c - coarse.c) <= allowed)).all()
        and math.isclose(coarse.time, fine.time, rel_tol=TOLERANCE)
    )


class _Integration:
    """Works in units of d, the start's common divisor, with mass 1 and a first rate of about 1."""

    def __init__(self, questions: Sequence[Question], inert_gel: bool, report: Report) -> None:
        problem = questions[-1]
        self.problem, self.inert_gel, self.report = problem, inert_gel, report
        self.d = math.gcd(*problem.start.counts)
        self.N = problem.N // self.d
        self.start = {s // self.d: n / self.N for s, n in problem.start.counts.items()}
        self.timed = isinstance(problem, AtTime)
        self.cutoff = min(4 * max(self.start), CUTOFFS[-1])
        self.work = 0
        if max(self.start) > MOST_SIZES:
            raise self.too_broad()
        sizes = np.array(list(self.start)) * self.d
        self.log_unit = float(problem.kernel.log_rates(sizes[:, None], sizes).max())
        if self.log_unit == -math.inf:
            raise StuckError(
                f"No two clusters of the start can merge: kernel = {problem.kernel} is 0 for them "
                "all. Give another kernel, or another start."
            )
        self.goals = np.array([self.goal(question) for question in questions])

    def goal(self, question: Question) -> float:
        if not isinstance(question, AtTime):
            return question.k / self.N
        z = float(np.logaddexp(0, math.log(question.time / self.d) + self.log_unit))
        return max(z, 1e-200)

    def settle(self) -> tuple[list[Profile], int, int]:
        coarse = None
        for level, (density, highest) in enumerate(LEVELS):
            try:
                run = self.run(density, highest)
            except Failed:
                coarse = None
                continue
            fine = self.profiles(run, density, level)
            clusters = self.clusters(run)
            if coarse is not None and all(map(agree, coarse, fine, clusters)):
                profiles = list(map(self.in_own_units, fine, clusters))
                return profiles, self.d, int(run.grid.sizes[-1]) * self.d
            coarse = fine
        raise self.unsettled()

    def clusters(self, run: Run) -> Floats:
        return run.y(run.marks)[:-1].sum(axis=0) if self.timed else self.goals

    def in_own_units(self, fine: Profile, clusters: float) -> Profile:
        c = np.where(fine.c < FLOOR * clusters, 0, fine.c)
        with np.errstate(over="ignore"):
            time = float(np.exp(math.log(fine.time * self.d) - self.log_unit))
        return Profile(c / self.d, time, fine.gel if fine.gel > NO_GEL else 0.0, clusters / self.d)

    def run(self, density: int, highest: int) -> Run:
        """A run at the lowest cut-off that no mass reaches, or else at the highest."""
        for cutoff in CUTOFFS:
            if cutoff >= self.cutoff and (run := self.attempt(cutoff, density, NO_GEL)):
                self.cutoff = cutoff
                return run
            if cutoff >= 2**13 and self.growth(highest) > 1.01:
                raise self.refusal(
                    "K(1, g) grows faster than g, so an infinite system gels at once, and "
                    "Smoluchowski's equations have no solution. With a cut-off they have one, but "
                    "by then it depends on the cut-off"
                )
        self.cutoff = highest
        run = self.attempt(highest, density, math.inf)
        assert run is not None
        return run

    def attempt(self, cutoff: int, density: int, most_gel: float) -> Run | None:
        if len(grid_sizes(cutoff, density)) > MOST_POINTS:
            raise self.unsettled()
        # A gel of mass m takes up clusters of size s at the rate m · lim K(s, g)/g.
        active = not self.inert_gel and most_gel == math.inf and self.growth(cutoff) > 0.99
        grid = Grid(self.rates, cutoff, density, active_gel=active)
        y = grid.weights(np.array(list(self.start)), np.array(list(self.start.values())))
        try:
            return evolve(grid, y, self.goals, most_gel, self.spend, timed=self.timed)
        except Stalled:
            raise self.refusal(
                "the rates fall to 0, or too near it for floating point, before "
                + ("that time" if self.timed else "that many merges")
            ) from None
        except Failed:
            if most_gel == math.inf:
                raise
            return None

    def profiles(self, run: Run, density: int, level: int) -> list[Profile]:
        clusters = self.clusters(run)[-1]
        if self.timed and clusters < FEWEST_CLUSTERS:
            raise self.refusal("by then too few clusters are left for the integrator to follow")
        beyond = run.final[:-1][run.grid.sizes > MOST_SIZES]
        if self.N > MOST_SIZES and abs(beyond).sum() > RARE * clusters:
            raise self.too_broad()
        largest, floor = min(self.N, MOST_SIZES), FLOOR * clusters / 10
        panels = min(density * (2 + len(run.steps) * step_length() // 120), 400 + 10 * density)

        def report(s: int) -> None:
            self.report(level * largest + s, max(level + 1, 2) * largest)

        with np.errstate(all="ignore"):  # An overflow fails the comparison between grids.
            c = each_size(run, self.rates, self.start, largest, panels, floor, report)
        if largest < self.N and c[-1, -max(self.start) :].max() > 10 * floor:
            raise self.too_broad()
        return list(
            map(Profile, c[:, 1:], map(math.expm1, run.marks), run.y(run.marks)[-1].tolist())
        )

    def log_rates(self, s: Sizes, g: Sizes) -> Floats:
        try:
            return self.problem.kernel.log_rates(s * self.d, g * self.d) - self.log_unit
        except KernelError as error:
            raise KernelError(
                f"{error} (mean_field describes an infinite system, so it needs K at sizes above "
                "N too.)"
            ) from None

    def rates(self, s: Sizes, g: Sizes) -> Floats:
        log_rates = self.log_rates(s, g)
        if log_rates.max(initial=0) > 300:
            raise self.refusal("the rates grow too fast with size for floating point")
        return np.exp(log_rates)

    def growth(self, g: int) -> float:
        """The exponent ν of K(1, g) ~ g^ν near the size g."""
        low, high = self.log_rates(np.array([1]), np.array([g // 2, g])).tolist()
        return (high - low) / math.log(2)

    def spend(self, work: int) -> None:
        step = _MOST_WORK // 200
        if (self.work + work) // step > self.work // step:
            self.report(self.work, _MOST_WORK)
        self.work += work
        if self.work > _MOST_WORK:
            raise self.unsettled()

    def unsettled(self) -> OutOfReachError:
        return self.refusal(
            "the answer doesn't settle as the cut-off rises and the grid of sizes is refined"
        )

    def too_broad(self) -> OutOfReachError:
        return self.refusal(
            f"the clusters spread over more than {MOST_SIZES:,} sizes, which is its limit. (With "
            f"N = {MOST_SIZES:,} or less, it gives the same n_s/N for the sizes up to that N. But "
            "larger clusters are then left out, so the moments are too low.)"
        )

    def refusal(self, cause: str) -> OutOfReachError:
        problem = self.problem
        stop = "" if cause.endswith(")") else "."
        name, value = ("time", problem.time) if isinstance(problem, AtTime) else ("t", problem.t)
        return OutOfReachError(
            f"mean_field has no answer for {problem.kernel} at N = {problem.N:,}, {name} = "
            f"{value:,}: {cause}{stop} Give a smaller {name}, or use simulate."
        )
