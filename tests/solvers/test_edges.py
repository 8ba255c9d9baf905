"""The solvers at the edges: the smallest systems, very late times, missing mass, and no memory."""

import itertools
import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import aggwidgets as aw
from aggwidgets.solvers import _progress
from aggwidgets.solvers.combinatorial import _predict


def at_most(calls):
    counter = itertools.count()

    def report(done, total):
        assert next(counter) < calls, "The work goes on in proportion to the time."

    return report


@pytest.mark.parametrize(("kernel", "k"), [("s+g-2", 4), ("s+g", 1), ("constant", 1)])
def test_no_work_is_done_once_nothing_changes(kernel, k):
    assert aw.predict(kernel, 4, time=1e8, progress=at_most(20)).clusters[k] == 1


def test_a_first_merge_that_is_far_slower_than_the_rest_is_refused_with_a_way_that_works():
    kernel = "s + g - 1.999999"
    with pytest.raises(aw.OutOfReachError, match=r'stiff.*method="master equation"'):
        aw.predict(kernel, 4, time=1e6, progress=at_most(0))
    result = aw.solve(kernel, 4, time=1e6, method="master equation")
    assert result.clusters[4] == pytest.approx(np.exp(-6 / 4))


@pytest.mark.parametrize("kernel", ["s+g", "product", "s sqrt(g) + g sqrt(s)"])
@pytest.mark.parametrize("when", [{"t": 0}, {"time": 0}, {"time": 1}])
@pytest.mark.parametrize("method", [None, "Lushnikov", "master equation"])
def test_one_monomer_stays_one_monomer(kernel, when, method):
    result = aw.solve(kernel, 1, method=method, **when)
    assert_allclose([result.mean, result.largest, result.clusters], [[0, 1]] * 3)


def test_the_mean_field_of_one_monomer_is_the_concentration_of_singles():
    one, many = (aw.mean_field("continuum", N, time=1) for N in (1, 100))
    assert one.mean[1] == pytest.approx(many.mean[1] / 100, rel=3e-4)


@pytest.mark.parametrize(
    ("make", "share"),
    [
        (lambda: aw.mean_field("constant", 10, time=100), "98.1%"),
        (lambda: aw.mean_field("product", 100, 80), "73.8%"),
        (lambda: aw.scaling_limit("product", 10_000, 8_000), "60.3%"),
    ],
)
@pytest.mark.parametrize(
    "read", [lambda r: r.moment(2), lambda r: r.weight_average, lambda r: r.polydispersity]
)
def test_a_moment_that_leaves_out_much_of_the_mass_warns_once(make, share, read):
    with warnings.catch_warnings(action="error"):
        result = make()
        assert repr(result)
    with pytest.warns(UserWarning, match=f"leaves out {share} of the mass") as caught:
        read(result)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_moment_that_holds_the_mass_does_not_warn():
    with warnings.catch_warnings(action="error"):
        assert aw.mean_field("constant", 1000, time=18).polydispersity == pytest.approx(1.9)


def test_a_sweep_that_runs_out_of_memory_is_refused(monkeypatch):
    def no_memory(*_):
        raise MemoryError

    monkeypatch.setattr(_predict, "prediction", no_memory)
    with pytest.raises(aw.OutOfReachError, match=r"3 results .* memory. Give fewer values of t"):
        aw.sweep(aw.predict, "constant", 10, t=range(3))


@pytest.mark.parametrize(
    "make",
    [
        lambda **how: aw.predict("continuum", 30, 20, **how),
        lambda **how: aw.predict("additive", 30, time=1, **how),
        lambda **how: aw.solve("product", 12, 8, **how),
        lambda **how: pickle.loads(pickle.dumps(aw.solve("linear_chain", 12, time=1, **how))),
    ],
)
@pytest.mark.parametrize("progress", [True, False])
def test_what_is_worked_out_later_shows_a_bar_only_if_the_call_did(make, progress, monkeypatch):
    result, bars = make(progress=progress), []
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "_bar_class", lambda: bars.append("asked for"))
    assert result.largest.sum() == pytest.approx(1)
    assert bool(bars) == progress


def add(s, g, a=1):
    return a * (s + g)


def test_a_function_combined_with_a_formula_keeps_the_parameters_of_both():
    K = aw.kernel(add) * aw.kernel("(sg)^a", a=1)
    assert K.parameters == {"a": 1}
    assert (K(2, 3), K.with_parameters(a=2)(2, 3)) == (30, 180)
    assert_allclose(aw.solve(K, 8, 5, a=2).mean, aw.solve("(s+g) (sg)^2", 8, 5).mean)
    both = 2 * (aw.kernel(add, a=Fraction(1, 3)) + aw.kernel("(sg)^a", a=1))
    assert both.parameters == {"a": Fraction(1, 3), "a_2": 1}
    copy = pickle.loads(pickle.dumps(both))
    assert copy.with_parameters(a_2=2).exact(2, 3) == 2 * (Fraction(5, 3) + 36)
