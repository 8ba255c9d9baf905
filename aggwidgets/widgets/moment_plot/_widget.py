"""MomentPlot: ⟨n_s⟩ ± σ_s by the counting method, over simulated points."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import ipywidgets as ipw
from traitlets import observe

from ..._checks import shown
from ..._errors import InputError
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from ...plots._curves import LATEX_OF, Quantity, curve, has
from ...plots.text._html import chosen, equation, prose, table
from ...plots.text._numbers import number, number_latex
from ...solvers._result import Result
from .._controls import checkboxes, choice, row, slider, text_box, time_slider, weights_choice
from .._kernel_picker import kernel_picker
from .._methods import Answers, Methods, kernel_equation, verdict
from .._parts import Reveal, opening
from .._scene import Scene
from .._settings import Choice, Flag, Setting, Whole
from ._picture import moment_picture
from ._start import checked_start, mass, mass_step, read_start, rescaled, start_text

MAX_N = 5_000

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
_MIXED = "The counting method covers only a start of equal clusters."


class MomentPlot(Methods):
    """⟨n_s⟩ ± σ_s against size, by Eqs. (27) and (29), over simulated points.

    Every argument is also an attribute: set it, and the control and the picture follow.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the total mass, up to 5,000. By default 100, or the mass of `start`.
        t: the number of merges. By default, 60% of the clusters at the start.
        start: {size: count}, in place of N monomers. Changing N keeps its proportions.
        quantity: "mean" for ⟨n_s⟩, "weighted" for s²⟨n_s⟩, or "variance_to_mean" for σ_s²/⟨n_s⟩.
        band: whether to show ± σ_s, as a band for the first curve and as rings for the simulation.
        log_x, log_y: True for a logarithmic axis.
        counting: False to leave the counting method out.
        weights: "mended" to add its curve with mended weights.
        exact: True to add the true process, from `solve`, where that is within reach.
        mean_field: True to add the solution of Smoluchowski's equations.
        differences: True to add a panel of each curve minus the true process.
        runs, seed: for the simulation. With runs=0 there is none.
        s: the size whose numbers are written out.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    Attributes:
        result: the result of `predict`, with these weights. Without the counting method, as for a
            mixed start, it is that of the first of `solve`, `simulate` and `mean_field` on show.
        results: all that is on show, as {"predict": result, "simulate": result, …}. Call `wait()`
            first, for those that take a while.
        message: the notice on screen, or "".

    >>> w = MomentPlot("constant", N=6, t=3, runs=0)
    >>> round(float(w.result.mean[2]), 6)
    0.9
    >>> w.N = 3
    >>> w.t
    2
    """

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "N": "mass",
        "t": "merges",
        "start": "start",
        "runs": "runs",
        "s": "size",
        "quantity": "quantity",
        "log_x": "log x",
        "log_y": "log y",
        "counting": "counting method",
        "band": "spread",
        "exact": "true process",
        "mean_field": "mean field",
        "differences": "differences",
        "weights": "mended weights",
        "verdict": "is it exact?",
        "formula": "formula",
        "numbers": "numbers",
    }

    N = Whole(1, MAX_N)
    s = Whole(1)
    start = Setting(lambda _, value: checked_start(value, MAX_N))
    quantity = Choice(*LATEX_OF)
    band = Flag()
    log_x = Flag()
    log_y = Flag()
    mean_field = Flag()
    differences = Flag()

    def __init__(
        self,
        kernel: KernelLike = "additive",
        N: int | None = None,
        t: int | None = None,
        *,
        start: Sizes | None = None,
        quantity: Quantity = "mean",
        band: bool = True,
        log_x: bool = False,
        log_y: bool = False,
        exact: bool = False,
        mean_field: bool = False,
        differences: bool = False,
        runs: int = 10_000,
        seed: int = 1,
        s: int | None = None,
        counting: bool = True,
        weights: str = "review",
        reveal: Reveal = None,
    ) -> None:
        counts = checked_start(start, MAX_N) or {
            1: type(self).N.check("N", 100 if N is None else N)
        }
        if N is not None and mass(counts) != N:
            raise InputError(
                f"N = {shown(N)}, but start = {shown(start)} has mass {mass(counts):,}. N is the "
                "total mass, not the number of clusters: correct it, or leave it out."
            )
        super().__init__(
            kernel=kernel,
            N=mass(counts),
            start=None if start is None else counts,
            t=3 * sum(counts.values()) // 5 if t is None else t,
            s=min(counts) if s is None else s,
            quantity=quantity,
            band=band,
            log_x=log_x,
            log_y=log_y,
            exact=exact,
            mean_field=mean_field,
            differences=differences,
            runs=runs,
            seed=seed,
            counting=counting,
            weights=weights,
            reveal=opening(reveal, ["kernel", "N", "t"], numbers=s is not None),
        )

    @observe("start")
    def _follow_start(self, change: Any) -> None:
        if self.start is not None:
            self.N = mass(self.start)
        if set(change.old or [1]) != set(self.start or [1]):
            self.s = min(self.start or [1])

    @observe("N")
    def _follow_N(self, _: Any) -> None:
        if self.start is not None:
            self.start = rescaled(self.start, self.N)
            self.N = mass(self.start)

    def _limits(self) -> dict[str, tuple[int, int]]:
        clusters = self.N if self.start is None else sum(self.start.values())
        return {"N": (mass_step(self.start), MAX_N), "t": (0, clusters - 1), "s": (1, self.N)}

    def _controls(self) -> Sequence[ipw.Widget]:
        start = text_box(
            self._panel,
            "start",
            lambda text: setattr(self, "start", read_start(text, self.N)),
            lambda: start_text(self.start),
            placeholder="dimers, 4-mers, or 1: 40, 3: 20",
        )
        start.tooltip = "Type monomers, dimers, 4-mers, or size: count pairs such as 1: 40, 3: 20"
        quantities = {name: f"${latex}$" for name, latex in LATEX_OF.items()}
        return [
            kernel_picker(self._panel),
            row(
                slider(self._panel, "N", "mass N", usual=500, step=lambda: mass_step(self.start)),
                time_slider(self._panel),
            ),
            row(
                choice(self._panel, "quantity", "show", quantities),
                checkboxes(self._panel, "axes", log_x="log x", log_y="log y"),
                checkboxes(
                    self._panel,
                    "add",
                    counting="counting method",
                    band="spread",
                    exact="true process",
                    mean_field="mean field",
                    differences="differences",
                ),
            ),
            row(
                self._runs_control(),
                weights_choice(self._panel),
                self._part("start", start),
                slider(self._panel, "s", "size s"),
            ),
        ]

    def _question(self) -> dict[str, Any]:
        return {"N": self.N, "t": self.t} | ({} if self.start is None else {"start": self.start})

    def _answers(self) -> Answers:
        answers, mixed = Answers(), len(self.start or ()) > 1
        uncounted = mixed or not self.counting
        if not uncounted and not self._add_counted(answers):
            return Answers()
        if uncounted and not (self.runs or self.exact or self.mean_field):
            raise InputError(
                f"{_MIXED if mixed else 'There is nothing to draw.'} Choose some runs, or add the "
                "true process or the mean field."
            )
        self._add_exact(answers, leading=uncounted)
        self._add_simulated(answers, leading=uncounted)
        if self.mean_field:
            answers.add("mean_field", self._ask("mean_field", leading=uncounted), "mean field")
        return answers

    def _draw(self) -> Scene | None:
        answers, quantity = self._answers(), self.quantity
        results = answers.results
        if not results:
            return None
        picture = moment_picture(
            results,
            answers.awaited,
            quantity=quantity,
            band=self.band,
            log_x=self.log_x,
            log_y=self.log_y,
            differences=self.differences,
            marked=self.s if self._shows("s", "formula", "numbers") else None,
            symbols=self._shows("quantity", "formula", "numbers"),
        )
        theory = results.get("mended") or results.get("predict")
        lacking = not all(has(result, quantity) for result in results.values())
        self.set_trait("results", results)
        return Scene(
            result=next(iter(results.values())),
            look=_LOOK_OF[quantity] + self._what_to_do(theory),
            picture=picture,
            formula=chosen(
                self.reveal,
                verdict=lambda: verdict(theory) if theory else kernel_equation(self.kernel),
                formula=lambda: _worked(theory, self.s) if theory else "",
                numbers=lambda: _table(answers, self.s),
            ),
            code=self._python(answers),
            columns=lambda: _columns(results, quantity),
            message="The mean field has no variance, so it has no curve here." * lacking
            or answers.note,
        )

    def _what_to_do(self, theory: Result | None) -> str:
        if theory is None and self.counting:
            return f" {_MIXED}"
        if self.quantity != "mean":
            return ""
        drag = self._prompts(t="Drag $t$, and watch the mass move into larger clusters.")
        if theory is None or not self.runs:
            return drag
        if self.weights == "mended":
            return f"{drag} Which curve is closer to the simulated dots?"
        rings = ", and its band end at the rings" * self.band
        return f"{drag} Does the curve pass through the simulated dots{rings}?"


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


def _table(answers: Answers, s: int) -> str:
    rows = []
    for source, words in _ROW_OF.items():
        if result := answers.results.get(source):
            mean = number(result.mean[s])
            if hasattr(result, "stderr"):
                mean += f" ± {number(result.stderr[s], 2)}"
            rows.append([words, mean, number(result.std[s]) if hasattr(result, "std") else "–"])
        elif source in answers.awaited:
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
