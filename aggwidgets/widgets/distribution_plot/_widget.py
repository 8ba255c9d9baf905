"""DistributionPlot: P(n_s) by the counting method, over the simulated histogram."""

from ..._checks import whole
from ...kernels._lookup import KernelLike
from ...plots.text._html import button
from .._base import Attribute, Explorer, Rows
from .._controls import checkbox, choice, labelled, row, slider, time_slider, weights_choice
from .._kernel_picker import kernel_picker
from .._methods import RUNS
from .._panel import Panel
from .._settings import Reveal
from .._view import View
from ._scene import MAX_N, DistributionSettings

_EXAMPLES = {"small": {"N": 100, "t": 20, "s": 2}, "large": {"N": 100_000, "t": 99_400, "s": 5}}


class DistributionPlot(Explorer):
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

    _SETTINGS = DistributionSettings

    results = Attribute(lambda session: dict(session.scene.results))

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
        N = whole("N", N, 1, MAX_N)
        t, s = N // 5 if t is None else t, min(2, N) if s is None else s
        super().__init__(locals(), ["kernel", "t", "s"])

    def _controls(self, panel: Panel[DistributionSettings]) -> Rows:
        def go_to(name: str) -> DistributionSettings:
            return panel.settings.changed(kernel="constant", runs=10_000, **_EXAMPLES[name])

        buttons = "".join(button(name, f"a {name} system") for name in _EXAMPLES)
        examples = View(panel.on(go_to), html=labelled("go to", buttons))
        return [
            kernel_picker(panel),
            row(
                slider(panel, "N", "monomers N", usual=500),
                time_slider(panel),
                slider(panel, "s", "size s", usual=30),
            ),
            row(
                choice(panel, "runs", "runs", RUNS),
                checkbox(panel, "log_y", "log y"),
                checkbox(panel, "counting", "counting method"),
                checkbox(panel, "exact", "true process"),
                weights_choice(panel),
                panel.part("examples", examples),
            ),
        ]
