"""Numbers in the lessons' prose, each computed by the solver that its sentence names."""

from math import comb, exp, log, sqrt

import nbformat
import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.course.exercises import by_name
from tests.lessons.on_disk import FOLDER
from tools import lesson_measures as measures


def printed(lesson, sentence):
    """The number that stands at the # of this sentence, and half a unit of its last digit."""
    (path,) = FOLDER.glob(f"{lesson:02}_*.ipynb")
    before, after = sentence.split("#")
    _, rest = measures.text(nbformat.read(path, as_version=4)).split(before)
    digits = rest[: rest.index(after)]
    return float(digits), 0.5 * 10.0 ** -len(digits.partition(".")[2])


def says(lesson, sentence, value, stderr=0.0):
    """The text has the value, to its last digit. A sampled one may be 3 standard errors off."""
    number, rounding = printed(lesson, sentence)
    assert value == pytest.approx(number, abs=rounding + 3 * stderr)


def chance_of_a_majority(result):
    return result.mean[result.N // 2 + 1 :].sum()


def test_is_exact_is_only_a_sufficient_condition():
    counted = aw.predict("product", 4, 2)
    assert not counted.is_exact
    assert counted.mean == pytest.approx(aw.solve("product", 4, 2, method="master equation").mean)


def test_early_singles_vary_far_less_than_the_root_of_their_mean():
    early = aw.predict("constant", 100, 10)
    says(7, "After only 10 merges there are # singles", early.mean[1])
    says(7, "The root of that is #, but", sqrt(early.mean[1]))
    says(7, "but their spread is #. Nearly", early.std[1])
    assert early.variance[2] < early.mean[2] / 2


def test_the_short_formulas_two_factors_cancel_though_neither_is_near_one():
    N, k = 100_000, 600
    whole, rest = (comb(N - 1 - n, k - 1 - n) / comb(N - n, k - n) for n in (0, 4))
    assert whole == pytest.approx(k / N)
    assert rest == pytest.approx(whole, rel=0.01)


@pytest.mark.slow
def test_a_majority_without_gravity():
    runs = 20_000
    chance = chance_of_a_majority(aw.simulate("(s+g)^(2/3)", 500, 475, runs=runs, seed=1))
    says(15, "such a body in only #%", 100 * chance, 100 * sqrt(chance / runs))
    counted = chance_of_a_majority(aw.predict("(s+g)^(2/3)", 500, 475))
    says(15, "is poor there, and says #%", 100 * counted)
    number, _ = printed(15, "such a body in only #%")
    assert f"{number}%" in by_name("GUESSES")["runaway-chance"]._question


@pytest.mark.slow
def test_planetesimals_in_a_larger_box():
    runs = 3000
    counted = chance_of_a_majority(aw.predict("planetesimal", 2000, 1940))
    says(15, "gives the chance # to a body", counted)
    chance = chance_of_a_majority(aw.simulate("planetesimal", 2000, 1940, runs=runs, seed=1))
    says(15, "a simulation finds about #. **", chance, sqrt(chance / runs))


@pytest.mark.slow
def test_a_larger_box_of_smoke_still_has_too_many_singles():
    runs = 2000
    says(16, "4,000 monomers, it says # singles", aw.predict("free_molecular", 4000, 3800).mean[1])
    true = aw.simulate("free_molecular", 4000, 3800, runs=runs, seed=1)
    says(16, "a simulation finds about #.\n", true.mean[1], true.std[1] / sqrt(runs))


@pytest.mark.slow
def test_fast_unequal_pairs_break_the_rule_of_thumb():
    K = aw.kernel("((s/g)^2 + (g/s)^2)/sqrt(s + g)")
    says(17, "Its ratio is #, as", K(8, 8) / K(1, 1))
    batches = [aw.simulate(K, 100, 80, runs=1000, seed=seed) for seed in range(20)]
    seen = [batch.moment(2) / 100 for batch in batches]
    says(
        17,
        "the simulated size seen is about #, well",
        np.mean(seen),
        np.std(seen, ddof=1) / sqrt(20),
    )


def test_soot_runs_away_among_singles():
    soot = aw.exponents("soot")
    assert soot.lambda_ < 1 and soot.gels_at_once
    says(22, r"is another, with $\nu = #/9$", 9 * soot.nu)
    assert not aw.exponents(aw.kernel("soot", d_f=2)).gels


def test_a_fixed_total_narrows_the_spread():
    counted = aw.predict("constant", 2000, 1000)
    share = counted.mean[1] / 1000
    says(21, "their singles have the variance #.", 1000 * share * (1 - share))
    says(21, "Insist on the total, and it is #.", counted.variance[1])


@pytest.mark.slow
def test_class_one_is_slow_to_reach_its_power():
    c = aw.mean_field("(sg)^(1/4)", 2000, 1900).mean
    slope = log(8**2 * c[8] / c[1]) / log(8)
    assert slope == pytest.approx(printed(22, "still has a slope near #, and")[0], abs=0.1)


@pytest.mark.slow
def test_doublings_slow_down_in_class_one_but_not_for_the_additive_kernel():
    def growth(kernel, times):
        seen = [aw.mean_field(kernel, 2000, time=time).moment(2) for time in times]
        return np.diff(np.log(seen))

    assert growth("additive", [0.4, 0.8, 1.2]) == pytest.approx([0.8, 0.8], rel=1e-3)
    assert all(np.diff(growth("sqrt(sg)", [1, 2, 3, 4])) < -0.03)


@pytest.mark.slow
def test_poissons_law_gives_a_rare_sizes_chance_but_not_a_common_sizes_spread():
    late, half_way = (aw.mean_field("linear_chain", 500, t).mean[1] for t in (450, 250))
    says(23, "the mean field's mean, and you get #. But", 1 - exp(-late))
    says(23, "the singles a spread of #. The", sqrt(half_way))
    mended = aw.predict("linear_chain", 500, 250, weights="mended")
    says(23, "The mended weights give #, and", mended.std[1])
    runs = 40_000
    spread = aw.simulate("linear_chain", 500, 250, runs=runs, seed=1).std[1]
    says(23, "a simulation finds about #.\n", spread, spread / sqrt(2 * runs))


def test_a_mixed_start_is_counted_only_for_the_exact_kernels():
    assert aw.predict("2 + s + g", start={1: 200, 2: 100}, t=240).is_exact
    with pytest.raises(ValueError, match="mixes sizes"):
        aw.predict("product", start={1: 200, 2: 100}, t=240)


@pytest.mark.slow
def test_a_fitted_rival_beats_the_truth_more_often_than_a_named_one():
    def chances(alpha):
        result = aw.solve(f"(s + g)^({alpha})", 10, 6, method="master equation")
        return np.array([result.probability(state) for state in aw.states(10, 4)])

    true = chances(0)
    rivals = np.array([chances(alpha) for alpha in range(-30, 31, 2)])
    beaten = rivals > exp(3) * true
    assert max(beaten @ true) <= 1 / 20
    says(28, "below the top in #% of", 100 * beaten.any(axis=0) @ true)
