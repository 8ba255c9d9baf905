"""`solve` and `predict` at a clock time, and Lushnikov's family after t merges."""

import math
import pickle
from functools import partial

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import aggwidgets as aw
from tests.solvers.clock.by_hand import Statistics, after, at_time

LUSHNIKOV, MASTER = "Lushnikov's solution", "master equation"
FAMILY = ["s/g + g/s", "s sqrt(g) + g sqrt(s)", "sg(s+g)", "3(s+g) + 2sg"]


def close(found, expected, rtol=1e-9):
    np.testing.assert_allclose(found, expected, rtol=rtol, atol=1e-22)


@pytest.mark.parametrize("time", [0, 0.003, 0.9, 25])
@pytest.mark.parametrize(
    ("kernel", "start", "method"),
    [
        ("constant", {1: 9}, None),
        ("2 + s + g", {3: 7}, None),
        ("s + g - 1", {1: 8}, None),
        ("product", {1: 10}, None),
        ("7sg", {2: 6}, None),
        *((kernel, {1: 10}, LUSHNIKOV) for kernel in FAMILY),
        ("s/g + g/s", {3: 6}, LUSHNIKOV),
        ("1/s + 1/g", {1: 10}, None),
        ("product", {1: 4, 2: 3}, None),
        ("exp(s+g)", {1: 10}, None),
        ("exp(-2(s+g))", {1: 5, 5: 1}, None),
        ("abs(s-g)", {1: 4, 2: 2}, None),
    ],
)
def test_every_quantity_is_that_of_the_matrix_exponential(kernel, start, method, time):
    result = aw.solve(kernel, time=time, start=start, method=method)
    assert (result.time, result.t, result.k, result.is_exact) == (time, None, None, True)
    Statistics(at_time(kernel, start, time)).check(result)


def test_the_numbers_for_the_chain_kernel():
    result = aw.solve("1/s + 1/g", N=20, time=2)
    assert result.mean[1] == pytest.approx(2.62602426, abs=1e-8)
    assert result.clusters @ np.arange(21) == pytest.approx(8.39345707, abs=1e-8)


@pytest.mark.parametrize("kernel", ["constant", "2 + s + g", "product", *FAMILY])
def test_each_shortcut_agrees_with_the_master_equation(kernel):
    times = [0.01, 0.5, 3, 40]
    method = LUSHNIKOV if kernel in FAMILY else None
    quick, slow = (aw.sweep(aw.solve, kernel, 22, time=times, method=m) for m in (method, MASTER))
    for one, other in zip(quick, slow, strict=True):
        assert one.method != MASTER
        for name in ("mean", "variance", "clusters", "largest"):
            close(getattr(one, name), getattr(other, name), 1e-8)


def test_for_the_additive_kernel_k_is_binomial_at_N_1000():
    N, time = 1000, 1.5
    result, p = aw.predict("additive", N, time=time), math.exp(-time)
    close(result.clusters[1:], binom.pmf(np.arange(N), N - 1, p))
    other = aw.solve("additive", 200, time=time, method=LUSHNIKOV)
    close(aw.solve("additive", 200, time=time).mean, other.mean, 1e-8)
    close(aw.solve("additive", 200, time=time).largest, other.largest, 1e-8)


def test_for_the_constant_kernel_the_mean_of_k_is_the_alternating_sum():
    N, time = 1000, 3
    with mpmath.workdps(40):
        terms = (
            (2 * j - 1)
            * mpmath.ff(N, j)
            / mpmath.rf(N, j)
            * mpmath.exp(-j * (j - 1) * time / (2 * N))
            for j in range(1, N + 1)
        )
        expected = float(sum(terms))
    assert aw.solve("constant", N, time=time).moment(0) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("time", [0.5, 1.3, 6])
def test_the_product_kernels_small_clusters_are_those_of_a_random_graph(time):
    N, q = 1000, math.exp(-time / 1000)
    mean = aw.solve("product", N, time=time).mean
    assert mean[1] == pytest.approx(N * q ** (N - 1), rel=1e-10)
    assert mean[2] == pytest.approx(math.comb(N, 2) * (1 - q) * q ** (2 * N - 4), rel=1e-10)


def test_integrated_amplitudes_agree_with_the_random_graphs():
    from aggwidgets.solvers.lushnikov._family import Family

    N, tau = 200, np.array([0.1, 1, 1.5, 4]) / 200
    closed = Family(N).log_b(tau, N, lambda *_: None)
    integrated = Family(N, tuple(np.arange(1, N) / 2)).log_b(tau, N, lambda *_: None)
    assert abs(closed - integrated)[closed > -300].max() < 1e-9


@pytest.mark.parametrize("kernel", ["product", *FAMILY])
@pytest.mark.parametrize("t", [0, 1, 2, 6, 9, 10])
def test_lushnikovs_integral_gives_the_state_after_t_merges(kernel, t):
    result = aw.solve(kernel, t=t, start={2: 11}, method=LUSHNIKOV)
    Statistics(after(kernel, {2: 11}, t)).check(result)


def test_the_family_is_recognised_however_it_is_written():
    for kernel in ("(s^2 + g^2)/(sg)", lambda s, g: s / g + g / s):
        assert aw.solve(kernel, 120, 90).method == LUSHNIKOV
    with pytest.raises(aw.OutOfReachError, match="simulate"):  # One pair of sizes is out of line.
        aw.solve(lambda s, g: s / g + g / s + 1e-6 * (s * g == 17 * 59), 120, 110)


@pytest.mark.slow
@pytest.mark.parametrize("kernel", FAMILY)
@pytest.mark.parametrize("on_a_clock", [False, True])
def test_lushnikovs_family_at_N_500_agrees_with_simulation(kernel, on_a_clock):
    # No one time would do: a steep kernel has ended before a flat one has got far.
    time = aw.merge_history(kernel, 500, 400, seed=0).clock_times[-1]
    when = {"time": time} if on_a_clock else {"t": 400}
    exact, sampled = aw.solve(kernel, 500, **when), aw.simulate(kernel, 500, **when, seed=1)
    common = exact.mean > 0.01
    assert (abs(exact.mean - sampled.mean) <= 5 * exact.std / 100)[common].all()
    assert abs(exact.mean_largest - sampled.mean_largest) < 5 * sampled.mean_largest_stderr


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.sampled_from(["constant", "product", "continuum", "(sg)^2", "s/g + g/s"]),
    st.lists(st.integers(1, 4), min_size=1, max_size=8),
    st.floats(0, 1e4),
)
def test_mass_and_probability_are_kept(kernel, sizes, time):
    result = aw.solve(kernel, time=time, start=sizes)
    assert result.moment(1) == pytest.approx(sum(sizes))
    assert result.clusters.sum() == pytest.approx(1) == result.largest.sum()
    assert result.clusters @ np.arange(sum(sizes) + 1) == pytest.approx(result.moment(0))
    assert min(result.mean.min(), result.variance.min(), result.clusters.min()) >= 0


@pytest.mark.parametrize("kernel", ["constant", "additive", "product", "continuum", "s/g + g/s"])
@pytest.mark.parametrize("N", [1, 2, 30])
def test_a_process_that_has_ended_stays_so(kernel, N):
    for time in (1e6, 1e300):
        result = aw.solve(kernel, N, time=time)
        assert result.mean[N] == pytest.approx(1) == result.clusters[1]
        assert result.variance.max() < 1e-20


def test_a_stuck_process_stays_where_it_is():
    for solver in (aw.solve, aw.simulate, aw.mean_field):
        assert solver("abs(s-g)", 6, time=5).mean[1] == 6


def test_a_copy_still_has_every_quantity():
    for kernel in ("additive", "product", "continuum"):
        result = aw.solve(kernel, 7, time=1.5)
        Statistics(at_time(kernel, {1: 7}, 1.5)).check(pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize(
    ("kernel", "N"), [("continuum", 61), ("continuum", 10**6), ("product", 1001), ("1", 10**5)]
)
def test_past_its_reach_solve_points_to_simulate(kernel, N):
    with pytest.raises(aw.OutOfReachError, match="Use simulate"):
        aw.solve(kernel, N, time=1)


def test_predict_refuses_what_it_cannot_time():
    with pytest.raises(aw.InputError, match="solve or simulate"):
        aw.predict("product", 20, time=1)
    with pytest.raises(aw.InputError, match="Leave precision out"):
        aw.predict("additive", 20, time=1, precision=30)


@pytest.mark.parametrize("solver", [aw.predict, aw.solve, aw.simulate, aw.mean_field])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"time": -1}, "starts at 0"),
        ({"time": math.nan}, "finite"),
        ({"time": math.inf}, "finite"),
        ({"time": "2"}, "finite number"),
        ({"t": 2, "time": 1}, "both"),
        ({}, "give t, .* or time"),
        ({"t": 0.5}, "time=0.5"),
        ({"t": [1, 2]}, "sweep"),
        ({"t": range(3)}, "sweep"),
        ({"time": np.array([1, 2.5])}, "sweep"),
        ({"t": 2, "B": 2}, "no parameter 'B'.*no such argument"),
    ],
)
def test_bad_arguments_name_the_way_out(solver, arguments, words):
    with pytest.raises(aw.InputError, match=words):
        solver("additive", 10, **arguments)


@pytest.mark.parametrize("solver", [aw.predict, aw.solve, aw.simulate, aw.mean_field])
def test_a_solver_takes_the_kernels_parameters(solver):
    assert solver("condensation", 10, 5, A=2).kernel == aw.kernel("condensation", A=2)
    assert solver("(s+g)^a", 10, 5, a=0.5).kernel(2, 2) == 2


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (aw.approximation_error, (8, 5)),
        (aw.error_over_t, (8,)),
        (aw.error_over_N, ([6, 8], 0.7)),
        (aw.scaling_limit, (20, 5)),
        (aw.exponents, ()),
        (partial(aw.log_likelihood, [4, 3, 1]), ()),
    ],
)
def test_so_does_every_other_function_of_one_kernel(function, arguments):
    given, built = function("(s+g)^a", *arguments, a=0.5), aw.kernel("(s+g)^a", a=0.5)
    assert repr(given) == repr(function(built, *arguments))
    with pytest.raises(aw.KernelError, match="no such argument"):
        function("additive", *arguments, a=0.5)
