"""The help under an exercise, as a stored lesson shows it."""

import nbformat
import pytest
from playwright.sync_api import expect

from aggwidgets.course import NumberExercise, check

pytestmark = pytest.mark.browser


def test_stored_hints_open_in_turn_by_keyboard_in_an_untrusted_notebook(lab):
    exercise = NumberExercise(6, hint=["Try $n = 2$.", "Try $n < 4$."], solution="It is $3!$.")
    output = {"text/markdown": check(exercise, ...)._repr_markdown_()}
    cell = nbformat.v4.new_code_cell("pass")
    cell.outputs = [nbformat.v4.new_output("display_data", output)]
    stored = nbformat.v4.new_notebook(cells=[cell])
    stored.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(stored, lab.folder / "stored-feedback.ipynb")
    lab.open("stored-feedback.ipynb")
    assert not lab.page.evaluate("aw.panel.model.cells.get(0).trusted")

    folds, maths = lab.root.locator("details"), lab.root.locator("details mjx-container")
    expect(maths).to_have_count(3)
    assert folds.first.bounding_box()["height"] < 30
    folds.first.locator("summary").first.focus()
    for step, key in enumerate(["Space", "Enter", "Space"]):
        expect(maths.nth(step)).to_be_hidden()
        lab.page.keyboard.press(key)
        expect(maths.nth(step)).to_be_visible()
        lab.page.keyboard.press("Tab")
    lab.reset()
