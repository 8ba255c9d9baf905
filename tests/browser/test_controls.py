"""Where ipywidgets' own controls would misread a student, or lose their place."""

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize(("label", "name"), [("mass N", "N"), ("merges t", "t")])
def test_a_typed_number_is_read_as_it_is_written_or_refused(notebook, label, name):
    w = notebook.show("w = aw.MomentPlot('constant', 1500, 20, runs=0); w")
    box = w.root.locator(f'[aria-label="{label}, typed"]:visible')
    for text, value in ("1,200", 1200), ("12.7", 1200), ("12,7", 1200), ("1e2", 100):
        box.press("Control+a")
        box.press_sequentially(text)
        box.press("Enter")
        notebook.settle()
        assert notebook.value(f"w.{name}") == value
        assert (text in w.message) == text.startswith("12")
    assert w.handle(label).get_attribute("aria-valuenow") == "100.0"


def test_a_button_keeps_the_focus_when_it_is_disabled(notebook):
    w = notebook.show("w = aw.ProcessPlayer(N=4, t=2); w")
    step = w.root.get_by_role("button", name="Step", exact=True)
    for _ in range(2):
        step.focus()
        notebook.page.keyboard.press("Enter")
        notebook.settle()
        expect(step).to_be_disabled()
        expect(step).to_be_focused()
        assert notebook.value("(w.t, w.message)") == (3, "")
    w.button("Step back")
    expect(step).to_be_enabled()


def test_play_reaches_the_last_merge(notebook):
    w = notebook.show("w = aw.MomentPlot(N=500, t=490, runs=0); w")
    play = w.root.get_by_role("button", name="Play or pause")
    play.click()
    expect(w.handle("merges t")).to_have_attribute("aria-valuenow", "499.0")
    expect(play.locator(".fa-play")).to_be_visible()
    assert notebook.value("(w.t, w.message)") == (499, "")
