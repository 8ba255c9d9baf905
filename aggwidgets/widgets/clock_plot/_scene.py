"""ClockPlot's settings, and their scene."""

from functools import partial
from typing import Any

import numpy as np

from ..._checks import real, shown
from ..._errors import InputError
from ..._host import is_numba_unloaded
from ...kernels._kernel import Kernel
from ...plots._curves import Curve
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import number_latex
from ...solvers._sweep import Sweep
from .._jobs import Jobs, Pace
from .._methods import kernel_equation
from .._scene import Scene
from .._settings import Film, Limits, Settings, any_kernel, flag, one_of, setting, whole_number
from . import _curves as curves
from ._curves import MAX_S, POINTS, Stairs, Watched
from ._picture import clock_picture

MAX_N = 20_000
QUANTITIES = {"clusters": "all clusters", "count": "one size", "largest": "the largest"}
_SHORTEST, _LONGEST = 1e-6, 1e6


def _checked_time(name: str, time: Any) -> float:
    if not _SHORTEST <= real(time) <= _LONGEST:
        raise InputError(
            f"{name} = {shown(time)} won't do: give the clock time at which the picture ends, from "
            f"{_SHORTEST:f} to {_LONGEST:,.0f}."
        )
    return real(time)


class ClockSettings(Settings):
    PARTS = Settings.parts(
        "kernel; N; quantity: what to follow; time; runs; exact: mean; mean_field: Smoluchowski; "
        "formula"
    )

    kernel: Kernel = any_kernel()
    N: int = whole_number(2, MAX_N)
    time: float = setting(_checked_time)
    quantity: str = one_of(*QUANTITIES)
    s: int = whole_number(1, MAX_S)
    runs: int = whole_number(0, 20)
    seed: int = whole_number(0)
    exact: bool = flag()
    mean_field: bool = flag()

    def limits(self) -> Limits:
        return {"s": (1, min(self.N, MAX_S))}

    def film(self) -> Film:
        return Film("N", "monomers N", range(10, 401, 10))

    def draw(self, jobs: Jobs) -> Scene | None:
        watched = Watched(self.quantity, self.s if self.quantity == "count" else 1)
        question = self.kernel, self.N, self.time
        averaged = curves.runs_for_mean(*question, self.quantity)
        results = jobs.ask("Mean", curves.true_process, *question, averaged).value
        mean = results and jobs.ask("Spread", curves.measured, results, watched).value
        runs = limit = None
        if self.runs:
            pace = Pace.SLOW if is_numba_unloaded() else Pace.NEEDED
            arguments = *question, watched, self.runs, self.seed
            runs = jobs.ask("Runs", curves.single_runs, *arguments, pace=pace).value or []
        if self.mean_field:
            answer = jobs.ask("Smoluchowski", curves.smoluchowski, self.kernel, self.time)
            if answer.value is not None:
                limit = curves.limit_curve(answer.value, watched)
            elif answer.error is None:
                limit = np.zeros(0), np.zeros(0)
        if not mean:
            return None
        symbols = self.shows("formula")
        first = "Each staircase is one run: it steps when a merge happens."
        if self.quantity == "largest":
            raise_N = "Raise $N$: does one cluster still take a share of the mass?"
        else:
            raise_N = "Raise $N$: how much do the runs still differ?"
        return Scene(
            result=results,
            look=[
                first if self.runs else "Time is read on a clock here.",
                *self.prompts(N=raise_N),
            ],
            picture=clock_picture(
                watched, mean, shows_mean=self.exact, runs=runs, limit=limit, symbols=symbols
            ),
            formula=chosen(self.reveal, formula=partial(self._worked, watched, mean, limit)),
            code=_python(results),
            columns=partial(_columns, mean, runs or [], limit),
        )

    def _worked(self, watched: Watched, mean: Curve, limit: tuple[Any, Any] | None) -> str:
        N, K = self.N, self.kernel(1, 1)
        first = equation(
            "R",
            r"= \binom{N}{2} \frac{K(1, 1)}{N}",
            rf"= \binom{{{N}}}{{2}} \frac{{{number_latex(K)}}}{{{N}}}",
            f"= {number_latex((N - 1) * K / 2)}",
            note="Each pair merges at the rate $K/N$. So merges begin at the total rate",
        )
        names = {"clusters": "k", "count": f"n_{{{watched.s}}}", "largest": r"s_{\max}"}
        assert mean.spread is not None
        last = equation(
            f"{names[watched.quantity]}/N",
            rf"= {number_latex(mean.values[-1], 3)} \pm {number_latex(mean.spread[-1], 2)}",
            note=f"Mean and spread at the time ${number_latex(self.time)}$:",
        )
        if limit is not None and len(limit[1]):
            last += equation(
                f"{names[watched.quantity]}/N",
                f"= {number_latex(limit[1][-1], 3)}",
                note="Smoluchowski's equations give",
            )
        return kernel_equation(self.kernel) + first + last


def _python(results: Sweep) -> str:
    last: Any = results[-1]
    sampling = f", runs={last.runs}, seed={last.seed}" if last.source == "simulate" else ""
    power = curves.crowding(last.kernel, last.time)
    times = f"{last.time!r} * np.linspace(0, 1, {POINTS})" + f" ** {power}" * (power > 1)
    return (
        f"import numpy as np\nK = {last.kernel!r}\naw.sweep(aw.{last.source}, K, N={last.N}, "
        f"time={times}{sampling})"
    )


def _columns(mean: Curve, runs: list[Stairs], limit: tuple[Any, Any] | None) -> dict[str, Any]:
    """Every curve, divided by N, at the mean's times."""
    times = mean.sizes
    columns = {"time": times, "mean": mean.values, "spread": mean.spread}
    if limit is not None and len(limit[1]):
        columns["Smoluchowski"] = np.interp(times, *limit)
    for i, (when, values) in enumerate(runs, 1):
        columns[f"run {i}"] = values[np.searchsorted(when, times, side="right") - 1]
    return {name: np.asarray(column).tolist() for name, column in columns.items()}
