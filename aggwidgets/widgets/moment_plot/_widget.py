"""MomentPlot: ⟨n_s⟩ ± σ_s by the counting method, over simulated points."""

from ..._checks import shown, whole
from ..._errors import InputError
from ...counting._state import Sizes
from ...kernels._lookup import KernelLike
from ...plots._curves import LATEX_OF, Quantity
from .._base import Attribute, Explorer, Rows
from .._controls import checkboxes, choice, row, slider, text_box, time_slider, weights_choice
from .._kernel_picker import kernel_picker
from .._methods import RUNS
from .._panel import Panel
from .._settings import Reveal
from ._scene import MomentSettings
from ._start import MAX_N, checked_start, mass, mass_step, read_start, start_text


class MomentPlot(Explorer):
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

    _SETTINGS = MomentSettings

    results = Attribute(lambda session: dict(session.scene.results))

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
        counts = checked_start("start", start) or {1: whole("N", 100 if N is None else N, 1, MAX_N)}
        if N is not None and mass(counts) != N:
            raise InputError(
                f"N = {shown(N)}, but start = {shown(start)} has mass {mass(counts):,}. N is the "
                "total mass, not the number of clusters: correct it, or leave it out."
            )
        N, start = mass(counts), None if start is None else counts
        t = 3 * sum(counts.values()) // 5 if t is None else t
        has_s, s = s is not None, min(counts) if s is None else s
        super().__init__(locals(), ["kernel", "N", "t"], numbers=has_s)

    def _controls(self, panel: Panel[MomentSettings]) -> Rows:
        start = text_box(
            panel,
            "start",
            lambda text: panel.set("start", read_start(text, panel.settings.N)),
            lambda: start_text(panel.settings.start),
            placeholder="dimers, 4-mers, or 1: 40, 3: 20",
        )
        start.tooltip = "Type monomers, dimers, 4-mers, or size: count pairs such as 1: 40, 3: 20"
        quantities = {name: f"${latex}$" for name, latex in LATEX_OF.items()}
        return [
            kernel_picker(panel),
            row(
                slider(
                    panel, "N", "mass N", usual=500, step=lambda: mass_step(panel.settings.start)
                ),
                time_slider(panel),
            ),
            row(
                choice(panel, "quantity", "show", quantities),
                checkboxes(panel, "axes", log_x="log x", log_y="log y"),
                checkboxes(
                    panel,
                    "add",
                    counting="counting method",
                    band="spread",
                    exact="true process",
                    mean_field="mean field",
                    differences="differences",
                ),
            ),
            row(
                choice(panel, "runs", "runs", RUNS),
                weights_choice(panel),
                panel.part("start", start),
                slider(panel, "s", "size s"),
            ),
        ]
