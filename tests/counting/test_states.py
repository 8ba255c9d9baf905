from itertools import combinations, combinations_with_replacement, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.counting._enumeration import rank_combination, unrank_combination


def by_trial(N, k):
    ascending = combinations_with_replacement(range(1, N + 1), k)
    return [aw.State(sizes) for sizes in ascending if sum(sizes) == N]


@pytest.mark.parametrize("N", range(10))
def test_counting_listing_and_direct_access_agree_with_trying_every_list_of_sizes(N):
    every = []
    for k in range(N + 1, -1, -1):
        expected, listed = by_trial(N, k), aw.states(N, k)
        assert aw.count_states(N, k) == len(listed) == len(expected)
        assert list(listed) == [listed[i] for i in range(len(listed))] == expected
        assert [listed.index(state) for state in expected] == list(range(len(expected)))
        every += expected
    listed = aw.states(N)
    assert list(listed) == [listed[i] for i in range(aw.count_states(N))] == every
    assert [listed.index(state) for state in every] == list(range(len(every)))


def test_counts_match_the_known_partition_numbers():
    assert aw.count_states(100) == sum(aw.count_states(100, k) for k in range(101)) == 190_569_292
    assert aw.count_states(1000) == 24_061_467_864_032_622_473_692_149_727_991
    assert aw.count_states(1234, 1200) == sum(1 for _ in aw.states(1234, 1200)) == 12_310


@given(st.integers(2, 400), st.integers(1, 400))
def test_a_state_has_a_monomer_or_can_lose_one_from_every_cluster(N, k):
    k = min(k, N)
    assert aw.count_states(N, k) == aw.count_states(N - 1, k - 1) + aw.count_states(N - k, k)


def test_a_few_clusters_may_share_a_huge_mass():
    N = 10**12 + 1
    assert aw.count_states(N, 3) == (N * N + 6) // 12
    assert aw.states(N, 2)[-1].sizes == (N // 2 + 1, N // 2)
    assert aw.states(N, 2).index([N - 7, 7]) == 6
    assert aw.states(N, N - 2)[1].counts == {1: N - 4, 2: 2}


def test_states_drawn_from_over_10_to_the_30_are_found_again():
    listed = aw.states(1200, 70)
    assert listed.size > 10**30
    for seed in range(20):
        state = listed.random(seed)
        assert (state.N, state.k) == (1200, 70)
        assert listed[listed.index(state)] == state == listed.random(seed)
    assert list(listed[:50]) == list(islice(listed, 50))
    assert listed[10**25 :: 10**20][3] == listed[10**25 + 3 * 10**20]
    assert "entries" in repr(listed) and len(repr(listed)) < 300
    with pytest.raises(aw.OutOfReachError, match=r"use \.size"):
        len(listed)


@given(st.slices(22))
def test_a_slice_behaves_as_a_lists_does(part):
    lazy, plain = aw.states(8)[part], list(aw.states(8))[part]
    assert list(lazy) == plain and list(reversed(lazy)) == plain[::-1]
    assert len(lazy) == len(plain) and bool(lazy) == bool(plain)
    assert all((state in lazy) == (state in plain) for state in aw.states(8))
    assert [lazy.index(state) for state in plain] == list(range(len(plain)))


def test_random_reaches_every_entry():
    assert {aw.states(8, 3).random(seed) for seed in range(60)} == set(aw.states(8, 3))


def test_what_is_not_there_is_refused_with_a_reason():
    listed = aw.states(6, 3)
    assert [1, 2, 3] in listed and [3, 3] not in listed and "321" not in listed
    with pytest.raises(aw.InputError, match="It has N = 6 and k = 2"):
        listed.index([3, 3])
    for i in (3, -4):
        with pytest.raises(IndexError, match="has 3"):
            listed[i]
    with pytest.raises(aw.InputError, match="empty"):
        aw.states(2, 3).random()
    with pytest.raises(aw.InputError, match="N = -1"):
        aw.states(-1)


@pytest.mark.parametrize("arguments", [(10**9,), (10**400,), (10**9, 10**5), (10**400, 5)])
def test_absurd_sizes_are_refused(arguments):
    with pytest.raises(aw.OutOfReachError, match="smaller N"):
        aw.count_states(*arguments)


@pytest.mark.parametrize("r", range(8))
def test_combinations_are_ranked_as_itertools_lists_them(r):
    for i, chosen in enumerate(combinations(range(7), r)):
        assert unrank_combination(7, r, i) == chosen and rank_combination(7, chosen) == i
