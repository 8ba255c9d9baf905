"""The kinds of exercise, as an instructor would write them and a student would answer them."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import aggwidgets as aw
from aggwidgets.course import (
    ChoiceExercise,
    FormulaExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    check,
    hint,
    solution,
)


def says(exercise, answer):
    """The feedback on a wrong answer, as plain text."""
    feedback = check(exercise, answer)
    assert feedback.answered
    assert not feedback
    return repr(feedback)


# Numbers

THREE_TENTHS = NumberExercise(lambda: Fraction(3, 10), mistakes=[Mistake("7/10", "The rest.")])


@pytest.mark.parametrize(
    "answer",
    [
        Fraction(3, 10),
        0.1 + 0.2,
        "3/10",
        " 0.3 ",
        "P = C(3,2)/C(5, 2)",
        "3!3!/5!",
        "3 (2! 3!)/5!",
        "3!/20",
        np.float64(0.3),
        Decimal("0.3"),
        mpmath.mpf(3) / 10,
        sympy.Rational(3, 10),
        sympy.Float(0.3),
    ],
    ids=repr,
)
def test_a_number_is_right_in_any_form(answer):
    assert check(THREE_TENTHS, answer).correct


@pytest.mark.parametrize("third", [1 / 3, Fraction(1, 3), "2/6"], ids=repr)
def test_text_inside_an_expected_list_set_or_dict_is_a_number(third):
    in_order = NumberExercise(["1/3", 2], mistakes=[Mistake([2, "1/3"], "Swap them.")])
    assert check(in_order, [third, 2]).correct
    assert "Swap them." in says(in_order, [2, third])
    assert check(NumberExercise({"1/3", 2}), [2, third]).correct
    assert check(NumberExercise({1: "1/3"}), {1: third}).correct


@pytest.mark.parametrize(
    "answer",
    [
        0,
        True,
        [0.3],
        math.nan,
        math.inf,
        1j,
        "1/0",
        "9^9^9^9",
        "x",
        sympy.Symbol("x"),
        max,
        7**9999,
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_anything_else_is_wrong_without_an_error(answer):
    assert says(THREE_TENTHS, answer).startswith(("✗ Not yet", "Couldn't read"))


def test_a_mistake_is_known_in_any_form():
    assert says(THREE_TENTHS, 0.7) == "✗ Not yet. The rest."


def test_a_decimal_with_too_few_digits_is_called_close():
    assert "close" in says(NumberExercise(Fraction(1, 3)), 0.33)
    assert "close" in says(NumberExercise(Fraction(1, 3)), "0.33")
    assert "close" not in says(NumberExercise(Fraction(1, 3)), 0.3)


@given(st.integers(0, 10**40))
def test_a_count_that_is_out_by_one_is_wrong_however_large(n):
    assert check(NumberExercise(n), n)
    assert not check(NumberExercise(n), n + 1)
    assert n >= 10**12 or not check(NumberExercise(n), n + 1.0)


def test_a_tolerance_is_kept_to_and_stated():
    relative = NumberExercise(200.0, tolerance=0.05)
    absolute = NumberExercise(0, absolute_tolerance=0.1)
    assert check(relative, 191)
    assert "within 5%" in says(relative, 189)
    assert check(absolute, -0.09)
    assert "within ±0.1" in says(absolute, 0.11)


def test_a_list_is_matched_in_order_and_the_wrong_entry_is_named():
    exercise = NumberExercise(lambda: np.array([1, 3, 18]))
    for answer in ([1, 3, 18], "1, C(3,2), 18", "[1, 3, 18]", (x for x in (1, 3.0, "18"))):
        assert check(exercise, answer)
    assert "entry 2 of 3" in says(exercise, [1, 18, 3])
    assert "too few" in says(exercise, [1, 3])
    assert "needs a list" in says(exercise, 18)
    assert "order matters" in says(exercise, {1, 3, 18})
    assert not check(exercise, [1, ..., ...]).answered


def test_a_set_is_matched_in_any_order_but_without_repeats():
    exercise = NumberExercise(lambda: set(aw.states(5, 2)))
    assert check(exercise, [[3, 2], (4, 1)])
    assert "twice" in says(exercise, [[3, 2], [3, 2]])


def test_a_dict_may_leave_out_its_zeros():
    exercise = NumberExercise({1: 2, 2: 0, 3: 1})
    assert check(exercise, {3: 1, 1: 2})
    assert "entry for `3`" in says(exercise, {1: 2})


def test_the_right_answer_is_worked_out_only_for_a_real_attempt():
    exercise = NumberExercise(lambda: pytest.fail("too early"), hint="Count.")
    assert not any(check(exercise, blank).answered for blank in (..., None, "", "..."))
    assert hint(exercise).message == "Count."


# Choices

LETTERS = ChoiceExercise(["b", "e"], options="abcdef")


def test_choices_ignore_case_and_order_and_help_with_spelling():
    exercise = ChoiceExercise(["linear_chain", "product"], options=["linear_chain", "product", "b"])
    assert check(exercise, ["Product", "linear chain"])
    assert check(exercise, "product, linear_chain")
    assert "missing" in says(exercise, "product")
    assert "belong" in says(exercise, ["product", "b"])
    assert "Did you mean `product`" in says(exercise, "prodcut")


# Formulas

g, N, k = sympy.symbols("g N k", positive=True, integer=True)
HISTORIES = FormulaExercise(
    lambda g: aw.count_histories(g),
    domain={"g": range(1, 12)},
    mistakes=[Mistake("g!(g-1)!", "Pairs have no order.")],
)


@pytest.mark.parametrize(
    "answer",
    [
        "g!(g-1)!/2^(g-1)",
        "x_g = 2 g factorial(g-1)**2 / 2**g",
        "g!^2 / (g 2^(g-1))",
        "g! (g-1)(g-2)! 2^(1-g)",  # 0·∞ at g = 1.
        sympy.gamma(g + 1) * sympy.gamma(g) / 2 ** (g - 1),
        sympy.Product(sympy.binomial(k, 2), (k, 2, g)),
        lambda g: math.prod(math.comb(m, 2) for m in range(2, g + 1)),
    ],
    ids=range(7),
)
def test_a_formula_is_right_in_any_equivalent_form(answer):
    assert check(HISTORIES, answer).correct


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("g (g-1)!^2", "Pairs have no order."),
        ("(g-1)!", "At `g = 3`, your formula gives `2`. It should give `3`."),
        (1, "put it in quotes"),
        (N * g, "has `N` in it"),
        ("g +", "Couldn't read"),
        ("__import__('os')", "Couldn't read"),
        ("g^g^g^g^g", "too large"),
        ("g!!!!", "Couldn't read"),
        ("1/(g-g)", "Not yet"),
        ("sqrt(-g)", "no finite, real value"),
        ([1], "needs a formula in `g`"),
        (lambda g: g.size, "stopped with `AttributeError"),
    ],
    ids=range(12),
)
def test_a_wrong_formula_is_told_why(answer, words):
    assert words in says(HISTORIES, answer)


def test_a_cached_function_serves_as_a_formula_on_either_side():
    square = cache(lambda g: g * g)
    exercise = FormulaExercise(square, domain={"g": range(1, 6)})
    assert check(exercise, "g^2") and check(exercise, square)
    assert "It should give `4`" in says(exercise, cache(lambda g: g))


def test_formulas_are_compared_on_their_domain_alone():
    domain = {"N": range(1, 30), "k": range(1, 30)}
    assert check(FormulaExercise("N - k", domain=domain, where=lambda N, k: k <= N), "|k - N|")
    assert not check(FormulaExercise("N - k", domain=domain), "|k - N|")


def test_a_formula_of_real_numbers_is_allowed_only_rounding():
    exercise = FormulaExercise(lambda z: math.expm1(z), domain={"z": [0, 0.1, Fraction(1, 2)]})
    assert check(exercise, "exp(z) - 1")
    assert not check(exercise, "z + z^2/2 + z^3/6 + z^4/24")


# Functions

FACTORIAL = FunctionExercise(
    math.factorial,
    cases=range(6),
    mistakes=[Mistake(lambda n: math.prod(range(1, n)), "`range` stops short.")],
)


def test_a_function_is_compared_on_its_cases():
    assert check(FACTORIAL, lambda n: math.gamma(n + 1))
    assert "`f(3)` gives `3`. It should give `6`." in says(FACTORIAL, lambda n: max(n, 1))
    assert "stops short" in says(FACTORIAL, lambda n: math.factorial(max(n - 1, 0)))
    assert "needs a function" in says(FACTORIAL, 120)


def test_a_function_that_fails_is_told_the_call_and_the_line():
    def fact(n):
        return [1, 1, 2][n]

    def endless(n):
        return n * endless(n - 1)

    def silent(n):
        math.factorial(n)

    def stopped(n):
        raise KeyboardInterrupt

    assert "`fact(3)` stopped with `IndexError" in says(FACTORIAL, fact)
    assert "`return [1, 1, 2][n]`" in says(FACTORIAL, fact)
    assert "`endless(0)` stopped with `RecursionError" in says(FACTORIAL, endless)
    assert "`return`" in says(FACTORIAL, silent)
    assert "still running" in says(FACTORIAL, stopped)
    assert "TypeError" in says(FACTORIAL, lambda: 1)
    assert "ZeroDivisionError" in says(FACTORIAL, lambda n: (1 / x for x in range(2)))


def test_a_scaffold_is_unanswered_and_is_not_run():
    def empty(n):
        """n!"""

    def scaffold(n):
        while n != ...:
            pytest.fail("ran")

    def later(n):
        raise NotImplementedError

    assert not any(check(FACTORIAL, f).answered for f in (empty, scaffold, later, lambda n: ...))


def test_a_cached_function_is_treated_as_a_plain_one():
    @cache
    def fact(n):
        return [1, 1, 2][n]

    assert "`return [1, 1, 2][n]`" in says(FACTORIAL, fact)
    assert not check(FACTORIAL, cache(lambda n: n * ...)).answered


def test_a_function_may_return_true_for_1_and_false_for_0():
    exercise = FunctionExercise(lambda n: 0**n, cases=range(3))
    assert check(exercise, lambda n: n == 0)
    assert not check(exercise, lambda n: n > 0)


def test_a_function_may_change_its_arguments():
    exercise = FunctionExercise(lambda sizes: sizes[-1], cases=[[3, 2, 1]])
    assert check(exercise, lambda sizes: sizes.pop())
    assert "`f([3, 2, 1])` gives `3`" in says(exercise, lambda sizes: sizes.pop(0))


def test_a_function_may_return_symbols():
    x = sympy.Symbol("x")
    exercise = FunctionExercise(lambda y: (y + 1) ** 2, cases=[2, x])
    assert check(exercise, lambda y: y * y + 2 * y + 1)
    assert not check(exercise, lambda y: 4 * y + 1)


def test_a_judge_settles_what_cases_cannot():
    def judge(coin):
        rng = random.Random(1)
        heads = sum(coin(rng) for _ in range(400))
        return None if abs(heads - 200) < 50 else "The coin is biased."

    exercise = FunctionExercise(judge=judge)
    assert check(exercise, lambda rng: rng.randrange(2))
    assert "biased" in says(exercise, lambda rng: rng.randrange(4))
    assert "gives `'heads'`, which the check couldn't use" in says(exercise, lambda rng: "heads")
    assert "stopped with `AttributeError" in says(exercise, lambda rng: rng.toss())


# Asking, and what is shown


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: check("00.99", 1),
        lambda: check("98.1", 1),
        lambda: check(0.3, "00.1"),
        lambda: NumberExercise(1, tolerance=-1),
        lambda: NumberExercise(1, mistakes=[(2, "No.")]),
        lambda: FunctionExercise(abs),
        lambda: FunctionExercise(),
        lambda: ChoiceExercise("a", options=["a"]),
        lambda: check(ChoiceExercise("c", options="ab"), "a"),
        lambda: check(FormulaExercise("g", domain={"g": [1]}), "g"),
        lambda: check(FormulaExercise("1/g", domain={"g": [0, 1]}), "g"),
    ],
)
def test_a_wrong_label_or_a_faulty_exercise_is_refused(attempt):
    with pytest.raises(aw.InputError):
        attempt()


@pytest.mark.parametrize("exercise", [THREE_TENTHS, HISTORIES, FACTORIAL, LETTERS])
def test_a_students_text_is_not_markup(exercise):
    page = check(exercise, "<b>$x$ **y** [a](b)`")._repr_markdown_()
    assert not any(markup in page for markup in ("<b>", "$", "**y", "]("))


def test_a_solution_ends_with_its_code():
    exercise = NumberExercise(6, solution="It is $3!$.", code="answer = 6")
    assert solution(exercise).message == "It is $3!$.\n\n```python\nanswer = 6\n```"


def test_a_cell_shows_each_reply_once(tmp_path):
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path))
    shell.user_ns.update(check=check, hint=hint)
    try:
        with capture_output() as captured:
            shell.run_cell('check("00.1", ...)\nhint("00.1")', store_history=True)
    finally:
        InteractiveShell.clear_instance()
    first, second = (output.data["text/markdown"] for output in captured.outputs)
    assert "Not answered yet" in first
    assert "Hint" in second
