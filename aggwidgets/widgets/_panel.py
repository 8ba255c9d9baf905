"""What a control may know of its widget: the settings, and how to change and follow them."""

from collections.abc import Callable
from typing import Any, TypeVar

from ipywidgets import Widget

from ._ahead import Track

_Control = TypeVar("_Control", bound=Widget)


class Panel:
    def __init__(self, widget: Any) -> None:
        self._widget = widget
        self.sliders: dict[str, Track] = widget._sliders

    @property
    def is_refused(self) -> bool:
        """Whether the last thing that the student did was refused."""
        return self._widget._refused

    def get(self, name: str) -> Any:
        return getattr(self._widget, name)

    def set(self, name: str, value: Any) -> None:
        setattr(self._widget, name, value)

    def range(self, name: str) -> tuple[int, int | None]:
        return self._widget._range(name)

    def on(self, action: Callable[..., object]) -> Callable[..., None]:
        """`action` as a control's callback. A redraw follows, and bad input becomes the message."""
        return self._widget._on(action)

    def follow(self, sync: Callable[[], object]) -> None:
        """Call `sync` after each redraw, to move a control to the settings."""
        self._widget._syncs.append(sync)

    def part(self, name: str, control: _Control, *others: str) -> _Control:
        """Show `control` only while the part `name`, or one of the `others`, is open."""
        return self._widget._part(name, control, *others)
