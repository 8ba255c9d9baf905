from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import comb, prod

import pytest

import aggwidgets as aw
from aggwidgets.counting._odds import next_merges
from aggwidgets.counting._ways import WaysTable
from tests.reference import brute_force

RATES = {
    "constant": lambda s, g: 1,
    "product": lambda s, g: s * g,
    "1/s + 1/g": lambda s, g: Fraction(1, s) + Fraction(1, g),
    "sqrt(s*g)": lambda s, g: (s * g) ** 0.5,
}


def merged(sizes, i, j):
    return [size for at, size in enumerate(sizes) if at not in (i, j)] + [sizes[i] + sizes[j]]


def close(value, expected):
    if isinstance(expected, float):
        return float(value) == pytest.approx(expected, rel=1e-13)
    return value == expected


@pytest.mark.parametrize("name", RATES)
def test_w_is_the_weight_of_every_sequence_of_merges(name):
    W = Counter()

    def follow(sizes, weight):
        W[aw.State(sizes)] += weight
        for i, j in combinations(range(len(sizes)), 2):
            follow(merged(sizes, i, j), weight * RATES[name](sizes[i], sizes[j]))

    follow([1] * 6, 1)
    assert set(W) == set(aw.states(6))
    for state, weight in W.items():
        row = WaysTable(aw.kernel(name), 6, state.k).row(state)
        assert close(aw.count_ways(state, name), weight) and close(row.W, weight)
        assert close(row.W_p * aw.count_orderings(state), weight)
        assert close(row.P, weight / sum(Fraction() + W[other] for other in aw.states(6, state.k)))


@pytest.mark.parametrize(("N", "k"), [(1, 1), (6, 3), (12, 1), (30, 8), (1000, 990)])
def test_the_constant_kernels_ways_sum_to_the_choices_of_a_pair_at_each_step(N, k):
    choices = prod(comb(j, 2) for j in range(k + 1, N + 1))
    assert sum(map(aw.count_ways, aw.states(N, k))) == choices
    assert choices == WaysTable(aw.kernel("constant"), N, k).Z


def test_eq_21_is_the_true_probability_for_the_additive_kernel_and_not_for_the_product():
    table = WaysTable(aw.kernel("additive"), 9, 3)
    truth = brute_force(lambda s, g: s + g, [1] * 9, 6)
    assert {state.sizes: table.row(state).P for state in aw.states(9, 3)} == truth
    counted = WaysTable(aw.kernel("product"), 5, 2).row(aw.State([4, 1])).P
    truth = brute_force(RATES["product"], [1] * 5, 3)
    assert (counted, truth[4, 1]) == (Fraction(8, 11), Fraction(31, 42))


def test_a_step_that_no_way_reaches_is_refused():
    with pytest.raises(aw.StuckError, match="never get down to k = 2"):
        WaysTable(aw.kernel("(s-g)^2"), 4, 2)


def test_absurd_sizes_are_refused():
    for sizes in ([10**9], {2: 10**9}, [10**400]):
        with pytest.raises(aw.OutOfReachError):
            aw.count_ways(sizes)


@pytest.mark.parametrize("name", RATES)
@pytest.mark.parametrize("sizes", [[1, 1], [1, 1, 1, 2], [1, 2, 2, 2, 3, 3, 7]])
def test_the_odds_are_those_of_trying_every_pair(name, sizes):
    weights = Counter()
    for s, g in combinations(sizes, 2):
        weights[s, g] += Fraction() + RATES[name](s, g)
    odds = {(o.s, o.g): o for o in next_merges(aw.kernel(name), aw.State(sizes))}
    assert list(odds) == sorted(weights)
    for pair, weight in weights.items():
        assert close(odds[pair].weight, weight)
        assert close(odds[pair].chance, weight / weights.total())


def test_one_cluster_has_no_next_merge_and_a_dead_end_has_no_chance():
    assert next_merges(aw.kernel("constant"), aw.State([5])) == []
    assert [o.chance for o in next_merges(aw.kernel("(s-g)^2"), aw.State([2, 2]))] == [0]
