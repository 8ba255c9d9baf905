"""DistributionPlot's settings, and their scene."""

from typing import Any

from ..._errors import InputError
from ..._host import Report
from ...closed_forms._constant import constant_distribution_approximate
from ...plots._axis import Floats
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import counted, number_latex
from ...solvers._result import Result
from .._jobs import Jobs
from .._methods import Methods, verdict
from .._scene import Scene
from .._settings import Limits, flag, whole_number
from ._picture import APPROXIMATION, distribution_picture

MAX_N = 100_000


class DistributionSettings(Methods):
    PARTS = Methods.parts(
        "kernel; N; t; s; runs; log_y; counting; exact; weights; examples; verdict; formula; "
        "numbers: mean and spread; approximation: for few clusters"
    )

    N: int = whole_number(1, MAX_N)
    s: int = whole_number(1)
    log_y: bool = flag()

    def limits(self) -> Limits:
        return {"t": (0, self.N - 1), "s": (1, self.N)}

    def question(self) -> dict[str, Any]:
        return {"N": self.N, "t": self.t}

    def draw(self, jobs: Jobs) -> Scene | None:
        if not (self.counting or self.runs or self.exact):
            raise InputError("There is nothing to draw. Choose some runs, or add a curve.")
        curves, s = self.curves(jobs, counted=self.counting), self.s
        laws: dict[str, Floats] = {}
        for name, result in curves.results.items():
            if name == "simulate":
                laws[name] = result.distribution(s)
            else:
                approximate = name == "predict" and self.shows("approximation")
                laws |= jobs.ask("Distribution", _laws, name, result, s, approximate).value or {}
            if not laws:
                break
        if not laws:
            return None
        leader, first = next(iter(curves.results.items()))
        merges, largest = counted(self.t, "merge"), counted(self.t + 1, "monomer")
        too_large = f"After {merges}, no cluster has more than {largest}."
        symbols = self.shows("formula", "numbers", "approximation")
        return Scene(
            result=first,
            results=curves.results,
            look=[
                f"Runs differ in how many clusters of size {s:,} they end with.",
                "The bars count simulated runs." if self.runs else "",
                "The dots are the counting method's probabilities." if self.counting else "",
                *self.prompts(s="Try other sizes."),
            ],
            picture=distribution_picture(
                curves.results, laws, curves.awaited, s=s, log_y=self.log_y, symbols=symbols
            ),
            formula=chosen(
                self.reveal,
                verdict=lambda: verdict(first) if self.counting else "",
                formula=lambda: _worked(first, s, laws[leader]) if self.counting else "",
                numbers=lambda: _moments(first, s),
                approximation=lambda: _approximation(first, s) if APPROXIMATION in laws else "",
            ),
            code=f"{self.python(curves)}  # Each has .distribution({s})",
            columns=lambda: {"n": range(first.k + 1), **{n: P.tolist() for n, P in laws.items()}},
            message=too_large if s > self.t + 1 else curves.note,
        )


def _laws(
    name: str, result: Result, s: int, approximate: bool, report: Report
) -> dict[str, Floats]:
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
