"""`solve`: its three methods against enumeration, each other, and the authors' simulations."""

from fractions import Fraction
from math import comb, factorial

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.solvers.exact import _cost, _master, _ranked, _sparse
from aggwidgets.solvers.exact._counting import state_counts
from aggwidgets.solvers.lushnikov._family import log_connected
from aggwidgets.solvers.process import read_merges
from tests.reference import brute_force, moments, reference_files

RATES = {
    "linear_chain": lambda s, g: Fraction(1, s) + Fraction(1, g),
    "product": lambda s, g: s * g,
    "(s+g)^2": lambda s, g: (s + g) ** 2,
    "2 + 3(s+g)": lambda s, g: 2 + 3 * (s + g),
    "1 + s^2 g^2": lambda s, g: 1 + s**2 * g**2,
}


@pytest.fixture(params=["sparse", "ranked"])
def form(request, monkeypatch):
    """Makes the master equation take one of its two float64 forms, whatever the size."""
    estimate = _cost.Cost(_cost.MASTER, 0, request.param, states=1)
    monkeypatch.setattr(_cost, "_master_cost", lambda *_: estimate)
    _master.walks.clear()
    yield request.param
    _master.walks.clear()


def assert_is(result, truth, rel):
    """Every quantity of a result is that of {sizes: probability}. With rel = 0, exactly."""

    def same(ours, theirs):
        assert abs(ours - theirs) <= rel * theirs

    for state in aw.states(result.N, result.k):
        same(result.probability(state), truth.get(state.sizes, 0))
    for s in range(1, result.N + 1):
        mean, variance = moments(truth, s)
        same(result.mean[s], mean)
        same(result.variance[s], variance)
        P = result.distribution(s)
        assert len(P) == result.k + 1
        for n in range(result.k + 1):
            same(P[n], sum(p for state, p in truth.items() if state.count(s) == n))


@pytest.mark.parametrize("kernel", RATES)
@pytest.mark.parametrize("N", [1, 2, 3, 8])
@pytest.mark.usefixtures("engine")
def test_the_method_that_solve_picks_agrees_with_enumeration(kernel, N):
    for t in range(N):
        truth = brute_force(RATES[kernel], [1] * N, t)
        assert_is(aw.solve(kernel, N, t), truth, 1e-11)
        assert_is(aw.solve(kernel, N, t, precision="rational"), truth, 0)


@pytest.mark.parametrize(
    "sizes", [[1], [1] * 9, [3] * 5, [1, 1, 1, 2, 2, 2], [7, 4, 1, 1], [6, 4, 4, 2], [5, 3]]
)
def test_both_fast_forms_agree_with_enumeration_from_any_start(form, sizes):
    for t in range(len(sizes)):
        result = aw.solve("linear_chain", t=t, start=sizes)
        assert_is(result, brute_force(RATES["linear_chain"], sizes, t), 1e-12)


@pytest.mark.parametrize("kernel", RATES)
@pytest.mark.parametrize("start", [{2: 6}, {1: 3, 2: 2, 4: 1}])
def test_t_counts_merges_from_the_start(kernel, start):
    sizes = aw.State(start).sizes
    for t in range(len(sizes)):
        truth = brute_force(RATES[kernel], sizes, t)
        result = aw.solve(kernel, sum(sizes), t, start=start)
        assert (result.k, result.is_exact) == (6 - t, True)
        assert_is(result, truth, 1e-11)
    assert_is(aw.solve(kernel, t=t, start=start, precision="rational"), truth, 0)


@pytest.mark.parametrize(
    ("kernel", "options", "method"),
    [
        ("constant", {}, "combinatorial"),
        ("constant_additive", {"precision": "rational"}, "combinatorial"),
        ("(s+1)(g+1) - sg", {"start": {2: 5}}, "combinatorial"),
        (lambda s, g: 3 + s + g, {}, "combinatorial"),
        ("product", {}, "random-graph integral"),
        (lambda s, g: 7 * s * g, {"start": {2: 5}}, "random-graph integral"),
        ("product", {"precision": 30}, "master equation"),
        ("1 + sg", {}, "master equation"),
        ("(s+g)^2", {}, "master equation"),
        ("additive", {"start": {1: 4, 2: 3}}, "master equation"),
    ],
)
def test_solve_reports_its_method(kernel, options, method):
    result = aw.solve(kernel, 10, 4, **options)
    assert (result.source, result.method, result.is_exact) == ("solve", method, True)


@pytest.mark.parametrize(
    ("kernel", "N", "steps"),
    [
        ("constant", 45, [1, 20, 43]),
        ("2 + 3(s+g)", 45, [1, 20, 43]),
        ("additive", 100_000, [12, 35]),
        ("product", 45, [2, 15, 16, 22, 31, 32, 40, 43]),
        ("product", 500, [2, 3, 17, 40]),
        ("product", 1000, [5, 33]),
    ],
)
def test_the_other_two_methods_agree_with_the_master_equation(kernel, N, steps):
    for t in steps:
        ours, master = aw.solve(kernel, N, t), aw.solve(kernel, N, t, method="master equation")
        assert ours.method != master.method
        close = {"rtol": 1e-9, "atol": 1e-100}
        np.testing.assert_allclose(ours.mean, master.mean, **close)
        np.testing.assert_allclose(ours.variance, master.variance, **close)
        for s in (1, 2, t // 2 + 1, t + 1):
            np.testing.assert_allclose(ours.distribution(s), master.distribution(s), **close)
        one_large = aw.State({t + 1: 1, 1: N - t - 1})
        np.testing.assert_allclose(
            ours.probability(one_large), master.probability(one_large), **close
        )


def test_batches_do_not_change_the_answer(form, monkeypatch):
    monkeypatch.setattr(_ranked, "_BATCH", 3)
    monkeypatch.setattr(_sparse, "_BATCH", 20)
    truth = brute_force(RATES["(s+g)^2"], [1] * 12, 8)
    assert_is(aw.solve("(s+g)^2", 12, 8), truth, 1e-12)


def test_the_smallest_cases_in_which_eq_21_is_wrong():
    assert aw.solve("product", 5, 3, precision="rational").probability([4, 1]) == Fraction(31, 42)
    assert aw.solve("(s+g)^2", 5, 3, precision="rational").mean[1] == Fraction(168, 221)


def test_values_from_an_independent_program():
    past_the_gel_point = aw.solve("product", 100, 90).mean
    assert past_the_gel_point[[1, 91]] == pytest.approx([7.84372391, 0.29896857], abs=1e-8)


def test_the_authors_simulation_past_the_gel_point_is_within_four_standard_errors():
    # Their other simulation takes millions of states, and is checked in benchmarks/solve.py.
    (file,) = (file for file in reference_files("simulated") if file.kernel == "product")
    result = aw.solve(file.kernel, file.N, file.t)
    often = np.flatnonzero(result.mean * file.runs > 100)
    assert len(often) > 8
    for s in often:
        assert abs(file.mean[s] - result.mean[s]) < 4 * result.std[s] / file.runs**0.5
        fourth = result.distribution(s) @ (np.arange(result.k + 1) - result.mean[s]) ** 4
        stderr = ((fourth - result.variance[s] ** 2) / file.runs) ** 0.5
        assert abs(file.std[s] ** 2 - result.variance[s]) < 4 * stderr


@pytest.mark.parametrize("t", [250, 498])
def test_the_integral_holds_its_identities_at_500_monomers(t):
    result, sizes = aw.solve("product", 500, t), np.arange(501)
    assert result.mean @ sizes == pytest.approx(500, rel=1e-10)
    P, n = result.distribution(2), np.arange(result.k + 1)
    assert P @ n == pytest.approx(result.mean[2], rel=1e-9)
    assert P @ (n - P @ n) ** 2 == pytest.approx(result.variance[2], rel=1e-9)


def test_the_odds_of_the_last_two_clusters_are_those_of_a_finite_sum():
    # With u = e^{−τ}, C_g is a polynomial, and the integral can be done term by term.
    N = 18
    C = [None, np.array([1], dtype=object)]
    for g in range(2, N):
        C.append(np.zeros(comb(g, 2) + 1, dtype=object))
        C[g][0] = 1
        for h in range(1, g):
            C[g][h * (g - h) :][: len(C[h])] -= comb(g - 1, h - 1) * C[h]
    result = aw.solve("product", N, N - 2)
    for s in range(1, N // 2):
        R = s * (N - s)
        terms = enumerate(np.convolve(C[s], C[N - s]))
        P = comb(N, s) * R * sum(Fraction(c, power + R) for power, c in terms)
        assert result.mean[s] == pytest.approx(float(P), rel=1e-11)


def test_nearly_empty_graphs_are_connected_as_trees():
    tau, g = 1e-15, 120
    log_C = log_connected(np.array([tau]), g, lambda *_: None)[0, -1]
    cayley = mpmath.mpf(g) ** (g - 2) * mpmath.mpf(tau) ** (g - 1) / factorial(g)
    assert log_C == pytest.approx(float(mpmath.log(cayley)), abs=1e-9)


def test_a_small_variance_beside_a_million_monomers_keeps_its_digits(form):
    N = 10**6
    trimer = Fraction(3, 2) * (N - 2) / (Fraction(3, 2) * (N - 2) + 2 * comb(N - 2, 2))
    result = aw.solve("linear_chain", N, 2)
    assert result.variance[1] == pytest.approx(float(trimer * (1 - trimer)), rel=1e-12)
    assert result.distribution(1)[N - 3] == pytest.approx(float(trimer), rel=1e-12)


def test_digits_are_right_whatever_mp_dps_is():
    truth = brute_force(RATES["linear_chain"], [1] * 9, 6)
    with mpmath.workdps(5):
        result = aw.solve("linear_chain", 9, 6, precision=60)
        assert mpmath.mp.dps == 5
    with mpmath.workdps(80):
        for ours, exact in zip(
            (result.mean[2], result.variance[2]), moments(truth, 2), strict=True
        ):
            assert abs(mpmath.mpf(ours) * exact.denominator / exact.numerator - 1) < 1e-59


@pytest.mark.parametrize("kernel", ["free_molecular", "exp(40sg)", "exp(-300(s+g))", "turbulent"])
def test_float64_agrees_with_mpmath_even_where_the_rates_overflow(form, kernel):
    ours = aw.solve(kernel, 12, 8).mean
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_cost, "_master_cost", lambda *_: _cost.Cost(_cost.MASTER, 0, "plain", 1))
        digits = aw.solve(kernel, 12, 8, precision=30).mean
    np.testing.assert_allclose(ours, digits.astype(float), rtol=1e-10, atol=1e-100)


def test_predict_rescales_a_kernel_that_is_not_homogeneous_for_d_mers():
    for d, t in [(2, 3), (3, 4), (5, 5)]:
        exact = {"t": t, "start": {d: 6}, "precision": "rational"}
        true = aw.solve("1+s+g", method="master equation", **exact)
        predicted = aw.predict("1+s+g", **exact)
        assert predicted.mean.tolist() == true.mean.tolist()
        assert predicted.variance.tolist() == true.variance.tolist()
    dimers = aw.solve("1+s+g", t=3, start={2: 6}, precision="rational", method="master equation")
    assert dimers.mean[2] == Fraction(276, 203)


def test_zero_rates_that_block_nothing_are_fine(form):
    def rate(s, g):
        return int({s, g} != {2})

    assert_is(aw.solve(rate, 9, 6), brute_force(rate, [1] * 9, 6), 1e-12)


def test_a_dead_end_is_named_however_unlikely_it_is(form):
    def rate(s, g):  # Four dimers, which can't merge, have odds of about 1e-600.
        return 0 if s == g == 2 else 1e-200 if s == g == 1 else 1

    assert aw.solve(rate, 8, 4).probability([5, 1, 1, 1]) == pytest.approx(1)
    with pytest.raises(aw.StuckError, match=r"\[2, 2, 2, 2\].*t = 4"):
        aw.solve(rate, 8, 5)


def test_monomers_that_never_merge_are_refused_in_fractions_too():
    with pytest.raises(aw.StuckError, match=r"K\(1, 1\) = 0"):
        aw.solve("(s-g)^2/(s+g)", 6, 2, precision="rational")


def test_remembered_steps_give_the_same_answers_in_any_order(form, monkeypatch):
    monkeypatch.setattr(_master, "_KEPT_BYTES", 100)
    for t in (6, 2, 9, 6, 0, 10):
        truth = brute_force(RATES["linear_chain"], [1] * 11, t)
        assert_is(aw.solve("linear_chain", 11, t), truth, 1e-12)


def test_a_function_that_changes_is_not_answered_from_memory():
    def rate(s, g):
        return (s * g) ** power

    power = 2
    K = aw.kernel(rate)
    before = aw.solve(K, 8, 5).mean[1]
    power = 3
    after = moments(brute_force(rate, [1] * 8, 5), 1)[0]
    assert aw.solve(K, 8, 5).mean[1] == pytest.approx(after, rel=1e-12) != before


@given(
    st.sampled_from(sorted(aw.catalogue())),
    st.dictionaries(st.integers(1, 9), st.integers(1, 5), min_size=1, max_size=3),
    st.floats(0, 1),
)
def test_mass_clusters_and_probability_add_up(name, start, theta):
    t = round(theta * (sum(start.values()) - 1))
    result = aw.solve(name, t=t, start=start)
    assert result.mean @ np.arange(result.N + 1) == pytest.approx(result.N, rel=1e-11)
    assert result.mean.sum() == pytest.approx(result.k, rel=1e-11)
    assert result.distribution(min(start)).sum() == pytest.approx(1, rel=1e-11)
    assert result.variance.min() >= 0


@given(st.dictionaries(st.integers(1, 12), st.integers(1, 3), min_size=1, max_size=3))
def test_the_count_of_states_is_exact_from_equal_clusters_and_never_too_low(start):
    problem = read_merges("constant", None, 0, start)
    last = min(5, problem.start.k - 1)
    for t, count in enumerate(state_counts(problem.start, last)):
        reached = len(brute_force(lambda s, g: 1, problem.start.sizes, t))
        assert count == reached if len(start) == 1 else count >= reached - 1e-9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "method = 'magic'.*master equation"),
        ({"method": "combinatorial"}, r"only for K = A \+ B"),
        ({"method": "random-graph integral"}, "needs K ∝ sg"),
        ({"precision": "rational", "kernel": "free_molecular"}, "precision=50"),
        ({"kernel": "s - g - 1"}, "negative|symmetric"),
        ({"start": {1: 3, 2: 2}}, "has mass 7"),
        ({"t": 8}, "from 0 to 7"),
        ({"progress": "yes"}, "progress = 'yes'"),
    ],
)
def test_bad_arguments_name_the_cause(options, message):
    with pytest.raises(aw.InputError, match=message):
        aw.solve(**{"kernel": "linear_chain", "N": 8, "t": 4, **options})
