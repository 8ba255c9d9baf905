"""What pandas and NumPy hold and save, tables on their side, and rows that are particles."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, seed
from hypothesis import strategies as st
from IPython.lib.pretty import pretty

import aggwidgets as aw
from tests.snapshots.shared import BOTH, EARLY, FILES, LATE, ONE, advised, labels_of, quietly, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SIZES = pd.Series(EARLY, name="size")
CLUSTERS = pd.DataFrame({"time": [1] * 17 + [3] * 7, "size": EARLY + LATE})
PARTICLES = pd.concat(
    pd.DataFrame({"frame": i, "particle": range(34), "cluster": labels_of(sizes)})
    for i, sizes in enumerate([EARLY, LATE])
)
SIZED = PARTICLES.assign(
    cluster_size=PARTICLES.groupby(["frame", "cluster"])["particle"].transform("size")
)
RUNS = pd.DataFrame({"run1": pd.Series(EARLY), "run2": pd.Series(LATE)})
UNIQUE = np.unique(EARLY, return_counts=True)
held_or_saved = pytest.mark.parametrize(
    "form", [lambda t: t, lambda t: t.to_csv()], ids=["held", "saved"]
)


def saved(array, **options):
    np.savetxt(file := io.StringIO(), array, **options)
    return file.getvalue()


def row(values, gap=" "):
    return gap.join(map(str, values))


@held_or_saved
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (SIZES, ONE),
        (SIZES.rename(None), ONE),
        (SIZES.sort_values(ascending=False), ONE),
        (SIZES.value_counts(), ONE),
        (SIZES.rename(None).value_counts(), ONE),
        (SIZES.to_frame().groupby("size").size(), ONE),
        (CLUSTERS, BOTH),
        (CLUSTERS.value_counts(), BOTH),
        (CLUSTERS.groupby(["time", "size"]).size(), BOTH),
        (CLUSTERS.value_counts().unstack(), BOTH),
        (pd.crosstab(CLUSTERS["size"], CLUSTERS["time"]), BOTH),
        (PARTICLES, BOTH),
        (PARTICLES.sort_values("particle"), BOTH),
        (PARTICLES.assign(cluster="c" + PARTICLES["cluster"].astype(str)), BOTH),
        (PARTICLES.groupby(["frame", "cluster"]).size(), BOTH),
        (PARTICLES["cluster"][:34], ONE),
        (SIZED, BOTH),
        (PARTICLES.assign(neighbour_count=2), BOTH),
        (pd.DataFrame(RUNS.to_numpy().T), BOTH),
    ],
)
def test_a_pandas_table_needs_no_argument(form, table, expected):
    assert read(form(table)) == expected


@held_or_saved
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (SIZES.value_counts().rename("size").rename_axis(None), ONE),  # As pandas 1 names it.
        (SIZES.value_counts().rename(None).rename_axis(None), ONE),
        (SIZED.drop(columns="cluster"), BOTH),
        (SIZED["cluster_size"][:34], ONE),
        (SIZED["cluster_size"][:34].value_counts(), ONE),
        (PARTICLES["cluster"][:34].value_counts(), ONE),
        (pd.Series(labels_of(EARLY)).value_counts(), ONE),
        (PARTICLES.rename(columns={"frame": "iteration"}), BOTH),
        (RUNS, BOTH),
        (pd.DataFrame(RUNS.to_numpy()), BOTH),
        (pd.DataFrame({"n_particles": EARLY, "mass": 2 * SIZES}), ONE),
    ],
)
def test_the_first_advice_on_a_pandas_table_is_right(form, table, expected):
    assert advised(form(table))[0] == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (EARLY, ONE),
        (np.array(EARLY, float), ONE),
        (UNIQUE, ONE),
        (dict(ONE[0].counts), ONE),
        (CLUSTERS.to_dict("list"), BOTH),
        (CLUSTERS.to_records(index=False), BOTH),
        ([EARLY, LATE], BOTH),
        ([np.flatnonzero(labels_of(EARLY) == i) for i in range(17)], ONE),
        (repr(np.array(EARLY)), ONE),
        (SIZES.rename(None).to_csv().replace("\n", ",\n"), ONE),
        (SIZES.rename(None).to_csv().replace(",", ",,"), ONE),
        (saved(labels_of(EARLY), header="cluster_idx"), ONE),
        (saved(np.c_[np.ones((34, 2)) / 3, labels_of(EARLY)], header="x y cluster"), ONE),
        (saved([EARLY, LATE + [0] * 10]), BOTH),
        (saved([EARLY, LATE + [np.nan] * 10]), BOTH),
        (f"run A,{row(EARLY, ',')}\nrun B,{row(LATE, ',')}", BOTH),
        (f"time,sizes\n1,{row(EARLY, ',')}\n3,{row(LATE, ',')}", BOTH),
        (f"t=1: {row(EARLY)}\nt=3: {row(LATE)}", BOTH),
        (row(["1 17", *EARLY, "3 7", *LATE], "\n"), BOTH),
        (
            row(
                [
                    "Step 1",
                    "n_clusters: 17",
                    "size",
                    *EARLY,
                    "Step 3",
                    "n_clusters: 7",
                    "size",
                    *LATE,
                ],
                "\n",
            ),
            BOTH,
        ),
    ],
)
def test_an_array_or_a_scripts_file_needs_no_argument(source, expected):
    assert read(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (labels_of(LATE), BOTH[1:]),
        (np.array([labels_of(EARLY), labels_of(LATE)]), BOTH),
        (saved(np.c_[np.arange(34), labels_of(EARLY)]), ONE),
        (saved(CLUSTERS), BOTH),
        (saved(CLUSTERS.value_counts().sort_index().reset_index()), BOTH),
        (saved([[1, 2, 3], [5, 2, 1]]), [aw.State({1: 5, 2: 2, 3: 1})]),
        (row(labels_of(EARLY)), ONE),
        (f"0.5 {row(EARLY)}\n3 {row(LATE[1:])}", [*ONE, aw.State(LATE[1:])]),
    ],
)
def test_the_first_advice_on_bare_numbers_is_right(source, expected):
    assert advised(source)[0] == expected


def test_a_count_of_something_else_is_asked_about():
    table = pd.DataFrame({"size": EARLY, "neighbour_count": [1, 2] * 8 + [3]})
    assert advised(table)[1] == ONE


def test_a_few_particles_with_their_clusters_sizes_are_warned_of():
    with pytest.warns(UserWarning, match="count='particles'"):
        read({"cluster_size": [1, 2, 2, 3, 3, 3]})


def test_labels_that_could_be_sizes_are_warned_of():
    labels = labels_of(EARLY)
    first_members = np.array([np.flatnonzero(labels == label)[0] + 1 for label in labels])
    for source in (labels + 1, first_members):
        with pytest.warns(UserWarning, match="give label=0"):
            read(source)
        assert read(source, label=0) == ONE


@pytest.mark.slow
def test_true_sizes_are_seldom_taken_for_anything_else():
    """Of 600 simulated snapshots, none is misread, and under 2% draw a question or a warning."""
    doubted = 0
    for kernel in ("constant", "additive", "product"):
        for i in range(20):
            run = aw.merge_history(kernel, 30 + 10 * i, seed=i)
            for t in np.linspace(1, 28 + 10 * i, 10).astype(int):
                state = run.state(t)
                try:
                    assert read(np.array(state.sizes)) == [state]
                except (aw.InputError, UserWarning):
                    doubted += 1
    assert doubted < 12


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (SIZED[3:], "Rows may be missing"),
        (PARTICLES.drop(columns="frame"), "Row 34.*comes twice"),
        (pd.DataFrame({"cluster": [0, 0, -1, -1]}), "Row 2.*in no cluster"),
        (pd.DataFrame({"cluster_id": [0, 0, None]}), "Row 2.*label should be"),
        (CLUSTERS.groupby("time").max(), "has no sizes"),
        (CLUSTERS.groupby("time")["size"].agg(["count", "max"]), "has no sizes"),
        (SIZES.value_counts(normalize=True), "counts are needed"),
        (np.bincount(EARLY), "counts of sizes 0, 1, 2"),
        (pd.Series([1, 2, None]), "Row 2.*size should be"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "Row 1"),
        (np.ones((2, 2, 2)), "isn't a table"),
        ([], "isn't a table"),
        ([1, [2, 3]], "isn't a list or a table"),
    ],
)
def test_a_wrong_table_is_refused_with_its_row_and_cause(source, message):
    with pytest.raises(aw.InputError, match=message):
        read(source)


def test_pandas_made_up_header_is_no_row():
    with pytest.warns(UserWarning, match="Line 1 was left out"):
        assert read(SIZES.rename(None).to_csv(index=False)) == ONE
    table = pd.DataFrame(CLUSTERS.value_counts().reset_index().to_numpy())
    assert read(table.to_csv(index=False), time=0, size=1, count=2) == BOTH


def test_rows_may_be_longer_than_a_table_is_wide():
    rows = [EARLY * 200, LATE * 200, LATE * 200]
    assert read("\n".join(map(row, rows))) == list(map(aw.State, rows))


def test_a_npy_file_is_read_but_never_unpickled():
    def npy(array):
        np.save(file := io.BytesIO(), array)
        return io.BytesIO(file.getvalue())

    assert read(npy(EARLY)) == ONE
    with pytest.raises(aw.InputError, match="plain array"):
        read(npy(np.array([[1], [1, 2]], object)))


def test_a_notebook_shows_the_layout_the_columns_and_n_and_k():
    states = read(FILES / "lammps/labels.dump")
    assert "A LAMMPS dump" in pretty(states) and "'c_1'" in pretty(states)
    assert pretty(states).split()[-6:] == ["[1]", "2000", "34", "7", "27", "11"]
    assert "<td>34</td><td>17</td>" in states._repr_html_()
    assert (repr(states), pickle.loads(pickle.dumps(states))) == (repr(list(states)), BOTH)
    assert "<u>" not in read("size <u>\n1\n2")._repr_html_()


def test_tables_serve_wherever_snapshots_do():
    for table in (SIZES, SIZES.value_counts(), np.array(EARLY), SIZED[:34]):
        assert aw.compare(table, "constant", runs=0).state == ONE[0]
    with pytest.raises(aw.InputError, match="2 snapshots"):
        aw.compare(CLUSTERS)
    with pytest.raises(aw.InputError, match=r"(?s)read_snapshots.*label=0"):
        aw.compare(labels_of(LATE))
    with pytest.warns(UserWarning, match="taken as sizes"):
        assert aw.compare(np.repeat(EARLY, EARLY), "constant", runs=0).state.N == 110


@pytest.mark.slow
def test_a_fit_takes_every_snapshot_of_a_table():
    options = {"a": (-4, 4), "independent": True, "runs": 0}
    assert aw.fit(PARTICLES, "(s+g)^a", **options).best == aw.fit(BOTH, "(s+g)^a", **options).best


@seed(2)
@given(
    st.lists(st.lists(st.integers(1, 6), min_size=1, max_size=12), min_size=1, max_size=3),
    st.integers(0, 5),
    st.booleans(),
)
def test_particles_in_any_order_give_their_clusters_back(frames, first, is_saved):
    table = pd.concat(
        pd.DataFrame(
            {"frame": i, "particle": range(sum(sizes)), "cluster": labels_of(sizes) + first}
        )
        for i, sizes in enumerate(frames)
    ).sample(frac=1, random_state=first)
    assert quietly(table.to_csv() if is_saved else table) == list(map(aw.State, frames))


@seed(3)
@given(
    st.lists(
        st.lists(st.sampled_from([0, 1, 2, 3, 7, 2.5, -1, np.nan, np.inf, "a", None]), max_size=9),
        max_size=6,
    ),
    st.booleans(),
)
def test_any_rows_give_states_or_a_message(rows, is_text):
    try:
        states = quietly("\n".join(map(row, rows)) if is_text else rows)
    except aw.InputError as error:
        assert len(str(error)) < 800
    else:
        assert states and all(state.k > 0 for state in states)
