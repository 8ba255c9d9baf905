"""The page's own judge may leave an answer to Python, but never disagrees with it."""

import json
import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from aggwidgets import book
from aggwidgets.course import Mistake, NumberExercise, check, exercises
from tests.course.corpus import answers

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node")

JUDGE_ALL = """
import { readFileSync } from "node:fs";
const cases = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(cases.map(([facts, given]) => judge(facts, given))));
"""


def judged(cases):
    """From a list of (exercise, what is given) to the page's replies."""
    script = (Path(book.__file__).parent / "_site/static/answers.js").read_text("utf-8")
    data = json.dumps([[exercise._as_json(), given] for exercise, given in cases])
    command = ["node", "--input-type=module", "--eval", script + JUDGE_ALL]
    return json.loads(subprocess.check_output(command, input=data, encoding="utf-8"))


def disagreements(cases, replies):
    found = []
    for (exercise, given), reply in zip(cases, replies, strict=True):
        if not reply.get("needsPython"):
            facts = exercise._as_json()
            feedback = check(exercise, given if facts["kind"] == "choice" else given[0])
            slips = {mistake["feedback"] for mistake in facts["mistakes"]}
            theirs = reply["verdict"], slips & {reply.get("html")}
            if theirs != (feedback._kind, slips & {feedback.message}):
                found.append((given, reply, feedback))
    return found


WAYS = [
    repr,
    lambda x: str(Fraction(x).limit_denominator(30_000)),
    lambda x: str(Fraction(x).limit_denominator(30)),
    lambda x: f"{100 * x:.3g}%",
    lambda x: f"{x:.2e}",
    *(lambda x, digits=digits: f"{x:.{digits}g}" for digits in (2, 3, 4, 6, 7, 9)),
    *(lambda x, by=by: f"{x * by:.4g}" for by in (-1, 0.999, 1.002, 1.013, 1.1)),
    lambda x: f"{x:.12f}"[:5],
    lambda x: f"{x + 1:g}",
]


@pytest.mark.slow
def test_it_agrees_with_the_notebook_on_every_exercise_that_it_checks():
    known = exercises.by_name("EXERCISES")
    known = {name: exercise for name, exercise in known.items() if exercise._as_json()}
    cases = [(known[name], [str(answer)]) for name, answer, _ in answers() if name in known]
    for exercise in known.values():
        facts = exercise._as_json()
        models = [facts["right"], *(mistake["answer"] for mistake in facts["mistakes"])]
        if facts["kind"] == "choice":
            cases += [(exercise, x) for x in (*models, *([option] for option in facts["options"]))]
        else:
            lists = [x["list"] if isinstance(x, dict) else [x] for x in models]
            cases += [(exercise, [", ".join(map(write, x))]) for x in lists for write in WAYS]
    replies = judged(cases)
    assert not disagreements(cases, replies)
    assert sum(reply["verdict"] == "right" for reply in replies) > 500
    assert sum(reply["verdict"] == "wrong" for reply in replies) > 2_000


THIRD = NumberExercise(Fraction(1, 3), mistakes=[Mistake("0.3331", "No."), Mistake("2/3", "Oh.")])
PAIR = NumberExercise([3, Fraction(-1, 2)])
FORMS = [
    (
        NumberExercise(420),
        "right",
        ["420", " 420.0 ", "4.2e2", "840/2", "7!/(2! 3!)", "2^2 × (100 + 5)"],
    ),
    (NumberExercise(420), "wrong", ["419", "420.4", "-420", "0"]),
    (NumberExercise(420), "unreadable", ["7!/2! 3!", "4 20", "1/0", "<b>", "[420]", "(" * 10_000]),
    (NumberExercise(420), "unreadable", ["420.0000000000000001", "0420", "420 = 420"]),
    (NumberExercise(420), "unanswered", ["", "  "]),
    (NumberExercise("6/5"), "unreadable", ["1⅕", "1 1/5", "1,2"]),
    (THIRD, "right", ["1/3", "0.3333", "33.33%", "0.3333333333333333"]),
    (THIRD, "wrong", ["0.333", "0.3331", "0.33", "0.667", "2/3"]),
    (THIRD, "unreadable", ["0.(3)", "33333333/100000000"]),
    (PAIR, "right", ["3, -1/2", "[3, −0.5]", "(3, -50%)"]),
    (PAIR, "wrong", ["-1/2, 3"]),
    (PAIR, "unreadable", ["3", "3,5", "3, 1/2, 1"]),
    (NumberExercise({2, 5}), "unreadable", ["5, 2"]),
]


def test_it_judges_plain_numbers_and_leaves_the_rest_to_python():
    cases = [(exercise, [text]) for exercise, _, texts in FORMS for text in texts]
    replies = judged(cases)
    found = [(given[0], reply["verdict"]) for (_, given), reply in zip(cases, replies, strict=True)]
    assert found == [(text, verdict) for _, verdict, texts in FORMS for text in texts]
    assert not disagreements(cases, replies)


@pytest.mark.slow
def test_any_arithmetic_that_it_reads_has_the_value_that_python_gives_it():
    pieces = [*"1223456", *"+-*/^!() ", "10", "0", "2!", "3! ", "(1", "2)", "0.5"]
    rng = random.Random(0)
    texts = sorted({"".join(rng.choices(pieces, k=rng.randint(3, 8))) for _ in range(12_000)})
    exercises = [NumberExercise(n) for n in (1, 2, 6, Fraction(1, 2), -1)]
    cases = [(exercise, [text]) for text in texts for exercise in exercises]
    replies = judged(cases)
    assert not disagreements(cases, replies)
    assert sum(reply["verdict"] == "right" for reply in replies) > 30
