"""A pager for lists of any length. Its numbers travel as text, as JavaScript would round them."""

import re
from collections.abc import Callable
from decimal import Decimal
from random import Random

import ipywidgets as ipw

from .._checks import shown
from .._errors import InputError
from ..plots._svg import tag
from ..plots.text._html import button
from ..plots.text._numbers import is_shown_exactly, number
from ._controls import row, text_box
from ._panel import Panel, S
from ._view import View


def pager(panel: Panel[S], name: str, label: str, size: Callable[[S], int]) -> ipw.HBox:
    """Moves the setting `name` through 0..size(settings) − 1, which is shown counted from 1."""
    chance = Random()

    def count() -> int:
        return size(panel.settings)

    def go(key: str) -> None:
        at, last = panel.get(name), max(count(), 1) - 1
        another = (at + chance.randint(1, max(last, 1))) % (last + 1)
        places = {"first": 0, "previous": at - 1, "next": at + 1, "last": last, "random": another}
        panel.set(name, min(max(places[key], 0), last))

    def read(text: str) -> None:
        digits = re.sub(r"[\s,_]", "", text)
        place = int(Decimal(digits)) if re.fullmatch("[0-9]{1,20000}", digits) else 0
        if not 1 <= place <= count():
            raise InputError(
                f"{label} {shown(text)} won't do: give a whole number from 1 to {number(count())}."
            )
        panel.set(name, place - 1)

    # Decimal, unlike str, writes an int of any length.
    box = text_box(panel, label, read, lambda: f"{Decimal(panel.get(name) + 1):,}")
    box.layout.flex, box.layout.max_width = "1 1 170px", "230px"
    view = View(panel.on(go))

    def sync() -> None:
        at, total = panel.get(name), count()
        moves = (
            ("first", "«", at <= 0),
            ("previous", "‹", at <= 0),
            ("next", "›", at >= total - 1),
            ("last", "»", at >= total - 1),
            ("random", "Random", total <= 1),
        )
        buttons = (
            button(key, face, label=f"{key.capitalize()} {label.lower()}", disabled=disabled)
            for key, face, disabled in moves
        )
        about = "" if is_shown_exactly(total) else "about "
        extent = tag("span", f"of {about}{number(total)}&ensp;")
        view.html = tag("div", extent, buttons, class_="aw-group")

    panel.follow(sync)
    return panel.part(name, row(box, view))
