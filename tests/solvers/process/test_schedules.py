"""`solve` and `predict` when the kernel changes partway."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import aggwidgets as aw
from aggwidgets.solvers.exact import _cost, _master
from tests.solvers.clock.by_hand import Statistics
from tests.solvers.process import by_hand

pytestmark = pytest.mark.filterwarnings("ignore:Mended weights are weak")

STEPWISE = {j: f"(s+g)^(1 - {j}/10)" for j in range(20)}


@pytest.mark.parametrize(
    ("first", "second", "singles"), [("1", "sg", 2.88437072), ("sg", "1", 3.86671942)]
)
def test_the_order_of_the_kernels_matters(first, second, singles):
    result = aw.solve(aw.schedule(time={0: first, 1: second}), 16, time=2)
    assert result.mean[1] == pytest.approx(singles, abs=1e-8)


@pytest.mark.parametrize("start", [[1] * 9, [1, 1, 1, 2, 2, 3, 3, 7]])
@pytest.mark.parametrize("precision", [None, 25])
def test_solve_by_merges_agrees_with_enumeration(start, precision):
    stages = {0: "product", 2: "1/(s+g)", 3: lambda s, g: max(s, g), 50: "constant"}
    for t in 0, 2, 3, 6:
        kernels = [stages[max(b for b in stages if b <= j)] for j in range(t)]
        expected = Statistics(by_hand.after_merges(kernels, start))
        result = aw.solve(aw.schedule(t=stages), start=start, t=t, precision=precision)
        assert_allclose(result.mean.astype(float), expected.mean, rtol=1e-12)
        assert_allclose(result.largest.astype(float), expected.largest, rtol=1e-12)


@pytest.mark.slow
def test_the_compiled_form_and_its_memory_follow_a_schedule(monkeypatch):
    changing = aw.schedule(t={0: "1/s + 1/g", 20: "sg"})
    _cost._master_cost.cache_clear()
    monkeypatch.setattr(_cost, "_SOONER_IN_NUMPY", math.inf)
    expected = [aw.solve(changing, 38, t).mean for t in (20, 30, 33)]
    monkeypatch.undo()
    _cost._master_cost.cache_clear()
    aw.solve("1/s + 1/g", 38, 33)  # Its layers mustn't be taken for the schedule's.
    assert_allclose([aw.solve(changing, 38, t).mean for t in (20, 30, 33)], expected, rtol=1e-12)
    assert "ranked" in {key[-1] for key in _master.walks._items}


def test_fractions_stay_exact():
    result = aw.solve(aw.schedule(t={0: "constant", 1: "product"}), 4, 2, precision="rational")
    assert result.probability([2, 2]) == Fraction(1, 5)


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("F", ["0", "0.2 (s+g)"])
@pytest.mark.parametrize("start", [[1] * 7, [1, 2, 2, 3]])
def test_solve_by_the_clock_agrees_with_the_exponential_of_the_rates(F, start):
    spans = [("1 if s+g < 4 else 0", 0.5), ("0", 0.5), ("product", 0.7)]
    changing = aw.schedule(time={0: spans[0][0], 0.5: "0", 1: "product", 9: "constant"})
    early, late = aw.sweep(aw.solve, changing, start=start, time=[0.2, 1.7], breaks=F)
    Statistics(by_hand.after_spans([(spans[0][0], 0.2)], F, start)).check(early, rtol=1e-7)
    copy = pickle.loads(pickle.dumps(late))
    Statistics(by_hand.after_spans(spans, F, start)).check(copy, rtol=1e-7)
    assert copy.kernel == changing


def test_the_last_kernel_decides_the_state_at_rest():
    result = aw.solve(aw.schedule(time={0: "sg", 1: "1"}), 10, time=math.inf, breaks=0.3)
    assert_allclose(result.mean, aw.predict("1", 10, time=math.inf, breaks=0.3).mean, rtol=1e-9)


@pytest.mark.parametrize(
    ("stages", "singles", "error"),
    [
        ({0: "1", 10: "s + g"}, 4.42223624, 0.0028),
        (STEPWISE, 2.49045973, 0.0011),
    ],
)
def test_mended_weights_are_as_close_as_an_independent_program_finds(stages, singles, error):
    changing = aw.schedule(t=stages)
    true, mended = aw.solve(changing, 30, 20), aw.predict(changing, 30, 20, weights="mended")
    assert true.mean[1] == pytest.approx(singles, abs=1e-8)
    assert abs(true.mean - mended.mean).sum() / 20 == pytest.approx(error, abs=3e-4)
    assert not mended.is_exact
    assert "an approximation" in repr(mended)
    assert_allclose([mended.moment(0), mended.moment(1)], [10, 30])


def test_mended_weights_solve_their_equations_and_warn_of_a_giant():
    changing = aw.schedule(t={0: "1/s + 1/g", 12: "sg"})
    with pytest.warns(UserWarning, match="giant"):
        result = aw.predict(changing, 30, 20, weights="mended")
    expected = by_hand.mended_means([("1/s + 1/g", 0, 12), ("sg", 12, 20)], 30, 20)
    assert_allclose(result.mean, expected, rtol=1e-3)


@pytest.mark.slow
def test_a_change_of_speed_alone_changes_no_mended_weight():
    changing = aw.schedule(t={0: "linear_chain", 1: "5/s + 5/g", 120: "1/s + 1/g"})
    for t in 0, 1, 2, 121, 160, 199:
        one, other = (aw.predict(K, 200, t, weights="mended") for K in (changing, "linear_chain"))
        assert np.abs(one.mean - other.mean).sum() / (2 * one.k) < 1e-3


@pytest.mark.parametrize(
    ("solver", "stages", "options", "message"),
    [
        (aw.predict, {0: "1", 2: "sg"}, {}, 'weights="mended".*solve or simulate'),
        (aw.predict, {0: "1", 2: "abs(s-g)"}, {"weights": "mended"}, "positive rates"),
        (aw.solve, {0: "1", 2: "0"}, {}, "stuck.*the kernel 0 it can be in"),
        (aw.solve, {0: "1", 2: "s+g"}, {"method": "combinatorial"}, "Leave it out"),
        (aw.solve, {0: "1", 2: "s+g"}, {"N": 500, "t": 400}, "simulate"),
    ],
)
def test_what_cannot_be_answered_is_refused(solver, stages, options, message):
    with pytest.raises(aw.InputError, match=message):
        solver(aw.schedule(t=stages), **{"N": 8, "t": 5, **options})
