"""The book's own pages. What the front one says of each lesson is taken from that lesson."""

import re
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

from nbformat import NotebookNode, v4

from ..course.guessing._markdown import to_inline_html
from ..course.record._outline import Lesson
from ..plots._svg import escaped, tag
from ._exercise import for_mathjax
from ._frames import mark, widget_places
from ._lesson import cells_for_scripts, progress_holder, raw, widget_holder

OWN_PAGES = ("progress", "run")


def _template(name: str) -> str:
    return (Path(__file__).with_name("_site") / f"{name}.md").read_text(encoding="utf-8")


def progress_page() -> str:
    cell = v4.new_code_cell("from aggwidgets.course import progress\n\nprogress()", id="map")
    return _template("progress").format(
        map=raw(progress_holder(0) + cells_for_scripts("progress", [cell]))
    )


def page(
    lessons: Mapping[str, Lesson],
    notebooks: Mapping[str, NotebookNode],
    sections: Mapping[str, list[str]],
) -> str:
    """All but `sections`, which has the pages under each heading of the contents, are by page."""
    first = next(iter(lessons))
    button = tag("a", "Start with the tour →", href=f"{first}.ipynb", class_="aw-start")
    start = tag("p", button, " ", tag("span", _time(notebooks[first]), class_="aw-aside"))
    widget = ""
    for place in widget_places(notebooks[first])[:1]:
        widget = widget_holder(place, [mark(first, place, 0)])
        widget += cells_for_scripts(first, notebooks[first].cells[: place + 1])
    parts = []
    for part, names in groupby(lessons, lambda name: lessons[name].part):
        cards = [_card(name, lessons[name], notebooks[name]) for name in names]
        parts += [f"## {part}", raw(tag("ul", cards, class_="aw-cards"))] if part else []
    return _template("index").format(
        start=raw(start + widget),
        parts="\n\n".join(parts),
        contents="\n\n".join(_contents(*section) for section in sections.items()),
    )


def _card(name: str, lesson: Lesson, notebook: NotebookNode) -> str:
    opening = [*notebook.cells[0].source.split("\n\n"), ""][1]
    asked = to_inline_html(re.sub(r"\[([^][]+)\]\([^)]+\)", r"\1", opening), for_mathjax)
    link = tag("a", escaped(f"{lesson.number} · {lesson.title}"), href=f"{name}.ipynb")
    return tag("li", link, tag("span", asked), tag("span", _time(notebook), class_="aw-aside"))


def _time(notebook: NotebookNode) -> str:
    found = re.search(r"About \d+ minutes", notebook.cells[0].source)
    return found[0] if found else ""


def _contents(heading: str, names: list[str]) -> str:
    caption = f":caption: {heading!r}\n" if heading else ""
    pages = "\n".join("About aggwidgets <README>" if name == "README" else name for name in names)
    return f"```{{toctree}}\n:hidden:\n{caption}\n{pages}\n```"
