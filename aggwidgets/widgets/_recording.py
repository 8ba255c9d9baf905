"""A widget's frames along its main slider, for a page that has no kernel."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..plots._svg import escaped, tag
from ..plots.text._html import prose
from ._ahead import Sketcher
from ._view import STYLE, asset

__all__ = ["MEDIA_TYPE", "SCRIPT", "STYLE", "Film", "Recording", "record"]

MEDIA_TYPE = "application/vnd.aggwidgets.frames+json"
SCRIPT = asset("morph.js") + asset("recording.js")

_VERSION = 1
_BUTTON = re.compile(
    r' data-key="[^"]*"(?: role="button" tabindex="0" aria-label="[^"]*"(?: aria-pressed="\w+")?)?'
)


class Film(NamedTuple):
    """What a recording runs along: an attribute, over `values`, shown with `shift` added.

    Of those, it holds no more than `most`.
    """

    name: str
    label: str
    values: Sequence[Any]
    shift: int = 0
    most: int = 60


@dataclass(frozen=True)
class Recording:
    """`frames` are HTML, with one of the `readouts` each. The page opens on number `index`."""

    label: str
    readouts: list[str]
    frames: list[str]
    index: int

    @property
    def data(self) -> str:
        """What the page fetches when its slider is first used."""
        content = {"version": _VERSION, "readouts": self.readouts, "frames": self.frames}
        return json.dumps(content, ensure_ascii=False)

    def html(self, url: str) -> str:
        """The markup for a page that has SCRIPT and STYLE, and serves `data` at `url`."""
        controls, others = "", "The controls"
        if len(self.frames) > 1:
            readout, others = self.readouts[self.index], "The other controls"
            slider = tag(
                "input",
                type="range",
                min=0,
                max=len(self.frames) - 1,
                value=self.index,
                autocomplete="off",
                aria_label=self.label,
                aria_valuetext=readout,
            ).removesuffix("</input>")
            play = tag("button", "Play", type="button")
            parts = tag("span", escaped(self.label)), slider, tag("output", escaped(readout)), play
            controls = tag("div", parts, class_="aw-controls aw-view aw-film")
        note = f"{others}, and clicks on the picture, need Python: they work in the notebook."
        return tag(
            "div",
            controls,
            tag("div", self.frames[self.index], class_="aw-view aw-frame"),
            tag("div", note, class_="aw-note", role="status"),
            class_="aw aw-recording tex2jax_ignore mathjax_ignore",
            data_frames=url,
        )


def record(widget: Any, most: int | None = None) -> Recording:
    """At most `most` frames, evenly spread, with the current one. The widget stays as it is."""
    widget.wait()
    with widget._lock:
        film, own = widget._film(), inert(widget, widget._scene)
        if film is None:
            return Recording("", [""], [own], 0)
        now = getattr(widget, film.name)
        frames, sketcher = {now: own}, Sketcher()
        for value in _thinned(film.values, now, (most or film.most) - 1):
            scene, _ = sketcher.scene(widget._twin(), film.name, value)
            if scene is not None:
                frames[value] = inert(widget, scene)
    drawn = sorted(frames)
    readouts = [f"{value + film.shift:,}" for value in drawn]
    return Recording(film.label, readouts, [frames[v] for v in drawn], drawn.index(now))


def _thinned(values: Sequence[Any], now: Any, most: int) -> set[Any]:
    """At most `most` values other than `now`, the first, the last, and round ones between."""
    if not values or most < 2:
        return set()
    last = values.index(values[-1])  # `len` refuses a range as long as a list of orderings.
    if last < most:
        return set(values) - {now}
    stride = last // max(most - 2, 1) + 1
    stride += -stride % 5 if stride > 5 else 0
    between = values[-values[0] % stride :: stride] if most > 2 else []
    return {values[0], *between, values[-1]} - {now}


def inert(widget: Any, scene: Any) -> str:
    """The scene, with nothing in it that offers to be clicked."""
    look = tag("div", prose(scene.look), class_="aw-look")
    message = tag("div", tag("p", escaped(scene.message)), class_="aw-message")
    html = _BUTTON.sub("", scene.html(code=widget._shows("code"), save=False))
    html = html.replace("<button ", "<button disabled ").replace(' role="group"', ' role="img"', 1)
    return look + html + message * bool(scene.message)
