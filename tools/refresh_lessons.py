"""Run lessons and store their outputs, so that they read on GitHub and before they are run.

    python tools/refresh_lessons.py          # all of them
    python tools/refresh_lessons.py 04 07    # these two

A lesson that fails, warns or is too large is reported, and its file is left as it was.
"""

import argparse
import base64
import io
import os
import re
import sys
from pathlib import Path
from time import monotonic

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode
from PIL import Image

from aggwidgets.course.record._log import SWITCH
from aggwidgets.launch._reopening import drop_live_views, drop_prompt_numbers

LESSONS = Path(__file__).resolve().parent.parent / "lessons"
MAX_BYTES = 600_000
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


class LessonError(Exception):
    """A lesson that isn't fit to be stored."""


def refresh(path: Path) -> None:
    """Run the notebook at `path` from the top, and write it back with static outputs."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=300,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    )
    try:
        client.execute(cwd=path.parent, env={**os.environ, SWITCH: "off"})
    except (CellExecutionError, CellTimeoutError) as error:
        raise LessonError(re.sub(r"\x1b\[[\d;]*m", "", str(error))) from None
    if warnings := warnings_in(notebook):
        raise LessonError(warnings)
    make_static(notebook)
    if _size(notebook) >= MAX_BYTES:
        _use_palettes(notebook)
    if _size(notebook) >= MAX_BYTES:
        raise LessonError(f"{_size(notebook):,} bytes is too many: draw fewer or smaller pictures.")
    path.write_bytes(_bytes(notebook))


def warnings_in(notebook: NotebookNode) -> str:
    """All that the cells wrote to stderr, which a student would see on a red ground."""
    return "\n".join(
        f"This cell warns:\n{cell.source}\n\n{output.text}"
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        if output.get("name") == "stderr"
    )


def make_static(notebook: NotebookNode) -> None:
    """Drop all that needs a live kernel, looks as if it had been run, or differs by machine."""
    notebook.metadata = nbformat.from_dict(METADATA)
    drop_live_views(notebook)
    drop_prompt_numbers(notebook)
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict({k: v for k, v in cell.metadata.items() if k == "tags"})
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "text/plain" in data:
                data["text/plain"] = re.sub(r" at 0x[0-9a-fA-F]+", "", data["text/plain"])


def _use_palettes(notebook: NotebookNode) -> None:
    """256 colours are plenty for a plot, and take about a third of the bytes."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                image = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
                buffer = io.BytesIO()
                image.convert("RGBA").quantize(256).save(buffer, "png", optimize=True)
                output.data["image/png"] = base64.b64encode(buffer.getvalue()).decode("ascii")


def _bytes(notebook: NotebookNode) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode("utf-8")


def _size(notebook: NotebookNode) -> int:
    return len(_bytes(notebook))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("lessons", nargs="*", help="numbers or file names (default: all)")
    paths = []
    for name in parser.parse_args().lessons or ["[0-9][0-9]"]:
        found = sorted(LESSONS.glob(f"{Path(name).stem.zfill(2)}*.ipynb"))
        if not found:
            parser.error(f"no lesson in {LESSONS} starts with {name}")
        paths += found
    failed = False
    for path in paths:
        began = monotonic()
        try:
            refresh(path)
        except LessonError as error:
            failed = True
            print(f"{path.name} is unchanged. {error}", file=sys.stderr)
        else:
            print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB, {monotonic() - began:.0f} s")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
