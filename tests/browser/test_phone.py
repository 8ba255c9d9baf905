"""Every widget can be read, and used by touch, on a screen 375 px wide."""

import pytest
from playwright.sync_api import expect

import aggwidgets as aw
from aggwidgets.widgets._recording import SCRIPT, STYLE, record

from .test_accessibility import WIDGETS

SMALLEST_LETTERS = """(root) => Math.min(...[...root.querySelectorAll("svg text")].map((text) => {
  const { a, b } = text.getScreenCTM();
  return parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
}))"""
SMALL_CONTROLS = """(root) => [...root.querySelectorAll(
    "button, select, [type=text], .widget-readout, .noUi-touch-area, .widget-label-basic")]
  .filter((control) => control.checkVisibility())
  .filter((control) => {
    const { width, height } = control.getBoundingClientRect();
    return Math.min(width, height) < 39.5;
  })
  .map((control) => control.outerHTML.slice(0, 80))"""
AT_REST = """async (box) => {
    for (let last; last !== (last = box.scrollLeft); ) await new Promise((x) => setTimeout(x, 400));
    return box.scrollLeft;
}"""


def middle(target):
    box = target.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def sideways(start, distance):
    return [(start[0] + distance * i / 8, start[1]) for i in range(9)]


@pytest.mark.parametrize("name", WIDGETS)
def test_letters_can_be_read_and_controls_hit_and_nothing_is_cut_off(notebook, name):
    with notebook.phone():
        w = notebook.show(f"aw.{name}(reveal='all')")
        expect(w.root.locator(".aw-picture")).to_have_attribute("data-more", "right")
        assert w.root.evaluate(SMALLEST_LETTERS) > 9.99
        assert w.root.evaluate(SMALL_CONTROLS) == []
        assert not w.cut_off() and not w.overflow()


def test_a_finger_drags_a_slider_slides_the_picture_and_taps_it(notebook):
    with notebook.phone() as touch:
        w = notebook.show("w = aw.StateGraph(N=3); w")
        touch(*sideways(middle(w.handle("monomers N")), 60))
        assert notebook.value("w.N") > 4

        picture = w.root.locator(".aw-picture")
        touch(*sideways(middle(picture), -150))
        expect(picture).to_have_attribute("data-more", "left right")
        slid = picture.evaluate(AT_REST)  # A tap on a picture that is still gliding only stops it.
        first = picture.locator("[data-key]").first
        expect(first).to_have_attribute("aria-pressed", "false")
        touch(middle(first))
        expect(first).to_have_attribute("aria-pressed", "true")
        assert picture.evaluate("box => box.scrollLeft") >= slid > 100

        box = picture.bounding_box()
        touch((box["x"] + 100, box["y"] + 16))
        expect(w.root.locator(".aw-picture[data-more]")).to_have_count(0)
        assert picture.locator("> svg").bounding_box()["width"] <= box["width"]


def test_a_recording_slides_too(notebook):
    player = aw.ProcessPlayer(N=6, t=2)
    html = record(player._session).html("")
    player.close()
    phone = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
    with notebook.page.context.browser.new_page(**phone) as page:
        page.set_content(f'<style>{STYLE}</style>{html}<script type="module">{SCRIPT}</script>')
        root = page.locator(".aw")
        expect(root.locator(".aw-picture")).to_have_attribute("data-more", "right")
        assert root.evaluate(SMALLEST_LETTERS) > 9.99 and root.evaluate(SMALL_CONTROLS) == []
        assert page.evaluate("document.documentElement.scrollWidth") == 375
