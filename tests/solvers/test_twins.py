"""Each solver gives the same answers on NumPy alone as with Numba and SciPy."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import aggwidgets as aw
from aggwidgets.solvers.combinatorial import _mended
from aggwidgets.solvers.exact import _cost
from aggwidgets.solvers.lushnikov._integral import grids
from aggwidgets.solvers.numerics._roots import root
from aggwidgets.solvers.numerics._stiff import joined, stiff_solver
from aggwidgets.solvers.process import read_merges

ROOTS = "s sqrt(g) + g sqrt(s)"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("call", "tolerance"),
    [
        (lambda: aw.solve("linear_chain", 40, 30).variance, 1e-12),
        (lambda: aw.solve("linear_chain", 12, time=2).clusters, 1e-12),
        (lambda: aw.solve(ROOTS, 12, 8, method="Lushnikov").mean, 1e-10),
        (lambda: aw.solve("product", 20, 14).largest, 1e-12),
        (lambda: aw.predict("continuum", 100, 70).largest, 1e-12),
        (lambda: aw.predict("additive", 40, time=1).largest, 1e-12),
        (lambda: aw.gel_time("linear_chain", 12).std, 1e-12),
        (lambda: aw.mean_field("product", 100, 80).mean, 1e-12),
        (lambda: aw.mean_field("linear_chain", 100, 60).mean, 1e-5),
        (lambda: aw.predict("linear_chain", 24, 12, weights="mended").mean, 1e-5),
        (lambda: aw.scaling_limit("1 + s + g + sg", 200, 100).mean, 1e-9),
        slow(lambda: aw.mean_field("(sg)^0.7", 100, 80).mean, 1e-4),
        slow(lambda: aw.mean_field("continuum", start={1: 50, 5: 10}, time=20).mean, 1e-4),
        slow(lambda: aw.predict("berry", 500, 400, weights="mended").mean, 1e-5),
    ],
)
def test_the_twins_agree(call, tolerance, without):
    usual = call()
    _mended._known.clear()
    grids.clear()
    without("numba", "scipy", "threads")
    assert_allclose(call(), usual, rtol=tolerance, atol=tolerance * 1e-6)


def test_the_integrator_follows_a_stiff_equation_between_its_steps_too(engine):
    def slope(x, y):
        return np.array([-1e8 * (y[0] - math.cos(x)) - math.sin(x), -(y[1] ** 2)])

    steps, pieces = [0.0], []
    options = {"rtol": 1e-9, "atol": np.full(2, 1e-12), "max_step": 1}
    with stiff_solver(slope, 0, np.ones(2), 5, **options) as solver:
        while solver.status == "running":
            solver.step()
            steps.append(solver.t)
            pieces.append(solver.dense_output())
    x = np.linspace(0, 5, 101)
    assert solver.status == "finished"
    assert_allclose(joined(steps, pieces, x), [np.cos(x), 1 / (1 + x)], atol=1e-7)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_root_is_found_whichever_way_the_function_goes(sign, engine):
    assert root(lambda x: sign * math.cos(x), 0, 3, 1e-300) == pytest.approx(math.pi / 2, 1e-15)


def test_without_numba_a_refusal_names_the_last_step_that_numpy_reaches(without, monkeypatch):
    without("numba")
    monkeypatch.setattr(_cost, "available_memory", lambda: 8e9)
    with pytest.raises(aw.OutOfReachError, match="without Numba") as refusal:
        aw.solve("linear_chain", 100, 90)
    last = int(re.search(r"at most (\d+)", str(refusal.value))[1])
    within, past = (_cost.cost(read_merges("linear_chain", 100, t)) for t in (last, last + 1))
    assert (within.form, within.refusal) == ("sparse", "")
    assert past.refusal


@pytest.mark.slow
def test_the_solvers_run_where_the_libraries_cannot_be_imported():
    code = f"""
import sys
sys.modules.update(dict.fromkeys(["numba", "scipy", "psutil", "matplotlib"]))
import aggwidgets as aw
print(aw.solve("linear_chain", 40, 30).largest.sum().round(9))
aw.predict("linear_chain", 24, 12, weights="mended").largest
aw.solve({ROOTS!r}, 8, time=1, method="Lushnikov"), aw.solve("linear_chain", 8, time=1)
aw.mean_field("linear_chain", 20, 5), aw.scaling_limit("product", 100, 20)
"""
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "1.0"
