"""BreakingBox's settings, and their scene."""

import math
from typing import Self

from ...kernels._kernel import Kernel
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import number_latex
from ...solvers.combinatorial._predict import is_exact_for
from ...solvers.process import read_merges
from ...solvers.process._breaks import bonds, log_break_rates
from .._jobs import Jobs
from .._methods import kernel_equation
from .._scene import Prompt, Scene
from .._settings import Settings, any_kernel, nearest, real_number, whole_number
from ._course import Course, course, one_run
from ._picture import box_picture

RATES = 0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0, 2.0
# Short steps at first, while merges come thick and fast.
TIMES = (*(i / 10 for i in range(30)), *(i / 2 for i in range(6, 41)), math.inf)


class BreakingSettings(Settings):
    PARTS = Settings.parts(
        "kernel; N; b: rate of breaking; time; seed: another run; error; rates; formula"
    )
    MAIN = "time"
    MOST_RECORDED = len(TIMES) + 1

    kernel: Kernel = any_kernel()
    N: int = whole_number(2, 24)
    b: float = real_number(RATES[0], RATES[-1])
    time: float = real_number(0, TIMES[-2], or_inf=True)
    seed: int = whole_number(0)

    @property
    def place(self) -> int:
        """How far along TIMES the play button is."""
        return nearest(TIMES, self.time)

    def with_place(self, place: int) -> Self:
        return self.changed(time=TIMES[place])

    def draw(self, jobs: Jobs) -> Scene | None:
        K, N, b, times = self.kernel, self.N, self.b, tuple(sorted({*TIMES, self.time}))
        way = jobs.ask("Solving", course, K, N, b, times).value
        if way is None:
            return None
        run = jobs.ask("Running", one_run, K, N, b, times[:-1], self.seed).value
        i = times.index(self.time)
        time = 'float("inf")' if self.time == math.inf else self.time
        return Scene(
            result=way.results[i],
            look=[
                "Clusters merge, and bonds break. The curve is the counting method's, averaged "
                "over the true number of clusters.",
                *self._what_to_see(),
            ],
            picture=box_picture(way, run, i, error=self.shows("error")),
            formula=chosen(self.reveal, rates=self._rates, formula=lambda: _worked(way, i)),
            code=f"aw.solve({K!r}, N={N}, time={time}, breaks={bonds(b)!r})",
            columns=lambda: {
                "s": range(1, N + 1),
                "true mean": way.true[i, 1:].tolist(),
                "counting method": way.counted[i, 1:].tolist(),
            },
        )

    def _what_to_see(self) -> list[str | Prompt]:
        if is_exact_for(read_merges(self.kernel, self.N, self.N - 1)):
            return ["Here it is exact at every time."]
        if self.time == math.inf:
            return ["At rest it is exact, for every positive kernel."]
        return [*self.prompts(time="Play to the end: does it meet the dots?")]

    def _rates(self) -> str:
        pair = math.exp(float(log_break_rates(bonds(self.b), self.kernel, 1, 1)))
        return kernel_equation(self.kernel) + equation(
            "F(s, g)",
            r"= b\, K(s, g) \frac{y_s\, y_g}{y_{s+g}},",
            rf"\quad F(1, 1) = {number_latex(pair)}",
            note=f"Each bond breaks at the rate $b = {number_latex(self.b)}$, and its cluster "
            r"splits as it might have formed. With $y_g = \omega_g/g!$",
        )


def _worked(way: Course, i: int) -> str:
    return equation(
        r"\sum_k P(k)\, \langle n_1 \rangle_k",
        f"= {number_latex(way.counted[i, 1])}",
        note="Singles by the counting method: Eq. (27) for $k$ clusters, times the true chance "
        "of $k$",
    ) + equation(r"\langle n_1 \rangle", f"= {number_latex(way.true[i, 1])}", note="In truth")
