"""What MomentPlot and DistributionPlot share: one question, put to several solvers at once."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any

import ipywidgets as ipw
from traitlets import Dict

from ..formulas._latex import name_to_latex
from ..kernels._kernel import Kernel
from ..kernels._parameters import value_text
from ..plots._svg import tag
from ..plots.text._html import equation, prose
from ..solvers._progress import Report
from ..solvers._result import Result
from ..solvers.combinatorial._predict import prediction
from ..solvers.process import read_merges
from ._base import Explorer
from ._controls import choice
from ._jobs import Job
from ._settings import Choice, Flag, KernelSetting, Whole

_LABEL_OF = {
    "predict": "Counting method",
    "mended": "Mended weights",
    "solve": "True process",
    "simulate": "Simulation",
    "mean_field": "Mean field",
}
_RUNS = {0: "none", 10**3: "$10^3$", 10**4: "$10^4$", 10**5: "$10^5$", 10**6: "$10^6$"}
PATIENCE = 0.08  # Work that is this quick is drawn in the same frame as its slider.
_PAUSE = 0.2  # Slower work waits until the hand has stopped, and so doesn't run during play.
_FIRST_PAUSE = 0.6  # Loading Numba would slow the first picture down.
_PREVIEW_MERGES = 300_000


@dataclass
class Answers:
    """The results so far by source, the leading one first, and the legend's words for the rest."""

    results: dict[str, Result] = field(default_factory=dict)
    awaited: dict[str, str] = field(default_factory=dict)

    @property
    def note(self) -> str:
        """Where the mended weights are known to be weak, why."""
        return getattr(self.results.get("mended"), "note", "")

    def add(self, source: str, job: Job, words: str) -> None:
        if job.value is not None:
            self.results[source] = job.value
        elif job.running:
            self.awaited[source] = words


class Methods(Explorer):
    """A widget that sets the counting method beside the simulated and the true process."""

    _MAIN = "t"

    kernel = KernelSetting()
    t = Whole(0)
    runs = Whole(0, 10**6)
    seed = Whole(0)
    exact = Flag()
    counting = Flag()
    weights = Choice("review", "mended")
    results = Dict(read_only=True)

    def _question(self) -> dict[str, Any]:
        """The solvers' arguments, after the kernel."""
        raise NotImplementedError

    def _runs_control(self) -> ipw.Widget:
        return choice(self._panel, "runs", "runs", _RUNS)

    def _ask(self, source: str, *, leading: bool = False, lane: str = "", **options: Any) -> Job:
        K, arguments = self.kernel, {**self._question(), **options}
        pause = _PAUSE if self._live or "numba" in sys.modules else _FIRST_PAUSE
        return self._background(
            lane or source,
            (K, repr(arguments)),
            partial(_call, source, K, arguments),
            label=_LABEL_OF[source],
            delay=0 if leading else pause,
            patience=PATIENCE if leading else 0,
        )

    def _add_counted(self, answers: Answers) -> bool:
        """The counting method, led by any mended curve. False until all is in."""
        names = ["mended", "predict"] if self.weights == "mended" else ["predict"]
        jobs = {name: self._ask(name, leading=True) for name in names}
        for name, job in jobs.items():
            answers.add(name, job, "")
        # If the mended weights are refused, the message says so, and the plain curve stays.
        return "predict" in answers.results and not answers.awaited

    def _add_exact(self, answers: Answers, *, leading: bool = False) -> None:
        if self.exact:
            answers.add("solve", self._ask("solve", leading=leading), "true process")

    def _add_simulated(self, answers: Answers, *, leading: bool = False) -> None:
        """Points fill in: a few runs first, then ten times as many, and so on up to `runs`."""
        stages = [self.runs] if self.runs else []
        while stages and stages[0] >= 100 and stages[0] * self.t >= 10 * _PREVIEW_MERGES:
            stages.insert(0, stages[0] // 10)
        for i, runs in enumerate(stages):
            # One worker leaves a processor for the sliders.
            options = {"runs": runs, "seed": self.seed, "workers": 1}
            job = self._ask("simulate", leading=leading and not i, lane=f"simulate {i}", **options)
            if i:
                job.label = f"Simulation: {stages[i - 1]:,} of {self.runs:,} runs are shown"
            answers.add("simulate", job, f"simulated, {self.runs:,} runs")
            if job.value is None:
                break

    def _python(self, answers: Answers) -> str:
        """A line for each method, ending with the leading one."""
        lines = [f"K = {self.kernel!r}"]
        for source in reversed({**answers.results, **answers.awaited}):
            arguments = self._question()
            if source == "simulate":
                runs = getattr(answers.results.get(source), "runs", self.runs)
                arguments |= {"runs": runs, "seed": self.seed}
            elif source == "mended":
                source, arguments = "predict", {**arguments, "weights": "mended"}
            written = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
            lines.append(f"aw.{source}(K, {written})")
        return "\n".join(lines)


def _call(source: str, K: Kernel, arguments: dict[str, Any], progress: Report) -> Result:
    # Each solver is imported by the thread that first needs it, so the first picture needn't wait.
    if source == "mended":  # The widget shows its note, in place of predict's warning.
        return prediction(read_merges(K, **arguments), "mended", progress=progress)
    solver: Callable[..., Result] = getattr(import_module("aggwidgets"), source)
    return solver(K, **arguments, progress=progress)


def verdict(theory: Result) -> str:
    """The kernel's formula, and whether the counting method is exact for it."""
    if theory.is_exact:
        badge, words = "Exact", "The counting method is exact here, as for any $K = A + B(s+g)$."
    else:
        badge, words = "Approximation", "The counting method is exact only for $K = A + B(s+g)$."
    style = "aw-badge" if theory.is_exact else "aw-badge aw-caution"
    label = tag("p", tag("span", badge, class_=style), " ", prose(words), class_="aw-verdict")
    return label + kernel_equation(theory.kernel)


def kernel_equation(K: Kernel) -> str:
    values = (rf"\quad {name_to_latex(n)} = {value_text(v)}" for n, v in K.parameters.items())
    return equation("K(s, g)", f"= {K.latex}", *values)
