"""`reveal=`, on every widget."""

import re
from pathlib import Path

import pytest

import aggwidgets as aw

from .using import click, page_text, parts

NAMES = [name for name in aw.__all__ if hasattr(getattr(aw, name), "_SETTINGS")]
DOCS = Path(__file__).parents[2] / "docs"


def opened(name, **arguments):
    widget = getattr(aw, name)(**arguments)
    widget.wait(60)
    return widget


def on_screen(widget):
    hidden = [getattr(getattr(p, "layout", None), "display", None) for p in parts(widget)]
    return widget._session.stage.html, hidden


@pytest.mark.parametrize("name", NAMES)
def test_with_nothing_revealed_there_is_a_picture_in_plain_words(name):
    w = opened(name, reveal=[])
    html = w._session.stage.html + w._session.look.html
    assert "<svg" in html
    assert re.findall(r"<math|<table|<code|<tspan dy|Eq\.|Bell|theory|[ωσΩ⟨]", html) == []
    controls = w.children[1]
    shown = [p for p in visible(controls) if not hasattr(p, "children")]
    assert [p for p in shown if getattr(p, "html", True)] == []


def visible(widget):
    if widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from visible(child)


@pytest.mark.parametrize("name", NAMES)
def test_a_wrong_name_gets_the_right_ones_and_the_manual_lists_them(name):
    with pytest.raises(aw.InputError, match="'nonsense'") as refusal:
        getattr(aw, name)(reveal=["nonsense"])
    manual = (DOCS / "widgets.md").read_text("utf-8").partition(f"## {name}\n")[2]
    for part in getattr(aw, name)._SETTINGS.PARTS.keys() - {"code", "save"}:
        assert repr(part) in str(refusal.value) and f"`{part}`" in manual.partition("\n## ")[0]


@pytest.mark.parametrize(
    "name, cases",
    [
        ("MomentPlot", [{"N": 9, "runs": 0}]),
        ("DistributionPlot", [{"N": 9, "runs": 0}]),
        ("ProcessPlayer", [{"N": 9}]),
        ("MonomerRow", [{}]),
        ("PartitionEnumerator", [{}]),
        ("GrowthTreeExplorer", [{"view": view} for view in ("build", "browse", "recursion")]),
        ("TimeOrderingCounter", [{"ordering": [0]}]),
        ("StateGraph", [{}]),
        ("KernelExplorer", [{"N": 5}]),
        ("BreakingBox", [{"N": 5}]),
        ("SchedulePlot", [{"N": 9}]),
    ],
)
def test_each_part_opens_something_by_itself(name, cases):
    idle = set(getattr(aw, name)._SETTINGS.PARTS)
    for arguments in cases:
        w = opened(name, reveal=[], **arguments)
        closed = on_screen(w)
        for part in list(idle):
            w.reveal = [part]
            w.wait(60)
            assert w.message == ""
            if on_screen(w) != closed:
                idle.remove(part)
    assert idle == set()


def test_the_buttons_open_one_part_or_all_and_go_back():
    w = aw.StateGraph(reveal="N")
    click(w, "choose")
    click(w, "part:R")
    assert w.reveal == ("N", "R") and "rate R" in page_text(w)
    click(w, "all")
    assert set(w.reveal) == {*w._SETTINGS.PARTS, "code", "save"}
    click(w, "all")
    assert w.reveal == ("N", "R")
    w.reveal = ["R", 3]
    assert w.reveal == ("N", "R") and "'counting'" in w.message


def test_an_argument_opens_the_part_that_shows_it_unless_reveal_is_given():
    assert "Average of 5 runs" in page_text(opened("ProcessPlayer", runs=5))
    assert "Average" not in page_text(opened("ProcessPlayer", runs=5, reveal=["t"]))
    assert "P(Ω)" in page_text(opened("PartitionEnumerator", kernel="product"))
    assert "numbers" in aw.MomentPlot(s=3, runs=0).reveal


@pytest.mark.parametrize("name", ["MomentPlot", "DistributionPlot"])
def test_the_simulation_can_stand_alone(name):
    w = opened(name, N=10, runs=100, counting=False, reveal=[])
    assert list(w.results) == ["simulate"] and "counting" not in page_text(w)
    w.runs = 0
    assert "nothing to draw" in w.message


@pytest.mark.parametrize("name", ["MomentPlot", "DistributionPlot"])
def test_the_mended_curve_is_drawn_beside_the_plain_one_and_is_closer(name):
    w = opened(name, kernel="linear_chain", N=30, t=18, runs=0, exact=True, weights="mended")
    off = {key: abs(r.mean - w.results["solve"].mean).sum() for key, r in w.results.items()}
    assert w.result is w.results["mended"] and off["mended"] < off["predict"] / 5
    assert "mended weights" in page_text(w) and "counting method" in page_text(w)
    w.t = 28
    assert w.message == w.result.note != ""


def test_the_kernel_explorer_sets_the_two_errors_side_by_side():
    plain, both = (opened("KernelExplorer", N=12, weights=how) for how in ("review", "mended"))
    assert both.result["error"].means.max() < plain.result["error"].means.max()
    assert both._session.scene.formula.startswith(plain._session.scene.formula)
    assert "With mended weights" in page_text(both)
