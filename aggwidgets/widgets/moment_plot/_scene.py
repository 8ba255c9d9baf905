"""MomentPlot's settings, and their scene."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

from ..._errors import InputError
from ...plots._curves import LATEX_OF, Quantity, curve, has
from ...plots.text._html import chosen, equation, prose, table
from ...plots.text._numbers import number, number_latex
from ...solvers._result import Result
from .._jobs import Jobs
from .._methods import Curves, Methods, kernel_equation, verdict
from .._scene import Prompt, Scene
from .._settings import Limits, flag, one_of, setting, whole_number
from ._picture import moment_picture
from ._start import MAX_N, Start, checked_start, mass, mass_step, rescaled

_ROW_OF = {
    "predict": "counting method",
    "mended": "mended weights",
    "solve": "true process",
    "simulate": "simulated",
    "mean_field": "mean field",
}
_LOOK_OF = {
    "mean": "How many clusters of each size there are, on average over many runs.",
    "weighted": "Multiplying by the size squared brings out the few large clusters, which hold "
    "most of the mass.",
    "variance_to_mean": "A Poisson count would lie on the dashed line at 1. Below it, a count "
    "varies less from run to run, since the mass and the number of clusters are fixed.",
}
_MIXED = "The review's counting method covers only a start of equal clusters."
_NO_VARIANCE = "The mean field has no variance, so it has no curve here."


class MomentSettings(Methods):
    PARTS = Methods.parts(
        "kernel; N: mass; t; start; runs; s; quantity; log_x; log_y; counting; band: spread; "
        "exact; mean_field; differences; weights; verdict; formula; numbers"
    )

    N: int = whole_number(1, MAX_N)
    s: int = whole_number(1)
    start: Start = setting(checked_start)
    quantity: Quantity = one_of(*LATEX_OF)
    band: bool = flag()
    log_x: bool = flag()
    log_y: bool = flag()
    mean_field: bool = flag()
    differences: bool = flag()

    def following(self, name: str, old: Self) -> Self:
        start = rescaled(self.start, self.N) if name == "N" and self.start else self.start
        s = self.s if set(old.start or [1]) == set(start or [1]) else min(start or [1])
        return replace(self, start=start, N=mass(start) if start else self.N, s=s)

    def limits(self) -> Limits:
        clusters = self.N if self.start is None else sum(self.start.values())
        return {"N": (mass_step(self.start), MAX_N), "t": (0, clusters - 1), "s": (1, self.N)}

    def question(self) -> dict[str, Any]:
        return {"N": self.N, "t": self.t} | ({} if self.start is None else {"start": self.start})

    def draw(self, jobs: Jobs) -> Scene | None:
        mixed, quantity = len(self.start or ()) > 1, self.quantity
        counted = self.counting and not mixed
        if not (counted or self.runs or self.exact or self.mean_field):
            raise InputError(
                f"{_MIXED if mixed else 'There is nothing to draw.'} Choose some runs, or add the "
                "true process or the mean field."
            )
        curves = self.curves(jobs, counted=counted, mean_field=self.mean_field)
        if not (results := curves.results):
            return None
        picture = moment_picture(
            results,
            curves.awaited,
            quantity=quantity,
            band=self.band,
            log_x=self.log_x,
            log_y=self.log_y,
            differences=self.differences,
            marked=self.s if self.shows("s", "formula", "numbers") else None,
            symbols=self.shows("quantity", "formula", "numbers"),
        )
        theory = results.get("mended") or results.get("predict")
        lacking = not all(has(result, quantity) for result in results.values())
        return Scene(
            result=next(iter(results.values())),
            results=results,
            look=[_LOOK_OF[quantity], *self._what_to_do(theory)],
            picture=picture,
            formula=chosen(
                self.reveal,
                verdict=lambda: verdict(theory) if theory else kernel_equation(self.kernel),
                formula=lambda: _worked(theory, self.s) if theory else "",
                numbers=lambda: _table(curves, self.s),
            ),
            code=self.python(curves),
            columns=lambda: _columns(results, quantity),
            message=_NO_VARIANCE if lacking else curves.note,
        )

    def _what_to_do(self, theory: Result | None) -> list[str | Prompt]:
        if theory is None and self.counting:
            return [_MIXED]
        if self.quantity != "mean":
            return []
        drag = self.prompts(t="Drag $t$, and watch the mass move into larger clusters.")
        if theory is None or not self.runs:
            return [*drag]
        if self.weights == "mended":
            return [*drag, "Which curve is closer to the simulated dots?"]
        rings = ", and its band end at the rings" if self.band else ""
        return [*drag, f"Does the curve pass through the simulated dots{rings}?"]


def _worked(theory: Result, s: int) -> str:
    """Eq. (27) in symbols, and with the numbers put in."""
    d, k = min(theory.start.counts), theory.k
    N, size = theory.N // d, s // d
    note = "The mean count, Eq. (27)" + f", with masses counted in {d}-mers and $K({d}s, {d}g)$" * (
        d > 1
    )
    note += ", with mended weights" * ("mended" in theory.method)
    verb, noun = ("are", "clusters") if k > 1 else ("is", "cluster")
    general = equation(
        r"\langle n_s \rangle",
        r"= \binom{N}{s}\, \omega_s \frac{B_{N-s,\,k-1}}{B_{N,\,k}}",
        note=f"{note}. There {verb} $k = {theory.start.k} - {theory.t} = {k}$ {noun}.",
    )
    if s % d:
        return general + equation(rf"\langle n_{{{s}}} \rangle", "= 0")
    return general + equation(
        rf"\langle n_{{{s}}} \rangle",
        rf"= \binom{{{N}}}{{{size}}}\, \omega_{{{size}}} "
        rf"\frac{{B_{{{N - size},\,{k - 1}}}}}{{B_{{{N},\,{k}}}}}",
        f"= {number_latex(theory.mean[s])}",
    )


def _table(curves: Curves, s: int) -> str:
    rows = []
    for source, words in _ROW_OF.items():
        if result := curves.results.get(source):
            mean = number(result.mean[s])
            if hasattr(result, "stderr"):
                mean += f" ± {number(result.stderr[s], 2)}"
            rows.append([words, mean, number(result.std[s]) if hasattr(result, "std") else "–"])
        elif source in curves.awaited:
            rows.append([words, "…", "…"])
    header = [f"size {s}", prose(rf"$\langle n_{{{s}}} \rangle$"), prose(rf"$\sigma_{{{s}}}$")]
    return table(header, rows)


def _columns(results: Mapping[str, Result], quantity: Quantity) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for source, result in results.items():
        one = curve(result, "mean")
        columns["s"] = one.sizes.astype(int).tolist()
        named = {"mean": one.values, "std": one.spread, "stderr": one.error}
        if quantity != "mean" and has(result, quantity):
            named[quantity] = curve(result, quantity).values
        for name, values in named.items():
            if values is not None:
                columns[f"{source}_{name}"] = values.tolist()
    return columns
