import csv
from functools import partial

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.closed_forms import constant_distribution
from aggwidgets.solvers._result import Result
from aggwidgets.widgets import _scene
from tests.widgets.shared import SharedChecks, click, control, page_text

DistributionPlot = partial(aw.DistributionPlot, reveal="all")


class TestDistributionPlot(SharedChecks):
    ceilings = {"N": 16}  # noqa: RUF012
    # 3 and 4 ask for 10⁵ and 10⁶ runs, and the examples for an N far past the ceiling.
    avoided = ("3", "4", "small", "large")

    def make(self):
        return DistributionPlot(N=12, t=6, runs=1000)


def saved_table(w, folder):
    w.save(folder / "table.csv")
    rows = list(csv.DictReader((folder / "table.csv").read_text("utf-8").splitlines()))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def test_it_opens_on_fig_6a_where_the_histogram_follows_eq_36_and_not_eq_37(tmp_path):
    table = saved_table(DistributionPlot(), tmp_path)
    P = constant_distribution(100, 80, 2, precision="rational").astype(float)
    assert np.allclose(table["predict"], P, rtol=1e-9, atol=1e-30)
    assert (abs(table["simulate"] - P) <= 4.5 * np.sqrt(P / 10_000) + 1e-4).all()
    assert table["approximation"].sum() == pytest.approx(1)
    assert abs(table["approximation"] - P).max() > 0.1


def test_in_fig_6b_eq_37_is_close_to_eq_36(tmp_path):
    w = DistributionPlot(runs=0)
    with w._session.panel.lock:
        click(w, "large")
        assert (w.N, w.N - w.t, w.s, w.runs) == (100_000, 600, 5, 10_000)
        w.runs = 100
    table = saved_table(w, tmp_path)
    P = constant_distribution(100_000, 600, 5)
    assert np.allclose(table["predict"], P, rtol=1e-9, atol=1e-30)
    assert abs(table["approximation"] - P).max() < 0.005
    assert abs(table["n"] @ (table["simulate"] - P)) < 4.5 * w.result.std[5] / 10


def test_eq_37_is_shown_for_a_constant_kernel_however_it_is_typed_and_for_no_other():
    w = DistributionPlot("7", 20, 10, runs=0)
    assert "Eq. (37)" in page_text(w)
    w.kernel = "1 + s + g"
    w.wait(60)
    assert "Eq. (37)" not in page_text(w)


def test_the_exact_curve_parts_from_the_theory_for_the_product_kernel(tmp_path):
    w = DistributionPlot("product", 5, 3, 4, runs=0, exact=True)
    table = saved_table(w, tmp_path)
    assert table["solve"] == pytest.approx([11 / 42, 31 / 42, 0])
    assert table["predict"] == pytest.approx([3 / 11, 8 / 11, 0])
    assert "Approximation" in page_text(w) and "=0.7273" in page_text(w).replace(" ", "")


def test_a_size_that_cannot_have_formed_yet_is_explained():
    w = DistributionPlot(N=20, t=3, s=9, runs=0, log_y=True)
    assert "more than 4 monomers" in w.message and w.result.distribution(9)[0] == 1


def test_error_bars_are_left_out_where_they_would_hide_the_theory():
    def has_error_bars(N):
        w = DistributionPlot(N=N, t=N // 2, s=1, runs=100)
        w.wait()
        return 'opacity="0.6"' in w._session.scene.picture

    assert has_error_bars(40)
    assert not has_error_bars(2000)


def test_the_work_on_a_large_system_ends_with_its_settings(monkeypatch):
    w, finished, distribution = DistributionPlot(N=100_000, t=10, runs=0), [], Result.distribution

    def watched(result, s):
        law = distribution(result, s)
        finished.append(result.N)
        return law

    monkeypatch.setattr(Result, "distribution", watched)
    control(w, "merges t").value = 90_000
    runner = w._session._runner
    while not any(request.label == "Distribution" for request in runner.awaited.copy()):
        w._session.wait(0)
    [job] = runner.awaited.values()
    w._session.wait(0.3)
    w.N = 100
    assert job.wait(60) and job.cancelled and w.result.N == 100
    assert finished == [100]


def test_a_still_names_only_the_curves_that_it_shows(monkeypatch):
    drawn = []
    monkeypatch.setattr(_scene, "to_png", lambda picture, **_: drawn.append(picture) or b"")
    w = DistributionPlot(N=10, exact=True)
    with w._session.panel.lock:  # This keeps finished work from being drawn.
        w.t = 3
        w._repr_mimebundle_()
    w.wait(60)
    w._repr_mimebundle_()
    assert [("simulated" in svg, "true process" in svg) for svg in drawn] == [
        (False, False),
        (True, True),
    ]
    assert all("Run this cell" in svg for svg in drawn)
    assert "Run this cell" not in w._session.file("svg").decode()
