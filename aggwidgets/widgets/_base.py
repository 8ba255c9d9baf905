"""The base of every public widget, which offers its settings as traits."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from ipywidgets import VBox, Widget
from traitlets import Any as AnyTrait

from .._checks import shown
from .._errors import InputError
from .._host import has, is_run_unattended
from .._writing import write_whole
from ..plots._svg import tag
from ._panel import Panel, close_all
from ._recording import MEDIA_TYPE, inert, record
from ._scene import MEDIA_TYPES
from ._session import Session
from ._settings import Settings
from ._view import STYLE

_LIVE = "application/vnd.jupyter.widget-view+json"

Rows = Sequence[Widget]


class Attribute(AnyTrait):
    """A trait whose value is the session's: the setting of its name, or else what `read` gives."""

    def __init__(self, read: Callable[[Session], Any] | None = None) -> None:
        super().__init__(read_only=read is not None)
        self._read = read

    def get(self, obj: Any, cls: Any = None) -> Any:
        session = session_of(obj)
        return self._read(session) if self._read else session.panel.get(str(self.name))

    def set(self, obj: Any, value: Any) -> None:
        session_of(obj).assign(str(self.name), value)

    def notify(self, obj: Any) -> None:
        """Tell the observers, if the value isn't the one that they last heard of."""
        super().set(obj, self.get(obj))


class Explorer(VBox):
    """A subclass names its `_SETTINGS`, each of which becomes a trait, and gives `_controls`.

    Attributes:
        reveal: the names of the parts that are open.
        result: what is shown.
        message: the notice on screen, or "".
    """

    _SETTINGS: ClassVar[type[Settings]]
    _ipython_display_ = None  # That of ipywidgets 7 would leave the still picture out.

    result = Attribute(lambda session: session.scene.result)
    message = Attribute(lambda session: session.message)

    def __init_subclass__(cls) -> None:
        for name in cls._SETTINGS.names():
            trait = Attribute()
            trait.class_init(cls, name)
            setattr(cls, name, trait)

    def __init__(self, arguments: Mapping[str, Any], usual: Iterable[str], **asked: object) -> None:
        """`arguments` are the constructor's `locals()`, with a value for each setting.

        Without `reveal`, the `usual` parts are open, and those that are `asked` for, as part=True.
        """
        if (reveal := arguments["reveal"]) is None:
            reveal = [*usual, *(part for part in asked if asked[part])]
        settings = self._SETTINGS.opening({**arguments, "reveal": reveal})
        self._session = session = Session(type(self).__name__, settings, self._shown)
        self._attributes = [each for each in self.traits().values() if isinstance(each, Attribute)]
        super().__init__(session.rows, _dom_classes=["aw"])
        try:
            session.open(self._controls(session.panel))
        except BaseException:
            self.close()
            raise

    def _controls(self, panel: Panel[Any]) -> Rows:
        """The rows of controls."""
        raise NotImplementedError

    def wait(self, timeout: float | None = None) -> None:
        """Wait until the background work is done, and its result is shown."""
        if not self._session.wait(timeout):
            raise TimeoutError(f"{type(self).__name__} is still working after {timeout} s.")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture to a new .png or .svg file, or its numbers to a new .csv file."""
        kind = Path(path).suffix.lower()[1:] if isinstance(path, str | os.PathLike) else ""
        if kind not in MEDIA_TYPES:
            raise InputError(f"path = {shown(path)} won't do: end it in .png, .svg or .csv.")
        self.wait()
        write_whole(path, self._session.file(kind))

    def close(self) -> None:
        """Stop the background work, and free the widget and all of its controls."""
        if "_session" in vars(self) and self.comm is not None:
            self._session.close()
            for part in (*self.children, self.layout):
                close_all(part)
            super().close()

    def _shown(self) -> None:
        # Not on the stage, since an anywidget's view doesn't follow changes of class.
        is_stale = self._session.latest.scene is None
        (self.add_class if is_stale else self.remove_class)("aw-stale")
        for trait in self._attributes:
            trait.notify(self)

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        bundle: dict[str, Any] = {"text/plain": repr(self)}
        metadata: dict[str, Any] = {}
        # An exported page would fetch a live widget's code from the web, and show nothing offline.
        if unattended := is_run_unattended():
            self.wait()
            if os.environ.get("AGGWIDGETS_RECORD") == "1":
                recording = record(self._session)
                bundle[MEDIA_TYPE] = {"html": recording.html("FRAMES_URL"), "data": recording.data}
        else:  # The stage's metadata tell Google Colab how to show an anywidget.
            own, about = self._session.stage._repr_mimebundle_() or ({}, {})
            bundle[_LIVE], metadata = {**own[_LIVE], "model_id": self.model_id}, dict(about)
        if all(map(has, ("resvg_py", "PIL", "matplotlib"))):
            # Beside a live widget the still is only a fallback, and the widget waits for it.
            bundle["image/png"], metadata["image/png"] = self._session.scene.still(1 + unattended)
        return bundle, metadata

    def _mime_(self) -> tuple[str, str]:
        """For marimo, which can't show ipywidgets' controls: the picture and its formulas."""
        self.wait()
        note = "The controls need Jupyter. Here, give the settings as arguments."
        page = inert(self._session.on_screen) + tag("div", note, class_="aw-note")
        return "text/html", tag("style", STYLE) + tag("div", page, class_="aw aw-view")

    def __repr__(self) -> str:
        names = sorted({*self._SETTINGS.names()} - {"reveal"})
        return (
            f"{type(self).__name__}({', '.join(f'{n}={shown(getattr(self, n))}' for n in names)})"
        )


def session_of(widget: Explorer) -> Session:
    """What runs the widget, which `_recording.py` takes."""
    return widget._session


def differs(argument: object, default: object) -> bool:
    """Whether an argument, not yet checked, is anything but its default."""
    return type(argument) is not type(default) or argument != default
