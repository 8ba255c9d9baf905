"""The page judges an answer as the notebook does."""

import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from aggwidgets import book
from aggwidgets.course import Mistake, NumberExercise, check, exercises

pytestmark = [pytest.mark.browser, pytest.mark.slow]


@pytest.fixture
def judge(browser, served, tmp_path):
    """From a list of (facts, what is given) to the page's replies."""
    shutil.copy(Path(book.__file__).parent / "_site/static/answers.js", tmp_path)
    page = browser.new_page()
    page.goto(served)
    script = """async (cases) => {
        const { judge } = await import("./answers.js");
        return cases.map(([facts, given]) => judge(facts, given));
    }"""
    return lambda cases: page.evaluate(script, cases)


def typed(value, write):
    if not isinstance(value, dict):
        return write(value)
    if "dict" in value:
        return (
            "{" + ", ".join(f"{typed(k, whole)}: {typed(v, write)}" for k, v in value["dict"]) + "}"
        )
    return "[" + ", ".join(typed(x, write) for x in value.get("list", value.get("set"))) + "]"


def whole(x):
    return f"{x:.0f}" if x % 1 == 0 else f"{x:.12g}"


WAYS = [
    whole,
    *(lambda x, digits=digits: f"{x:.{digits}g}" for digits in (2, 3, 4)),
    lambda x: whole(x + 1),
    lambda x: f"{x * 1.013:.5g}",
    lambda x: f"{-x:g}",
]


def test_it_agrees_with_the_notebook_on_every_exercise_that_it_checks(judge):
    cases = []
    for name, exercise in exercises.by_name("EXERCISES").items():
        if facts := exercise._as_json():
            models = [facts["right"], *(mistake["answer"] for mistake in facts["mistakes"])]
            if facts["kind"] == "choice":
                answers = [*models, *([option] for option in facts["options"])]
            else:
                answers = [[typed(model, write)] for model in models for write in WAYS]
            cases += [(name, facts, given) for given in answers]
    replies = judge([[facts, given] for _, facts, given in cases])
    differences = []
    for (name, facts, given), reply in zip(cases, replies, strict=True):
        feedback = check(name, given if facts["kind"] == "choice" else given[0])
        said = [x["feedback"] for x in facts["mistakes"] if x["feedback"] in feedback.message]
        if reply["verdict"] != ("right" if feedback.correct else "wrong") or (
            said and reply.get("html") not in said
        ):
            differences.append((name, given, reply, feedback))
    assert not differences, "\n".join(map(str, differences))
    assert sum(reply["verdict"] == "right" for reply in replies) > 100
    assert sum(reply["verdict"] == "wrong" for reply in replies) > 100


FORMS = [
    (420, "right", ["7!/(2! 3!)", "C(7, 2) * 20", "20 × 21", r"\frac{840}{2}", "4.2e2", "2²·105"]),
    (420, "right", ["(7 choose 2) 20", "2**2 * 3 * 35", "-(-420)", " 420. ", '"420"']),
    (420, "wrong", ["419", "420.4", "-420", "0"]),
    (420, "unreadable", ["7!/2!3!", "4 20", "420)", "(420", "N", "1/0", "9^9^9^9", "(" * 10_000]),
    (420, "unreadable", ["alert(1)", "constructor(1)", "<b>", "[420]", "5!!", "C(3)", "1,2,3"]),
    (420, "unanswered", ["", "  "]),
    (18900, "right", ["18,900", "18 900"]),
    (10**11 + 1, "wrong", ["1e11", "100000000000"]),
    (Fraction(3, 7), "right", ["3/7", "0.429", "0.428", "0,4286", "42.9%", "1 - 4/7"]),
    (Fraction(3, 7), "wrong", ["0.43", "0.427", "0.4295", "7/3"]),
    (Fraction(-1, 4), "right", ["−¼", "-2^-2", "-sqrt(1/16)"]),
    ([3, Fraction(1, 2)], "right", ["3, 1/2", "[3, 0.5]", "(3; 50%)", "3 1/2"]),
    ([3, Fraction(1, 2)], "wrong", ["1/2, 3", "3", "3, 1/2, 1"]),
    ({2, 5}, "right", ["5, 2", "{2, 5}"]),
    ({2, 5}, "wrong", ["2, 2"]),
    ({1: 4, 2: 3}, "right", ["{2: 3, 1: 4}", "1: 4, 2: 3, 3: 0"]),
    ({1: 4, 2: 3}, "wrong", ["{1: 4}", "{1: 3, 2: 4}"]),
]


def test_it_reads_what_people_type_and_refuses_the_rest(judge):
    cases = [(right, text, verdict) for right, verdict, texts in FORMS for text in texts]
    replies = judge([[NumberExercise(right)._as_json(), [text]] for right, text, _ in cases])
    found = [(*case[:2], reply["verdict"]) for case, reply in zip(cases, replies, strict=True)]
    assert found == cases


def test_a_decimal_that_a_mistake_rounds_to_as_well_is_not_praised(judge):
    facts = NumberExercise(Fraction(1, 3), mistakes=[Mistake(0.3331, "No.")])._as_json()
    rough, fine = judge([[facts, ["0.333"]], [facts, ["0.33333"]]])
    assert (rough["verdict"], fine["verdict"]) == ("wrong", "right")
