import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import simpson, solve_ivp

import aggwidgets as aw
from aggwidgets.solvers.meanfield import _numerical

# As functions, the basic kernels aren't recognised, and so go to the integrator.
AS_FUNCTION = {
    "constant": lambda s, g: 1 + 0 * s,
    "additive": lambda s, g: s + g,
    "product": lambda s, g: s * g,
}


def plainly(kernel, N, t, start=None, largest=100):
    """Eq. (C1) for every size up to `largest`, until Eq. (7) holds: the time, and N c_s."""
    s = np.arange(1, largest + 1)
    K, total = aw.kernel(kernel)(s[:, None], s), (s[:, None] + s).ravel()
    c = np.zeros(largest)
    for size, count in (start or {1: N}).items():
        c[size - 1] = count / N
    clusters = c.sum() - t / N

    def slope(_, c):
        merges = K * np.outer(c, c)
        return np.bincount(total, merges.ravel())[1 : largest + 1] / 2 - merges.sum(axis=1)

    def arrived(_, c):
        return c.sum() - clusters

    arrived.terminal = True
    run = solve_ivp(slope, (0, 1e9), c, "LSODA", events=arrived, rtol=1e-9, atol=1e-14)
    assert run.y[:, -1] @ s == pytest.approx(1, abs=1e-6), "the plain cut-off is too low"
    return run.t[-1], N * np.append(0, run.y[:, -1])


def assert_same(r, time, mean):
    """To the stated 0.03%, for each size that holds a millionth of the clusters."""
    common = np.flatnonzero(mean[: r.N + 1] > 1e-6 * r.k)
    assert_allclose(r.mean[common], mean[common], rtol=3e-4)
    assert r.time == pytest.approx(time, rel=3e-4)


@pytest.mark.parametrize("t", [1, 30, 50, 80, 99])
def test_the_closed_forms_are_those_of_appendix_d(t):
    s = np.arange(1, 101)
    factorial = np.array([float(math.factorial(n)) for n in s])
    formulas = {
        "constant": lambda T: (1 + T / 2) ** -2 * (T / (2 + T)) ** (s - 1),
        "additive": lambda T: (
            np.exp(-T) / factorial * (-np.expm1(-T) * s) ** (s - 1) * np.exp(np.expm1(-T) * s)
        ),
        "product": lambda T: s ** (s - 2.0) / factorial * T ** (s - 1) * np.exp(-s * T),
    }
    for name, c in formulas.items():
        r = aw.mean_field(name, 100, t)
        assert r.method.startswith("closed form") and r.cutoff is None and not r.is_exact
        assert_allclose(r.mean[1:], 100 * c(r.time), rtol=1e-11)


@pytest.mark.parametrize("name", AS_FUNCTION)
@pytest.mark.parametrize("theta", [0.2, 0.8])
def test_the_time_is_the_one_at_which_k_clusters_are_left(name, theta):
    r = aw.mean_field(name, 10_000, round(theta * 10_000))
    assert r.mean.sum() == pytest.approx(r.k, rel=1e-11)


def test_after_the_gel_point_flory_is_the_default_and_stockmayer_an_option():
    flory = aw.mean_field("product", 1000, 800)
    inert = aw.mean_field("product", 1000, 800, gel="stockmayer")
    assert (round(flory.mean[1], 1), round(inert.mean[1], 1)) == (163.1, 147.2)
    assert "Flory" in flory.method and "Stockmayer" in inert.method
    d4 = [s ** (s - 2) / math.factorial(s) * math.exp(-s) / inert.time for s in range(1, 50)]
    assert_allclose(inert.mean[1:50] / 1000, d4, rtol=1e-12)
    assert (inert.time, inert.gel_mass) == pytest.approx((2.5, 600))
    gel = flory.gel_mass / 1000  # The giant component of a random graph.
    assert gel == pytest.approx(1 - math.exp(-flory.time * gel), rel=1e-12)


def test_before_the_gel_point_the_branches_are_one():
    flory, inert = (aw.mean_field("product", 100, 50, gel=g) for g in ("flory", "stockmayer"))
    assert (flory.mean == inert.mean).all() and flory.gel_mass == inert.gel_mass == 0


@pytest.mark.parametrize(
    ("name", "t", "gel"),
    [("constant", 30, "flory"), ("constant", 99, "flory"), ("additive", 60, "flory"),
     ("additive", 95, "flory"), ("product", 45, "flory"), ("product", 80, "flory"),
     ("product", 80, "stockmayer")],
)  # fmt: skip
def test_the_integrator_agrees_with_the_closed_forms(name, t, gel):
    closed, r = (aw.mean_field(K, 100, t, gel=gel) for K in (name, AS_FUNCTION[name]))
    assert r.method.startswith("integrated") and r.cutoff
    assert_same(r, closed.time, closed.mean)
    assert (r.gel_mass, r.lost_mass) == pytest.approx((closed.gel_mass, closed.lost_mass), abs=0.03)


@pytest.mark.parametrize("name", aw.catalogue())
def test_every_catalogue_kernel_agrees_with_the_plain_equations(name):
    t = {"berry": 8, "long": 12, "differential_settling": 4}.get(name, 25)  # These spread early.
    assert_same(aw.mean_field(name, 100, t), *plainly(name, 100, t))


@pytest.mark.parametrize("name", ["linear_chain", "free_molecular", "turbulent"])
def test_a_late_time_agrees_with_the_plain_equations(name):
    assert_same(aw.mean_field(name, 100, 85), *plainly(name, 100, 85, largest=200))


def test_the_linear_chain_obeys_equation_c17():
    runs = [aw.mean_field("linear_chain", 20, t) for t in range(13)]
    integral = simpson([r.k / 20 for r in runs], x=[r.time for r in runs])
    assert runs[-1].mean[1] / runs[-1].k == pytest.approx(math.exp(-integral), rel=1e-3)


@pytest.mark.parametrize(
    ("kernel", "start", "t"),
    [
        ("product", {1: 100_000}, 80_000),
        ("condensation", {1: 10_000}, 8_500),
        ("product", {1: 8_000, 3: 4_000}, 8_000),
        ("free_molecular", {1: 20_000}, 16_000),
        ("linear_chain", {2: 10_000, 5: 5_000}, 10_000),
    ],
)
def test_a_large_simulation_follows_the_default_branch(kernel, start, t):
    r = aw.mean_field(kernel, t=t, start=start)
    runs = aw.simulate(kernel, t=t, start=start, runs=20, seed=1, workers=1)
    common = r.mean > 10
    assert common.sum() >= 5
    # With 20 runs, five standard errors are passed about once in 10,000 sizes.
    assert (abs(runs.mean - r.mean)[common] < 5 * runs.stderr[common]).all()
    giant = (np.arange(r.N + 1) * runs.mean)[r.N // 10 :].sum()
    assert giant == pytest.approx(r.gel_mass, rel=0.01)


def test_a_gel_that_leaves_a_heavy_tail_behind_is_within_reach():
    r = aw.mean_field("(sg)^0.75", 520, 468, progress=False)
    assert r.gel_mass > 250
    # The tail past the gel point is s^−(λ+3)/2. Its slope gets there slowly, so it is extrapolated.
    a, b, c = np.diff(np.log2(r.mean[[64, 128, 256, 512]]))
    assert c - (c - b) ** 2 / (a - 2 * b + c) == pytest.approx(-2.25, abs=0.02)


@pytest.mark.parametrize(
    ("kernel", "start", "t"),
    [
        ("constant", {3: 20}, 8),
        ("3(s + g)", {2: 30}, 6),
        ("sg/2", {2: 30}, 5),
        ("1 + s + g", {2: 30}, 6),
        ("constant", {1: 10, 2: 10}, 5),
        ("continuum", {4: 10, 6: 5}, 3),
        ("linear_chain", {1: 50, 37: 1}, 20),
    ],
)
def test_any_start_agrees_with_the_plain_equations(kernel, start, t):
    r = aw.mean_field(kernel, t=t, start=start)
    assert r.k == sum(start.values()) - t
    assert_same(r, *plainly(kernel, r.N, t, start, largest=200))


@settings(max_examples=15)
@given(
    st.sampled_from(["constant", "additive", "continuum", "inverse_sum"]),
    st.dictionaries(st.integers(1, 6), st.integers(2, 9), min_size=1, max_size=3),
    st.floats(0, 0.9),
)
def test_all_the_mass_is_accounted_for(kernel, start, share):
    r = aw.mean_field(kernel, t=int(share * sum(start.values())), start=start)
    assert r.mean.min() >= 0 and r.mean.sum() <= r.k * (1 + 3e-4)
    assert r.mean @ np.arange(r.N + 1) + r.lost_mass == pytest.approx(r.N, rel=3e-4)


def test_the_cutoff_rises_with_t_and_no_mass_reaches_it_without_a_gel():
    early, late = (aw.mean_field("constant_additive", 100, t) for t in (20, 95))
    assert early.cutoff < 1000 < late.cutoff and early.gel_mass == late.gel_mass == 0


def test_mass_that_the_means_leave_out_is_reported():
    r = aw.mean_field("constant", 10, 8)
    assert r.lost_mass == r.mass_above_N == pytest.approx(10 * 0.8**10 * (11 - 10 * 0.8))
    assert "larger than N: 3.22123" in repr(r) and "time is 8." in r._repr_html_()
    assert "Mass in the gel" in repr(aw.mean_field("product", 10, 8))


def test_at_t_0_the_answer_is_the_start():
    r = aw.mean_field("continuum", t=0, start={1: 2, 3: 1})
    assert (r.mean.tolist(), r.time, r.lost_mass) == ([0, 2, 0, 1, 0, 0], 0, 0)


def test_it_has_no_variance_and_says_so():
    with pytest.raises(aw.NotAvailableError, match=r"mean_field .* no variance"):
        _ = aw.mean_field("constant", 10, 5).variance


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"kernel": "product", "gel": "inert"}, aw.InputError, 'gel = .*"stockmayer"'),
        ({"kernel": "planetesimal"}, aw.OutOfReachError, "gels at once.*simulate"),
        ({"kernel": "(s-g)^2/(s+g)"}, aw.StuckError, "No two clusters"),
        ({"kernel": "max(0, 4-s-g)"}, aw.OutOfReachError, "rates fall to 0"),
        ({"kernel": "101 - s - g"}, aw.KernelError, "sizes above N too"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_cause(arguments, error, words):
    with pytest.raises(error, match=words):
        aw.mean_field(N=100, t=95, **arguments)


def test_too_many_sizes_are_refused(monkeypatch):
    monkeypatch.setattr(_numerical, "MOST_SIZES", 50)
    with pytest.raises(aw.OutOfReachError, match=r"more than 50 sizes.*moments are too low"):
        aw.mean_field("continuum", 1000, 950)


def test_a_progress_function_can_stop_the_work():
    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        aw.mean_field("continuum", 100, 60, progress=stop)
