"""A student's copy of a released lesson still runs, and its labels mean the same exercises."""

import ast
import json
from functools import cache

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

import aggwidgets as aw
from aggwidgets.course import check, hint, solution
from aggwidgets.launch._copying import originals
from aggwidgets.launch._editions import digest, releases
from tools.refresh_lessons import warnings_in

from . import describe

LESSONS = [
    pytest.param(cells, id=f"{release.name}-{name}")
    for release in describe.RELEASES
    for name, cells in json.loads((release / "lessons.json").read_bytes()).items()
]
EXERCISES = [
    pytest.param(label, exercise, lesson["helpers"], id=f"{release.name}-{label}")
    for release in describe.RELEASES
    for lesson in json.loads((release / "answers.json").read_bytes())
    for label, exercise in lesson["exercises"].items()
]


@cache
def names_from(code):
    names = {"aw": aw}
    exec(code, names)
    return names


@pytest.mark.parametrize(("label", "exercise", "helpers"), EXERCISES)
def test_a_label_takes_the_same_answer_and_refuses_the_same_mistakes(label, exercise, helpers):
    last = ast.parse(exercise["worked"]).body[-1]
    name = last.name if isinstance(last, ast.FunctionDef) else last.targets[0].id
    feedback = check(label, names_from(exercise["worked"])[name])
    assert feedback.correct, feedback
    for mistake in exercise["mistakes"]:
        answer = eval(mistake, names_from(helpers))
        if callable(answer) and not exercise["takes_a_function"]:
            answer = answer()
        feedback = check(label, answer)
        assert feedback.answered, mistake
        assert not feedback.correct, mistake
    assert "This exercise has none" not in hint(label).message + solution(label).message


@pytest.mark.slow
@pytest.mark.parametrize("cells", LESSONS)
def test_a_lesson_runs_from_top_to_bottom_with_no_warning(cells, tmp_path):
    notebook = new_notebook(cells=[new_code_cell(cell) for cell in cells])
    NotebookClient(notebook, kernel_name="python3", timeout=600).execute(cwd=tmp_path)
    assert warnings_in(notebook) == ""


def test_the_files_of_every_release_are_known_so_that_they_can_be_replaced():
    shipped = releases()
    assert shipped.keys() == {release.name for release in describe.RELEASES}
    for release in describe.RELEASES:
        lessons = json.loads((release / "lessons.json").read_bytes())
        assert lessons.keys() <= shipped[release.name].keys()
    if aw.__version__ in shipped:
        today = {name: digest(content) for name, content in originals().items()}
        assert today == shipped[aw.__version__], "The lessons have changed: raise the version."
