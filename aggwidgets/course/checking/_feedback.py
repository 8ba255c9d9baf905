"""What a student sees on asking for a check, a hint or a solution."""

import html
import re
import sys
from typing import Any, Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal["right", "wrong", "unreadable", "unanswered", "hint", "solution"]

# Only the bar is coloured, so the text keeps the theme's own contrast. The words carry the verdict.
_LOOKS = {
    "right": ("✓ Right.", "#009E73"),
    "wrong": ("✗ Not yet.", "#D55E00"),
    "unreadable": ("Couldn't read that.", "#E69F00"),
    "unanswered": ("Not answered yet.", "#8C8C8C"),
    "hint": ("Hint.", "#3D95CE"),
    "solution": ("Solution.", "#3D95CE"),
}
_LONGEST_QUOTE = 300
_LONGEST_LATEX = 2_000


class Reading(NamedTuple):
    """One way to understand an answer: the value to be judged, and how to show it."""

    value: Any
    text: str
    latex: str = ""
    fault: str = ""  # What to say if it is wrong, and no listed mistake.

    @property
    def markdown(self) -> str:
        fits = 0 < len(self.latex) <= _LONGEST_LATEX
        return rf"$\displaystyle {self.latex.strip()}$" if fits else quoted(self.text)


class Fold(NamedTuple):
    """Help that stays shut until it is opened. `body` is Markdown."""

    title: str
    body: str
    css_class: str = ""


class Feedback:
    """The reply of `check`, `hint` or `solution`. It is true if the answer was right.

    Attributes:
        correct: whether the answer was right.
        answered: whether there was an answer to judge, even one that couldn't be read.
        message: what is said about it, in Markdown.
        reading: the answer as it was understood, as text. It is "" if it couldn't be read.
    """

    reading = ""
    _read_as = ""  # The reading, in Markdown.
    _lead: str | None = None  # Shown in place of `message`, where the folds hold the rest of it.
    _folds: tuple[Fold, ...] = ()
    _offer = ""  # How to get help where there are no folds, as in a terminal.

    def __init__(self, kind: Kind, message: str, reading: Reading | None = None) -> None:
        self._kind = kind
        self._shown_in: int | None = None
        self.correct = kind == "right"
        self.answered = kind in ("right", "wrong", "unreadable")
        self.message = message
        if reading:
            self.reading, self._read_as = reading.text, reading.markdown

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        plain = re.sub("<code>(.*?)</code>", r"`\1`", self.message)
        plain = re.sub(r"&#\d+;", lambda m: html.unescape(m[0]), plain)
        return f"{_LOOKS[self._kind][0]} {plain}".rstrip() + f"\n\n{self._offer}".rstrip()

    def _repr_markdown_(self) -> str:
        heading, colour = _LOOKS[self._kind]
        message = self.message if self._lead is None else self._lead
        folds = list(self._folds)
        if self._kind == "unanswered" and folds:
            # Every exercise of a fresh lesson shows this, so it is one line until it is opened.
            asks = re.sub("`(.*?)`", r"<code>\1</code>", message)
            title = f"<b>{heading}</b> {asks} <u>{folds[0].title}</u>"
            body = _nested([folds[0]._replace(title=title), *folds[1:]])
        else:
            read_as = f"Read as {self._read_as}\n\n" if self._read_as else ""
            body = f"**{heading}** {read_as}{message}\n\n{_nested(folds)}".rstrip()
        style = f"border-left: 4px solid {colour}; padding: 2px 0 2px 12px"
        return f'<div style="{style}">\n\n{body}\n\n</div>'

    def _ipython_display_(self) -> None:
        """Show this once in a cell: when it is made, and not again as the cell's last value."""
        shell = _shell()
        if shell is not None and self._shown_in != shell.execution_count:
            from IPython.display import display

            self._shown_in = shell.execution_count
            text = repr(self) + (f"\n\nRead as {self.reading}" if self.reading else "")
            display({"text/markdown": self._repr_markdown_(), "text/plain": text}, raw=True)


def _nested(folds: list[Fold]) -> str:
    """Each fold inside the one before, so that they open in turn, with no script and no kernel."""
    inside = ""
    for fold in reversed(folds):
        named = f' class="{fold.css_class}"' if fold.css_class else ""
        summary = f'<summary style="cursor: pointer">{fold.title}</summary>'
        inside = f"<details{named}>{summary}\n\n{fold.body}\n\n{inside}</details>\n"
    return inside


def _shell() -> Any:
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def quoted(text: str) -> str:
    """A student's text as code, inert to Markdown, HTML and MathJax alike.

    >>> quoted("<b>$x")
    '<code>&#60;b&#62;&#36;x</code>'
    """
    text = "".join(c if c.isprintable() else "�" for c in " ".join(text.split()))
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return "<code>" + re.sub("[!-/:-@[-`{-~]", lambda m: f"&#{ord(m[0])};", text) + "</code>"


def inert(sentence: str) -> str:
    """The reader's own words, which may hold a word or a sign of the student's, as Markdown."""
    return re.sub(r"[<>&*_`\[\]\\~|#$]", lambda m: f"&#{ord(m[0])};", sentence)
