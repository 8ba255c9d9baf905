"""SnapshotComparer: measured cluster sizes beside each kernel's prediction, ranked and fitted."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from ipywidgets import Widget
from traitlets import observe

from ..._checks import whole
from ..._errors import OutOfReachError
from ...counting._state import State
from ...inference._arguments import as_kernels
from ...inference._compare import KERNELS, by_counting, by_sampling, part_of
from ...inference._comparison import Comparison
from ...inference._family import Family
from ...inference._fit import fit_family
from ...inference._fitted import Fitted
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...plots._svg import escaped, tag
from ...plots.text import _html
from ...snapshots._reading import Reading, in_brief
from ...snapshots.layouts._choices import Choice as Column
from ...solvers._progress import Report
from ...solvers.combinatorial._predict import predict
from .._controls import checkbox, row, text_box
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._parts import Reveal, opening
from .._scene import Scene
from .._settings import Choice, Flag, KernelSetting, Setting
from . import _panels
from ._data_controls import reading_controls, source_controls
from ._fitting import MODES, as_ranges, ranges_for, ranges_text, read_ranges
from ._picture import NARROW, Panel, profile_picture, snapshot_panels
from ._reader import OPTIONS, SnapshotReader

MAX_N = 10_000
_PANELS = 4


class SnapshotComparer(SnapshotReader):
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

    _PARTS: ClassVar = {
        "source": "your data",
        "reading": "how it is read",
        "kernel": "kernel",
        "snapshot": "snapshot",
        "log": "log axes",
        "ranking": "ranking",
        "fit": "fit",
        "ranges": "ranges to fit",
        "numbers": "all the numbers",
        "formula": "formula",
    }

    kernels = Setting(lambda _, kernels: tuple(as_kernels(kernels)))
    kernel = KernelSetting()
    fit = Choice(False, *MODES)
    ranges = Setting(as_ranges)
    log = Flag()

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
        ranked = as_kernels(kernels)
        values = (size, count, time, label, unit, sheet, decimal, separator, encoding)
        super().__init__(
            source=source,
            **dict(zip(OPTIONS, values, strict=True)),
            kernels=ranked,
            kernel=ranked[-1] if kernel is None else kernel,
            snapshot=snapshot,
            fit=fit,
            ranges=ranges,
            log=log,
            reveal=opening(reveal, ["source", "ranking", "fit"]),
        )

    @observe("kernel")
    def _forget_ranges(self, change: Any) -> None:
        if isinstance(change.old, Kernel) and change.old._label != change.new._label:
            self.ranges = None

    def _controls(self) -> Sequence[Widget]:
        def read(text: str) -> None:
            self.ranges = read_ranges(text)

        def write() -> str:
            return ranges_text(self.ranges or ranges_for(self.kernel, None))

        pages = pager(self._panel, "snapshot", "snapshot", lambda: len(self._states))

        def sync() -> None:
            if len(self._states) > _PANELS:  # The later snapshots have no panel to click.
                pages.layout.display = None

        self._syncs.append(sync)
        return [
            source_controls(self),
            reading_controls(self),
            kernel_picker(self._panel),
            row(
                pages,
                checkbox(self._panel, "log", "log axes"),
                self._part("ranges", text_box(self._panel, "fit over", read, write)),
            ),
        ]

    def _clicked(self, key: str) -> None:
        action, _, place = key.partition(":")
        if action == "snapshot":
            self.snapshot = int(place)
        elif action == "fit":
            self.fit = place != "off" and list(MODES)[int(place)]
        elif isinstance(self.result, Fitted):
            self.kernel, self.fit = self.result.kernel, False
        elif action == "draw":
            self.kernel = self.result[int(place)].kernel
        elif action == "keep":
            self.kernels = (*self.kernels, self.result[int(place)].kernel)
        else:
            K = self.result[int(place)].kernel
            self.kernels = [other for other in self.kernels if other != K]
            if self.kernel == K:
                self.kernel = self.kernels[-1]

    def _draw(self) -> Scene | None:
        reading = self._read()
        if reading is None:
            return None
        whole("snapshot", self.snapshot, 0, len(reading.states) - 1)
        if self.fit and self.kernel.parameters:
            return self._fitting(reading)
        return self._ranking(reading)

    def _ranking(self, reading: Reading) -> Scene | None:
        states, i, K = reading.states, self.snapshot, self.kernel
        candidates = tuple(dict.fromkeys([*self.kernels, K]))
        page = range(len(states))[i - i % _PANELS :][:_PANELS]
        _refuse_if_too_large([states[j] for j in page])

        def work(report: Report) -> tuple[Comparison, list[Panel]]:
            counted = by_counting(states[i], candidates, part_of(report, 0, 2))
            known = {states[i]: next(fit.prediction for fit in counted if fit.kernel == K)}
            panels = []
            for place, j in enumerate(page):
                progress = part_of(part_of(report, 1, 2), place, len(page))
                r = known.get(states[j]) or predict(K, states[j].N, states[j].t, progress=progress)
                panels.append(Panel(j, states[j], r))
            return counted, panels

        key = (self._attempted, i, candidates)
        drawn = self._background("count", (key, K), work, label="Predicting", patience=0.15)
        if drawn.value is None:
            return None
        counted, panels = drawn.value
        sampled = self._background(
            "rank",
            key,
            lambda report: by_sampling(counted, candidates, report),
            label="Ranking",
            delay=0.15,
        )
        ranking, is_done = sampled.value or counted, sampled.value is not None
        [fit] = (fit for fit in ranking if fit.kernel == K)
        messages = [*reading.warnings, *ranking.warnings]
        if self.fit:
            messages.append(f"The kernel {K} has no parameter to fit. Choose one that has.")
        return Scene(
            result=ranking,
            look="Do the dots stay in the band? Even with the right kernel, some fall outside."
            + self._prompts(
                ranking=r"A higher ln $P$ is better, and $p \le 0.05$ rejects a kernel. Click a "
                "kernel to draw it, or a panel to rank the kernels on it."
            ),
            picture=snapshot_panels(panels, i, self.source.name, log=self.log, width=NARROW),
            formula=_html.chosen(
                self.reveal,
                ranking=lambda: (
                    _panels.ranking_table(ranking, K, self.kernels, is_done=is_done)
                    + _panels.verdict(ranking, i + 1, is_done=is_done)
                ),
                fit=self._buttons,
                formula=lambda: _panels.formula(ranking.state, fit),
                source=lambda: self._how_read(reading),
            ),
            panel=_html.chosen(
                self.reveal,
                numbers=lambda: _panels.numbers_table(ranking, self.kernels),
            ),
            code=f"aw.compare({_counts(ranking.state)}, [{', '.join(map(_argument, candidates))}])",
            columns=lambda: _columns(panels),
            message=" ".join(messages),
        )

    def _fitting(self, reading: Reading) -> Scene | None:
        K, ranges = self.kernel, ranges_for(self.kernel, self.ranges)
        states = [reading.states[self.snapshot]] if self.fit is True else reading.states
        _refuse_if_too_large(states)
        independent = self.fit == "independent"
        # The fitted parameters' own values play no part, so a move of their sliders starts no job.
        fixed = frozenset(item for item in K.parameters.items() if item[0] not in ranges)
        chosen = self.snapshot if self.fit is True else self.fit
        job = self._background(
            "fit",
            (self._attempted, chosen, K._key()[:2], fixed, tuple(ranges.items())),
            lambda report: fit_family(states, Family(K, ranges), report, independent),
            label="Fitting",
        )
        if (fitted := job.value) is None:
            return None
        data = ", ".join(map(_counts, states))
        how = "" if len(states) == 1 else f", independent={independent}"
        return Scene(
            result=fitted,
            look=(
                "The curve peaks at the value that makes the data most likely. Values above the "
                "dashed line can't be ruled out: they make the 95% interval."
            ),
            picture=profile_picture(fitted),
            formula=_html.chosen(
                self.reveal, fit=lambda: self._buttons() + _panels.fit_summary(fitted)
            ),
            code=f"aw.fit([{data}], {_argument(K)}{how}, {_keywords(ranges)})",
            columns=fitted._columns,
            message=" ".join([*reading.warnings, *fitted._unsaid()]),
        )

    def _how_read(self, reading: Reading) -> str:
        """A note on the reading, unless its own part is open."""
        if self._shows("reading") or self._troubled is self.source:
            return ""
        return _panels.note(f"{reading.description} {in_brief(reading.states)}.")

    def _buttons(self) -> str:
        """One that starts a fit, or then, one for each choice of snapshots."""
        if not self.kernel.parameters:
            return ""
        if not self.fit:
            names = " and ".join(self.ranges or ranges_for(self.kernel, None))
            buttons = [_html.button("fit:0", escaped(f"Fit {names}"))]
        else:
            buttons = [
                _html.button(f"fit:{i}", words, pressed=mode == self.fit)
                for i, (mode, words) in enumerate(MODES.items())
                if len(self._states) > 1
            ]
        return tag("div", buttons, class_="aw-group", style="margin-bottom:8px")


def _refuse_if_too_large(states: Sequence[State]) -> None:
    if (N := max(state.N for state in states)) > MAX_N:
        raise OutOfReachError(
            f"N = {N:,} is over this widget's limit of {MAX_N:,}. If the sizes aren't numbers "
            "of monomers, give unit=. If they are, use aw.compare."
        )


def _counts(state: State) -> str:
    return str(dict(state.counts))


def _argument(K: Kernel) -> str:
    is_default = K.name is not None and as_kernels(K.name) == [K]
    return f'"{K.name}"' if is_default else repr(K)


def _keywords(ranges: Mapping[str, object]) -> str:
    if "lambda" in ranges:
        return f"**{ranges}"
    return ", ".join(f"{name}={ends}" for name, ends in ranges.items())


def _columns(panels: list[Panel]) -> dict[str, Iterable[Any]]:
    rows = []
    for panel in panels:
        state, counts, r = panel.state, panel.state.counts, panel.prediction
        about = (panel.index + 1, "" if state.time is None else state.time, state.N, state.t)
        sizes = range(1, state.t + 2)
        rows += [(*about, s, counts[s], float(r.mean[s]), float(r.std[s])) for s in sizes]
    names = ("snapshot", "time", "N", "t", "s", "n_s", "mean", "std")
    return dict(zip(names, zip(*rows, strict=True), strict=True))
