"""Breaks, schedules, sources and sinks as arguments: how they are read, and what is refused."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import aggwidgets as aw
from aggwidgets.solvers.process import read_question

SOLVERS = [aw.predict, aw.solve, aw.simulate, aw.mean_field]
BY_MERGES = aw.schedule(t={0: "constant", 3: "additive"})
BY_CLOCK = aw.schedule(time={0: "constant", 1: "product"})


def run(solver, *arguments, **options):
    sampling = {"runs": 20, "seed": 1} if solver is aw.simulate else {}
    return solver(*arguments, **options, **sampling)


def read(K="constant", N=12, **keywords):
    return read_question(K, N, None, 1, None, keywords)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"t": 3, "breaks": 0.1}, "Give time"),
        ({"t": 3, "source": 1}, "Give time"),
        ({"t": 3, "sink": "s"}, "Give time"),
        ({"kernel": BY_MERGES, "time": 1}, "goes by merges, so look at it with t="),
        ({"kernel": BY_CLOCK, "t": 1}, "goes by the clock, so look at it with time="),
        ({"kernel": BY_CLOCK, "time": 1, "breaks": aw.bonds(1)}, "can't go with a schedule"),
        ({"kernel": BY_MERGES, "t": 1, "A": 2}, "no argument A"),
        ({"time": 1, "breaks": -1}, "breaks = -1 won't do"),
        ({"time": 1, "breaks": math.nan}, "breaks = nan won't do"),
        ({"time": 1, "breaks": True}, "breaks = True won't do"),
        ({"time": 1, "breaks": BY_CLOCK}, "Give a number, aw.bonds"),
        ({"time": 1, "breaks": "5 - s - g"}, r"breaks = .* negative at F\(\d, \d\)"),
        ({"time": 1, "breaks": "s"}, r"breaks = .* isn't symmetric: F\(1, 2\)"),
        ({"time": 1, "source": -1}, "source = -1 won't do"),
        ({"time": 1, "sink": "3 - s"}, "sink = 3 - s won't do"),
        ({"time": 1, "sink": "s g"}, "isn't a formula in s"),
        ({"time": 1, "sink": [1, 2]}, "function of one size"),
        ({"time": math.inf}, "at rest, which needs breaks"),
        ({"time": math.inf, "breaks": 0}, "at rest, which needs breaks"),
    ],
)
def test_every_solver_refuses_what_describes_no_process(solver, options, message):
    with pytest.raises(aw.InputError, match=message):
        solver(**{"kernel": "constant", "N": 8, **options})


@pytest.mark.parametrize(
    ("solver", "options", "way_out"),
    [
        *((s, {name: 1}, "Use mean_field") for s in SOLVERS[:3] for name in ("source", "sink")),
        (aw.simulate, {"time": math.inf, "breaks": 1}, "long but finite time.*solve"),
        (aw.predict, {"kernel": BY_CLOCK}, "Use solve, simulate or mean_field"),
    ],
)
def test_a_solver_that_cannot_answer_names_one_that_can(solver, options, way_out):
    with pytest.raises(aw.InputError, match=way_out):
        solver(**{"kernel": "constant", "N": 8, "time": 1, **options})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: aw.schedule(), "Give one"),
        (lambda: aw.schedule(t={0: "1"}, time={0: "1"}), "Give one"),
        (lambda: aw.schedule(t=["constant"]), "give a dict"),
        (lambda: aw.schedule(t={2: "1"}), "no kernel before t = 2"),
        (lambda: aw.schedule(t={0: "1", 1.5: "2"}), "whole number"),
        (lambda: aw.schedule(time={0: "1", -1: "2"}), "time = -1"),
        (lambda: aw.schedule(time={0: "1", 2: "adittive"}), "from time = 2: .*'additive'"),
        (lambda: aw.bonds(-1), "rate = -1"),
        (lambda: aw.gel_time(BY_CLOCK, 8), "Only predict, solve"),
        (lambda: aw.solve("s+g-2", start=[2, 1], time=1, breaks=aw.bonds(1)), "can't build"),
    ],
)
def test_a_bad_schedule_or_bond_names_the_cause(make, message):
    with pytest.raises(aw.InputError, match=message):
        make()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("when", [{"t": 4}, {"time": 0.7}])
def test_no_breaks_and_a_schedule_of_one_kernel_change_nothing(solver, when):
    plain = run(solver, "additive", 8, **when)
    same = aw.schedule(**{over: {0: "additive", 2: "additive"} for over in when})
    nothing = [{"breaks": 0}, {"breaks": "0"}, {"breaks": aw.bonds(0)}, {"source": 0, "sink": 0}]
    for kernel, options in [(same, {}), *(("additive", each) for each in nothing)]:
        result = run(solver, kernel, 8, **when, **options)
        assert_array_equal(result.mean, plain.mean)
        assert repr(result) == repr(plain)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", ["breaks", "source", "sink"])
def test_a_kernels_parameter_of_the_same_name_still_wins(solver, name):
    expected = run(solver, "2 + s + g", 8, 4).mean
    for kernel in f"{name} + s + g", aw.kernel(f"{name} + s + g", **{name: 7}):
        assert_allclose(run(solver, kernel, 8, 4, **{name: 2}).mean, expected)


def test_the_other_keywords_keep_their_meaning_beside_such_a_parameter():
    process = read(lambda s, g, sink=1: sink * s * g, sink=3, breaks=0.5)
    assert (process.kernel(1, 2), process.sink, process.breaks(1, 2)) == (6, None, 0.5)
    swept = aw.sweep(aw.solve, "sink + source (s+g)", 8, t=[2, 4], sink=2, source=1)
    assert_allclose(swept[1].mean, aw.solve("2 + s + g", 8, 4).mean)


@given(st.sampled_from(["constant", "product", "linear_chain", "1 + abs(s-g)"]), st.integers(2, 40))
def test_each_bond_breaks_at_the_rate_that_was_given(kernel, size):
    h = np.arange(1, size)
    F = np.exp(read(kernel, 40, breaks=aw.bonds(0.3)).log_break_rates(h, size - h))
    assert F.sum() / 2 == pytest.approx(0.3 * (size - 1))


@pytest.mark.parametrize("sink", ["0.5 sqrt(s)", lambda s: math.sqrt(s) / 2])
def test_a_sink_is_a_formula_or_a_function_of_one_size(sink):
    assert_allclose(read(sink=sink).sink.rates([1, 4, 100]), [0.5, 1, 5])


def test_a_description_can_be_pickled_and_says_what_it_is():
    question = read(BY_CLOCK, breaks="1/(s+g)", source=2, sink="0.01 s")
    assert pickle.loads(pickle.dumps(question)) == question
    assert question.conditions == "breaks = 1/(s+g), source = 2, sink = 0.01 s"
    assert [(a, b, str(K)) for a, b, K in question.spans(0.5, 3)] == [
        (0.5, 1, "constant"),
        (1, 3, "product"),
    ]
    assert repr(BY_MERGES) == 'aw.schedule(t={0: aw.kernel("constant"), 3: aw.kernel("additive")})'
