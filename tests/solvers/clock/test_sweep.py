import io
import pickle

import numpy as np
import pandas as pd
import pytest

import aggwidgets as aw
from aggwidgets.solvers.exact._sparse import SparseLayer


@pytest.mark.parametrize(
    ("solver", "kernel", "options"),
    [
        (aw.predict, "continuum", {}),
        (aw.predict, "product", {"precision": "rational"}),
        (aw.solve, "continuum", {}),
        (aw.solve, "product", {}),
        (aw.solve, "linear_chain", {"precision": 20, "alpha": 2}),
        (aw.solve, "s/g + g/s", {"method": "lushnikov"}),
    ],
)
def test_a_sweep_over_merges_is_the_single_calls_in_order(solver, kernel, options):
    steps = [17, 0, 16, 3, 2, 3, 15, 1]
    for t, result in zip(steps, aw.sweep(solver, kernel, 18, steps, **options), strict=True):
        alone = solver(kernel, 18, t, **options)
        assert (result.t, result.source, result.method) == (t, alone.source, alone.method)
        for name in ("mean", "variance", "largest"):
            one, other = (getattr(r, name).astype(float) for r in (result, alone))
            np.testing.assert_allclose(one, other, rtol=1e-10, atol=1e-14)


@pytest.mark.parametrize("kernel", ["additive", "product", "continuum"])
def test_a_sweep_over_time_is_the_single_calls_in_order(kernel):
    times = [2, 0, 0.5, 0.5001, 30]
    for time, result in zip(times, aw.sweep(aw.solve, kernel, 12, time=times), strict=True):
        alone = aw.solve(kernel, 12, time=time)
        assert result.time == time
        np.testing.assert_allclose([result.mean, result.std], [alone.mean, alone.std], 1e-9, 1e-20)


def test_the_master_equation_takes_each_step_once(monkeypatch):
    steps, following = [], SparseLayer.following
    monkeypatch.setattr(SparseLayer, "following", lambda *a: steps.append(1) or following(*a))
    results = aw.sweep(aw.solve, lambda s, g: 1 / (s + g), 12, range(12))
    assert results[5].largest.sum() == pytest.approx(1) and len(steps) == 11


def test_the_table_has_a_row_for_each_time_and_size():
    results, text = aw.sweep(aw.simulate, "product", 5, time=[0.5, 1], seed=1), io.StringIO()
    table = pd.DataFrame(results.columns())
    assert list(table) == ["time", "s", "mean", "std", "stderr"] and len(table) == 10
    assert table.set_index(["time", "s"])["mean"][1, 2] == results[1].mean[2]
    results.to_csv(text)
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(text.getvalue())), table)
    assert (pickle.loads(pickle.dumps(results))[1].largest == results[1].largest).all()
    assert (
        "2 values of time from 0.5 to 1" in repr(results) and len(results[1:].columns()["s"]) == 5
    )


def test_weak_mended_weights_warn_once():
    with pytest.warns(UserWarning, match="Mended weights are weak") as caught:
        aw.sweep(aw.predict, "continuum", 20, range(20), weights="mended")
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        (("additive", "additive", 10, [1]), {}, "aw.predict, aw.solve"),
        ((print, "additive", 10, [1]), {}, "aw.predict, aw.solve"),
        ((aw.solve, "additive", 10, 3), {}, "give a list"),
        ((aw.solve, "additive", 10, []), {}, "give a list"),
        ((aw.solve, "additive", 10, range(10**12)), {}, "10,000"),
        ((aw.solve, "additive", 10, range(11)), {}, "from 0 to 9"),
        ((aw.solve, "additive", 10, [0.5]), {}, "time="),
        ((aw.solve, "additive", 10), {"time": [1, -1]}, "starts at 0"),
        ((aw.solve, "additive", 10, [1]), {"runs": 5}, "no such argument"),
        ((aw.simulate, "additive", 10**7, range(10**4)), {}, "memory"),
    ],
)
def test_bad_sweeps_name_the_way_out(arguments, options, words):
    with pytest.raises(aw.InputError, match=words):
        aw.sweep(*arguments, **options)
