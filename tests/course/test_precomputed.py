"""Exercises are checked, and guesses asked, where there is only NumPy and mpmath."""

import json
import subprocess
import sys

import pytest

import aggwidgets as aw
from aggwidgets.course import _precomputed, exercises

BARE = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "numba", "matplotlib", "sympy", "psutil", "resvg_py"]))
from aggwidgets.course import _precomputed, check, exercises, hint, solution
"""


def run_bare(code, *arguments):
    command = [sys.executable, "-c", BARE + code, *arguments]
    return subprocess.check_output(command, encoding="utf-8").strip()


def test_looking_a_name_up_loads_no_solver():
    code = """
hint("gel-share"), solution("gel-share"), exercises.by_name("GUESSES")
print(check("gel-share", [0.797, 0.5]).correct)
print([name for name in sys.modules if name.startswith("aggwidgets.solvers")])
"""
    assert run_bare(code).split() == ["True", "[]"]


@pytest.mark.slow
def test_with_the_exported_answers_nothing_is_solved_and_no_verdict_changes(tmp_path):
    file = tmp_path / "answers.json"
    file.write_text(json.dumps(_precomputed.export(), allow_nan=False))
    code = """
import json
from aggwidgets.course import FunctionExercise
data = json.load(open(sys.argv[1]))
_precomputed.load(data)
assert _precomputed.export() == data
for name, exercise in exercises.by_name("EXERCISES").items():
    if not isinstance(exercise, FunctionExercise):
        assert not check(name, "1234")
        if "aw." not in exercise._code:
            names = {}
            exec(exercise._code, names)
            assert check(name, names["answer"]), name
print([name for name in sys.modules if name.startswith("aggwidgets.solvers")])
"""
    assert run_bare(code, str(file)) == "[]"


@pytest.mark.slow
def test_no_right_answer_draws_on_a_random_stream(monkeypatch):
    for name in ("simulate", "merge_history", "fit", "log_likelihood"):
        monkeypatch.setattr(aw, name, lambda *_, name=name, **__: pytest.fail(f"{name} is called"))
    for exercise in exercises.by_name("EXERCISES").values():
        exercise._value_of(exercise._right)


def test_answers_in_another_format_are_refused():
    with pytest.raises(aw.InputError, match="build the book again"):
        _precomputed.load({"version": 0})
