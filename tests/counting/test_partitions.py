from itertools import accumulate, pairwise, permutations
from math import comb, factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.counting._partitions import count_shuffles, shuffles


def unordered(clusters):
    return frozenset(map(frozenset, clusters))


@pytest.mark.parametrize("state", [s for N in range(7) for s in aw.states(N)], ids=repr)
def test_partitions_are_the_distinct_ways_to_cut_up_a_row_of_monomers(state):
    cuts = list(pairwise(accumulate(state.sizes, initial=0)))
    rows = permutations(range(1, state.N + 1))
    boxed = {tuple(tuple(sorted(row[a:b])) for a, b in cuts) for row in rows}
    listed = aw.partitions(state)
    assert set(map(unordered, listed)) == set(map(unordered, boxed))
    assert len(listed) == aw.count_partitions(state) == len(set(map(unordered, boxed)))
    assert [listed.index(partition) for partition in listed] == list(range(len(listed)))
    assert len(boxed) == len(listed) * count_shuffles(state)
    assert sorted(order for partition in listed for order in shuffles(partition)) == sorted(boxed)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=12), st.integers(0, 10**200))
def test_any_partition_is_found_again_in_any_order(sizes, i):
    listed = aw.partitions(sizes)
    partition = listed[i % listed.size]
    assert list(map(len, partition)) == sorted(sizes, reverse=True)
    assert listed.index([set(cluster) for cluster in reversed(partition)]) == i % listed.size


def test_large_states_are_counted_without_forming_n_factorial():
    assert aw.count_partitions({1: 10**9, 2: 1}) == comb(10**9 + 2, 2)
    assert aw.count_partitions({2: 2000}) == factorial(4000) // (2**2000 * factorial(2000))


@pytest.mark.parametrize("x", [[[1, 2], [2, 3]], [[1], [2, 3, 4]], [[1, 2], [3, 5]], [1, 2], 7])
def test_other_groupings_are_not_members(x):
    assert x not in aw.partitions([2, 2])


def test_absurd_sizes_are_refused():
    for sizes in ([10**9, 10**9], [10**400, 1]):
        with pytest.raises(aw.OutOfReachError, match="smaller clusters"):
            aw.count_partitions(sizes)
    with pytest.raises(aw.OutOfReachError, match="count_partitions"):
        aw.partitions([10**9])
