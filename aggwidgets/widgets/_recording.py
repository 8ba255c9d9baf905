"""A widget's frames along its main slider, for a page that has no kernel."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._host import finish
from ..plots._svg import escaped, tag
from ._ahead import drawn_with_its_jobs
from ._session import Session
from ._settings import Drawing, Settings
from ._view import STYLE, asset

__all__ = ["MEDIA_TYPE", "SCRIPT", "STYLE", "Recording", "go_to", "record", "restore"]

MEDIA_TYPE = "application/vnd.aggwidgets.frames+json"
SCRIPT = asset("morph.js", "pan.js", "recording.js")

_VERSION = 1
_BUTTON = re.compile(
    r' data-key="[^"]*"(?: role="button" tabindex="0" aria-label="[^"]*"(?: aria-pressed="\w+")?)?'
)


@dataclass(frozen=True)
class Recording:
    """`frames` are HTML, each with one of `readouts` and `values`. The page opens on `index`."""

    label: str
    readouts: list[str]
    frames: list[str]
    index: int
    values: list[float]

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
            data_values=json.dumps([v if v < 2**53 else str(v) for v in self.values]),
        )


def record(session: Session, most: int | None = None) -> Recording:
    """At most `most` frames, evenly spread, with the current one. The widget stays as it is."""
    session.wait()
    film, own = session.film(), session.on_screen
    if film is None:
        return Recording("", [""], [inert(own)], 0, [0])
    now = getattr(own.settings, film.name)
    frames, known = {now: inert(own, film.name)}, own.answers
    for value in _thinned(film.values, now, (most or own.settings.MOST_RECORDED) - 1):
        settings = own.settings.changed(**{film.name: value})
        drawing = finish(drawn_with_its_jobs(settings, known, lambda done, total: None))
        if drawing.scene is not None:
            frames[value] = inert(drawing, film.name)
    values = sorted(frames)
    readouts = [f"{value + film.shift:,}" for value in values]
    return Recording(film.label, readouts, [frames[v] for v in values], values.index(now), values)


def go_to(session: Session, value: float | str) -> None:
    """Put a live widget at one of the `values` of its recording."""
    if film := session.film():
        restore(session, session.panel.settings.changed(**{film.name: type(film.values[0])(value)}))


def restore(session: Session, settings: Settings) -> None:
    """Give a widget all of the `panel.settings` that one of its kind had. They can be pickled."""
    checked = {name: settings.checked(name, getattr(settings, name)) for name in settings.names()}
    session.panel.on(lambda: replace(settings, **checked))()


def _thinned(values: Sequence[Any], now: Any, most: int) -> set[Any]:
    """At most `most` values other than `now`, the first, the last, and round ones between."""
    if not values or most < 2:
        return set()
    last = values.index(values[-1])  # `len` refuses a range as long as a list of orderings.
    if last < most:
        return set(values) - {now}
    stride = last // max(most - 2, 1) + 1
    stride += -stride % 5 if stride > 5 else 0
    between = values[-int(values[0]) % stride :: stride] if most > 2 else []
    return {values[0], *between, values[-1]} - {now}


def inert(drawing: Drawing, control: str = "") -> str:
    """The scene, with nothing that offers a click, or asks for any control but this one."""
    scene = drawing.scene
    assert scene is not None
    look = tag("div", scene.look_html(only=control), class_="aw-look")
    message = tag("div", tag("p", escaped(scene.message)), class_="aw-message")
    html = _BUTTON.sub("", scene.html(code=drawing.settings.shows("code"), save=False))
    html = html.replace("<button ", "<button disabled ").replace(' role="group"', ' role="img"', 1)
    return look + html + (message if scene.message else "")
