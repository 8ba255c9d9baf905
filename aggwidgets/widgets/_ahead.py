"""Frames along the slider in use, drawn ahead and sent to the browser, which shows them at once.

The frames of one epoch differ in that slider's setting alone. Any other change ends the epoch.
"""

import json
import logging
import sys
import threading
import zlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import zip_longest
from time import monotonic, sleep
from typing import Any, NamedTuple

from ..solvers._progress import Report
from ._jobs import REFUSALS, Job, has_threads, taking_short_turns

MOST_CHARACTERS = 3_000_000  # In one widget's frames.
_MOST_STEPS = 250  # To either side.
_SECONDS_OF_WORK = 10.0  # After each move, so that a widget that is left alone soon rests.
_BATCH_SECONDS, _BATCH_FRAMES = 0.1, 24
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


class Sketcher:
    """Draws a widget at other settings, on a twin, doing the work of its jobs at once."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}

    def scene(
        self,
        twin: Any,
        name: str,
        value: Any,
        *,
        whole: bool = True,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> tuple[Any, bool]:
        """The scene or None, and whether it is whole. Only `whole` runs delayed jobs."""
        asked = []

        def run(
            lane: str,
            key: Hashable,
            work: Callable[[Report], Any],
            *,
            label: str,
            delay: float = 0,
            patience: float = 0,
        ) -> Job:
            known = (twin._asked.get(lane), self._jobs.get(lane))
            job = next((job for job in known if job and job.key == key and job.is_done), None)
            if job is None:
                job = Job(key, work, label, 0)
                if whole or not delay:
                    job.run(lambda: None, is_wanted)
                    self._jobs[lane] = job
            asked.append(job)
            return job

        twin._background = run
        try:
            setattr(twin, name, value)
            twin._keep_to_limits()
            return twin._draw(), all(job.is_done for job in asked)
        except REFUSALS:
            return None, True
        finally:
            del twin._background


class Ahead:
    """A widget's frames, by the slider's position. Call its methods with the widget's lock held.

    Nothing is drawn until a browser asks. The nearest frames come first, without their delayed
    jobs; those are added afterwards, while the widget has no work of its own.
    """

    def __init__(self, owner: Any) -> None:
        self.epoch, self.name = 0, ""
        self.frames: dict[int, Frame] = {}
        self.idle = threading.Event()
        self.idle.set()
        self._owner = owner
        self._ticket: object = None
        self._unsent: set[int] = set()
        self._moves, self._seconds_left, self._rest_until, self._sent = 0, 0.0, 0.0, 0.0

    def ask(self, name: str, ticket: object) -> None:
        """A browser wants the frames along `name`. With a new ticket, it has none of them."""
        if not has_threads():
            return
        _watch_the_kernel()
        if name != self.name:
            self.name, self.frames = name, {}
        if ticket != self._ticket:
            self._ticket, self._unsent = ticket, set(self.frames)
        self.wake()

    def forget(self) -> None:
        self.epoch, self.frames = self.epoch + 1, {}
        self._rest_until = monotonic() + _REST_AFTER_A_CHANGE

    def best(self, frame: Frame) -> str:
        """What to show for the widget's own frame: that, or a whole one that was drawn ahead."""
        value = self._position() if self.name else None
        if value is None:
            return frame.html
        known = self.frames.get(value)
        if known and known.html and (known == frame or known.is_whole > frame.is_whole):
            return known.html
        self._keep(value, frame)
        return frame.html

    def wake(self) -> None:
        self._moves, self._seconds_left = self._moves + 1, _SECONDS_OF_WORK
        self._rest_until = max(self._rest_until, monotonic() + _REST_AFTER_A_MOVE)
        if self.name and self.idle.is_set():
            self.idle.clear()
            threading.Thread(target=self._serve, name="aggwidgets ahead", daemon=True).start()

    def _keep(self, value: int, frame: Frame) -> None:
        self.frames[value] = frame
        self._unsent.add(value)

    def _position(self) -> int | None:
        return self._owner._sliders[self.name].position_of(getattr(self._owner, self.name))

    def _values(self) -> Iterator[int]:
        """The slider's positions, nearest first."""
        slider, now = self._owner._sliders[self.name].slider, self._position()
        now = slider.value if now is None else now
        up = range(now, slider.max + 1, slider.step)[: _MOST_STEPS + 1]
        down = range(now - slider.step, slider.min - 1, -slider.step)[:_MOST_STEPS]
        return (v for pair in zip_longest(up, down) for v in pair if v is not None)

    def _next(self) -> tuple[int, bool] | None:
        """The value to draw, and whether to draw it whole. Frames past the bound are dropped."""
        near, room = [], MOST_CHARACTERS
        guess = max((len(frame.html) for frame in self.frames.values()), default=0)
        for value in self._values():
            room -= len(self.frames[value].html) if value in self.frames else guess
            if room < 0:
                break
            near.append(value)
        self.frames = {value: self.frames[value] for value in near if value in self.frames}
        jobs = self._owner._asked.values()
        if self._seconds_left <= 0 or any(job.stopped for job in jobs):
            return None
        for value in near:
            if value not in self.frames:
                return value, False
        if any(job.running for job in jobs):
            return None  # Their end wakes us.
        return next(((v, True) for v in near if not self.frames[v].is_whole), None)

    def _must_rest(self) -> bool:
        jobs = list(self._owner._asked.values())
        is_awaited = any(job.running and not job.delay for job in jobs)
        return bool(_executing) or is_awaited or monotonic() < self._rest_until

    def _serve(self) -> None:
        sketcher = Sketcher()
        try:
            while self._draw_one(sketcher):
                pass
        except Exception:
            logging.getLogger("aggwidgets").exception("Drawing ahead failed.")
            self.idle.set()

    def _draw_one(self, sketcher: Sketcher) -> bool:
        owner = self._owner
        while owner._live and self._must_rest():
            sleep(0.02)
        with owner._lock:
            task = self._next() if owner._live else None
            is_due = len(self._unsent) >= _BATCH_FRAMES or monotonic() > self._sent + _BATCH_SECONDS
            if owner._live and (task is None or task[1] or is_due):
                self._send()
            if task is None:
                self.idle.set()
                return False
            twin, epoch, name, moves = owner._twin(), self.epoch, self.name, self._moves
        (value, whole), began = task, monotonic()

        def is_wanted() -> bool:
            # Work gives up, and never pauses: it may hold a lock that a cell needs.
            in_time = monotonic() - began < self._seconds_left
            return owner._live and in_time and not _executing and moves == self._moves

        with taking_short_turns():
            scene, is_whole = sketcher.scene(
                twin, name, owner._sliders[name].value_at(value), whole=whole, is_wanted=is_wanted
            )
            frame = Frame(twin._html(scene) if scene else "", is_whole)
        with owner._lock:
            is_usable = is_wanted() or (scene is not None and is_whole)
            if is_usable and (epoch, name) == (self.epoch, self.name):
                # A frame that stays partial after a whole drawing mustn't be tried for ever.
                self._keep(value, frame._replace(is_whole=is_whole or whole or not scene))
            self._seconds_left -= monotonic() - began
        return True

    def _send(self) -> None:
        new = {v: self.frames[v].html for v in sorted(self._unsent & self.frames.keys())}
        self._unsent = set()
        if new:
            about = {"ticket": self._ticket, "epoch": self.epoch, "kept": list(self.frames)}
            # Neighbours are much alike. Packed, they don't hold a control's answer up on the wire.
            packed = zlib.compress(json.dumps(new, ensure_ascii=False).encode(), 3)
            self._owner._stage.send(about, [packed])
            self._sent = monotonic()


_executing: set[int] = set()  # The threads that are running a cell, or answering a control.


@cache
def _watch_the_kernel() -> None:
    shell = sys.modules["IPython"].get_ipython()
    if shell is not None:
        shell.events.register("pre_execute", lambda: _executing.add(threading.get_ident()))
        shell.events.register("post_execute", lambda: _executing.discard(threading.get_ident()))
