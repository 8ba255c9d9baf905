"""The course's Markdown as HTML, for the places where no notebook renders it."""

import re
from collections.abc import Callable

import mistune

from ...plots._svg import escaped, tag
from ...plots.text._html import math

# From LaTeX, and whether it is displayed on a line of its own, to HTML.
Typesetter = Callable[[str, bool], str]

_CODE_OR_MATH = re.compile(r"(?s)(`+).*?\1|\$\$.*?\$\$|(\$[^$\n]+(?:\n[^$\n]+)*\$)")


def mathml(latex: str, display: bool) -> str:
    try:
        markup = math(latex, display=display)
    except Exception:  # The converter has an exception for each fault, with no common base.
        markup = tag("code", escaped(latex))
    return tag("span", markup, class_="aw-displayed") if display else markup


def to_html(markdown: str, typeset: Typesetter, *, keep_html: bool = False) -> str:
    """Any HTML in the Markdown is shown as text, unless `keep_html`.

    >>> to_html("Is *a* <b> $x_1$?", lambda latex, display: latex.upper())
    '<p>Is <em>a</em> &lt;b&gt; X_1?</p>'
    >>> to_html("$a +\\nb$", lambda latex, display: latex.upper())
    '<p>A + B</p>'
    """
    # Jupyter reads a formula that runs over a line's end, but mistune doesn't.
    markdown = _CODE_OR_MATH.sub(lambda x: x[0].replace("\n", " ") if x[2] else x[0], markdown)
    renderer = _Renderer(escape=not keep_html)
    renderer.typeset = typeset
    return str(
        mistune.create_markdown(renderer=renderer, plugins=["math", "table"])(markdown)
    ).strip()


def to_inline_html(markdown: str, typeset: Typesetter) -> str:
    """For a few words, which are no list or heading even if they begin as one does."""
    return to_html(f"\u200b{markdown}", typeset).removeprefix("<p>\u200b").removesuffix("</p>")


class _Renderer(mistune.HTMLRenderer):
    typeset: Typesetter

    def inline_math(self, text: str) -> str:
        return self.typeset(text, False)

    def block_math(self, text: str) -> str:
        return self.typeset(text, True)
