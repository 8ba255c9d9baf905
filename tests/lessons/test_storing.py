"""How every lesson is stored. nbmake runs them."""

import json
import re

import nbformat

from aggwidgets.course._cells import body, names_declared, names_made, names_read, needs_line
from tests.lessons.on_disk import each_lesson


def cells(path, kind=None):
    notebook = nbformat.read(path, as_version=4)
    return [cell for cell in notebook.cells if kind in (None, cell.cell_type)]


def outputs(path):
    return [output for cell in cells(path, "code") for output in cell.outputs]


def checked_in(cell):
    is_code = cell.cell_type == "code"
    return re.findall(r"""(?m)^check\(["']([\w-]+)["']""", cell.source) if is_code else []


@each_lesson
def test_it_is_a_valid_notebook_under_600_kb(path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    ids = [cell["id"] for cell in stored["cells"]]
    assert len(set(ids)) == len(ids)
    nbformat.validate(stored)
    assert stored["metadata"]["kernelspec"]["name"] == "python3"
    assert path.stat().st_size < 600_000


@each_lesson
def test_its_exercises_are_stored_unanswered(path):
    for cell in filter(checked_in, cells(path)):
        assert [output.data["text/plain"][:12] for output in cell.outputs] == ["Not answered"]


@each_lesson
def test_its_code_is_short_and_on_the_public_api(path):
    for cell in cells(path, "code"):
        assert 1 <= len(body(cell.source).splitlines()) <= 25, cell.source
        assert not re.search(r"\._[a-z]|import _|filterwarnings|simplefilter", cell.source)


@each_lesson
def test_each_cell_runs_first_or_says_what_it_needs(path):
    made = set()
    for cell in cells(path, "code"):
        read, declared = names_read(cell.source), names_declared(cell.source)
        assert read <= declared, f"Import them, or say: {needs_line(read)}"
        assert declared <= made, cell.source
        if re.search(r"(?m)^(guess|progress|aw\.[A-Z][a-z]+[A-Z]\w+|check)\(", cell.source):
            # Only a student's own answer may call on an earlier cell.
            assert not read, cell.source
        made |= names_made(body(cell.source))


@each_lesson
def test_it_is_stored_with_clean_outputs_and_does_not_look_run(path):
    for cell in cells(path, "code"):
        assert cell.execution_count is None, "run tools/refresh_lessons.py"
        assert cell.outputs or re.search(r"(?m)^def ", cell.source), cell.source
    for output in outputs(path):
        assert output.get("execution_count") is None
        assert output.output_type != "error"
        assert output.get("name") != "stderr"


@each_lesson
def test_it_stores_no_widget_state_timings_or_paths(path):
    assert "vnd.jupyter.widget" not in path.read_text(encoding="utf-8")
    assert all(set(cell.metadata) <= {"tags"} for cell in cells(path))
    for output in outputs(path):
        text = output.get("text", "") + output.get("data", {}).get("text/plain", "")
        assert not re.search(r"site-packages|/(tmp|home|Users)/|[A-Z]:\\\w| at 0x|Wall time", text)


@each_lesson
def test_its_widgets_and_figures_are_stored_as_pictures(path):
    for cell in cells(path, "code"):
        bundles = [output.data for output in cell.outputs if "data" in output]
        if all(set(bundle) == {"text/plain"} for bundle in bundles):
            for bundle in bundles:
                assert not re.match(r"\[?<\w|\w+(Plot|Explorer|Box)\(", bundle["text/plain"]), (
                    cell.source
                )
