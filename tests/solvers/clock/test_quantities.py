"""The largest cluster, covariances, moments, the gel time, and the mean field on a clock."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import aggwidgets as aw
from aggwidgets.solvers.exact import _cost, _master
from tests.solvers.clock.by_hand import Statistics, after, generator


def test_the_numbers_for_a_linear_kernel():
    r = aw.predict("2 + s + g", N=12, t=8)
    assert r.largest[:6].sum() == pytest.approx(0.35478081, abs=1e-8)
    assert r.covariance(1, 3) + r.mean[1] * r.mean[3] == pytest.approx(0.48997173, abs=1e-8)


@pytest.mark.parametrize("kernel", ["constant", "additive", "product", "(sg)^40"])
@pytest.mark.parametrize("t", [0, 1, 4, 9, 10, 11])
@pytest.mark.usefixtures("engine")
def test_predict_sums_its_own_probabilities(kernel, t):
    result = aw.predict(kernel, t=t, start={2: 12})
    states = [tuple(2 * s for s in state.sizes) for state in aw.states(12, 12 - t)]
    Statistics({state: result.probability(state) for state in states}).check(result)


@pytest.mark.parametrize("form", ["sparse", "ranked"])
@pytest.mark.parametrize(("start", "t"), [({1: 11}, 7), ({1: 30}, 4), ({2: 4, 6: 3}, 4)])
def test_the_master_equation_has_them_too(monkeypatch, form, start, t):
    monkeypatch.setattr(_cost, "_master_cost", lambda *_: _cost.Cost(_cost.MASTER, 0, form, 1))
    monkeypatch.setattr(_master, "_KEPT_BYTES", 0)
    Statistics(after("continuum", start, t)).check(aw.solve("continuum", t=t, start=start))


@pytest.mark.parametrize("solver", [aw.predict, aw.solve])
def test_fractions_stay_exact(solver):
    r = solver("product", 7, 4, precision="rational")
    P = {state: r.probability(state) for state in aw.states(7, 3)}
    assert list(r.largest) == [sum(p for x, p in P.items() if x.sizes[0] == s) for s in range(8)]
    both = sum(p * x.counts[1] * x.counts[2] for x, p in P.items())
    assert r.covariance(1, 2) == both - r.mean[1] * r.mean[2]
    assert r.moment(-1) == sum(p * Fraction(1, s) for x, p in P.items() for s in x.sizes)
    assert r.polydispersity == sum(p * s * s for x, p in P.items() for s in x.sizes) * 3 / 49
    digits = solver("product", 7, 4, precision=40)
    assert abs(digits.mean_largest * r.mean_largest.denominator - r.mean_largest.numerator) < 1e-30


@pytest.mark.usefixtures("engine")
def test_both_tails_of_the_largest_cluster_keep_their_digits():
    # For K = 1 every way to cut a row of N beads into k pieces is as likely as any other.
    N, k = 400, 100

    def at_most(m):
        pieces = range((N - k) // m + 1)
        return sum((-1) ** j * math.comb(k, j) * math.comb(N - j * m - 1, k - 1) for j in pieces)

    sizes = [4, 5, 20, 100, 150, 151, 152, 301]
    expected = [(at_most(m) - at_most(m - 1)) / math.comb(N - 1, k - 1) for m in sizes]
    np.testing.assert_allclose(aw.predict("constant", N, N - k).largest[sizes], expected, 1e-10)


def test_uneven_weights_and_large_systems_have_a_largest_cluster():
    steep = aw.predict("(sg)^2", 300, 200)
    assert steep.largest.sum() == pytest.approx(1) and steep.largest.argmax() == 201
    dilute = aw.predict("constant", 10**6, 50)
    assert dilute.largest[2] == pytest.approx(dilute.probability({1: 10**6 - 100, 2: 50}))
    with pytest.raises(aw.OutOfReachError, match="simulate"):
        _ = aw.predict("constant", 10**5, 50_000).largest


def test_the_mean_field_has_moments_but_no_fluctuations():
    r = aw.mean_field("constant", 500, time=3)
    assert (r.moment(0), r.weight_average, r.polydispersity) == pytest.approx((200, 4, 1.6))
    for asking in (lambda: r.largest, lambda: r.clusters, lambda: r.covariance(1, 2)):
        with pytest.raises(aw.NotAvailableError, match="solve or simulate"):
            asking()
    with pytest.raises(aw.InputError, match="power"):
        r.moment("2")


@pytest.mark.parametrize(
    ("kernel", "options"),
    [
        ("3", {"N": 200}),
        ("additive", {"start": {2: 200}}),
        ("product", {"N": 200}),
        ("product", {"N": 200, "gel": "stockmayer"}),
        ("1/s + 1/g", {"start": {1: 100, 2: 100}}),
    ],
)
def test_the_mean_field_at_its_own_time_is_the_same(kernel, options):
    by_steps = aw.sweep(aw.mean_field, kernel, t=[0, 40, 150], **options)
    by_clock = aw.sweep(aw.mean_field, kernel, time=[r.time for r in by_steps], **options)
    for one, other in zip(by_steps, by_clock, strict=True):
        alone = aw.mean_field(kernel, t=one.t, **options)
        np.testing.assert_allclose([one.mean, other.mean], [alone.mean] * 2, 1e-3, 1e-6)
        assert other.gel_mass == pytest.approx(alone.gel_mass)


def test_columns_make_a_data_frame():
    r = aw.simulate("constant", 6, 3, runs=50, seed=1)
    table = pd.DataFrame(r.columns()).set_index("s")
    assert list(table) == ["mean", "std", "stderr"] and table["std"][2] == r.std[2]


@pytest.mark.parametrize("share", [0.3, 0.5, 1])
@pytest.mark.parametrize(
    ("kernel", "start"),
    [
        ("constant", {1: 10}),
        ("1 + s + g", {2: 9}),
        ("3sg", {2: 10}),
        ("s/g + g/s", {1: 10}),
        ("continuum", {1: 6, 2: 2}),
    ],
)
@pytest.mark.usefixtures("engine")
def test_the_gel_time_is_a_time_of_first_passage(kernel, start, share):
    states, Q = generator(kernel, start)
    below = np.array([max(state) < share * sum(state) - 1e-9 for state in states])
    waits = np.linalg.inv(-Q[np.ix_(below, below)])
    mean, square = waits[:, 0].sum(), 2 * (waits @ waits)[:, 0].sum()
    found = aw.gel_time(kernel, share=share, start=start)
    assert (found.mean, found.std) == pytest.approx((mean, math.sqrt(square - mean**2)), rel=1e-9)
    sampled = aw.gel_time(kernel, share=share, start=start, runs=4000, seed=1)
    assert abs(sampled.mean - mean) < 5 * sampled.stderr
    assert sampled.std == pytest.approx(found.std, rel=0.1)


def test_the_product_kernels_gel_time_sharpens_towards_its_limit():
    small, large = aw.gel_time("product", 100), aw.gel_time("product", 10_000, runs=200, seed=1)
    assert 8 < small.std / large.std < 12
    assert abs(large.mean - 2 * math.log(2)) < 5 * large.stderr


def test_gel_times_at_the_edges():
    assert aw.gel_time("product", start=[6, 1, 1]).mean == 0
    assert aw.gel_time("product", 10, 0.1, runs=3).times.tolist() == [0, 0, 0]
    for options in ({}, {"runs": 500, "seed": 1}):
        with pytest.raises(aw.StuckError, match="smaller share"):
            aw.gel_time("abs(s-g)", start={1: 3, 2: 3}, share=1, **options)
    with pytest.raises(aw.OutOfReachError, match="runs="):
        aw.gel_time("continuum", 100)
    with pytest.raises(aw.InputError, match="at most 1"):
        aw.gel_time("product", 100, 50)
