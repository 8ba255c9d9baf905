"""What a student sees on asking for a check, a hint or a solution."""

import html
import re
import sys
from typing import Any, Literal, TypeAlias

Kind: TypeAlias = Literal["right", "wrong", "unanswered", "hint", "solution"]

# Only the bar is coloured, so the text keeps the theme's own contrast. The words carry the verdict.
_LOOKS = {
    "right": ("✓ Right.", "#009E73"),
    "wrong": ("✗ Not yet.", "#D55E00"),
    "unanswered": ("Not answered yet.", "#8C8C8C"),
    "hint": ("Hint.", "#3D95CE"),
    "solution": ("Solution.", "#3D95CE"),
}
_LONGEST_QUOTE = 300


class Feedback:
    """The reply of `check`, `hint` or `solution`. It is true if the answer was right.

    Attributes:
        correct: whether the answer was right.
        answered: whether there was an answer to judge.
        message: what is said about it, in Markdown.
    """

    def __init__(self, kind: Kind, message: str) -> None:
        self._kind = kind
        self._shown_in: int | None = None
        self.correct = kind == "right"
        self.answered = kind in ("right", "wrong")
        self.message = message

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        plain = re.sub("<code>(.*?)</code>", lambda m: f"`{html.unescape(m[1])}`", self.message)
        return f"{_LOOKS[self._kind][0]} {plain}".rstrip()

    def _repr_markdown_(self) -> str:
        heading, colour = _LOOKS[self._kind]
        style = f"border-left: 4px solid {colour}; padding: 2px 0 2px 12px"
        return f'<div style="{style}">\n\n**{heading}** {self.message}\n\n</div>'

    def _ipython_display_(self) -> None:
        """Show this once in a cell: when it is made, and not again as the cell's last value."""
        shell = _shell()
        if shell is not None and self._shown_in != shell.execution_count:
            from IPython.display import display

            self._shown_in = shell.execution_count
            display({"text/markdown": self._repr_markdown_(), "text/plain": repr(self)}, raw=True)


def _shell() -> Any:
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def quoted(text: str) -> str:
    """A student's text as code, inert to Markdown, HTML and MathJax alike.

    >>> quoted("<b>$x")
    '<code>&#60;b&#62;&#36;x</code>'
    """
    text = " ".join(text.split())
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return "<code>" + re.sub("[!-/:-@[-`{-~]", lambda m: f"&#{ord(m[0])};", text) + "</code>"
