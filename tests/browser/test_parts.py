"""Widgets open small, and the rest is a click away."""

import pytest

from .test_accessibility import WIDGETS

_FONTS = """async (root) => {
  await document.fonts.ready;
  const loaded = [...document.fonts].filter((font) => font.status === "loaded");
  return loaded.map((font) => font.family);
}"""


@pytest.fixture
def laptop(notebook):
    notebook.page.set_viewport_size({"width": 1366, "height": 768})
    notebook.page.evaluate("jupyterapp.shell.activateById('filebrowser')")
    notebook.page.wait_for_function("aw.panel.node.offsetWidth < 1150")
    yield notebook
    notebook.page.evaluate("jupyterapp.shell.collapseLeft()")


@pytest.mark.parametrize("name", WIDGETS)
def test_a_widget_opens_at_most_600_px_tall_on_a_laptop_and_one_click_shows_all(laptop, name):
    w = laptop.show(f"w = aw.{name}(); w")
    height = w.root.bounding_box()["height"]
    assert height <= 600 and not w.overflow()
    w.button("Show all")
    assert "aw." in w.code and w.root.locator(".aw-formula math").count() and not w.overflow()
    assert not w.cut_off() and not w.root.locator("[data-more]").count()
    w.button("Show less")
    laptop.page.wait_for_function(
        "([root, height]) => root.offsetHeight <= height + 1", arg=[w.root.element_handle(), height]
    )


@pytest.mark.parametrize("call", ["StateGraph(N=10", "KernelExplorer('(sg)^1.8'"])
def test_a_table_that_is_too_wide_for_its_column_goes_under_the_picture(laptop, call):
    w = laptop.show(f"aw.{call}, reveal='all')")
    table, formula = (w.root.locator(name).bounding_box() for name in ("table", ".aw-formula"))
    assert table["width"] <= formula["width"] and not w.cut_off() and not w.overflow()


def test_a_student_opens_one_part_and_python_another(notebook):
    w = notebook.show("w = aw.ProcessPlayer(reveal=[]); w")
    assert not w.handle("merges t").is_visible()
    w.button("More parts")
    w.button("merges")
    assert w.handle("merges t").is_visible() and notebook.value("w.reveal") == ("t",)
    notebook.run("w.reveal = ['odds']")
    assert "Next merge" in w.text and not w.handle("merges t").is_visible()


def test_formulas_are_set_in_the_font_that_comes_with_them(notebook):
    w = notebook.show("aw.MomentPlot(runs=0, reveal=['formula'])")
    assert "aggwidgets maths" in w.root.evaluate(_FONTS)
    # Only a font with a table for mathematics lets a binomial's brackets grow to hold it.
    bracket = w.root.locator(".aw-formula mo", has_text="(").first
    assert bracket.bounding_box()["height"] > 28


def test_a_student_shuffles_swaps_and_cuts_a_row(notebook):
    w = notebook.show("w = aw.MonomerRow([2, 2]); w")
    for move in "Shuffle inside clusters", "Swap equal clusters":
        w.button(move)
        assert "the same partition" in w.text and "{1, 2} {3, 4}" in w.text
    w.click("bead:0")
    w.click("bead:3")
    assert "another partition" in w.text
    w.click("cut:2")
    assert "Rows in this pile: 24 in all" in w.text and notebook.value("w.sizes") == (4,)
