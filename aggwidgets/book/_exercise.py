"""An exercise in the book: a box that checks itself where it can, and the hints."""

import json
from typing import Any

from ..course.checking._asking import _find
from ..course.guessing._markdown import to_html
from ..plots._svg import escaped, tag
from ._links import download


def for_mathjax(latex: str, display: bool) -> str:
    opening, closing = (r"\[", r"\]") if display else (r"\(", r"\)")
    shown = "math aw-display" if display else "math"
    # A search's highlight would cut a command such as \sum in two.
    return tag("span", opening, escaped(latex), closing, class_=f"{shown} nohighlight")


def exercise_html(label: str, page: str, comment: str | None) -> tuple[str, bool]:
    """The HTML, and whether it checks answers. `comment` is the cell's own, on what to type."""
    exercise, name = _find(label)
    facts = exercise._as_json()
    if facts is None:
        top = tag(
            "p", f"Checking this answer needs Python: use {download(page)}.", class_="aw-aside"
        )
    else:
        top = _form(str(name), facts, comment)
    folds = ""
    for title, body, _ in reversed(exercise._folds("")):
        folds = tag("details", tag("summary", title), _html(body), folds)
    return tag("div", top, folds, class_="aw-exercise"), facts is not None


def _html(markdown: str) -> str:
    return to_html(markdown, for_mathjax, keep_html=True)


def _form(name: str, facts: dict[str, Any], comment: str | None) -> str:
    if facts["kind"] == "choice":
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
    mistakes = [{**x, "feedback": _html(x["feedback"])} for x in facts["mistakes"]]
    return tag(
        "form",
        tag("div", entry, tag("button", "Check"), class_="aw-entry"),
        tag("p", escaped(comment.strip()), class_="aw-aside") if comment else "",
        tag("div", role="status", class_="aw-reply"),
        data_exercise=name,
        data_facts=json.dumps({**facts, "mistakes": mistakes, "remark": _html(facts["remark"])}),
    )
