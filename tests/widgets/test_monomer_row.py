import re
from collections import Counter
from itertools import pairwise, permutations
from math import factorial

import pytest

import aggwidgets as aw
from aggwidgets.plots._forest import SMALL
from aggwidgets.plots._svg import text_width
from aggwidgets.widgets.monomer_row._rows import Pile, cut, partition_of

from .shared import SharedChecks, click, control, page_text


class TestShared(SharedChecks):
    texts = ("2, 2", "1", "12", "6 6", "13", "1,1,1,1", "2,1,1", "0", "1 " * 12)

    def make(self):
        return aw.MonomerRow(reveal="all")


def companions(row, sizes):
    return frozenset(map(frozenset, cut(row, sizes)))


@pytest.mark.parametrize("sizes", [(1,), (2, 2), (1, 2, 1), (2, 1, 2, 1), (3, 2, 2)])
def test_all_the_rows_fall_into_equal_piles_one_for_each_partition(sizes):
    rows = list(permutations(range(1, sum(sizes) + 1)))
    piles = Counter(companions(row, sizes) for row in rows)
    w = aw.MonomerRow(sizes, row=rows[-1], reveal=["pile", "piles"])
    pile = Pile(w.partition, sizes)
    assert set(piles.values()) == {pile.size} and w.result == len(piles)
    assert f"{factorial(sum(sizes)):,} row" in page_text(w) and f"{len(piles)} pile" in page_text(w)
    listed = [pile.row(i) for i in range(pile.size)]
    assert sorted(listed) == [r for r in rows if companions(r, sizes) == companions(w.row, sizes)]
    assert list(map(pile.index, listed)) == list(range(pile.size))
    assert w.partition in aw.partitions(sizes)


def test_shuffling_inside_moves_no_cluster_and_swapping_changes_none():
    w, sizes = aw.MonomerRow([2, 3, 2, 2]), (2, 3, 2, 2)
    for _ in range(10):
        before = cut(w.row, sizes)
        control(w, "Shuffle inside clusters").click()
        between = cut(w.row, sizes)
        assert between != before and list(map(set, between)) == list(map(set, before))
        control(w, "Swap equal clusters").click()
        assert cut(w.row, sizes) != between and set(cut(w.row, sizes)) == set(between)
        assert "the same partition" in page_text(w)


def test_a_move_that_can_change_nothing_is_not_offered():
    assert control(aw.MonomerRow([3, 2]), "Swap equal clusters").disabled
    assert control(aw.MonomerRow([1, 1]), "Shuffle inside clusters").disabled
    assert control(aw.MonomerRow([1]), "Shuffle all").disabled


def test_clicks_swap_two_monomers_and_cut_or_join():
    w = aw.MonomerRow([3, 2])
    click(w, "bead:0")
    click(w, "bead:4")
    assert w.row == (5, 2, 3, 4, 1) and "another partition" in page_text(w)
    click(w, "cut:1")
    click(w, "cut:3")
    assert w.sizes == (1, 4) and w.partition == partition_of((5, 2, 3, 4, 1), (1, 4))


@pytest.mark.parametrize("row", [[1, 2], [1, 1, 2], [1.0, 2, 3], "123", 7, range(1, 10**12)])
def test_a_row_needs_each_monomer_once(row):
    with pytest.raises(aw.InputError, match="1 to 3 once"):
        aw.MonomerRow([2, 1], row=row)


def test_labels_of_two_digits_stand_clear_of_their_neighbours():
    picture = aw.MonomerRow([9, 3])._session.scene.picture
    card = re.search(r'data-key="row:0">(.*?)</g>', picture)[1]
    labels = [(float(x), n) for x, n in re.findall(r'<text x="([\d.]+)"[^>]*>(\d+)<', card)]
    assert [n for _, n in labels] == [str(n) for n in range(1, 13)]
    for (left, one), (right, other) in pairwise(labels):
        assert right - left - text_width(one + other, SMALL) / 2 > 4
