"""The control for a kernel: a list, a box for a formula, and a slider for each parameter."""

import math
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import Any

import ipywidgets as ipw

from ..kernels._catalogue import ENTRIES
from ..kernels._kernel import Kernel
from ..kernels._lookup import kernel_for_typing
from ..kernels._parameters import value_text
from ..plots._svg import escaped, tag
from ._controls import labelled, row, text_box
from ._panel import Panel, close_all
from ._view import View


def kernel_picker(panel: Panel, name: str = "kernel", label: str = "kernel") -> ipw.HBox:
    """Controls for the KernelSetting `name`."""

    def current() -> Kernel:
        return panel.get(name)

    def read(text: str) -> None:
        if text != (current().formula or ""):
            panel.set(name, kernel_for_typing(text, current().parameters))

    menu = View(panel.on(lambda key: panel.set(name, key)))
    box = text_box(
        panel,
        "K(s, g) =",
        read,
        lambda: current().formula or "",
        placeholder="type a formula, such as (s+g)^a",
    )
    whole = row(menu, box)
    shown: dict[tuple[Any, ...], _ParameterControl] = {}

    def sync() -> None:
        K = current()
        menu.html = _menu(label, K.name, is_formula=bool(K.formula))
        wanted = [(K.name, K.formula, parameter) for parameter in K.parameters]
        gone = [shown.pop(key) for key in list(shown) if key not in wanted]
        for key in wanted:
            if key not in shown:
                shown[key] = _ParameterControl(panel, name, key[2])
            shown[key].show(K)
        whole.children = [menu, box, *(shown[key].row for key in wanted)]
        for control in gone:
            close_all(control.row)

    panel.follow(sync)
    return panel.part(name, whole)


class _ParameterControl:
    """A box with the exact value, such as 1/3, and a slider at the step nearest to it.

    The browser moves a slider's value onto a step, and sends that back as if the student had. So
    the slider is only ever given a step, and is replaced, not refitted, when its range must grow.
    """

    def __init__(self, panel: Panel, setting: str, parameter: str) -> None:
        self._panel, self._setting, self._parameter = panel, setting, parameter
        self._slider: ipw.FloatSlider | None = None
        self._box = ipw.Text(
            description=f"{parameter}, typed",
            continuous_update=False,
            _dom_classes=["aw-number", "aw-unlabelled"],
        )
        self._box.observe(panel.on(lambda change: self._set(change.new)), "value")
        # The browser remakes whatever follows a replaced child, so the box would lose the focus.
        self._holder = ipw.HBox(_dom_classes=["aw-slider"])
        self.row = ipw.HBox([self._holder, self._box], _dom_classes=["aw-slider", "aw-wide"])

    def show(self, K: Kernel) -> None:
        exact, span = K.parameters[self._parameter], K.ranges[self._parameter]
        self._box.value = value_text(exact)
        value, old = float(min(max(exact, Fraction(span.low)), Fraction(span.high))), self._slider
        if old is not None and old.min <= value <= old.max:
            old.value = _on_a_step(value, old.min, old.step)
            return
        self._slider = ipw.FloatSlider(
            _on_a_step(value, span.low, span.step),
            min=span.low,
            max=_on_a_step(span.high + 0.499 * span.step, span.low, span.step),
            step=span.step,
            description=self._parameter,
            readout=False,
            _dom_classes=["aw-slider"],
        )
        self._slider.tooltip = span.meaning  # No argument in ipywidgets 7.
        self._slider.observe(self._panel.on(self._slid), "value")
        self._holder.children = [self._slider]
        if old is not None:
            close_all(old)

    def _slid(self, change: Any) -> None:
        # The browser's 0.30000000000000004 means 3/10, and is no move from 0.3.
        if abs(change.new - change.old) > 1e-6 * change.owner.step:
            self._set(_rounded(change.new, change.owner.step))

    def _set(self, value: float | str) -> None:
        K = self._panel.get(self._setting)
        self._panel.set(self._setting, K.with_parameters(**{self._parameter: value}))


def _on_a_step(value: float, low: float, step: float) -> float:
    return _rounded(low + round((value - low) / step) * step, step)


def _rounded(value: float, step: float) -> float:
    return round(value, 6 - math.floor(math.log10(step)))


@cache
def _menu(label: str, chosen: str | None, *, is_formula: bool) -> str:
    """A <select> of our own, since ipywidgets' Dropdown has no groups."""
    own = "your formula" if is_formula else "your function"
    options = [] if chosen else [tag("option", own, selected="", disabled="")]
    for group, entries in groupby(ENTRIES.items(), lambda entry: entry[1].group):
        names = (
            tag(
                "option",
                escaped(name),
                data_key=name,
                title=entry.models,
                selected="" if name == chosen else None,
            )
            for name, entry in entries
        )
        options.append(tag("optgroup", names, label=group))
    return labelled(label, tag("select", options, data_key="kernel", aria_label=label.capitalize()))
