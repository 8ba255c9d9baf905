"""`plot` of a `merge_history`."""

import io

import numpy as np
import pytest

import aggwidgets as aw


@pytest.mark.parametrize("quantity", ["t", "time"])
def test_the_tree_is_the_runs_and_no_lines_cross(quantity):
    run = aw.merge_history("additive", t=15, start={1: 16, 3: 4}, seed=1)
    ax = aw.plot(run, quantity=quantity)
    uprights, bars = (np.array(lines.get_segments()) for lines in ax.collections)
    x, born, ended = uprights[:, 0, 0], uprights[:, 0, 1], uprights[:, 1, 1]
    heights = run.clock_times if quantity == "time" else range(1, 16)
    for made, ((one, other), height) in enumerate(zip(bars[:, :, 0], heights, strict=True), 20):
        assert sorted(x[ended == height]) == sorted([one, other]) and born[made] == height
        assert min(one, other) < x[made] < max(one, other)
        assert not ((x - one) * (x - other) < 0)[(born < height) & (height < ended)].any()
    (above,) = ax.child_axes
    assert [int(label.get_text()) for label in above.get_xticklabels()] == list(run.state().sizes)


@pytest.mark.parametrize(("N", "t"), [(1, 0), (5, 0), (1200, 1199)])
def test_trees_with_no_merges_or_very_many_are_drawn(N, t):
    run = aw.merge_history("product", N, t, seed=1)
    ax = aw.plot(run, quantity="time", log_y=True)
    ax.figure.savefig(io.BytesIO(), dpi=20)
    assert [len(lines.get_segments()) for lines in ax.collections] == [N + t, t]


@pytest.mark.parametrize(
    ("kernel", "quantity", "words"), [("1", "largest", '"time"'), ("exp(-900)", "time", "range")]
)
def test_what_cannot_be_drawn_is_refused(kernel, quantity, words):
    with pytest.raises(aw.InputError, match=words):
        aw.plot(aw.merge_history(kernel, 4, seed=1), quantity=quantity)
