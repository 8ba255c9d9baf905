"""An answer may be a sentence, and nothing that it says is dropped."""

from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.course import ChoiceExercise, FormulaExercise, NumberExercise, check
from tests.course.corpus import REFUSED, answers

ANSWERS = defaultdict(list)
for name, answer, is_right in answers():
    ANSWERS[name].append((answer, is_right))


@pytest.mark.slow
@pytest.mark.parametrize("name", ANSWERS)
def test_right_answers_pass_and_near_misses_do_not(name):
    for answer, is_right in ANSWERS[name]:
        feedback = check(name, answer)
        if str(answer) in REFUSED:
            assert repr(feedback).startswith("Couldn't read"), (answer, feedback)
        else:
            assert feedback.correct == is_right, (answer, feedback)


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("additive-last-single", "(1-1/N)^(N-3) for N >= 3", "✓"),
        ("additive-last-single", "(1-1/N)^(N-3) for N < 3", "condition doesn't fit"),
        ("hooks-and-eyes", "K = 2+s+g, yes", "✓"),
        ("hooks-and-eyes", "K = 2+s+g, no", "unclear what `no` does"),
        ("hooks-and-eyes", "s*g != s+g+2", "Couldn't read"),
        ("hooks-and-eyes", sympy.Eq(*sympy.sympify(["s*g", "s+g+2"])), "an equation"),
        ("hooks-and-eyes", sympy.Eq(*sympy.sympify(["K(s, g)", "s+g+2"])), "✓"),
        ("max-kernel-histories", "90 = 84", "Not yet. `90` and `84` aren't equal."),
        ("max-kernel-histories", "84 or 90", "Give one answer."),
        ("max-kernel-histories", "not 90", "Say what it is."),
        ("max-kernel-histories", np.array([84]), "✓"),
        ("seconds-in-a-unit", "15 seconds", "✓"),
        ("seconds-in-a-unit", "15 steps", "doesn't ask for `steps`"),
        ("runaway-soot", "below 4/3", "✓"),
        ("runaway-soot", "above 4/3", "a bound"),
        ("dimer-peak", "k = 33", "doesn't ask for `k`"),
        ("tripled-kernel", "3^(N-k), so P changes", "`changes` can't be checked"),
        ("frozen-ratio", "4 1/2", "Not yet"),
        ("quadratic-series", lambda z: (1 - np.sqrt(1 - 4 * z)) / 2, "✓"),
        ("quadratic-series", lambda z: np.array([(1 - np.sqrt(1 - 4 * z)) / 2]), "✓"),
        ("quadratic-series", lambda z: np.sqrt(-z), "no finite, real value"),
        ("mass-above-the-mean", 0.738, "3 right digits"),
        ("additive-histories", "(g-1)! N^(g-1)", "Not yet. The box is the cluster itself."),
        ("additive-histories", "N g", "Not yet. Your formula has `N` in it."),
        ("dimer-peak", 33.2, "come in whole numbers"),
        ("read-a-photograph", ["k = 9", "N = 20", "t = 11"], "✓"),
        ("read-a-photograph", "N = 20, t = 9, k = 11", "in the wrong order"),
    ],
)
def test_the_reply_names_the_cause(name, answer, words):
    assert words in repr(check(name, answer))


def test_an_instructors_own_words_and_units_are_known():
    work = NumberExercise(12, solution="The piston does 12 joules.", given={"V": 2}, bound=">=")
    assert check(work, "The piston does at least 12 joules for V = 2")
    assert not any(check(work, text) for text in ("12 watts", "12 for V = 3", "at most 12"))
    for attempt in (
        lambda: NumberExercise(1, bound="below"),
        lambda: NumberExercise(1, given={"N": "many"}),
        lambda: check(NumberExercise([1, 2], called=["a"]), [1, 2]),
    ):
        with pytest.raises(aw.InputError):
            attempt()


@given(st.integers(1, 99), st.integers(1, 8), st.integers(1, 11))
def test_a_mixed_number_is_a_sum_and_never_a_product(whole, top, more):
    part = Fraction(top, top + more)
    raised, lowered = (str.maketrans("0123456789", x) for x in ("⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"))
    a, b = str(top), str(top + more)
    for form in (
        f" {a}/{b}",
        rf"\frac{{{a}}}{{{b}}}",
        f"{a.translate(raised)}⁄{b.translate(lowered)}",
    ):
        assert check(NumberExercise(whole + part), f"{whole}{form}")
        assert not check(NumberExercise(whole * part), f"{whole}{form}")


FRAMES = ["{}", "x = {}", "about {}", "it is {} ways", "at step {}", "a total of {}"]
JOINS = [" or ", ", or maybe ", " = ", " != ", " < ", " > ", " is not ", " and "]


def test_a_right_value_beside_a_wrong_one_is_never_right():
    pairs = [(84, 97), (97, 84)]
    texts = [
        frame.format(x) + join + str(y) for frame in FRAMES for join in JOINS for x, y in pairs
    ]
    assert not [text for text in texts if check(NumberExercise(84), text)]


WORDS = """1/3 2 0.5 N t a b P x_1 = != < ≈ , ; : . ( ) [ ] ⟨ ⟩ ^ - % not no or and so because the
is for with at of in than below times one half third steps friend if else where all but"""
PIECES = WORDS.split()
SHAPES = [
    NumberExercise("1/3", called="P step", given={"N": 2}, bound="<"),
    NumberExercise([2, 0.5], called=["1", "2"]),
    FormulaExercise("N/t", domain={"N": range(4, 7), "t": range(1, 3)}),
    ChoiceExercise("a", options={"a": "sg", "b": "1"}),
]


@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=9), st.sampled_from(SHAPES))
def test_any_sentence_gets_feedback(pieces, exercise):
    for text in (" ".join(pieces), "".join(pieces)):
        assert "\0" not in check(exercise, text)._repr_markdown_()
