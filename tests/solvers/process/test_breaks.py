"""`solve` and `predict` when clusters break: on the way to rest, and at rest."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import aggwidgets as aw
from aggwidgets.cli import main
from tests.solvers.clock.by_hand import Statistics
from tests.solvers.process import by_hand

REST = math.inf
ONLY_MONOMERS = "0.2 if min(s,g) == 1 else 0"
KERNELS = st.sampled_from(["constant", "product", "linear_chain", "(sg)^3", "1 + abs(s-g)"])
RATES = st.floats(-4, 2).map(lambda power: 10**power)


@pytest.mark.parametrize(
    ("solver", "kernel", "breaks", "N", "time", "expected"),
    [
        (aw.solve, "1/s + 1/g", 0.1, 20, 2, [3.05048663, 8.82640135]),
        (aw.solve, "sg", aw.bonds(0.5), 20, REST, [4.37042365, 7.18742356]),
        (aw.predict, "sg", aw.bonds(0.5), 20, REST, [4.37042365, 7.18742356]),
        (aw.solve, "1", ONLY_MONOMERS, 16, REST, [1.65451621, 3.22951972]),
    ],
)
def test_values_from_an_independent_program(solver, kernel, breaks, N, time, expected):
    result = solver(kernel, N, time=time, breaks=breaks)
    assert_allclose([result.mean[1], result.moment(0)], expected, atol=1e-8)
    assert result.is_exact


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("start", [[1] * 8, [8], [4, 2, 2], [1], [2]])
@pytest.mark.parametrize("F", ["0.3 (s+g)", ONLY_MONOMERS])
def test_solve_agrees_with_the_exponential_of_the_rates(start, F):
    expected = Statistics(by_hand.after_spans([("linear_chain", 1.5)], F, start))
    expected.check(aw.solve("linear_chain", start=start, time=1.5, breaks=F), rtol=1e-7)


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize(
    ("kernel", "F"),
    [("product", "1/(s+g)"), ("(sg)^3", "1e-9"), ("1", ONLY_MONOMERS), ("1", "1e9")],
)
def test_solve_at_rest_agrees_with_elimination_however_rare_the_breaks(kernel, F):
    Statistics(by_hand.at_rest(kernel, F, 9)).check(aw.solve(kernel, 9, time=REST, breaks=F))


@pytest.mark.parametrize(
    ("kernel", "breaks"),
    [("product", 0.5), ("(sg)^4", 1e3), ("1/(sg)^2", 1e-3), ("1", "0.4"), ("sg", "s+g")],
)
@pytest.mark.parametrize("N", [1, 2, 9])
def test_predict_at_rest_agrees_with_elimination(kernel, breaks, N):
    is_bonds = not isinstance(breaks, str)
    F = by_hand.bond_rates(kernel, breaks) if is_bonds else breaks
    result = aw.predict(kernel, N, time=REST, breaks=aw.bonds(breaks) if is_bonds else breaks)
    Statistics(by_hand.at_rest(kernel, F, N)).check(result)


@pytest.mark.parametrize("kernel", ["constant", "additive", "2 + s + g", "s + g - 1"])
def test_predict_follows_bonds_on_the_way_to_rest(kernel):
    P = by_hand.after_spans([(kernel, 1.2)], by_hand.bond_rates(kernel, 0.3), [1] * 8)
    Statistics(P).check(aw.predict(kernel, 8, time=1.2, breaks=aw.bonds(0.3)), rtol=1e-7)


@pytest.mark.parametrize(("kernel", "b"), [("additive", 0.5), ("constant", 1e-3), ("1+s+g", 1e3)])
def test_a_long_time_leads_to_the_state_at_rest(kernel, b):
    late, rest = aw.sweep(aw.predict, kernel, 150, time=[1e9, REST], breaks=aw.bonds(b))
    assert_allclose(late.mean, rest.mean, rtol=1e-8, atol=1e-25)
    assert_allclose(late.clusters, rest.clusters, rtol=1e-8, atol=1e-25)


@settings(max_examples=8)
@given(KERNELS, RATES, st.integers(2, 10))
def test_at_rest_bonds_balance_each_pair_of_moves_and_give_eq_21(kernel, b, N):
    result = aw.solve(kernel, N, time=REST, breaks=aw.bonds(b))
    states, W = by_hand.rates(kernel, by_hand.bond_rates(kernel, b), N)
    flows = W * [result.probability(state) for state in states]
    assert_allclose(flows, flows.T, rtol=1e-9)
    k = (N + 1) // 2
    counted = aw.predict(kernel, N, N - k)
    for state in (state for state in states if len(state) == k):
        given_k = result.probability(state) / result.clusters[k]
        assert given_k == pytest.approx(counted.probability(state), rel=1e-9)


@settings(max_examples=15)
@given(KERNELS, RATES, st.lists(st.integers(1, 3), min_size=1, max_size=4), st.floats(0, 1))
def test_solve_keeps_the_mass(kernel, F, start, time):
    result = aw.solve(kernel, start=start, time=time / 100, breaks=F)
    assert result.moment(1) == pytest.approx(sum(start))
    assert result.clusters @ np.arange(result.N + 1) == pytest.approx(result.moment(0))


@pytest.mark.parametrize(
    ("kernel", "b", "N"),
    [
        ("product", 0.5, 400),
        ("(sg)^2", 1e4, 400),
        ("sqrt(s+g) sg", 100, 700),
        pytest.param("(sg)^1.2", 300, 3000, marks=pytest.mark.slow),
        pytest.param("continuum", 0.1, 10_000, marks=pytest.mark.slow),
    ],
)
def test_a_large_system_at_rest_keeps_the_mass_and_the_probability(kernel, b, N):
    result, n = aw.predict(kernel, N, time=REST, breaks=aw.bonds(b)), np.arange(N + 1)
    assert_allclose([result.moment(1), result.largest.sum()], [N, 1], rtol=1e-8)
    assert result.clusters @ n == pytest.approx(result.moment(0), rel=1e-8)
    P = result.distribution(1)
    assert_allclose([P @ n, P @ (n - P @ n) ** 2], [result.mean[1], result.variance[1]], rtol=1e-5)


def test_a_constant_kernel_with_bonds_is_a_constant_F():
    one, other = (aw.predict("1", 500, time=REST, breaks=F) for F in (aw.bonds(0.01), 0.02))
    assert_allclose(one.mean, other.mean, rtol=1e-9)


def test_rest_may_be_in_a_few_of_the_states():
    even = "1 if floor(s/2) == s/2 and floor(g/2) == g/2 else 0"
    result = aw.solve(even, start={2: 4}, time=REST, breaks=even)
    assert_allclose(result.mean[::2], aw.predict("1/2", 4, time=REST, breaks=1).mean, rtol=1e-9)
    assert aw.solve("0", start=[6], time=REST, breaks=1).mean[1] == 6


@pytest.mark.parametrize(
    ("solver", "kernel", "options", "message"),
    [
        (aw.solve, "1 if s+g < 4 else 0", {"breaks": "1 if s+g > 3 else 0"}, "no single state"),
        (aw.solve, "1", {"N": 51}, "N = 50, not 51. Use predict"),
        (aw.solve, "1", {"N": 51, "time": 1}, "Use simulate"),
        (aw.solve, "1", {"time": 1, "breaks": 1e9}, "too stiff.*time=math.inf"),
        (aw.solve, "1", {"breaks": 1e-200}, "too stiff.*predict"),
        (aw.solve, "1", {"method": "Lushnikov"}, "Leave it out"),
        (aw.solve, "1", {"precision": 30}, "float64"),
        (aw.predict, "s + g", {}, r"in balance.*F\(2, 2\) = 0.6666666667, but it is 1\. Use"),
        (aw.predict, "1", {"breaks": ONLY_MONOMERS}, "in balance.*Use solve"),
        (aw.predict, "1", {"breaks": "1 if s+g < 5 else 0"}, r"F\(1, 4\) is 0. Use solve"),
        (aw.predict, "1", {"N": 10_001}, "at most 10,000"),
        (aw.predict, "1", {"time": 1}, "only K = A"),
        (aw.predict, "sg", {"time": 1, "breaks": aw.bonds(1)}, "Use solve"),
        (aw.predict, "1", {"time": 1, "breaks": aw.bonds(1), "start": {2: 4}}, "from monomers"),
    ],
)
def test_what_cannot_be_answered_is_refused(solver, kernel, options, message):
    with pytest.raises(aw.InputError, match=message):
        solver(kernel, **{"N": 8, "time": REST, "breaks": 1, **options})


def test_a_very_slow_part_of_the_process_is_not_taken_for_rest():
    slow = "1 if floor(s/2) == s/2 or floor(g/2) == g/2 else 1e-14"
    with pytest.raises(aw.OutOfReachError, match="too slow for the iteration"):
        aw.solve(slow, 8, time=REST, breaks=slow)


@pytest.mark.parametrize("solver", [aw.predict, aw.solve])
@pytest.mark.slow
def test_sweeps_pickles_and_plots_take_breaks(solver):
    options = {"kernel": "additive", "N": 10, "breaks": aw.bonds(0.3)}
    swept = aw.sweep(solver, time=[REST, 0, 2, 1], **options)
    for result in pickle.loads(pickle.dumps(swept)):
        alone = solver(time=result.time, **options)
        assert_allclose(result.largest, alone.largest, rtol=1e-9)
    assert "additive, breaks = bonds(0.3), N = 10, at rest" in repr(swept[0])
    legend = aw.plot(swept[2], solver("additive", 10, time=2)).get_legend().get_texts()
    assert ["bonds(0.3)" in text.get_text() for text in legend] == [True, False]
    assert "at rest" in aw.plot(swept[0]).get_title()
    assert aw.plot(swept[1:], quantity="clusters").has_data()
    with pytest.raises(aw.InputError, match="no place on an axis of time"):
        aw.plot(swept)


@pytest.mark.parametrize(
    ("command", "singles"),
    [
        ("solve --kernel 1/s+1/g --N 20 --time 2 --breaks 0.1", "1,3.0504866"),
        ("predict --kernel sg --N 20 --time inf --bonds 1/2", "1,4.3704236"),
        ("solve --kernel sg --N 20 --time 1,inf --bonds 0.5", "inf,1,4.3704236"),
        ("solve --kernel 1 --then 1:sg --N 16 --time 2", "1,2.8843707"),
        ("solve --kernel 1 --then 10:s+g --N 30 --t 20", "1,4.4222362"),
    ],
)
def test_the_command_line_takes_breaks_and_schedules(command, singles, capsys):
    assert main(command.split()) == 0
    assert f"\n{singles}" in capsys.readouterr().out
