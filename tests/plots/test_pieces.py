"""Numbers, axes and text, which every picture uses."""

import csv
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aggwidgets.plots import _svg
from aggwidgets.plots._axis import Axis
from aggwidgets.plots._chart import Chart
from aggwidgets.plots._export import to_csv
from aggwidgets.plots._theme import BLUE
from aggwidgets.plots.text._numbers import number


@pytest.mark.parametrize(
    "value, written",
    [
        (31416 * 10**50_000, "3.142 × 10⁵⁰⁰⁰⁴"),
        (-(10**400), "−1 × 10⁴⁰⁰"),
        (Fraction(2, 3 * 10**9000), "6.667 × 10⁻⁹⁰⁰¹"),
        (Fraction(31, 42), "0.7381"),
        (999_999_999_999, "999,999,999,999"),
    ],
    ids=range(5),
)
def test_numbers_of_any_size_are_written_short(value, written):
    assert number(value) == written


@given(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=5))
def test_a_fitted_axis_holds_its_data_and_its_ticks(values):
    scale = Axis().fitted([np.array(values)])
    shares = scale.share([*values, *(value for value, _ in scale.ticks(6))])
    assert shares.min() > -1e-6 and shares.max() < 1 + 1e-6


@given(st.text(), st.lists(st.floats(), max_size=5), st.booleans())
def test_a_chart_of_any_words_and_numbers_is_well_formed(words, y, log):
    chart = Chart(Axis("s"), Axis("n", log=log), title=words)
    chart.line(range(len(y)), y, BLUE, label=words)
    root = ElementTree.fromstring(chart.svg(words))
    assert not any("nan" in part.get("d", "") or "inf" in part.get("d", "") for part in root.iter())


def test_markup_in_text_stays_text():
    words = '<script>alert("&")</script>'
    assert ElementTree.fromstring(_svg.text(0, 0, words)).text == words


def test_a_table_keeps_every_digit_and_starts_no_spreadsheet_formula():
    table = to_csv({"=name": ["@x", "y"], "n": [2**53 + 1, Fraction(-1, 3)]}).decode()
    rows = list(csv.reader(table.splitlines()))
    assert rows == [["'=name", "n"], ["'@x", "9007199254740993"], ["y", "-1/3"]]
