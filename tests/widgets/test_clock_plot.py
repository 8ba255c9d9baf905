import math

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.solvers._sweep import Sweep
from aggwidgets.widgets._recording import record
from aggwidgets.widgets.clock_plot import _curves

from .shared import SharedChecks, page_text


def table(**settings):
    widget = aw.ClockPlot(**settings)
    widget.wait(60)
    return widget, {name: np.array(x) for name, x in widget._session.scene.columns().items()}


class TestClockPlot(SharedChecks):
    @pytest.fixture(autouse=True)
    def little_work(self, monkeypatch):
        for name, value in [("_LONGEST_EXACT", 0.02), ("_AVERAGED_MERGES", 20_000)]:
            monkeypatch.setattr(_curves, name, value)

    def make(self):
        return aw.ClockPlot(N=10, reveal="all")

    def same(self, shown, computed):
        if isinstance(shown, Sweep):
            return super().same(list(shown), list(computed))
        return super().same(shown, computed)


@pytest.mark.parametrize(
    ("quantity", "of"),
    [("clusters", len), ("largest", max), ("count", lambda sizes: sizes.count(2))],
)
def test_the_staircases_are_the_runs_that_simulate_makes(quantity, of):
    _, columns = table(kernel="continuum", N=14, time=2, quantity=quantity, s=2, runs=3, seed=7)
    runs = aw.sweep(aw.simulate, "continuum", 14, time=columns["time"], runs=3, seed=7, keep=True)
    for i in range(3):
        assert (14 * columns[f"run {i + 1}"]).round().tolist() == [
            of(r.states[i].sizes) for r in runs
        ]


def test_the_curves_are_those_of_the_additive_kernel():
    widget, columns = table(kernel="additive", N=30)
    p = np.exp(-columns["time"])
    np.testing.assert_allclose(columns["mean"], (1 + 29 * p) / 30)
    np.testing.assert_allclose(columns["spread"], np.sqrt(29 * p * (1 - p)) / 30)
    np.testing.assert_allclose(columns["Smoluchowski"], p, atol=1e-4)
    assert "exact mean" in page_text(widget)


def test_as_N_grows_the_runs_close_in_on_a_gel_that_appears_at_time_1():
    gaps = []
    for N in (40, 10_000):
        widget, columns = table(N=N, quantity="largest")
        gaps.append(
            max(abs(columns[f"run {i}"] - columns["Smoluchowski"]).max() for i in (1, 2, 3))
        )
    assert gaps[1] < gaps[0] / 2 and "spread of 100 runs" in page_text(widget)
    gel, time = columns["Smoluchowski"], columns["time"]
    assert ((gel > 0) == (time > 1)).all() and gel[-1] == pytest.approx(1 - math.exp(-3 * gel[-1]))


def test_a_long_stretch_still_shows_the_early_peak():
    widget, columns = table(kernel="constant", N=200, time=100, quantity="count", s=2, runs=0)
    assert columns["mean"].max() == pytest.approx(4 / 27, rel=0.01)  # c_2 at the time 1.
    assert "100.0 * np.linspace(0, 1, 41) ** 3" in widget._session.scene.code


@pytest.mark.parametrize(
    ("kernel", "time", "clusters"),
    [
        ("constant", 100, 2 / 102),
        ("additive", 10, math.exp(-10)),
        ("product", 1, 1 / 2),
        ("product", 2, aw.mean_field("product", 500, time=2).moment(0) / 500),
        (lambda s, g: 2 + 0 * s * g, 100, 1 / 101),
    ],
)
def test_smoluchowskis_count_takes_in_clusters_of_every_size(kernel, time, clusters):
    _, columns = table(kernel=kernel, N=4, time=time, runs=0)
    assert columns["Smoluchowski"][[0, -1]] == pytest.approx([1, clusters], rel=1e-5)


def test_a_curve_that_does_not_exist_leaves_the_others():
    widget, columns = table(kernel="(sg)^2", N=10)
    assert (
        "Smoluchowski:" in widget.message and "run 5" in columns and "Smoluchowski" not in columns
    )
    assert (table(kernel="abs(s-g)", N=10)[1]["run 1"] == 1).all()


def test_a_time_that_is_no_time_is_refused():
    widget = aw.ClockPlot(N=10, runs=0)
    for bad in (0, -1, math.inf, "3", [1]):
        widget.time = bad
        assert "clock time" in widget.message and widget.time == 3


def test_its_recording_runs_along_N():
    recording = record(aw.ClockPlot(N=10)._session, most=3)
    assert recording.readouts == ["10", "400"] and "N = 400" in recording.frames[-1]
