"""A guess as HTML, which _card.js brings to life: in a notebook, and in the book.

Everything is placed in percentages, so that a picture fits any width with its text unshrunk.
"""

import json
import math
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

import numpy as np

from ...plots._axis import Axis, Scale, round_up
from ...plots._svg import escaped, symbols, tag
from ...plots.text._numbers import number
from ._kinds import ChoiceGuess, Guess, NumberGuess, SketchGuess
from ._markdown import Typesetter, to_html, to_inline_html

SCRIPT, STYLE = (
    files(__package__).joinpath(name).read_text("utf-8") for name in ("_card.js", "_card.css")
)
_MOST_LABELLED_BARS = 12


def card(guess: Guess, typeset: Typesetter) -> str:
    if isinstance(guess, ChoiceGuess):
        how, body, facts = _choice(guess, typeset)
    elif isinstance(guess, NumberGuess):
        how, body, facts = _number(guess)
    else:
        assert isinstance(guess, SketchGuess)
        how, body, facts = _sketch(guess)
    buttons = (
        _button("commit", "That's my guess"),
        _button("show", "Just show me"),
        tag("span", how, class_="aw-how", role="status"),
    )
    return tag(
        "div",
        tag("div", "Guess first", class_="aw-kicker"),
        tag("div", to_html(guess._question, typeset), class_="aw-question"),
        body,
        tag("div", buttons, class_="aw-before aw-actions"),
        tag(
            "div",
            tag("p", class_="aw-outcome"),
            to_html(guess._why, typeset),
            _button("again", "Hide the answer"),
            class_="aw-after aw-why",
            tabindex=-1,
        ),
        class_="aw aw-guess",
        role="group",
        aria_label="A guess",
        data_facts=json.dumps({**facts, "truth": guess._truth}),
    )


def _button(action: str, words: str) -> str:
    return tag("button", words, type="button", data_action=action)


def _choice(guess: ChoiceGuess, typeset: Typesetter) -> tuple[str, str, dict[str, Any]]:
    options = (
        tag(
            "label",
            # A label that is all mathematics gives a screen reader no name.
            f'<input type="radio" value="{escaped(x)}" aria-label="{escaped(x.replace("$", ""))}">',
            tag("span", to_inline_html(x, typeset)),
            tag("span", class_="aw-tag aw-after"),
        )
        for x in guess._options
    )
    body = tag("div", options, class_="aw-options", role="radiogroup", aria_label="Your guess")
    return "Choose one.", body, {"kind": "choice"}


def _number(guess: NumberGuess) -> tuple[str, str, dict[str, Any]]:
    low, high = guess._low, guess._high
    scale = Axis(low=low, high=high, log=guess._log).fitted([])
    line = tag(
        "div",
        _ticks(_tick_places(scale, 6), "left"),
        tag("span", class_="aw-pin aw-mine"),
        tag("span", class_="aw-pin aw-true aw-after"),
        class_="aw-line",
        **_slider("Your guess", low, high),
    )
    box = '<input type="text" inputmode="decimal" aria-label="Your guess, typed" placeholder="?">'
    facts = {"kind": "number", "low": low, "high": high, "log": guess._log}
    body = tag("div", line, box, class_="aw-scale")
    return "Drag along the line, or type.", body, {**facts, "step": _step(high - low)}


def _sketch(guess: SketchGuess) -> tuple[str, str, dict[str, Any]]:
    x, count = guess._x, len(guess._x)
    high = guess._high or round_up(1.25 * max(guess._truth) or 1)  # Its top is then no clue.
    names = [number(value) for value in x]
    if guess._curve:
        across = Axis(low=x[0], high=x[-1], whole=all(value % 1 == 0 for value in x)).fitted([])
        places, ticks = across.share(x).tolist(), _tick_places(across, 7)
    else:
        places = ((np.arange(count) + 0.5) / count).tolist()
        ticks = list(zip(places, names, strict=True))[:: math.ceil(count / _MOST_LABELLED_BARS)]
    plot = tag(
        "div",
        _ticks(_tick_places(Axis(low=0, high=high).fitted([]), 5), "bottom"),
        _ticks(ticks, "left"),
        tag("svg", viewBox="0 0 100 100", preserveAspectRatio="none", aria_hidden=True),
        tag("span", class_="aw-cursor aw-before"),
        tag("span", "Draw here", class_="aw-invite aw-before"),
        class_="aw-plot",
        **_slider("Your sketch. Left and right choose a place; up and down move it", 0, high),
    )
    key = tag("span", "your guess", class_="aw-mine"), tag("span", "the truth", class_="aw-true")
    head = tag("div", _label(guess._y_label, "start"), tag("div", key, class_="aw-key aw-after"))
    body = tag("div", head, plot, _label(guess._x_label, "middle"), class_="aw-sketch")
    facts = {"kind": "sketch", "curve": guess._curve, "high": high, "step": _step(high)}
    verb = "Draw the curve" if guess._curve else "Drag the bars up"
    where = {"places": places, "names": names, "across": guess._x_label or "x"}
    return f"{verb}, or use the arrow keys.", body, facts | where


def _slider(label: str, low: float, high: float) -> dict[str, Any]:
    ends = {"aria_valuemin": str(low), "aria_valuemax": str(high), "aria_valuenow": str(low)}
    return {"role": "slider", "tabindex": 0, "aria_label": label, **ends}


def _step(span: float) -> float:
    """A power of ten that cuts the span into 30 to 300 steps."""
    return 10.0 ** math.floor(math.log10(span / 30))


def _tick_places(scale: Scale, most: int) -> list[tuple[float, str]]:
    return [(float(scale.share(value)), words) for value, words in scale.ticks(most)]


def _ticks(ticks: Iterable[tuple[float, str]], side: str) -> str:
    return "".join(
        tag("span", tag("span", words), class_=f"aw-from-{side}", style=f"{side}: {place:.2%}")
        for place, words in ticks
    )


def _label(words: str, anchor: str) -> str:
    text = symbols(0, 10, words, anchor=anchor, font_size=14)
    inside = tag("svg", text, x="50%" if anchor == "middle" else 0)
    return tag("svg", inside, class_="aw-axis-name")
