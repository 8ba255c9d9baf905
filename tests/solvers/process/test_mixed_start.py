"""The counting method from a mixture, for K = A + B(s+g)."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import aggwidgets as aw

KERNELS = st.sampled_from(["constant", "additive", "2 + s + g", "s + g - 1.5", "500 - s - g"])


def starts(most_sizes):
    return st.dictionaries(st.integers(1, 9), st.integers(1, 4), min_size=2, max_size=most_sizes)


@given(KERNELS, starts(4), st.floats(0, 1))
def test_the_means_are_those_of_the_master_equation(kernel, start, share):
    t = min(round(share * (sum(start.values()) - 1)), 8)
    result, true = aw.predict(kernel, start=start, t=t), aw.solve(kernel, start=start, t=t)
    assert (result.is_exact, true.method) == (True, "master equation")
    assert_allclose(result.mean, true.mean, rtol=1e-11)
    assert result.clusters[result.k] == 1


@given(KERNELS, starts(2), st.floats(0, 1))
def test_from_two_sizes_so_is_the_spread(kernel, start, share):
    t = round(share * (sum(start.values()) - 1))
    result, true = aw.predict(kernel, start=start, t=t), aw.solve(kernel, start=start, t=t)
    assert_allclose(result.variance, true.variance, rtol=1e-9, atol=1e-12)
    for g in np.flatnonzero(true.mean).tolist():
        s = min(start)
        assert result.covariance(s, g) == pytest.approx(true.covariance(s, g), abs=1e-11)


def test_a_small_spread_among_a_thousand_clusters_keeps_its_digits():
    result, true = (f("2+s+g", start={1: 999, 3: 1}, t=3) for f in (aw.predict, aw.solve))
    assert_allclose(result.variance, true.variance, rtol=1e-5)


def test_solve_counts_past_the_reach_of_the_master_equation():
    result = aw.solve("2 + s + g", start={1: 200, 2: 100}, t=240)
    assert (result.source, result.method) == ("solve", "combinatorial")
    assert_allclose(result.mean[1:4], [17.02966561, 10.72589343, 6.17280443], atol=1e-8)
    assert pickle.loads(pickle.dumps(result)).covariance(1, 2) == result.covariance(1, 2)
    with pytest.raises(aw.NotAvailableError, match=r"no largest cluster. Use simulate"):
        _ = result.largest


@pytest.mark.slow
@pytest.mark.parametrize("start", [{1: 500, 2: 500}, {1: 600, 2: 300, 7: 100}])
def test_a_thousand_clusters_agree_with_the_simulator_within_five_standard_errors(start):
    result = aw.predict("additive", start=start, t=800)
    runs = aw.simulate("additive", start=start, t=800, runs=20_000, seed=1)
    often = result.mean > 0.01
    assert (abs(result.mean - runs.mean)[often] < 5 * runs.stderr[often]).all()
    assert_allclose([result.moment(0), result.moment(1)], [200, result.N], rtol=1e-9)
    if len(start) == 2:  # The standard error of a spread is about 1/√(2 runs) = 0.5% of it.
        assert_allclose(result.std[1:6], runs.std[1:6], rtol=0.025)


def test_from_three_sizes_there_is_no_spread():
    result = aw.predict("additive", start=[1, 1, 2, 3], t=2)
    assert not hasattr(result, "std")
    assert list(result.columns()) == ["s", "mean"]
    assert aw.plot(result).has_data()


@pytest.mark.parametrize(
    ("kernel", "options", "message"),
    [
        ("product", {}, "mixes sizes.*Use solve"),
        ("s + g - 2", {}, "positive"),
        ("additive", {"precision": 30}, "precision"),
        ("additive", {"t": None, "time": 1}, "after t merges"),
        ("additive", {"start": {1: 1000, 2: 1}}, "limit is 1,000. Use simulate"),
        ("additive", {"start": range(1, 900), "t": 800}, "too many different masses"),
    ],
)
def test_what_cannot_be_counted_is_refused(kernel, options, message):
    with pytest.raises(aw.InputError, match=message):
        aw.predict(kernel, **{"start": {1: 3, 2: 2}, "t": 2, **options})
