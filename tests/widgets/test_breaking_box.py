import math

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets._host import finish
from aggwidgets.widgets._recording import go_to, record
from aggwidgets.widgets.breaking_box._course import one_run
from aggwidgets.widgets.breaking_box._scene import TIMES

from .shared import SharedChecks, page_text


def opened(*arguments, **settings):
    widget = aw.BreakingBox(*arguments, **settings, reveal="all")
    widget.wait(60)
    return widget


def curves(widget):
    columns = widget._session.scene.columns()
    return np.array(columns["true mean"]), np.array(columns["counting method"])


class TestBreakingBox(SharedChecks):
    ceilings = {"N": 7}  # noqa: RUF012

    def make(self):
        return aw.BreakingBox(N=6, reveal="all")


def test_the_numbers_are_those_of_four_monomers_by_hand():
    # K = sg has y = 1, 1/2, 1/2, 2/3. The states are 1111, 211, 31, 22 and 4.
    b, rates = 0.3, np.zeros((5, 5))
    rates[[0, 1, 1, 2, 3], [1, 2, 3, 4, 4]] = np.array([6, 4, 1, 3, 4]) / 4
    rates[[1, 2, 3, 4, 4], [0, 1, 1, 2, 3]] = b * np.array([1, 2, 2, 9 / 4, 3 / 4])
    step = np.eye(5) + (rates - np.diag(rates.sum(axis=1))) * 1.25 / 2**26
    P = np.linalg.matrix_power(step, 2**26)[0]
    counts = np.array([[4, 0, 0, 0], [2, 1, 0, 0], [1, 0, 1, 0], [0, 2, 0, 0], [0, 0, 0, 1]])
    two = P[2] + P[3]
    true, counted = P @ counts, np.array([P[0], P[1], 0.8 * two, 0.2 * two, P[4]]) @ counts
    w = opened("product", 4, b, 1.25)
    assert np.allclose(curves(w), [true, counted], atol=1e-6)
    share, text = abs(true - counted) @ [1, 2, 3, 4] / 8, page_text(w)
    assert f"misplaced: {100 * share:.2g}%" in text and "exact at every time" not in text
    assert f"={true[0]:.4g}" in text and f"={counted[0]:.4g}" in text and "F(1,1)=0.6" in text


@pytest.mark.parametrize("kernel", ["product", "linear_chain", "free_molecular"])
def test_the_curve_is_off_on_the_way_and_exact_at_rest(kernel, engine):
    w = opened(kernel, 12, 0.2, 2)
    assert not np.allclose(*curves(w), atol=1e-4) and "misplaced: none" not in page_text(w)
    w.time = math.inf
    w.wait(60)
    at_rest = aw.predict(kernel, 12, time=math.inf, breaks=aw.bonds(0.2)).mean[1:]
    assert np.allclose(curves(w), at_rest, atol=1e-9) and "misplaced: none" in page_text(w)


def test_for_the_additive_kernel_it_is_exact_on_the_way():
    w = opened("additive", 12, 0.2, 1)
    assert np.allclose(*curves(w), atol=1e-10) and "exact at every time" in page_text(w)


def test_the_runs_follow_the_true_process():
    K, N, runs = aw.kernel("product"), 7, 1_000
    counts, breaks = np.zeros(N + 1), []
    for seed in range(runs):
        run = finish(one_run(K, N, 0.5, [0, 2], seed, None))
        clusters = run.layout.members[1].values()
        assert sorted(sum(clusters, ())) == list(range(N))
        counts += np.bincount([*map(len, clusters)], minlength=N + 1)
        breaks.append(run.breaks[1])
    times = np.linspace(0, 2, 41)
    true = aw.sweep(aw.solve, K, N, time=times, breaks=aw.bonds(0.5))
    assert (abs(counts / runs - true[-1].mean) <= 4 * true[-1].std / runs**0.5).all()
    bonds = np.array([N - result.moment(0) for result in true])
    expected = 0.5 * (bonds[1:] + bonds[:-1]) @ np.diff(times) / 2
    assert abs(np.mean(breaks) - expected) < 4 * np.std(breaks) / runs**0.5


def test_a_recording_runs_to_rest_and_the_live_widget_takes_its_place():
    w = opened(N=5)
    recording = record(w._session)
    assert recording.values == list(TIMES) and "at rest" in recording.frames[-1]
    assert record(w._session, most=5).values[-1] == math.inf
    for value in 0.3, "inf":
        go_to(w._session, value)
        assert w.time == float(value)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [("b", 0, "0.01 to 2"), ("time", 21, "or inf"), ("kernel", "(sg)^9", "too fast")],
)
def test_what_is_out_of_reach_is_refused_in_place(name, value, words):
    w = opened(N=6)
    setattr(w, name, value)
    assert words in w.message
