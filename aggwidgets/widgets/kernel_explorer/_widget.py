"""KernelExplorer: a kernel's rates, exponents and ω_g, and the counting method's error."""

from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows, differs
from .._controls import choice, row, slider, weights_choice
from .._kernel_picker import kernel_picker
from .._panel import Panel
from .._settings import Reveal
from ._scene import KernelSettings


class KernelExplorer(Explorer):
    """K(s, g) as a heat map, its exponents and class, its ω_g, and the counting method's error.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 70, at which `predict` is set against `solve`.
        s, g: the pair of sizes whose rate is worked out. A click on the heat map sets them.
        sizes: the heat map's sizes: "small" for 1 to 12, or "doubling" for 1, 2, 4, … 2,048.
        weights: "mended" to add the error with mended weights, which `.result` then holds.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is a dict of "exponents", "omega" and "error", from `aw.exponents`, `aw.omega` and
    `aw.error_over_t`. The error is None until it has been worked out: `.wait()` waits for it.
    """

    _SETTINGS = KernelSettings

    def __init__(
        self,
        kernel: KernelLike = "continuum",
        N: int = 20,
        *,
        s: int = 2,
        g: int = 8,
        sizes: str = "small",
        weights: str = "review",
        reveal: Reveal = None,
    ) -> None:
        usual = ["kernel", "N", "rate", "error"]
        super().__init__(locals(), usual, exponents=differs(sizes, "small"))

    def _controls(self, panel: Panel[KernelSettings]) -> Rows:
        ranges = {"small": "1 to 12", "doubling": "1, 2, 4, … 2,048"}
        return [
            kernel_picker(panel),
            row(slider(panel, "s", "size s", usual=12), slider(panel, "g", "size g", usual=12)),
            row(
                choice(panel, "sizes", "heat map", ranges),
                slider(panel, "N", "monomers N"),
                weights_choice(panel),
            ),
        ]
