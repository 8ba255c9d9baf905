"""SchedulePlot's settings, and their scene."""

from collections.abc import Mapping
from typing import Self

from ..._host import Report
from ...kernels._kernel import Kernel
from ...plots.text._html import chosen, prose, table
from ...plots.text._numbers import number
from ...solvers._result import Result
from ...solvers.combinatorial._predict import prediction
from ...solvers.exact._solve import solve
from ...solvers.process import AfterMerges, read_question
from ...solvers.process._schedule import Schedule, schedule
from .._jobs import Jobs, Pace
from .._scene import Scene
from .._settings import Limits, Settings, any_kernel, flag, whole_number
from ._picture import NAME_OF, schedule_picture


class ScheduleSettings(Settings):
    PARTS = Settings.parts(
        "kernel: first kernel; then: second kernel; N; t; change: when it changes; swap; "
        "other: the other order; mended: mended weights; numbers"
    )
    MAIN = "change"

    kernel: Kernel = any_kernel()
    then: Kernel = any_kernel()
    N: int = whole_number(2, 40)
    t: int = whole_number(0)
    change: int = whole_number(0)
    other: bool = flag()
    mended: bool = flag()

    def limits(self) -> Limits:
        return {"t": (0, self.N - 1), "change": (0, self.t)}

    def swapped(self) -> Self:
        """Each kernel keeps its number of merges."""
        return self.changed(kernel=self.then, then=self.kernel, change=self.t - self.change)

    def schedule(self) -> Schedule:
        return schedule(t={0: self.kernel, self.change: self.then})

    def draw(self, jobs: Jobs) -> Scene | None:
        N, t, stages = self.N, self.t, self.schedule()
        answers = {"solve": jobs.ask("This order", _true, stages, N, t)}
        if self.other:
            answers["swapped"] = jobs.ask("The other order", _true, self.swapped().schedule(), N, t)
        if answers["solve"].value is None or any(each.is_pending for each in answers.values()):
            return None
        if self.mended:
            answers["mended"] = jobs.ask("Mended weights", _mended, stages, N, t, pace=Pace.QUICK)
        results = {name: each.value for name, each in answers.items() if each.value is not None}
        return Scene(
            result=results["solve"],
            results=results,
            look=[
                "The kernel changes partway.",
                "Each kernel makes as many merges in either order." if self.other else "",
                *self.prompts(swap="Swap them: which order leaves more singles?"),
            ],
            picture=schedule_picture(
                [(self.kernel, self.change), (self.then, t - self.change)], results
            ),
            formula=chosen(self.reveal, numbers=lambda: _table(results)),
            code=f"aw.solve({stages!r}, N={N}, t={t})",
            columns=lambda: (
                {"s": range(1, N + 1)}
                | {NAME_OF[name]: result.mean[1:].tolist() for name, result in results.items()}
            ),
            message=results["mended"].note if "mended" in results else "",
        )


def _true(stages: Schedule, N: int, t: int, report: Report) -> Result:
    return solve(stages, N, t, progress=report)


def _mended(stages: Schedule, N: int, t: int, report: Report) -> Result:
    """With no warning, since the widget shows the result's note."""
    question = read_question(stages, N, t, None, None, {})
    assert isinstance(question, AfterMerges)
    return prediction(question, "mended", progress=report)


def _table(results: Mapping[str, Result]) -> str:
    header = ["mean count", *(prose(rf"$\langle n_{s} \rangle$") for s in (1, 2))]
    rows = ([NAME_OF[name], *map(number, result.mean[1:3])] for name, result in results.items())
    return table(header, rows)
