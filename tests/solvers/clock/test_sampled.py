"""`simulate` at a clock time, and what it measures. Bounds are five standard errors."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import kstest

import aggwidgets as aw
from aggwidgets._host._jit import jit
from aggwidgets.solvers.simulation import _plan
from aggwidgets.solvers.simulation.compiled._random import exponential, stream_of

pytestmark = pytest.mark.usefixtures("engine")

RUNS = 20_000
# Each compiled loop: kernel, start, time, and the largest size that gets a table.
LOOPS = [
    ("3", {1: 14}, 0.7, 1024),
    ("2 + 3(s+g)", {2: 9}, 0.2, 1024),
    ("sg/2", {2: 4, 4: 3}, 1.5, 1024),
    ("product", {1: 16}, 2.5, 1024),
    ("1/s + 1/g", {1: 14}, 2, 1024),
    ("(sg)^3", {1: 12, 2: 1}, 0.1, 1024),
    ("abs(s-g)", {1: 6, 2: 3}, 4, 1024),
    ("continuum", {1: 16}, 1.5, 6),
    ("abs(s-g)", {1: 6, 2: 3}, 4, 6),
]


def assert_sampled_from(sampled, exact):
    def near(found, expected, spread):
        assert np.all(abs(found - expected) <= 5 * spread / np.sqrt(RUNS) + 3 / RUNS)

    near(sampled.mean, exact.mean, exact.std)
    for P, found in [(exact.largest, sampled.largest), (exact.clusters, sampled.clusters)]:
        near(found, P, np.sqrt(P * abs(1 - P)))
    s, g = 1 + np.argsort(-exact.std[1:])[:2]
    near(sampled.distribution(s), exact.distribution(s), 0.5)
    spread = sampled.covariance_stderr(s, g) * np.sqrt(RUNS)
    near(sampled.covariance(s, g), exact.covariance(s, g), spread)


@pytest.mark.parametrize(("kernel", "start", "time", "limit"), LOOPS)
def test_each_loop_keeps_the_clock(monkeypatch, kernel, start, time, limit):
    monkeypatch.setattr(_plan, "TABLE_LIMIT", limit)
    sampled = aw.simulate(kernel, time=time, start=start, runs=RUNS, seed=limit)
    assert_sampled_from(sampled, aw.solve(kernel, time=time, start=start))


@pytest.mark.parametrize(("kernel", "start", "time", "limit"), LOOPS)
def test_a_sweep_watches_the_runs_of_its_last_time(monkeypatch, kernel, start, time, limit):
    monkeypatch.setattr(_plan, "TABLE_LIMIT", limit)
    options = {"start": start, "runs": 300, "seed": limit + 1, "keep": True}
    swept = aw.sweep(aw.simulate, kernel, time=np.linspace(0, time, 9), **options)
    assert swept[-1].states == aw.simulate(kernel, time=time, **options).states
    for result in swept:
        sizes = range(result.N + 1)
        n = np.array([[state.counts[s] for s in sizes] for state in result.states])
        np.testing.assert_allclose(
            [result.mean, result.variance], [n.mean(0), n.var(0)], atol=1e-12
        )
        for P, of in [(result.largest, max), (result.clusters, len)]:
            counts = np.bincount([of(state.sizes) for state in result.states], None, len(sizes))
            np.testing.assert_allclose(300 * P, counts)


@pytest.mark.parametrize("kernel", ["constant", "additive", "product", "continuum"])
def test_a_sweep_over_merges_samples_every_step(kernel):
    swept = aw.sweep(aw.simulate, kernel, 14, range(14), runs=RUNS, seed=2)
    for t in (0, 1, 6, 12):
        assert_sampled_from(swept[t], aw.solve(kernel, 14, t))
    assert (swept[-1].mean == aw.simulate(kernel, 14, 13, runs=RUNS, seed=2).mean).all()


def test_a_large_system_on_a_clock_is_near_the_mean_field(engine):
    N = 20_000 if engine == "compiled" else 3000
    sampled = aw.simulate("continuum", N, time=1, runs=20, seed=1)
    limit = aw.mean_field("continuum", N, time=1)
    assert (abs(sampled.mean - limit.mean) < 5 * sampled.stderr + 1)[:20].all()


def test_the_numbers_are_the_same_for_any_workers_or_executor(engine):
    def numbers(**where):
        arguments = {"N": 300 if engine == "compiled" else 30, "runs": 1500, "seed": 4, **where}
        swept = aw.sweep(aw.simulate, "continuum", time=[1, 2], **arguments)
        results = [aw.simulate("continuum", time=2, **arguments), *swept]
        times = aw.gel_time("product", **arguments).times
        return np.hstack([times, *(x for r in results for x in (r.mean, r.std, r.largest))])

    with ThreadPoolExecutor(2) as pool:
        assert (numbers(workers=1) == numbers(workers=3)).all()
        assert (numbers(workers=1) == numbers(executor=pool)).all()


def test_standard_errors_are_those_of_the_kept_states():
    r = aw.simulate("continuum", 30, time=1.2, runs=400, seed=5, keep=True)
    M_0, M_2, largest, n_1, n_3 = np.array(
        [(x.k, np.square(x.sizes).sum(), x.sizes[0], x.counts[1], x.counts[3]) for x in r.states]
    ).T
    products = (n_1 - n_1.mean()) * (n_3 - n_3.mean())
    for value, error, each in [
        (r.moment(2), r.moment_stderr(2), M_2),
        (r.weight_average, r.weight_average_stderr, M_2 / 30),
        (r.mean_largest, r.mean_largest_stderr, largest),
        (r.largest[6], r.largest_stderr[6], largest == 6),
        (r.clusters[9], r.clusters_stderr[9], M_0 == 9),
        (r.covariance(1, 3), r.covariance_stderr(1, 3), products),
    ]:
        assert (value, error) == pytest.approx((each.mean(), each.std() / 20))
    left_out = (M_0.sum() - M_0) * (M_2.sum() - M_2) / (399 * 30) ** 2  # The jackknife.
    assert r.polydispersity_stderr == pytest.approx(left_out.std() * np.sqrt(399), rel=0.02)
    assert pickle.loads(pickle.dumps(r)).moment_stderr(2) == r.moment_stderr(2)


def test_states_must_be_asked_for_and_must_fit():
    with pytest.raises(aw.NotAvailableError, match="keep=True"):
        _ = aw.simulate("constant", 10, 5, runs=3).states
    with pytest.raises(aw.OutOfReachError, match="leave keep out"):
        aw.simulate("constant", 10, 5, runs=10**9, keep=True)


def test_a_function_that_has_changed_is_noticed():
    power = 0
    result = aw.simulate(lambda s, g: 1 + (s * g) ** power + 1 / (s + g), 12, 8, runs=200, seed=1)
    power = 3
    with pytest.raises(aw.NotAvailableError, match="has changed"):
        _ = result.largest


def test_waits_are_exponential():
    @jit()
    def draw(key, waits):
        stream = stream_of(key, 0)
        for i in range(len(waits)):
            waits[i], stream = exponential(stream)

    waits = np.empty(1_000_000)
    draw(np.array([1, 2, 3], np.uint64), waits)
    assert kstest(waits, "expon").pvalue > 1e-3
    assert abs((waits > 8).sum() - 1e6 * np.exp(-8)) < 5 * np.sqrt(1e6 * np.exp(-8))


def test_a_historys_clock_times_are_the_solvers():
    runs = [aw.merge_history("continuum", 8, seed=seed) for seed in range(250)]
    assert (runs[0].clock_times == 8 * runs[0].times).all()
    exact, k = aw.solve("continuum", 8, time=0.6), np.array([x.state(time=0.6).k for x in runs])
    assert abs(k.mean() - exact.moment(0)) < 5 * k.std() / np.sqrt(250)
    with pytest.raises(aw.InputError, match="after the last"):
        aw.merge_history("continuum", 8, 2, seed=1).state(time=100)
