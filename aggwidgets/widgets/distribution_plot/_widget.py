"""DistributionPlot: P(n_s) by the review's solution, over the simulated histogram."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as ipw

from ...closed_forms._constant import constant_distribution_approximate
from ...kernels._lookup import KernelLike
from ...plots._axis import Floats
from ...plots.text._html import button, equation
from ...plots.text._numbers import counted, number_latex
from ...solvers._result import Result
from .._controls import checkbox, labelled, row, slider, time_slider
from .._kernel_picker import kernel_picker
from .._methods import PATIENCE, Answers, Methods, verdict
from .._scene import Scene
from .._settings import Flag, Whole
from .._view import View
from ._picture import APPROXIMATION, distribution_picture

MAX_N = 100_000

_FIGURES = {"Fig. 6a": {"N": 100, "t": 20, "s": 2}, "Fig. 6b": {"N": 100_000, "t": 99_400, "s": 5}}
_LOOK = (
    "Runs differ in how many clusters of size $s$ they end with. The bars count simulated runs, "
    "and the dots are the theory's $P(n_s)$. Try other sizes: a rare one is most often absent."
)


class DistributionPlot(Methods):
    """P(n_s) by Eq. (35), over the simulated histogram with its error bars.

    For the constant kernel it adds Eq. (37), normalised. Every argument is also an attribute: set
    it, and the control and the picture follow.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 100,000.
        t: the number of merges. By default, a fifth of N.
        s: the size of the clusters that are counted. By default 2.
        log_y: True for a logarithmic axis, which shows the tails.
        exact: True to add the true process, from `solve`, where that is within reach.
        runs, seed: for the simulation. With runs=0 there is none.

    Attributes:
        result: the result of `predict`. The curve is its `distribution(s)`.
        results: all that is on show, as {"predict": result, "simulate": result, …}. Call `wait()`
            first, for those that take a while.
        message: the notice on screen, or "".

    >>> w = DistributionPlot("constant", N=6, t=3, s=2, runs=0)
    >>> w.result.distribution(w.s).round(6).tolist()
    [0.3, 0.6, 0.0, 0.1]
    """

    N = Whole(1, MAX_N)
    s = Whole(1)
    log_y = Flag()

    def __init__(
        self,
        kernel: KernelLike = "constant",
        N: int = 100,
        t: int | None = None,
        s: int | None = None,
        *,
        log_y: bool = False,
        exact: bool = False,
        runs: int = 10_000,
        seed: int = 1,
    ) -> None:
        N = type(self).N.check("N", N)
        t, s = N // 5 if t is None else t, min(2, N) if s is None else s
        super().__init__(
            kernel=kernel, N=N, t=t, s=s, log_y=log_y, exact=exact, runs=runs, seed=seed
        )

    def _limits(self) -> dict[str, tuple[int, int]]:
        return {"t": (0, self.N - 1), "s": (1, self.N)}

    def _controls(self) -> Sequence[ipw.Widget]:
        buttons = "".join(button(name, name) for name in _FIGURES)
        return [
            kernel_picker(self),
            row(slider(self, "N", "monomers N", usual=500), time_slider(self)),
            row(
                slider(self, "s", "size s", usual=30),
                self._runs_control(),
                checkbox(self, "log_y", "log y"),
                checkbox(self, "exact", "exact"),
                View(self._on(self._go_to_figure), html=labelled("go to", buttons)),
            ),
        ]

    def _go_to_figure(self, name: str) -> None:
        self.kernel, self.runs = "constant", 10_000
        for setting, value in _FIGURES[name].items():
            setattr(self, setting, value)

    def _question(self) -> dict[str, Any]:
        return {"N": self.N, "t": self.t}

    def _laws(self, result: Result) -> dict[str, Floats] | None:
        s = self.s
        if result.source == "simulate":
            return {"simulate": result.distribution(s)}
        return self._background(
            f"{result.source}'s distribution",
            (result, s),
            lambda _: _laws(result, s),
            label="Distribution",
            patience=PATIENCE,
        ).value

    def _draw(self) -> Scene | None:
        answers, s = Answers(), self.s
        answers.add("predict", self._ask("predict", leading=True), "theory")
        theory = answers.results.get("predict")
        laws = None if theory is None else self._laws(theory)
        if theory is None or laws is None:
            return None
        self._add_exact(answers)
        self._add_simulated(answers)
        for result in list(answers.results.values())[1:]:
            laws = {**laws, **(self._laws(result) or {})}
        self.set_trait("results", answers.results)
        largest = counted(self.t + 1, "monomer")
        return Scene(
            result=theory,
            look=_LOOK,
            picture=distribution_picture(
                answers.results, laws, answers.awaited, s=s, log_y=self.log_y
            ),
            formula=verdict(theory) + _worked(theory, s, laws) + self._so_far(answers),
            code=f"{self._python(answers)}  # Each has .distribution({s})",
            columns=lambda: {"n": range(theory.k + 1), **{n: P.tolist() for n, P in laws.items()}},
            message=f"After {counted(self.t, 'merge')}, no cluster has more than {largest}."
            * (s > self.t + 1),
        )


def _laws(result: Result, s: int) -> dict[str, Floats]:
    """P(n_s), and for the constant kernel's theory Eq. (37) too."""
    laws = {result.source: result.distribution(s)}
    if result.source == "predict":
        form = result.kernel._bilinear(max(result.t + 1, 4))
        if form is not None and form[1] == form[2] == 0:
            laws[APPROXIMATION] = constant_distribution_approximate(result.N, result.k, s)
    return laws


def _worked(theory: Result, s: int, laws: Mapping[str, Floats]) -> str:
    """Eq. (35) in symbols, and with the numbers of the likeliest count put in."""
    N, k, n = theory.N, theory.k, int(laws["predict"].argmax())
    general = equation(
        "P(n_s)",
        r"= \frac{1}{n_s!} \left(\frac{\omega_s}{s!}\right)^{n_s} \frac{N!}{N^*!}\, "
        r"\frac{B^*_{N^*,\,k^*}}{B_{N,\,k}}",
        note="Eq. (35). The other $k^* = k - n_s$ clusters share $N^* = N - s n_s$ monomers, and "
        "$B^*$ leaves out size $s$.",
    )
    likeliest = equation(
        f"P({n})",
        rf"= \frac{{1}}{{{n}!}} \left(\frac{{\omega_{{{s}}}}}{{{s}!}}\right)^{{{n}}} "
        rf"\frac{{{N}!}}{{{N - s * n}!}}\, "
        rf"\frac{{B^*_{{{N - s * n},\,{k - n}}}}}{{B_{{{N},\,{k}}}}}",
        f"= {number_latex(laws['predict'][n])}",
        note=f"The likeliest count, of $k = {k}$ cluster{'s' * (k > 1)}:",
    )
    moments = equation(
        rf"\langle n_{{{s}}} \rangle \pm \sigma_{{{s}}}",
        rf"= {number_latex(theory.mean[s])} \pm {number_latex(theory.std[s])}",
    )
    if APPROXIMATION not in laws:
        return general + likeliest + moments
    approximate = equation(
        "P(n_s)",
        rf"\propto \binom{{{k}}}{{n_s}} \binom{{{N} - {s} n_s}}{{{k} - n_s}}",
        note=rf"Eq. (37) is good for $k \ll N$. Here $k/N = {number_latex(k / N, 2)}$.",
    )
    return general + likeliest + moments + approximate
