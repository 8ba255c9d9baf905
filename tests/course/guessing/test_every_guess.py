"""What holds for each guess of the course."""

import pytest

from aggwidgets.course import exercises, guess

GUESSES = exercises.by_name("GUESSES")


def test_no_two_guesses_share_a_name():
    assert len(GUESSES) == sum(map(len, exercises.by_lesson("GUESSES").values()))


@pytest.mark.parametrize("name", GUESSES)
def test_its_truth_is_on_its_scale_and_its_reason_is_folded(name):
    asked, why = guess(name), GUESSES[name]._why  # Asking works the truth out, and checks it.
    assert len(why.split()) >= 5
    assert why not in repr(asked)
    assert why in asked._repr_markdown_().partition("</summary>")[2]
