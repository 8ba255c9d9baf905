"""A student's evening, on a laptop: launch, answer, Ctrl-C, launch again, and carry on."""

import json
import re
import shutil
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from playwright.sync_api import expect

from aggwidgets.course.record._log import SWITCH
from aggwidgets.launch._copying import originals

from .harness import Notebook
from .launch import jupyter_server, lab_server

TOUR, LESSON = "00_tour.ipynb", "01_the_process.ipynb"
BINDER = Path(__file__).parents[2] / "binder"
NUMBERED = re.compile(r"\[\d+\]")
# With no server, JupyterLab puts up a dialog, so this types behind it.
WRITE = """([exercise, answer]) => {
    const cell = aw.panel.model.sharedModel.cells.find(({ source }) => source.includes(exercise));
    cell.source = cell.source.replace(/answer = .*/, `answer = ${answer}`);
}"""
TOP_IN_SIGHT = """element => {
    const [box, view] = [element, aw.panel.content.outerNode].map(x => x.getBoundingClientRect());
    return box.top >= view.top && box.top + Math.min(box.height, 300) <= view.bottom;
}"""


@pytest.fixture
def laptop(a_browser, monkeypatch):
    """A browser whose tabs share their cookies."""
    monkeypatch.delenv(SWITCH)
    with a_browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        yield context


class Tab(Notebook):
    """What a student does with the mouse and the keys."""

    def __init__(self, laptop, address, home):
        super().__init__(laptop.new_page(), address, home / "lessons")
        self.page.evaluate("jupyterapp.shell.expandLeft()")
        expect(self.page.locator(".jp-FileBrowser")).to_be_visible()
        self.page.evaluate("aw.panel.activate()")

    def cell(self, text):
        find = """text => aw.panel.content.widgets.findIndex(
            ({ model }) => model.type === "code" && model.sharedModel.source.includes(text))"""
        return self.root.locator(".jp-Cell").nth(self.page.evaluate(find, text))

    def click(self, text):
        self.page.bring_to_front()
        self.page.mouse.wheel(0, 1)
        self.cell(text).scroll_into_view_if_needed()
        self.cell(text).locator(".cm-content").click()

    def type(self, exercise, answer):
        self.click(exercise)
        for key in "Control+End", "ArrowUp", "End", "Shift+Home":
            self.page.keyboard.press(key)
        self.page.keyboard.insert_text(f"answer = {answer}")

    def shift_enter(self, text):
        self.click(text)
        self.page.keyboard.press("Shift+Enter")
        expect(self.cell(text).locator(".jp-InputPrompt")).to_contain_text(NUMBERED)
        return self.cell(text).locator(".jp-OutputArea")

    def answer(self, exercise, answer):
        self.type(exercise, answer)
        return self.shift_enter(exercise)

    def looks_run(self):
        return any(map(NUMBERED.search, self.root.locator(".jp-InputPrompt").all_inner_texts()))

    def sees(self, locator):
        self.page.wait_for_function(TOP_IN_SIGHT, arg=locator.element_handle())
        self.page.wait_for_timeout(1000)  # And it stays there.
        return locator.evaluate(TOP_IN_SIGHT)


def on_disk(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells)


def third_answer(path):
    return re.findall("answer = (.*)", on_disk(path))[2]


def until(condition):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        with suppress(OSError, ValueError):  # The file is being written.
            if condition():
                return
        time.sleep(0.05)
    pytest.fail("It never happened")


def press_ctrl_c(home):
    (file,) = (home / "runtime").glob("jpserver-*.json")
    server = psutil.Process(json.loads(file.read_bytes())["pid"])
    server.send_signal(signal.SIGINT)
    until(lambda: server.status() == psutil.STATUS_ZOMBIE)
    assert "Traceback" not in (home / "server.log").read_text("utf-8")


def test_an_evening_is_stopped_and_carried_on_from_the_middle(laptop, tmp_path):
    with lab_server(tmp_path) as address:
        tab = Tab(laptop, address, tmp_path)
        assert tab.landing == TOUR and not tab.looks_run()
        tab.open(LESSON)
        card = tab.shift_enter("sticky-dimer").locator(".aw-guess")
        card.locator("[role=slider], input").first.press("ArrowUp")
        card.get_by_role("button", name="That's my guess").click()
        expect(tab.answer("read-a-photograph", "[20, 9, 11]")).to_contain_text("Right")
        until(lambda: "[20, 9, 11]" in on_disk(tab.folder / LESSON))
        expect(tab.answer("second-merge-trimer", '"1/N"')).to_contain_text("Not yet")
        tab.check()
        tab.type("additive-total-rate", '"N (k - 1)"')  # Not even run.
        press_ctrl_c(tmp_path)
        tab.page.close()
    assert (tab.folder / TOUR).read_bytes() == originals()[TOUR]  # It was only looked at.

    with lab_server(tmp_path) as address:
        tab = Tab(laptop, address, tmp_path)
        assert tab.landing == LESSON and not tab.looks_run()
        assert tab.sees(tab.cell("additive-total-rate"))
        for answer in "[20, 9, 11]", '"1/N"', '"N (k - 1)"':
            assert answer in on_disk(tab.folder / LESSON)
        tab.page.keyboard.press("Shift+Enter")
        expect(tab.cell("additive-total-rate")).to_contain_text("Right")
        tab.settle()
        tab.click("sticky-dimer")
        expect(tab.cell("sticky-dimer")).to_contain_text("Your guess:")

        refused = tab.answer("product-four-and-one", "7!/(4!2!)")
        expect(refused).to_contain_text('in quotes: answer = "7!/(4!2!)"')
        with pytest.raises(AssertionError, match="in quotes"):
            tab.check()

        tab.restart_kernel()
        assert not tab.looks_run()

        tab.open(TOUR)
        for code, part in ("progress()", ".aw-map"), ("Player", ".aw"), ("MomentPlot", ".aw"):
            shown = tab.shift_enter(code).locator(part).first
            shown.wait_for()
            tab.settle()
            assert tab.sees(shown), code
        expect(tab.cell("progress()")).to_contain_text("2 of")

        tab.open("07_fluctuations.ipynb")
        tab.root.locator('a[href$="#cell-id=eq-A4"]').first.dispatch_event("click")
        tab.page.wait_for_function("aw.panel.content.activeCell?.model.id === 'eq-A4'")
        assert tab.sees(tab.root.locator(".jp-Cell.jp-mod-active"))


def test_two_tabs_and_one_left_open_overnight_lose_nothing(laptop, tmp_path):
    lesson = tmp_path / "lessons" / LESSON
    with lab_server(tmp_path) as address:
        old, other = Tab(laptop, address, tmp_path), Tab(laptop, address, tmp_path)
        for tab in old, other:
            tab.open(LESSON)
        old.type("read-a-photograph", "111")
        other.page.wait_for_function("aw.panel.model.toString().includes('answer = 111')")
        other.type("second-merge-trimer", "222")
        old.page.wait_for_function("aw.panel.model.toString().includes('answer = 222')")
        assert "answer = 111" in on_disk(lesson) and "answer = 222" in on_disk(lesson)
        assert old.sees(old.cell("read-a-photograph"))
        kernel = old.page.evaluate("aw.kernel.id")
        press_ctrl_c(tmp_path)

    for tab, answer in (old, "333"), (other, "444"):
        tab.page.evaluate(WRITE, ["additive-total-rate", answer])
        expect(tab.page.get_by_text("aren't saved")).to_be_visible()
    with lab_server(tmp_path, port=urlsplit(address).port):
        # One tab gets the lesson, and the other a copy.
        until(lambda: sorted(map(third_answer, lesson.parent.glob("01_*"))) == ["333", "444"])
        for tab in old, other:
            expect(tab.page.get_by_text("aren't saved")).to_have_count(0)
        old.page.wait_for_function("id => aw.kernel && aw.kernel.id !== id", arg=kernel)
        old.open(LESSON)
        for button in old.page.locator(".jp-Dialog").get_by_role("button", name="Close").all():
            button.click()
        expect(old.answer("product-four-and-one", "31/42")).to_contain_text("Right")


def test_binders_settings_save_an_answer_too(laptop, tmp_path):
    (tmp_path / "config").mkdir()
    shutil.copy(BINDER / "jupyter_server_config.py", tmp_path / "config")
    (tmp_path / "lessons").mkdir()
    (tmp_path / "lessons" / TOUR).write_bytes(originals()[TOUR])
    options = [
        f"--ServerApp.root_dir={tmp_path / 'lessons'}",
        f"--LabApp.default_url=/lab/tree/{TOUR}",
        "--LabApp.expose_app_in_browser=True",
        "--allow-root",
    ]
    with jupyter_server(tmp_path, [sys.executable, "-m", "jupyterlab", *options]) as address:
        tab = Tab(laptop, address, tmp_path)
        expect(tab.answer("two-dimers", "2^2/12")).to_contain_text("in quotes")
        until(lambda: "2^2/12" in on_disk(tab.folder / TOUR))
