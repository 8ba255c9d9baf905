"""Writing a guess, and what it shows before any browser has it."""

import base64
import json
import re
from fractions import Fraction
from xml.etree.ElementTree import fromstring

import pytest
import sympy

from aggwidgets import InputError
from aggwidgets.course import ChoiceGuess, NumberGuess, SketchGuess, guess
from aggwidgets.course.guessing._still import redrawn


def still(asked):
    return guess(asked)._repr_mimebundle_()[0]


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: NumberGuess("", right=1), "question is empty"),
        (lambda: NumberGuess(7, right=1), "question = 7"),
        (lambda: NumberGuess("?", right=101), "101, is off the scale"),
        (lambda: NumberGuess("?", right=float("nan")), "right = nan"),
        (lambda: NumberGuess("?", right=10**400), "finite number"),
        (lambda: NumberGuess("?", right=1, low=5, high=5), "high = 5"),
        (lambda: NumberGuess("?", right=1, log=True), "low = 0"),
        (lambda: ChoiceGuess("?", options="ab", right="a"), "options = 'ab'"),
        (lambda: ChoiceGuess("?", options=["a", "b", "a"], right="a"), "that differ"),
        (lambda: ChoiceGuess("?", options=["a", "b"], right=lambda: "c"), "right = 'c'"),
        (lambda: SketchGuess("?", x=[2, 1], right=[1, 1]), "rising"),
        (lambda: SketchGuess("?", x=range(999), right=[]), "2 to 200"),
        (lambda: SketchGuess("?", x=[1, 2], right=[1]), "1 values, but x has 2"),
        (lambda: SketchGuess("?", x=[1, 2], right=3), "list of numbers"),
        (lambda: SketchGuess("?", x=[1, 2], right=[1, -1]), "-1, is off the scale"),
        (lambda: SketchGuess("?", x=[1, 2], right=[1, 9], high=8), "9, is off the scale"),
        (lambda: "no-such-guess-at-all", "isn't a guess"),
        (lambda: None, "name = None"),
    ],
)
def test_a_slip_is_named(make, named):
    with pytest.raises(InputError, match=named):
        guess(make())


def test_the_truth_is_worked_out_once_and_not_before_it_is_asked_for():
    calls = []
    asked = NumberGuess("?", right=lambda: calls.append(1) or 3)
    assert calls == []
    still(asked), still(asked)
    assert calls == [1]


@pytest.mark.parametrize("right", [Fraction(151, 4), sympy.Rational(151, 4), lambda: 37.75])
def test_with_no_kernel_the_answer_is_only_in_the_fold(right):
    bundle = still(NumberGuess("How many?", right=right, why="For a reason."))
    above, folded = bundle["text/markdown"].split("</summary>")
    for open_text in above, bundle["text/plain"]:
        assert "How many?" in open_text
        assert "37.75" not in open_text
        assert "reason" not in open_text
    assert "37.75" in folded
    assert "For a reason." in folded


@pytest.mark.parametrize("curve", [False, True])
def test_a_sketchs_folded_answer_is_a_picture_that_says_its_values(curve):
    text = still(SketchGuess("?", x=[1, 2], right=[5, 0.25], curve=curve))["text/markdown"]
    source, alt = re.search(r'base64,(.*?)" alt="(.*?)"', text).groups()
    assert fromstring(base64.b64decode(source)).tag.endswith("svg")
    assert alt == "The answer: 5 at 1, 0.25 at 2."


def test_an_instructors_text_stays_text():
    bad = '"><script>x</script>'
    for asked in (
        ChoiceGuess(f"{bad} $\\text{{{bad}}}$", options=[bad, "b"], right=bad, why=bad),
        SketchGuess("?", x=[1, 2], right=[0, 0], x_label=bad, y_label=bad),
    ):
        assert "<script" not in guess(asked)._html


@pytest.mark.parametrize(
    ("name", "mine", "shown"),
    [
        ("singles-left", 12.5, "**Your guess:** 12.5"),
        ("sticky-dimer", "The pair grows", "**Your guess:** The pair grows"),
        ("sketch-the-means", None, "<img"),
    ],
)
def test_a_stored_still_is_drawn_anew_with_the_guess_that_was_made(name, mine, shown):
    asked = guess(name)
    mine = mine or [0.0] * len(asked._guess._truth)
    bundle, about = asked._repr_mimebundle_()
    stored = json.loads(json.dumps(about))
    assert "<details>" in bundle["text/markdown"]
    made = redrawn(stored, {name: mine})
    assert shown in made and "<details>" not in made and asked._guess._why in made
    assert redrawn(stored, {"another": mine}) is None
    assert redrawn(stored, {name: "<no option>"}) is None
    stored["aggwidgets"]["version"] += 1
    assert redrawn(stored, {name: mine}) is None
