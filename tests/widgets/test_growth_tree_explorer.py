import csv
import re
from fractions import Fraction
from functools import partial
from math import factorial
from xml.etree import ElementTree

import pytest

import aggwidgets as aw
from aggwidgets.plots._svg import text_width
from tests.widgets.shared import SharedChecks, click, control, keys, page_text

GrowthTreeExplorer = partial(aw.GrowthTreeExplorer, reveal="all")


class TestGrowthTreeExplorer(SharedChecks):
    ceilings = {"g": 7}  # noqa: RUF012

    def make(self):
        return GrowthTreeExplorer()


def merge(widget, *monomers):
    for monomer in monomers:
        click(widget, f"cluster:{monomer}")


def keyed(widget, kind):
    return [key for key in keys(widget) if re.fullmatch(rf"{kind}(:\d+)+", key)]


def saved_table(widget, folder):
    widget.save(folder / "table.csv")
    return list(csv.DictReader((folder / "table.csv").read_text(encoding="utf-8").splitlines()))


def test_two_clicks_merge_two_clusters_and_the_products_run_on():
    w = GrowthTreeExplorer(4, "product", merges=[])
    assert "18 ways left" in page_text(w)
    merge(w, 3, 1)
    assert keyed(w, "cluster") == ["cluster:1", "cluster:2", "cluster:4"]
    assert "3 ways left" in page_text(w)
    merge(w, 4, 1, 1, 2)
    assert w.history == aw.GrowthHistory([(1, 3), (1, 4), (1, 2)])
    assert "1 1 + 1 6 6 1 1 2 2 + 1 3 18 2 2 3 3 + 1 1 18 3 6" in page_text(w)
    assert w.result == 96 and not keyed(w, "cluster")


def test_a_second_click_lets_a_cluster_go_and_undo_takes_back_one_thing():
    w = GrowthTreeExplorer(merges=[(1, 2)])
    merge(w, 3, 3, 4)
    assert "merge with {4}" in page_text(w)
    control(w, "Undo").click()
    assert len(w.merges) == 1 and "which two of the 3 clusters" in page_text(w)
    control(w, "Undo").click()
    assert w.merges == () and control(w, "Undo").disabled


def test_a_new_size_keeps_the_merges_that_still_fit():
    w = GrowthTreeExplorer(6, merges=[(1, 2), (3, 4), (1, 6), (1, 3)])
    merge(w, 5)
    w.g = 4
    assert w.merges == (((1,), (2,)), ((3,), (4,))) and "which two" in page_text(w)


def test_a_merge_at_rate_zero_is_called_impossible():
    w = GrowthTreeExplorer(4, "|s+g-3|", merges=[(1, 2), (1, 3)])
    assert "K is 0 at step 2" in w.message


@pytest.mark.parametrize("by_shape", [False, True])
def test_browsing_shows_all_18_histories_at_once(by_shape):
    w = GrowthTreeExplorer(view="browse", by_shape=by_shape)
    seen = []
    for key in keyed(w, "history"):
        click(w, key)
        seen.append(w.history)
    assert len(seen) == 18 and set(seen) == set(aw.histories(4))


def test_the_bold_path_is_the_chosen_history_and_a_click_reroutes_it():
    w = GrowthTreeExplorer(view="browse")
    for key in keyed(w, "state"):
        click(w, key)
        bold = re.findall(
            r'data-key="(state:[^"]*)"[^>]*label="([^"]*)" aria-pressed="true"',
            w._session.stage.html,
        )
        assert key in dict(bold)
        shown = [
            [tuple(map(int, re.findall(r"\d", c))) for c in label.split("} {")] for _, label in bold
        ]
        assert shown == list(map(list, w.history.path))


def test_grouping_by_shape_shows_one_tree_in_two_time_orders():
    w = GrowthTreeExplorer(kernel="product", view="browse", by_shape=True)
    assert page_text(w).count("one tree, 2 orders") == 3
    assert "12·1+3·2=18" in page_text(w) and "12·6+6·4=96" in page_text(w)
    click(w, "shape:1")
    first = w.history
    click(w, "next")
    assert w.history != first and w.history.tree == first.tree == "((1 2) (3 4))"


def test_any_of_the_2_571_912_000_histories_of_ten_monomers_can_be_reached():
    w = GrowthTreeExplorer(10, view="browse")
    control(w, "History").value = "2,000,000,001"
    assert w.history == aw.histories(10)[2_000_000_000]
    click(w, "last")
    click(w, "history:0:after")
    assert w.history == aw.histories(10)[0]


@pytest.mark.parametrize("kernel", ["constant", "product", "linear_chain"])
def test_the_saved_weights_and_terms_both_sum_to_x_g(kernel, tmp_path_factory):
    w = GrowthTreeExplorer(5, kernel, "browse")
    weights = [row["weight"] for row in saved_table(w, tmp_path_factory.mktemp("histories"))]
    w.view = "recursion"
    terms = [row["term"] for row in saved_table(w, tmp_path_factory.mktemp("terms"))]
    assert (len(weights), len(terms)) == (180, 4)
    assert sum(map(Fraction, weights)) == sum(map(Fraction, terms)) == w.result


def test_the_recursion_shows_each_factor_of_a_term_and_the_sum():
    w = GrowthTreeExplorer(5, "product", "recursion")
    click(w, "term:3")
    # x_3 = 2! × 3 and x_5 = 4! × 5³, by Cayley's formula.
    assert "10·3·6·1·6=540" in page_text(w) and "960+540+540+960=3,000" in page_text(w)
    click(w, "mirror")
    assert w.h == control(w, "term h").value == 2


@pytest.mark.parametrize("kernel", ["constant", "product", "additive"])
@pytest.mark.parametrize("g", [6, 7, 8])
def test_the_bars_labels_keep_apart_and_stay_legible(g, kernel):
    picture = ElementTree.fromstring(
        GrowthTreeExplorer(g, kernel, "recursion")._session.scene.picture
    )
    bars = [bar for bar in picture.iter() if bar.get("data-key", "").startswith("term:")]
    assert len(bars) == g - 1
    for bar in bars:
        room, labels = float(bar.find(".//{*}rect").get("width")), bar.findall(".//{*}text")
        assert len(labels) >= 2
        for label in labels:
            size = float(label.get("font-size"))
            assert size >= 9 and text_width("".join(label.itertext()), size) <= room - 5


def test_the_last_merge_shows_its_factor_even_if_that_is_one():
    picture = ElementTree.fromstring(GrowthTreeExplorer(5, view="recursion")._session.scene.picture)
    drawn = ["".join(text.itertext()) for text in picture.findall(".//{*}text")]
    assert drawn[drawn.index("for the last merge") - 1] == "1"


def test_boxes_with_numbered_monomers_are_called_partitions():
    assert "through the partitions" in page_text(GrowthTreeExplorer(4, view="browse"))
    assert "through the states" in page_text(GrowthTreeExplorer(5, view="browse"))


@pytest.mark.parametrize(("factor", "ways"), [("choice", 10), ("ordering", 3), ("rest", 3)])
def test_clicking_a_factor_steps_through_as_many_pictures_as_it_counts(factor, ways):
    w = GrowthTreeExplorer(5, view="recursion", h=2)
    pictures = []
    for _ in range(ways + 1):
        pictures.append(w._session.scene.picture)
        click(w, factor)
    assert len(set(pictures)) == ways and pictures[0] == pictures[-1]
    assert "part" not in keys(w)  # A dimer has one history.


def test_the_recursion_goes_to_30_with_every_digit_and_trees_stop_at_10():
    w = GrowthTreeExplorer()
    w.g = 30
    assert w.view == "recursion" and len(keyed(w, "term")) == 29
    assert f"{factorial(30) * factorial(29) // 2**29:,}" in page_text(w)
    w.h = 25
    w.view = "build"
    assert (w.g, w.h, w.result) == (10, 9, 2_571_912_000)


@pytest.mark.parametrize("view", ["build", "browse", "recursion"])
@pytest.mark.parametrize(
    "kernel", ["free_molecular", "(sg)^-60", "|s-g|", lambda s, g: Fraction(1, s + g)]
)
def test_every_view_draws_the_smallest_and_largest_sizes_with_any_arithmetic(view, kernel):
    w = GrowthTreeExplorer(1, kernel, view, by_shape=True)
    assert w.result == 1
    for g in (2, 3, 30 if view == "recursion" else 10):
        w.g = g
        assert w.result == aw.count_histories(g, kernel) and "nan" not in w._session.scene.picture


def test_a_kernel_that_fails_at_a_larger_size_keeps_the_last_picture():
    w = GrowthTreeExplorer(4, "6-s-g", "browse")
    picture = w._session.scene.picture
    w.g = 8
    click(w, "history:17")
    assert w.message and w._session.scene.picture == picture
    w.g = 4
    assert w.message == "" and w._session.scene.picture == picture


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"g": 31}, "from 1 to 30"),
        ({"g": 11, "view": "build"}, "view='recursion'"),
        ({"view": "tree"}, "'browse'"),
        ({"merges": [(1, 5)]}, "from 1 to 4"),
        ({"h": 4}, "from 1 to 3"),
    ],
)
def test_bad_arguments_are_explained(arguments, complaint):
    with pytest.raises(aw.InputError, match=complaint):
        GrowthTreeExplorer(**arguments)
