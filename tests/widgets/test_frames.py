"""Frames that are drawn ahead for a browser, or recorded for a page."""

import json
import re
import time
import zlib

import pytest

import aggwidgets as aw
from aggwidgets.widgets import _ahead, _recording
from aggwidgets.widgets._controls import stop_slider
from aggwidgets.widgets._recording import MEDIA_TYPE, go_to

from .using import click, control


def record(widget, most=None):
    return _recording.record(widget._session, most)


class Browser:
    """Asks for the frames along a slider, and keeps those that it is told to."""

    def __init__(self, widget, name):
        self.widget, self.frames, self.epoch = widget, {}, None
        widget._session.stage.send = self._receive
        widget._session.stage._received(None, {"ahead": name, "ticket": "1"}, [])

    def _receive(self, about, buffers):
        old = self.frames if about["epoch"] == self.epoch else {}
        new = {int(v): html for v, html in json.loads(zlib.decompress(buffers[0])).items()}
        self.frames, self.epoch = (
            {v: new.get(v) or old.get(v) for v in about["kept"]},
            about["epoch"],
        )

    def settled(self):
        self.widget.wait(60)
        while job := self.widget._session.ahead.job:
            assert job.wait(60)
        assert self.epoch == self.widget._session.stage.at["epoch"]
        return self.frames


def page_of(name, **arguments):
    widget = getattr(aw, name)(**arguments)
    widget.wait(60)
    return widget._session.stage.html


@pytest.mark.parametrize(
    "name, along, values, others",
    [
        ("MomentPlot", "t", range(6), {"kernel": "product", "N": 6, "runs": 50, "exact": True}),
        ("DistributionPlot", "s", range(1, 6), {"N": 5, "t": 2, "runs": 50}),
        ("ProcessPlayer", "t", range(6), {"N": 6, "runs": 3}),
        ("StateGraph", "N", range(1, 11), {}),
        ("PartitionEnumerator", "k", range(1, 6), {"N": 5}),
        ("KernelExplorer", "s", range(1, 13), {"N": 4}),
    ],
)
def test_each_frame_is_what_a_widget_made_at_that_value_shows(name, along, values, others):
    w = getattr(aw, name)(**others, reveal="all")
    before, heard = repr(w), []
    w.wait(60)
    w.observe(heard.append)
    frames = Browser(w, along).settled()
    assert frames == {v: page_of(name, **others, **{along: v}, reveal="all") for v in values}
    assert repr(w) == before and heard == []


def test_any_other_change_ends_the_epoch_and_a_step_does_not():
    w = aw.ProcessPlayer(N=6)
    browser = Browser(w, "t")
    browser.settled()
    epochs = [browser.epoch]
    control(w, "merges t").value = 1
    assert w._session.stage.at["epoch"] == epochs[0] and w._session.stage.at["values"]["t"] == 1
    for change in (
        lambda: click(w, "pair:1:1"),
        lambda: setattr(w, "reveal", ["t"]),
        lambda: click(w, "product"),
    ):
        change()
        epochs.append(w._session.stage.at["epoch"])
    assert len(set(epochs)) == 4
    assert browser.settled()[4] == page_of("ProcessPlayer", kernel="product", N=6, t=4, reveal="t")


def test_the_frames_are_bounded_and_follow_the_slider(monkeypatch):
    monkeypatch.setattr(_ahead, "MOST_CHARACTERS", 50_000)
    w = aw.MomentPlot(N=100, t=10, runs=0)
    browser = Browser(w, "t")
    for t in 10, 80:
        w.t = t
        frames = browser.settled()
        assert {t - 2, t + 2} <= frames.keys() and sum(map(len, frames.values())) <= 50_000
    assert 10 not in frames and frames.keys() == w._session.ahead.frames.keys()


def test_a_long_slider_has_frames_nearby_and_all_along_it(monkeypatch):
    monkeypatch.setattr(_ahead, "MOST_CHARACTERS", 200_000)
    frames = Browser(aw.MomentPlot(N=257, t=20, runs=0), "t").settled()
    assert {*range(12, 29), 0, 64, 128, 192, 256} <= frames.keys() and len(frames) < 100


def test_nothing_is_drawn_ahead_unasked_or_while_a_cell_runs(monkeypatch):
    w = aw.MomentPlot(N=10, runs=0)
    w.t = 3
    assert w._session.ahead.job is None and not w._session.ahead.frames
    cells = ["running"]
    monkeypatch.setattr(_ahead, "is_cell_running", lambda: bool(cells))
    browser = Browser(w, "t")
    time.sleep(0.3)
    assert not w._session.ahead.frames
    cells.clear()
    assert len(browser.settled()) == 10


def test_frames_follow_a_slider_over_a_list_of_values():
    class Coarse(aw.StateGraph):
        def _controls(self, panel):
            return [stop_slider(panel, "N", "N", [2, 4, 8])]

    w = Coarse(N=5)
    browser = Browser(w, "N")
    assert browser.settled() == {i: page_of("StateGraph", N=N) for i, N in enumerate([2, 4, 8])}
    assert w._session.stage.at["values"] == {"N": None} and record(w).readouts == [
        "2",
        "4",
        "5",
        "8",
    ]
    control(w, "N").value = 2
    assert (w.N, control(w, "N, typed").value, w._session.stage.at["values"]) == (8, "8", {"N": 2})


def test_a_value_that_is_refused_has_no_frame():
    w = aw.MomentPlot("5 - s - g", N=8, t=1, runs=0)
    frames = Browser(w, "t").settled()
    w.t = 7
    assert w.message and frames[2] and not frames[7]


@pytest.mark.parametrize(
    "make, label, readouts",
    [
        (lambda: aw.MomentPlot(N=4, runs=0), "merges t", "0 1 2 3"),
        (lambda: aw.DistributionPlot(N=3, runs=0, reveal=["s"]), "size s", "1 2 3"),
        (lambda: aw.GrowthTreeExplorer(4), "merges", "0 1 2 3"),
        (lambda: aw.TimeOrderingCounter([3, 2]), "ordering", "1 2 3"),
        (lambda: aw.MonomerRow([2, 1, 1]), "row", "1 2 3 4"),
        (lambda: aw.KernelExplorer(N=5, reveal=["growth"]), "size g", "1 2 3 4 5 6 7 8 9 10 11 12"),
    ],
)
def test_a_recording_runs_along_the_main_slider_and_offers_no_clicks(make, label, readouts):
    w = make()
    before, recording = repr(w), record(w)
    assert (recording.label, recording.readouts) == (label, readouts.split()) and repr(w) == before
    assert len(set(recording.frames)) == len(recording.frames)
    assert not any("data-key" in frame or "tabindex" in frame for frame in recording.frames)
    assert recording.frames[recording.index] in recording.html("x")
    assert not re.search("[Cc]lick", "".join(recording.frames))
    go_to(w._session, recording.values[-1])
    w.wait(60)
    assert (
        record(w).frames[-1] == recording.frames[-1]
        and record(w).index == len(recording.frames) - 1
    )


def test_a_long_recording_is_thinned_and_keeps_its_ends_and_its_opening():
    recording = record(aw.MomentPlot(N=500, t=123, runs=0), most=10)
    assert 8 <= len(recording.frames) <= 10 and recording.readouts[recording.index] == "123"
    assert (recording.readouts[0], recording.readouts[-1]) == ("0", "499")
    assert len(record(aw.TimeOrderingCounter([41, 41]), most=5).frames) <= 5


def test_a_recording_stops_at_round_values_and_a_run_at_every_merge():
    assert {"50", "350"} < set(record(aw.MomentPlot(N=500, t=123, runs=0)).readouts)
    assert record(aw.ProcessPlayer(N=70)).readouts == [str(t) for t in range(70)]


def test_the_bundle_has_a_recording_only_when_one_is_asked_for(monkeypatch):
    monkeypatch.setenv("AGGWIDGETS_LIVE", "0")
    w = aw.ProcessPlayer(N=4)
    assert set(w._repr_mimebundle_()[0]) == {"text/plain", "image/png"}
    monkeypatch.setenv("AGGWIDGETS_RECORD", "1")
    assert len(json.loads(w._repr_mimebundle_()[0][MEDIA_TYPE]["data"])["frames"]) == 4
