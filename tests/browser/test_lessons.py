"""Each lesson, run from the top in JupyterLab, as a student sees it."""

from contextlib import contextmanager
from inspect import cleandoc
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from aggwidgets.course.checking._feedback import Feedback
from aggwidgets.course.exercises import by_lesson
from tests.lessons.on_disk import each_notebook

FLAWS = Path(__file__).with_name("flaws.js").read_text(encoding="utf-8")
CLOSE = """async () => {
    const panel = aw.panel, before = aw.problems.length;
    await panel.sessionContext.shutdown();
    panel.dispose();
    aw.problems.length = before;  // ipykernel may warn of its own tasks as it ends.
}"""


@contextmanager
def opened(notebook, name, cells=None):
    """A lesson, or a new notebook of these cells. Its kernel ends with it, to free the memory."""
    if cells is not None:
        made = new_notebook(cells=cells)
        made.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(made, notebook.folder / name)
    notebook.open(name)
    try:
        yield
    finally:
        notebook.page.evaluate(CLOSE)
        notebook.reset()


def flaws(notebook, seconds=30):
    return notebook.page.evaluate(FLAWS, 1000 * seconds)


@each_notebook
def test_a_lesson_runs_with_no_error_broken_widget_or_raw_mathematics(notebook, path):
    with opened(notebook, path.name):
        notebook.run_all()
        assert flaws(notebook) == []
        # The stored outputs would pass too, so see that this kernel has run every cell.
        code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        assert notebook.value("len(In) - 1") == len(code)


def test_the_mathematics_of_every_hint_solution_and_feedback_is_rendered(notebook):
    def texts(exercises):
        for label, exercise in exercises.items():
            feedbacks = [cleandoc(mistake.feedback) for mistake in exercise._mistakes]
            for text in *exercise._hints, exercise._solution, exercise._remark, *feedbacks:
                yield Feedback("hint", f"{label} {text}")._repr_markdown_()

    cells = [
        new_markdown_cell("\n\n".join(texts(lesson))) for lesson in by_lesson("EXERCISES").values()
    ]
    with opened(notebook, "feedback.ipynb", cells):
        assert flaws(notebook) == []


def test_each_kind_of_flaw_is_noticed(notebook):
    view = {"application/vnd.jupyter.widget-view+json": {"model_id": "none"}}
    cells = [
        new_markdown_cell(r"Sound: $\binom{4}{2}$ and `$x$`."),
        new_markdown_cell(r"$\binomial{4}{2}$"),
        new_markdown_cell(r"$x^1^2$"),
        new_markdown_cell(r"An open $\frac{1}{2}"),
        new_code_cell(f"display({view}, raw=True)"),
        new_code_cell("1 / 0"),
    ]
    with opened(notebook, "flawed.ipynb", cells):
        with pytest.raises(AssertionError, match="ZeroDivisionError"):
            notebook.run_all()
        notebook.root.locator("mjx-merror").first.wait_for(state="attached")
        assert [flaw.split(": ")[:2] for flaw in flaws(notebook, seconds=0)] == [
            ["cell 2", "bad mathematics"],
            ["cell 3", "bad mathematics"],
            ["cell 4", "unrendered mathematics"],
            ["cell 5", "a broken widget"],
            ["cell 6", "error output"],
        ]


def test_a_link_to_an_equation_opens_its_lesson_with_the_equation_on_screen(notebook):
    lesson = "03_growth_histories.ipynb"
    with opened(notebook, "link.ipynb", [new_markdown_cell(f"[there]({lesson}#cell-id=eq-31)")]):
        notebook.root.get_by_role("link", name="there").click()
        notebook.page.wait_for_function("name => aw.isReady(name)", arg=lesson)
        equation = notebook.page.locator(".jp-MarkdownCell:visible mjx-container", has_text="(31)")
        expect(equation.first).to_be_in_viewport(timeout=20_000)
        notebook.page.evaluate(CLOSE)
        notebook.open("link.ipynb")
