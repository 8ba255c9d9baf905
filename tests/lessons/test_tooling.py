"""The refresh command, and nbmake's refusal of a lesson that warns."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbmake import pytest_items

from tools.refresh_lessons import LessonError, refresh

WIDGETS = """
import ipywidgets
from IPython.display import display
from tqdm.notebook import tqdm

class Pictured(ipywidgets.IntSlider):
    def _repr_mimebundle_(self, **options):
        return {**super()._repr_mimebundle_(**options), "text/html": "<b>still</b>"}

tqdm(total=1).close()
display(Pictured())
object()
"""


def notebook(folder, source):
    path = folder / "99_trial.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(source, id="kept")]), path)
    return path


def test_a_refresh_stores_a_widgets_picture_and_nothing_that_varies(tmp_path):
    path = notebook(tmp_path, WIDGETS)
    refresh(path)
    stored = json.loads(path.read_text(encoding="utf-8"))
    (cell,) = stored["cells"]
    assert (cell["id"], cell["metadata"]) == ("kept", {})
    assert "widgets" not in stored["metadata"]
    assert [output["data"] for output in cell["outputs"]] == [
        {"text/html": ["<b>still</b>"], "text/plain": ["Pictured(value=0)"]},
        {"text/plain": ["<object>"]},
    ]


def test_a_lesson_that_warns_is_not_stored_and_fails_under_nbmake(tmp_path):
    path = notebook(tmp_path, "import warnings\nwarnings.warn('overflow')")
    before = path.read_bytes()
    with pytest.raises(LessonError, match="UserWarning: overflow"):
        refresh(path)
    assert path.read_bytes() == before
    assert "UserWarning: overflow" in pytest_items.NotebookRun(path, 60).execute().error.trace
