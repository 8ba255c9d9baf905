"""The base's promises, on a widget whose work the tests hold up and let go."""

import logging
import threading

import pytest

import aggwidgets as aw
from aggwidgets.plots import _svg
from aggwidgets.widgets._base import Explorer
from aggwidgets.widgets._controls import button, slider
from aggwidgets.widgets._jobs import Job, Lane
from aggwidgets.widgets._pager import pager
from aggwidgets.widgets._scene import Scene
from aggwidgets.widgets._settings import Whole
from tests.widgets.conftest import raise_logged
from tests.widgets.using import click, control, page_text


class Squarer(Explorer):
    n = Whole(0, 99)
    page = Whole(0)

    def __init__(self):
        self.gate, self.entered = threading.Event(), threading.Event()
        self.started, self.drawn = [], []
        self.gate.set()
        super().__init__(n=1, page=0)
        self.wait(10)

    def _controls(self):
        pages = pager(self._panel, "page", "Page", lambda: 10**30)
        return [slider(self._panel, "n", "n"), button(self._panel, "Fail", lambda: 1 / 0), pages]

    def _square(self, n):
        self.started.append(n)
        self.entered.set()
        assert self.gate.wait(10)
        if n == 13:
            raise aw.InputError("n = 13 is <unlucky>.")
        return n * n

    def _draw(self):
        n = self.n
        job = self._background("square", n, lambda _: self._square(n), label="Squaring")
        if n == 66:
            raise aw.InputError("n = 66 can't be drawn.")
        if job.value is None:
            return None
        self.drawn.append(job.value)
        picture = _svg.svg(_svg.text(0, 9, job.value), height=20, label="A square")
        return Scene(result=job.value, look="", picture=picture, formula="", code="", columns=dict)


def test_a_drag_queues_no_work_and_a_result_for_old_settings_is_never_drawn():
    w = Squarer()
    w.gate.clear()
    w.entered.clear()
    control(w, "n").value = 2
    assert w.entered.wait(10)
    for n in range(3, 10):
        control(w, "n").value = n
    assert w.result == 1 and "Squaring" in page_text(w)
    w.gate.set()
    w.wait(10)
    assert (w.started, set(w.drawn), w.result) == ([1, 2, 9], {1, 81}, 81)


def test_a_lane_starts_its_next_job_while_the_last_one_waits_to_be_drawn():
    drawing, may_draw = threading.Event(), threading.Event()
    lane = Lane(lambda: None, lambda job: (drawing.set(), may_draw.wait(10)))
    for n in (1, 2):
        job = Job(n, lambda _, n=n: n, "Counting", 0)
        lane.assign(job)
        lane.start()
        assert job.ended.wait(5) and job.value == n and drawing.wait(5)
    assert not lane.idle.is_set()
    may_draw.set()
    assert lane.idle.wait(5)


def test_a_setting_assigned_from_python_has_its_result_on_the_next_line():
    w = Squarer()
    w.gate.clear()
    threading.Timer(0.05, w.gate.set).start()
    w.n = 7
    assert w.result == 49


def test_a_refusal_in_the_background_becomes_the_message_as_text():
    w = Squarer()
    w.n = 13
    assert (w.message, w.result) == ("n = 13 is <unlucky>.", 1)
    assert "&lt;unlucky&gt;" in w._session.said.html


def test_a_refusal_after_asking_for_work_leaves_the_widget_idle():
    w = Squarer()
    control(w, "n").value = 66
    w.wait(10)
    assert (w.message, w.result) == ("n = 66 can't be drawn.", 1) and 66 not in w.started


def test_waiting_can_time_out():
    w = Squarer()
    w.gate.clear()
    control(w, "n").value = 2
    with pytest.raises(TimeoutError):
        w.wait(0.01)
    w.gate.set()


def test_an_exception_that_ipywidgets_only_logs_would_fail_a_test(caplog):
    with caplog.at_level(logging.WARNING):
        control(Squarer(), "Fail").click()
    with pytest.raises(ZeroDivisionError):
        raise_logged(caplog.records)
    caplog.clear()


def test_the_pager_keeps_every_digit_of_a_huge_number():
    w = Squarer()
    click(w, "last")
    click(w, "previous")
    assert w.page == 10**30 - 2 and control(w, "Page").value == f"{10**30 - 1:,}"
    control(w, "Page").value = str(2**53 + 2)
    assert w.page == 2**53 + 1
    control(w, "Page").value = "0"
    assert w.page == 2**53 + 1 and "from 1 to" in w.message
