from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.plots._forest import Forest, TimeAxis


@given(st.integers(1, 12), st.integers(0, 10**6))
def test_each_merge_is_drawn_at_its_step_between_clusters_on_neighbouring_rows(g, seed):
    merges = aw.histories(g).random(seed).merges
    forest = Forest(g, merges, TimeAxis(0, g - 1, g - 1), top=-0.5, pitch=1)
    assert sorted(forest.row.values()) == list(range(g))
    for t, ((a, b), (x, y)) in enumerate(zip(merges, forest.joints, strict=True), 1):
        rows = sorted(forest.row[m] for m in a + b)
        # No other cluster lies between them, so no branches cross.
        assert rows[-1] - rows[0] == len(rows) - 1
        assert x == t and rows[0] < y < rows[-1]


def test_the_time_orders_of_one_tree_share_their_rows():
    axis = TimeAxis(0, 3, 3)
    for one, other in combinations(aw.histories(4), 2):
        if one.tree == other.tree:
            first, second = (Forest(4, h.merges, axis, 0, 1) for h in (one, other))
            assert first.row == second.row and first.joints != second.joints
