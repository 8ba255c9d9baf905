"""Theory beside simulation: the numbers behind most of the figures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..._checks import whole
from ...kernels._lookup import KernelLike
from ...solvers._result import Result
from ...solvers.combinatorial._predict import predict
from ...solvers.meanfield._mean_field import mean_field
from ...solvers.simulation._simulate import simulate
from ...solvers.simulation._simulation import Simulation

# Less than this takes a second or so. A bar would then only be timing Numba's first compilation.
_MERGES_WORTH_A_BAR = 2 * 10**8


@dataclass(frozen=True)
class Comparison:
    """One kernel, N and t, answered in several ways.

    Attributes:
        theory, simulated: the results of `predict` and `simulate`.
        smoluchowski: that of `mean_field`, where the review draws it, and otherwise None.
        inert_gel: past the gel point, that of `mean_field(gel="stockmayer")`: Eq. (D4).
    """

    theory: Result
    simulated: Simulation
    smoluchowski: Result | None = None
    inert_gel: Result | None = None


class Sampling:
    """The runs and the seed of one figure."""

    def __init__(self, runs: int | None, seed: int, in_review: int) -> None:
        self.runs = in_review if runs is None else whole("runs", runs, 1)
        self._seed, self._in_review = whole("seed", seed), in_review

    @property
    def sentence(self) -> str:
        return f"Each simulation has {self.runs:,} run{'s' * (self.runs > 1)}."

    @property
    def remark(self) -> str:
        if self.runs == self._in_review:
            return "The number of runs is as in the review."
        return f"The review has {self._in_review:,} runs."

    def simulate(self, kernel: KernelLike, N: int, t: int, d: int = 1) -> Simulation:
        long = self.runs * t >= _MERGES_WORTH_A_BAR
        start = {d: N // d}
        return simulate(kernel, N, t, start=start, runs=self.runs, seed=self._seed, progress=long)

    def compare(
        self, kernel: KernelLike, N: int, t: int, *, d: int = 1, smoluchowski: bool = False
    ) -> Comparison:
        """The answers after t merges of d-mers, of total mass N."""
        theory = predict(kernel, N, t, start={d: N // d}, progress=False)
        simulated = self.simulate(kernel, N, t, d)
        if not smoluchowski:
            return Comparison(theory, simulated)
        field = mean_field(kernel, N, t, progress=False)
        inert = mean_field(kernel, N, t, gel="stockmayer") if field.gel_mass else None
        return Comparison(theory, simulated, field, inert)


def rows_of(comparisons: Mapping[Any, Comparison]) -> Iterator[dict[str, Any]]:
    """A row of a CSV file for each size that each comparison can reach."""
    for one in comparisons.values():
        theory, simulated = one.theory, one.simulated
        columns = {
            "theory_mean": theory.mean,
            "theory_std": theory.std,
            "simulated_mean": simulated.mean,
            "simulated_std": simulated.std,
            "simulated_stderr": simulated.stderr,
        }
        for name, field in [("smoluchowski", one.smoluchowski), ("inert_gel", one.inert_gel)]:
            if field is not None:
                columns[name] = field.mean
        d = min(theory.start.counts)
        question = {"kernel": str(theory.kernel), "N": theory.N, "d": d, "t": theory.t}
        for s in range(d, d * (theory.t + 1) + 1, d):
            values = {name: float(column[s]) for name, column in columns.items()}
            yield {**question, "runs": simulated.runs, "s": s, **values}
