"""Mathematics, tables and buttons as HTML.

LaTeX becomes MathML here, which browsers lay out themselves. So a formula appears in the same
frame as its picture, with no network and no typesetter, in every front end.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache
from html import unescape
from itertools import zip_longest
from xml.etree.ElementTree import Element, fromstring, tostring

from latex2mathml.converter import convert_to_element

from .._svg import escaped, tag


@lru_cache(maxsize=256)
def math(latex: str, *, display: bool = False) -> str:
    r"""MathML for our own LaTeX. `display` gives full-size sums and fractions.

    `\class{aw-lit}{…}` lights a term up. There is no `aligned`: give `equation` the pieces.
    """
    root = convert_to_element(latex.replace("{,}", r"\text{,}"))
    root.attrib = {"displaystyle": "true"} if display else {}
    for element in root.iter():
        # The converter writes characters as entities, which `tostring` would escape again.
        element.text = element.text and unescape(element.text)
        if element.tag == "mi" and element.text in ("⟨", "⟩"):
            element.set("mathvariant", "normal")
        elif element.tag == "mi" and element.text == "±":
            element.tag = "mo"  # An operator, so that it gets its spaces.
        elif element.tag == "mo" and element.text == "/":
            element.attrib |= {"lspace": "0", "rspace": "0"}
    return tostring(root, encoding="unicode", short_empty_elements=False)


def prose(words: str) -> str:
    """Our own sentence, with any $…$ as mathematics. Users' text goes through `escaped` instead."""
    pieces = words.split("$")
    return "".join(math(piece) if i % 2 else escaped(piece) for i, piece in enumerate(pieces))


def equation(*pieces: str, note: str = "") -> str:
    """One equation, which wraps between its pieces of LaTeX, under a note such as "Eq. (27)"."""
    heading = tag("div", prose(note), class_="aw-note") if note else ""
    row = tag("div", (math(piece, display=True) for piece in pieces), class_="aw-pieces")
    return tag("div", heading, row, class_="aw-equation")


def chosen(parts: Collection[str], **writers: Callable[[], str]) -> str:
    """The markup of those of some parts that are open, given as part=function.

    >>> chosen(["b"], a=lambda: "A", b=lambda: "B")
    'B'
    """
    return "".join(write() for name, write in writers.items() if name in parts)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, lit: int | None = None) -> str:
    """A table of cells that are markup already, with row `lit` highlighted."""
    head = tag("tr", (tag("th", _named(cell), scope="col") for cell in header))
    body = (
        tag("tr", (tag("td", cell) for cell in row), class_="aw-lit" if i == lit else None)
        for i, row in enumerate(rows)
    )
    return tag("table", tag("thead", head), tag("tbody", body))


def button(
    key: str,
    content: str,
    *,
    label: str | None = None,
    pressed: bool | None = None,
    disabled: bool = False,
) -> str:
    """A button that reports `key`. `content` is markup; give `label` if that isn't words."""
    # aria-disabled, unlike disabled, lets the button keep the keyboard's focus.
    state = {"aria_pressed": pressed, "aria_disabled": disabled or None}
    return tag("button", _named(content), type="button", data_key=key, aria_label=label, **state)


@lru_cache(maxsize=256)
def _named(markup: str) -> str:
    """With a plain name on each formula, since a button or a column gets none from MathML.

    >>> _named(math("10^3")).partition(">")[0]
    '<math aria-label="10^3"'
    """
    return re.sub(
        "<math(.*?</math>)",
        lambda found: f'<math aria-label="{escaped(_linear(fromstring(found[0])))}"{found[1]}',
        markup,
    )


def _linear(element: Element) -> str:
    parts = [_linear(child) for child in element]
    signs = {"msub": "_", "msup": "^", "msubsup": "_^", "mfrac": "/"}.get(element.tag, "")
    joined = (part + sign for part, sign in zip_longest(parts, signs, fillvalue=""))
    return (element.text or "") + "".join(joined)
