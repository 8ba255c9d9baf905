"""What a widget shows at one moment, as a page, as a file, and as a still picture."""

import base64
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import unescape
from typing import Any, NamedTuple

from ..plots._export import to_csv, to_png, to_svg
from ..plots._svg import escaped, svg, tag, text
from ..plots.text._html import button, prose

MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml", "csv": "text/csv"}

_STILL = "A still picture. Run this cell to use the controls."
_SAVE = tag(
    "div",
    tag("span", "Save&nbsp;", class_="aw-note"),
    (button(f"save:{kind}", kind.upper(), label=f"Save as {kind.upper()}") for kind in MEDIA_TYPES),
    class_="aw-group",
)


class Prompt(NamedTuple):
    """A sentence that asks the student to use the control of this setting, or else to click."""

    words: str
    control: str = ""


@dataclass(frozen=True, kw_only=True)
class Scene:
    """Everything that a widget shows for one choice of settings.

    Attributes:
        result: becomes the widget's `.result`.
        look: what to look at: a few sentences of our own, with $…$ for mathematics.
        picture: one whole <svg>. It is what gets saved, and what shows with no kernel.
        formula: HTML beside the picture, or under it in a narrow window.
        panel: HTML under both.
        code: the Python that gives the same result.
        columns: gives the table to save as CSV, when that is asked for.
        message: a notice, in plain text.
        results: becomes `.results`, in a widget that has several.
    """

    result: Any
    look: Sequence[str | Prompt]
    picture: str
    formula: str
    code: str
    columns: Callable[[], Mapping[str, Iterable[Any]]]
    panel: str = ""
    message: str = ""
    results: Mapping[str, Any] = field(default_factory=dict)

    def look_html(self, *, only: str | None = None) -> str:
        """With `only`, for a page that has that one control, and takes no clicks."""
        prompts = (s if isinstance(s, Prompt) else Prompt(s, only or "") for s in self.look)
        return prose(" ".join(p.words for p in prompts if p.words and only in (None, p.control)))

    def html(self, *, code: bool, save: bool) -> str:
        parts = (
            tag("div", self.picture, class_="aw-picture"),
            tag("div", self.formula, class_="aw-formula") if self.formula else "",
            tag("div", self.panel, class_="aw-panel") if self.panel else "",
        )
        line = tag("code", escaped(self.code), title="The same result, from Python") if code else ""
        footer = tag("div", line, _SAVE if save else "", class_="aw-footer") if code or save else ""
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
        note = text(width / 2, height + 16, _STILL, anchor="middle", font_size=12)
        picture = svg(self.picture, note, width=width, height=height + 28, label=label)
        png = base64.b64encode(to_png(picture, zoom=zoom, small=True)).decode("ascii")
        return png, {"width": round(width), "alt": label}
