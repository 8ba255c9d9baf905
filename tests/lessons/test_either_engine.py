"""A lesson's simulation agrees with its formula in the NumPy twin too, whose runs are others."""

import ast
import json
from pathlib import Path

import pytest

LESSONS = Path(__file__).parents[2] / "lessons"


def comparisons():
    for lesson in sorted(LESSONS.glob("*.ipynb")):
        for number, cell in enumerate(json.loads(lesson.read_text(encoding="utf-8"))["cells"]):
            code = "".join(cell["source"])
            if cell["cell_type"] == "code" and "aw.simulate(" in code and "\nagree(" in code:
                yield pytest.param(code, id=f"{lesson.stem}-{number}")


@pytest.mark.slow
@pytest.mark.parametrize("code", list(comparisons()))
def test_they_agree(without, code):
    without("numba", "threads")
    *setting_up, comparing = map(ast.unparse, ast.parse(code).body)
    names = {}
    exec("\n".join(setting_up), names)
    assert "They agree" in repr(eval(comparing, names))
