"""`simulate` samples the true process. Every test is seeded, and states its error bound."""

import tracemalloc
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import aggwidgets as aw
from aggwidgets.solvers.process import read_merges
from aggwidgets.solvers.simulation import _plan
from aggwidgets.solvers.simulation._simulate import sample_states
from aggwidgets.solvers.simulation._tally import SIZE_SHIFT, counted
from tests.reference import brute_force, reference_files

pytestmark = pytest.mark.usefixtures("engine")

compiled_only = pytest.mark.parametrize("engine", ["compiled"], indirect=True)
slow_in_numpy = pytest.mark.parametrize(
    "engine", ["compiled", pytest.param("numpy", marks=pytest.mark.slow)], indirect=True
)

MIXTURE = [7, 3, 2, 2, 1, 1, 1, 1]


@pytest.fixture
def no_table(monkeypatch):
    """Send small problems through the loop that large ones use."""
    monkeypatch.setattr(_plan, "TABLE_LIMIT", 0)


def loop_of(kernel, N, t, start=None):
    return _plan.plan_for(read_merges(kernel, N, t, start), compiled=True).loop


def assert_follows(probabilities, samples):
    """Pearson's test at the level 1e-4, with the rarest outcomes pooled."""
    seen = Counter(samples)
    assert set(seen) <= set(probabilities)
    outcomes = sorted(probabilities, key=probabilities.get)
    expected = np.array([float(probabilities[o]) for o in outcomes]) * seen.total()
    observed = np.array([seen[o] for o in outcomes])
    rare = np.searchsorted(expected.cumsum(), 10) + 1
    assert rare < len(outcomes)
    pooled = ([counts[:rare].sum(), *counts[rare:]] for counts in (observed, expected))
    assert chisquare(*pooled).pvalue > 1e-4


def assert_follows_enumeration(formula, sizes, t):
    K = aw.kernel(formula)
    states = sample_states(K, None, t, 20_000, seed=1, start=sizes)
    assert_follows(brute_force(K.exact, sizes, t), map(tuple, states.tolist()))


def assert_means_agree(simulated, exact):
    """Within 4.5 standard errors, at each size that about 25 runs or more should hold."""
    common = exact.mean * simulated.runs >= 25
    error = 4.5 * exact.std[common] / np.sqrt(simulated.runs) + 1e-9
    assert (np.abs(simulated.mean - exact.mean)[common] <= error).all()
    assert not simulated.mean[exact.mean < 1e-12].any()


@pytest.mark.parametrize("sizes", [[1] * 9, [3] * 9, MIXTURE, [20, 3, 2, 1, 1, 1, 1, 1]], ids=str)
@pytest.mark.parametrize(
    ("formula", "loop"),
    [
        ("constant", "constant"),
        ("additive", "additive"),
        ("7 + 2s + 2g", "additive"),
        ("product", "product"),
        ("linear_chain", "table"),
        ("(s+1)(g+1)", "table"),
        ("(sg)^-2", "table"),
    ],
)
def test_states_are_as_likely_as_enumeration_says(formula, loop, sizes):
    t = len(sizes) - 3
    assert loop_of(formula, None, t, sizes) == loop
    assert_follows_enumeration(formula, sizes, t)


@pytest.mark.parametrize("sizes", [[1] * 9, [3] * 9, MIXTURE], ids=str)
@pytest.mark.parametrize("formula", ["linear_chain", "(s+g)^2", "(s-g)^2 + 1/(sg)"])
def test_states_are_as_likely_as_enumeration_says_without_a_table(no_table, formula, sizes):
    assert loop_of(formula, None, 5, sizes) == "cache"
    assert_follows_enumeration(formula, sizes, 5)


def test_two_clusters_of_one_size_pair_in_half_n_times_n_minus_1_ways():
    # After one merge, N − 2 monomers form C(N−2, 2) pairs, and N − 2 pairs with the dimer.
    N, runs = 200, 200_000
    like, unlike = (N - 2) * (N - 3) / 2, (N - 2) * 100
    p = unlike / (like + unlike)
    r = aw.simulate(lambda s, g: 1 if s == g else 100, N, 2, runs=runs, seed=1)
    assert abs(r.mean[3] - p) < 4 * np.sqrt(p * (1 - p) / runs)


@pytest.mark.parametrize("file", reference_files("simulated"), ids=lambda file: file.kernel)
@slow_in_numpy
def test_it_agrees_with_the_authors_simulator(file):
    r = aw.simulate(file.kernel, file.N, file.t, runs=100_000, seed=1)
    common = file.mean * file.runs >= 100
    error = np.hypot(r.stderr, file.std / np.sqrt(file.runs))
    assert common.sum() >= 10
    assert (np.abs(r.mean - file.mean)[common] < 4.5 * error[common]).all()
    # With 3,000 hits, a standard deviation is known to about 1%.
    frequent = file.mean * file.runs >= 3000
    np.testing.assert_allclose(r.std[frequent], file.std[frequent], rtol=0.05)


@pytest.mark.parametrize("tabulated", [True, False])
@pytest.mark.parametrize(
    "formula", ["(sg)^-15", "(sg)^15", "10^(-30|s-g|)", "1 + 10^30 exp(-99 (s+g-5)^2)"]
)
@slow_in_numpy
def test_rates_may_span_thirty_orders_of_magnitude(monkeypatch, formula, tabulated):
    N, t = 26, 22
    s, g = np.nonzero(np.add.outer(np.arange(1, N), np.arange(1, N)) <= t + 1)
    assert np.ptp(aw.kernel(formula).log_rates(s + 1, g + 1)) > np.log(0.99e30)
    if not tabulated:
        monkeypatch.setattr(_plan, "TABLE_LIMIT", 0)
    assert_means_agree(aw.simulate(formula, N, t, runs=10_000, seed=1), aw.solve(formula, N, t))


@pytest.mark.parametrize("factor", ["10^290", "10^-290", "exp(900)", "exp(-900)"])
def test_a_constant_factor_changes_nothing(factor):
    r = aw.simulate(f"{factor} (s+g)^2", 30, 25, runs=10_000, seed=1)
    assert_means_agree(r, aw.solve("(s+g)^2", 30, 25))


@slow_in_numpy
def test_turbulent_drops_merge_where_their_rates_are_below_float64():
    K = aw.kernel("turbulent", C=1)
    N = 1100
    assert K(540, 560) == 0
    assert aw.simulate(K, N, N - 1, runs=3, seed=1).mean[N] == 1
    # The largest of the last four clusters, against the plain twin, which works in logarithms.
    ours = sample_states(K, N, N - 4, 1000, seed=1)[:, 0]
    plain = [aw.merge_history(K, N, N - 4, seed=seed).state().sizes[0] for seed in range(5)]
    assert abs(np.mean(plain) - ours.mean()) < 4 * ours.std() / np.sqrt(len(plain))


def test_the_odds_are_right_between_rates_that_are_all_below_float64():
    K, sizes, runs = aw.kernel("turbulent", C=1), [1000, 1001, 1002], 20_000
    logs = K.log_rates([1000, 1000, 1001], [1001, 1002, 1002])
    assert logs.max() < -3000
    p = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    r = aw.simulate(K, t=1, start=sizes, runs=runs, seed=1)
    assert (np.abs(r.mean[2001:2004] - p) < 4 * np.sqrt(p * (1 - p) / runs)).all()


@pytest.mark.parametrize("kernel", ["constant", "additive", "product"])
@slow_in_numpy
def test_the_constant_cost_loops_hold_at_a_larger_size(kernel):
    assert_means_agree(aw.simulate(kernel, 100, 90, runs=50_000, seed=2), aw.solve(kernel, 100, 90))


def test_large_sizes_that_share_places_in_the_cache_keep_their_own_rates():
    start = {1: 3, 1500: 3, 2049: 2, 70_000: 2}
    assert loop_of("continuum", None, 6, start) == "cache"
    r = aw.simulate("continuum", t=6, start=start, runs=20_000, seed=1)
    assert_means_agree(r, aw.solve("continuum", t=6, start=start))


@compiled_only
def test_a_hundred_thousand_monomers_need_no_table_of_all_sizes():
    aw.simulate("continuum", 2000, 1990, runs=1)  # Numba's own memory isn't the run's.
    tracemalloc.start()
    r = aw.simulate("continuum", 100_000, 99_000, runs=1, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert r.mean.sum() == 1000 and peak < 100e6


def test_memory_does_not_grow_with_runs(engine):
    def peak(runs):
        tracemalloc.start()
        aw.simulate("constant", 20, 10, runs=runs, seed=1, workers=1)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(1)
    runs = 200_000 if engine == "compiled" else 5000
    assert peak(10 * runs) < 1.2 * peak(runs)


@pytest.mark.parametrize("largest", [5, 10**6])
def test_counting_by_table_and_by_sorting_agree(largest):
    s, n = np.random.default_rng(1).integers(1, [[largest], [9]], (2, 500))
    codes = s << SIZE_SHIFT | n
    np.testing.assert_array_equal(counted(codes), np.unique(codes, return_counts=True))


def test_the_statistics_are_those_of_the_runs():
    N, t, runs = 30, 18, 500
    r = aw.simulate("free_molecular", N, t, runs=runs, seed=5)
    states = sample_states("free_molecular", N, t, runs, seed=5)
    n = np.array([np.bincount(state, minlength=N + 1) for state in states])
    np.testing.assert_allclose(r.mean, n.mean(axis=0), rtol=1e-12)
    np.testing.assert_allclose(r.std, n.std(axis=0), rtol=1e-12)
    np.testing.assert_allclose(r.stderr, n.std(axis=0) / np.sqrt(runs), rtol=1e-12)
    for s in range(1, N + 1):
        histogram = np.bincount(n[:, s], minlength=r.k + 1)
        assert r.histogram(s).tolist() == histogram.tolist()
        assert r.distribution(s).tolist() == (histogram / runs).tolist()
    assert (r.runs, r.seed, r.is_exact) == (runs, 5, False)


@given(
    st.sampled_from(["constant", "additive", "product", "linear_chain", "turbulent", "(sg)^5"]),
    st.dictionaries(st.integers(1, 40), st.integers(1, 30), min_size=1, max_size=4),
    st.fractions(0, 1),
)
def test_every_run_keeps_its_mass_and_loses_a_cluster_at_each_merge(kernel, start, share):
    clusters, mass = sum(start.values()), sum(s * n for s, n in start.items())
    t = int(share * (clusters - 1))
    states = sample_states(kernel, None, t, 20, seed=1, start=start)
    assert states.shape == (20, clusters - t) and states.min() >= min(start)
    assert (states.sum(axis=1) == mass).all()


@pytest.mark.parametrize(("N", "t", "s", "n"), [(1, 0, 1, 1), (9, 0, 1, 9), (9, 8, 9, 1)])
def test_the_first_and_last_states_are_certain(N, t, s, n):
    r = aw.simulate("linear_chain", N, t, runs=7)
    assert r.mean[s] == r.mean.sum() == n and not r.std.any()


def test_a_function_need_not_be_vectorised():
    r = aw.simulate(lambda s, g: max(s, g), 20, 14, runs=20_000, seed=1)
    assert_means_agree(r, aw.solve("max(s, g)", 20, 14))


def test_zeros_that_do_not_block_the_process_are_fine():
    def monomer_addition(s, g):
        return int(min(s, g) == 1)

    states = sample_states(monomer_addition, 12, 6, 20_000, seed=1)
    assert_follows(brute_force(monomer_addition, [1] * 12, 6), map(tuple, states.tolist()))


def test_a_kernel_that_never_joins_monomers_works_from_a_mixture():
    assert_follows_enumeration("(s-g)^2/(s+g)", [1, 1, 1, 2, 4, 9], 2)


@pytest.mark.parametrize("N", [10, 100_000])
def test_a_process_that_cannot_start_is_refused(N):
    with pytest.raises(aw.StuckError, match="another start"):
        aw.simulate("(s-g)^2", N, N - 2)


@slow_in_numpy
def test_a_long_run_asks_for_few_of_the_kernels_values():
    asked = []

    def watched(s, g):
        asked.append(np.size(s + g))
        return np.sqrt(s + g)

    N = 30_000
    aw.simulate(watched, N, N - 300, runs=1, seed=1)
    assert sum(asked) < N**2 / 100


@pytest.mark.parametrize("limit", [0, _plan.TABLE_LIMIT])
def test_a_run_that_gets_stuck_names_its_state(monkeypatch, limit):
    monkeypatch.setattr(_plan, "TABLE_LIMIT", limit)
    with pytest.raises(aw.StuckError, match=r"State\(\[3, 3\]\).*t of at most 1"):
        aw.simulate("(s-g)^2", t=2, start=[3, 2, 1], runs=1000, seed=1)


@pytest.mark.parametrize(
    ("formula", "fault"), [("s", "symmetric"), ("9 - s - g", "negative"), ("1/|s+g-7|", "infinite")]
)
@pytest.mark.parametrize("start", [{1: 20}, {1: 3000}, {1: 10, 2: 5}], ids=str)
def test_a_kernel_that_is_no_rate_is_refused(formula, fault, start):
    with pytest.raises(aw.KernelError, match=fault):
        aw.simulate(formula, t=sum(start.values()) - 1, start=start, runs=200, seed=1)


def test_a_bad_rate_for_a_pair_that_cannot_meet_is_no_obstacle():
    assert aw.simulate("1/|s+g-3|", t=3, start={1: 1, 4: 3}, runs=5).mean[13] == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("runs", 0),
        ("runs", 2.5),
        ("runs", 10**13),
        ("seed", -1),
        ("seed", Fraction(1, 2)),
        ("workers", 0),
        ("executor", 4),
        ("progress", "yes"),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(aw.InputError, match=f"^{name} = "):
        aw.simulate("constant", 10, 5, **{name: value})


def test_days_of_work_are_refused_with_the_way_out():
    with pytest.raises(aw.OutOfReachError, match="executor"):
        aw.simulate("constant", 10**6, 10**6 - 1, runs=10**9)
