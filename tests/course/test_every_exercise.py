"""What holds for each of the course's exercises."""

import ast
import re
from functools import cache
from inspect import cleandoc

import pytest

from aggwidgets.course import FormulaExercise, FunctionExercise, check, hint, solution
from aggwidgets.course.checking._exercise import computed
from aggwidgets.course.exercises import by_name
from aggwidgets.course.exercises._numbers import NAMES
from tests.course.natural_answers import ANSWERS
from tests.course.rewriting import rewritten

EXERCISES = by_name("EXERCISES")
MISTAKES = [
    pytest.param(label, mistake, id=f"{label}-{number}")
    for label, exercise in EXERCISES.items()
    for number, mistake in enumerate(exercise._mistakes, start=1)
]
each_exercise = pytest.mark.parametrize("label", EXERCISES)


@cache
def worked_answer(code):
    """Run a solution's code, and return what its last statement defines."""
    namespace = {}
    exec("import aggwidgets as aw", namespace)
    exec(code, namespace)
    last = ast.parse(code).body[-1]
    return namespace[last.name if isinstance(last, ast.FunctionDef) else last.targets[0].id]


@each_exercise
def test_the_worked_solution_passes(label):
    feedback = check(label, worked_answer(EXERCISES[label]._code))
    assert feedback.correct, feedback


def misjudged(label, right, wrong):
    """The right answers that are rejected, and the wrong ones that are accepted."""
    rejected = [(x, feedback) for x in right if not (feedback := check(label, x))]
    return rejected + [(x, feedback) for x in wrong if (feedback := check(label, x))]


@each_exercise
def test_the_answer_passes_in_other_forms_and_near_misses_do_not(label):
    exercise = EXERCISES[label]
    assert not misjudged(label, *rewritten(exercise, worked_answer(exercise._code)))


@pytest.mark.parametrize("number", NAMES)
def test_a_first_edition_answer_passes_as_people_write_it(number):
    if isinstance(EXERCISES[NAMES[number]], FunctionExercise):
        assert number not in ANSWERS
    else:
        assert not misjudged(number, *ANSWERS[number])


@pytest.mark.parametrize(("label", "mistake"), MISTAKES)
def test_an_anticipated_mistake_fails_with_its_own_feedback(label, mistake):
    takes_a_function = isinstance(EXERCISES[label], FunctionExercise | FormulaExercise)
    feedback = check(label, mistake.answer if takes_a_function else computed(mistake.answer))
    assert feedback.answered
    assert not feedback.correct
    assert cleandoc(mistake.feedback) in feedback.message


@each_exercise
def test_no_answer_is_harmless_and_nonsense_is_wrong(label):
    assert not check(label, ...).answered
    for nonsense in (object(), "<i>no idea</i>", lambda *_: object()):
        feedback = check(label, nonsense)
        assert feedback.answered
        assert not feedback.correct
        assert "<i>" not in feedback.message


@each_exercise
def test_it_computes_its_answer_and_has_help_and_mistakes(label):
    exercise = EXERCISES[label]
    assert callable(exercise._right) or getattr(exercise, "_judge", None)
    assert exercise._hint
    assert exercise._solution
    feedbacks = [mistake.feedback for mistake in exercise._mistakes]
    assert feedbacks
    for text in (hint(label).message, solution(label).message, exercise._remark, *feedbacks):
        assert not re.search("[\a\b\f\r\t\v]", text), "LaTeX needs a raw string"
        assert text.count("$") % 2 == 0
