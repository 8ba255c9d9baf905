"""The projects' worked outlines are folded text, which running the notebook doesn't reach."""

import re

import nbformat

from tests.lessons.on_disk import LESSONS
from tools import lesson_measures as measures


def test_each_worked_outline_runs_and_its_check_holds():
    notebook = nbformat.read(LESSONS[-1], as_version=4)
    outlines = re.findall(r"(?ms)^```python\n(.*?)^```", measures.text(notebook))
    assert len(outlines) == measures.text(notebook).count("## Project ") >= 3
    names = {}
    for code in measures.text(notebook, "code"), *outlines:
        exec(code, names)
    assert all("agree(" in code for code in outlines)
