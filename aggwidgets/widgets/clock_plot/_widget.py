"""ClockPlot: single runs against clock time, over their mean and Smoluchowski's curve."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

import ipywidgets as ipw
import numpy as np

from ..._checks import real, shown
from ..._errors import InputError
from ...kernels._lookup import KernelLike
from ...plots._curves import Curve
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import number_latex
from ...solvers._sweep import Sweep
from .._base import Explorer
from .._controls import button, checkboxes, choice, row, slider, stop_slider
from .._jobs import Job
from .._kernel_picker import kernel_picker
from .._methods import PATIENCE, kernel_equation
from .._parts import Reveal, opening
from .._recording import Film
from .._scene import Scene
from .._settings import Choice, Flag, KernelSetting, Setting, Whole
from ._curves import (
    MAX_S,
    POINTS,
    Stairs,
    Watched,
    crowding,
    limit_curve,
    measured,
    runs_for_mean,
    single_runs,
    smoluchowski,
    true_process,
)
from ._picture import clock_picture

MAX_N = 20_000
_SHORTEST, _LONGEST = 1e-6, 1e6

_SIZES = 10, 20, 40, 100, 200, 400, 1_000, 2_000, 4_000, 10_000
_TIMES = {time: str(time) for time in (1, 3, 10, 30, 100)}
_QUANTITIES = {"clusters": "all clusters", "count": "one size", "largest": "the largest"}
_FIRST_PAUSE = 0.4  # Loading Numba would slow the first picture down.


def _checked_time(name: str, time: Any) -> float:
    if not _SHORTEST <= real(time) <= _LONGEST:
        raise InputError(
            f"{name} = {shown(time)} won't do: give the clock time at which the picture ends, from "
            f"{_SHORTEST:f} to {_LONGEST:,.0f}."
        )
    return real(time)


class ClockPlot(Explorer):
    """A few runs as staircases against clock time, over their mean and Smoluchowski's curve.

    Everything is divided by N, so the axes stay put as N grows. The mean and its spread are exact
    where that takes a second or so. Otherwise they come from many runs, and the legend says so.

    Every argument is also an attribute: set it, and the control and the picture follow.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 20,000.
        time: the clock time t̃ at which the picture ends.
        quantity: "clusters" for their number k, "count" for n_s, or "largest" for the size of the
            largest cluster. Smoluchowski's curve for that is the gel's share of the mass.
        s: the size that "count" counts, up to 30.
        runs, seed: how many single runs to draw, up to 20, and which. They are the runs that
            `simulate` makes with this time and seed.
        exact: False to leave out the mean and its spread.
        mean_field: False to leave out Smoluchowski's curve.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    Attributes:
        result: the sweep that gives the mean: from `solve`, or else from `simulate`.
        message: the notice on screen, or "".

    >>> w = ClockPlot("constant", N=2, time=2, runs=0)
    >>> round(w.result[-1].moment(0), 4)
    1.3679
    """

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "N": "monomers",
        "quantity": "what to follow",
        "time": "time",
        "runs": "runs",
        "exact": "mean",
        "mean_field": "Smoluchowski",
        "formula": "formula",
    }

    kernel = KernelSetting()
    N = Whole(2, MAX_N)
    time = Setting(_checked_time)
    quantity = Choice(*_QUANTITIES)
    s = Whole(1, MAX_S)
    runs = Whole(0, 20)
    seed = Whole(0)
    exact = Flag()
    mean_field = Flag()

    def __init__(
        self,
        kernel: KernelLike = "product",
        N: int = 40,
        time: float = 3,
        quantity: str = "clusters",
        s: int = 1,
        *,
        runs: int = 5,
        seed: int = 1,
        exact: bool = True,
        mean_field: bool = True,
        reveal: Reveal = None,
    ) -> None:
        super().__init__(
            kernel=kernel,
            N=N,
            time=time,
            quantity=quantity,
            s=s,
            runs=runs,
            seed=seed,
            exact=exact,
            mean_field=mean_field,
            reveal=opening(reveal, ["kernel", "N", "quantity"]),
        )

    def _limits(self) -> dict[str, tuple[int, int]]:
        return {"s": (1, min(self.N, MAX_S))}

    def _film(self) -> Film:
        return Film("N", "monomers N", range(10, 401, 10))

    def _controls(self) -> Sequence[ipw.Widget]:
        size = slider(self._panel, "s", "size s")

        def show_size() -> None:
            is_used = self.quantity == "count" and self._shows("quantity")
            size.layout.display = None if is_used else "none"

        self._syncs.append(show_size)
        again = button(self._panel, "New runs", lambda: setattr(self, "seed", self.seed + 1))
        return [
            kernel_picker(self._panel),
            row(stop_slider(self._panel, "N", "monomers N", _SIZES)),
            row(choice(self._panel, "quantity", "follow", _QUANTITIES), size),
            row(
                choice(self._panel, "time", "until time", _TIMES),
                choice(self._panel, "runs", "single runs", {0: "none", 1: "1", 5: "5", 20: "20"}),
                self._part("runs", again),
                checkboxes(self._panel, "curves", exact="mean", mean_field="Smoluchowski"),
            ),
        ]

    def _draw(self) -> Scene | None:
        watched = Watched(self.quantity, self.s if self.quantity == "count" else 1)
        question = self.kernel, self.N, self.time, watched
        averaged = runs_for_mean(self.kernel, self.N, self.time, self.quantity)
        results = self._ask("Mean", true_process, *question[:3], averaged).value
        mean = results and self._ask("Spread", measured, results, watched).value
        runs, limit = self._runs(question), self._limit(watched)
        if not mean:
            return None
        symbols = self._shows("formula")
        return Scene(
            result=results,
            look=self._look_at(),
            picture=clock_picture(
                watched, mean, shows_mean=self.exact, runs=runs, limit=limit, symbols=symbols
            ),
            formula=chosen(self.reveal, formula=partial(self._worked, watched, mean, limit)),
            code=_python(results),
            columns=partial(_columns, mean, runs or [], limit),
        )

    def _ask(self, label: str, work: Callable[..., Any], *arguments: Any, delay: float = 0) -> Job:
        patience = 0 if delay else PATIENCE / 2
        job = partial(work, *arguments)
        return self._background(label, arguments, job, label=label, delay=delay, patience=patience)

    def _runs(self, question: tuple[Any, ...]) -> list[Stairs] | None:
        if not self.runs:
            return None
        delay = 0 if "numba" in sys.modules else _FIRST_PAUSE
        return (
            self._ask("Runs", single_runs, *question, self.runs, self.seed, delay=delay).value or []
        )

    def _limit(self, watched: Watched) -> tuple[Any, Any] | None:
        if not self.mean_field:
            return None
        job = self._ask("Smoluchowski", smoluchowski, self.kernel, self.time)
        if job.value is None:
            return None if job.error else (np.zeros(0), np.zeros(0))
        return limit_curve(job.value, watched)

    def _look_at(self) -> str:
        if self.quantity == "largest":
            raise_N = "Raise $N$: does one cluster still take a share of the mass?"
        else:
            raise_N = "Raise $N$: how much do the runs still differ?"
        first = "Each staircase is one run: it steps when a merge happens."
        return (first if self.runs else "Time is read on a clock here.") + self._prompts(N=raise_N)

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
    power = crowding(last.kernel, last.time)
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
