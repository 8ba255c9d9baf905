"""SnapshotComparer: measured cluster sizes beside each kernel's prediction."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

from ipywidgets import Widget
from traitlets import observe

from ..._checks import shown, whole
from ..._errors import InputError, OutOfReachError
from ...counting._state import State
from ...inference._arguments import as_kernels
from ...inference._compare import KERNELS, by_counting, by_sampling, part_of
from ...inference._comparison import Comparison, Fit
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...plots._svg import escaped, tag
from ...plots.text import _html
from ...plots.text._numbers import from_log, number_latex
from ...snapshots._columns import Choice
from ...snapshots._read import Reading
from ...solvers._progress import Report
from ...solvers.combinatorial._predict import predict
from .._base import Explorer
from .._controls import checkbox, row
from .._kernel_picker import kernel_picker
from .._pager import pager
from .._scene import Scene
from .._settings import Flag, KernelSetting, Setting, Whole
from ._data_controls import option_controls, reading_view, source_controls
from ._picture import Panel, snapshot_panels
from ._source import COLUMN_OPTIONS, TABLE_OPTIONS, Attempt, as_data, attempt

MAX_N = 10_000
_PANELS = 4
_OPTIONS = (*COLUMN_OPTIONS, *TABLE_OPTIONS)


def _option(name: str, value: Any) -> Any:
    """The reader judges the value. Here it only has to be one that a control can show."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    raise InputError(f"{name} = {shown(value)} won't do: give text, a number or None.")


class _Option(Setting):
    def __init__(self) -> None:
        super().__init__(_option)


class SnapshotComparer(Explorer):
    """Snapshots over ⟨n_s⟩ ± σ_s, and the kernels ranked on one of them.

    `.result` is `compare`'s result for that snapshot, and `.states` lists them all.

    Args:
        source: a path, an open file, a list of States, or one snapshot's sizes. None gives a
            simulated example at the N and t of the review's Fig. 10. A new source clears the
            arguments of `read_snapshots`.
        kernels: the kernels to rank.
        kernel: the one that is drawn, which is ranked too.
        snapshot: the one that is ranked, counted from 0.
        log: logarithmic axes.
        size, count, time, unit, sheet, decimal, separator, encoding: as in `read_snapshots`.
    """

    source = Setting(as_data)
    kernels = Setting(lambda _, kernels: tuple(as_kernels(kernels)))
    kernel = KernelSetting()
    snapshot = Whole(0)
    log = Flag()
    size, count, time, unit, sheet, decimal, separator, encoding = (_Option() for _ in _OPTIONS)

    def __init__(
        self,
        source: Any = None,
        kernels: KernelLike | Iterable[KernelLike] = KERNELS,
        *,
        kernel: KernelLike | None = None,
        snapshot: int = 0,
        log: bool = False,
        size: Choice = None,
        count: Choice = None,
        time: Choice = None,
        unit: float | None = None,
        sheet: str | int | None = None,
        decimal: str | None = None,
        separator: str | None = None,
        encoding: str | None = None,
    ) -> None:
        self._attempt = Attempt()
        self._attempted: Hashable = None
        self._states: list[State] = []
        ranked = as_kernels(kernels)
        values = (size, count, time, unit, sheet, decimal, separator, encoding)
        super().__init__(
            source=source,
            **dict(zip(_OPTIONS, values, strict=True)),
            kernels=ranked,
            kernel=ranked[-1] if kernel is None else kernel,
            snapshot=snapshot,
            log=log,
        )

    @property
    def states(self) -> list[State]:
        """The snapshots last read, in time order."""
        return list(self._states)

    @observe("source")
    def _forget_options(self, _change: Any) -> None:
        # One file's unit or columns would silently misread the next.
        for name in _OPTIONS:
            setattr(self, name, None)

    @observe("source", *_OPTIONS)
    def _go_to_first(self, _change: Any) -> None:
        self.snapshot = 0

    def _limits(self) -> dict[str, tuple[int, int]]:
        is_read = self._attempt.reading and self._attempted == self._reading_key()
        return {"snapshot": (0, len(self._states) - 1)} if is_read else {}

    def _controls(self) -> Sequence[Widget]:
        return [
            source_controls(self),
            option_controls(self),
            reading_view(self),
            kernel_picker(self),
            row(
                pager(self, "snapshot", "snapshot", lambda: len(self._states)),
                checkbox(self, "log", "log axes"),
            ),
        ]

    def _candidates(self) -> tuple[Kernel, ...]:
        return tuple(dict.fromkeys([*self.kernels, self.kernel]))

    def _clicked(self, key: str) -> None:
        action, _, place = key.partition(":")
        if action == "snapshot":
            self.snapshot = int(place)
            return
        K = self.result[int(place)].kernel
        if action == "draw":
            self.kernel = K
        elif action == "keep":
            self.kernels = (*self.kernels, K)
        else:
            self.kernels = [other for other in self.kernels if other != K]
            if self.kernel == K:
                self.kernel = self.kernels[-1]

    def _reading_key(self) -> Hashable:
        # By repr, since count=False and count=0 are equal, and mean different things.
        return self.source, *(repr(getattr(self, name)) for name in _OPTIONS)

    def _read(self) -> Reading | None:
        """The current source as it reads with the current options, or None until that is known."""
        key, data = self._reading_key(), self.source
        if key != self._attempted:
            options = {name: getattr(self, name) for name in _OPTIONS}
            job = self._background(
                "read", key, lambda _: attempt(data, options), label="Reading", patience=0.2
            )
            self._attempt = job.value or Attempt()
            self._attempted = key if job.value else None
            if self._attempt.reading:
                self._states = self._attempt.reading.states
            self._sync(refused=False)  # The end of a job doesn't move the controls by itself.
        if self._attempt.error:
            raise InputError(self._attempt.error)
        return self._attempt.reading

    def _draw(self) -> Scene | None:
        reading = self._read()
        if reading is None:
            return None
        states, K, candidates = reading.states, self.kernel, self._candidates()
        i = whole("snapshot", self.snapshot, 0, len(states) - 1)
        page = range(len(states))[i - i % _PANELS :][:_PANELS]
        if (N := max(states[j].N for j in page)) > MAX_N:
            raise OutOfReachError(
                f"N = {N:,} is over this widget's limit of {MAX_N:,}. If the sizes aren't numbers "
                "of monomers, give unit=. If they are, use aw.compare."
            )

        def work(report: Report) -> tuple[Comparison, list[Panel]]:
            ranking = by_counting(states[i], candidates, part_of(report, 0, 2))
            known = {states[i]: next(fit.prediction for fit in ranking if fit.kernel == K)}
            panels = []
            for place, j in enumerate(page):
                progress = part_of(part_of(report, 1, 2), place, len(page))
                r = known.get(states[j]) or predict(K, states[j].N, states[j].t, progress=progress)
                panels.append(Panel(j, states[j], r))
            return ranking, panels

        key = (self._attempted, i, candidates)
        ranked = self._background("rank", (key, K), work, label="Ranking", patience=0.15)
        if ranked.value is None:
            return None
        ranking, panels = ranked.value
        tested = self._background(
            "test",
            key,
            lambda report: by_sampling(ranking, candidates, report),
            label="Simulating for p-values",
            delay=0.15,
        )
        return self._scene_of(tested.value or ranking, panels, reading)

    def _scene_of(self, ranking: Comparison, panels: list[Panel], reading: Reading) -> Scene:
        [drawn] = (fit for fit in ranking if fit.kernel == self.kernel)
        kernels = ", ".join(map(_as_argument, self._candidates()))
        verdict = tag(
            "p", tag("strong", f"Snapshot {self.snapshot + 1:,}. "), escaped(ranking.verdict)
        )
        return Scene(
            result=ranking,
            look=(
                r"Do the dots stay in the band $\langle n_s\rangle \pm \sigma_s$? Even with the "
                "right kernel, some fall outside. Click a panel to rank the kernels on that "
                "snapshot, and a kernel to draw it."
            ),
            picture=snapshot_panels(panels, self.snapshot, self.source.name, log=self.log),
            formula=_formula(ranking.state, drawn) + verdict,
            panel=self._ranking_table(ranking),
            code=f"aw.compare({dict(ranking.state.counts)}, [{kernels}])",
            columns=lambda: _columns(panels),
            message=" ".join([*reading.warnings, *ranking.warnings]),
        )

    def _ranking_table(self, ranking: Comparison) -> str:
        _, *cells = ranking._rows()
        rows = []
        for i, (fit, (name, *numbers)) in enumerate(zip(ranking, cells, strict=True)):
            short = escaped(name if len(name) <= 34 else f"{name[:33]}…")
            draw = _html.button(f"draw:{i}", short, pressed=fit.kernel == self.kernel)
            if fit.kernel in self.kernels:
                label, last = f"Remove {name}", len(self.kernels) == 1
                edit = _html.button(f"remove:{i}", "×", label=label, disabled=last)
            else:
                edit = _html.button(f"keep:{i}", "Keep", label=f"Keep {name} in the ranking")
            rows.append([draw, *numbers, edit])
        header = ["kernel", r"$\ln P(\Omega)$", "by counting", r"within $\pm\sigma$", "p-value"]
        table = _html.table([*map(_html.prose, header), "edit"], rows)
        note = tag("p", escaped(ranking._legend()), class_="aw-note", style="min-height:2.9em")
        return tag("div", table, style="overflow-x:auto;white-space:nowrap") + note


def _as_argument(K: Kernel) -> str:
    is_default = K.name is not None and as_kernels(K.name) == [K]
    return f'"{K.name}"' if is_default else repr(K)


def _formula(state: State, fit: Fit) -> str:
    N, k, t = map(number_latex, (state.N, state.k, state.t))
    factors = [rf"\frac{{(\omega_{{{g}}}/{g}!)^{{{n}}}}}{{{n}!}}" for g, n in state.counts.items()]
    if len(factors) > 3:
        factors[2:-1] = [r"\cdots"]
    return _html.equation("t = N - k", f"= {N} - {k}", f"= {t}", note="Eq. (2)") + _html.equation(
        r"P(\Omega) = \frac{N!}{B_{N,k}} \prod_g \frac{(\omega_g/g!)^{n_g}}{n_g!}",
        rf"= \frac{{{N}!}}{{B_{{{state.N},{state.k}}}}}",
        *factors,
        rf"\approx {number_latex(from_log(fit.log_likelihood), 3)}",
        note="Eq. (21), for the kernel that is drawn",
    )


def _columns(panels: list[Panel]) -> dict[str, Iterable[Any]]:
    rows = []
    for panel in panels:
        state, counts, r = panel.state, panel.state.counts, panel.prediction
        about = (panel.index + 1, "" if state.time is None else state.time, state.N, state.t)
        sizes = range(1, state.t + 2)
        rows += [(*about, s, counts[s], float(r.mean[s]), float(r.std[s])) for s in sizes]
    names = ("snapshot", "time", "N", "t", "s", "n_s", "mean", "std")
    return dict(zip(names, zip(*rows, strict=True), strict=True))
