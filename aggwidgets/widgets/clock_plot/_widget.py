"""ClockPlot: single runs against clock time, over their mean and Smoluchowski's curve."""

from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows
from .._controls import button, checkboxes, choice, row, slider, stop_slider
from .._kernel_picker import kernel_picker
from .._panel import Panel
from .._settings import Reveal
from ._scene import QUANTITIES, ClockSettings

_SIZES = 10, 20, 40, 100, 200, 400, 1_000, 2_000, 4_000, 10_000
_TIMES = {time: str(time) for time in (1, 3, 10, 30, 100)}


class ClockPlot(Explorer):
    """A few runs as staircases against clock time, over their mean and Smoluchowski's curve.

    Everything is divided by N, so the axes stay put as N grows. The mean and its spread are exact
    where that takes a second or so. Otherwise they come from many runs, and the legend says so.

    Every argument is also an attribute: set it, and the control and the picture follow.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 20,000.
        time: the clock time t̃ at which the picture ends.
        quantity: "clusters" for their number k, "count" for n_s, or "largest" for the size of the
            largest cluster. Smoluchowski's curve for that is the gel's share of the mass.
        s: the size that "count" counts, up to 30.
        runs, seed: how many single runs to draw, up to 20, and which. They are the runs that
            `simulate` makes with this time and seed.
        exact: False to leave out the mean and its spread.
        mean_field: False to leave out Smoluchowski's curve.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    Attributes:
        result: the sweep that gives the mean: from `solve`, or else from `simulate`.
        message: the notice on screen, or "".

    >>> w = ClockPlot("constant", N=2, time=2, runs=0)
    >>> round(w.result[-1].moment(0), 4)
    1.3679
    """

    _SETTINGS = ClockSettings

    def __init__(
        self,
        kernel: KernelLike = "product",
        N: int = 40,
        time: float = 3,
        quantity: str = "clusters",
        s: int = 1,
        *,
        runs: int = 5,
        seed: int = 1,
        exact: bool = True,
        mean_field: bool = True,
        reveal: Reveal = None,
    ) -> None:
        super().__init__(locals(), ["kernel", "N", "quantity"])

    def _controls(self, panel: Panel[ClockSettings]) -> Rows:
        size = slider(panel, "s", "size s")
        panel.only_if(lambda now: now.quantity == "count" and now.shows("quantity"), size)
        again = button(panel, "New runs", lambda: panel.set("seed", panel.settings.seed + 1))
        return [
            kernel_picker(panel),
            row(stop_slider(panel, "N", "monomers N", _SIZES)),
            row(choice(panel, "quantity", "follow", QUANTITIES), size),
            row(
                choice(panel, "time", "until time", _TIMES),
                choice(panel, "runs", "single runs", {0: "none", 1: "1", 5: "5", 20: "20"}),
                panel.part("runs", again),
                checkboxes(panel, "curves", exact="mean", mean_field="Smoluchowski"),
            ),
        ]
