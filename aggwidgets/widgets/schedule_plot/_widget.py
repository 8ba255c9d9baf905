"""SchedulePlot: a kernel that changes partway, in both orders."""

from ..._checks import whole
from ...kernels._lookup import KernelLike
from .._base import Attribute, Explorer, Rows
from .._controls import button, checkbox, row, slider
from .._kernel_picker import kernel_picker
from .._panel import Panel
from .._settings import Reveal
from ._scene import ScheduleSettings


class SchedulePlot(Explorer):
    """The true ⟨n_s⟩ when one kernel follows another, beside that of the other order.

    Args:
        kernel, then: the first kernel and the second, each as `aw.kernel` takes it.
        N: the number of monomers, from 2 to 40.
        t: the number of merges in all. By default, two thirds of N.
        change: how many of them the first kernel makes. By default, half.
        other: False to leave out the other order, in which each kernel makes as many merges.
        mended: True to add the counting method, with mended weights.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    Attributes:
        result: that of `solve`, for this order.
        results: all that is on show, under "solve", "swapped" and "mended". Call `wait()` first.

    >>> round(float(SchedulePlot("constant", "additive", N=30, t=20, change=10).result.mean[1]), 4)
    4.4222
    """

    _SETTINGS = ScheduleSettings

    results = Attribute(lambda session: dict(session.scene.results))

    def __init__(
        self,
        kernel: KernelLike = "constant",
        then: KernelLike = "product",
        N: int = 30,
        t: int | None = None,
        change: int | None = None,
        *,
        other: bool = True,
        mended: bool = False,
        reveal: Reveal = None,
    ) -> None:
        t = 2 * whole("N", N, 2) // 3 if t is None else t
        change = whole("t", t) // 2 if change is None else change
        super().__init__(locals(), ["kernel", "then", "change", "swap"])

    def _controls(self, panel: Panel[ScheduleSettings]) -> Rows:
        swap = button(panel, "Swap the order", lambda: panel.settings.swapped())
        return [
            kernel_picker(panel, label="first"),
            kernel_picker(panel, "then", "then"),
            row(slider(panel, "change", "change after"), panel.part("swap", swap)),
            row(slider(panel, "N", "monomers N"), slider(panel, "t", "merges t")),
            row(
                checkbox(panel, "other", "the other order"),
                checkbox(panel, "mended", "mended weights"),
            ),
        ]
