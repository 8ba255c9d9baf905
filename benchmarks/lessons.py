"""Each lesson, run from the top in a fresh kernel: its time, and the peak of its memory."""

import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

from ._harness import ROOT, Measured, Row, peak_megabytes

# Widgets go on working after their cells end, and that is part of what a lesson costs.
_WAIT = """
from ipywidgets.widgets.widget import _instances
for widget in list(_instances.values()):
    if hasattr(widget, "wait"):
        widget.wait(300)
"""


def run(path: Path) -> Measured:
    """The kernel's start is included. Its memory counts any workers that it starts."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(_WAIT))
    peaks: dict[int, float] = {}
    done = threading.Event()

    def note_peaks() -> None:
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                peaks[process.pid] = max(peaks.get(process.pid, 0), peak_megabytes(process.pid))

    def watch() -> None:
        while not done.wait(0.2):
            note_peaks()

    ends: list[float] = []

    def cell_ended(**_: object) -> None:
        note_peaks()
        ends.append(time.perf_counter())

    client = NotebookClient(notebook, kernel_name="python3", on_cell_executed=cell_ended)
    threading.Thread(target=watch, daemon=True).start()
    began = time.perf_counter()
    try:
        client.execute(cwd=path.parent)
    finally:
        done.set()
    # A sum of peaks is an upper bound, since they needn't come at one moment.
    return Measured(ends[-1] - began, megabytes=sum(peaks.values()))


ROWS = [
    Row(f"Lesson {path.name[:2]}, all cells", partial(run, path), seconds=30, megabytes=1000)
    for path in sorted((ROOT / "lessons").glob("*.ipynb"))
]
