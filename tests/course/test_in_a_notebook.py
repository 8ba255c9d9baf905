"""What a student reads when a cell can't run, in a real kernel with our extension."""

import re

import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from aggwidgets.course._cells import needs_line
from aggwidgets.course._quoting import advice


def exercise(typed):
    return f'from aggwidgets.course import check\n\nanswer = {typed}\ncheck("two-dimers", answer)'


@pytest.mark.parametrize(
    ("typed", "quoted"),
    [
        ("7!/(4!2!)  # by hand", '"7!/(4!2!)"'),
        ("1120/2^2", '"1120/2^2"'),
        ("2^10", '"2^10"'),  # Python would make it 8, and say nothing.
        ("3(4 + 1)", '"3(4 + 1)"'),
        ("(1 + 2)(3 + 4)", '"(1 + 2)(3 + 4)"'),
        ("N(N-1)/2", '"N(N-1)/2"'),
        ("b", '"b"'),
        ("2N", '"2N"'),
        ("33%", '"33%"'),
        ("“1/3”", '"1/3"'),
        ('"1/3', '"1/3"'),
        (r"\frac13", r'r"\frac13"'),
    ],
)
def test_an_answer_as_on_paper_is_shown_in_quotes(typed, quoted):
    assert advice(exercise(typed), {}).endswith(f"in quotes: answer = {quoted}")


@pytest.mark.parametrize(
    "cell",
    [
        *map(exercise, ["...", '"2^N"', "1/3", "mine / 2", "[1,\n2]", "sum(n for n in (1, 2))"]),
        exercise("lambda s: s + 1"),
        exercise('"#1"'),
        "from math import comb\n" + exercise("comb(4, 2)"),
        "from math import *\n" + exercise("comb(4, 2)"),
        exercise("1/3") + "\nprint(",  # The slip is elsewhere, and Python says where.
        "answer = 2^10",  # No exercise.
    ],
)
def test_python_is_left_to_python(cell):
    assert advice(cell, {"mine"}) == ""


def test_a_refusal_is_one_line_and_stops_the_run_and_any_cell_may_come_first():
    cells = [
        exercise("7!/(4!2!)"),
        'check("two-dimers", "1/3")',  # As in the first two editions, with no import.
        'aw.predict("constant", N=5, t=9)',
        'aw.mean_field("constant", N=5, t=2).std',
        f"{needs_line({'y'})}\nlen(y)",
        "1 / 0",
        'aw.predict("s -", N=5, t=2)',
        "print('never')",
    ]
    notebook = new_notebook(cells=list(map(new_code_cell, cells)))
    for cell in notebook.cells[:-2]:
        cell.metadata.tags = ["raises-exception"]
    client = NotebookClient(notebook, extra_arguments=["--ext=aggwidgets.launch._kernel"])
    with pytest.raises(CellExecutionError):
        client.execute()
    quotes, right, late, absent, early, bug, unread, never = (x.outputs for x in notebook.cells)
    assert "needs y from above" in early[0].evalue
    assert "in quotes" in quotes[0].evalue
    assert "Right" in right[0].data["text/plain"]
    for (error,) in quotes, late, absent, early, unread:
        (line,) = error.traceback
        assert re.sub(r"\x1b\[\d+m", "", line) == f"{error.ename}: {error.evalue}"
    assert len(bug[0].traceback) > 1
    assert never == []
