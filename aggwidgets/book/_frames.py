"""Running the lessons' widgets, to record the frames along their sliders."""

import ast
import builtins
import gzip
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import DEVNULL

from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, v4

from .._errors import InputError
from ..course.record._log import SWITCH
from ..launch._server import OwnPython
from ..widgets._recording import MEDIA_TYPE
from ._kernels import chooser, kernels_of, with_each_kernel
from ._links import download

_MOST_KERNELS = 4


def is_widget(output: NotebookNode) -> bool:
    """Whether a stored output is a widget's still picture."""
    data = output.get("data", {})
    return "image/png" in data and bool(
        re.match(r"([A-Z][a-z]+){2,}\(", data.get("text/plain", ""))
    )


def mark(page: str, place: int, number: int) -> str:
    """What stands in a page for one of a cell's widgets, until `record_widgets` replaces it."""
    return f"<!--widget {Path(page).name}-{place}-{number}-->"


def record_widgets(
    notebooks: Mapping[str, NotebookNode],
    lessons: Path,
    site: Path,
    say: Callable[[str], object],
) -> None:
    """Write the frames into a site that is otherwise whole, and put each widget at its marks."""
    (site / "_frames").mkdir(exist_ok=True)
    widgets = {}

    def record(name: str) -> None:
        notebook = notebooks[name]
        for place, outputs in _run(name, notebook, widget_places(notebook), lessons).items():
            shown = []
            for i, found in enumerate(x.data[MEDIA_TYPE] for x in outputs if _has_frames(x)):
                file = f"_frames/{Path(name).name}-{place}-{i}.json.gz"
                (site / file).write_bytes(gzip.compress(found["data"].encode(), mtime=0))
                html = found["html"].replace("FRAMES_URL", f"../{file}")
                shown.append(re.sub(r"the notebook(?=\.</div></div>$)", download(name), html))
            if kernels := kernels_of(notebook.cells[place]):
                shown = [chooser(dict(zip(kernels, shown, strict=True)))]
            widgets.update({mark(name, place, i): html for i, html in enumerate(shown)})
        say(f"Recorded the widgets of {Path(name).name}.")

    names = [name for name in notebooks if widget_places(notebooks[name])]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_KERNELS)) as pool:
        list(pool.map(record, names))
    for name in ("index", *names):
        page, root = site / f"{name}.html", "../" * name.count("/")
        text = page.read_text("utf-8")
        for found, html in widgets.items():
            text = text.replace(found, html.replace('="../', f'="{root}'))
        page.write_text(text, "utf-8")


def _has_frames(output: NotebookNode) -> bool:
    return MEDIA_TYPE in output.get("data", {})


def widget_places(notebook: NotebookNode) -> list[int]:
    outputs = (cell.get("outputs", []) for cell in notebook.cells)
    return [place for place, shown in enumerate(outputs) if any(map(is_widget, shown))]


def _run(
    name: str, notebook: NotebookNode, places: list[int], lessons: Path
) -> dict[int, list[NotebookNode]]:
    """The new outputs of the cells at `places`."""
    kernels = {place: kernels_of(notebook.cells[place]) for place in places}
    cells = {
        place: v4.new_code_cell(with_each_kernel(code, kernels.get(place, [])))
        for place, code in _needed(notebook, places).items()
    }
    trial = v4.new_notebook(cells=list(cells.values()))
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=OwnPython())
    client = NotebookClient(trial, km=kernel, timeout=600, store_widget_state=False)
    environment = {**os.environ, SWITCH: "off", "AGGWIDGETS_RECORD": "1"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:  # Cells may write.
        shutil.copytree(lessons, scratch, dirs_exist_ok=True, copy_function=shutil.copyfile)
        Path(scratch).chmod(0o700)
        try:
            client.execute(cwd=scratch, env=environment, stderr=DEVNULL, cleanup_kc=True)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            last = re.sub(r"\x1b\[[\d;]*m", "", str(error)).strip().splitlines()[-1]
            raise InputError(f"{name}.ipynb doesn't run: {last}") from None
    ran = dict(zip(cells, trial.cells, strict=True))
    for place in places:
        outputs = ran[place].outputs
        if warned := "".join(x.text for x in outputs if x.get("name") == "stderr"):
            raise InputError(f"{name}.ipynb warns: {warned}")
        stored = len(kernels[place]) or sum(map(is_widget, notebook.cells[place].outputs))
        if sum(map(_has_frames, outputs)) != stored:
            raise InputError(f"{name}.ipynb no longer shows the widgets that are stored in it.")
    return {place: ran[place].outputs for place in places}


def _needed(notebook: NotebookNode, places: list[int]) -> dict[int, str]:
    """The code to run, by place. Of other cells that is the imports, if the widgets use no more."""
    cells = enumerate(notebook.cells[: places[-1] + 1])
    code = {place: cell.source for place, cell in cells if cell.cell_type == "code"}
    known, least = set(dir(builtins)), {}
    for place, source in code.items():
        try:
            tree = ast.parse(source)
        except SyntaxError:  # One of IPython's magics, which might define anything.
            return code
        imports = [line for line in tree.body if isinstance(line, ast.Import | ast.ImportFrom)]
        known |= {(x.asname or x.name).partition(".")[0] for line in imports for x in line.names}
        least[place] = source if place in places else "\n".join(map(ast.unparse, imports))
        used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        if place in places and used - known:
            return code
    return least
