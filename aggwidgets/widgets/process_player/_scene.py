"""ProcessPlayer's settings, and their scene."""

from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np

from ..._host import Report, Slices
from ...counting._odds import next_merges
from ...kernels._kernel import Kernel
from ...plots.text._html import chosen
from ...solvers._result import Result
from ...solvers.combinatorial._predict import predict
from ...solvers.exact._cost import cost
from ...solvers.exact._solve import solve
from ...solvers.process import read_merges
from ...solvers.simulation._history import merge_history
from ...solvers.simulation._repeats import Average, average, repeat
from ...solvers.simulation._seed import checked_seed
from .._jobs import Jobs, Pace
from .._scene import Scene
from .._settings import Drawing, Limits, Settings, any_kernel, setting, whole_number
from ._formulas import chance_of, settling, state_sums, total_rate
from ._picture import process_picture
from ._pool import Pool

MAX_N, MAX_RUNS = 100, 10_000

_MOST_STATES = 2e6  # For the true mean: every step up to N = 64, in a second or two.
_MERGES_IN_A_BATCH = 1_500  # The histogram is redrawn after each batch: several times a second.

_OUT_OF_REACH = (
    "The true mean would take too long here, so the dots are the counting method's, which "
    "the bars may miss. Lower N or t for the true mean."
)


class PlayerSettings(Settings):
    PARTS = Settings.parts(
        "kernel; N; t; odds; average; runs: more runs; counts; R: total rate; "
        "chance: one merge's chance; mean: one bar's mean"
    )
    MAIN = "t"
    MOST_RECORDED = 200  # Each picture says which merge is next.

    kernel: Kernel = any_kernel()
    N: int = whole_number(2, MAX_N)
    t: int = whole_number(0)
    runs: int = whole_number(1, MAX_RUNS)
    seed: int = setting(lambda _, seed: checked_seed(seed))
    pair: tuple[int, int] | None = None  # The sizes whose pairs are marked, while there are any.

    def following(self, name: str, old: Self) -> Self:
        return self if name in ("t", "reveal") else replace(self, pair=None)

    def limits(self) -> Limits:
        return {"t": (0, self.N - 1)}

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        s, g = map(int, key.split(":")[1:])
        return replace(self, pair=None if self.pair == (s, g) else (s, g))

    def draw(self, jobs: Jobs) -> Scene:
        K, N, t, seed = self.kernel, self.N, self.t, self.seed + self.runs - 1
        pool = jobs.cached(_pool, K, N, seed)
        run, state = pool.run, pool.run.state(t)
        odds = next_merges(K, state)
        is_marked = self.shows("odds") and self.pair in [(o.s, o.g) for o in odds]
        pair, theory = self.pair if is_marked else None, None
        if self.shows("average", "mean"):
            theory = jobs.ask("Solving", _mean, K, N, t).value
        runs = self._average(jobs)

        formula = chosen(self.reveal, counts=lambda: state_sums(state))
        if odds:
            g, s = run.sizes[t].tolist()
            one = next(o for o in odds if (o.s, o.g) == (pair or (s, g)))
            formula += chosen(
                self.reveal,
                R=lambda: total_rate(odds, one),
                chance=lambda: chance_of(odds, one, state),
            )
        commonest = int(np.argmax(runs.mean if theory is None else theory.mean))
        return Scene(
            result=state,
            look=[
                "At each step, two clusters merge into one.",
                *self.prompts(t="Step or play, and watch the singles go."),
                "Each cell is the chance that two sizes are next." if self.shows("odds") else "",
                *self.prompts(
                    odds="Click one to see its pairs.",
                    runs="Add runs: the bars settle on the dots." if self.shows("average") else "",
                ),
            ],
            picture=process_picture(
                pool,
                t,
                odds if self.shows("odds") else None,
                pair,
                runs if self.shows("average") else None,
                theory,
            ),
            formula=formula + chosen(self.reveal, mean=lambda: settling(runs, theory, commonest)),
            code=f"aw.merge_history({K!r}, N={N}, seed={seed}).state(t={t})",
            columns=partial(_columns, [state.counts[s] for s in range(1, N + 1)], runs, theory),
            message=_OUT_OF_REACH if theory is not None and not theory.is_exact else "",
        )

    def _average(self, jobs: Jobs) -> Average:
        """Over the runs that are made. Batches don't depend on `runs`, so none is made twice."""
        K, N, first = self.kernel, self.N, self.seed
        batches, made = [jobs.cached(_pool, K, N, first).run.sizes[None].astype(np.int16)], 1
        while made < self.runs:
            seeds = range(first + made, first + made + min(made, _MERGES_IN_A_BATCH // N))
            batch = jobs.ask(
                "Running", _merges, K, N, seeds, pace=Pace.BATCH, share=made / self.runs
            )
            if batch.value is None:
                break
            batches.append(batch.value)
            made += len(seeds)
        return average(np.concatenate(batches)[: self.runs], self.t)


def _pool(K: Kernel, N: int, seed: int) -> Pool:
    return Pool(merge_history(K, N, seed=seed, progress=False))


def _merges(K: Kernel, N: int, seeds: range, report: Report) -> Slices[Any]:
    runs = []
    for seed in seeds:
        runs.append(repeat(K, N, [seed], report))
        yield len(runs), len(seeds)
    return np.concatenate(runs)


def _mean(K: Kernel, N: int, t: int, progress: Report) -> Result:
    """The true ⟨n_s⟩ where that is quick, and otherwise the review's."""
    estimate = cost(read_merges(K, N, t))
    solver = predict if estimate.refusal or estimate.states > _MOST_STATES else solve
    return solver(K, N, t, progress=progress)


def _columns(counts: list[int], runs: Average, theory: Result | None) -> dict[str, Any]:
    columns = {
        "s": range(1, len(counts) + 1),
        "n_s in this run": counts,
        f"average of {runs.runs} runs": runs.mean[1:],
        "stderr": runs.stderr[1:],
    }
    if theory is not None:
        columns["true mean" if theory.is_exact else "approximate mean"] = theory.mean[1:]
    return columns
