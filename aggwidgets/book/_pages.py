"""The folder that Sphinx reads. It is laid out as the repository is, so that links still hold."""

import json
import re
import shutil
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .._checks import shown
from .._errors import InputError
from ..course.guessing import _card
from ..course.record._outline import lessons_in
from ..widgets import _recording
from . import _front, _reference
from ._lesson import as_page
from ._sources import Sources
from ._wheel import WHEEL, wheel

SERVED = "_served"  # What is in this folder goes into the site as it is.
_MATHJAX = ("LICENSE", "es5/tex-chtml-full.js", "es5/output/chtml/fonts/woff-v2")
_OURS = Path(__file__).with_name("_site")


def write_pages(
    folder: Path, sources: Sources, only: Sequence[str], live_scripts: str = ""
) -> dict[str, NotebookNode]:
    """Returns the notebooks that it used, by page.

    `only` names the pages to make, if not all: "06", "glossary", "api", "reference".
    `live_scripts` is the folder that `add_python` gave, if the book is live.
    """
    paths = {f"lessons/{path.stem}": path for path in sorted(sources.lessons.glob("*.ipynb"))}
    manual = _manual(sources.manual)
    every = [*paths, *manual, *_reference.PAGES]
    chosen = _chosen(every, only)
    notebooks = {name: nbformat.read(paths[name], as_version=4) for name in paths}
    wanted = {name: notebook for name, notebook in notebooks.items() if name in chosen}

    _copy(_OURS, folder)
    _copy(sources.lessons, folder / SERVED / "lessons")
    _copy(sources.manual / "docs" / "images", folder / "docs" / "images")
    _write_scripts(folder / "static")
    _write(folder / "progress.md", _front.progress_page())
    _write(folder / "static" / "equations.json", json.dumps(_equations(wanted)))
    (folder / SERVED / WHEEL).write_bytes(wheel(sources))
    for name, notebook in wanted.items():
        page = as_page(notebook, name, sources, folder / SERVED)
        _write(folder / f"{name}.ipynb", nbformat.writes(page))
    for name in manual.keys() & chosen:
        _write(folder / f"{name}.md", manual[name].read_text("utf-8"))
    for name, text in _reference.pages().items():
        if name in chosen:
            _write(folder / f"{name}.md", text)

    lessons = {f"lessons/{Path(x.file).stem}": x for x in lessons_in(sources.lessons)}
    sections: dict[str, list[str]] = {}
    for name in sorted(every, key=lambda name: (name not in lessons, name in manual)):
        shelf = "Manual" if name in manual else "Look it up"
        if name in chosen:
            sections.setdefault(lessons[name].part if name in lessons else shelf, []).append(name)
    sections = {"": [*sections.pop("", []), *_front.OWN_PAGES], **sections}
    _write(folder / "index.md", _front.page(lessons, notebooks, sections))

    on_github = sources.repository.startswith("https://github.com/")
    links = {
        "left_out": [name for name in every if name not in chosen],
        "files_url": f"{sources.repository}/blob/{sources.branch}/" if on_github else "",
    }
    settings = {"links": links, "page": {"live_scripts": live_scripts, "wheel": WHEEL}}
    _write(folder / "book.json", json.dumps(settings))
    _write(folder / "conf.py", "from aggwidgets.book._sphinx import *\n")
    return wanted


def _manual(root: Path) -> dict[str, Path]:
    """The README, and then the pages in the order of its table."""
    readme = (root / "README.md").read_text("utf-8")
    pages = sorted((root / "docs").glob("*.md"))
    pages.sort(key=lambda page: readme.rfind(f"(docs/{page.name})") % len(readme))
    return {"README": root / "README.md"} | {f"docs/{page.stem}": page for page in pages}


def _chosen(every: list[str], only: Sequence[str]) -> set[str]:
    chosen = set()
    for word in only:
        start = re.escape(Path(word).stem.zfill(2))
        found = [name for name in every if re.fullmatch(f"(?i)(.*/)?{start}(_.*)?", name)]
        if not found:
            raise InputError(
                f"only = {shown(word)} isn't a page: give a lesson's number, or a name such as api."
            )
        chosen.update(found)
    return chosen or set(every)


def _equations(notebooks: Mapping[str, NotebookNode]) -> dict[str, list[list[str]]]:
    """For the search: by its number, the title and the address of each page that shows it."""
    found: dict[str, list[list[str]]] = {}
    for name, notebook in notebooks.items():
        title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
        for cell in notebook.cells[1:]:
            for number in re.findall(r"\\tag\{(\w+)\}", cell.source):
                found.setdefault(number, []).append([title, f"{name}.html#{cell.get('id', '')}"])
    return found


def _write_scripts(static: Path) -> None:
    """The notebook's own scripts and styles, and the parts of MathJax that the pages use."""
    _write(static / "frames.js", _recording.SCRIPT)
    _write(static / "guess.js", _card.SCRIPT)
    _write(static / "widgets.css", _recording.STYLE + _card.STYLE)
    for name in _MATHJAX:
        _copy(Path(str(files("mathjax")), "static", "mathjax", name), static / "mathjax" / name)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _copy(source: Path, target: Path) -> None:
    """A file or a folder, less what is hidden or private, and with no read-only permissions."""
    if source.is_dir():
        for path in source.iterdir():
            if not path.name.startswith((".", "__", "my-progress")):
                _copy(path, target / path.name)
    elif source.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
