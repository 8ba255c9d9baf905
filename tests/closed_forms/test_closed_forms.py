from fractions import Fraction

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets import closed_forms

CASES = [(N, k) for N in (1, 2, 6, 12) for k in range(1, N + 1)]


@pytest.mark.parametrize(
    "kernel",
    [
        *closed_forms.SOLVED,
        aw.kernel("linear_chain", alpha=-2),
        aw.kernel("condensation", A=0),
        aw.kernel("condensation", A=2.5),
        aw.kernel("constant_additive", A="7/3"),
    ],
    ids=str,
)
def test_table_one_agrees_with_the_recursion(kernel):
    closed = [closed_forms.omega(kernel, g) for g in range(1, 21)]
    assert closed == list(aw.omega(kernel, 20, precision="rational")[1:])
    assert aw.omega(kernel, 20)[1:] == pytest.approx([float(w) for w in closed], rel=1e-12)


def test_an_irrational_power_agrees_with_the_recursion():
    K = aw.kernel("linear_chain", alpha=0.5)
    assert abs(closed_forms.omega(K, 12) / aw.omega(K, 12, precision=30)[12] - 1) < 1e-28


def test_what_has_no_closed_form_or_no_float_is_refused():
    with pytest.raises(aw.InputError, match="isn't in Table I"):
        closed_forms.omega("continuum", 3)
    with pytest.raises(aw.OutOfReachError, match="precision=15"):
        aw.omega("product", 500)


@pytest.mark.parametrize(("N", "k"), CASES)
def test_the_simplified_moments_agree_with_the_recursion(N, k):
    constant, additive, chain = (
        aw.predict(name, N, N - k, precision="rational")
        for name in ("constant", "additive", "linear_chain")
    )
    for s in range(1, N + 1):
        mean = constant.mean[s]
        assert closed_forms.constant_mean(N, k, s) == mean
        assert closed_forms.constant_pairs(N, k, s) == constant.variance[s] + mean**2 - mean
        assert closed_forms.additive_mean(N, k, s) == additive.mean[s]
        assert closed_forms.linear_chain_mean(N, k, s) == chain.mean[s]
        P = constant.distribution(s)
        assert list(closed_forms.constant_distribution(N, k, s, precision="rational")) == list(P)
        np.testing.assert_allclose(closed_forms.constant_distribution(N, k, s), P.astype(float))


def test_the_alternating_sum_keeps_its_tail_at_the_values_of_figure_6b():
    exact = closed_forms.constant_distribution(100_000, 600, 5, precision="rational")[:120]
    floats = closed_forms.constant_distribution(100_000, 600, 5)[:120]
    assert exact[-1] < Fraction(1, 10**100)
    np.testing.assert_allclose(floats, exact.astype(float), rtol=1e-13)


@pytest.mark.parametrize(("N", "k", "s", "total"), [(100_000, 600, 5, 32.9), (100, 80, 2, 36_777)])
def test_equation_37_needs_normalising(N, k, s, total):
    printed = closed_forms.constant_distribution_approximate(N, k, s, normalised=False)
    assert printed.sum() == pytest.approx(total, rel=2e-3)
    normalised = closed_forms.constant_distribution_approximate(N, k, s)
    assert normalised == pytest.approx(printed / printed.sum())


def test_at_a_million_monomers_a_closed_form_answers_or_refuses():
    N, k = 10**6, 400_000
    assert closed_forms.constant_mean(N, k, 1) == Fraction(k * (k - 1), N - 1)
    pairs = Fraction(k * (k - 1) ** 2 * (k - 2), (N - 1) * (N - 2))
    assert closed_forms.constant_pairs(N, k, 1) == pairs
    for mean in ("constant_mean", "additive_mean", "linear_chain_mean"):
        with pytest.raises(aw.OutOfReachError, match="Use predict"):
            getattr(closed_forms, mean)(N, k, 300_000)
