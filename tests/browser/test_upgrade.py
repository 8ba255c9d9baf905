"""A student who worked through the first edition comes back, with today's package."""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from aggwidgets.launch._copying import originals
from tests.release.describe import RELEASES

from .harness import SCRATCH, jupyterlab


def worked_on(cells):
    answered = [new_code_cell(cell.replace("answer = ...", "answer = 42")) for cell in cells]
    return nbformat.writes(new_notebook(cells=answered)).encode()


def test_lab_opens_the_current_tour_beside_edited_lessons_and_leaves_them_intact(a_browser):
    old = json.loads((RELEASES[0] / "lessons.json").read_bytes())
    mine = {name: worked_on(cells) for name, cells in old.items()}
    with jupyterlab("edition-2/00_tour.ipynb", files=mine) as notebook:
        assert notebook.landing == "edition-2/00_tour.ipynb"
        notebook.run_all()
        plot = notebook.widgets()[-1]
        before = plot.picture
        plot.slide("merges t", 30)
        assert plot.picture != before

        notebook.root.locator('a[href*="01_the_process"]').last.click()
        notebook.page.wait_for_function("aw.panel?.context?.path.endsWith('01_the_process.ipynb')")
        assert notebook.page.evaluate("aw.panel.context.path") == "edition-2/01_the_process.ipynb"

        folder = notebook.folder
        notebooks = {path.name: path.read_bytes() for path in folder.glob("*.ipynb")}
        assert notebooks == mine | {SCRATCH: notebooks[SCRATCH]}
        for name, content in originals().items():
            if name != "00_tour.ipynb":  # That was run, and so is saved.
                assert (folder / "edition-2" / name).read_bytes() == content
