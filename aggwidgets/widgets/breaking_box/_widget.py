"""BreakingBox: clusters that merge and break, and a counting method that is exact at rest."""

from ipywidgets import HBox, Play

from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows
from .._controls import button, link, row, slider, stop_slider
from .._kernel_picker import kernel_picker
from .._panel import Panel
from .._settings import Reveal
from ._scene import RATES, TIMES, BreakingSettings


class BreakingBox(Explorer):
    """One run that merges and breaks, over the true mass in each size and the counting method's.

    The counting method's curve is Eq. (27) for each number of clusters k, averaged with the true
    chances of k. It is exact at rest for every positive kernel, and on the way for K = A + B(s+g).

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, from 2 to 24.
        b: the rate at which each bond breaks, as in `aw.bonds`, from 0.01 to 2.
        time: the clock time, up to 20, or math.inf for the state at rest.
        seed: which run the beads show.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is that of `solve`, at this time.

    >>> round(float(BreakingBox("product", N=20, b=0.5, time=float("inf")).result.mean[1]), 4)
    4.3704
    """

    _SETTINGS = BreakingSettings

    def __init__(
        self,
        kernel: KernelLike = "product",
        N: int = 20,
        b: float = 0.1,
        time: float = 2,
        *,
        seed: int = 1,
        reveal: Reveal = None,
    ) -> None:
        super().__init__(locals(), ["kernel", "b", "time", "error"])

    def _controls(self, panel: Panel[BreakingSettings]) -> Rows:
        play = link(panel, "place", Play(max=len(TIMES) - 1, interval=500, show_repeat=False))
        clock = [stop_slider(panel, "time", "clock time", TIMES), play]
        again = button(panel, "Another run", lambda: panel.set("seed", panel.settings.seed + 1))
        return [
            kernel_picker(panel),
            row(
                stop_slider(panel, "b", "breaking b", RATES),
                panel.part("time", HBox(clock, _dom_classes=["aw-slider", "aw-wide"])),
            ),
            row(slider(panel, "N", "monomers N"), panel.part("seed", again)),
        ]
