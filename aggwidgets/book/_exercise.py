"""An exercise in the book: a box that checks itself where it can, and the hints."""

import json
import re
from typing import Any

from ..course.checking._asking import _find
from ..course.guessing._markdown import to_html
from ..course.record._folds import SOLUTION_CLASS
from ..plots._svg import escaped, tag
from ._links import download

ONE_ANSWER = re.compile(r'(\w+) = "?\.\.\."? *(?:#(?P<comment>.*))?\s+check\("[^"]+", \1\)\s*')


def for_mathjax(latex: str, display: bool) -> str:
    opening, closing = (r"\[", r"\]") if display else (r"\(", r"\)")
    shown = "math aw-display" if display else "math"
    # A search's highlight would cut a command such as \sum in two.
    return tag("span", opening, escaped(latex), closing, class_=f"{shown} nohighlight")


def exercise_html(label: str, page: str, place: int, blank: re.Match[str] | None) -> str:
    """`blank` is the cell's match of ONE_ANSWER, if it is no more than that.

    An exercise that has no box is checked by running its cell.
    """
    exercise, name = _find(label)
    facts, top = exercise._as_json(), ""
    if facts or blank:
        top = _form(str(name), facts, place, blank and blank["comment"])
    if not facts:
        words = f"Checking this answer needs Python: use {download(page)}."
        top += tag("p", words, class_="aw-aside aw-if-no-python")
    folds = ""
    for title, body, css_class in reversed(exercise._folds(f"{SOLUTION_CLASS}{name}")):
        folds = tag(
            "details", tag("summary", title), as_html(body), folds, class_=css_class or None
        )
    return tag("div", top, folds, class_="aw-exercise")


def as_html(markdown: str) -> str:
    return to_html(markdown, for_mathjax, keep_html=True)


def _form(name: str, facts: dict[str, Any] | None, place: int, comment: str | None) -> str:
    """With no `facts`, only Python can judge what is typed."""
    if facts and facts["kind"] == "choice":
        answers = [facts["right"], *(mistake["answer"] for mistake in facts["mistakes"])]
        kind = "checkbox" if max(map(len, answers)) > 1 else "radio"
        boxes = (
            tag("label", f'<input type="{kind}" name="answer" value="{escaped(x)}"> {escaped(x)}')
            for x in facts["options"]
        )
        entry = tag("span", boxes, role="group", aria_label="Your answer", class_="aw-choices")
    else:
        box = '<input name="answer" autocomplete="off" autocapitalize="off" spellcheck="false">'
        entry = tag("label", "Your answer ", box, class_="aw-typed")
    if facts:
        mistakes = [{**x, "feedback": as_html(x["feedback"])} for x in facts["mistakes"]]
        facts = {**facts, "mistakes": mistakes, "remark": as_html(facts["remark"])}
    button = tag("button", "Check", class_=None if facts else "aw-if-python")
    return tag(
        "form",
        tag("div", entry, button, class_="aw-entry"),
        tag("p", escaped(comment.strip()), class_="aw-aside") if comment else "",
        tag("div", role="status", class_="aw-reply"),
        data_exercise=name,
        data_cell=place,
        data_facts=json.dumps(facts),
    )
