"""The control for a kernel: a list, a box for a formula, and a slider for each parameter."""

from fractions import Fraction
from itertools import groupby
from typing import Any

import ipywidgets as ipw

from ..kernels._catalogue import ENTRIES
from ..kernels._kernel import Kernel
from ..kernels._lookup import kernel_for_typing
from ..plots._svg import escaped, tag
from ._base import Explorer, close_all
from ._controls import labelled, row, set_range, text_box
from ._view import View


def kernel_picker(owner: Explorer, name: str = "kernel") -> ipw.HBox:
    """Controls for the KernelSetting `name`."""

    def current() -> Kernel:
        return getattr(owner, name)

    def read(text: str) -> None:
        if text != (current().formula or ""):
            setattr(owner, name, kernel_for_typing(text, current().parameters))

    menu = View(owner._on(lambda key: setattr(owner, name, key)))
    box = text_box(
        owner,
        "K(s, g) =",
        read,
        lambda: current().formula or "",
        placeholder="type a formula, such as (s+g)^a",
    )
    whole = row(menu, box)
    sliders: dict[str, ipw.FloatSlider] = {}

    def new_slider(parameter: str) -> ipw.FloatSlider:
        def move(change: Any) -> None:
            # The slider's 0.30000000000000004 means 3/10.
            value = Fraction(f"{change.new:.12g}")
            setattr(owner, name, current().with_parameters(**{parameter: value}))

        control = ipw.FloatSlider(description=parameter, _dom_classes=["aw-slider"])
        control.observe(owner._on(move), "value")
        return control

    def sync() -> None:
        K = current()
        menu.html = _menu(K)
        gone = [sliders.pop(parameter) for parameter in list(sliders) if parameter not in K.ranges]
        for parameter, span in K.ranges.items():
            if parameter not in sliders:
                sliders[parameter] = new_slider(parameter)
            control, value = sliders[parameter], float(K.parameters[parameter])
            # While a slider itself is what moves, its ends must stay put.
            if f"{control.value:.12g}" != f"{value:.12g}" or shown_for[0] != (K.name, K.formula):
                set_range(control, span.low, span.high, value, float(span.step))
                control.tooltip = span.meaning
            control.readout_format = _format(span.step, value)
        shown_for[0] = (K.name, K.formula)
        whole.children = [menu, box, *(sliders[parameter] for parameter in K.parameters)]
        for control in gone:
            close_all(control)

    shown_for: list[object] = [None]
    owner._syncs.append(sync)
    return whole


def _format(*values: float) -> str:
    """A readout's format, with the decimals that these values need."""
    if any(0 < abs(value) < 1e-4 or abs(value) >= 1e6 for value in values):
        return ".1e"
    return f".{max(len(f'{value:.4f}'.rstrip('0').partition('.')[2]) for value in values)}f"


def _menu(K: Kernel) -> str:
    """A <select> of our own, since ipywidgets' Dropdown has no groups."""
    own = "your formula" if K.formula else "your function"
    options = [] if K.name else [tag("option", own, selected="", disabled="")]
    for group, entries in groupby(ENTRIES.items(), lambda entry: entry[1].group):
        names = (
            tag(
                "option",
                escaped(name),
                data_key=name,
                title=entry.models,
                selected="" if name == K.name else None,
            )
            for name, entry in entries
        )
        options.append(tag("optgroup", names, label=group))
    return labelled("kernel", tag("select", options, data_key="kernel", aria_label="Kernel"))
