"""A notebook as a page of the book: what needed a kernel is replaced by what doesn't."""

import io
import json
import re
from base64 import b64decode
from collections.abc import Iterator, Sequence
from copy import deepcopy
from hashlib import sha256
from pathlib import Path

from nbformat import NotebookNode, v4
from PIL import Image

from ..course._cells import body, names_declared
from ..course.guessing._asking import find
from ..course.guessing._card import card
from ..course.guessing._markdown import to_inline_html
from ..plots._svg import tag
from ._exercise import ONE_ANSWER, exercise_html, for_mathjax
from ._frames import is_widget, mark, widget_places
from ._links import download
from ._sources import Sources

_GUESS = re.compile(r'(?m)^guess\("([^"]+)"\)\s*\Z')
_CHECK = re.compile(r'(?m)^check\(\s*"([^"]+)"')
_NOT_WORTH_SHOWING = re.compile(r"(figures\.\w+\(.*\))?\s*")
_NOTEBOOK_ONLY = re.compile(r'(?s)<span class="notebook-only">.*?</span>')


def as_page(notebook: NotebookNode, name: str, sources: Sources, site: Path) -> NotebookNode:
    """The pictures go into `site`."""
    cells, after_widget = [], {place + 1 for place in widget_places(notebook)}
    for place, cell in enumerate(deepcopy(notebook).cells):
        if cell.cell_type == "markdown":
            has_tasks = place in after_widget and "<summary>Answer" in cell.source
            lead = f"{_tasks_lead(name)}\n\n" if has_tasks else ""
            cells.append(v4.new_markdown_cell(lead + _prose(cell, is_first=place == 0)))
        elif cell.cell_type == "code":
            cells += _code(cell, name, place, site)
    if any(cell.cell_type == "code" for cell in notebook.cells):
        title, _, rest = cells[0].source.partition("\n")
        cells[0].source = f"{title}\n\n{_ways_to_run(name, sources)}\n{rest}"
        cells.append(v4.new_markdown_cell(raw(cells_for_scripts(name, notebook.cells))))
    return v4.new_notebook(cells=cells, metadata=notebook.metadata)


def cells_for_scripts(page: str, cells: Sequence[NotebookNode]) -> str:
    """The code of each cell, by its place, for the page's scripts to run and to download."""

    def described(cell: NotebookNode) -> dict[str, str] | None:
        if cell.cell_type != "code":
            return None
        exercise, code = _CHECK.search(cell.source), _without_needs(cell.source)
        # An exercise's name outlives any rearranging of the course.
        key = exercise[1] if exercise else f"{Path(page).name}/{cell.get('id')}"
        return {"key": key, "needs": cell.source.removesuffix(code), "code": code}

    text = json.dumps([*map(described, cells)]).replace("<", r"\u003c")
    return tag("script", text, type="application/json", id="aw-cells")


def _without_needs(source: str) -> str:
    """In the book, a cell runs what it needs, so it doesn't ask the reader to."""
    return source.partition("\n")[2] if names_declared(source) else source


def _ways_to_run(page: str, sources: Sources) -> str:
    links = [download(page, "Download the notebook")]
    links.append(tag("button", "Run on Colab", type="button", data_colab=""))
    if binder := sources.binder(f"{Path(page).name}.ipynb"):
        links.append(tag("a", "Run on Binder", href=binder))
    links.append(tag("a", "How to run it", href="../run.html", class_="aw-plain"))
    return tag("div", links, tag("p", role="status"), class_="aw-ways")


def _tasks_lead(page: str) -> str:
    words = f"To try in {download(page)}. Or open the answers, to see what you would find."
    return tag("p", words, class_="aw-aside aw-if-no-python")


def _prose(cell: NotebookNode, is_first: bool) -> str:
    """With an anchor for the cell's id: at the equation that it names, or else at its start."""
    text = _NOTEBOOK_ONLY.sub("", cell.source)
    text = re.sub(r"(?<=<summary>).*?(?=</summary>)", lambda m: _title(m[0]), text)
    if is_first or "id" not in cell:
        return text
    numbered = rf"\tag{{{cell.id.removeprefix('eq-')}}}"
    displays = [x for x in re.finditer(r"(?ms)^\$\$.*?\$\$", text) if numbered in x[0]]
    at = displays[0].start() if displays else 0
    return f"{text[:at]}\n\n{tag('div', id=cell.id, class_='aw-anchor')}\n\n{text[at:]}"


def _title(text: str) -> str:
    """A fold's title is inside HTML, where MyST would see no mathematics."""
    return to_inline_html(text, for_mathjax) if "$" in text else text


def _code(cell: NotebookNode, page: str, place: int, site: Path) -> Iterator[NotebookNode]:
    code, outputs, below = _without_needs(cell.source), cell.outputs, []
    if body(code).strip() == "progress()":
        code, outputs, below = "", [], [progress_holder(place)]
    elif asked := _GUESS.search(code):
        code, outputs = code[: asked.start()].rstrip(), outputs[:-1]
        below = [tag("div", card(find(asked[1]), for_mathjax), data_guess=asked[1])]
    elif checked := _CHECK.search(code):
        blank = ONE_ANSWER.fullmatch(body(code))
        code, outputs = "" if blank else code, []
        below = [exercise_html(checked[1], page, place, blank)]
    kept: list[NotebookNode] = []
    marks: list[str] = []
    for output in outputs:
        if is_widget(output):
            marks.append(mark(page, place, len(marks)))
        elif "image/png" in output.get("data", {}) and "text/html" not in output.data:
            kept.append(v4.new_output("display_data", {"text/html": _picture(output, site)}))
        else:
            kept.append(output)
    if not _NOT_WORTH_SHOWING.fullmatch(body(code)):
        yield v4.new_code_cell(code, outputs=kept, metadata={"tags": [f"cell-{place}"]})
    elif kept:
        yield v4.new_code_cell(code, outputs=kept, metadata={"tags": ["remove-input"]})
    for html in [widget_holder(place, marks), *below] if marks else below:
        yield v4.new_markdown_cell(raw(html))


def widget_holder(place: int, marks: list[str]) -> str:
    return tag("div", tag("div", marks, class_="aw-stored"), class_="aw-widgets", data_cell=place)


def progress_holder(place: int) -> str:
    return tag("div", class_="aw-progress aw-if-python", data_cell=place)


def raw(html: str) -> str:
    """MyST for HTML that is to be left as it is."""
    return f"~~~~~~~{{raw}} html\n{html}\n~~~~~~~"


def _picture(output: NotebookNode, site: Path) -> str:
    """It is fetched only when the reader nears it, and has its place kept until then."""
    png, about = b64decode(output.data["image/png"]), output.metadata.get("image/png", {})
    file = f"_images/{sha256(png).hexdigest()[:16]}.png"
    (site / "_images").mkdir(exist_ok=True)
    (site / file).write_bytes(png)
    across, down = Image.open(io.BytesIO(png)).size
    width = about.get("width", across)
    alt = about.get("alt") or output.data.get("text/plain", "").strip("<>")
    size = {"width": width, "height": round(down * width / across)}
    image = tag("img", src=f"../{file}", alt=alt or "A picture", loading="lazy", **size)
    return tag("a", image.removesuffix("</img>"), href=f"../{file}", title="Enlarge")
