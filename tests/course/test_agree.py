from fractions import Fraction

import numpy as np
import pytest
import sympy

from aggwidgets import InputError
from aggwidgets.course import agree

x = sympy.Symbol("x")


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (Fraction(1, 3), 1 / 3),
        (np.array([0.1 + 0.2, 0]), [0.3, 0]),
        ((x + 1) ** 2, x**2 + 2 * x + 1),
        (10**400, 10**400),
    ],
)
def test_equal_values_agree(a, b):
    assert repr(agree({"a": a, "b": b})).endswith("They agree.")


@pytest.mark.parametrize(
    ("a", "b"),
    [(10**30, 10**30 + 1), (1.0, 1.001), (np.nan, np.nan), (x, x**2), ([1, 2], [1, 3]), (0, 1e-30)],
)
def test_values_that_differ_raise(a, b):
    with pytest.raises(AssertionError, match="They differ"):
        agree({"a": a, "b": b})


def test_a_tolerance_is_stated():
    assert "within 1%" in repr(agree({"a": 100, "b": 100.5}, within=0.01))


@pytest.mark.parametrize("sides", [{"a": 1}, {"a": [], "b": []}, {"a": [1], "b": [1, 2]}])
def test_a_check_that_compares_nothing_is_refused(sides):
    with pytest.raises(InputError):
        agree(sides)


def test_headings_stay_text():
    assert "<b>" not in agree({"<b>": {"<b>": 1}, "c": {"<b>": 1}}, by="<b>")._repr_html_()


def test_a_notebook_shows_a_disagreement_as_its_table_with_no_traceback():
    with pytest.raises(AssertionError) as caught:
        agree({"a": 1, "b": 2})
    assert caught.value._render_traceback_() == ["a  b", "1  2", "✗ They differ."]
