"""Which names a cell needs. Python itself is the second road: run the cell, and see."""

import pytest

from aggwidgets.course._cells import body, cells_needed, names_declared, names_needed, needs_line


@pytest.mark.parametrize(
    ("source", "needed"),
    [
        ("a = 1\nb = a + c", "c"),
        ("a = a + 1", "a"),
        ("a += 1", "a"),
        ("for i in range(n):\n    total = i", "n"),
        ("x = [s * k for s in range(2)]\nprint(s)", "k s"),
        ("x = {s: s for s in [s]}", "s"),
        ("def f(x, y=z):\n    w = x + y\n    return w + later + never\nlater = 1\nf(1)", "never z"),
        ("def f(n):\n    return n and f(n - 1)\nf(2)", ""),
        ("(lambda g: g + s)(1)\nprint(g)", "g s"),
        ("import os.path\nfrom math import factorial as f\nos.sep, f(factorial)", "factorial"),
        ("try:\n    1 / 0\nexcept ZeroDivisionError as error:\n    error.args", ""),
    ],
)
def test_a_cell_runs_with_the_names_that_it_needs_and_not_without_any(source, needed):
    assert names_needed(source) == set(needed.split())
    given = dict.fromkeys(needed.split(), 1)
    exec(source, dict(given))
    for name in given:
        with pytest.raises(NameError):
            exec(source, {other: 1 for other in given if other != name})


@pytest.mark.parametrize("names", [{"K"}, {"K", "y"}, {"N", "k", "band"}])
def test_a_cells_first_line_declares_names_and_is_no_part_of_its_body(names):
    source = f"{needs_line(names)}\nimport io\n\nfrom a import b\n\n\ndef f():\n    import c"
    assert names_declared(source) == names_needed(source) == names
    assert body(source) == "def f():\n    import c"


def test_an_old_lessons_cell_needs_the_imports_and_an_install_cell_is_passed_over():
    cells = ["%pip install x", "from a import check", "answer = 1", "answer = 2\ncheck(answer)"]
    assert cells_needed(cells, 3) == [1]
