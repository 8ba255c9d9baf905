"""SnapshotComparer: measured cluster sizes beside each kernel's prediction, ranked and fitted."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...counting._state import State
from ...inference._arguments import as_kernels
from ...inference._compare import KERNELS
from ...kernels._lookup import KernelLike
from ...snapshots.layouts._choices import Choice as Column
from .._base import Explorer, Rows
from .._controls import checkbox, row, text_box
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._panel import Panel
from .._settings import Reveal
from ._data_controls import reading_controls, source_controls
from ._fitting import ranges_for, ranges_text, read_ranges
from ._scene import PANELS, SnapshotSettings


class SnapshotComparer(Explorer):
    """Snapshots over ⟨n_s⟩ ± σ_s, with kernels ranked on one of them, or a kernel fitted.

    `.result` is `compare`'s result, or while fitting, `fit`'s. `.states` lists the snapshots.

    Args:
        source: a path, an open file, a DataFrame, a Series, an array, a list of States, or one
            snapshot's sizes. None gives a simulated example at the N and t of the review's
            Fig. 10. A new source clears the arguments of `read_snapshots`.
        kernels: the kernels to rank.
        kernel: the one that is drawn or fitted, which is ranked too.
        snapshot: the one that is ranked, counted from 0.
        fit: True to fit `kernel` to that snapshot. To fit it to all of them, "series" if they
            follow one system, or "independent" if they are separate experiments.
        ranges: {name: (low, high)} for the one or two parameters to fit. By default, the sliders'.
        log: logarithmic axes.
        size, count, time, label, unit, sheet, decimal, separator, encoding: as in
            `read_snapshots`.
        reveal: the parts that are open.
    """

    _SETTINGS = SnapshotSettings

    def __init__(
        self,
        source: Any = None,
        kernels: KernelLike | Iterable[KernelLike] = KERNELS,
        *,
        kernel: KernelLike | None = None,
        snapshot: int = 0,
        fit: bool | str = False,
        ranges: Mapping[str, tuple[float, float]] | None = None,
        log: bool = False,
        size: Column = None,
        count: Column = None,
        time: Column = None,
        label: Column = None,
        unit: float | None = None,
        sheet: str | int | None = None,
        decimal: str | None = None,
        separator: str | None = None,
        encoding: str | None = None,
        reveal: Reveal = None,
    ) -> None:
        kernels = ranked = as_kernels(kernels)
        kernel = ranked[-1] if kernel is None else kernel
        super().__init__(locals(), ["source", "ranking", "fit"])

    @property
    def states(self) -> list[State]:
        """The snapshots last read, in time order."""
        return list(self._session.panel.settings.states)

    def _controls(self, panel: Panel[SnapshotSettings]) -> Rows:
        ranges = text_box(
            panel,
            "fit over",
            lambda text: panel.set("ranges", read_ranges(text)),
            lambda: ranges_text(self.ranges or ranges_for(self.kernel, None)),
        )
        pages = pager(panel, "snapshot", "snapshot", lambda now: len(now.states))
        # The later snapshots have no panel to click.
        panel.only_if(lambda now: now.shows("snapshot") or len(now.states) > PANELS, pages)
        return [
            source_controls(panel),
            reading_controls(panel),
            kernel_picker(panel),
            row(pages, checkbox(panel, "log", "log axes"), panel.part("ranges", ranges)),
        ]
