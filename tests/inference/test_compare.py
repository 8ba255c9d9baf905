import math
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom

import aggwidgets as aw
from aggwidgets.inference._comparison import Comparison
from aggwidgets.inference._example import simulated_example
from aggwidgets.solvers.simulation._simulate import sample_states

DATA = Path(__file__).parent.parent / "data" / "snapshots"
KERNELS = ["constant", "additive", "product", "linear_chain"]


def names(fits):
    return [fit.kernel.name for fit in fits]


@pytest.mark.parametrize("K", [*KERNELS, "(s+g)^2"])
def test_the_likelihood_is_the_states_share_of_all_the_ways(K):
    ways = {state: aw.count_ways(state, kernel=K) for state in aw.states(9, 4)}
    for state, W in ways.items():
        [fit] = aw.compare(state, [K], runs=0)
        assert fit.log_likelihood == pytest.approx(math.log(W / sum(ways.values())), abs=1e-11)


@pytest.mark.parametrize("K", [*KERNELS, "3 + 2(s+g)", "(s+g)^2"])
def test_a_likelihood_is_called_exact_just_when_it_is_that_of_the_true_process(K):
    [fit] = aw.compare([5, 2, 1], K, runs=0)
    truth = math.log(aw.solve(K, 8, 5).probability([5, 2, 1]))
    assert fit.is_exact == (abs(fit.log_likelihood - truth) < 1e-10)


def test_the_likelihood_stays_finite_where_the_probability_underflows():
    # With K = 1, each of the C(N−1, k−1) ordered lists of sizes is as likely as any other.
    [fit] = aw.compare({1: 2999, 3001: 1}, "constant", runs=0)
    assert fit.log_likelihood == pytest.approx(math.log(3000) - math.log(math.comb(5999, 2999)))


def test_the_share_within_sigma_is_of_the_sizes_that_are_seen_or_expected():
    # K = 1, N = 7, k = 3: n_1..n_4 have means 1, 0.8, 0.6, 0.4 and σ 0.63, 0.75, 0.8, 0.49.
    def share(sizes):
        return aw.compare(sizes, "constant", runs=0)[0].within_sigma

    assert share([4, 2, 1]) == 2 / 3  # n_4 = 1 is outside, and n_3 = 0 doesn't count.
    assert share([3, 2, 2]) == 1 / 3  # n_1 = 0 counts, and is outside, as is n_2 = 2.


@pytest.mark.parametrize("truth", KERNELS)
def test_the_right_kernel_usually_wins_and_is_seldom_ruled_out(truth):
    snapshots = sample_states(truth, 138, 83, runs=60, seed=1)
    rankings = [aw.compare(sizes, KERNELS, runs=0) for sizes in snapshots]
    assert sum(names(ranking)[0] == truth for ranking in rankings) >= 45
    assert sum(truth in names(ranking.tied) for ranking in rankings) >= 57


# The product kernel is past its gel point, where Eq. (21) is far from the true process.
@pytest.mark.parametrize(("K", "t"), [("constant", 83), ("linear_chain", 117), ("product", 107)])
def test_p_values_are_uniform_when_the_kernel_is_right(K, t):
    snapshots = sample_states(K, 138, t, runs=200, seed=2)
    p = np.array([aw.compare(s, K, runs=99, seed=i)[0].p_value for i, s in enumerate(snapshots)])
    for level in (0.05, 0.25, 0.5, 0.75):
        low, high = binom.interval(0.999, len(p), level)
        assert low <= (p <= level).sum() <= high


def test_with_few_states_the_p_value_errs_on_the_safe_side():
    truth = aw.solve("product", 10, 6)
    p = {state: aw.compare(state, "product", runs=20_000)[0].p_value for state in aw.states(10, 4)}
    for level in p.values():
        as_far_out = sum(truth.probability(state) for state in p if p[state] <= level)
        assert as_far_out == pytest.approx(level, abs=0.015)  # Four standard errors.


def test_a_wrong_kernel_is_usually_rejected():
    snapshots = sample_states("linear_chain", 138, 95, runs=30, seed=3)
    assert sum(aw.compare(sizes, "additive", runs=99).none_fits for sizes in snapshots) >= 27


def test_a_seed_gives_a_kernel_the_same_p_value_in_any_company():
    state = simulated_example()[0]
    fresh = aw.compare(state, ["additive", "constant"], seed=None)
    assert list(aw.compare(state, "constant", seed=fresh.seed)) == [fresh[0]]
    assert len({aw.compare(state, "constant", seed=seed)[0].p_value for seed in range(4)}) > 1


def test_a_clear_winner_is_named_with_its_lead():
    ranking = aw.compare(simulated_example()[0], ["additive", "constant"])
    assert names(ranking) == ["constant", "additive"]
    assert names(ranking.tied) == ["constant"]
    ratio = math.exp(ranking[0].log_likelihood - ranking[1].log_likelihood)
    assert ranking.verdict.startswith("The data favour constant")
    assert f"{round(ratio, -1):.0f} times" in ranking.verdict


def test_it_says_when_the_data_cant_tell_kernels_apart():
    assert "can't tell constant and 7 apart" in aw.compare([5, 3, 1], ["constant", "7"]).verdict
    assert len(aw.compare([3, 1, 1]).tied) == 4


@pytest.mark.parametrize("sizes", [[1], [1, 1, 1], [2, 1, 1], [9]])
def test_the_only_state_of_its_step_says_nothing_about_kernels(sizes):
    ranking = aw.compare(sizes)
    assert "only state" in ranking.verdict
    for fit in ranking:
        assert (fit.log_likelihood, fit.within_sigma, fit.p_value) == pytest.approx((0, 1, 1))


def test_it_says_when_no_kernel_fits():
    ranking = aw.compare({1: 20, 7: 20})
    assert ranking.none_fits
    assert ranking.verdict.startswith("None of the kernels fits")
    assert {fit.p_value for fit in ranking} == {1 / 1000}


def test_it_says_when_simulation_contradicts_the_approximate_ranking():
    # Long after the gel point, Eq. (21) expects too small a gel for K = sg.
    [sizes] = sample_states("product", 1000, 850, runs=1, seed=1)
    ranking = aw.compare(sizes, ["product", "(sg)^1.15"], runs=99, likelihood="review")
    assert ranking[1].kernel.name == "product"
    assert ranking[0].p_value <= 0.05 < ranking[1].p_value
    assert "don't rely on the ranking" in ranking.verdict


def test_a_kernel_that_cant_make_the_snapshot_comes_last():
    def no_trimers(s, g):
        return 0 if s + g == 3 else 1

    ranking = aw.compare([3, 1, 1, 1], [no_trimers, "constant"])
    assert ranking[1].log_likelihood == -math.inf
    assert "no other kernel" in ranking.verdict
    assert "−∞" in repr(ranking)
    assert aw.compare([3, 1, 1, 1], no_trimers, runs=0).none_fits


def test_it_warns_when_small_clusters_seem_to_be_missing():
    [state] = aw.read_snapshots(DATA / "no-small-clusters.csv")
    with pytest.warns(UserWarning, match="Small clusters seem to be missing"):
        ranking = aw.compare(state, runs=0)
    assert "seem to be missing" in ranking._repr_html_()
    with pytest.warns(UserWarning, match="unit=2"):
        aw.compare({2: 50, 4: 20}, runs=0)


def test_it_doesnt_warn_when_the_monomers_have_just_run_out():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert aw.compare([60, 40, 30, 8], runs=0).warnings == []


def test_kernels_and_states_come_in_any_usual_form():
    expected = list(aw.compare(aw.State([3, 1, 1]), ["additive"]))
    for state in ([1, 3, 1], Counter([1, 3, 1]), np.array([3, 1, 1]), [aw.State([3, 1, 1])]):
        for kernels in ("additive", aw.kernel("additive"), ("additive", "Additive")):
            assert list(aw.compare(state, kernels)) == expected
    assert len(aw.compare([3, 1, 1], aw.catalogue(), runs=0)) == len(aw.catalogue())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"state": []}, "no clusters"),
        ({"state": [2, -1]}, "size = -1"),
        ({"state": "sizes.csv"}, "read_snapshots"),
        ({"state": [aw.State([1, 1]), aw.State([2])]}, r"states\[0\]"),
        ({"state": {1: 10**8}}, "over 10,000,000"),
        ({"state": {2: 60_000}}, "limit of 50,000 for the kernel product"),
        ({"kernels": []}, "kernels is empty"),
        ({"kernels": ["adittive"]}, "additive"),
        ({"runs": 10}, "at least 99"),
        ({"runs": 10**9}, "runs"),
        ({"likelihood": "best"}, '"true" or "review"'),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(aw.InputError, match=message):
        aw.compare(**{"state": [3, 1, 1]} | arguments)


def test_progress_rises_to_the_end():
    seen = []
    aw.compare([3, 1, 1], progress=lambda done, total: seen.append(done / total))
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_a_kernels_name_stays_text_in_the_display():
    def rate(s, g):
        return 1

    rate.__name__ = "<b>mine"
    html = aw.compare([3, 1, 1], [rate, "additive"])._repr_html_()
    assert "&lt;b&gt;mine" in html
    assert "<b>mine" not in html


def test_the_true_kernel_wins_where_the_counting_method_is_confidently_wrong():
    state = aw.merge_history("disassortative", N=2000, t=1800, seed=0).state(1800)
    ranking = aw.compare(state, ["constant", "disassortative"], runs=0)
    assert names(ranking.tied) == ["disassortative"]
    assert ranking[0].true_log_likelihood == aw.log_likelihood(state, "disassortative").value
    counted = aw.compare(state, ["constant", "disassortative"], runs=0, likelihood="review")
    assert names(counted.tied) == ["constant"] and list(counted) == list(ranking)[::-1]
    assert "in truth, disassortative comes first" in counted.verdict


def altered(**changes):
    """A clear win of constant over product, with other numbers for the loser."""
    first, second = aw.compare(simulated_example()[0], ["constant", "product"], runs=99)
    gap = changes.pop("gap")
    second = replace(second, true_log_likelihood=first.true_log_likelihood - gap, **changes)
    return Comparison(simulated_example()[0], [first, second], 99, 0, [], "true")


def test_ties_allow_for_the_error():
    assert names(altered(gap=3.3, stderr=0.1).tied) == ["constant"]
    noisy = altered(gap=3.3, stderr=0.2, p_value=0.5)
    assert len(noisy.tied) == 2 and "given their errors" in noisy.verdict


def test_only_its_p_value_rules_out_a_kernel_whose_chains_collapsed():
    ranking = altered(gap=200, stderr=5, p_value=0.5)
    assert len(ranking.tied) == 2 and "product may be too low" in ranking.verdict
    assert names(altered(gap=200, stderr=5, p_value=0.01).tied) == ["constant"]


def test_it_says_which_of_the_tied_kernels_simulation_rejects():
    assert "simulation rejects product (p = 0.010)" in altered(gap=1, p_value=0.01).verdict


def test_past_the_true_likelihoods_reach_it_says_what_was_used():
    with pytest.warns(UserWarning, match="reaches 5,000 .* The counting method"):
        ranking = aw.compare({1: 40, 5001: 1}, ["additive", "product"], runs=0)
    assert (ranking.likelihood, names(ranking)) == ("review", ["product", "additive"])
    assert [fit.true_log_likelihood is None for fit in ranking] == [True, False]
    assert "can be far off" in ranking.verdict


def test_kernels_that_differ_by_a_factor_are_level_even_when_sampled():
    one, other = aw.compare(simulated_example()[3], ["7/s + 7/g", "linear_chain"], runs=0)
    assert one.kernel.name is None and one.stderr > 0
    assert one.true_log_likelihood == pytest.approx(other.true_log_likelihood, abs=1e-9)


def test_a_parameter_goes_to_each_kernel_that_has_it(engine):
    ranking = aw.compare([5, 2, 1], ["additive", "A + sg", "condensation"], runs=99, A=2)
    assert {fit.kernel(2, 3) for fit in ranking} == {5, 8, 20}
    with pytest.raises(aw.InputError, match="None of the kernels has the parameter 'A'"):
        aw.compare([5, 2, 1], A=2)
