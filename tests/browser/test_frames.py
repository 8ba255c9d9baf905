"""Frames that are in the browser already: in a notebook, and on a page with no kernel."""

import gzip
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import aggwidgets as aw
from aggwidgets.widgets._recording import SCRIPT, STYLE, record

_TITLES = """(root) => {
  window.titles = [];
  const title = () => root.querySelector(".aw-picture svg")?.ariaLabel.split(" for ").pop();
  let last = title();
  const note = () => title() && title() !== last && titles.push((last = title()));
  new MutationObserver(note).observe(root, { subtree: true, attributes: true, childList: true });
}"""


def drawn_ahead(notebook, code):
    w = notebook.show(code)
    w.handle("merges t").focus()
    notebook.settle()
    assert notebook.value("all(job.wait(60) for job in iter(lambda: w._session.ahead.job, None))")
    notebook.settle()
    w.handle("merges t").focus()
    w.root.evaluate(_TITLES)
    return w


@contextmanager
def kernel_held_up(notebook):
    """The widget `w` can't answer: a thread holds its lock until a file appears."""
    flag = notebook.folder / "go on"
    flag.unlink(missing_ok=True)
    notebook._evaluate(
        "import os, threading, time\n"
        "def hold(held):\n"
        "    with w._session.panel.lock:\n"
        "        held.set()\n"
        f"        while not os.path.exists({str(flag)!r}): time.sleep(0.01)\n"
        "held = threading.Event()\n"
        "threading.Thread(target=hold, args=[held], daemon=True).start(); held.wait()"
    )
    try:
        yield
    finally:
        flag.touch()
    notebook.settle()


def test_steps_are_drawn_with_no_answer_from_the_kernel_and_python_then_follows(notebook):
    w = drawn_ahead(notebook, "w = aw.MomentPlot('product', 20, 5, runs=100); w")
    with kernel_held_up(notebook):
        for _ in range(4):
            notebook.page.keyboard.press("ArrowRight")
        assert "t = 9" in w.text
        early = w.picture
    assert notebook.value("(w.t, w.result.t, w.results['simulate'].t)") == (9, 9, 9)
    assert w.picture == early
    # The kernel's late answers never took the picture back.
    assert notebook.page.evaluate("titles") == [
        f"product kernel, N = 20, t = {t}" for t in range(6, 10)
    ]


def test_a_drag_is_drawn_from_frames_all_the_way_along(notebook):
    w = drawn_ahead(notebook, "w = aw.MomentPlot('constant', 2000, 0, runs=0); w")
    with kernel_held_up(notebook):
        w.drag("merges t", 0.9, steps=30)
        reached = float(w.handle("merges t").get_attribute("aria-valuenow"))
        titles = notebook.page.evaluate("titles")
    seen = [int(title.split("t = ")[1].replace(",", "")) for title in titles]
    assert len(seen) >= 25 and seen == sorted(seen) and 0.95 * reached < seen[-1] <= reached
    assert f"t = {reached:,.0f}" in w.text


def test_quick_keys_are_neither_lost_nor_doubled(notebook):
    w = drawn_ahead(notebook, "w = aw.MomentPlot('product', 20, 5, runs=0); w")
    # With no repaint, each arrow is still kept from the slider when the next key comes.
    notebook.page.evaluate("() => { window.paint = requestAnimationFrame; }")
    notebook.page.evaluate("() => { window.requestAnimationFrame = () => 0; }")
    with kernel_held_up(notebook):
        try:
            for key in ["ArrowRight"] * 5 + ["ArrowLeft"] * 2 + ["Tab"]:
                notebook.page.keyboard.press(key)
        finally:
            notebook.page.evaluate("() => { window.requestAnimationFrame = paint; }")
    assert notebook.value("w.t") == 8
    assert "t = 8" in w.text
    assert notebook.page.evaluate("titles") == [
        f"product kernel, N = 20, t = {t}" for t in (6, 7, 8, 9, 10, 9, 8)
    ]


@pytest.mark.parametrize("control", ["list", "checkbox", "slider", "parameter", "box"])
def test_after_another_control_is_used_no_old_frame_is_shown(notebook, control):
    code = "w = aw.MomentPlot(aw.kernel('(s+g)^a', a=1), 20, 5, runs=0, reveal='all'); w"
    w = drawn_ahead(notebook, code)
    with kernel_held_up(notebook):
        if control == "list":
            w.root.locator("select").select_option(label="product")
        elif control == "checkbox":
            w.root.get_by_role("checkbox", name="log y").click()
        elif control == "box":
            w.root.get_by_role("textbox", name="mass N, typed").fill("30")
            notebook.page.keyboard.press("Enter")
        else:
            w.handle("mass N" if control == "slider" else "a").press("ArrowRight")
        w.handle("merges t").press("ArrowRight")
        notebook.page.wait_for_timeout(100)
        assert notebook.page.evaluate("titles") == []
    assert "t = 6" in w.text


def test_a_value_from_python_replaces_a_frame(notebook):
    w = drawn_ahead(notebook, "w = aw.MomentPlot('product', 20, 5, runs=0); w")
    w.press("merges t", "ArrowRight")
    notebook.run("w.kernel = 'constant'; w.t = 3")
    assert "constant kernel, N = 20, t = 3" in w.text
    w.press("merges t", "ArrowRight")
    assert "product kernel, N = 20, t = 4" not in notebook.page.evaluate("titles")
    assert "constant kernel, N = 20, t = 4" in w.text


def test_a_recordings_slider_works_on_a_plain_page(notebook, tmp_path):
    player = aw.ProcessPlayer(N=6, t=2)
    recording = record(player._session)
    player.close()
    (tmp_path / "frames.gz").write_bytes(gzip.compress(recording.data.encode()))
    (tmp_path / "index.html").write_text(
        f'<!doctype html><meta charset="utf-8"><style>{STYLE}</style>{recording.html("frames.gz")}'
        f'<script type="module">{SCRIPT}</script>',
        encoding="utf-8",
    )
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), handler) as server,
        notebook.page.context.browser.new_page() as page,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/")
            expect(page.locator(".aw-picture")).to_contain_text("t = 2: 4 clusters")
            page.get_by_role("slider", name="merges t").press("ArrowRight")
            expect(page.locator(".aw-picture")).to_contain_text("t = 3: 3 clusters")
            page.get_by_role("button", name="Play").click()
            expect(page.locator("output")).to_have_text("5")
            assert page.get_by_role("button").all_inner_texts() == ["Play"]
        finally:
            server.shutdown()
