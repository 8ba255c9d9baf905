"""Controls, each tied both ways to a setting of the widget that owns it."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import ipywidgets as ipw

from .._checks import shown
from .._errors import InputError
from ..plots._svg import escaped, tag
from ..plots.text import _html
from ._ahead import Track
from ._base import Explorer
from ._view import View

_PLAY_FRAMES = 100


def row(*controls: ipw.Widget) -> ipw.HBox:
    """Controls side by side, which wrap in a narrow window."""
    return ipw.HBox(controls, _dom_classes=["aw-row"])


def link(owner: Explorer, name: str, control: ipw.Widget) -> Any:
    """Tie any control's value to the setting `name`."""
    control.observe(owner._on(lambda change: setattr(owner, name, change.new)), "value")
    owner._syncs.append(lambda: setattr(control, "value", getattr(owner, name)))
    return control


def slider(
    owner: Explorer,
    name: str,
    label: str,
    *,
    usual: int | None = None,
    step: Callable[[], int] = lambda: 1,
) -> ipw.Widget:
    """A slider over a whole setting's range.

    With `usual`, the slider ends there, and a box beside it takes larger values, which stretch it.
    """
    control = ipw.IntSlider(description=label, readout=usual is None, _dom_classes=["aw-slider"])
    owner._sliders[name] = Track(control.add_class(f"aw-along-{name}"))
    end = usual

    def fit() -> None:
        nonlocal end
        low, high = owner._range(name)
        value = getattr(owner, name)
        if usual is not None:
            # While the slider itself is what moves, its end must stay put.
            end = max(usual, value) if value != control.value else max(end or 0, value)
            high = min(high or end, end)
            high -= (high - low) % step()
        assert high is not None
        set_range(control, low, high, value, step())

    owner._syncs.append(fit)
    link(owner, name, control)
    if usual is None:
        return owner._part(name, control)
    box = ipw.IntText(description=f"{label}, typed", _dom_classes=["aw-number", "aw-unlabelled"])
    return owner._part(
        name, ipw.HBox([control, link(owner, name, box)], _dom_classes=["aw-slider"])
    )


def stop_slider(owner: Explorer, name: str, label: str, stops: Sequence[float]) -> ipw.Widget:
    """A slider over a rising list of values, and a box that shows the value and takes any other."""
    control = ipw.IntSlider(description=label, max=len(stops) - 1, readout=False)
    owner._sliders[name] = Track(
        control.add_class("aw-slider").add_class(f"aw-along-{name}"), stops
    )
    control.observe(owner._on(lambda change: setattr(owner, name, stops[change.new])), "value")

    def fit() -> None:
        control.value = min(range(len(stops)), key=lambda i: abs(stops[i] - getattr(owner, name)))

    owner._syncs.append(fit)
    kind = ipw.IntText if all(isinstance(stop, int) for stop in stops) else ipw.FloatText
    box = kind(description=f"{label}, typed", _dom_classes=["aw-number", "aw-unlabelled"])
    both = ipw.HBox([control, link(owner, name, box)], _dom_classes=["aw-slider"])
    return owner._part(name, both)


def time_slider(
    owner: Explorer, name: str = "t", label: str = "merges t", *, interval: int = 120
) -> ipw.HBox:
    """A slider with a play button, which takes a step every `interval` milliseconds."""
    play = ipw.Play(interval=interval, show_repeat=False)

    def fit() -> None:
        low, high = owner._range(name)
        assert high is not None
        set_range(play, low, high, getattr(owner, name), max(1, (high - low) // _PLAY_FRAMES))

    owner._syncs.append(fit)
    parts = [slider(owner, name, label), link(owner, name, play)]
    return owner._part(name, ipw.HBox(parts, _dom_classes=["aw-slider", "aw-wide"]))


def set_range(control: ipw.Widget, low: int, high: int, value: int, step: int = 1) -> None:
    """Move a control's ends, step and value.

    The browser fits a value to the ends and the step that it has at that moment, and sends it
    back. So each message must leave the value legal: widen, move, and only then narrow.
    """
    if (control.min, control.max, control.value, control.step) != (low, high, value, step):
        if (control.min, control.step) != (low, step):
            control.step = 1
        control.min, control.max = min(low, control.min), max(high, control.max)
        control.value = value
        control.min, control.max, control.step = low, high, step


def checkbox(owner: Explorer, name: str, label: str) -> ipw.Checkbox:
    return owner._part(name, link(owner, name, ipw.Checkbox(description=label, indent=False)))


def checkboxes(owner: Explorer, label: str, **words: str) -> ipw.HBox:
    """A named group of checkboxes, setting=words, which stay on one line if they fit."""
    boxes = [checkbox(owner, name, text) for name, text in words.items()]
    first, *others = words
    heading = ipw.Label(label, _dom_classes=["aw-label"])
    group = ipw.HBox([heading, *boxes], layout={"flex_flow": "row wrap"})
    return owner._part(first, group, *others)


def choice(owner: Explorer, name: str, label: str, options: Mapping[Any, str]) -> View:
    """A button for each of {value: words}, with the current one pressed. Words may hold $…$."""
    values = list(options)
    view = View(owner._on(lambda key: setattr(owner, name, values[int(key)])))

    @cache
    def buttons(*pressed: bool) -> str:
        each = (
            _html.button(str(i), _html.prose(words), pressed=pressed[i])
            for i, words in enumerate(options.values())
        )
        return labelled(label, "".join(each))

    def sync() -> None:
        view.html = buttons(*(value == getattr(owner, name) for value in values))

    owner._syncs.append(sync)
    return owner._part(name, view)


def weights_choice(owner: Explorer) -> View:
    return choice(owner, "weights", "weights", {"review": "plain", "mended": "plain and mended"})


def labelled(label: str, markup: str) -> str:
    """HTML controls as a named group, lined up with the sliders' labels."""
    heading = tag("span", escaped(label), class_="aw-label")
    return tag("div", heading, markup, class_="aw-group", role="group", aria_label=label)


def button(
    owner: Explorer,
    label: str,
    action: Callable[[], object],
    *,
    enabled: Callable[[], object] = lambda: True,
) -> ipw.Button:
    """A button that calls `action`, after which the widget redraws."""
    control = ipw.Button(description=label)
    control.on_click(owner._on(lambda _: action()))
    owner._syncs.append(lambda: setattr(control, "disabled", not enabled()))
    return control


def text_box(
    owner: Explorer,
    label: str,
    read: Callable[[str], object],
    write: Callable[[], str],
    *,
    placeholder: str = "",
) -> ipw.Text:
    """A box that shows `write()`, and calls `read(text)` on Enter or on leaving it.

    If `read` raises InputError, the text stays for the student to mend.
    """
    control = ipw.Text(
        description=label,
        placeholder=placeholder,
        continuous_update=False,
        _dom_classes=["aw-text"],
    )
    control.observe(owner._on(lambda change: read(change.new)), "value")

    def sync() -> None:
        if not owner._refused:
            control.value = write()

    owner._syncs.append(sync)
    return control


def sizes_box(owner: Explorer, name: str, example: str) -> ipw.Text:
    """A box for a setting that holds a list of cluster sizes."""

    def read(text: str) -> None:
        words = re.findall(r"[^\s,;+\[\](){}]+", text)
        if not all(re.fullmatch("[0-9]{1,50}", word) for word in words):
            raise InputError(
                f"{name} = {shown(text)} won't do: give whole numbers with commas between them, "
                "such as 4, 3."
            )
        setattr(owner, name, [int(word) for word in words])

    def write() -> str:
        return ", ".join(map(str, getattr(owner, name)))

    return owner._part(name, text_box(owner, name, read, write, placeholder=example))
