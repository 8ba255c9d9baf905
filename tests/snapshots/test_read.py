"""Files of cluster sizes are read right, or refused with the line and the way out."""

import io
import warnings
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.snapshots import _limits
from aggwidgets.snapshots.tables import _cells

FILES = Path(__file__).parents[1] / "data" / "snapshots"
STATE = {1: 9, 2: 5, 4: 2, 7: 1}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def read(text, **arguments):
    return aw.read_snapshots(io.StringIO(text), **arguments)


def counts(states):
    return [dict(state.counts) for state in states]


@pytest.mark.parametrize(
    "name", ["histogram.csv", "one-per-line.txt", "cluster-list.txt", "histogram.xvg"]
)
def test_every_layout_gives_the_same_state(name):
    [state] = aw.read_snapshots(FILES / name)
    assert (state.counts, state.N, state.k, state.t, state.time) == (STATE, 34, 17, 17, None)


def test_areas_need_the_monomers_area():
    with pytest.raises(aw.InputError, match=r"Line 2.*monomer's area.*unit="):
        aw.read_snapshots(FILES / "particle-areas.txt")
    assert counts(aw.read_snapshots(FILES / "particle-areas.txt", unit=12.5)) == [STATE]


def test_a_wrong_unit_is_noticed():
    with pytest.warns(UserWarning, match="between whole sizes"):
        aw.read_snapshots(FILES / "particle-areas.txt", unit=8)
    with pytest.raises(aw.InputError, match="less than half a monomer"):
        aw.read_snapshots(FILES / "particle-areas.txt", unit=125)


@pytest.mark.parametrize(
    "mode", [None, {"mode": "rb"}, {"encoding": "cp1252"}, {"encoding": "utf-8"}]
)
def test_a_series_reads_from_a_path_or_any_open_file(mode):
    path = FILES / "spreadsheet-series.csv"
    with path.open(**(mode or {"mode": "rb"})) as file:
        first, second = aw.read_snapshots(file if mode else str(path))
        assert not file.closed
    assert (first.time, first.counts) == (1.5, STATE)
    assert (second.time, second.sizes) == (10, (11, 9, 6, 3, 3, 1, 1))


def test_fractions_are_refused_since_counts_are_needed():
    with pytest.raises(aw.InputError, match="counts are needed, since N and k"):
        aw.read_snapshots(FILES / "fractions.csv")


def test_missing_small_clusters_are_read_as_given():
    [state] = aw.read_snapshots(FILES / "no-small-clusters.csv")
    assert (state.N, state.k) == (246, 68)


def test_two_bare_columns_have_two_readings_and_arguments_settle_them():
    path = FILES / "two-bare-columns.csv"
    with pytest.raises(aw.InputError, match=r"size=0, count=1.*identifier and a size.*size=1"):
        aw.read_snapshots(path)
    assert counts(aw.read_snapshots(path, size=0, count=1)) == [{1: 9, 2: 5, 3: 4, 4: 2}]
    assert aw.read_snapshots(path, size=1)[0].sizes == (9, 5, 4, 2)
    with pytest.raises(aw.InputError, match="count=1"):
        aw.read_snapshots(path, size=0)


def test_bare_columns_shaped_like_a_histogram_are_read_with_a_warning():
    with pytest.warns(UserWarning, match="as was assumed, give size=0, count=1"):
        assert counts(read("1 9\n2 5\n4 2\n7 1")) == [STATE]


def test_a_changing_mass_or_a_rising_count_is_warned_of():
    with pytest.warns(UserWarning, match="mass changes from N = 20 at time 1 to N = 19"):
        assert [s.N for s in aw.read_snapshots(FILES / "mass-drifts.csv")] == [20, 19]
    with pytest.warns(UserWarning, match="never break up"):
        read("time,size\n1,2\n2,1\n2,1")


ROWS = "1,9\n2,5\n4,2\n7,1\n"
LIST = "1,1,1,1,1,1,1,1,1,2,2,2,2,2,4,4,7"


@pytest.mark.parametrize(
    "text",
    [
        "COUNT , SIZE\n9,1\n5,2\n\n2,4\n1,7",
        "size,count\n1,4\n2,5\n1,5\n4,2\n7,1",
        "Sample 3\nTemperature,25\n2024\nsize,count\n" + ROWS,
        "size,count\n" + ROWS + "Total,17",
        "size,count\n" + ROWS + ",17",
        "size,count\n" + ROWS + "Mean,2\n\nTemperature,25\nMeasured on Monday",
        "size,count\nmonomers,-\n" + ROWS,
        '"Cluster\nsize",count\n' + ROWS,
        "# size count\n" + ROWS,
        "Größe,Häufigkeit\n" + ROWS + "Summe,17",
        "Taille,Effectif\n" + ROWS,
        "Tamaño,Frecuencia\n" + ROWS,
        "Размер,Количество\n" + ROWS,
        "s,n_s\n" + ROWS,
        "size,#\n" + ROWS,
        "size,# of clusters\n" + ROWS,
        "size，count\n１．０，9\n2，5\n4，2\n7，1",
        "Experiment 12\n" + LIST.replace(",", "\n"),
        "Number of particles,Number of clusters\n" + ROWS,
        "Chain length (particles),Number\n" + ROWS,
        "Cluster size  Number of clusters\n" + ROWS.replace(",", " "),
        "Cluster size Count\n" + ROWS.replace(",", " "),
        "size count\n1 9 # monomers\n2 5\n4 2\n7 1",
        "| size | count |\n|---|---|\n| 1 | 9 |\n| 2 | 5 |\n| 4 | 2 |\n| 7 | 1 |",
        "#,size,count\n1,1,9\n2,2,5\n3,4,2\n4,7,1",
        '"size" "count"\n"1" 1 9\n"2" 2 5\n"3" 4 2\n"4" 7 1',
        "size,count,fraction\n1,9,0.53\n2,5,0.29\n4,2,0.12\n7,1,0.06",
        "size;count\n1,0;9,0\n2,0;5,0\n4,0;2,0\n7,0;1,0",
        "1.0e+00\n" * 9 + "2\n" * 5 + "4\n4\n7.",
        "Size,1,2,4,7\nCount,9,5,2,1",
        LIST,
        LIST.replace(",", " "),
        "[" + LIST.replace(",", ", ") + "]",
        "sizes," + LIST,
        "Sizes\n" + LIST,
        "Sample 3\nCluster size\n" + LIST.replace(",", "\n") + "\nTotal: 34",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(text):
    assert counts(read(text)) == [STATE]


@pytest.mark.parametrize(
    "text",
    [
        "time,size,count\n3,1,1\n3,2,2\n1,1,3\n1,2,1",
        "time,size,count\n1,1,3\n,2,1\n3,1,1\n,2,2",
        "time,size,count\n1,1,3\n1,2,1\n1,Total,4\n3,1,1\n3,2,2\n3,Total,3",
        "time,size,count\n1,1,3\n1,2,1\n\ntime,size,count\n3,1,1\n3,2,2",
        "time,size,count\n1 min,1,3\n1 min,2,1\n3 min,1,1\n3 min,2,2",
        "time,size,count\n0:00:01,1,3\n0:00:01,2,1\n0:00:03,1,1\n0:00:03,2,2",
        "Frame,Time (s),size,count\n7,1,1,3\n7,1,2,1\n8,3,1,1\n8,3,2,2",
        "Frame,ID,size\n1,1,1\n1,2,1\n1,3,1\n1,4,2\n3,1,1\n3,2,2\n3,3,2",
        "size,t=1,t=3\n1,3,1\n2,1,2\n3,,",
        "size,1,3,Total\n1,3,1,4\n2,1,2,3",
        "1 min,3 min\n1,1\n1,2\n1,2\n2,",
        "time,n_1,n_2\n1,3,1\n3,1,2",
        "# t = 1\n1\n1\n1\n2\n# t = 3\n1\n2\n2",
        "Time: 1\nsize,count\n1,3\n2,1\n\nTime: 3\nsize,count\n1,1\n2,2",
        "Frame 1\nsize count\n1 3\n2 1\nFrame 3\n1 1\n2 2",
    ],
)
def test_a_series_in_any_layout_comes_in_time_order(text):
    assert [(s.time, s.sizes) for s in read(text)] == [(1, (2, 1, 1, 1)), (3, (2, 2, 1))]


@pytest.mark.parametrize(
    "text",
    [
        'size,count\n1,"1,200"\n2,35',
        "size;count\n1;1 200\n2;35",
        "size;count\n1;1'200\n2;35",
        "time;size;count\n1,5;1;1.200\n1,5;2;35",
    ],
)
def test_marks_for_thousands_are_read_where_the_file_shows_what_they_are(text):
    assert counts(read(text)) == [{1: 1200, 2: 35}]


BLOCKS = "size,count\n1,3\n2,1\n\n1,1\n2,2"
TWO = [{1: 3, 2: 1}, {1: 1, 2: 2}]


@pytest.mark.parametrize(
    ("text", "message", "arguments", "expected"),
    [
        ("size;count\n1;2.000\n2;35", "Line 2.*2 or 2000", {"decimal": ","}, [{1: 2000, 2: 35}]),
        ("size,Anz\n1,3\n2,1", "Line 1.*count='Anz'", {"count": "anz"}, TWO[:1]),
        ("Number,size\n1,3\n2,1", "count=False", {"count": False}, [{1: 1, 3: 1}]),
        ("a,b\n1,3\n2,1", "Line 1.*size=", {"size": "a", "count": "b"}, TWO[:1]),
        ("size,Count A,Count B\n1,3,1\n2,1,2", "count='Count A'", {"count": 2}, TWO[1:]),
        (BLOCKS, "Line 4.*time='blocks'", {"time": "blocks"}, TWO),
        (BLOCKS, "time=False", {"time": False}, [{1: 4, 2: 3}]),
        ("Run,size,count\nA,1,3\nA,2,1\nB,1,1\nB,2,2", "time='Run'", {"time": "Run"}, TWO),
        ("Aika,size,count\n5,1,3\n5,2,1\n6,1,1\n6,2,2", "time='Aika'", {"time": 0}, TWO),
        ("# Run A\n1\n1\n1\n2\n# Run B\n1\n2\n2", "Line 6.*blocks", {"time": "blocks"}, TWO),
        ("Run,size,count\nA,1,3\nA,2,1\nB,5,1", "time='Run'", {"time": 0}, [TWO[0], {5: 1}]),
        ("t=1\n1 1 1 2\nt=3\n1 2 2", "size='all'", {"size": "all"}, TWO),
        ("1 1 1 2\n\n1 2 2", "size='all'", {"size": "all", "time": "blocks"}, TWO),
        ("1 1 1 1 2\n3 1 2 2", "size='all'", {"size": "all", "time": 0}, TWO),
        ("1 1 2\n1", "line 2.*size='all'", {"size": "all"}, TWO[:1]),
        ("Length (µm)\n4\n4\n4\n8", "Line 2.*unit=", {"unit": 4}, TWO[:1]),
        ("Area\n1,1\n0,9\n1\n2,1", "Line 2.*unit=", {"unit": 1}, TWO[:1]),
        ("1,1\n0,9\n1\n2,1", "decimal=','", {"unit": 1, "decimal": ","}, TWO[:1]),
        ("size:count\n1:3\n2:1", "separator=", {"separator": ":"}, TWO[:1]),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(text, message, arguments, expected):
    with pytest.raises(aw.InputError, match=message):
        read(text)
    assert counts(read(text, **arguments)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows of numbers"),
        ("size,count\n1,9.25\n2,5", "Line 2.*averages over time"),
        ("size,count\n1,9\n-2,5", "Line 3.*negative"),
        ("size,count\n1,9\n2,-5", "Line 3.*negative"),
        ("size,count\n0,9\n2,5", "Line 2.*at least one monomer"),
        ("size,count\n1,9\n2,\n3,1", "Line 3.*count should be"),
        ("size,count\n1,9\n2,5\n>2,1", "Line 4.*range"),
        ("size,count\n1,9\n2,5\nmore,1", "Line 4.*isn't a number"),
        ("size,count\n1-2,9\n3,5\n4,1", "Line 2"),
        ("size,count\n1,1,200\n2,35", "Line 2 has 3 cells"),
        ("size,count\n1,1,200\n2,1,100", "Line 2 has 3 cells"),
        ("size,count\n1,9\n2,5\n3,1\n6,15", "Line 5.*totals row"),
        ("size,count\n1,9\n2,5\nTotal,\n19,14", "Line 5.*under 'Total'"),
        ("size\n1\n2\n6\nSum\n9", "Line 6.*under 'Sum'"),
        ("size\n1\n2\n6\n\nMean\n3", "Line 7.*under 'Mean'"),
        ("size,count\n1,0", "Every count is 0"),
        ("size,Frequency (%)\n1,60\n2,40", "counts are needed"),
        ("size,count\n-,%\n1,60\n2,40", "counts are needed"),
        ("size,Mean count\n1,6\n2,4", "counts are needed"),
        ("Count\n9\n5", "size="),
        ("time,Mean size\n1,2\n2,3", "has no sizes"),
        ("Diameter\n2\n3", "isn't proportional"),
        ("1O\n2\n3", "Line 1"),
        ("1\nseven\n3", "Line 2"),
        ("1\n2\nNaN", "Line 3"),
        ("1\n#DIV/0!\n3", "Line 2"),
        ("1\n1e999", "Line 2"),
        ("1,200, 3, 4", "thousands"),
        ("time,size\n1,1\n1,1\n,2\n2,4", "Line 4.*time should be"),
        ("time,size\n01/02/2024,1\n02/02/2024,1", "Line 2.*time="),
        ("time size count\n1 1 3\n1 2\n", "Line 3 has 2 cells"),
    ],
)
def test_a_wrong_file_is_refused_with_its_line_and_cause(text, message):
    with pytest.raises(aw.InputError, match=message):
        read(text)


@pytest.mark.parametrize("cell", ["inf", "#DIV/0!", "about 1", "1O"])
def test_a_broken_first_row_never_passes_for_a_title(cell):
    with pytest.raises(aw.InputError, match="Line 1"):
        read(f"{cell},9\n2,5\n3,4", size=0, count=1)


def test_a_last_size_that_sums_the_others_is_pointed_out():
    with pytest.warns(UserWarning, match="Line 6.*total"):
        read("1\n1\n2\n4\n1\n9")


def test_times_in_mixed_units_or_as_dates_become_seconds():
    assert [s.time for s in read("time,size\n1 min,2\n30 s,2")] == [30, 60]
    for late, early in [
        ("2024-03-01 12:00", "2024-02-29 12:00"),
        ("2024/03/01 12:00", "2024/02/29 12:00"),
        ("01.03.2024", "29.02.2024"),
    ]:
        assert [s.time for s in read(f"time,size\n{late},2\n{early},2")] == [0, 86400]


@pytest.mark.parametrize(
    "arguments",
    [{"size": "Sise"}, {"size": 2}, {"count": True}, {"unit": 0}, {"unit": "2"}, {"sheet": 0},
     {"decimal": ";"}, {"separator": ", "}, {"encoding": "klingon"}, {"size": 0, "count": 0}],
)  # fmt: skip
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(aw.InputError, match=f"{next(iter(arguments))} = "):
        aw.read_snapshots(FILES / "histogram.csv", **arguments)


def test_what_is_not_a_table_is_refused(tmp_path):
    for source in [tmp_path, tmp_path / "absent.csv", 3, io.BytesIO(b"%PDF-1.4\n1\n2")]:
        with pytest.raises(aw.InputError):
            aw.read_snapshots(source)


def test_limits_on_bytes_lines_and_mass_hold(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(_limits.MAX_BYTES + 1)
    with pytest.raises(aw.OutOfReachError, match="100 MB"):
        aw.read_snapshots(tmp_path / "huge.csv")
    with pytest.raises(aw.OutOfReachError, match="2,000,000 lines"):
        read("1\n" * (_limits.MAX_LINES + 1))
    with pytest.raises(aw.OutOfReachError, match="100,000,000"):
        read("size,count\n1000000,1000000")


@pytest.mark.parametrize(
    ("header", "encoding"),
    [("Größe;Häufigkeit", e) for e in ("cp1252", "mac_roman", "cp850", "utf-16-be", "utf-32")]
    + [("Размер;Количество", "cp1251"), ("Wielkość;Ilość", "cp1250"), ("サイズ;個数", "cp932")],
)
def test_a_header_is_understood_in_its_own_encoding(header, encoding):
    data = f"{header}\n1;3\n2;1".encode(encoding)
    assert counts(aw.read_snapshots(io.BytesIO(data))) == TWO[:1]


@pytest.mark.parametrize("encoding", ["mac_roman", "cp850", "cp1252"])
def test_a_no_break_space_is_known_in_each_code_page(encoding):
    data = "Size;Count\n1;1\xa0200\n2;35\xa0".encode(encoding)
    assert counts(aw.read_snapshots(io.BytesIO(data))) == [{1: 1200, 2: 35}]


@given(
    rows=st.lists(st.tuples(st.integers(1, 3000), st.integers(1, 3000)), min_size=1, max_size=8),
    separator=st.sampled_from([",", ";", "\t", " ", ", ", "|"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    order=st.sampled_from([1, -1]),
    cell=st.sampled_from(["{}", '"{}"', "{}.0"]),
    title=st.sampled_from([[], ["Maße, Probe 3"], ["# run 7"]]),
)
def test_how_a_table_is_saved_never_changes_what_is_read(
    rows, separator, end, encoding, order, cell, title
):
    rows = list(dict(rows).items())
    assume(len(rows) < 2 or any(n % s for s, n in rows))  # Or these might be counts of particles.
    table = [("Size", "Count"), *([cell.format(x) for x in row] for row in rows)]
    text = end.join([*title, *(separator.join(row[::order]) for row in table)])
    assert aw.read_snapshots(io.BytesIO(text.encode(encoding)))[0].counts == Counter(dict(rows))


PIECES = [*'0125,;\t \n\n\n."#-:', "size", "count", "time", "Total", "t=1", "NaN", "e9", "min"]


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_gives_states_or_a_message(text):
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            states = read(text)
    except aw.InputError as error:
        assert len(str(error)) < 600
    else:
        assert states
        assert all(state.k > 0 for state in states)


@given(st.text('12a ,"\t', max_size=12), st.sampled_from(_cells.SEPARATORS), st.integers(0, 3))
def test_the_quick_column_agrees_with_splitting_each_line(line, separator, j):
    assert _cells.column_of([line], separator, j) == [(_cells.split(line, separator) + [""] * 4)[j]]


def test_a_column_of_counts_contradicts_every_number_being_a_size():
    with pytest.raises(aw.InputError, match=r"count = 1.*size='all'"):
        read("1,9\n2,5", size="all", count=1)
