"""What holds for each guess of the course."""

import pytest

from aggwidgets.course import ChoiceGuess, exercises, guess

GUESSES = exercises.by_name("GUESSES")
SIGNS_OF_LATEX = set("$\\^")


def test_no_two_guesses_share_a_name():
    assert len(GUESSES) == sum(map(len, exercises.by_lesson("GUESSES").values()))


@pytest.mark.parametrize("name", GUESSES)
def test_its_truth_is_on_its_scale_and_its_reason_is_folded(name):
    asked, why = guess(name), GUESSES[name]._why  # Asking works the truth out, and checks it.
    bundle, _ = asked._repr_mimebundle_()
    asked.close()
    assert len(why.split()) >= 5
    assert why not in bundle["text/plain"]
    assert why in bundle["text/markdown"].partition("</summary>")[2]
    assert not SIGNS_OF_LATEX & set(visible(asked._html)), "a formula is not typeset"


def visible(html):
    return "".join(piece.partition(">")[2] for piece in html.split("<"))


@pytest.mark.parametrize(
    "question", ["Is $x open?", r"Is $\nosuchthing x$ known?", "Is $x^$ whole?"]
)
def test_that_check_would_notice_a_broken_formula(question):
    asked = guess(ChoiceGuess(question, options=["yes", "no"], right="no"))
    assert SIGNS_OF_LATEX & set(visible(asked._html))
