"""A live widget: its controls change the settings, and their drawing goes on the page."""

import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic
from typing import Any

from ipywidgets import HBox, VBox, Widget

from .._errors import InputError
from ..plots._svg import escaped, tag
from ..plots.text._html import button
from ._ahead import Ahead
from ._controls import take_typed
from ._jobs import Runner
from ._panel import Panel
from ._scene import MEDIA_TYPES, Scene
from ._settings import Drawing, Film, Settings
from ._view import Stage, View

_WAIT_FOR_SCENE = 3.0  # Seconds, after an assignment. Longer work goes on in the background.
_SAVED_LATER = "The file will be saved when the work is done."


class Session:
    """It holds the panel's lock whenever it draws, and then calls `on_shown`.

    Attributes:
        latest: the drawing of the current settings.
        on_screen: the last drawing that had a scene. It is dimmed if it isn't the latest.
        rows: what the widget is made of.
    """

    def __init__(self, name: str, settings: Settings, on_shown: Callable[[], None]) -> None:
        self.panel: Panel[Any] = Panel(settings, self._changed)
        self.latest = self.on_screen = Drawing(settings, None, {})
        self.message, self._name, self._on_shown = "", name, on_shown
        self._runner = Runner(self._progressed, self._catch_up)
        self._less, self._is_choosing = settings.reveal, False
        self._is_live = self._is_telling = self._will_save = False
        on = self.panel.on
        self.look, self.said = View().add_class("aw-look"), View(role="status")
        self.progress = View(on(self._stop))
        self.stage = Stage(self._clicked, self._frames_asked, on(partial(take_typed, self.panel)))
        self._more, self._chooser = View(on(self._choose)), View(on(self._choose))
        self.ahead = Ahead(self.panel.sliders, self.stage, self.panel.lock)
        status = [self.said.add_class("aw-message"), self.progress, self._more]
        self._controls = VBox(_dom_classes=["aw-controls"])
        status_row = HBox(status, _dom_classes=["aw-row", "aw-status"])
        self.rows = [self.look, self._controls, status_row, self._chooser, self.stage]

    @property
    def scene(self) -> Scene:
        assert self.on_screen.scene is not None
        return self.on_screen.scene

    def open(self, controls: Sequence[Widget]) -> None:
        """Draw the first scene, or raise what prevents it."""
        self._controls.children = controls
        self.panel.follow(self._show_parts)
        self._is_live = True
        with self.panel.lock:
            self._changed()
        self.wait(for_scene=True)
        if self.on_screen.scene is None:
            raise self.latest.fault or KeyboardInterrupt

    def close(self) -> None:
        with self.panel.lock:
            self._is_live, self.ahead.name = False, ""
            self._runner.keep_to({})
            self.ahead.wake()

    def assign(self, name: str, value: Any) -> None:
        """Change a setting from Python, whose next line may well read the result."""
        with self.panel.lock:
            value = self._less if name == "reveal" and value is None else value
            self.panel.on(lambda: self.panel.settings.assigned(name, value))()
            if self._is_telling:  # An observer, which holds the lock.
                return
        self.wait(_WAIT_FOR_SCENE, for_scene=True)

    def wait(self, timeout: float | None = None, *, for_scene: bool = False) -> bool:
        """See the jobs to their end, or only until there is a scene. False if time ran out."""
        deadline = monotonic() + (math.inf if timeout is None else timeout)
        while True:
            with self.panel.lock:
                self._catch_up()
                job = next(iter(self._runner.awaited.values()), None)
                if job is None or (for_scene and self.latest.scene is not None):
                    return True
            # Short waits, since on Windows a long one can't be interrupted.
            if not job.wait(0.05) and monotonic() > deadline:
                return False

    def file(self, kind: str) -> bytes:
        """A picture says what it is of. Numbers don't, so they must be those asked for, whole."""
        if kind == "csv" and (refusal := self.panel.refusal or self.latest.fault):
            raise InputError(f"The numbers weren't saved, as the last change failed. {refusal}")
        if kind == "csv" and any(answer.is_stopped for answer in self.latest.answers.values()):
            raise InputError("The numbers weren't saved, as their work was stopped. Press Resume.")
        return self.scene.file(kind)

    def film(self) -> Film | None:
        """What a recording runs along: by default the main slider, or another that is open."""
        settings, name = self.panel.settings, self._main() or self.panel.settings.MAIN
        if (film := settings.film()) or name not in self.panel.sliders:
            return film
        track = self.panel.sliders[name]
        return Film(name, track.slider.description, track.stops or track.positions)

    def _changed(self) -> None:
        self._will_save = False
        if self._is_live:
            self._redraw(after_change=True)

    def _catch_up(self) -> None:
        with self.panel.lock:
            if any(job.ended for job in self._runner.awaited.values()):
                self._redraw(after_change=False)

    def _redraw(self, *, after_change: bool) -> None:
        settings, is_first = self.panel.settings, self.on_screen.scene is None
        jobs = self._runner.jobs(self.latest.answers, is_first=is_first, is_patient=after_change)
        try:
            self.latest = settings.drawing(jobs)
        except BaseException:
            self._runner.keep_to({})
            raise
        self.panel.settings = self.latest.settings
        self._put_on_stage()
        self._runner.keep_to(self.latest.answers)
        self._show_progress()
        # The end of a job leaves the controls alone if it can, since a hand may be on one.
        if after_change or self.panel.settings is not settings:
            self.panel.sync()
        self.ahead.wake()
        self._save_or_say()

    def _put_on_stage(self) -> None:
        stage, settings = self.stage, self.latest.settings
        html = self.ahead.follow(self.latest)
        # A picture that is kept has its old values, but only as a frame of its own epoch.
        values = stage.at["values"] if stage.at.get("epoch") == self.ahead.epoch else {}
        with stage.hold_sync():
            if self.latest.scene is not None:
                self.on_screen, stage.html = self.latest, html
                tracks = self.panel.sliders.items()
                values = {name: each.position_of(getattr(settings, name)) for name, each in tracks}
            parts, main = " ".join(settings.reveal), self._main()
            stage.at = {"epoch": self.ahead.epoch, "values": values, "parts": parts, "main": main}
        if self.latest.scene is not None:
            self.look.html = self.scene.look_html()

    def _save_or_say(self) -> None:
        """Send the numbers if they are wanted and ready, and put up the message."""
        drawing, notice = self.latest, self.panel.refusal or self.panel.settings.notice
        is_refused = self.panel.refusal or drawing.fault
        if self._will_save and self._runner.awaited and not is_refused:
            notice = _SAVED_LATER
        elif self._will_save:
            self._will_save = False
            try:
                self.stage.download(self._csv_name(), MEDIA_TYPES["csv"], self.file("csv"))
            except InputError as error:
                notice = str(error)
        errors = [f"{r.label}: {each.error}" for r, each in drawing.answers.items() if each.error]
        usual = " ".join(errors) or (drawing.scene.message if drawing.scene else "")
        self.message = notice or str(drawing.fault or usual)
        self.said.html = tag("p", escaped(self.message)) if self.message else ""
        if self.on_screen.scene is not None:
            was_telling, self._is_telling = self._is_telling, True
            try:
                self._on_shown()
            finally:
                self._is_telling = was_telling

    def _csv_name(self) -> str:
        """It says whose numbers they are, as "StateGraph_kernel=product_N=6.csv" does."""
        values = {name: self.panel.get(name) for name in self.panel.settings.names()}
        told = (n for n, v in values.items() if n == "kernel" or type(v) in (int, float))
        name = "_".join([self._name, *(f"{name}={values[name]}" for name in told)])
        return re.sub(r"[^\w=+.,()^-]+", "-", name.replace(" ", ""))[:120] + ".csv"

    def _clicked(self, key: str) -> None:
        action, _, kind = key.partition(":")
        with self.panel.lock:
            if action != "save":
                self.panel.on(lambda: self.panel.settings.clicked(key, self.on_screen))()
            elif kind == "csv":
                self._will_save = True
                self._save_or_say()
            else:  # The page makes a PNG from the SVG, so Python needs no rasteriser.
                self.stage.download(f"{self._name}.{kind}", MEDIA_TYPES[kind], self.file("svg"))

    def _main(self) -> str:
        """The open slider that is likeliest to be used, or ""."""
        settings, sliders = self.panel.settings, self.panel.sliders
        names = [name for name in (settings.MAIN, *sliders) if name in sliders]
        return next((n for n in names if n not in settings.PARTS or settings.shows(n)), "")

    def _frames_asked(self, name: str, ticket: object) -> None:
        with self.panel.lock:
            if self._is_live and name in self.panel.sliders:
                self.ahead.ask(name, ticket)

    def _progressed(self) -> None:
        with self.panel.lock:
            if self._is_live:
                self._show_progress()

    def _show_progress(self) -> None:
        parts = []
        if self._runner.awaited:
            request, job = next(iter(self._runner.awaited.items()))
            # A bar with no value is animated, which takes the browser's time from the sliders.
            bar = tag("progress", value=request.share or job.share or 0, aria_label=request.label)
            parts = [escaped(request.label), bar, button("stop", "Stop")]
        elif any(answer.is_stopped for answer in self.latest.answers.values()):
            parts = ["Stopped", tag("span"), button("resume", "Resume")]
        self.progress.html = tag("div", parts, class_="aw-busy") if parts else ""

    def _stop(self, key: str) -> None:
        (self._runner.stop if key == "stop" else self._runner.resume)()

    def _show_parts(self) -> None:
        parts, reveal = self.panel.settings.PARTS, self.panel.settings.reveal
        choose = button("choose", "More…", label="More parts", pressed=self._is_choosing)
        every = button("all", "Show less" if len(reveal) == len(parts) else "Show all")
        self._more.html = tag("div", choose, every, class_="aw-group")
        each = (button(f"part:{n}", escaped(parts[n]), pressed=n in reveal) for n in parts)
        group = {"class_": "aw-group aw-parts", "role": "group", "aria_label": "Parts on show"}
        self._chooser.html = tag("div", each, **group) if self._is_choosing else ""

    def _choose(self, key: str) -> None:
        reveal = self.panel.settings.reveal
        if key == "choose":
            self._is_choosing = not self._is_choosing
        elif key != "all":
            self.panel.set("reveal", {*reveal} ^ {key.removeprefix("part:")})
        elif len(reveal) < len(self.panel.settings.PARTS):
            self._less = reveal
            self.panel.set("reveal", "all")
        else:
            self.panel.set("reveal", () if self._less == reveal else self._less)
