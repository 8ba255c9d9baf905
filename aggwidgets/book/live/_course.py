"""Python's working folder in a browser: enough of the lessons for `progress` and `check`."""

import json
from pathlib import Path

from ...course import _precomputed
from ...course.record._outline import lessons_in
from ._kernel import ANSWERS


def course_files(lessons: Path) -> dict[str, bytes]:
    files = {ANSWERS.name: json.dumps(_precomputed.export()).encode()}
    for lesson in lessons_in(lessons):
        title, *others = json.loads((lessons / lesson.file).read_bytes())["cells"]
        cells = [title, *(cell for cell in others if cell["cell_type"] == "code")]
        outline = [{"cell_type": cell["cell_type"], "source": cell["source"]} for cell in cells]
        files[lesson.file] = json.dumps({"cells": outline}).encode()
    return files
