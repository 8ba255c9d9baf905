"""ProcessPlayer: one run of the process, merge by merge, and the average of many (Sec. II A)."""

from functools import partial

from ..._checks import whole
from ...kernels._lookup import KernelLike
from .._base import Explorer, Rows, differs
from .._controls import button, row, slider, time_slider
from .._kernel_picker import kernel_picker
from .._panel import Panel
from .._settings import Reveal
from ._scene import MAX_N, MAX_RUNS, PlayerSettings

_ADDITIONS = {"Another run": 1, "+10 runs": 10, "+100 runs": 100, "+1,000 runs": 1_000}


class ProcessPlayer(Explorer):
    """One run of the process to play, step and scrub, with the odds of each next merge.

    A histogram averages the runs made so far, beside the true ⟨n_s⟩. The beads are the last run's.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, from 2 to 100.
        t: the number of merges so far. The default is a third of N.
        runs: the number of runs to average, up to 10,000.
        seed: the first run's seed in `aw.merge_history`. Each later run takes the next one.
            With None, a seed is drawn.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is the State on screen.
    """

    _SETTINGS = PlayerSettings

    def __init__(
        self,
        kernel: KernelLike = "constant",
        N: int = 30,
        t: int | None = None,
        *,
        runs: int = 1,
        seed: int | None = 1,
        reveal: Reveal = None,
    ) -> None:
        t, many = whole("N", N, 2, MAX_N) // 3 if t is None else t, differs(runs, 1)
        super().__init__(locals(), ["kernel", "t", "odds"], average=many, runs=many)

    def _controls(self, panel: Panel[PlayerSettings]) -> Rows:
        def add(name: str, more: int) -> None:
            panel.set(name, min(panel.get(name) + more, MAX_RUNS))

        def restart() -> PlayerSettings:
            return panel.settings.changed(seed=self.seed + self.runs, runs=1)

        steps = row(
            button(panel, "Step back", partial(add, "t", -1), enabled=lambda: self.t > 0),
            button(panel, "Step", partial(add, "t", 1), enabled=lambda: self.t < self.N - 1),
        )
        additions = (
            button(panel, label, partial(add, "runs", more), enabled=lambda: self.runs < MAX_RUNS)
            for label, more in _ADDITIONS.items()
        )
        runs = row(*additions, button(panel, "Clear runs", restart, enabled=lambda: self.runs > 1))
        time = time_slider(panel, interval=700)
        return [
            kernel_picker(panel),
            row(slider(panel, "N", "monomers N"), time, panel.part("t", steps)),
            panel.part("runs", runs),
        ]
