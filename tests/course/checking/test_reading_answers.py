"""How answers are understood, and what the feedback shows."""

import json
import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.course import (
    ChoiceExercise,
    FormulaExercise,
    Mistake,
    NumberExercise,
    check,
    hint,
    solution,
)
from aggwidgets.course.checking import _asking

THIRD = NumberExercise(
    Fraction(1, 3),
    hint=["First $a$.", "Second."],
    solution="The secret.",
    code='answer = "1/3"',
    mistakes=[Mistake("2/3", "The rest.")],
)
STEPS = {"N": range(4, 9), "t": range(1, 4)}
MEAN_SIZE = FormulaExercise("N/(N - t)", domain=STEPS)
HALF = FormulaExercise("g!/2", domain={"g": range(2, 7)})


def is_unreadable(feedback):
    return repr(feedback).startswith("Couldn't read") and feedback.answered and not feedback.reading


@pytest.mark.parametrize(
    ("exercise", "answer", "reading", "latex"),
    [
        (THIRD, 4 / 28, "1/7", r"\frac{1}{7}"),
        (THIRD, 0.25, "0.25", "0.25"),
        (THIRD, "0,55", "0.55", "0.55"),
        (THIRD, "55%", "55%", r"55\%"),
        (THIRD, "5 choose 2", "C(5, 2) = 10", r"\binom{5}{2} = 10"),
        (THIRD, "1/e", "1/e ≈ 0.3678794412", r"\frac{1}{e} \approx 0.3678794412"),
        (NumberExercise([1, 2]), [1 / 3, "2"], "[1/3, 2]", r"\left[\frac{1}{3},\ 2\right]"),
        (MEAN_SIZE, "N/N-t", "N/N - t", r"\frac{N}{N} -t"),
        (MEAN_SIZE, "\frac{N}{k}", "N/k", r"\frac{N}{k}"),
        (MEAN_SIZE, sympy.Symbol("N") / 2, "N/2", r"\frac{N}{2}"),
        (HALF, "1/3 g!", "(1/3)*g!", r"\frac{1}{3}\,g!"),
    ],
)
def test_the_reading_is_shown_typeset(exercise, answer, reading, latex):
    feedback = check(exercise, answer)
    assert feedback.reading == reading
    assert rf"Read as $\displaystyle {latex}$" in feedback._repr_markdown_()


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("N/(N-", "at the end: `N/(N-▶`"),
        ("N/(N-t))", "at character 8: `N/(N-t)▶)`"),
        ("m = N/(N-q)", "at character 10: `m = N/(N-▶q)`"),
        (r"\left(N²\right) \foo", r"at character 17: `\left(N²\right) ▶\foo`"),
        ("\frac{N}{*t}", r"at character 10: `\frac{N}{▶*t}`"),
    ],
)
def test_text_that_cannot_be_read_is_not_called_wrong_and_the_place_is_marked(text, marked):
    feedback = check(MEAN_SIZE, text)
    assert is_unreadable(feedback) and not feedback.correct
    assert marked in repr(feedback)


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "(" * 10_000,
        "(" * 400 + "1" + ")" * 400,
        r"\sqrt" * 190 + "2",
        "(10^8)!",
        "(10^6)!!",
        "C(1/2, 10^9)",
        r"\sum_{i=1}^{10^9} \sum_{j=1}^{10^9} ij",
        "perm(9," * 30 + "9" + ")" * 30,
        "9" * 5_000,
    ],
    ids=lambda text: text[:12],
)
@pytest.mark.parametrize("exercise", [THIRD, HALF], ids=["number", "formula"])
def test_what_would_take_too_long_is_refused(exercise, text):
    assert is_unreadable(check(exercise, text))


def test_a_rounded_decimal_is_right_and_is_shown_the_exact_value():
    assert r"Exactly, it is $\displaystyle \frac{1}{3}$" in check(THIRD, 0.333).message
    assert check(THIRD, 1 / 3).message == ""
    assert check(THIRD, 0.667).message == "The rest."


def test_a_rounded_decimal_is_not_right_if_a_mistake_rounds_to_it():
    exercise = NumberExercise("1/3", mistakes=[Mistake("0.3331", "Not that.")])
    assert "more digits" in check(exercise, 0.333).message
    assert check(exercise, 0.3331).message == "Not that."
    assert [check(exercise, x).correct for x in (0.333, 0.3333)] == [False, True]


@given(st.integers(1, 10**7), st.sampled_from(["{}.04", "{}.5e0", "{}.999"]))
def test_rounding_makes_no_whole_number_right_on_either_side(n, form):
    assert not check(NumberExercise(n), form.format(n))
    assert not check(NumberExercise(n + 1), form.format(n))
    assert not check(NumberExercise(n + Fraction(1, 30)), n)
    assert not check(NumberExercise(1000 * n + 1), f"{n}e3")


@given(st.fractions(Fraction(-99), 99, max_denominator=5_000), st.integers(3, 5))
def test_a_decimal_is_right_to_its_last_digit_and_wrong_two_units_off(x, digits):
    mantissa, exponent = f"{float(x):.{digits - 1}e}".split("e")
    rounded = Fraction(f"{mantissa}e{exponent}")
    if rounded.denominator > 1:
        assert check(NumberExercise(x), float(rounded))
        off = rounded + 2 * Fraction(10) ** (int(exponent) + 1 - digits)
        assert f"{float(off):.{digits - 1}e}".split("e")[0][-1] == "0" or not check(
            NumberExercise(x), float(off)
        )


def test_the_other_reading_is_right_and_both_are_shown():
    feedback = check(HALF, "1/2g!")
    assert (feedback.correct, feedback.reading) == (True, "(1/2)*g!")
    assert r"also be read as $\displaystyle \frac{1}{2\,g!}$" in feedback.message


def test_text_that_is_right_or_a_listed_mistake_by_its_reading_is_neither():
    exercise = FormulaExercise(
        "g/2", domain={"g": range(2, 7)}, mistakes=[Mistake("1/(2g)", "No.")]
    )
    feedback = check(exercise, "1/2g")
    assert is_unreadable(feedback) and "Add brackets" in feedback.message


def test_a_binomial_counts_cuttings_or_is_a_series_coefficient():
    assert check(NumberExercise(1), "C(-1, -1)") and not check(NumberExercise(0), "C(-1, -1)")
    assert check(NumberExercise(0), "C(-2, 1)") and check(NumberExercise(-2), "C(-2, 1)")
    assert check(NumberExercise("-1/8"), "C(1/2, 2)")
    assert check(NumberExercise(0), "C(3, -1) + C(3, 4)")


def test_a_formula_without_quotes_is_told_so():
    N, t = 20, 11
    feedback = check(MEAN_SIZE, N / (N - t))
    assert "put it in quotes" in feedback.message and "`20/9`" in repr(feedback)
    constant = FormulaExercise("2", domain=STEPS)
    assert check(constant, 2) and "quotes" not in check(constant, 3).message


def test_related_symbols_need_no_declaring_but_can_be_added_or_forbidden():
    N, k = sympy.symbols("N k")
    assert all(check(MEAN_SIZE, x) for x in ("N/k", N / k, lambda N, k: N / k, "1/(1 - θ)"))
    own = FormulaExercise("N/(N - t)", domain=STEPS, symbols={"m": "2(N - t)", "k": None})
    assert check(own, "2N/m") and is_unreadable(check(own, "N/k"))
    assert "Write it out" in check(FormulaExercise("N - t", domain=STEPS), "k").message
    with pytest.raises(aw.InputError):
        check(FormulaExercise("N", domain=STEPS, symbols={"m": "q"}), "N")


@pytest.mark.parametrize(
    "answer",
    [
        *("The chance is 1/3.", "Answer: 2 of 6", "0.333...", "0.(3)", r"0.\overline{3}"),
        *("33 1/3%", "1/3 (33%)", "multinomial(1, 1)/C(4; 2)", 0.33333334),
    ],
)
def test_a_number_may_be_written_as_in_a_sentence_or_on_paper(answer):
    assert check(THIRD, answer)
    assert not check(NumberExercise("0.34"), answer)


def test_a_dict_or_a_set_of_states_can_be_typed():
    assert check(NumberExercise({1: 2, 3: "1/3"}), "{1: 2, 3: 0.333}")
    assert check(NumberExercise({(3, 2): 1}), "{(3, 2): 1}")
    assert check(NumberExercise({(3, 2), (4, 1)}), "[[4, 1], [3, 2]]")
    assert check(NumberExercise([3, 1, 1]), "3 + 1 + 1")


def test_a_choice_may_be_a_truth_value_or_a_number_in_another_form():
    assert check(ChoiceExercise("yes", options=["yes", "no"]), True)
    assert check(ChoiceExercise("1/2", options=["1/2", "1/3"]), 0.5)
    assert check(ChoiceExercise("-1", options=["1", "-1"]), "−1")
    assert not check(ChoiceExercise("-1", options=["1", "-1"]), 1)


@pytest.mark.parametrize("answer", [..., 0.5, 2 / 3, "1/("], ids=repr)
def test_the_hints_and_then_the_solution_are_each_folded_in_the_one_before(answer):
    feedback = check(THIRD, answer)
    page = feedback._repr_markdown_()
    order = r"<details.*Hint 1 of 2.*First \$a\$.*<details.*Second.*<details.*The secret\..*"
    assert re.search(order + r"```\s*(</details>\s*){3}</div>$", page, re.DOTALL)
    assert page.count("</details>") == 3 and " open" not in page
    assert "secret" not in repr(feedback) + feedback.message


def test_a_right_answer_offers_no_help_and_a_hint_shows_one_step():
    assert "<details" not in check(THIRD, "1/3")._repr_markdown_()
    before, _, folded = hint(THIRD)._repr_markdown_().partition("<details")
    assert "First" in before and "Second" not in before and "Second" in folded


def test_only_the_courses_own_exercises_go_on_the_record(monkeypatch):
    noted = []
    monkeypatch.setattr(_asking, "note", lambda *event: noted.append(event))
    for answer in (..., 0.5, "1/3"):
        check("00.1", answer)
        check(THIRD, answer)
    hint("00.1"), solution("00.1"), solution(THIRD)
    assert noted == [("two-dimers", event) for event in ("tried", "solved", "saw-solution")]


def test_number_and_choice_exercises_describe_themselves_for_a_web_page():
    described = json.loads(json.dumps(THIRD._as_json()))
    assert described["right"] == 1 / 3
    assert described["mistakes"] == [{"answer": 2 / 3, "feedback": "The rest."}]
    assert NumberExercise({1: [2, "1/2"]})._as_json()["right"] == {
        "dict": [[1, {"list": [2, 0.5]}]]
    }
    assert ChoiceExercise("B, a", options="abc")._as_json()["right"] == ["a", "b"]
    assert HALF._as_json() is None


PIECES = [
    *"Ntkg019.,;+-*/^()[]{}|!%=<≈_ CPxe²½√$'",
    *(r"\frac", r"\binom", r"\sqrt", r"\ln", r"\sum_{i=1}^", r"\left", "\f", "\\", "10^9"),
    *(" choose ", " over ", " if ", " else ", " and ", "perm(", "exp(", "log_", "max(", "one"),
]
TEXTS = st.lists(st.sampled_from(PIECES) | st.text(max_size=1), max_size=10).map("".join)
SHAPES = [THIRD, MEAN_SIZE, NumberExercise([1, 2]), NumberExercise({1: 2})]


@given(TEXTS, st.sampled_from([*SHAPES, ChoiceExercise("product", options=["product", "1/2"])]))
def test_any_text_gets_feedback_that_holds_none_of_its_markup(text, exercise):
    page = check(exercise, "<u>" * (text[:1] == "<") + text)._repr_markdown_()
    assert page.count("$") % 2 == 0
    assert "<u>" not in page.replace("<u>Hint", "")
