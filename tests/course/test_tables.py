"""Tables I–III: each formula that they print is checked by another road."""

from fractions import Fraction
from functools import cache
from math import comb, factorial, perm

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets import closed_forms
from aggwidgets.closed_forms._table import omega_latex
from aggwidgets.course import figures


@cache
def table(number):
    return getattr(figures, f"table_{number}")()


def test_table_1_has_the_eight_closed_forms_and_the_recursion_agrees_with_them():
    assert list(table(1).data) == list(closed_forms.SOLVED) and len(table(1).data) == 8
    for name, omegas in table(1).data.items():
        assert omegas == [closed_forms.omega(name, g) for g in range(1, 6)]
        assert omega_latex(name) in table(1).markdown


def linear_chain_mean(N, k, s, top):
    """Table I's formula, with the falling factorial (j + k + top − 2)_top in its numerator."""
    above = sum((-1) ** (k - 1 - j) * comb(k - 1, j) * perm(j + k + top - 2, top) for j in range(k))
    below = sum((-1) ** (k - j) * comb(k, j) * perm(j + k + N - 1, N) for j in range(k + 1))
    return Fraction(comb(N, s) * factorial(s) * s * k * above, below)


def test_table_1_corrects_the_linear_chain_mean():
    assert "(j+k+N-s-2)_{N-s}" in table(1).markdown
    for k in range(2, 12):
        means = aw.predict("linear_chain", 12, 12 - k, precision="rational").mean
        assert all(linear_chain_mean(12, k, s, 12 - s) == means[s] for s in range(1, 14 - k))
    assert linear_chain_mean(12, 4, 3, top=9) == Fraction(56, 65)
    assert linear_chain_mean(12, 4, 3, top=12) == 4928


def test_table_2_has_twelve_kernels_that_are_all_valid_rates():
    assert len(table(2).data) == 12
    for name, omegas in table(2).data.items():
        K = aw.kernel(name)
        # A trimer has three histories, and ω_3 = x_3/2!.
        assert omegas[:3] == pytest.approx([1, K(1, 1), 3 * K(1, 1) * K(1, 2) / 2])
        assert min(omegas) > 0


@pytest.mark.parametrize(
    ("kernel", "divisor", "left_side"),
    [
        ("inverse_product", lambda g: g, lambda g: g * (g - 1)),
        (aw.kernel("inverse_sum", A=3), lambda g: 1, lambda g: g * (g - 1) + 3 * g - 3),
    ],
)
def test_the_series_solves_table_2s_equations_although_it_is_not_zero(kernel, divisor, left_side):
    omega = aw.omega(kernel, 10, precision="rational")
    y = {g: omega[g] / (factorial(g) * divisor(g)) for g in range(1, 11)}
    assert y[1] == 1
    for g in y:  # The coefficients of z^g on the two sides.
        assert left_side(g) * y[g] == sum(y[h] * y[g - h] for h in range(1, g)) / Fraction(2)


def test_table_3_calls_exact_just_the_kernels_whose_error_is_zero():
    exact = {K.name for K, row in table(3).data.items() if row["is_exact"]}
    assert exact == {"constant", "additive", "constant_additive"}
    assert {K.name for K in table(3).data} == set(closed_forms.SOLVED)
    for K, row in table(3).data.items():
        true = aw.solve(K, 40, 35, method="master equation")
        error = np.abs(true.mean - aw.predict(K, 40, 35).mean).sum() / (2 * true.k)
        assert row["error"][35] == pytest.approx(error, abs=1e-9)
        assert (error < 1e-12) == row["is_exact"]


def test_table_3_precision_grows_towards_the_constant_kernel_and_falls_past_the_gel_point():
    def error(name, t=20, **parameters):
        return table(3).data[aw.kernel(name, **parameters)]["error"][t]

    half, one, two = (error("linear_chain", alpha=alpha) for alpha in (0.5, 1, 2))
    assert half < one < two
    assert error("condensation", A=10) < error("condensation", A=1) < error("product")
    assert error("product", t=35) > 100 * error("product", t=10)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_no_formula_breaks_a_row_of_the_markdown(number):
    rows = [line for line in table(number)._repr_markdown_().splitlines() if line.startswith("|")]
    assert len(rows) >= 10 and len({row.count("|") for row in rows}) == 1
    assert all(cell.count("$") % 2 == 0 for row in rows for cell in row.split("|"))


def test_a_notebook_heads_a_table_with_its_title_and_the_saved_file_adds_its_number():
    assert table(1)._repr_markdown_().startswith("**The solved kernels**\n\n|")
    assert table(1).markdown.startswith("**After Table I: the solved kernels**\n\n|")
