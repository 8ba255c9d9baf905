"""DistributionPlot: P(n_s) by the counting method, over the simulated histogram."""

from collections.abc import Sequence
from typing import Any, ClassVar

import ipywidgets as ipw

from ..._errors import InputError
from ...closed_forms._constant import constant_distribution_approximate
from ...kernels._lookup import KernelLike
from ...plots._axis import Floats
from ...plots.text._html import button, chosen, equation
from ...plots.text._numbers import counted, number_latex
from ...solvers._result import Result
from .._controls import checkbox, labelled, row, slider, time_slider, weights_choice
from .._kernel_picker import kernel_picker
from .._methods import PATIENCE, Answers, Methods, verdict
from .._parts import Reveal, opening
from .._scene import Scene
from .._settings import Flag, Whole
from .._view import View
from ._picture import APPROXIMATION, distribution_picture

MAX_N = 100_000

_EXAMPLES = {"small": {"N": 100, "t": 20, "s": 2}, "large": {"N": 100_000, "t": 99_400, "s": 5}}


class DistributionPlot(Methods):
    """P(n_s) by Eq. (35), over the simulated histogram with its error bars.

    Every argument is also an attribute: set it, and the control and the picture follow.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 100,000.
        t: the number of merges. By default, a fifth of N.
        s: the size of the clusters that are counted. By default 2.
        log_y: True for a logarithmic axis, which shows the tails.
        exact: True to add the true process, from `solve`, where that is within reach.
        runs, seed: for the simulation. With runs=0 there is none.
        counting: False to leave the counting method out.
        weights: "mended" to add its curve with mended weights.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    Attributes:
        result: the result of `predict`, or without the counting method that of `solve` or
            `simulate`. The curve is its `distribution(s)`.
        results: all that is on show, as {"predict": result, "simulate": result, …}. Call `wait()`
            first, for those that take a while.
        message: the notice on screen, or "".

    >>> w = DistributionPlot("constant", N=6, t=3, s=2, runs=0)
    >>> w.result.distribution(w.s).round(6).tolist()
    [0.3, 0.6, 0.0, 0.1]
    """

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "N": "monomers",
        "t": "merges",
        "s": "size",
        "runs": "runs",
        "log_y": "log y",
        "counting": "counting method",
        "exact": "true process",
        "weights": "mended weights",
        "examples": "examples",
        "verdict": "is it exact?",
        "formula": "formula",
        "numbers": "mean and spread",
        "approximation": "for few clusters",
    }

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
        counting: bool = True,
        weights: str = "review",
        reveal: Reveal = None,
    ) -> None:
        N = type(self).N.check("N", N)
        t, s = N // 5 if t is None else t, min(2, N) if s is None else s
        super().__init__(
            kernel=kernel,
            N=N,
            t=t,
            s=s,
            log_y=log_y,
            exact=exact,
            runs=runs,
            seed=seed,
            counting=counting,
            weights=weights,
            reveal=opening(reveal, ["kernel", "t", "s"]),
        )

    def _limits(self) -> dict[str, tuple[int, int]]:
        return {"t": (0, self.N - 1), "s": (1, self.N)}

    def _controls(self) -> Sequence[ipw.Widget]:
        buttons = "".join(button(name, f"a {name} system") for name in _EXAMPLES)
        examples = View(self._on(self._go_to_example), html=labelled("go to", buttons))
        return [
            kernel_picker(self._panel),
            row(
                slider(self._panel, "N", "monomers N", usual=500),
                time_slider(self._panel),
                slider(self._panel, "s", "size s", usual=30),
            ),
            row(
                self._runs_control(),
                checkbox(self._panel, "log_y", "log y"),
                checkbox(self._panel, "counting", "counting method"),
                checkbox(self._panel, "exact", "true process"),
                weights_choice(self._panel),
                self._part("examples", examples),
            ),
        ]

    def _go_to_example(self, name: str) -> None:
        self.kernel, self.runs = "constant", 10_000
        for setting, value in _EXAMPLES[name].items():
            setattr(self, setting, value)

    def _question(self) -> dict[str, Any]:
        return {"N": self.N, "t": self.t}

    def _laws(self, name: str, result: Result) -> dict[str, Floats] | None:
        s, approximate = self.s, name == "predict" and self._shows("approximation")
        if name == "simulate":
            return {name: result.distribution(s)}
        return self._background(
            f"{name}'s distribution",
            (result, s, approximate),
            lambda _: _laws(name, result, s, approximate),
            label="Distribution",
            patience=PATIENCE,
        ).value

    def _draw(self) -> Scene | None:
        answers, s = Answers(), self.s
        if self.counting and not self._add_counted(answers):
            return None
        if not (self.counting or self.runs or self.exact):
            raise InputError("There is nothing to draw. Choose some runs, or add a curve.")
        self._add_exact(answers, leading=not self.counting)
        self._add_simulated(answers, leading=not self.counting)
        laws: dict[str, Floats] = {}
        for name, result in answers.results.items():
            laws |= self._laws(name, result) or {}
            if not laws:
                break
        if not laws:
            return None
        leader, first = next(iter(answers.results.items()))
        self.set_trait("results", answers.results)
        largest = counted(self.t + 1, "monomer")
        symbols = self._shows("formula", "numbers", "approximation")
        return Scene(
            result=first,
            look=f"Runs differ in how many clusters of size {s:,} they end with."
            + " The bars count simulated runs." * bool(self.runs)
            + " The dots are the counting method's probabilities." * self.counting
            + self._prompts(s="Try other sizes."),
            picture=distribution_picture(
                answers.results, laws, answers.awaited, s=s, log_y=self.log_y, symbols=symbols
            ),
            formula=chosen(
                self.reveal,
                verdict=lambda: verdict(first) if self.counting else "",
                formula=lambda: _worked(first, s, laws[leader]) if self.counting else "",
                numbers=lambda: _moments(first, s),
                approximation=lambda: _approximation(first, s) if APPROXIMATION in laws else "",
            ),
            code=f"{self._python(answers)}  # Each has .distribution({s})",
            columns=lambda: {"n": range(first.k + 1), **{n: P.tolist() for n, P in laws.items()}},
            message=f"After {counted(self.t, 'merge')}, no cluster has more than {largest}."
            * (s > self.t + 1)
            or answers.note,
        )


def _laws(name: str, result: Result, s: int, approximate: bool) -> dict[str, Floats]:
    """P(n_s), and if asked, for the constant kernel, Eq. (37) too."""
    laws = {name: result.distribution(s)}
    if approximate:
        form = result.kernel._bilinear(max(result.t + 1, 4))
        if form is not None and form[1] == form[2] == 0:
            laws[APPROXIMATION] = constant_distribution_approximate(result.N, result.k, s)
    return laws


def _worked(theory: Result, s: int, law: Floats) -> str:
    """Eq. (35) in symbols, and with the numbers of the likeliest count put in."""
    N, k, n = theory.N, theory.k, int(law.argmax())
    general = equation(
        "P(n_s)",
        r"= \frac{1}{n_s!} \left(\frac{\omega_s}{s!}\right)^{n_s} \frac{N!}{N^*!}\, "
        r"\frac{B^*_{N^*,\,k^*}}{B_{N,\,k}}",
        note="The distribution, Eq. (35). The other $k^* = k - n_s$ clusters share "
        "$N^* = N - s n_s$ monomers, and $B^*$ leaves out size $s$.",
    )
    likeliest = equation(
        f"P({n})",
        rf"= \frac{{1}}{{{n}!}} \left(\frac{{\omega_{{{s}}}}}{{{s}!}}\right)^{{{n}}} "
        rf"\frac{{{N}!}}{{{N - s * n}!}}\, "
        rf"\frac{{B^*_{{{N - s * n},\,{k - n}}}}}{{B_{{{N},\,{k}}}}}",
        f"= {number_latex(law[n])}",
        note=f"The likeliest count, of $k = {k}$ cluster{'s' * (k > 1)}:",
    )
    return general + likeliest


def _moments(theory: Result, s: int) -> str:
    return equation(
        rf"\langle n_{{{s}}} \rangle \pm \sigma_{{{s}}}",
        rf"= {number_latex(theory.mean[s])} \pm {number_latex(theory.std[s])}",
    )


def _approximation(theory: Result, s: int) -> str:
    N, k = theory.N, theory.k
    return equation(
        "P(n_s)",
        rf"\propto \binom{{{k}}}{{n_s}} \binom{{{N} - {s} n_s}}{{{k} - n_s}}",
        note=rf"For few clusters, $k \ll N$: Eq. (37). Here $k/N = {number_latex(k / N, 2)}$.",
    )
