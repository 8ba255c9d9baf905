"""The base's promises, on a widget whose work the tests hold up and let go."""

import copy
import logging
import threading

import pytest
import traitlets

import aggwidgets as aw
from aggwidgets.plots import _svg
from aggwidgets.widgets import _jobs
from aggwidgets.widgets._base import Explorer
from aggwidgets.widgets._controls import button, slider
from aggwidgets.widgets._pager import pager
from aggwidgets.widgets._scene import Scene
from aggwidgets.widgets._settings import Settings, setting, whole_number
from tests.widgets.conftest import raise_logged
from tests.widgets.using import click, control, page_text


class Gate(threading.Event):
    """Holds up the squaring of any number but 1, deaf to Stop."""

    def __init__(self):
        super().__init__()
        self.started, self.entered = [], threading.Event()
        self.set()

    def square(self, n, _report):
        self.started.append(n)
        self.entered.set()
        assert n == 1 or self.wait(10)
        if n == 13:
            raise aw.InputError("n = 13 is <unlucky>.")
        return n * n


class Square(Settings):
    PARTS = Settings.parts("n")

    n: int = whole_number(0, 99)
    page: int = whole_number(0)
    gate: Gate = setting()

    def draw(self, jobs):
        square = jobs.ask("Squaring", self.gate.square, self.n).value
        if self.n == 66:
            raise aw.InputError("n = 66 can't be drawn.")
        if square is None:
            return None
        picture = _svg.svg(_svg.text(0, 9, square), height=20, label="A square")
        shown = {"look": [], "formula": "", "code": "", "columns": lambda: {"square": [square]}}
        return Scene(result=square, picture=picture, **shown)


class Squarer(Explorer):
    _SETTINGS = Square

    def __init__(self):
        super().__init__({"n": 1, "page": 0, "gate": Gate(), "reveal": "all"}, [])
        self.drawn, self.files = [], []
        self.observe(lambda change: self.drawn.append(change.new), "result")
        self._session.stage.download = lambda name, _, content: self.files.append((name, content))

    def _controls(self, panel):
        pages = pager(panel, "page", "Page", lambda _: 10**30)
        return [slider(panel, "n", "n"), button(panel, "Fail", lambda: 1 / 0), pages]


def held_up_at(n):
    w = Squarer()
    w.gate.clear()
    w.gate.entered.clear()
    control(w, "n").value = n
    assert w.gate.entered.wait(10)
    return w


def test_a_drag_queues_no_work_and_a_result_for_old_settings_is_never_drawn(monkeypatch):
    monkeypatch.setattr(_jobs, "_DRAG_PAUSE", 60)
    w = held_up_at(2)
    for n in range(3, 10):
        control(w, "n").value = n
    assert w.result == 1 and "Squaring" in page_text(w) and "aw-stale" in w._dom_classes
    w.gate.set()
    w.wait(10)
    assert (w.gate.started, w.drawn) == ([1, 2, 9], [81]) and "aw-stale" not in w._dom_classes


def test_work_that_cannot_be_stopped_does_not_hold_up_the_next():
    w = held_up_at(2)
    w.n = 1
    w.wait(5)
    assert w.gate.started == [1, 2, 1] and "aw-stale" not in w._dom_classes
    w.gate.set()


def test_numbers_that_are_pending_are_saved_when_they_come_under_their_settings():
    w = held_up_at(2)
    click(w, "save:csv")
    assert w.files == [] and "when the work is done" in w.message
    w.gate.set()
    w.wait(10)
    assert w.files == [("Squarer_n=2_page=0.csv", b"square\n4\n")] and w.message == ""


@pytest.mark.parametrize("n", ["nonsense", 13, 66])
def test_numbers_from_before_a_refusal_are_not_saved(n, tmp_path):
    w = Squarer()
    w.n = n
    w.wait(10)
    click(w, "save:csv")
    assert w.files == [] and "weren't saved" in w.message
    with pytest.raises(aw.InputError, match="weren't saved"):
        w.save(tmp_path / "old.csv")
    w.n = 3
    w.save(tmp_path / "old.csv")
    assert (tmp_path / "old.csv").read_text("utf-8") == "square\n9\n"


def test_numbers_whose_work_was_stopped_are_not_saved():
    w = held_up_at(2)
    click(w, "stop")
    click(w, "save:csv")
    w.gate.set()
    assert w.files == [] and "Resume" in w.message


def test_settings_are_traits_that_can_be_observed_and_linked():
    one, other, heard = Squarer(), Squarer(), []
    one.observe(lambda change: heard.append((change.old, change.new, one.result)), "n")
    traitlets.link((one, "n"), (other, "n"))
    one.n = 4
    assert (heard, other.n, other.result) == ([(1, 4, 16)], 4, 16)
    with pytest.raises(traitlets.TraitError, match="read-only"):
        one.result = 3


@pytest.mark.parametrize("name, value", [("start", {1: 10, 2: 5}), ("ranges", {"alpha": (0, 1)})])
def test_a_setting_that_is_a_dict_cannot_be_changed_behind_the_picture(name, value):
    w = (
        aw.MomentPlot(start=value, runs=10)
        if name == "start"
        else aw.SnapshotComparer([2, 1], ranges=value)
    )
    held = getattr(w, name)
    for change in (lambda: held.__setitem__(1, 20), held.clear, lambda: held.update(value)):
        with pytest.raises(aw.InputError, match="Assign a new one"):
            change()
    assert getattr(w, name) == value and type(copy.copy(held)) is dict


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
    assert (w.message, w.result) == ("n = 66 can't be drawn.", 1) and "Squaring" not in page_text(w)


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
