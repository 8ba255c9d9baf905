"""Where rare histories carry the weight, ln P is right or says that it isn't."""

import math

import pytest

import aggwidgets as aw
from aggwidgets._host import finish
from aggwidgets.inference import _likelihood
from aggwidgets.inference._likelihood import QUICK_WORK, estimate

from .hard_cases import hard_cases

CLIFF, NO_SMALL_CLUSTERS = "1 if min(s,g)<3 else 1e-6", [25, 13, 11]


@pytest.fixture
def sampled(monkeypatch):
    monkeypatch.setattr(_likelihood, "cost_of_all", lambda state: math.inf)


def test_a_snapshot_with_few_ancestors_is_exact_whatever_the_kernel():
    e = aw.log_likelihood([11, 7, 6, 6, 6, 5, 4, 4, 4, 3], "1 if min(s,g)<3 else 0.001")
    assert (e.value, e.stderr) == (pytest.approx(-6.2251, abs=5e-5), 0)


def test_blind_chains_say_so_and_more_work_finds_the_weight(engine, request):
    state, K = aw.State(NO_SMALL_CLUSTERS), aw.kernel(CLIFF)
    exact = aw.log_likelihood(state, K)
    assert (exact.value, exact.stderr) == (pytest.approx(-4.99, abs=0.005), 0)  # From `solve`.
    request.getfixturevalue("sampled")
    quick = finish(estimate(K, state, 0, work=QUICK_WORK))
    assert quick.value < exact.value - 5 and not quick.is_reliable
    harder = aw.log_likelihood(state, K, tolerance=0.3)
    assert harder.is_reliable and abs(harder.value - exact.value) < 4 * harder.stderr


def test_a_giant_that_may_have_grown_alone_is_summed_or_doubted(request):
    state, K = {39: 1, 1: 11}, "(sg)^1.65"
    assert aw.log_likelihood(state, K).value == pytest.approx(-0.320, abs=1e-3)  # From `solve`.
    request.getfixturevalue("sampled")
    with pytest.warns(UserWarning, match="may be too low"):
        assert not aw.log_likelihood(state, K).is_reliable


@pytest.mark.parametrize("K", ["linear_chain", "product", "(s+g)^2"])
def test_the_chains_of_each_engine_agree_with_the_sum(K, engine, request):
    state = [12, 7, 5, 4, 3, 2, 2, 1, 1, 1]
    exact = aw.log_likelihood(state, K)
    request.getfixturevalue("sampled")
    e = aw.log_likelihood(state, K, tolerance=0.03)
    assert exact.stderr == 0 < e.stderr <= 0.03 and abs(e.value - exact.value) < 4 * e.stderr


def test_compare_and_fit_name_no_winner_on_an_unreliable_likelihood(sampled):
    with pytest.warns(UserWarning, match="unreliable"):
        ranking = aw.compare(NO_SMALL_CLUSTERS, ["constant", "1 if min(s,g)<3 else 1e-20"], runs=0)
    assert len(ranking.tied) == 2 and "name no winner" in ranking.verdict
    with pytest.warns(UserWarning, match="No best a can be named"):
        f = aw.fit(NO_SMALL_CLUSTERS, "1 if min(s,g)<3 else 10^-a", a=(18, 22), runs=0)
    assert f.undetermined == ["a"] and "The best a" not in f.verdict


@pytest.mark.slow
def test_what_the_sampler_calls_reliable_is_within_four_standard_errors(sampled):
    """On a fortieth of the usual work, which only makes it harder."""
    cases, errors = list(hard_cases(seed=2027, kernels=100)), []
    for seed, (K, state, truth) in enumerate(cases):
        e = finish(estimate(aw.kernel(K), state, seed, work=2.5e8))
        if e.is_reliable:
            errors.append(abs(e.value - truth) / (e.stderr + 1e-9))
    within = sum(z <= 4 for z in errors)
    print(f"{len(errors)} of {len(cases)} reliable, {within} within four, worst {max(errors):.1f}")
    assert within >= 0.99 * len(errors)
    assert len(errors) > len(cases) / 2  # Doubting everything would be honest, and useless.


@pytest.mark.slow
@pytest.mark.parametrize(("N", "t"), [(138, 110), (500, 400)])
def test_the_catalogues_kernels_are_reliable(N, t):
    for K in aw.catalogue():
        assert aw.log_likelihood(aw.merge_history(K, N, t, seed=7).state(), K).is_reliable, K
