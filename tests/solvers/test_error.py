"""The distance between `predict` and `solve`, against the same sums by enumeration."""

from fractions import Fraction

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.solvers import _error
from aggwidgets.solvers.exact import _cost
from tests.reference import brute_force, moments

RATES = {
    "product": lambda s, g: s * g,
    "chain": lambda s, g: Fraction(s + g, s * g),
    "linear": lambda s, g: 2 + s + g,
    "with zeros": lambda s, g: int({s, g} != {2}),
}


def by_enumeration(rate, N, t):
    true, predicted = (brute_force(rate, [1] * N, t, each) for each in (True, False))
    means = sum(abs(moments(true, s)[0] - moments(predicted, s)[0]) for s in range(1, N + 1))
    total = sum(abs(true[state] - predicted[state]) for state in true)
    return float(means / (2 * (N - t))), float(total / 2)


@pytest.mark.parametrize("name", RATES)
def test_both_distances_are_those_of_enumeration(name):
    rate = RATES[name]
    expected = np.array([by_enumeration(rate, 9, t) for t in range(9)])
    over_t = aw.error_over_t(rate, 9)
    assert (over_t.t.tolist(), over_t.note) == (list(range(9)), "")
    np.testing.assert_allclose(over_t.means, expected[:, 0], rtol=0, atol=1e-13)
    np.testing.assert_allclose(over_t.total_variation, expected[:, 1], rtol=0, atol=1e-13)
    one = aw.approximation_error(rate, 9, 6)
    assert [one.means, one.total_variation] == pytest.approx(expected[6], abs=1e-13)
    over_N = aw.error_over_N(rate, [9, 7], 0.7)
    assert (over_N.N.tolist(), over_N.t.tolist()) == ([9, 7], [6, 5])
    pairs = np.transpose([over_N.means, over_N.total_variation])
    np.testing.assert_allclose(pairs, [expected[6], by_enumeration(rate, 7, 5)], rtol=0, atol=1e-13)


@pytest.mark.parametrize("N", [14, 10_000])
def test_the_compiled_form_gives_the_same_distances(N, monkeypatch):
    expected = aw.error_over_t("free_molecular", N, last=12)
    monkeypatch.setattr(_cost, "_master_cost", lambda *_: _cost.Cost(_cost.MASTER, 0, "ranked", 1))
    compiled = aw.error_over_t("free_molecular", N, last=12)
    assert expected.total_variation[-1] > 1e-9
    np.testing.assert_allclose(compiled.means, expected.means, rtol=0, atol=1e-13)
    np.testing.assert_allclose(
        compiled.total_variation, expected.total_variation, rtol=0, atol=1e-13
    )


def test_the_product_kernel_is_first_wrong_at_five_monomers_and_three_merges():
    assert aw.error_over_t("product", 4).total_variation.max() < 1e-14
    wrong = aw.error_over_t("product", 5).total_variation > 1e-14
    assert np.flatnonzero(wrong).tolist() == [3]


@pytest.mark.parametrize("last", [None, 0, 16, 20])
def test_the_integral_gives_the_same_means_as_the_states(last):
    by_states = aw.error_over_t("product", 36, last=last)
    by_integral = aw.error_over_t("product", 36, last=last, total_variation=False)
    np.testing.assert_allclose(by_integral.means, by_states.means, rtol=0, atol=1e-12)
    assert (by_states.means <= by_states.total_variation + 1e-13).all()
    assert np.isnan(by_integral.total_variation).all()
    assert "skipped" in by_integral.note


def test_past_the_states_reach_the_means_go_on_and_the_total_variation_says_why_not(monkeypatch):
    monkeypatch.setattr(_error, "_FIRST_STATES", 1000)
    over_t, one = aw.error_over_t("product", 120), aw.approximation_error("product", 120, 100)
    difference = aw.predict("product", 120, 100).mean - aw.solve("product", 120, 100).mean
    assert [over_t.means[100], one.means] == pytest.approx([abs(difference).sum() / 40] * 2)
    first = np.isnan(over_t.total_variation).argmax()
    assert first > 10
    assert f"from t = {first} on" in over_t.note
    assert "–" in repr(over_t)
    with pytest.raises(aw.NotAvailableError, match="too many"):
        _ = one.total_variation
    assert "from N = 120 on" in aw.error_over_N("product", [10, 120], 0.8).note


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: aw.error_over_t("linear_chain", 500, **options),
        lambda **options: aw.error_over_N("linear_chain", [10, 500], 0.9, **options),
        lambda **options: aw.approximation_error(
            "product", 500, 400, total_variation=True, **options
        ),
    ],
)
def test_work_out_of_reach_is_refused_before_any_of_it_begins(call):
    with pytest.raises(aw.OutOfReachError, match="states"):
        call(progress=lambda done, total: pytest.fail("The work began."))


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: aw.error_over_t("linear_chain", 20, **options),
        lambda **options: aw.error_over_t("product", 70, total_variation=False, **options),
        lambda **options: aw.error_over_N("linear_chain", [10, 15, 20], 0.8, **options),
    ],
)
def test_progress_never_goes_back(call):
    shares = []
    call(progress=lambda done, total: shares.append(done / total))
    assert len(set(shares)) > 5
    assert shares == sorted(shares)
    assert shares[-1] <= 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: aw.error_over_N("product", 10, 0.5), "Ns = 10"),
        (lambda: aw.error_over_N("product", [], 0.5), r"Ns = \[\]"),
        (lambda: aw.error_over_N("product", [10, 2.5], 0.5), "each of Ns = 2.5"),
        (lambda: aw.error_over_N("product", [10], 60), "theta = 60"),
        (lambda: aw.error_over_t("product", 10, last=10), "last = 10"),
        (lambda: aw.error_over_t("product", 10, total_variation="no"), "total_variation = 'no'"),
        (lambda: aw.error_over_t("5 - s - g", 10), "negative"),
        (lambda: aw.approximation_error("(s-g)^2", 10, 3), "stuck"),
    ],
)
def test_bad_arguments_name_the_cause(call, message):
    with pytest.raises(aw.InputError, match=message):
        call()
