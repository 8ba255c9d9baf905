"""Mended weights, against their equations integrated plainly, and against the true process."""

import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import aggwidgets as aw
from aggwidgets.solvers.combinatorial import _carried, _mended
from aggwidgets.solvers.process import read_merges

pytestmark = pytest.mark.filterwarnings("ignore:Mended weights are weak")


def mended(*args, **options):
    return aw.predict(*args, weights="mended", **options)


def distance(a, b):
    return np.abs(a.mean - b.mean).sum() / (2 * a.k)


def plain_means(kernel, N, t):
    """The same mend on every size from 1 to N, on the clock t̃, with the series multiplied out."""
    s, k = np.arange(1, N + 1), N - t
    K, merged = aw.kernel(kernel)(s[:, None], s), s[:, None] + s

    def made(x):
        return np.bincount(merged.ravel(), (K * np.outer(x, x)).ravel() / 2)[1:]

    def slope(time, both):
        c, y = both[:N], both[N:]
        dc = made(c)[:N] - c * (K @ c)
        dc[-1] += made(c)[N:] @ (s + N) / N
        return np.append(dc, made(y)[:N] - y * np.maximum(K @ c - K.diagonal() / (2 * N), 0))

    def arrived(time, both):
        return both[:N].sum() - k / N

    arrived.terminal = True
    start = np.tile(s == 1, 2).astype(float)
    run = solve_ivp(slope, (0, 1e6), start, "DOP853", events=arrived, rtol=1e-9, atol=1e-40)
    y = run.y[N : N + t + 1, -1]
    mean = y * np.polynomial.polynomial.polypow(y, k - 1)[t::-1]
    return k * mean / mean.sum()


@pytest.mark.parametrize("kernel", ["linear_chain", "free_molecular", "product", "berry"])
@pytest.mark.parametrize("t", [4, 15])
def test_the_means_are_those_of_the_plain_equations_far_into_the_tail(kernel, t):
    assert mended(kernel, 24, t).mean[1 : t + 2] == pytest.approx(
        plain_means(kernel, 24, t), rel=0.01, abs=0
    )


@pytest.mark.parametrize(
    ("kernel", "t", "most"),
    [
        ("linear_chain", 42, 0.002),
        ("free_molecular", 42, 0.00025),
        ("(sg)^0.7", 42, 0.0035),
        ("condensation", 42, 0.0025),
        ("product", 42, 0.008),
        ("product", 54, 0.02),
    ],
)
def test_mending_brings_the_means_eight_times_closer(kernel, t, most):
    true = aw.solve(kernel, 60, t)
    error = distance(mended(kernel, 60, t), true)
    assert error < min(most, distance(aw.predict(kernel, 60, t), true) / 8)


def test_past_the_gel_point_the_product_kernels_error_falls_as_N_grows():
    errors = aw.error_over_N("product", [50, 200], 0.9, weights="mended", total_variation=False)
    assert errors.means[1] < errors.means[0] / 3


def test_spreads_distributions_and_states_are_mended_too():
    true, plain, better = (f("linear_chain", 30, 20) for f in (aw.solve, aw.predict, mended))
    for statistic in (lambda r: r.std, lambda r: r.distribution(1), lambda r: r.distribution(3)):
        before, after = (np.abs(statistic(r) - statistic(true)).sum() for r in (plain, better))
        assert after < before / 3
    assert sum(better.probability(state) for state in aw.states(30, 10)) == pytest.approx(1)


def test_the_error_functions_measure_the_mended_weights():
    true, guess = aw.solve("linear_chain", 14, 9), mended("linear_chain", 14, 9)
    total = sum(abs(true.probability(x) - guess.probability(x)) for x in aw.states(14, 5)) / 2
    one = aw.approximation_error("linear_chain", 14, 9, weights="mended")
    every = aw.error_over_t("linear_chain", 14, weights="mended")
    assert (one.total_variation, every.total_variation[9]) == pytest.approx((total, total))
    assert (one.means, every.means[9]) == pytest.approx([distance(guess, true)] * 2)
    assert "mended" in repr(one)


@pytest.mark.parametrize("kernel", ["constant", "additive", "2 + s + g"])
def test_the_integration_changes_nothing_where_the_method_is_exact(kernel):
    problem = read_merges(kernel, 80, 60)
    solution, _ = _mended.mended(problem, 1, lambda done, total: None)
    exact = mended(kernel, 80, 60)
    assert exact.is_exact
    assert np.abs(solution.means() - exact.mean[1:62]).sum() / 40 < 1e-4


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.sampled_from(sorted(aw.catalogue())), st.integers(1, 30), st.floats(0, 0.8))
def test_clusters_and_mass_add_up(kernel, N, theta):
    r = mended(kernel, N, int(theta * N))
    assert (r.mean.sum(), r.mean @ np.arange(N + 1)) == pytest.approx((r.k, N))
    assert r.variance.min() >= 0


def test_dimers_are_monomers_with_a_rescaled_kernel():
    dimers = mended("1 + sqrt(sg)", start={2: 20}, t=10)
    assert dimers.mean[::2] == pytest.approx(mended("1 + 2 sqrt(sg)", 20, 10).mean, rel=1e-5)


def test_a_constant_factor_changes_nothing():
    assert distance(mended("10^200 sqrt(sg)", 30, 15), mended("sqrt(sg)", 30, 15)) < 1e-7


def test_sizes_that_cannot_be_built_stay_empty():
    def no_trimers(s, g):
        return 1.0 * (s + g != 3)

    r = mended(no_trimers, 40, 14)
    assert r.mean[3] == 0
    assert distance(r, aw.solve(no_trimers, 40, 14)) < 0.01


def test_a_large_system_needs_only_the_sizes_that_it_can_reach():
    r, true = mended("free_molecular", 10**6, 30), aw.solve("free_molecular", 10**6, 30)
    assert r.mean[1:5] == pytest.approx(true.mean[1:5], rel=1e-3)


@pytest.mark.parametrize(
    ("kernel", "t", "cause"), [("product", 45, "gel point"), ("linear_chain", 56, "4 clusters")]
)
def test_weak_cases_warn(kernel, t, cause):
    with pytest.warns(UserWarning, match=cause):
        r = mended(kernel, 60, t)
    assert cause in r.note


def test_a_sound_case_is_quiet_and_says_what_it_is():
    with warnings.catch_warnings(action="error"):
        r = mended("product", 60, 20)
    assert not r.is_exact
    assert "heuristic" in repr(r)


@pytest.mark.parametrize(
    ("kernel", "N", "t", "cause"),
    [
        ("exp(sg)", 40, 10, "grow too fast"),
        ("turbulent", 40, 38, "settle|uneven"),
        ("exp(s+g)", 60, 40, "contradict"),  # They would give 20 trimers, for one giant.
        ("continuum", 20_000, 10_001, "reach only"),
    ],
)
def test_a_breakdown_is_refused(kernel, N, t, cause):
    with pytest.raises(aw.OutOfReachError, match=cause):
        mended(kernel, N, t)


def test_bad_arguments_are_named():
    with pytest.raises(aw.InputError, match="weights = 'better'"):
        aw.predict("product", 5, 3, weights="better")
    with pytest.raises(aw.InputError, match="weights = None"):
        aw.error_over_t("constant", 5, weights=None)
    with pytest.raises(aw.InputError, match="Leave precision out"):
        mended("product", 5, 3, precision=30)


def test_a_copy_keeps_its_weights():
    r = mended("linear_chain", 30, 20)
    assert pickle.loads(pickle.dumps(r)).distribution(1) == pytest.approx(r.distribution(1))


def test_other_steps_reuse_the_integration(monkeypatch):
    mended("free_molecular", 100, 80)
    monkeypatch.setattr(_carried, "surroundings", None)
    assert mended("free_molecular", 100, 20).mean.sum() == pytest.approx(80)
