"""Small pieces of SVG and HTML, as strings. Text and attribute values are always escaped.

Keywords become attributes: `stroke_width=2` is `stroke-width="2"`, `class_` is `class`, and None
leaves the attribute out.
"""

import re
from collections.abc import Iterable
from html import escape
from typing import Any, TypeAlias

from ._theme import FONT_SIZE, INK, WIDTH

Markup: TypeAlias = str | Iterable[str]

_SCRIPT = re.compile(r"([_^])(?:\{([^{}]*)\}|(\w))")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_UNUSUAL = re.compile(f"[&<>\"'{_NOT_XML.pattern[1:]}")


def escaped(words: object) -> str:
    """Anyone's text, safe to put in SVG or HTML."""
    text = str(words)
    return escape(_NOT_XML.sub("\ufffd", text)) if _UNUSUAL.search(text) else text


def tag(name: str, /, *children: Markup, **attributes: Any) -> str:
    """An element around children that are markup already.

    >>> tag("td", escaped("a < b"), class_="aw-lit")
    '<td class="aw-lit">a &lt; b</td>'
    """
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    inside = "".join([child if isinstance(child, str) else "".join(child) for child in children])
    return f"<{name}{written}>{inside}</{name}>"


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{round(value, 2):g}" if isinstance(value, float) else escaped(value)


def svg(*children: Markup, height: float, label: str, width: float = WIDTH) -> str:
    """A whole picture, which shrinks to fit. `label` describes it to a screen reader."""
    inside = "".join(child if isinstance(child, str) else "".join(child) for child in children)
    return tag(
        "svg",
        inside,
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width:g} {height:g}",
        # A screen reader takes an image as one thing, and would hide any buttons in it.
        role="group" if 'data-key="' in inside else "img",
        aria_label=label,
        font_size=FONT_SIZE,
        font_family="sans-serif",
        fill=INK,
    )


def group(*children: Markup, x: float = 0, y: float = 0, **style: Any) -> str:
    return tag("g", *children, transform=f"translate({x:.1f} {y:.1f})" if x or y else None, **style)


def clickable(key: str, label: str, *children: Markup, pressed: bool | None = None) -> str:
    """Shapes that report `key` on a click, Enter or Space. `label` is their accessible name."""
    return tag(
        "g",
        tag("title", escaped(label)),
        *children,
        data_key=key,
        role="button",
        tabindex=0,
        aria_label=label,
        aria_pressed=pressed,
    )


def rect(x: float, y: float, width: float, height: float, fill: str, **style: Any) -> str:
    return tag("rect", x=x, y=y, width=width, height=height, fill=fill, **style)


def circle(x: float, y: float, radius: float, fill: str, **style: Any) -> str:
    return tag("circle", cx=x, cy=y, r=radius, fill=fill, **style)


def line(x1: float, y1: float, x2: float, y2: float, stroke: str = INK, **style: Any) -> str:
    return tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **style)


def path(d: str, stroke: str = INK, *, fill: str = "none", **style: Any) -> str:
    return tag("path", d=d, stroke=stroke, fill=fill, **style)


def text(x: float, y: float, words: object, *, anchor: str = "start", **style: Any) -> str:
    """Anyone's text, centred vertically on y. `anchor` is "start", "middle" or "end"."""
    return _text(x, y, escaped(words), anchor, style)


def symbols(x: float, y: float, words: str, *, anchor: str = "start", **style: Any) -> str:
    """As `text`, with sub- and superscripts written n_s and B_{N,k}^2. Not for users' text."""
    parts, offset, at = [], 0.0, 0
    size = style.get("font_size", FONT_SIZE)
    for match in _SCRIPT.finditer(words):
        if between := words[at : match.start()]:
            parts.append(tag("tspan", escaped(between), dy=-offset or None))
            offset = 0.0
        shift = size * (0.25 if match[1] == "_" else -0.4)
        script = escaped(match[2] or match[3] or "")
        parts.append(tag("tspan", script, dy=shift - offset, font_size=size * 0.78))
        offset, at = shift, match.end()
    if rest := words[at:]:
        parts.append(tag("tspan", escaped(rest), dy=-offset or None))
    return _text(x, y, "".join(parts), anchor, style)


def _text(x: float, y: float, inside: str, anchor: str, style: dict[str, Any]) -> str:
    baseline = y + 0.35 * style.get("font_size", FONT_SIZE)
    return tag(
        "text", inside, x=x, y=baseline, text_anchor=None if anchor == "start" else anchor, **style
    )


def text_width(words: str, font_size: float = FONT_SIZE) -> float:
    """About how wide the text is in DejaVu Sans, the widest font that a picture may get."""
    narrow = sum(letter in " .,:;|!'()[]ijlftr⟨⟩" for letter in words)
    return font_size * (0.64 * len(words) - 0.29 * narrow)


def shortened(words: str, width: float, font_size: float = FONT_SIZE) -> str:
    """The text, cut with an ellipsis if it is wider than `width`."""
    if text_width(words, font_size) <= width:
        return words
    words = words[: int(width / (0.35 * font_size))]
    while words and text_width(words + "…", font_size) > width:
        words = words[:-1]
    return words + "…"
