"""ProcessPlayer: one run of the process, merge by merge, and the average of many (Sec. II A)."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
from ipywidgets import Widget
from numpy.typing import NDArray
from traitlets import observe

from ..._checks import whole
from ...counting._odds import next_merges
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...plots.text._html import chosen
from ...solvers._progress import Report
from ...solvers._result import Result
from ...solvers.combinatorial._predict import predict
from ...solvers.exact._cost import cost
from ...solvers.exact._solve import solve
from ...solvers.process import read_merges
from ...solvers.simulation._history import merge_history
from ...solvers.simulation._repeats import Average, average, repeat
from ...solvers.simulation._seed import checked_seed
from .._base import Explorer
from .._controls import button, row, slider, time_slider
from .._kernel_picker import kernel_picker
from .._parts import Reveal, differs, opening
from .._recording import Film
from .._scene import Scene
from .._settings import KernelSetting, Setting, Whole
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


class ProcessPlayer(Explorer):
    """One run of the process to play, step and scrub, with the odds of each next merge.

    A histogram averages the runs made so far, beside the true ⟨n_s⟩. The beads are the last run's.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, from 2 to 100.
        t: the number of merges so far. The default is a third of N.
        runs: the number of runs to average, up to 10,000.
        seed: the first run's seed in `aw.merge_history`. Each later run takes the next one.
            With None, a seed is drawn.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is the State on screen.
    """

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "N": "monomers",
        "t": "merges",
        "odds": "odds",
        "average": "average",
        "runs": "more runs",
        "counts": "counts",
        "R": "total rate",
        "chance": "one merge's chance",
        "mean": "one bar's mean",
    }
    _MAIN = "t"

    kernel = KernelSetting()
    N = Whole(2, MAX_N)
    t = Whole(0)
    runs = Whole(1, MAX_RUNS)
    seed = Setting(lambda _, seed: checked_seed(seed))

    def __init__(
        self,
        kernel: KernelLike = "constant",
        N: int = 30,
        t: int | None = None,
        *,
        runs: int = 1,
        seed: int | None = 1,
        reveal: Reveal = None,
    ) -> None:
        t = whole("N", N, 2, MAX_N) // 3 if t is None else t
        many = differs(runs, 1)
        reveal = opening(reveal, ["kernel", "t", "odds"], average=many, runs=many)
        super().__init__(kernel=kernel, N=N, t=t, runs=runs, seed=seed, reveal=reveal)

    @observe("kernel", "N", "seed")
    def _forget_the_runs(self, _: Any) -> None:
        self._merged: NDArray[np.int16] | None = None
        self._forget_the_pool(None)

    @observe("runs")
    def _forget_the_pool(self, _: Any) -> None:
        self._pool: Pool | None = None
        self._pair: tuple[int, int] | None = None

    def _limits(self) -> dict[str, tuple[int, int]]:
        return {"t": (0, self.N - 1)}

    def _film(self) -> Film | None:
        film = super()._film()
        return film and film._replace(most=200)  # Each picture says which merge is next.

    def _controls(self) -> Sequence[Widget]:
        def move(by: int) -> None:
            self.t += by

        def add(more: int) -> None:
            self.runs = min(self.runs + more, MAX_RUNS)

        def restart() -> None:
            self.seed, self.runs = self.seed + self.runs, 1

        additions = {"Another run": 1, "+10 runs": 10, "+100 runs": 100, "+1,000 runs": 1_000}
        steps = row(
            button(self._panel, "Step back", partial(move, -1), enabled=lambda: self.t > 0),
            button(self._panel, "Step", partial(move, 1), enabled=lambda: self.t < self.N - 1),
        )
        runs = row(
            *(
                button(self._panel, label, partial(add, more), enabled=lambda: self.runs < MAX_RUNS)
                for label, more in additions.items()
            ),
            button(self._panel, "Clear runs", restart, enabled=lambda: self.runs > 1),
        )
        return [
            kernel_picker(self._panel),
            row(
                slider(self._panel, "N", "monomers N"),
                time_slider(self._panel, interval=700),
                self._part("t", steps),
            ),
            self._part("runs", runs),
        ]

    def _clicked(self, key: str) -> None:
        _, s, g = key.split(":")
        self._pair = None if self._pair == (int(s), int(g)) else (int(s), int(g))

    def _average(self) -> Average:
        """The average over the runs made so far. The rest are made in the background."""
        K, N, first = self.kernel, self.N, self.seed
        if self._merged is None:
            self._merged = repeat(K, N, [first], lambda done, total: None)
        while (made := len(self._merged)) < self.runs:
            seeds = range(first + made, first + min(self.runs, made + _MERGES_IN_A_BATCH // N))
            work = partial(repeat, K, N, seeds)
            patience = 0.03 if len(seeds) == 1 else 0
            job = self._background("runs", (K, N, seeds), work, label="Running", patience=patience)
            job.share = made / self.runs
            if job.value is None:
                break
            self._merged = np.concatenate([self._merged, job.value])
        return average(self._merged[: self.runs], self.t)

    def _draw(self) -> Scene:
        K, N, t, seed = self.kernel, self.N, self.t, self.seed + self.runs - 1
        if self._pool is None:
            self._pool = Pool(merge_history(K, N, seed=seed, progress=False))
        run, state = self._pool.run, self._pool.run.state(t)
        odds = next_merges(K, state)
        if self._pair not in [(o.s, o.g) for o in odds]:
            self._pair = None
        theory = None
        if self._shows("average", "mean"):
            work = partial(_mean, K, N, t)
            # The first picture is also the still one, so it is worth a longer wait.
            patience = 0.05 if self._live else 0.3
            job = self._background("mean", (K, N, t), work, label="Solving", patience=patience)
            theory = job.value
        runs, pair = self._average(), self._pair if self._shows("odds") else None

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
            look="At each step, two clusters merge into one."
            + self._prompts(
                t="Step or play, and watch the singles go.",
                odds="Each cell is the chance that two sizes are next: click one to see its pairs.",
                runs="Add runs: the bars settle on the dots." * self._shows("average"),
            ),
            picture=process_picture(
                self._pool,
                t,
                odds if self._shows("odds") else None,
                pair,
                runs if self._shows("average") else None,
                theory,
            ),
            formula=formula + chosen(self.reveal, mean=lambda: settling(runs, theory, commonest)),
            code=f"aw.merge_history({K!r}, N={N}, seed={seed}).state(t={t})",
            columns=partial(_columns, [state.counts[s] for s in range(1, N + 1)], runs, theory),
            message=_OUT_OF_REACH if theory is not None and not theory.is_exact else "",
        )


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
