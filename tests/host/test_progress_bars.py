"""A bar shows only where someone can watch it."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import pytest

import aggwidgets as aw
from aggwidgets.solvers import _progress

SLOW_WORK = """
import sys, time
from aggwidgets.solvers import _progress
_progress.QUIET_SECONDS = 0
with _progress.reporting(True, "work") as report:
    for done in 0, 0, 1, 2:
        report(done, 4)
        time.sleep(0.11)
print("tqdm" in sys.modules)
"""


def slow_work(stderr):
    command = [sys.executable, "-c", SLOW_WORK]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=stderr, text=True, check=True)


def test_standard_error_in_a_file_gets_no_bar(tmp_path):
    with (tmp_path / "log").open("wb") as log:
        assert slow_work(log).stdout.strip() == "False"
    assert (tmp_path / "log").read_bytes() == b""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
def test_a_terminal_gets_a_bar_that_gives_the_time_left_only_when_it_knows():
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    slow_work(terminal)
    os.set_blocking(screen, False)
    shown = b""
    with suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    os.close(screen)
    os.close(terminal)
    assert re.search(rb"work: +0%", shown) and re.search(rb"50%[^\r]* 00:\d\d left", shown)
    assert b"?" not in shown


@pytest.mark.parametrize(("live", "is_shown"), [("1", True), ("0", False)])
def test_a_notebook_gets_a_bar_unless_a_program_is_running_it(monkeypatch, live, is_shown):
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setenv("AGGWIDGETS_LIVE", live)
    assert (_progress._bar_class() is not None) == is_shown


def test_without_tqdm_long_work_goes_on_with_no_bar(without, monkeypatch, capsys):
    without("tqdm")
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    assert aw.simulate("constant", 10, 5).mean.sum() == pytest.approx(5)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("quantity", ["largest", "clusters", "weight_average_stderr"])
def test_what_a_simulation_works_out_later_keeps_to_its_progress(monkeypatch, capsys, quantity):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    for progress in False, True:
        options = {"runs": 10, "progress": progress}
        one = aw.simulate("constant", 10, time=1, **options)
        for result in one, aw.sweep(aw.simulate, "constant", 10, time=[1, 2], **options)[0]:
            capsys.readouterr()
            getattr(result, quantity)
            assert ("simulate" in capsys.readouterr().err) == progress
