import csv
import io
import subprocess
import sys
from functools import partial
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import aggwidgets as aw
from aggwidgets.plots._svg import text_width
from tests.widgets.shared import SharedChecks, click, control, keys, page_text

StateGraph = partial(aw.StateGraph, reveal="all")

SVG = "{http://www.w3.org/2000/svg}"


class TestStateGraph(SharedChecks):
    def make(self):
        return StateGraph(N=5)


def boxes(widget):
    """{sizes: the words in that state's box}."""
    picture = ElementTree.fromstring(widget._session.scene.picture)
    words = ([t.text for t in g.iter(f"{SVG}text")] for g in picture.findall("*[@data-key]"))
    return {name: rest for name, *rest in words}


def arrow_labels(widget):
    return ElementTree.fromstring(widget._session.scene.picture).findall(f"{SVG}text")


def test_the_product_kernel_first_parts_from_eq_21_at_five_monomers_and_three_merges():
    widget = StateGraph("product", 4)
    assert not any("≠" in words for words in boxes(widget).values())
    assert "right for every state" in page_text(widget)
    control(widget, "monomers N").value = 5
    shown = boxes(widget)
    assert [name for name, words in shown.items() if "≠" in words] == ["4 1", "3 2"]
    assert shown["4 1"] == ["31/42 ≈ 0.7381", "8/11 ≈ 0.7273", "4", "≠"]
    assert "first differ (≠) at step 3, after the total rates R differ at step 2" in page_text(
        widget
    )
    assert "Ω = [4, 1] at t=3: the counting method is wrong" in page_text(widget)


def test_the_additive_kernel_agrees_everywhere_with_one_rate_for_each_step():
    widget = StateGraph("s+g", 10)
    assert len(boxes(widget)) == 42
    for name, (true, predicted, R) in boxes(widget).items():
        assert (true, int(R)) == (predicted, 10 * (len(name.split()) - 1))
    assert "counting method is right for every state here:" in page_text(widget)


def test_a_click_works_out_that_state():
    widget = StateGraph("product", 5)
    click(widget, "state:2 2 1")
    assert widget.state == aw.State([2, 2, 1])
    assert "=2·2+1·4=8" in page_text(widget)
    assert "1 + 2 3 2 2 2 1/2 = 0.5 2 + 2 4 1 1 4 1/2 = 0.5" in page_text(widget)


def test_small_graphs_label_every_arrow_and_large_ones_those_of_the_chosen_state():
    widget = StateGraph("product", 5)
    labels = sorted(label.text for label in arrow_labels(widget))
    assert labels == ["1", "1", "1", "1/2", "1/2", "1/3", "1/7", "2/3", "6/7"]
    widget.state = [7, 2, 1]
    arriving, leaving = ["1/8", "12/29", "20/33", "12/35"], ["2/23", "7/23", "14/23"]
    assert sorted(label.text for label in arrow_labels(widget)) == sorted(arriving + leaving)


@pytest.mark.parametrize("kernel", ["product", "free_molecular", "(sg)^-9"])
@pytest.mark.parametrize("N", [7, 10])
def test_words_fit_their_boxes_and_labels_keep_apart(kernel, N):
    widget = StateGraph(kernel, N)
    for box in ElementTree.fromstring(widget._session.scene.picture).findall("*[@data-key]"):
        width = float(box.find(f".//{SVG}rect").get("width"))
        for words in box.iter(f"{SVG}text"):
            assert text_width(words.text, float(words.get("font-size"))) <= width
    for key in keys(widget)[3::5]:
        click(widget, key)
        labels = sorted((t.get("y"), float(t.get("x")), t.text) for t in arrow_labels(widget))
        for (y1, x1, one), (y2, x2, other) in pairwise(labels):
            assert y1 != y2 or x2 - x1 >= (text_width(one, 11) + text_width(other, 11)) / 2


def test_N_and_the_chosen_state_follow_each_other():
    widget = StateGraph(state=[4, 3])
    assert widget.N == 7
    widget.state = {1: 3}
    assert (widget.N, control(widget, "monomers N").value) == (3, 3)
    widget.N = 1
    assert (widget.state, widget.message, list(boxes(widget))) == (None, "", ["1"])
    widget.state = [9, 9]
    assert (widget.state, widget.N) == (None, 1)
    assert "between 1 and 10" in widget.message
    with pytest.raises(aw.InputError, match="N = 5, not 6"):
        StateGraph(N=6, state=[4, 1])


def test_a_kernel_with_a_dead_end_leaves_the_last_picture():
    widget = StateGraph()
    before = widget._session.scene.picture
    widget.kernel = "max(0, 5 - s - g)"
    assert "stuck" in widget.message
    assert widget._session.scene.picture == before


def test_the_csv_has_a_row_for_each_arrow():
    rows = list(csv.DictReader(io.StringIO(StateGraph(N=5)._session.scene.file("csv").decode())))
    (row,) = (row for row in rows if (row["sizes"], row["next_sizes"]) == ("3 1 1", "4 1"))
    assert float(row["transition_probability"]) == 6 / 7
    assert (float(row["true"]), float(row["R"]), len(rows)) == (2 / 3, 7, 10)


def test_its_first_picture_needs_neither_numba_nor_sympy():
    code = (
        "import sys, aggwidgets as aw; aw.StateGraph('free_molecular', 10); "
        "sys.exit(bool({'numba', 'sympy'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)
