"""What a control may know of its widget: the settings, and how to change and follow them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, TypeVar

from ipywidgets import Play, Widget

from .._host import Lock
from ._ahead import Track
from ._jobs import REFUSALS
from ._settings import Settings

S = TypeVar("S", bound=Settings)


class Panel(Generic[S]):
    """Holds the current settings. One change at a time is made, and then `on_change` is called.

    Attributes:
        refusal: why the last thing that was done was refused, or "".
        is_syncing: whether the controls are being moved, which isn't the student's doing.
    """

    def __init__(self, settings: S, on_change: Callable[[], None]) -> None:
        self.settings, self.refusal = settings, ""
        self.sliders: dict[str, Track] = {}
        self.lock, self.is_syncing = Lock(), False
        self._on_change = on_change
        self._syncs: list[Callable[[], object]] = []

    @property
    def is_refused(self) -> bool:
        return bool(self.refusal)

    def get(self, name: str) -> Any:
        return getattr(self.settings, name)

    def set(self, name: str, value: Any) -> None:
        self.settings = self.settings.changed(**{name: value})

    def range(self, name: str) -> tuple[int, int | None]:
        return self.settings.ends(name)

    def on(self, action: Callable[..., object]) -> Callable[..., None]:
        """`action` as a control's callback. It calls `set`, or returns the new settings.

        A redraw follows, and bad input becomes the message.
        """

        def callback(*arguments: Any) -> None:
            with self.lock:
                if self.is_syncing:
                    return
                self.settings, self.refusal = replace(self.settings, notice=""), ""
                try:
                    if isinstance(new := action(*arguments), type(self.settings)):
                        self.settings = new
                except REFUSALS as error:
                    self.refusal = str(error)
                self._on_change()

        return callback

    def follow(self, sync: Callable[[], object]) -> None:
        """Call `sync` after each change, to move a control to the settings."""
        self._syncs.append(sync)

    def sync(self) -> None:
        self.is_syncing = True
        try:
            for sync in self._syncs:
                sync()
        finally:
            self.is_syncing = False

    def part(self, name: str, control: Widget, *others: str) -> Any:
        """Show `control` only while the part `name`, or one of the `others`, is open."""
        if name not in self.settings.PARTS:
            return control
        return self.only_if(lambda settings: settings.shows(name, *others), control)

    def only_if(self, is_shown: Callable[[S], object], control: Widget) -> Any:
        self.follow(
            lambda: setattr(control.layout, "display", None if is_shown(self.settings) else "none")
        )
        return control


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
