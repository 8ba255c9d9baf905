import re
from functools import partial
from itertools import permutations
from math import comb

import pytest

import aggwidgets as aw
from tests.widgets.shared import SharedChecks, click, control, keys, page_text

TimeOrderingCounter = partial(aw.TimeOrderingCounter, reveal="all")


class TestTimeOrderingCounter(SharedChecks):
    texts = ("4, 3", "1 1", "2 2 2 2 2 2", "1,2,3,4,5,6,7", "30, 12", "[5; 1; 3]")

    def make(self):
        return TimeOrderingCounter()


def rows(widget):
    """The letters on the dots of each row, and whether the row is faded."""
    found = re.findall(r'data-key="ordering:\d+".*?</g>', widget._session.scene.picture)
    return {"".join(re.findall(r">([A-F])</text>", row)): "opacity" in row for row in found}


def test_sizes_4_and_3_give_the_ten_rows_of_fig_5_and_correct_eq_16():
    w = TimeOrderingCounter()
    assert w.result == 10 and set(rows(w)) == set(map("".join, permutations("AAABB")))
    assert "prints 420" in page_text(w)
    w.sizes = [2, 3]
    assert w.result == len(rows(w)) == 3 and control(w, "sizes").value == "2, 3"


def test_building_an_ordering_counts_the_rows_that_are_left():
    w = TimeOrderingCounter()
    for cluster, left in [(1, 4), (0, 3), (0, 2), (1, 1)]:
        click(w, f"grow:{cluster}")
        assert f"? {left} completion" in page_text(w)
        assert list(rows(w).values()).count(False) == left
    assert "grow:1" not in keys(w)
    click(w, "grow:0")
    assert w.ordering == (1, 0, 0, 1, 0) and not any(rows(w).values())


def test_undo_a_dot_and_start_over_each_take_steps_back():
    w = TimeOrderingCounter(ordering=[1, 1, 0, 0, 0])
    control(w, "Undo").click()
    assert w.ordering == (1, 1, 0, 0)
    click(w, "back:2")
    assert w.ordering == (1,)
    control(w, "Start over").click()
    assert w.ordering == () and "10 completions left" in page_text(w)


def test_clicking_a_row_chooses_it():
    w = TimeOrderingCounter([3, 2, 3])
    click(w, "ordering:10:after")
    click(w, "ordering:13")
    assert w.ordering == aw.orderings([3, 2, 3])[13] and control(w, "Ordering").value == "14"


def test_the_buttons_resize_add_and_remove_clusters():
    w = TimeOrderingCounter([2, 1])
    for key in ("more:0", "add:0", "less:1"):
        click(w, key)
    assert w.sizes == (3, 2) and w.result == 3


def test_a_place_past_2_to_the_53_is_kept_to_the_last_digit():
    w = TimeOrderingCounter([61, 61])
    control(w, "Ordering").value = str(10**30 + 1)
    click(w, "next")
    assert aw.orderings([61, 61]).index(w.ordering) == 10**30 + 1
    assert f"{comb(120, 60):,}" in page_text(w)


@pytest.mark.parametrize(
    ("sizes", "count"), [([1], 1), ([1, 1], 1), ([7], 1), ([2] * 6, 720), ([999, 2], 999)]
)
def test_edge_cases_are_drawn(sizes, count):
    w = TimeOrderingCounter(sizes)
    assert w.result == count and w.message == ""


@pytest.mark.parametrize("text", ["", "4, x", "0, 3", "2.5", "2 2 2 2 2 2 2", "9000", "<b>"])
def test_bad_sizes_leave_a_message_the_text_and_the_last_picture(text):
    w = TimeOrderingCounter()
    picture = w._session.scene.picture
    control(w, "sizes").value = text
    assert w.message and control(w, "sizes").value == text
    assert w.sizes == (4, 3) and w._session.scene.picture == picture


@pytest.mark.parametrize("ordering", [[1, 1, 1], [2], "AB", 3])
def test_an_impossible_ordering_is_refused(ordering):
    with pytest.raises(aw.InputError):
        TimeOrderingCounter(ordering=ordering)


def test_a_size_may_be_typed_with_a_thousands_separator():
    w = aw.TimeOrderingCounter()
    control(w, "sizes").value = "1,000, 3"
    assert (w.sizes, w.message) == ((1000, 3), "")
