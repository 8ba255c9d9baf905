"""SnapshotComparer's settings, and their scene."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from ..._checks import whole
from ..._errors import InputError, OutOfReachError
from ..._host import Report, Slices
from ...counting._state import State
from ...inference._arguments import as_kernels
from ...inference._compare import counting, sampling
from ...inference._comparison import Comparison
from ...inference._fit import fitting
from ...inference._fitted import Fitted
from ...inference.search._family import Family
from ...kernels._kernel import Kernel
from ...plots._export import columns_of
from ...plots._svg import escaped, tag
from ...plots.text import _html
from ...snapshots._reading import Reading, in_brief
from ...solvers.combinatorial._predict import predict
from .._jobs import Jobs, Pace
from .._scene import Scene
from .._settings import Drawing, Limits, Settings, any_kernel, flag, one_of, setting, whole_number
from . import _panels
from ._fitting import MODES, Ranges, as_ranges, ranges_for
from ._picture import NARROW, Panel, profile_picture, snapshot_panels
from ._source import OPTIONS, Attempt, Data, as_data, as_option, attempt

MAX_N = 10_000
PANELS = 4
_UNREAD = Attempt()
_HOW_TO_READ = r"A higher ln $P$ is better, and $p \le 0.05$ rejects a kernel."


class SnapshotSettings(Settings):
    PARTS = Settings.parts(
        "source: your data; reading: how it is read; kernel; snapshot; log: log axes; ranking; "
        "fit; ranges: ranges to fit; numbers: all the numbers; formula"
    )

    source: Data = setting(as_data)
    size: Any = setting(as_option)
    count: Any = setting(as_option)
    time: Any = setting(as_option)
    label: Any = setting(as_option)
    unit: Any = setting(as_option)
    sheet: Any = setting(as_option)
    decimal: Any = setting(as_option)
    separator: Any = setting(as_option)
    encoding: Any = setting(as_option)
    kernels: tuple[Kernel, ...] = setting(lambda _, kernels: tuple(as_kernels(kernels)))
    kernel: Kernel = any_kernel()
    snapshot: int = whole_number(0)
    fit: bool | str = one_of(False, *MODES)
    ranges: Ranges | None = setting(as_ranges)
    log: bool = flag()
    found: Attempt = _UNREAD  # How the source reads with these options.
    states: Sequence[State] = ()  # The last that could be read.
    needs_menus: bool = False  # Whether a message about this source has asked for an option.
    awaits_best: bool = False  # Whether the kernel that comes to rank first is to be drawn.

    def with_upload(self, source: Any) -> Self:
        """The kernel that was drawn or fitted says nothing about a student's new data."""
        return replace(self.changed(source=source, fit=False), awaits_best=True)

    def following(self, name: str, old: Self) -> Self:
        if name == "source":  # One file's unit or columns would silently misread the next.
            options: dict[str, Any] = dict.fromkeys(OPTIONS)
            new = replace(self, **options, needs_menus=False, awaits_best=False)
            return replace(new, found=_UNREAD, snapshot=0)
        if name in OPTIONS:
            return replace(self, found=_UNREAD, snapshot=0)
        if name in ("kernel", "fit"):
            ranges = self.ranges if old.kernel._label == self.kernel._label else None
            return replace(self, ranges=ranges, awaits_best=False)
        return self

    def limits(self) -> Limits:
        return {"snapshot": (0, len(self.states) - 1)} if self.found.reading else {}

    def settled(self, jobs: Jobs) -> Self:
        options = {name: getattr(self, name) for name in OPTIONS}
        key = self.source, repr(options)  # count=False equals count=0, and means something else.
        found = jobs.ask("Reading", attempt, self.source, options, key=key).value or _UNREAD
        states = found.reading.states if found.reading else self.states
        new = self if found is self.found else replace(self, found=found, states=states)
        is_too_large = bool(found.reading) and max(state.N for state in states) > MAX_N
        said = [*found.reading.warnings] if found.reading else []
        is_ranked = found.reading and not self.is_fitting and self.snapshot < len(states)
        ranking, is_done = new._ranked(jobs) if is_ranked else (None, False)
        said += ranking.warnings if ranking else []
        if (found.error or is_too_large or "unit=" in " ".join(said)) and not new.needs_menus:
            new = replace(new, needs_menus=True)
        if ranking and is_done and new.awaits_best:
            return replace(
                new.changed(kernels=new._candidates, kernel=ranking[0].kernel), awaits_best=False
            )
        return new

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        action, _, place = key.partition(":")
        result = on_screen.scene and on_screen.scene.result
        if action == "snapshot":
            return self.changed(snapshot=int(place))
        if action == "fit":
            return self.changed(fit=place != "off" and list(MODES)[int(place)])
        if isinstance(result, Fitted):
            return self.changed(kernel=result.kernel, fit=False)
        assert isinstance(result, Comparison)
        K = result[int(place)].kernel
        if action == "draw":
            return self.changed(kernel=K)
        if action == "keep":
            return self.changed(kernels=(*self.kernels, K))
        new = self.changed(kernels=[other for other in self.kernels if other != K])
        return new.changed(kernel=new.kernels[-1]) if self.kernel == K else new

    @property
    def is_fitting(self) -> bool:
        return bool(self.fit and self.kernel.parameters)

    @property
    def _candidates(self) -> tuple[Kernel, ...]:
        return tuple(dict.fromkeys([*self.kernels, self.kernel]))

    def draw(self, jobs: Jobs) -> Scene | None:
        if self.found.error:
            raise InputError(self.found.error)
        if (reading := self.found.reading) is None:
            return None
        whole("snapshot", self.snapshot, 0, len(reading.states) - 1)
        return (self._fitting if self.is_fitting else self._ranking)(reading, jobs)

    def _ranked(self, jobs: Jobs) -> tuple[Comparison | None, bool]:
        """The ranking so far, and whether it is final: by the true likelihood."""
        question = self.states[self.snapshot], self._candidates
        if question[0].N > MAX_N:
            return None, False
        if (counted := jobs.ask("Predicting", counting, *question).value) is None:
            return None, False
        sampled = jobs.ask("Ranking", _sampled, counted, question[1], pace=Pace.SLOW, key=question)
        return sampled.value or counted, sampled.value is not None

    def _ranking(self, reading: Reading, jobs: Jobs) -> Scene | None:
        states, i, K, candidates = reading.states, self.snapshot, self.kernel, self._candidates
        page = range(len(states))[i - i % PANELS :][:PANELS]
        _refuse_if_too_large([states[j] for j in page])
        ranking, is_done = self._ranked(jobs)
        if ranking is None:
            return None
        [(rank, fit)] = ((rank, fit) for rank, fit in enumerate(ranking, 1) if fit.kernel == K)
        panels = []
        for j in page:
            r = fit.prediction if j == i else jobs.ask("Predicting", _predicted, K, states[j]).value
            if r is None:
                return None
            panels.append(Panel(j, states[j], r))
        messages = [*reading.warnings, *ranking.warnings]
        if self.fit:
            messages.append(f"The kernel {K} has no parameter to fit. Choose one that has.")
        return Scene(
            result=ranking,
            look=[
                "Do the dots stay in the band? Even with the right kernel, some fall outside.",
                _HOW_TO_READ if self.shows("ranking") else "",
                f"The one drawn ranks {rank} of {len(ranking)}." if is_done and rank > 1 else "",
                *self.prompts(ranking="Click a kernel to draw it, or a panel to rank on it."),
            ],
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

    def _fitting(self, reading: Reading, jobs: Jobs) -> Scene | None:
        K, ranges = self.kernel, ranges_for(self.kernel, self.ranges)
        states = [reading.states[self.snapshot]] if self.fit is True else reading.states
        _refuse_if_too_large(states)
        independent = self.fit == "independent"
        # The fitted parameters' own values play no part, so a move of their sliders starts no job.
        fixed = frozenset(item for item in K.parameters.items() if item[0] not in ranges)
        key = self.found, self.snapshot if self.fit is True else self.fit, K._key()[:2], fixed
        answer = jobs.ask(
            "Fitting", _fitted, states, K, ranges, independent, key=(*key, *ranges.items())
        )
        if (fitted := answer.value) is None:
            return None
        data = ", ".join(map(_counts, states))
        how = "" if len(states) == 1 else f", independent={independent}"
        return Scene(
            result=fitted,
            look=[
                "The curve peaks at the value that makes the data most likely. Values above the "
                "dashed line can't be ruled out: they make the 95% interval."
            ],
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
        if self.shows("reading") or self.needs_menus:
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
                if len(self.states) > 1
            ]
        return tag("div", buttons, class_="aw-group", style="margin-bottom:8px")


def _predicted(K: Kernel, state: State, report: Report) -> Any:
    return predict(K, state.N, state.t, progress=report)


def _sampled(counted: Comparison, kernels: Sequence[Kernel], _: Report) -> Slices[Comparison]:
    return sampling(counted, kernels)


def _fitted(
    states: list[State], K: Kernel, ranges: Ranges, independent: bool, _: Report
) -> Slices[Fitted]:
    return fitting(states, Family(K, ranges), independent)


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
    return columns_of(names, rows)
