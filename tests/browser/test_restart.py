"""What a student sees when the kernel is new."""

import nbformat
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from .test_lessons import opened

BEFORE = "els => els.map(el => getComputedStyle(el, '::before').content)"


def test_a_widget_without_its_kernel_says_once_to_run_the_cell_again(notebook):
    widget = notebook.show("aw.StateGraph()")
    assert widget.root.evaluate_all(BEFORE) == ["none"]
    notebook.restart_kernel()
    parts = widget.root.locator(".jupyter-widgets-disconnected")
    parts.first.wait_for(state="attached")
    assert "Run this cell again" in widget.root.evaluate_all(BEFORE)[0]
    assert set(parts.evaluate_all(BEFORE)) == {"none"}


def test_the_first_progress_bar_is_a_widget_and_does_not_warn(notebook):
    # A thread that compiles can undo any filter on warnings, which this stands in for.
    notebook.run(
        "from unittest.mock import patch\n"
        "from aggwidgets.solvers._progress import _bar_class\n"
        "with patch('warnings.simplefilter'):\n"
        "    bar = _bar_class()"
    )
    assert notebook.value("bar.__module__") == "tqdm.notebook"


def test_a_saved_widget_reopens_live_with_its_kernel_and_as_a_picture_without(notebook):
    name, code = "yesterday.ipynb", "import aggwidgets as aw\naw.StateGraph()"
    with opened(notebook, name, [new_code_cell(code)]):
        notebook.run_all()
        notebook.page.evaluate("aw.panel.context.save()")
        notebook.page.evaluate("aw.panel.dispose()")
        notebook.open(name)
        assert "<svg" in notebook.widgets()[0].picture
    saved = (notebook.folder / name).read_bytes()
    assert any("widget-view" in kind for kind in nbformat.reads(saved, 4).cells[0].outputs[0].data)
    with opened(notebook, name):
        expect(notebook.root.locator(".jp-OutputArea-output img")).to_be_visible()
        notebook.reload()  # It has a kernel now, but not the one that made the widget.
        expect(notebook.root.locator(".jp-OutputArea-output img")).to_be_visible()
        assert "model not found" not in notebook.root.inner_text()
    assert (notebook.folder / name).read_bytes() == saved
