"""No key that is pressed in a widget, a guess or a fold edits the notebook."""

import pytest
from playwright.sync_api import expect

from .test_guesses import BARS, CHOICE, NUMBER

# Each is a command of the notebook. The last two would undo any damage, so a check comes first.
COMMANDS = [
    *"abprmyxvdd", "ArrowDown", "ArrowUp", "ArrowLeft", "ArrowRight", "Shift+M", "Shift+ArrowDown",
    "Control+Shift+ArrowUp", "Control+Backspace", "Alt+Enter", "Enter",
]  # fmt: skip
UNDOING = ["z", "Control+z"]
CELLS = """() => {
  const { widgets, activeCellIndex, selectedCells } = aw.panel.content;
  const cells = widgets.map(({ model }) => [model.type, model.sharedModel.source]);
  return { cells, active: activeCellIndex, selected: selectedCells.length };
}"""
KINDS = {
    "aw.MomentPlot('condensation', 8, 3, runs=0, reveal='all')": [
        "select",
        ".aw-text input",
        ".aw-number input",
        ".widget-readout",
        ".noUi-handle",
        "[type=checkbox]",
        ".widget-play button + button",
        ".aw-group [aria-pressed]",
        ".aw-picture",
        ".aw-formula",
        ".aw-look",
    ],
    "aw.MonomerRow()": [".aw-picture [data-key]", ".widget-button"],
    "aw.SnapshotComparer([3, 2, 1, 1], reveal=['source'])": ["textarea", "button:text('Upload')"],
    f"guess({CHOICE})": [".aw-question", "[type=radio]", ".aw-why", "[data-action=again]"],
    f"guess({NUMBER})": ["input", ".aw-line"],
    f"guess({BARS})": [".aw-plot"],
}


def between_two_cells(notebook, code):
    notebook.run("from aggwidgets.course import *")
    cell = notebook.run(code)
    notebook.run("pass")
    return cell


def edits_nothing(notebook):
    before = notebook.page.evaluate(CELLS)
    for keys in COMMANDS, UNDOING:
        for key in keys:
            notebook.page.keyboard.press(key)
        notebook.settle()
        if notebook.page.evaluate(CELLS) != before:
            return False
    return before["active"] == len(before["cells"]) - 2


@pytest.mark.parametrize("code", KINDS, ids=lambda code: code.split("('")[0][:20])
def test_keys_on_every_kind_of_control_and_picture_leave_the_cells_alone(notebook, code):
    root = between_two_cells(notebook, code).locator(".aw")
    for kind in KINDS[code]:
        target = root.locator(kind).locator("visible=true").first
        # What the Tab key can't reach is clicked.
        target.focus() if target.evaluate("el => el.tabIndex >= 0") else target.click()
        assert edits_nothing(notebook), kind


def test_keys_on_a_fold_leave_the_cells_alone(notebook):
    cell = between_two_cells(notebook, f"display(guess({NUMBER})); check('two-dimers', 77)")
    cell.locator("summary").first.click()
    assert edits_nothing(notebook)


def test_escape_gives_the_keys_back_to_the_notebook(notebook):
    between_two_cells(notebook, "aw.MonomerRow()").locator(".aw-text input").press("Escape")
    cells = notebook.root.locator(".jp-Cell")
    count = cells.count()
    notebook.page.keyboard.press("b")
    expect(cells).to_have_count(count + 1)


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        ("aw.StateGraph(N=3)", ".noUi-handle"),
        ("aw.StateGraph(N=3)", ".aw-text input"),
        ("aw.StateGraph(N=3)", ".aw-picture [data-key]"),
        (f"guess({NUMBER})", "[data-action=show]"),
    ],
    ids=["slider", "box", "picture", "guess"],
)
def test_shift_enter_moves_on(notebook, code, kind):
    between_two_cells(notebook, code).locator(kind).first.press("Enter")
    notebook.settle()
    before = notebook.page.evaluate(CELLS)
    assert before["active"] == len(before["cells"]) - 2
    notebook.page.keyboard.press("Shift+Enter")
    notebook.page.wait_for_function(f"aw.panel.content.activeCellIndex === {before['active'] + 1}")
    assert notebook.page.evaluate(CELLS)["cells"] == before["cells"]


def test_the_notebook_can_be_saved_from_a_control(notebook):
    between_two_cells(notebook, "aw.MonomerRow()").locator(".aw-text input").press("Control+s")
    notebook.page.wait_for_function("!aw.panel.context.model.dirty")
    assert "aw.MonomerRow()" in (notebook.folder / "scratch.ipynb").read_text("utf-8")
