"""`state_graph`, against enumeration and against `solve` and `predict`."""

from fractions import Fraction
from itertools import combinations

import pytest

import aggwidgets as aw
from tests.reference import brute_force


@pytest.mark.parametrize(
    "rate",
    [lambda s, g: s * g, lambda s, g: Fraction(1, s + g), lambda s, g: int({s, g} != {2})],
    ids=["product", "fractions", "with zeros"],
)
def test_every_number_is_that_of_enumeration(rate):
    graph = aw.state_graph(rate, 7)
    assert list(graph) == [state for k in range(7, 0, -1) for state in aw.states(7, k)]
    for state, node in graph.items():
        true, predicted = (brute_force(rate, [1] * 7, state.t, each) for each in (True, False))
        assert (node.true, node.predicted) == (true[state.sizes], predicted[state.sizes])
        assert node.agrees == (node.true == node.predicted)
        assert sum(rate(*pair) for pair in combinations(state.sizes, 2)) == node.R
        onward = {after.sizes: chance for after, chance in node.transitions.items()}
        assert onward == brute_force(rate, state.sizes, 1)


@pytest.mark.parametrize("kernel", ["free_molecular", "turbulent", "(sg)^300"])
def test_irrational_and_steep_kernels_agree_with_solve_and_predict(kernel):
    graph = aw.state_graph(kernel, 9)
    true, predicted = (method(kernel, 9, 6, precision=30) for method in (aw.solve, aw.predict))
    for state in aw.states(9, 3):
        assert abs(true.probability(state) / graph[state].true - 1) < 1e-24
        assert abs(predicted.probability(state) / graph[state].predicted - 1) < 1e-24


def test_rounding_in_the_kernel_is_not_taken_for_a_difference():
    assert all(node.agrees for node in aw.state_graph("sqrt(2)(s+g) + pi", 9).values())


def test_a_state_that_is_never_reached_has_probability_zero_and_is_no_dead_end():
    def rate(s, g):  # Trimers are never made, and would be inert.
        return int({s, g} != {1, 2} and 3 not in (s, g))

    node = aw.state_graph(rate, 4)[aw.State([3, 1])]
    assert (node.true, node.predicted, node.R, node.transitions) == (0, 0, 0, {})


def test_a_dead_end_and_too_many_monomers_are_refused():
    with pytest.raises(aw.StuckError, match=r"\[2, 2, 2\]\) at t = 3"):
        aw.state_graph(lambda s, g: int({s, g} != {2}), 6)
    with pytest.raises(aw.InputError, match=r"N = 21.*to 20"):
        aw.state_graph("product", 21)
