"""Frames along the slider in use, drawn ahead and sent to the browser, which shows them at once.

The frames of one epoch differ in that slider's setting alone. Any other change ends the epoch.
"""

import json
import zlib
from collections.abc import Generator, Iterable, Sequence
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from .._host import Job, Lock, Report, Slices, is_cell_running, runs_in_place
from ._jobs import REFUSALS, Answer, Answers, Jobs, Pace, log_failure
from ._settings import Drawing, Settings

MOST_CHARACTERS = 3_000_000  # In one widget's frames.
_NEAR, _MOST_HALVINGS = 8, 9  # Steps to either side; and then up to 513 frames, evenly spread.
_SECONDS_OF_WORK = 10.0  # After each move, so that a widget that is left alone soon rests.
_BATCH_SECONDS, _BATCH_FRAMES = 0.1, 24
_MOST_HOLD_UPS = 3
_REST_AFTER_A_MOVE, _REST_AFTER_A_CHANGE = 0.04, 0.15


class Frame(NamedTuple):
    """`html` is "" if it can't be drawn. A whole frame lacks nothing, such as a simulation."""

    html: str
    is_whole: bool


class Track(NamedTuple):
    """A slider. Its positions are its setting's values, or else places in the list `stops`."""

    slider: Any
    stops: Sequence[Any] | None = None

    @property
    def positions(self) -> range:
        return range(self.slider.min, self.slider.max + 1, self.slider.step)

    def value_at(self, position: int) -> Any:
        return position if self.stops is None else self.stops[position]

    def position_of(self, value: Any) -> int | None:
        if self.stops is None:
            return value
        return self.stops.index(value) if value in self.stops else None


def frame_of(drawing: Drawing) -> Frame:
    scene, shows = drawing.scene, drawing.settings.shows
    html = scene.html(code=shows("code"), save=shows("save")) if scene else ""
    return Frame(html, all(answer.is_finished for answer in drawing.answers.values()))


def drawn_with_its_jobs(
    settings: Settings, known: Answers, report: Report, *, whole: bool = True
) -> Slices[Drawing]:
    """Draw, do the jobs that were asked for, and so on. Only `whole` does the unhurried ones."""
    known = dict(known)
    while True:
        drawing = settings.drawing(Jobs(known))
        known |= drawing.answers
        lacking = [request for request, answer in drawing.answers.items() if answer.is_pending]
        if not (wanted := [each for each in lacking if whole or each.pace is Pace.NEEDED]):
            return drawing
        for request in wanted:
            try:
                value = request.work(report)
                known[request] = Answer(
                    (yield from value) if isinstance(value, Generator) else value
                )
            except REFUSALS as error:
                known[request] = Answer(error=error)


def _draw_batch(
    wanted: Iterable[tuple[int, Settings]],
    known: Answers,
    whole: bool,
    drawn: dict[int, Frame],
    report: Report,
) -> Slices[None]:
    """Frames go into `drawn` one by one, so that they are kept if the job is cancelled."""
    began = monotonic()
    for at, settings in wanted:
        if is_cell_running() or monotonic() - began > _BATCH_SECONDS:
            return
        drawn[at] = frame_of((yield from drawn_with_its_jobs(settings, known, report, whole=whole)))
        yield len(drawn), _BATCH_FRAMES


class Ahead:
    """A widget's frames, by the slider's position. Call its methods with `lock` held.

    Nothing is drawn until a browser asks. Then one job after another draws a batch: at first
    without the unhurried jobs, and with them once the widget has no work of its own.
    """

    def __init__(self, sliders: dict[str, Track], stage: Any, lock: Lock) -> None:
        self.epoch, self.name = 0, ""
        self.frames: dict[int, Frame] = {}
        self.job: Job[None] | None = None
        self._sliders, self._stage, self._lock = sliders, stage, lock
        self._live: Any = None  # The widget's own latest drawing.
        self._ticket: object = None
        self._unsent: set[int] = set()
        self._rest_until = self._work_until = 0.0
        self._hold_ups = 0  # How often this epoch's frames have kept the controls waiting.

    def ask(self, name: str, ticket: object) -> None:
        """A browser wants the frames along `name`. With a new ticket, it has none of them."""
        if name != self.name:
            self.name, self.frames = name, {}
        if ticket != self._ticket:
            self._ticket, self._unsent = ticket, set(self.frames)
        self.wake()

    def follow(self, live: Drawing) -> str:
        """Take in the widget's own drawing. Returns its HTML, or that of a more complete frame."""
        if self._live and live.settings.changes_from(self._live.settings) - {self.name}:
            self.epoch, self.frames, self._hold_ups = self.epoch + 1, {}, 0
            self._rest(_REST_AFTER_A_CHANGE)
        self._live, frame = live, frame_of(live)
        if not frame.html or not self.name or (position := self._position()) is None:
            return frame.html
        known = self.frames.get(position)
        if known and known.html and (known == frame or known.is_whole > frame.is_whole):
            return known.html
        self.frames[position] = frame
        self._unsent.add(position)
        return frame.html

    def wake(self) -> None:
        """Begin afresh from where the slider is now. With no `name`, stop."""
        self._rest(_REST_AFTER_A_MOVE)
        if self.job is not None:
            self.job.cancel()  # Its end starts the next.
        elif self.name and not runs_in_place():
            self._start()

    def _rest(self, seconds: float) -> None:
        self._rest_until = max(self._rest_until, monotonic() + seconds)
        self._work_until = self._rest_until + _SECONDS_OF_WORK

    def _position(self) -> int | None:
        return self._sliders[self.name].position_of(getattr(self._live.settings, self.name))

    def _positions(self) -> list[int]:
        """The nearest, for the arrow keys. Then for a drag the ends, the halves, the quarters…"""
        track, now = self._sliders[self.name], self._position()
        every, now = track.positions, track.slider.value if now is None else now
        steps = sorted(range(-_NEAR, _NEAR + 1), key=abs)
        near = (at for step in steps if every[0] <= (at := now + step * every.step) <= every[-1])
        last = len(every) - 1
        halvings = range(min(last.bit_length(), _MOST_HALVINGS) + 1)
        spread = (every[last * i // 2**n] for n in halvings for i in range(2**n + 1))
        return list(dict.fromkeys([*near, *spread]))

    def _within_bound(self) -> list[int]:
        """The positions that there is room for. Other frames are dropped."""
        kept, room = [], MOST_CHARACTERS
        guess = max((len(frame.html) for frame in self.frames.values()), default=0)
        for at in self._positions():
            room -= len(self.frames[at].html) if at in self.frames else guess
            if room < 0:
                break
            kept.append(at)
        self.frames = {at: self.frames[at] for at in kept if at in self.frames}
        return kept

    def _wanted(self) -> tuple[list[int], bool]:
        """The positions to draw next, and whether to draw them whole."""
        kept = self._within_bound()
        lacking = {r: answer for r, answer in self._live.answers.items() if not answer.is_finished}
        urgent = Pace.NEEDED, Pace.BATCH
        is_held_up = any(r.pace in urgent or each.is_stopped for r, each in lacking.items())
        if is_held_up or monotonic() > self._work_until or self._hold_ups >= _MOST_HOLD_UPS:
            return [], False
        if new := [at for at in kept if at not in self.frames]:
            return new, False
        return [at for at in kept if not (lacking or self.frames[at].is_whole)], True

    def _start(self) -> None:
        (positions, whole), track = self._wanted(), self._sliders[self.name]
        if not (positions or self._unsent):
            return
        settings, name, epoch = self._live.settings, self.name, self.epoch
        values = {at: track.value_at(at) for at in positions[:_BATCH_FRAMES]}
        wanted = ((at, settings.changed(**{name: value})) for at, value in values.items())
        drawn: dict[int, Frame] = {}

        def give_way() -> None:
            # Work gives up, and never pauses: it may hold a lock that a cell needs.
            self._hold_ups += job.is_holding_up_the_host
            if is_cell_running() or monotonic() > self._work_until or job.is_holding_up_the_host:
                job.cancel()

        def take() -> None:
            with self._lock:
                self.job = None
                if (epoch, name) == (self.epoch, self.name):
                    self.frames |= drawn
                    self._unsent |= drawn.keys()
                if job.error is not None:
                    log_failure("Drawing ahead", job.error)
                elif self.name:
                    if not job.cancelled:
                        self._send_new()
                    self._start()

        work = partial(_draw_batch, wanted, self._live.answers, whole, drawn)
        job = self.job = Job(work, on_progress=give_way, on_end=take)
        if is_cell_running():
            self._rest(_REST_AFTER_A_MOVE)
        job.start(max(self._rest_until - monotonic(), 0))

    def _send_new(self) -> None:
        self._within_bound()
        new = {at: self.frames[at].html for at in sorted(self._unsent & self.frames.keys())}
        self._unsent = set()
        if new:
            about = {"ticket": self._ticket, "epoch": self.epoch, "kept": list(self.frames)}
            # Neighbours are much alike. Packed, they don't hold a control's answer up on the wire.
            packed = zlib.compress(json.dumps(new, ensure_ascii=False).encode(), 3)
            self._stage.send(about, [packed])
