"""Smoluchowski's equations with a schedule, breaks, a source or a sink:

    dc_s/dt̃ = merges + Σ_h F(s, h) c_{s+h} − ½ c_s Σ_h F(h, s − h) + J δ_{s,1} − L(s) c_s.

Each stage is one run on a grid. Without breaks the grid thins out, and the sizes are then solved in
turn, as for merging alone. Breaks make a size depend on larger ones, so their grid has every size.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ..._errors import OutOfReachError
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from .._progress import Report
from ..numerics._stiff import step_length
from ..process import AtTime, Question
from ._basic import Profile
from ._each_size import each_size
from ._evolve import Failed, Run, Stalled, evolve
from ._grid import Grid, Rates, Sizes, grid_sizes
from ._numerical import (
    CUTOFFS,
    FEWEST_CLUSTERS,
    FLOOR,
    LEVELS,
    MOST_POINTS,
    MOST_SIZES,
    NO_GEL,
    RARE,
    agree,
)

_CUTOFFS_WITH_BREAKS = (32, 64, 128, 256, 512, 1024)
_MOST_WORK, _MOST_WORK_WITH_BREAKS, _WORK_OF_A_STAGE = 1_000_000_000, 6_000_000_000, 10_000_000


class _OpenGrid(Grid):
    """A grid whose equations also have terms that are linear in y, and a source of monomers."""

    def add(self, source: float, sink: Rates, F: Rates | None) -> None:
        self.source, self._sink = source, sink
        # What has passed the cut-off is taken out as the largest size is.
        self._linear = -np.diag(self.removal(np.append(self.sizes, self.sizes[-1])))
        if F is not None:
            parent, piece = np.tril_indices(len(self.sizes), -1)
            rates = F(self.sizes[piece], self.sizes[parent] - self.sizes[piece])
            self._linear[piece, parent] = rates
            self._linear -= np.diag(np.bincount(parent, rates, len(self._linear)) / 2)

    def removal(self, s: Sizes) -> Floats:
        return self._sink(s, s)

    def slope(self, y: Floats) -> Floats:
        change = super().slope(y) + self._linear @ y
        change[0] += self.source
        return change

    def jacobian(self, y: Floats) -> Floats:
        return super().jacobian(y) + self._linear


def integrate_conditions(
    questions: Sequence[Question], *, inert_gel: bool, report: Report
) -> tuple[list[Profile], int, int]:
    """The solution at each rising t or time, on the sizes d, 2d, …, then d, and the cut-off."""
    integration = _Integration(questions, inert_gel, report)
    profiles, cutoff = integration.every_size() if questions[-1].breaks else integration.thinned()
    return list(map(integration.in_own_units, profiles)), integration.d, cutoff * integration.d


class _Integration:
    """Works in units of the size d, the concentration `c0` and the rate `pace`."""

    def __init__(self, questions: Sequence[Question], inert_gel: bool, report: Report) -> None:
        self.last = last = questions[-1]
        self.inert_gel, self.report, self.work = inert_gel, report, 0
        self.most_work = _MOST_WORK_WITH_BREAKS if last.breaks else _MOST_WORK
        self.most_work += _WORK_OF_A_STAGE * len(last.stages)
        self.timed = isinstance(last, AtTime)
        self.asked = [float(*question.when.values()) for question in questions]
        counts = last.start.counts
        self.d = 1 if last.source or last.breaks else math.gcd(*counts)
        if max(counts, default=1) // self.d > MOST_SIZES:
            raise self.too_broad(MOST_SIZES)
        sizes = np.array([*counts, *([1] if last.source or last.breaks else [])])
        merging = max(float(K(sizes[:, None], sizes).max()) for _, K in last.stages)
        removal = float(last.sink.rates(sizes).max()) if last.sink else 0.0
        # A source builds up the monomers until merging, the sink or the time stops it.
        stopping = max(math.sqrt(merging * last.source), removal, 1 / self.asked[-1]) or 1.0
        self.c0 = max(last.start.k / last.N, last.source / stopping)
        breaking = math.exp(min(float(last.log_break_rates(1, 1)), 700)) if last.breaks else 0.0
        self.pace = max(merging * self.c0, removal, breaking, last.source / self.c0) or 1.0
        if not 1e-200 < self.pace < 1e200:
            raise self.refusal("the rates are too extreme for floating point")
        self.start = {s // self.d: n / last.N / self.c0 for s, n in counts.items()} or {1: 0.0}

    def every_size(self) -> tuple[list[Profile], int]:
        for cutoff in _CUTOFFS_WITH_BREAKS:
            if cutoff >= 2 * max(self.start) and (runs := self.attempt(cutoff, cutoff, NO_GEL)):
                sizes = slice(self.last.N)
                profiles = self.profiles(runs, [run.y(run.marks)[:-1][sizes].T for run, _ in runs])
                return profiles, cutoff
        raise self.too_broad(_CUTOFFS_WITH_BREAKS[-1])

    def thinned(self) -> tuple[list[Profile], int]:
        """On finer grids with higher cut-offs, until two agree."""
        coarse, lowest = None, 4 * max(self.start)
        for density, highest in LEVELS:
            runs = None
            for cutoff in (*(c for c in CUTOFFS if c >= lowest), highest):
                if len(grid_sizes(cutoff, density)) > MOST_POINTS:
                    break
                if runs := self.attempt(cutoff, density, math.inf if cutoff == highest else NO_GEL):
                    lowest = cutoff
                    break
            fine = runs and self.profiles(runs, self.each_size(runs, density))
            if runs and fine and coarse:
                shares = (max(profile.clusters, FEWEST_CLUSTERS) for profile in fine)
                if all(map(agree, coarse, fine, shares)):
                    return fine, int(runs[-1][0].grid.sizes[-1])
            coarse = fine
        raise self.unsettled()

    def stages(self) -> Iterator[tuple[Kernel, float, list[float]]]:
        """Each stage's kernel and beginning, and the t or times wanted in it, with its end."""
        stages = [stage for stage in self.last.stages if stage.begin < self.asked[-1]]
        ends = [*(stage.begin for stage in stages[1:]), self.asked[-1]]
        for (begin, K), end in zip(stages, ends, strict=True):
            yield K, begin, [*(at for at in self.asked if begin < at < end), end]

    def attempt(self, cutoff: int, density: int, most_gel: float) -> list[tuple[Run, Rates]] | None:
        """A run for each stage. None if `most_gel` passes the cut-off, or a step fails."""
        runs: list[tuple[Run, Rates]] = []
        last = self.last
        for K, begin, wanted in self.stages():
            rates = partial(self.merging, K)
            low, high = K.log_rates(self.d, [self.d * cutoff // 2, self.d * cutoff]).tolist()
            growth = (high - low) / math.log(2)  # ν of K(1, g) ~ g^ν.
            if most_gel == math.inf and growth > 1.01:
                raise self.refusal(
                    "K(1, g) grows faster than g, so an infinite system gels at once, and by then "
                    "the answer depends on the cut-off"
                )
            active = not self.inert_gel and most_gel == math.inf and growth > 0.99
            grid = _OpenGrid(rates, cutoff, density, active_gel=active)
            source = last.source / self.c0 / self.pace
            grid.add(source, self.removing, self.breaking if last.breaks else None)
            if runs:
                y = runs[-1][0].final
            else:
                y = grid.weights(np.array(list(self.start)), np.array(list(self.start.values())))
            if self.timed:
                goals = np.log1p((np.array(wanted) - begin) * self.pace).clip(1e-200)
            else:
                goals = (last.start.k - np.array(wanted)) / last.N / self.c0
            try:
                run = evolve(grid, y, goals, most_gel, self.spend, timed=self.timed, settles=True)
            except Stalled:
                cause = "the rates fall to 0, or too near it, before that many merges"
                raise (self.unsettled() if self.timed else self.refusal(cause)) from None
            except Failed:
                return None
            if run is None:
                return None
            if run.final[:-1].sum() < FEWEST_CLUSTERS and not last.sink:
                raise self.refusal("the c_g fall towards 0, further than the integrator can follow")
            runs.append((run, rates))
        return runs

    def each_size(self, runs: list[tuple[Run, Rates]], density: int) -> list[Floats]:
        """For each stage, c_s at [mark, s − 1]."""
        sizes, start, found = self.last.N // self.d, self.start, []
        for run, rates in runs:
            clusters = max(run.final[:-1].sum(), FEWEST_CLUSTERS)
            beyond = abs(run.final[:-1][run.grid.sizes > MOST_SIZES]).sum()
            if sizes > MOST_SIZES and beyond > RARE * clusters:
                raise self.too_broad(MOST_SIZES)
            panels = min(density * (3 + len(run.steps) * step_length() // 120), 400 + 10 * density)
            largest, floor = min(sizes, MOST_SIZES), FLOOR * clusters / 10
            with np.errstate(all="ignore"):  # An overflow fails the comparison between grids.
                c = each_size(
                    run, rates, start, largest, panels, floor, lambda s: self.spend(10**5)
                )
            start = {s: c[-1, s] for s in np.flatnonzero(c[-1]).tolist()} or {1: 0.0}
            found.append(c[:, 1:])
        return found

    def profiles(self, runs: list[tuple[Run, Rates]], found: list[Floats]) -> list[Profile]:
        """Those that were asked for, from each stage's c_s at its marks."""
        profiles, elapsed = [], 0.0
        for (run, _), (_, _, wanted), rows in zip(runs, self.stages(), found, strict=True):
            for at, z, c in zip(wanted, run.marks.tolist(), rows, strict=True):
                y, time = run.y(z), 0.0 if self.timed else elapsed + math.expm1(z)
                gel, mass = (y[-1] if y[-1] > NO_GEL else 0.0), float(run.grid.sizes @ y[:-1])
                if at == math.inf and run.grid.source and gel > 2 * abs(run.y(z - 1)[-1]):
                    gel, mass = 0.0, math.inf  # It flows on for ever, to ever larger sizes.
                if at in self.asked:
                    profiles.append(Profile(c, time, gel, y[:-1].sum(), mass))
            elapsed = time
        return profiles

    def in_own_units(self, found: Profile) -> Profile:
        c, mass = self.c0, self.c0 * self.d
        if found.clusters < FEWEST_CLUSTERS:  # The sink has left next to nothing.
            return Profile(0 * found.c, 0.0, found.gel * mass, 0.0, 0.0)
        kept = np.where(found.c < FLOOR * max(found.clusters, 1e-3), 0, found.c)
        time = found.time / self.pace
        return Profile(kept * c, time, found.gel * mass, found.clusters * c, found.mass * mass)

    def merging(self, K: Kernel, s: Sizes, g: Sizes) -> Floats:
        return self.scaled(K.log_rates(s * self.d, g * self.d) + math.log(self.c0))

    def breaking(self, s: Sizes, g: Sizes) -> Floats:
        return self.scaled(self.last.log_break_rates(s, g))

    def removing(self, s: Sizes, _: Sizes) -> Floats:
        return self.last.sink.rates(s * self.d) / self.pace if self.last.sink else np.zeros(len(s))

    def scaled(self, logs: Floats) -> Floats:
        if logs.max(initial=-np.inf) - math.log(self.pace) > 300:
            raise self.refusal("the rates grow too fast with size for floating point")
        return np.exp(logs - math.log(self.pace))

    def spend(self, work: int) -> None:
        self.work += work
        self.report(min(self.work, self.most_work), self.most_work)
        if self.work > self.most_work:
            raise self.unsettled()

    def unsettled(self) -> OutOfReachError:
        if self.asked[-1] == math.inf:
            return self.refusal("the c_g don't settle, or settle only on what the cut-off decides")
        return self.refusal("the answer doesn't settle as the grid of sizes is refined")

    def too_broad(self, limit: int) -> OutOfReachError:
        return self.refusal(
            f"the clusters spread over more than {limit:,} sizes, which is its limit"
        )

    def refusal(self, cause: str) -> OutOfReachError:
        last, [(name, value)] = self.last, self.last.when.items()
        process = ", ".join(filter(None, [str(last.schedule or last.kernel), last.conditions]))
        way_out = "Give a finite time" if value == math.inf else f"Give a smaller {name}"
        if not (last.source or last.sink):
            way_out += ", or use " + ("predict" if value == math.inf else "simulate")
        return OutOfReachError(
            f"mean_field has no answer for {process}, at N = {last.N:,}, {name} = {value:,}: "
            f"{cause}. {way_out}."
        )
