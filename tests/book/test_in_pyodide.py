"""The course in the Pyodide that the book ships, with 32-bit integers and NumPy's engines alone."""

import ast
import json
import re
from pathlib import Path

import pytest

from aggwidgets.course import FunctionExercise, exercises
from tools import lesson_measures

from .pythons import in_cpython, in_pyodide, run, runs_of, words

pytestmark = pytest.mark.slow

LESSONS = {name: runs_of(x, figure_runs=3) for name, x in lesson_measures.lessons().items()}
NUMBER = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?")
MANUAL = (Path(__file__).parents[2] / "docs" / "book.md").read_text(encoding="utf-8")
# By lesson, how many of its cells the manual says need each library.
LISTED = {
    lesson: {"SciPy": int(scipy), "matplotlib": int(matplotlib)}
    for lesson, scipy, matplotlib in re.findall(
        r"(?m)^\| (\d\d[a-z]?) \| (\d+) \| (\d+) \|$", MANUAL
    )
}


def differences(ours, theirs):
    """Where two texts differ, beyond rounding in the numbers that they print."""
    if NUMBER.sub("#", ours) != NUMBER.sub("#", theirs):
        return [(ours, theirs)]
    pairs = zip(NUMBER.findall(ours), NUMBER.findall(theirs), strict=True)
    return [(a, b) for a, b in pairs if float(a) != pytest.approx(float(b), rel=1e-6, abs=1e-12)]


def test_a_number_that_differs_is_noticed():
    assert differences("mean 0.0 of 3", "mean 15.7 of 3") == [("0.0", "15.7")]
    assert differences("mean 15.70000001", "mean 15.7") == []


@pytest.mark.parametrize("share", range(6))  # Python takes a while to start.
def test_every_cell_gives_the_numbers_that_cpython_gives(site, share):
    cells = [(name, *item) for name in sorted(LESSONS)[share::6] for item in LESSONS[name].items()]
    requests = [request for _, _, request in cells]
    faults, missing = [], {}
    replies = zip(cells, in_pyodide(site, requests), in_cpython(site, requests), strict=True)
    for (name, place, _), ours, theirs in replies:
        if "error" in ours or ours.get("missing") != theirs.get("missing"):
            faults.append((name, place, ours.get("error"), ours.get("missing")))
        elif library := ours.get("missing"):
            counts = missing.setdefault(name.partition("_")[0], {"SciPy": 0, "matplotlib": 0})
            counts[library] += 1
        elif found := differences(words(ours), words(theirs)):
            faults.append((name, place, found[:3]))
    assert faults == []
    numbers = {name.partition("_")[0] for name, _, _ in cells}
    assert missing == {number: LISTED[number] for number in LISTED if number in numbers}


def test_all_of_part_one_runs_and_nine_in_ten_of_all_cells():
    assert min(LISTED) >= "09"
    stored = sum(sum(counts.values()) for counts in LISTED.values())
    assert stored <= 0.1 * sum(map(len, LESSONS.values()))


def worked_cell(name, exercise):
    last = ast.parse(exercise._code).body[-1]
    answer = last.name if isinstance(last, ast.FunctionDef) else last.targets[0].id
    imports = "import aggwidgets as aw\nfrom aggwidgets.course import check"
    return f'{imports}\n{exercise._code}\nprint("correct:", check("{name}", {answer}).correct)'


def test_every_worked_answer_is_right_there(site):
    known = exercises.by_name("EXERCISES")
    replies = in_pyodide(site, [run([worked_cell(*item)]) for item in known.items()])
    need_scipy = [name for name, reply in zip(known, replies, strict=True) if "missing" in reply]
    wrong = {
        name: reply.get("error") or words(reply)
        for name, reply in zip(known, replies, strict=True)
        if name not in need_scipy and "correct: True" not in words(reply)
    }
    assert wrong == {}
    # A reader works these out elsewhere, and types the result.
    assert not any(isinstance(known[name], FunctionExercise) for name in need_scipy)
    requests = []
    for name in need_scipy:
        names = {}
        exec(f"import aggwidgets as aw\n{known[name]._code}", names)
        requests.append({"type": "check", "name": name, "given": json.dumps(names["answer"])})
    assert [reply["verdict"] for reply in in_pyodide(site, requests)] == ["right"] * len(requests)
