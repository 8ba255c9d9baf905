"""The one custom front-end view: it shows SVG or HTML, and reports what is clicked."""

import re
from collections.abc import Callable
from html import unescape
from importlib.resources import files
from typing import Any

from anywidget import AnyWidget
from traitlets import Unicode

_KEY = re.compile(r'<(?!select)\w+ [^>]*?data-key="([^"]*)"([^>]*)>')


def _asset(name: str, package: str = __package__) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


class View(AnyWidget):
    """Shows `html`, and calls `on_click(key)` for an element with a data-key.

    `role` is "status" for text that a screen reader announces, or "stage" for the main picture.
    """

    _esm = _asset("_view.js")
    _css = _asset("_view.css")

    html = Unicode().tag(sync=True)
    role = Unicode().tag(sync=True)

    def __init__(self, on_click: Callable[[str], object] | None = None, **traits: Any) -> None:
        super().__init__(**traits)
        self._on_click = on_click
        self.on_msg(self._received)

    def clickable(self) -> list[str]:
        """The keys that can be clicked now."""
        found = _KEY.findall(self.html)
        return [unescape(key) for key, rest in found if 'aria-disabled="true"' not in rest]

    def click(self, key: str) -> None:
        """Do what a click does. A late click, on an element that has gone, does nothing."""
        if self._on_click is not None and key in self.clickable():
            self._on_click(key)

    def download(self, name: str, media_type: str, content: bytes) -> None:
        self.send({"name": name, "type": media_type}, [content])

    def _received(self, _view: Any, content: Any, _buffers: Any) -> None:
        self.click(content["key"])
