"""As near to Google Colab as one machine gets: its versions, in a front end for ipywidgets 7."""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

import aggwidgets as aw
from tests.browser.classic import Classic, classic_notebook
from tests.browser.launch import environment_in
from tests.browser.shown import Shown

VERSIONS = Path(__file__).with_name("versions.txt")
WIDGETS = [name for name in aw.__all__ if hasattr(getattr(aw, name), "observe")]


def use(python: Path, wheel: Path, home: Path, lessons: str) -> None:
    """A student installs by the tour's first cell, and uses everything. Then `lessons` are run."""
    prepare(home)
    hand_out = [sys.executable, "-m", "aggwidgets", "lessons"]
    subprocess.run([*hand_out, home / "lessons", "--install-from", wheel.as_uri()], check=True)
    before = _installed(python, home)
    with classic_notebook(python, home, "00_tour.ipynb") as notebook:
        notebook.run_all()
        assert Path(notebook.value("aw.__file__")).is_relative_to(python.parent.parent)
        assert notebook.value("'google.colab' in __import__('sys').modules")
        for name in WIDGETS:
            use_widget(notebook, name)
        use_each_kind_of_control(notebook)
        use_guesses_and_feedback(notebook)
    changed = before - _installed(python, home)
    assert not changed, f"Installing changed {changed}."
    subprocess.run([*hand_out, home / "plain"], check=True)
    for lesson in sorted((home / "plain").glob(f"{lessons}.ipynb")):
        run_lesson(python, home, lesson)


def prepare(home: Path) -> None:
    """Have the kernels that start in `home` behave as Colab's."""
    startup = Path(environment_in(home)["IPYTHONDIR"], "profile_default", "startup")
    startup.mkdir(parents=True)
    shutil.copy(Path(__file__).with_name("stand_in.py"), startup)


def run_lesson(python: Path, home: Path, lesson: Path) -> None:
    live = {**environment_in(home), "AGGWIDGETS_LIVE": "1", "PYDEVD_DISABLE_FILE_VALIDATION": "1"}
    subprocess.run([python.with_name("jupyter-execute"), lesson], check=True, env=live)


def use_widget(notebook: Classic, name: str) -> None:
    widget = notebook.show(f"w = aw.{name}(); w")
    _move_something(widget)
    widget.button("Show all")
    expect(widget.root.locator(".aw-formula math").first).to_be_visible()
    assert not widget.overflow(), name
    assert widget.download("png")[1].startswith(b"\x89PNG"), name
    notebook.run("w.close()")
    expect(widget.root).to_have_count(0)


def use_each_kind_of_control(notebook: Classic) -> None:
    plot = notebook.show('w = aw.MomentPlot("product", N=30, t=10, exact=True, reveal="all"); w')
    plot.slide("merges t", 20)
    plot.choose("condensation")
    plot.slide("A", 3)
    assert "A=3" in plot.code
    plot.type("K(s, g) =", "sqrt(s g)")
    assert notebook.value("[r.t for r in w.results.values()]") == [20, 20, 20]
    assert "sqrt" in plot.code and "t=20" in plot.code
    # Work that elsewhere ends in the background has reached the page.
    expect(plot.root.locator("table")).not_to_contain_text("…")
    expect(plot.root.locator(".aw-busy")).to_have_count(0)

    player = notebook.show("w = aw.ProcessPlayer(N=4, t=0); w")
    player.button("Play")
    expect(player.root.locator(".aw-picture")).to_contain_text("t = 3")

    comparer = notebook.show("w = aw.SnapshotComparer(); w")
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": b"size\n5\n3\n1\n1\n"}
    comparer.root.locator("[type=file]").set_input_files(file)
    expect(comparer.root).to_contain_text("mine.csv")
    assert notebook.value("w.result.state.sizes") == (5, 3, 1, 1)


def use_guesses_and_feedback(notebook: Classic) -> None:
    question = "NumberGuess('How many?', right=22, why='Since $x^2$ grows.')"
    cell = notebook.run(f"from aggwidgets.course import *\nasked = guess({question})\nasked")
    cell.locator(".aw-guess input").press_sequentially("11")
    cell.get_by_role("button", name="That's my guess").click()
    expect(cell.locator(".aw-why math")).to_be_visible()
    notebook.settle()
    assert notebook.value("asked.guessed") == 11

    expect(notebook.run("check('two-dimers', '1/3')")).to_contain_text("Right")
    cell = notebook.run("check('two-dimers', '1/2')")
    expect(cell).to_contain_text("Not yet")
    while (closed := cell.locator("details:not([open]) > summary:visible")).count():
        closed.first.click()
    assert cell.locator("details[open]").count() > 1
    expect(notebook.run("progress()").locator(".aw-map")).to_be_visible()


def _move_something(widget: Shown) -> None:
    """Step the first slider, or else click the last choice on offer, and see the picture change."""
    before, handles = widget.picture, widget.root.locator(".ui-slider-handle:visible")
    if handles.count():
        handles.first.press("ArrowLeft")
    else:
        choices = ":is(.aw-controls, .aw-picture) [aria-pressed=false]:visible"
        widget.root.locator(choices).last.click()
    widget.notebook.settle()
    assert widget.picture != before, widget.text


def _installed(python: Path, home: Path) -> set[str]:
    freeze = [python, "-m", "pip", "list", "--format=freeze"]
    return set(subprocess.check_output(freeze, text=True, cwd=home).split())
