"""A notebook as a page of the book: what needed a kernel is replaced by what doesn't."""

import io
import re
from base64 import b64decode
from collections.abc import Iterator
from copy import deepcopy
from hashlib import sha256
from itertools import count
from pathlib import Path

from nbformat import NotebookNode, v4
from PIL import Image

from ..course._cells import body
from ..course.guessing._asking import find
from ..course.guessing._card import card
from ..course.guessing._markdown import to_inline_html
from ..plots._svg import tag
from ._exercise import exercise_html, for_mathjax
from ._frames import is_widget, mark
from ._links import download
from ._sources import Sources

_GUESS = re.compile(r'(?m)^guess\("([^"]+)"\)\s*\Z')
_CHECK = re.compile(r'(?m)^check\(\s*"([^"]+)"')
_ONE_ANSWER = re.compile(r'(\w+) = "?\.\.\."? *(?:#(.*))?\s+check\("[^"]+", \1\)\s*')
_NOT_WORTH_SHOWING = re.compile(r"(figures\.\w+\(.*\))?\s*")
_NOTEBOOK_ONLY = re.compile(r'(?s)<span class="notebook-only">.*?</span>')


def as_page(notebook: NotebookNode, name: str, sources: Sources, site: Path) -> NotebookNode:
    """The pictures go into `site`."""
    cells = []
    for place, cell in enumerate(deepcopy(notebook).cells):
        if cell.cell_type == "markdown":
            cells.append(v4.new_markdown_cell(_prose(cell, is_first=place == 0)))
        elif cell.cell_type == "code":
            cells += _code(cell, name, place, site)
    if any(cell.cell_type == "code" for cell in notebook.cells):
        title, _, rest = cells[0].source.partition("\n")
        cells[0].source = f"{title}\n\n{_ways_to_run(name, sources)}\n{rest}"
    return v4.new_notebook(cells=cells, metadata=notebook.metadata)


def _ways_to_run(page: str, sources: Sources) -> str:
    links, file = [download(page, "Download the notebook")], f"{Path(page).name}.ipynb"
    links += [tag("a", f"Run on {x}", href=url) for x, url in sources.launchers(file).items()]
    how = tag("a", "How to run it", href="../docs/installing.md", class_="aw-plain")
    return tag("div", links, how, class_="aw-ways")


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
    code, outputs, below = cell.source, cell.outputs, []
    if body(code).strip() == "progress()":  # The book keeps no record.
        return
    if asked := _GUESS.search(code):
        code, outputs = code[: asked.start()].rstrip(), outputs[:-1]
        below = [tag("div", card(find(asked[1]), for_mathjax), data_guess=asked[1])]
    elif checked := _CHECK.search(code):
        alone = _ONE_ANSWER.fullmatch(body(code))
        html, checks_itself = exercise_html(checked[1], page, alone and alone[2])
        code, outputs, below = "" if alone and checks_itself else code, [], [html]
    kept, numbers = [], count()
    for output in outputs:
        if is_widget(output):
            below.append(mark(page, place, next(numbers)))
        elif "image/png" in output.get("data", {}) and "text/html" not in output.data:
            kept.append(v4.new_output("display_data", {"text/html": _picture(output, site)}))
        else:
            kept.append(output)
    if not _NOT_WORTH_SHOWING.fullmatch(body(code)):
        yield v4.new_code_cell(code, outputs=kept)
    elif kept:
        yield v4.new_code_cell(code, outputs=kept, metadata={"tags": ["remove-input"]})
    for html in below:
        yield v4.new_markdown_cell(raw(html))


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
