"""How the live book runs a cell. The kernel is the browser's, run here in CPython."""

import json
import sys

import pytest

from aggwidgets.book.live._kernel import Kernel


@pytest.fixture
def page(tmp_path, monkeypatch):
    """page(sources, index) gives what the cell printed, and the rest of the reply."""
    monkeypatch.chdir(tmp_path)
    posted = []
    kernel = Kernel(lambda **message: posted.append(message))

    def run(sources, index=-1):
        posted.clear()
        reply = kernel.answer(
            {"type": "run", "id": "1", "sources": sources, "index": index % len(sources)}
        )
        del reply["noted"]
        json.dumps(posted)
        return "".join(x.get("text") or x["html"] for x in posted), reply

    return run


def test_a_cell_runs_what_it_needs_from_above_and_shows_only_its_own_output(page):
    sources = ["N = 4\nprint('first')", "1 / 0", "k = N - 1\nk", "print(N, k)\nN * k"]
    assert page(sources) == ("4 3\n12\n", {})


def test_an_earlier_cell_is_run_again_only_if_its_names_may_have_changed(page):
    counter = (
        "import itertools\nticks = globals().get('ticks') or itertools.count()\nN = next(ticks)"
    )
    assert [page([counter, "N"])[0] for _ in range(2)] == ["0\n", "0\n"]
    assert page([counter + " + 10", "N"])[0] == "11\n"


def test_a_cell_gets_the_value_from_above_it_though_a_later_cell_has_changed_it(page):
    sources = ["N = 4", "def half():\n    return N / 2", "half()", "N = 100", "half()"]
    assert [page(sources, index)[0] for index in (2, 4, 2)] == ["2.0\n", "50.0\n", "2.0\n"]


def test_an_absent_library_stops_only_the_cells_that_use_it(page, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    sources = ["from scipy.optimize import brentq\nN = 3\nb = brentq(abs, 0, 1)", "N", "b + 1"]
    assert page(sources, 1) == ("3\n", {})
    assert page(sources, 0) == ("", {"missing": "SciPy"})
    assert page([*sources[:2], "print(b)"]) == ("", {"missing": "SciPy"})
    assert page(sources, 2) == ("", {"missing": "SciPy"})


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("x = 1\ny = x / 0", ["ZeroDivisionError: division by zero", "Line 2: y = x / 0"]),
        ("def f(:\n  pass", ["SyntaxError", "Line 1: def f(:"]),
        ("raise ValueError('<img src=x>')", ["&lt;img src=x&gt;"]),
        ("import aggwidgets as aw\naw.predict('constant', 5, 9)", ["<p>t = 9 is too many merges"]),
        ('answer = 7!/2\ncheck("two-dimers", answer)', ["put your answer in quotes"]),
        ("raise SystemExit", ["SystemExit"]),
        ("import nump\nnump.pi", ["No module named", "Line 1"]),
    ],
)
def test_an_error_shows_its_message_and_the_students_line_as_text(page, code, said):
    error = page([code])[1]["error"]
    assert [words for words in said if words not in error] == []
    assert "<img" not in error
    assert "aggwidgets/" not in error


def test_a_failure_above_is_named_as_that_and_is_tried_again(page):
    assert "needs an earlier one" in page(["N = 1 / 0", "N"])[1]["error"]
    assert page(["N = 1 / 2", "N"]) == ("0.5\n", {})


@pytest.mark.parametrize("loop", ["print('x' * 1000)", "print()", "display(1)"])
def test_a_flood_of_output_is_cut_off(page, loop):
    shown, _ = page([f"for _ in range(20_000): {loop}"])
    assert len(shown) < 101_000
    assert shown.endswith("… and more.")
