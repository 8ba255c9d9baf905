"""Asking the live book's kernel, in the Pyodide that a site ships or in this Python."""

import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from html import unescape
from pathlib import Path

from aggwidgets.book._frames import is_widget

HERE = Path(__file__).parent
_SIMULATED_FIGURE = re.compile(r"(figures\.figure_(?:[6-9]|1[2-5]))\(.*\)")


def in_pyodide(site, requests):
    with tempfile.TemporaryDirectory() as scratch:
        # Node takes .js files for modules only if it is told to.
        shutil.copytree(site / "_python", Path(scratch, "_python"))
        Path(scratch, "package.json").write_text('{"type": "module"}')
        (boot,) = Path(scratch).glob("_python/*/boot.js")
        return _replies(["node", HERE / "in_node.mjs", boot.parent], requests)


def in_cpython(site, requests):
    """With no `site`, its working folder is empty."""
    with tempfile.TemporaryDirectory() as scratch:
        for path in site.glob("_python/*/course.tar.gz") if site else ():
            with tarfile.open(path) as archive:
                for member in (x for x in archive if x.name.startswith("course/")):
                    file = Path(scratch, member.name.removeprefix("course/"))
                    file.write_bytes(archive.extractfile(member).read())
        return _replies([sys.executable, "-m", "tests.book.in_cpython", scratch], requests)


def _replies(command, requests):
    done = subprocess.run(
        command, input=json.dumps(requests), capture_output=True, text=True, cwd=HERE.parent.parent
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(done.stdout)


def run(sources, index=-1):
    return {"type": "run", "sources": sources, "index": index % len(sources)}


def runs_of(notebook, figure_runs=None):
    """By place, a request for each code cell. A widget prints its numbers, once it has them all.

    With `figure_runs`, the review's figures simulate only so often. Some take minutes in a
    browser, where the book shows them as pictures, with no code.
    """
    sources = [cell.source if cell.cell_type == "code" else "" for cell in notebook.cells]
    for place, cell in enumerate(notebook.cells):
        if figure_runs:
            sources[place] = _SIMULATED_FIGURE.sub(rf"\1(runs={figure_runs})", sources[place])
        if any(map(is_widget, cell.get("outputs", []))):
            *before, last = re.split(r"\n(?=aw\.[A-Z])", cell.source)
            numbers = "print(widget._session.file('csv').decode(), widget.message)"
            sources[place] = "\n".join([*before, f"widget = {last}", "widget.wait()", numbers])
    return {place: run(sources, place) for place, source in enumerate(sources) if source}


def words(reply):
    """What a reply shows, as plain text."""
    shown = (
        x.get("text") or unescape(re.sub("<[^>]*>", " ", x.get("html", "")))
        for x in reply["outputs"]
    )
    return "".join(shown)
