"""Controls, each tied both ways to a setting of the widget that owns it."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import ipywidgets as ipw

from .._checks import shown
from .._errors import InputError
from ..plots._svg import escaped, tag
from ..plots.text import _html
from ._ahead import Track
from ._panel import Panel
from ._settings import nearest
from ._view import View

_PLAY_FRAMES = 100


def row(*controls: ipw.Widget) -> ipw.HBox:
    """Controls side by side, which wrap in a narrow window."""
    return ipw.HBox(controls, _dom_classes=["aw-row"])


def link(panel: Panel, name: str, control: ipw.Widget) -> Any:
    """Tie any control's value to the setting `name`."""
    control.observe(panel.on(lambda change: panel.set(name, change.new)), "value")
    panel.follow(lambda: setattr(control, "value", panel.get(name)))
    return control


def slider(
    panel: Panel,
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
    panel.sliders[name] = Track(control.add_class(f"aw-along-{name}"))
    end = usual

    def fit() -> None:
        nonlocal end
        low, high = panel.range(name)
        value = panel.get(name)
        if usual is not None:
            # While the slider itself is what moves, its end must stay put.
            end = max(usual, value) if value != control.value else max(end or 0, value)
            high = min(high or end, end)
            high -= (high - low) % step()
        assert high is not None
        set_range(control, low, high, value, step())

    panel.follow(fit)
    link(panel, name, control)
    if usual is None:
        return panel.part(name, control)
    return _with_number_box(panel, name, control)


def stop_slider(panel: Panel, name: str, label: str, stops: Sequence[float]) -> ipw.Widget:
    """A slider over a rising list of values, and a box that shows the value and takes any other."""
    control = ipw.IntSlider(description=label, max=len(stops) - 1, readout=False)
    panel.sliders[name] = Track(control.add_class("aw-slider").add_class(f"aw-along-{name}"), stops)
    control.observe(panel.on(lambda change: panel.set(name, stops[change.new])), "value")

    def fit() -> None:
        control.value = nearest(stops, panel.get(name))

    panel.follow(fit)
    return _with_number_box(panel, name, control)


def _with_number_box(panel: Panel, name: str, control: ipw.IntSlider) -> ipw.HBox:
    # Not ipywidgets' IntText, which drops the point from 12.7 as it is typed.
    box = text_box(
        panel,
        f"{control.description}, typed",
        partial(take_typed, panel, name),
        lambda: str(panel.get(name)),
    )
    box._dom_classes = ["aw-number", "aw-unlabelled"]
    return panel.part(name, ipw.HBox([control, box], _dom_classes=["aw-slider"]))


def take_typed(panel: Panel, name: str, text: str) -> None:
    """Set a slider's setting to what was typed beside it."""
    panel.settings = panel.settings.assigned(name, _typed_number(text))


def _typed_number(text: str) -> float | str:
    """The number, or else the text, for the setting's own check to refuse.

    >>> [_typed_number(text) for text in ("1,000", "20 000", "1e3", "12.7", "12,7")]
    [1000, 20000, 1000.0, 12.7, '12,7']
    """
    text = " ".join(text.split())
    has_thousands = re.fullmatch("[1-9][0-9]{0,2}([, ][0-9]{3})+", text)
    for kind in int, float:
        with suppress(ValueError):
            return kind(re.sub("[, ]", "", text) if has_thousands else text)
    return text


def time_slider(
    panel: Panel, name: str = "t", label: str = "merges t", *, interval: int = 120
) -> ipw.HBox:
    """A slider with a play button, which takes a step every `interval` milliseconds."""
    play = ipw.Play(interval=interval, show_repeat=False)

    def ends() -> tuple[int, int]:
        low, high = panel.range(name)
        assert high is not None
        return low, high

    def fit() -> None:
        (low, high), value = ends(), panel.get(name)
        step = max(1, (high - low) // _PLAY_FRAMES)
        # The browser takes only whole steps, so the last may have to go past the end.
        set_range(play, low, high + (value - high) % step, value, step)

    panel.follow(fit)
    play.observe(panel.on(lambda change: panel.set(name, min(change.new, ends()[1]))), "value")
    parts = [slider(panel, name, label), play]
    return panel.part(name, ipw.HBox(parts, _dom_classes=["aw-slider", "aw-wide"]))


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


def checkbox(panel: Panel, name: str, label: str) -> ipw.Checkbox:
    return panel.part(name, link(panel, name, ipw.Checkbox(description=label, indent=False)))


def checkboxes(panel: Panel, label: str, **words: str) -> ipw.HBox:
    """A named group of checkboxes, setting=words, which stay on one line if they fit."""
    boxes = [checkbox(panel, name, text) for name, text in words.items()]
    first, *others = words
    heading = ipw.Label(label, _dom_classes=["aw-label"])
    group = ipw.HBox([heading, *boxes], layout={"flex_flow": "row wrap"})
    return panel.part(first, group, *others)


def choice(panel: Panel, name: str, label: str, options: Mapping[Any, str]) -> View:
    """A button for each of {value: words}, with the current one pressed. Words may hold $…$."""
    values = list(options)
    view = View(panel.on(lambda key: panel.set(name, values[int(key)])))

    @cache
    def buttons(*pressed: bool) -> str:
        each = (
            _html.button(str(i), _html.prose(words), pressed=pressed[i])
            for i, words in enumerate(options.values())
        )
        return labelled(label, "".join(each))

    def sync() -> None:
        view.html = buttons(*(value == panel.get(name) for value in values))

    panel.follow(sync)
    return panel.part(name, view)


def weights_choice(panel: Panel) -> View:
    return choice(panel, "weights", "weights", {"review": "plain", "mended": "plain and mended"})


def labelled(label: str, markup: str) -> str:
    """HTML controls as a named group, lined up with the sliders' labels."""
    heading = tag("span", escaped(label), class_="aw-label")
    return tag("div", heading, markup, class_="aw-group", role="group", aria_label=label)


def button(
    panel: Panel,
    label: str,
    action: Callable[[], object],
    *,
    enabled: Callable[[], object] = lambda: True,
) -> ipw.Button:
    """A button that calls `action`, after which the widget redraws."""
    control = ipw.Button(description=label)
    control.on_click(panel.on(lambda _: action()))
    panel.follow(lambda: setattr(control, "disabled", not enabled()))
    return control


def text_box(
    panel: Panel,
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
    control.observe(panel.on(lambda change: read(change.new)), "value")

    def sync() -> None:
        if not panel.is_refused:
            control.value = write()

    panel.follow(sync)
    return control


def sizes_box(panel: Panel, name: str, example: str) -> ipw.Text:
    """A box for a setting that holds a list of cluster sizes."""

    def read(text: str) -> None:
        words = _size_words(text)
        if not all(re.fullmatch("[0-9]{1,50}", word) for word in words):
            raise InputError(
                f"{name} = {shown(text)} won't do: give whole numbers with commas between them, "
                "such as 4, 3."
            )
        panel.set(name, [int(word) for word in words])

    def write() -> str:
        return ", ".join(map(str, panel.get(name)))

    return panel.part(name, text_box(panel, name, read, write, placeholder=example))


def _size_words(text: str) -> list[str]:
    """A comma marks thousands if the sizes are set apart in another way, or a 0 follows it.

    >>> _size_words("1,200, 3"), _size_words("1,200"), _size_words("3,1,000")
    (['1200', '3'], ['1', '200'], ['3', '1000'])
    """
    runs = [run.strip(",") for run in re.findall(r"[^\s;+\[\](){}]+", text)]
    thousands = r",(?=[0-9]{3}\b)" if len(runs) > 1 else r",(?=0[0-9]{2}\b)"
    return [word for run in runs for word in re.sub(thousands, "", run).split(",") if word]
