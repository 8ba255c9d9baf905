from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.counting._histories import first_history
from aggwidgets.counting._interleaving import Split, forest_merges
from aggwidgets.counting._paths import path_diagram
from aggwidgets.counting._recursion import history_weights, last_merges
from aggwidgets.counting._shapes import HistoriesByShape, shape_of, shapes

KERNELS = ["constant", "additive", "product", "linear_chain", "1/3 + s + g", "(s+g)^2"]


def every_history(clusters):
    """By the definition: merge any two clusters, and go on."""
    if len(clusters) == 1:
        yield ()
    for a, b in combinations(sorted(clusters), 2):
        rest = [c for c in clusters if c not in (a, b)]
        for later in every_history([*rest, tuple(sorted(a + b))]):
            yield ((a, b), *later)


@pytest.mark.parametrize("g", range(1, 7))
def test_histories_are_every_sequence_of_merges_in_order(g):
    expected = list(every_history([(m,) for m in range(1, g + 1)]))
    assert [history.merges for history in aw.histories(g)] == expected
    assert aw.count_histories(g) == len(expected)


@pytest.mark.parametrize("kernel", KERNELS)
def test_weights_of_the_histories_sum_to_x_g(kernel):
    K = aw.kernel(kernel)
    for g in range(1, 6):
        assert sum(h.weight(K) for h in aw.histories(g)) == aw.count_histories(g, K)


@pytest.mark.parametrize("kernel", ["product", "linear_chain"])
def test_each_term_of_eq_31_weighs_the_histories_with_that_last_merge(kernel):
    K = aw.kernel(kernel)
    for g in (2, 4, 5):
        by_last_merge = Counter()
        for history in aw.histories(g):
            by_last_merge[min(map(len, history.merges[-1]))] += history.weight(K)
        terms = last_merges(K, g)
        assert {term.h: term.total for term in terms[: g // 2]} == by_last_merge
        assert sum(term.term for term in terms) == by_last_merge.total()


def test_x_g_matches_the_closed_forms():
    g = 40
    assert aw.count_histories(g) == factorial(g) * factorial(g - 1) // 2 ** (g - 1)
    assert aw.count_histories(g, "additive") == factorial(g - 1) * g ** (g - 1)
    assert aw.count_histories(g, "product") == factorial(g - 1) * g ** (g - 2)


@pytest.mark.parametrize("kernel", ["constant", "additive", "3", "1/3 + (s+g)/7", "s + g - 2"])
def test_the_product_over_steps_agrees_with_the_recursion(kernel):
    K = aw.kernel(kernel)
    assert [aw.count_histories(g, K) for g in range(1, 13)] == list(history_weights(K, 12)[1:])


def test_the_arithmetic_follows_the_kernel():
    assert type(aw.count_histories(5, "product")) is int
    assert aw.count_histories(3, "1/(s*g)") == Fraction(3, 2)
    x_3 = aw.count_histories(3, "sqrt(s*g)")
    assert abs(x_3**2 - 18) < 1e-27


@pytest.mark.filterwarnings("error")  # No precision was asked for, so none is missed.
def test_a_function_that_turns_irrational_late_still_has_an_x_g():
    x = aw.count_histories(40, lambda s, g: 1 if s + g < 40 else 2**0.5)
    assert float(x / aw.count_histories(40)) == pytest.approx(2**0.5, rel=1e-14)


@pytest.mark.parametrize("kernel", ["5 - s - g", "5 - s*g", "s"])
def test_an_invalid_rate_is_refused(kernel):
    with pytest.raises(aw.KernelError):
        aw.count_histories(6, kernel)
    with pytest.raises(aw.KernelError):
        aw.histories(7)[0].weight(kernel)


@given(st.integers(1, 30), st.integers(0, 10**60))
def test_the_ith_history_has_index_i_and_a_repr_that_rebuilds_it(g, i):
    listed = aw.histories(g)
    history = listed[i % listed.size]
    assert listed.index(history) == i % listed.size
    assert eval(repr(history), {"GrowthHistory": aw.GrowthHistory}) == history
    assert [state.k for state in history.states] == list(range(g, 0, -1))


def test_a_deep_tree_meets_no_recursion_limit():
    history = aw.histories(1200)[0]
    assert history.shape == "(" * 1199 + "o" + " o)" * 1199
    assert history.tree.endswith("1199) 1200)")


def test_the_path_lists_the_clusters_at_each_step():
    path = aw.GrowthHistory([(3, 1), ([1, 3], 2)]).path
    assert path == (((1,), (2,), (3,)), ((1, 3), (2,)), ((1, 2, 3),))


@pytest.mark.parametrize(
    ("merges", "complaint"),
    [
        ([(1, 2), (2, 1)], "to itself"),
        ([(1, 5), (2, 3)], "from 1 to 3"),
        ([(1, 2), ({1, 3}, 2)], "isn't a cluster"),
        ([(1, 2, 3)], "give two clusters"),
        ([1, 2], "pairs of monomers"),
        ("12", "pairs of monomers"),
    ],
)
def test_impossible_merges_are_explained(merges, complaint):
    with pytest.raises(aw.InputError, match=complaint):
        aw.GrowthHistory(merges)


@pytest.mark.parametrize(
    "call",
    [
        lambda: aw.histories(10**9),
        lambda: aw.count_histories(10**9),
        lambda: aw.count_histories(10**5, "product"),
        lambda: aw.count_histories(400, "2^(s*g)"),
    ],
)
def test_absurd_sizes_are_refused(call):
    with pytest.raises(aw.OutOfReachError):
        call()


@pytest.mark.parametrize("g", range(1, 7))
def test_shapes_count_their_labelled_trees_and_time_orders(g):
    by_shape = {}
    for history in aw.histories(g):
        by_shape.setdefault(history.shape, []).append(history)
    assert sorted(shape.text for shape in shapes(g)) == sorted(by_shape)
    grouped = HistoriesByShape(g)
    for shape, start in zip(shapes(g), grouped.starts, strict=True):
        orders_by_tree = Counter(history.tree for history in by_shape[shape.text])
        assert len(orders_by_tree) == shape.labellings
        assert set(orders_by_tree.values()) == {shape.time_orders}
        listed = grouped[start : start + shape.histories]
        assert shape_of(shape.example) == shape
        assert Counter(listed) == Counter(by_shape[shape.text])
        assert len({history.tree for history in listed[: shape.time_orders]}) == 1


def test_shapes_are_counted_by_the_wedderburn_etherington_numbers():
    assert [len(shapes(g)) for g in range(1, 11)] == [1, 1, 1, 2, 3, 6, 11, 23, 46, 98]
    assert sum(s.labellings * s.time_orders for s in shapes(10)) == aw.count_histories(10)


@given(st.integers(1, 10), st.integers(0, 10**6))
def test_a_history_is_found_again_when_they_are_grouped_by_shape(g, seed):
    history = aw.histories(g).random(seed)
    listed = HistoriesByShape(g)
    assert listed[listed.index(history)] == history


@pytest.mark.parametrize("g", [1, 2, 4, 5, 10])
def test_the_paths_through_the_diagram_number_x_g(g):
    diagram = path_diagram(g)
    paths = Counter(diagram.columns[0])
    for column in diagram.columns:
        for node in column:
            paths.update({after: n * paths[node] for after, n in diagram.arrows[node].items()})
    assert paths[diagram.columns[-1][0]] == aw.count_histories(g)


@pytest.mark.parametrize("g", [4, 7])
def test_a_detour_visits_its_target_and_changes_nothing_if_it_need_not(g):
    diagram, history = path_diagram(g), aw.histories(g).random(1)
    for node in diagram.arrows:
        detour = diagram.detour(history, node)
        assert node in diagram.path(detour)
        assert (detour == history) == (node in diagram.path(history))


def test_the_first_history_to_begin_so_is_the_first_in_the_list():
    listed = list(aw.histories(5))
    for begun in {history.merges[:t] for history in listed for t in range(5)}:
        assert first_history(5, begun) == next(h for h in listed if h.merges[: len(begun)] == begun)


@pytest.mark.parametrize("g", [2, 4, 5])
def test_the_choices_of_eq_13_make_every_history_twice_which_is_the_half(g):
    made = Counter()
    for h in range(1, g):
        ranges = (comb(g, h), comb(g - 2, h - 1), aw.histories(h).size, aw.histories(g - h).size)
        for digits in product(*map(range, ranges)):
            split = Split(g, h, *digits)
            history = aw.GrowthHistory(split.merges)
            assert split.mirrored().h == g - h
            assert aw.GrowthHistory(split.mirrored().merges) == history
            made[history] += 1
    assert made == dict.fromkeys(aw.histories(g), 2)


def test_a_forest_grows_each_cluster_at_its_own_steps():
    trees = [aw.histories(3)[1], aw.histories(1)[0], aw.histories(2)[0]]
    assert forest_merges(trees, (0, 2, 0)) == [((1,), (3,)), ((5,), (6,)), ((1, 3), (2,))]
