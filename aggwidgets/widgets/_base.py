"""The base of every widget: settings go in, and one scene comes out."""

import os
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Any, ClassVar, Self, TypeVar

import traitlets
from ipywidgets import HBox, Play, VBox, Widget

from .._checks import shown, whole
from .._errors import InputError
from .._writing import write_whole
from ..plots._svg import escaped, tag
from ..plots.text._html import button, prose
from ..solvers._progress import Report
from ._ahead import Ahead, Frame, Track
from ._jobs import REFUSALS, Job, Lane, has_threads
from ._panel import Panel
from ._parts import COMMON, checked_parts, more_buttons, part_buttons
from ._recording import MEDIA_TYPE, Film, inert, record
from ._scene import MEDIA_TYPES, Scene, is_run_unattended
from ._settings import Setting, Whole
from ._view import STYLE, Stage, View

_WAIT_FOR_SCENE = 3.0  # Seconds. Longer work goes on in the background.

_LIVE = "application/vnd.jupyter.widget-view+json"

_Control = TypeVar("_Control", bound=Widget)


class Explorer(VBox):
    """A subclass declares its settings as traits, and gives `_controls` and `_draw`.

    Callbacks come from the kernel's main thread, from its subshells and from background jobs. All
    of them go through `_changing`, which holds the widget's lock.

    It names its parts in `_PARTS`, as {name: a few plain words}, and passes `reveal` with its
    settings. A control made for a setting belongs to the part of that name, if there is one;
    `_part` gives any other control to a part, and `_draw` asks `_shows`.

    Frames are drawn ahead on a shallow copy, in another thread, starting along the slider `_MAIN`.
    So `_draw` may keep things in attributes, but only by assigning them.

    Attributes:
        reveal: the names of the parts that are open.
        result: what is shown.
        message: the notice on screen, or "".
    """

    _PARTS: ClassVar[Mapping[str, str]] = {}
    _MAIN: ClassVar[str] = ""
    _ipython_display_ = None  # That of ipywidgets 7 would leave the still picture out.

    reveal = Setting()
    result = traitlets.Any(read_only=True)
    message = traitlets.Unicode(read_only=True)

    def __init__(self, **settings: Any) -> None:
        self._lock = threading.RLock()
        self._depth = 0
        self._live = self._syncing = self._refused = False
        self._notice = ""
        self._is_choosing = False
        self._sliders: dict[str, Track] = {}
        self._ahead, self._panel = Ahead(self), Panel(self)
        self._changed: set[str] = set()
        self._parted: list[tuple[tuple[str, ...], Widget]] = []
        self._scene: Scene | None = None
        self._syncs: list[Callable[[], None]] = []
        self._lanes: dict[str, Lane] = {}
        self._asked: dict[str, Job] = {}
        self._awaited: set[Job] = set()
        self._fresh = threading.Event()  # Clear while a job holds up the scene.
        super().__init__()
        try:
            self._open(settings)
        except BaseException:
            self.close()
            raise

    # What a subclass gives.

    def _controls(self) -> Sequence[Widget]:
        """The rows of controls. Called once, when the settings have their first values."""
        raise NotImplementedError

    def _draw(self) -> Scene | None:
        """The scene for the current settings, or None while a job that it needs is running."""
        raise NotImplementedError

    def _limits(self) -> dict[str, tuple[int, int]]:
        """The ranges of whole settings that depend on others, such as {"t": (0, self.N - 1)}."""
        return {}

    def _clicked(self, key: str) -> None:
        """Answer a click on the scene's element with this key. A redraw follows."""

    def _film(self) -> Film | None:
        """What a recording runs along: by default the main slider, or another that is open."""
        name = self._main() or self._MAIN
        if name not in self._sliders:
            return None
        track = self._sliders[name]
        return Film(name, track.slider.description, track.stops or track.positions)

    # What users call.

    def wait(self, timeout: float | None = None) -> None:
        """Wait until the background work is done, and its result is shown."""
        deadline = None if timeout is None else monotonic() + timeout
        while busy := [lane for lane in list(self._lanes.values()) if not lane.idle.is_set()]:
            # Short waits, since on Windows a long one can't be interrupted.
            if not busy[0].idle.wait(0.05) and deadline is not None and monotonic() > deadline:
                raise TimeoutError(f"{type(self).__name__} is still working after {timeout} s.")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture to a new .png or .svg file, or its numbers to a new .csv file."""
        target = Path(path).expanduser() if isinstance(path, str | os.PathLike) else Path()
        kind = target.suffix.lower()[1:]
        if kind not in MEDIA_TYPES:
            raise InputError(f"path = {shown(path)} won't do: end it in .png, .svg or .csv.")
        self.wait()
        assert self._scene is not None
        write_whole(path, self._scene.file(kind))

    def close(self) -> None:
        """Stop the background work, and free the widget and all of its controls."""
        if getattr(self, "_lock", None) is None or self.comm is None:
            return
        with self._lock:
            self._live = False
            for lane in self._lanes.values():
                lane.clear()
            for part in (*self.children, self.layout):
                close_all(part)
            super().close()

    # What a subclass and its controls call.

    def _shows(self, *parts: str) -> bool:
        """Whether any of these parts is open."""
        assert all(name in self._PARTS or name in COMMON for name in parts), parts
        return any(name in self.reveal for name in parts)

    def _prompts(self, **words: str) -> str:
        """For `look`: the sentences of the parts that are open, given as part=sentence."""
        return "".join(f" {sentence}" for part, sentence in words.items() if self._shows(part))

    def _part(self, name: str, control: _Control, *others: str) -> _Control:
        """Show `control` only while the part `name`, or one of the `others`, is open."""
        if name in self._PARTS:
            self._parted.append(((name, *others), control))
        return control

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Change any number of things, and redraw once. Bad input becomes the message."""
        with self._lock:
            self._depth += 1
            try:
                if self._depth > 1 or not self._live:
                    yield
                    return
                self._notice, refused, self._changed = "", False, set()
                try:
                    yield
                except REFUSALS as error:
                    self._notice, refused = str(error), True
                self._keep_to_limits()
                if self._changed != {self._ahead.name}:
                    self._ahead.forget()
                self._redraw()
                self._sync(refused)
            finally:
                self._depth -= 1

    def _background(
        self,
        lane: str,
        key: Hashable,
        work: Callable[[Report], Any],
        *,
        label: str,
        delay: float = 0,
        patience: float = 0,
    ) -> Job:
        """From `_draw`: the job that answers `key`, which is started if it is new.

        `_draw` is called again when it ends. A lane keeps only its latest job, and only while
        `_draw` asks for it, so a result for old settings can't be drawn. `work(progress)` must not
        read the widget. It starts after `delay` seconds, so that a drag starts none; this call
        waits up to `patience` seconds for it, so that quick work is drawn in one go.
        """
        runner = self._lanes.setdefault(lane, Lane(self._progressed, self._ended))
        job = runner.job
        if job is None or job.key != key:
            was_free = job is None or job.ended.is_set()
            job = Job(key, work, label, delay if has_threads() else 0)
            runner.assign(job)
            if not has_threads():
                runner.run_here()
            elif patience and was_free:
                runner.start()
                job.ended.wait(patience)
        self._asked[lane] = job
        if not job.ended.is_set():
            self._awaited.add(job)
        return job

    def _on(self, action: Callable[..., object]) -> Callable[..., None]:
        """`action` as a control's callback: under the lock, and followed by a redraw."""

        def callback(*arguments: Any) -> None:
            with self._lock:
                if self._live and not self._syncing:
                    with self._changing():
                        action(*arguments)

        return callback

    def _range(self, name: str) -> tuple[int, int | None]:
        setting = self.traits()[name]
        assert isinstance(setting, Whole)
        return self._limits().get(name, (setting.low, setting.high))

    # The machinery.

    def _open(self, settings: dict[str, Any]) -> None:
        for name, value in {"reveal": "all", **settings}.items():
            setattr(self, name, value)
        self._less = self.reveal
        for name, (low, high) in self._limits().items():
            whole(name, getattr(self, name), low, high)
        self._look = View().add_class("aw-look")
        self._said = View(role="status").add_class("aw-message")
        self._progress = View(self._on(self._stop_or_resume))
        self._stage = Stage(self._stage_clicked, self._frames_asked)
        self._more, self._chooser = View(self._on(self._choose)), View(self._on(self._choose))
        status = HBox([self._said, self._progress, self._more])
        status.add_class("aw-row").add_class("aw-status")
        controls = VBox(_dom_classes=["aw-controls"])
        self.children = [self._look, controls, status, self._chooser, self._stage]
        self._syncs.append(self._show_parts)
        controls.children = self._controls()
        self.add_class("aw")
        while True:
            with self._lock:
                self._depth += 1
                self._redraw()
                self._depth -= 1
                if self._scene is not None:
                    self._sync(refused=False)
                    self._live = True
                    return
            while not any(job.ended.wait(0.01) for job in self._awaited):
                assert self._awaited, "_draw gave no scene, and waits for no job."

    def _assign(self, setting: Setting, value: Any) -> None:
        with self._changing():
            from_python = self._depth == 1 and self._live
            name = str(setting.name)
            old = getattr(self, name)
            setting.store(self, self._checked(setting, value))
            new = getattr(self, name)
            if new is not old and not (
                isinstance(new, int) and isinstance(old, int) and new == old
            ):
                self._changed.add(name)
        if from_python:  # The next line may well read `.result`.
            self._fresh.wait(_WAIT_FOR_SCENE)

    def _checked(self, setting: Setting, value: Any) -> Any:
        name = str(setting.name)
        if name == "reveal":
            if value is None and self._live:
                return self._less
            return checked_parts(value, [*self._PARTS, *COMMON])
        value = setting.check(name, value)
        # Where one setting is assigned alone, say why it doesn't get the value asked for.
        if self._live and self._depth == 1 and name in (limits := self._limits()):
            low, high = limits[name]
            if not low <= value <= high:
                self._notice = f"{name} = {shown(value)} is out of range: it goes from "
                self._notice += f"{low:,} to {high:,} here."
                return min(max(value, low), high)
        return value

    def _keep_to_limits(self) -> None:
        for name, (low, high) in self._limits().items():
            setattr(self, name, min(max(getattr(self, name), low), high))

    def _twin(self) -> Self:
        """A copy with no page and no controls, whose settings can be changed and drawn."""
        twin = type(self).__new__(type(self))
        twin.__dict__.update({k: v for k, v in vars(self).items() if not k.startswith("_trait_")})
        twin._trait_values = {**self._trait_values, "comm": None}
        twin._lock, twin._depth, twin._live = threading.RLock(), 0, False
        twin._syncs, twin._changed = [], set()
        return twin

    def _main(self) -> str:
        """The open slider that is likeliest to be used, or ""."""
        names = [name for name in (self._MAIN, *self._sliders) if name in self._sliders]
        return next((name for name in names if name not in self._PARTS or self._shows(name)), "")

    def _frames_asked(self, name: str, ticket: object) -> None:
        with self._lock:
            if self._live and name in self._sliders:
                self._ahead.ask(name, ticket)

    def _html(self, scene: Scene) -> str:
        return scene.html(code=self._shows("code"), save=self._shows("save"))

    def _put_on_stage(self, scene: Scene | None) -> None:
        stage, ahead = self._stage, self._ahead
        # A picture that is kept has the values that it had, but it is no frame of a new epoch.
        values = stage.at["values"] if stage.at.get("epoch") == ahead.epoch else {}
        with stage.hold_sync():
            if scene is not None:
                stage.html = ahead.best(Frame(self._html(scene), not self._awaited))
                values = {n: t.position_of(getattr(self, n)) for n, t in self._sliders.items()}
            parts = " ".join(self.reveal)
            stage.at = {
                "epoch": ahead.epoch,
                "values": values,
                "parts": parts,
                "main": self._main(),
            }

    def _redraw(self) -> None:
        try:
            self._show_scene()
        finally:  # Starting a thread takes a turn of the processor, so the picture goes first.
            for lane in self._lanes.values():
                lane.start()
            self._ahead.wake()

    def _show_scene(self) -> None:
        self._asked, self._awaited = {}, set()
        scene, fault = None, ""
        try:
            scene = self._draw()
            if scene is None and not self._awaited:
                for job in self._asked.values():
                    if job.error is not None:
                        raise job.error
        except REFUSALS as error:
            if self._scene is None:
                raise
            # A job that stayed awaited would end, be asked for again, and so on for ever.
            fault, self._asked, self._awaited = str(error), {}, set()
        for name, lane in self._lanes.items():
            if name not in self._asked:
                lane.clear()
        self._put_on_stage(scene)
        if scene is not None:
            self._scene = scene
            self._look.html = prose(scene.look)
            self.set_trait("result", scene.result)
        # Not on the stage, since an anywidget's view doesn't follow changes of class.
        (self.add_class if scene is None else self.remove_class)("aw-stale")
        errors = [f"{job.label}: {job.error}" for job in self._asked.values() if job.error]
        message = self._notice or fault or " ".join(errors) or (scene.message if scene else "")
        self._said.html = tag("p", escaped(message)) if message else ""
        self.set_trait("message", message)
        self._show_progress()
        (self._fresh.clear if scene is None and self._awaited else self._fresh.set)()

    def _sync(self, refused: bool) -> None:
        """Move the controls to the settings."""
        self._syncing, self._refused = True, refused
        try:
            for sync in self._syncs:
                sync()
        finally:
            self._syncing = False

    def _show_parts(self) -> None:
        parts = {**self._PARTS, **COMMON}
        for names, control in self._parted:
            control.layout.display = None if self._shows(*names) else "none"
        self._more.html = more_buttons(self._is_choosing, len(self.reveal) == len(parts))
        self._chooser.html = part_buttons(parts, self.reveal) if self._is_choosing else ""

    def _choose(self, key: str) -> None:
        if key == "choose":
            self._is_choosing = not self._is_choosing
        elif key != "all":
            self.reveal = {*self.reveal} ^ {key.removeprefix("part:")}
        elif len(self.reveal) < len(self._PARTS) + len(COMMON):
            self._less, self.reveal = self.reveal, "all"
        else:
            self.reveal = () if self._less == self.reveal else self._less

    def _show_progress(self) -> None:
        jobs = self._asked.values()
        if running := [job for job in jobs if job in self._awaited and not job.stopped]:
            job = running[0]
            # A bar with no value is animated, which takes the browser's time from the sliders.
            bar = tag("progress", value=job.share or 0, aria_label=job.label)
            parts = [escaped(job.label), bar, button("stop", "Stop")]
        elif any(job.stopped for job in jobs):
            parts = ["Stopped", tag("span"), button("resume", "Resume")]
        else:
            parts = []
        self._progress.html = tag("div", parts, class_="aw-busy") if parts else ""

    def _stop_or_resume(self, key: str) -> None:
        for name, job in self._asked.items():
            if key == "stop" and job.running:
                job.cancelled.set()
            elif key == "resume" and job.stopped:
                self._lanes[name].clear()

    def _progressed(self) -> None:
        with self._lock:
            if self._live:
                self._show_progress()

    def _ended(self, job: Job) -> None:
        with self._lock:
            if self._live and job in self._awaited:
                self._depth += 1
                try:
                    self._redraw()
                finally:
                    self._depth -= 1

    def _stage_clicked(self, key: str) -> None:
        action, _, kind = key.partition(":")
        if action == "save" and self._scene is not None:
            name = f"{type(self).__name__}.{kind}"
            content = self._scene.file("svg" if kind == "png" else kind)
            self._stage.download(name, MEDIA_TYPES[kind], content)
        else:
            self._on(self._clicked)(key)

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        bundle: dict[str, Any] = {}
        metadata: dict[str, Any] = {}
        # An exported page would fetch a live widget's code from the web, and show nothing offline.
        if unattended := is_run_unattended():
            self.wait()
            if os.environ.get("AGGWIDGETS_RECORD") == "1":
                recording = record(self)
                bundle[MEDIA_TYPE] = {"html": recording.html("FRAMES_URL"), "data": recording.data}
        else:  # The stage's metadata tell Google Colab how to show an anywidget.
            own, metadata = self._stage._repr_mimebundle_() or ({}, {})
            bundle[_LIVE] = {**own[_LIVE], "model_id": self.model_id}
        assert self._scene is not None
        # Beside a live widget the still is only a fallback, and the widget waits for it.
        png, about = self._scene.still(2 if unattended else 1)
        bundle |= {"text/plain": repr(self), "image/png": png}
        return bundle, {**metadata, "image/png": about}

    def _mime_(self) -> tuple[str, str]:
        """For marimo, which can't show ipywidgets' controls: the picture and its formulas."""
        self.wait()
        assert self._scene is not None
        note = "The controls need Jupyter. Here, give the settings as arguments."
        page = inert(self, self._scene) + tag("div", note, class_="aw-note")
        return "text/html", tag("style", STYLE) + tag("div", page, class_="aw aw-view")

    def __repr__(self) -> str:
        names = [name for name, trait in self.traits().items() if isinstance(trait, Setting)]
        values = (f"{n}={shown(getattr(self, n))}" for n in names if n != "reveal" and n[0] != "_")
        return f"{type(self).__name__}({', '.join(values)})"


def close_all(widget: Widget) -> None:
    """Close a widget with its children, layout and style, each of which is a widget too."""
    if isinstance(widget, Play):  # The browser's timer would outlive it, and raise.
        setattr(widget, "playing" if widget.has_trait("playing") else "_playing", False)
    for name in ("layout", "style"):
        if widget.has_trait(name):
            getattr(widget, name).close()
    for part in getattr(widget, "children", ()):
        close_all(part)
    widget.close()
