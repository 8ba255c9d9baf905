"""The custom front-end views: they show SVG or HTML, and report what is clicked."""

import re
from base64 import b64encode
from collections.abc import Callable
from html import unescape
from importlib.resources import files
from typing import Any

from anywidget import AnyWidget
from traitlets import Dict, Unicode

_KEY = re.compile(r'<(?!select)\w+ [^>]*?data-key="([^"]*)"([^>]*)>')


def _asset(name: str, package: str = __package__) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def asset(*names: str) -> str:
    return "".join(_asset(f"assets/{name}") for name in names)


def front_end(script: str, render: str) -> str:
    """The module of an anywidget of ours: `script`, in which `render` names the view."""
    prepare = "function initialize({ model }) { keepKeys(); recoverFromStall(model); }\n"
    common = asset("keys.js", "stall.js") + prepare
    return f"{common}{script}export default {{ initialize, render: {render} }};"


_SCRIPT = asset("morph.js", "pan.js", "view.js")
_FONT = b64encode(files(__package__).joinpath("assets/maths.woff2").read_bytes()).decode()
# Many machines have no font that can lay MathML out.
STYLE = asset("widgets.css") + (
    f'@font-face {{ font-family: "aggwidgets maths"; src: url(data:font/woff2;base64,{_FONT}); }}'
)


class View(AnyWidget):
    """Shows `html`, and calls `on_click(key)` for an element with a data-key.

    `role` is "status" for text that a screen reader announces.
    """

    _esm = front_end(_SCRIPT, "renderView")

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

    def _received(self, _view: Any, content: Any, _buffers: Any) -> None:
        self.click(content["key"])


class Stage(View):
    """The main picture. It calls `on_ask(name, ticket)` for the frames along a slider, and
    `on_type(name, text)` with what is typed in a slider's readout.

    `at` says what `html` is a picture of: the frames' epoch, the sliders' values, and the open
    parts. It also names the slider to draw along first.
    """

    _esm = front_end(
        _SCRIPT + asset("frames.js", "controls.js", "download.js", "stage.js"),
        "renderStage",
    )
    _css = STYLE

    at: Any = Dict({"values": {}}).tag(sync=True)

    def __init__(
        self,
        on_click: Callable[[str], object],
        on_ask: Callable[[str, object], object],
        on_type: Callable[[str, str], object],
    ) -> None:
        super().__init__(on_click)
        self._on_ask, self._on_type = on_ask, on_type

    def download(self, name: str, media_type: str, content: bytes) -> None:
        """Have the browser save a file. For a PNG, `content` is the SVG to make it from."""
        self.send({"name": name, "type": media_type}, [content])

    def _received(self, view: Any, content: Any, buffers: Any) -> None:
        if "ahead" in content:
            self._on_ask(content["ahead"], content["ticket"])
        elif "typed" in content:
            self._on_type(content["setting"], content["typed"])
        elif "ping" in content:
            self.send(content)
        else:
            super()._received(view, content, buffers)
