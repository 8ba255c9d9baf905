import math
import pickle
from statistics import fmean, stdev

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.inference import _likelihood
from aggwidgets.inference.chains._plain import plain_log_likelihood
from aggwidgets.solvers.simulation._simulate import sample_states

SIZES = [7, 6, 5, 5, 4, 3, 3, 2, 2, 2, 1]


def snapshot(K, N, t, seed=1):
    return aw.State(sample_states(K, N, t, 1, seed)[0].tolist())


@pytest.fixture
def sampled(monkeypatch):
    """Run chains even for the small states that `solve` can check."""
    monkeypatch.setattr(_likelihood, "cost_of_all", lambda state: math.inf)


@pytest.mark.parametrize("name", aw.catalogue())
def test_sums_and_chains_agree_with_the_master_equation(name, request):
    state = snapshot(name, 28, 21)
    truth = math.log(aw.solve(name, 28, 21, method="master equation").probability(state))
    exact = aw.log_likelihood(state, name)
    assert (exact.value, exact.stderr) == (pytest.approx(truth, abs=1e-10), 0)
    request.getfixturevalue("sampled")
    e = aw.log_likelihood(state, name)
    assert e.stderr <= 0.1 and abs(e.value - truth) <= 4 * e.stderr + 1e-10


@settings(max_examples=15, deadline=None, derandomize=True)
@given(N=st.integers(2, 11), share=st.floats(0, 1), a=st.integers(-3, 3), b=st.integers(-3, 3))
def test_the_states_of_a_step_have_probability_one(N, share, a, b):
    K, k = aw.kernel("(s+g)^a (sg)^b", a=a, b=b), 1 + round(share * (N - 1))
    total = sum(math.exp(aw.log_likelihood(state, K).value) for state in aw.states(N, k))
    assert total == pytest.approx(1, abs=1e-12)


def test_the_plain_twin_agrees_and_the_counting_method_doesnt(sampled):
    truth = math.log(aw.solve("linear_chain", 40, 29).probability(SIZES))
    plain = plain_log_likelihood(aw.State(SIZES), lambda s, g: 1 / s + 1 / g, chains=300)
    tuned = aw.log_likelihood(SIZES, "linear_chain", tolerance=0.002)
    assert plain == pytest.approx(truth, abs=0.15)  # Its standard error is about 0.05.
    assert tuned.stderr <= 0.002 and tuned.value == pytest.approx(truth, abs=0.008)
    assert truth - math.log(aw.predict("linear_chain", 40, 29).probability(SIZES)) > 0.25


def test_past_a_gel_point_it_agrees_with_the_random_graph_within_its_errors():
    truth, z = aw.solve("product", 200, 170), []
    for seed in range(40):
        state = snapshot("product", 200, 170, seed)
        e = aw.log_likelihood(state, "product", seed=seed)
        z.append((e.value - math.log(truth.probability(state))) / e.stderr)
    assert abs(fmean(z)) < 0.7 and 0.6 < stdev(z) < 1.6  # About four standard errors of each.


@pytest.mark.filterwarnings("ignore:The standard error", "ignore:.*may be too low")
@pytest.mark.parametrize(("K", "N"), [("(sg)^2", 90), ("(s-g)^2 + 0.01", 46), ("(sg)^-3", 46)])
def test_the_error_stays_honest_where_one_merge_changes_the_total_rate_much(K, N, sampled):
    truth = aw.solve(K, N, 40)
    for seed in range(3):
        state = snapshot(K, N, 40, seed)
        e = aw.log_likelihood(state, K, seed=seed, tolerance=0.2)
        assert abs(e.value - math.log(truth.probability(state))) < 3 * e.stderr


def test_a_large_state_takes_few_chains():
    state = snapshot("linear_chain", 5000, 4000)
    one, other = (aw.log_likelihood(state, "linear_chain", seed=seed) for seed in (1, 2))
    assert one.chains < 500 and one.stderr < 0.1
    assert 0 < abs(one.value - other.value) < 4 * math.hypot(one.stderr, other.stderr)


def test_it_is_exact_for_a_linear_kernel_at_any_size():
    e = aw.log_likelihood({1: 29_999, 30_001: 1}, "constant")
    assert e.stderr == 0
    assert e.value == pytest.approx(math.log(30_000) - math.log(math.comb(59_999, 29_999)))


@pytest.mark.parametrize("state", [[1], [1, 1], [2, 1, 1], [300]])
def test_the_only_state_of_its_step_is_certain(state):
    e = aw.log_likelihood(state, "berry")
    assert (e.value, e.stderr) == (0, 0)


@pytest.mark.parametrize("others", [[1], [90, 40, 1]])
def test_a_state_that_the_kernel_cant_reach_has_no_probability(others):
    def no_trimers(s, g):
        return float(s + g != 3)

    assert aw.log_likelihood([3, *others], no_trimers).value == -math.inf
    assert aw.log_likelihood([4, *others], no_trimers).value > -math.inf
    assert aw.log_likelihood([2, *others], "s + g - 2").value == -math.inf


def test_a_dead_end_keeps_its_share_from_the_last_state():
    # [2, 1, 1] goes to [3, 1] at the rate 2, and at the rate 1 to [2, 2], which can't go on.
    e = aw.log_likelihood([4], lambda s, g: float((s, g) != (2, 2)))
    assert e.value == pytest.approx(math.log(2 / 3))


def test_the_kernel_need_be_valid_only_for_sizes_that_can_meet(sampled):
    truth = math.log(aw.solve("(23 - s - g)/(sg)", 26, 20).probability([21, 1, 1, 1, 1, 1]))
    e = aw.log_likelihood({21: 1, 1: 5}, "(23 - s - g)/(sg)")
    assert abs(e.value - truth) < 4 * e.stderr
    with pytest.raises(aw.KernelError, match="negative"):
        aw.log_likelihood({21: 1, 1: 5}, "(13 - s - g)/(sg)")


def test_collapsed_chains_are_reported(monkeypatch):
    monkeypatch.setitem(_likelihood.estimate.__kwdefaults__, "work", 1e6)
    with pytest.warns(UserWarning, match="may be too low"):
        e = aw.log_likelihood(snapshot("turbulent", 300, 295), "turbulent")
    assert not e.is_reliable and e.stderr > 1 and "too low" in repr(e)
    with pytest.warns(UserWarning, match="over tolerance"):
        assert aw.log_likelihood([60, 9, 1], "continuum", tolerance=1e-9).is_reliable


def test_a_seed_repeats_an_estimate():
    fresh = aw.log_likelihood([60, 9, 1], "continuum", seed=None)
    assert aw.log_likelihood([60, 9, 1], "continuum", seed=fresh.seed) == fresh
    assert float(pickle.loads(pickle.dumps(fresh))) == fresh.value


def test_progress_rises_to_the_end():
    seen = []
    aw.log_likelihood(
        [60, 9, 1], "product", tolerance=0.05, progress=lambda a, b: seen.append(a / b)
    )
    assert seen == sorted(seen) and len(set(seen)) > 20 and seen[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"state": []}, "no clusters"),
        ({"state": [aw.State([2]), aw.State([3])]}, "log_likelihood takes one"),
        ({"state": [5001, 1]}, "reaches 5,000"),
        ({"state": {2: 2_000_000}}, "reaches 1,000,000"),
        ({"state": [60, 1], "kernel": "exp(sg)"}, "too many powers of ten"),
        ({"kernel": "prodcut"}, "product"),
        ({"tolerance": 0}, "tolerance = 0"),
        ({"tolerance": math.nan}, "tolerance = nan"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(aw.InputError, match=message):
        aw.log_likelihood(**{"state": [3, 1, 1], "kernel": "product"} | arguments)
