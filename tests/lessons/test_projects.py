"""The projects' worked outlines are folded text, which running the notebook doesn't reach."""

import re

import nbformat
import pytest

from tests.lessons.on_disk import LESSONS
from tools import lesson_measures as measures


@pytest.fixture(scope="module")
def outlines():
    """Each project's folded blocks of code."""
    projects = measures.text(nbformat.read(LESSONS[-1], as_version=4)).split("## Project ")[1:]
    return [re.findall(r"(?ms)^```python\n(.*?)^```", project) for project in projects]


def test_each_project_has_a_worked_outline_with_a_check(outlines):
    assert len(outlines) >= 3
    assert all("agree(" in "".join(blocks) for blocks in outlines)


@pytest.mark.slow
def test_the_outlines_run_and_give_the_numbers_that_they_quote(outlines):
    names = {}
    exec(measures.text(nbformat.read(LESSONS[-1], as_version=4), "code"), names)
    for blocks in outlines:
        exec("\n".join(blocks), names)

    assert names["largest"] == pytest.approx([19, 90, 425, 2060], rel=0.03)
    evidence = {t: values.mean() for t, values in names["found"].items()}
    best = max(evidence, key=evidence.get)
    assert (round(evidence[60]), round(evidence[best], 1)) == (2, 5.5)
    assert 138 - best in (18, 28)
    assert round((names["found"][best] <= 3).mean(), 1) == 0.2
