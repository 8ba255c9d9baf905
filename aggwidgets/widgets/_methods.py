"""What MomentPlot and DistributionPlot share: one question, put to several solvers at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from .._host import Report, Slices
from ..formulas._latex import name_to_latex
from ..kernels._kernel import Kernel
from ..kernels._parameters import value_text
from ..plots._svg import tag
from ..plots.text._html import equation, prose
from ..solvers._result import Result
from ..solvers.combinatorial._predict import prediction
from ..solvers.process import Question, read_merges
from ._jobs import Answer, Jobs, Pace
from ._settings import FrozenDict, Settings, any_kernel, flag, one_of, whole_number

_LABEL_OF = {
    "predict": "Counting method",
    "mended": "Mended weights",
    "solve": "True process",
    "mean_field": "Mean field",
}
RUNS = {0: "none", 10**3: "$10^3$", 10**4: "$10^4$", 10**5: "$10^5$", 10**6: "$10^6$"}
_PREVIEW_MERGES = 300_000


@dataclass
class Curves:
    """The results so far by source, the leading one first, and the legend's words for the rest."""

    results: dict[str, Result] = field(default_factory=dict)
    awaited: dict[str, str] = field(default_factory=dict)

    @property
    def note(self) -> str:
        """Where the mended weights are known to be weak, why."""
        return getattr(self.results.get("mended"), "note", "")

    def add(self, source: str, answer: Answer, words: str) -> None:
        if answer.value is not None:
            self.results[source] = answer.value
        elif answer.is_pending:
            self.awaited[source] = words


class Methods(Settings):
    """The settings of a widget that sets the counting method beside the process itself."""

    MAIN = "t"

    kernel: Kernel = any_kernel()
    t: int = whole_number(0)
    runs: int = whole_number(0, 10**6)
    seed: int = whole_number(0)
    exact: bool = flag()
    counting: bool = flag()
    weights: str = one_of("review", "mended")

    def question(self) -> dict[str, Any]:
        """The solvers' arguments, after the kernel."""
        raise NotImplementedError

    def curves(self, jobs: Jobs, *, counted: bool, mean_field: bool = False) -> Curves:
        """The counting method comes first, led by any mended curve. The others follow it."""
        curves, pace = Curves(), Pace.SLOW if counted else Pace.NEEDED
        question = self.kernel, FrozenDict(self.question())

        def ask(source: str, pace: Pace) -> Answer:
            return jobs.ask(_LABEL_OF[source], _solved, source, *question, pace=pace)

        if counted:
            for source in ["mended", "predict"] if self.weights == "mended" else ["predict"]:
                curves.add(source, ask(source, Pace.NEEDED), "")
            # If the mended weights are refused, the message says so, and the plain curve stays.
            if curves.awaited or "predict" not in curves.results:
                return Curves()
        if self.exact:
            curves.add("solve", ask("solve", pace), "true process")
        # Points fill in: a few runs first, then ten times as many, and so on up to `runs`.
        stages = [self.runs] if self.runs else []
        while stages and stages[0] >= 100 and stages[0] * self.t >= 10 * _PREVIEW_MERGES:
            stages.insert(0, stages[0] // 10)
        for i, runs in enumerate(stages):
            so_far = f": {stages[i - 1]:,} of {self.runs:,} runs are shown" if i else ""
            work = _simulated, *question, runs, self.seed
            answer = jobs.ask(f"Simulation{so_far}", *work, pace=Pace.SLOW if i else pace)
            curves.add("simulate", answer, f"simulated, {self.runs:,} runs")
            if answer.value is None:
                break
        if mean_field:
            curves.add("mean_field", ask("mean_field", pace), "mean field")
        return curves

    def python(self, curves: Curves) -> str:
        """A line for each method, ending with the leading one."""
        lines = [f"K = {self.kernel!r}"]
        for source in reversed({**curves.results, **curves.awaited}):
            arguments = self.question()
            if source == "simulate":
                runs = getattr(curves.results.get(source), "runs", self.runs)
                arguments |= {"runs": runs, "seed": self.seed}
            elif source == "mended":
                source, arguments = "predict", {**arguments, "weights": "mended"}
            written = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
            lines.append(f"aw.{source}(K, {written})")
        return "\n".join(lines)


def _solved(source: str, K: Kernel, arguments: dict[str, Any], report: Report) -> Any:
    # Each solver is imported by the job that first needs it, so the first picture needn't wait.
    if source == "mended":  # The widget shows its note, in place of predict's warning.
        return prediction(read_merges(K, **arguments), "mended", progress=report)
    return getattr(import_module("aggwidgets"), source)(K, **arguments, progress=report)


def simulated(questions: Sequence[Question], runs: int, seed: int) -> Slices[list[Any]]:
    from ..solvers.simulation._simulate import simulate_each_in_slices

    # One worker leaves a processor for the sliders.
    return simulate_each_in_slices(questions, runs=runs, seed=seed, workers=1)


def _simulated(K: Kernel, question: dict[str, Any], runs: int, seed: int, _: Report) -> Slices[Any]:
    return (yield from simulated([read_merges(K, **question)], runs, seed))[0]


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
