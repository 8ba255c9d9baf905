from collections import Counter
from itertools import permutations
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.counting._orderings import completions_by_cluster, count_completions, first_ordering


@pytest.mark.parametrize("sizes", [[], [1], [5], [3, 4], [4, 3], [2, 1, 3, 2], [3, 3, 3]])
def test_orderings_are_the_distinct_shuffles_of_the_merges(sizes):
    merges = [cluster for cluster, g in enumerate(sizes) for _ in range(g - 1)]
    expected = sorted(set(permutations(merges)))
    assert list(aw.orderings(sizes)) == expected
    assert aw.count_orderings(sizes) == len(expected)


def test_eq_15_gives_3_and_eq_16_gives_10_not_the_printed_420():
    assert aw.count_orderings([2, 3]) == 3
    assert aw.count_orderings([3, 4]) == 10


def test_completions_count_the_orderings_that_begin_so():
    sizes = [3, 2, 4]
    beginnings = Counter(ordering[:t] for ordering in aw.orderings(sizes) for t in range(7))
    assert {begun: count_completions(sizes, begun) for begun in beginnings} == beginnings
    for begun in beginnings:
        assert completions_by_cluster(sizes, begun) == [beginnings[*begun, c] for c in range(3)]
        first = next(o for o in aw.orderings(sizes) if o[: len(begun)] == begun)
        assert first_ordering(sizes, begun) == first


@given(st.lists(st.integers(1, 30), max_size=6), st.integers(0, 10**90))
def test_the_ith_ordering_has_index_i(sizes, i):
    listed = aw.orderings(sizes)
    assert listed.index(listed[i % listed.size]) == i % listed.size


def test_long_orderings_meet_no_recursion_limit():
    listed = aw.orderings([1001, 1001])
    assert listed.size == comb(2000, 1000)
    assert listed[-1] == (1,) * 1000 + (0,) * 1000


def test_a_list_keeps_its_order_and_a_state_puts_the_largest_first():
    for sizes in ([2, 3], iter([2, 3]), np.array([2.0, 3.0])):
        assert aw.orderings(sizes)[0] == (0, 1, 1)
    for sizes in (aw.State([2, 3]), {2: 1, 3: 1}):
        assert aw.orderings(sizes)[0] == (0, 0, 1)


@pytest.mark.parametrize("ordering", [(0, 1), (0, 0, 1), (0, 1, 2), (0, 1, -1), 5, "011"])
def test_what_is_not_an_ordering_is_not_found(ordering):
    assert ordering not in aw.orderings([2, 3])


def test_absurd_sizes_are_refused():
    with pytest.raises(aw.OutOfReachError):
        aw.count_orderings([10**12, 5])
    with pytest.raises(aw.OutOfReachError):
        aw.orderings({2: 10**12})
    assert aw.count_orderings({1: 10**12, 3: 2}) == 6


@pytest.mark.parametrize("sizes", [[0, 3], [2.5], "43", 7])
def test_bad_sizes_are_refused(sizes):
    with pytest.raises(aw.InputError):
        aw.orderings(sizes)
