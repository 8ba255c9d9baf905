"""value_counts() means {size: count}, and any other Series its values."""

import pickle

import pandas as pd
import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

import aggwidgets as aw

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SIZES = [2, 1, 1, 7, 1, 2, 1]
STATE = aw.State(SIZES)


@seed(1)
@given(
    st.lists(st.integers(1, 6), min_size=1, max_size=12),
    st.sampled_from([None, "size", "Cluster Size", "n_beads"]),
    st.sampled_from([int, float, "Int64", "category"]),
)
def test_value_counts_in_any_order_give_the_state_back(sizes, name, dtype):
    series = pd.Series(sizes, name=name, dtype=dtype)
    counts = series.value_counts()
    for form in (
        series,
        counts,
        counts.sort_index(),
        counts.reindex(range(1, 8), fill_value=0),
        series.value_counts(sort=False),
        series.value_counts(ascending=True),
        series.to_frame().value_counts(),
    ):
        assert aw.State(form) == aw.State(sizes)


def test_a_start_may_be_value_counts():
    start = pd.Series([1] * 6 + [2] * 2).value_counts()
    result = aw.solve("constant", start=start, t=1)
    assert (result.N, result.k) == (10, 7)
    assert result.mean[4] == pytest.approx(1 / 28)  # One of the 28 pairs is the two dimers.


@pytest.mark.parametrize(
    "series",
    [
        pd.Series(SIZES, name="count"),
        pd.Series([5, 5, *SIZES], name="count")[2:],
        pd.Series(SIZES).sort_values(ascending=False),
        pd.Series(SIZES, index=[3, 5, 6, 9, 11, 12, 20], name="size"),
        pd.Series(SIZES, index=range(1, 8)),
        pd.Series(SIZES, index=list("abcdefg")),
        pd.Series(range(7)).repeat(SIZES).value_counts(),  # Of labels, whose counts are sizes.
        pd.Series(range(1, 8), name="cluster_id").repeat(SIZES).value_counts(),
    ],
)
def test_any_other_series_means_its_values(series):
    assert aw.State(series) == STATE


@pytest.mark.parametrize("sort", [True, False])
def test_the_unnamed_counts_of_pandas_1_never_pass_in_silence(monkeypatch, sort):
    old = pd.Series(SIZES).value_counts(sort=sort).rename("size")
    with pytest.warns(UserWarning, match=r"taken as sizes.*to_dict\(\)"):
        assert aw.State(old) == aw.State([4, 2, 1])
    assert aw.State(old.to_dict()) == STATE
    monkeypatch.setattr(pd, "__version__", "1.5.3")
    with pytest.warns(UserWarning, match=r"taken as counts.*tolist\(\)"):
        assert aw.State(old) == STATE


def test_an_index_of_sizes_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="to_dict"):
        aw.State(pd.DataFrame({"size": SIZES}).groupby("size").size())


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (pd.Series(SIZES).value_counts(normalize=True), "normalize"),
        (pd.Series(SIZES).value_counts(normalize=True).rename(None), "normalize"),
        (pd.Series([3, 3]).value_counts(normalize=True), "normalize"),
        (pd.Series(SIZES).value_counts(bins=2), "size = "),
        (pd.Series([1, None]).value_counts(dropna=False), "size = nan"),
        (pd.Series([0, 1], name="size").value_counts(), "size = 0"),
        (pd.DataFrame({"time": 1, "size": SIZES}).value_counts(), "read_snapshots"),
    ],
)
def test_what_counts_no_whole_sizes_is_refused(series, message):
    with pytest.raises(aw.InputError, match=message):
        aw.State(series)


def test_a_pickle_keeps_the_sample():
    state = aw.State(SIZES)
    state._sample = "A"
    assert pickle.loads(pickle.dumps(state))._sample == "A"
