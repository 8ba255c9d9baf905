"""What a widget shows at one moment, as a page, as a file, and as a still picture."""

import base64
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import unescape
from pathlib import Path
from typing import Any

from ..plots._export import to_csv, to_png, to_svg
from ..plots._svg import escaped, rect, svg, tag, text
from ..plots._theme import PANEL
from ..plots.text._html import button

MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml", "csv": "text/csv"}

_STILL = "A still picture. Run this cell to use the controls."
_SAVE = tag(
    "div",
    tag("span", "Save&nbsp;", class_="aw-note"),
    (button(f"save:{kind}", kind.upper(), label=f"Save as {kind.upper()}") for kind in MEDIA_TYPES),
    class_="aw-group",
)


@dataclass(frozen=True, kw_only=True)
class Scene:
    """Everything that a widget shows for one choice of settings.

    Attributes:
        result: becomes the widget's `.result`.
        look: what to look at: one or two lines of our own prose, with $…$ for mathematics.
        picture: one whole <svg>. It is what gets saved, and what shows with no kernel.
        formula: HTML beside the picture, or under it in a narrow window.
        panel: HTML under both.
        code: the Python that gives the same result.
        columns: gives the table to save as CSV, when that is asked for.
        message: a notice, in plain text.
    """

    result: Any
    look: str
    picture: str
    formula: str
    code: str
    columns: Callable[[], Mapping[str, Iterable[Any]]]
    panel: str = ""
    message: str = ""

    def html(self, *, code: bool, save: bool) -> str:
        parts = (
            tag("div", self.picture, class_="aw-picture"),
            tag("div", self.formula, class_="aw-formula") if self.formula else "",
            tag("div", self.panel, class_="aw-panel") if self.panel else "",
        )
        line = tag("code", escaped(self.code), title="The same result, from Python") if code else ""
        footer = tag("div", line, _SAVE * save, class_="aw-footer") if code or save else ""
        return tag("div", parts, class_="aw-scene") + footer

    def file(self, kind: str) -> bytes:
        if kind == "csv":
            return to_csv(self.columns())
        return to_png(self.picture) if kind == "png" else to_svg(self.picture)

    def still(self, zoom: int) -> tuple[str, dict[str, Any]]:
        """A small PNG in base64 that says how to bring it to life, and its display metadata.

        Not SVG, which JupyterLab won't show in a notebook that the reader hasn't yet run.
        """
        opening = dict(re.findall(r'([\w-]+)="([^"]*)"', self.picture.partition(">")[0]))
        width, height = float(opening["width"]), float(opening["height"])
        label = unescape(opening["aria-label"])
        note = rect(0, height + 4, width, 24, PANEL, rx=4) + text(
            width / 2, height + 16, _STILL, anchor="middle", font_size=12
        )
        picture = svg(self.picture, note, width=width, height=height + 28, label=label)
        png = base64.b64encode(to_png(picture, zoom=zoom, small=True)).decode("ascii")
        return png, {"width": round(width), "alt": label}


def is_run_unattended() -> bool:
    """Whether nbconvert or the like is running this cell, so that nobody can use the controls.

    Such tools allow no input(). Nor do Voilà and some servers that run the cells themselves, whose
    pages are live. The environment variable AGGWIDGETS_LIVE, as 1 or 0, settles it.
    """
    from IPython import get_ipython

    if (live := os.environ.get("AGGWIDGETS_LIVE")) in ("0", "1"):
        return live == "0"
    kernel = getattr(get_ipython(), "kernel", None)
    if not hasattr(kernel, "get_parent") or any(name.startswith("VOILA_") for name in os.environ):
        return False
    request = kernel.get_parent()  # type: ignore[union-attr]
    return request.get("content", {}).get("allow_stdin") is False and not _is_a_servers_kernel()


def _is_a_servers_kernel() -> bool:
    """Whether a Jupyter server started this kernel for a notebook that someone opened.

    A tool that is run from a cell inherits the session's name, but keeps its connection elsewhere.
    """
    from ipykernel.connect import get_connection_file

    if not os.environ.get("JPY_SESSION_NAME"):
        return False
    return Path(get_connection_file()).name.startswith("kernel-")
