import csv
import io
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import aggwidgets as aw
from aggwidgets.widgets.snapshot_comparer import _scene
from aggwidgets.widgets.snapshot_comparer._upload import Upload
from tests.widgets.shared import SharedChecks, click, control, keys, page_text, run_python
from tests.widgets.using import parts, views

DATA = Path(__file__).parents[1] / "data" / "snapshots"
STATE = aw.State({1: 9, 2: 5, 4: 2, 7: 1})


def opened(*arguments, **settings):
    widget = aw.SnapshotComparer(*arguments, **settings)
    widget.wait(60)
    return widget


def upload(widget, name, content=None, size=None):
    content = (DATA / name).read_bytes() if content is None else content
    [button] = [part for part in parts(widget) if isinstance(part, Upload)]
    for at, piece in [(0, content[:10]), (10, content[10:])]:
        about = {"name": name, "size": size or len(content), "at": at, "last": at > 0}
        button._handle_custom_msg(about, [memoryview(piece)])
    widget.wait(60)


def enter(widget, label, text):
    control(widget, label).set_state({"value": text})
    widget.wait(60)


def use(widget, *keys):
    for key in keys:
        click(widget, key)
        widget.wait(60)


def ranked(widget):
    return [str(fit.kernel) for fit in widget.result]


class TestSnapshotComparer(SharedChecks):
    texts = ("1 1 2 5", "1,9\n2,5\n3,4", "time,size\n1,1\n1,2\n2,3", "Area\n2\n4", "2", "1")
    avoided = ("fit:0",)  # Fitting has a shorter walk of its own.

    def make(self):
        return aw.SnapshotComparer(DATA / "histogram.csv", ["constant", "additive"], reveal="all")

    def test_a_walk_that_begins_with_a_fit_never_raises(self):
        widget = opened(
            [aw.State([3, 2, 1]), aw.State([4, 2])], "linear_chain", fit=True, reveal="all"
        )
        for _ in self.walk(widget, 25, seed=4):
            ElementTree.fromstring(widget._session.scene.picture)

    def same(self, shown, computed):
        return shown.state == computed.state and list(shown) == list(computed)


def test_it_opens_on_simulated_data_at_the_values_of_figure_10():
    widget = opened()
    assert [(s.N, s.t) for s in widget.states] == [(138, 83), (138, 95), (138, 107), (138, 117)]
    assert "Simulated" in widget._session.scene.picture
    assert "Simulated, not measured" in page_text(widget)
    assert widget.kernel.name == "linear_chain"
    assert list(widget.result) == list(aw.compare(widget.states[0]))
    assert widget.result.verdict in page_text(widget)


def test_its_first_picture_needs_no_numba():
    code = (
        "import sys; sys.modules['numba'] = None; import aggwidgets as aw;"
        "assert len(aw.SnapshotComparer().result) == 4"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


def test_an_upload_is_shown_with_how_it_was_read():
    widget = opened()
    upload(widget, "spreadsheet-series.csv")
    assert [(s.time, s.N) for s in widget.states] == [(1.5, 34), (10, 34)]
    assert widget.result.state == STATE
    assert "sizes from column 'Chain length'" in page_text(widget)
    assert "Simulated" not in page_text(widget)


def test_a_doubtful_file_keeps_the_last_picture_until_a_menu_settles_it():
    widget = opened()
    picture = widget._session.scene.picture
    upload(widget, "two-bare-columns.csv")
    assert "size=0, count=1" in widget.message
    assert widget._session.scene.picture == picture
    use(widget, "size:2", "count:3")
    assert (widget.size, widget.count, widget.message) == (0, 1, "")
    assert widget.result.state == aw.State({1: 9, 2: 5, 3: 4, 4: 2})
    use(widget, "count:1", "size:3")
    assert widget.count is False
    assert widget.result.state == aw.State([9, 5, 4, 2])
    use(widget, "count:2")
    assert widget.result.state == aw.State({9: 1, 5: 2, 4: 3, 2: 4})


def test_a_programs_file_is_shown_with_its_layout_its_columns_and_n_and_k():
    widget = opened()
    upload(widget, "lammps/labels.dump")
    for words in ("A LAMMPS dump", "column 'c_1'", "2 snapshots, N = 34, k = 17 to 7"):
        assert words in page_text(widget)
    upload(widget, "lammps/chunks.dump")
    assert "label='c_cc'" in widget.message
    use(widget, "label:2")
    assert (widget.label, widget.result.state, widget.message) == (1, STATE, "")


def test_a_table_from_python_is_read_with_the_same_options():
    table = pd.DataFrame({"molecule": [5, 5, 8, 9, 5]})
    widget = opened(table, label="molecule")
    assert widget.states == [aw.State([3, 1, 1])]
    widget.source = pd.Series(STATE.sizes).value_counts()
    widget.wait(60)
    assert widget.states == [STATE] and "A Series" in page_text(widget)


def test_an_upload_that_is_too_large_or_cut_short_is_refused():
    widget = opened(STATE)
    upload(widget, "huge.csv", b"", size=10**9)
    assert "100 MB" in widget.message
    upload(widget, "cut.csv", b"1\n2\n", size=50)
    assert "didn't arrive whole" in widget.message
    assert widget.states == [STATE]


def test_one_files_unit_is_not_applied_to_the_next():
    widget = opened()
    upload(widget, "particle-areas.txt")
    assert "unit=" in widget.message
    enter(widget, "unit=", "12,5")
    assert (widget.unit, widget.result.state) == (12.5, STATE)
    upload(widget, "histogram.csv")
    assert (widget.unit, widget.result.state, widget.message) == (None, STATE, "")


def test_a_workbooks_sheet_is_chosen_from_a_menu():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for sheet, size in [(book.active, 3), (book.create_sheet("Later"), 4)]:
        for row in (["size"], [1], [size]):
            sheet.append(row)
    book.save(file)
    widget = opened()
    upload(widget, "book.xlsx", file.getvalue())
    assert "sheet=" in widget.message
    use(widget, "sheet:2")
    assert widget.states == [aw.State([4, 1])]


def test_pasted_numbers_are_read_and_the_example_comes_back():
    widget = opened()
    enter(widget, "or paste", "1 1 2 5")
    assert widget.states == [aw.State([5, 2, 1, 1])]
    enter(widget, "or paste", "1\n-2")
    assert "Line 2" in widget.message
    assert control(widget, "or paste").value == "1\n-2"
    control(widget, "Example").click()
    widget.wait(60)
    assert (len(widget.states), widget.message, control(widget, "or paste").value) == (4, "", "")


def test_the_readers_and_the_rankings_warnings_become_the_message():
    assert "mass changes" in opened(DATA / "mass-drifts.csv").message
    assert "Small clusters seem to be missing" in opened(DATA / "no-small-clusters.csv").message


def test_every_snapshot_of_a_long_series_has_a_panel():
    run = aw.merge_history("additive", 20, seed=1)
    widget = opened([run.state(t) for t in range(10, 16)], "additive")
    use(widget, "snapshot:3", "next")
    assert (widget.snapshot, widget.result.state.t) == (4, 14)
    assert "6: t = 15" in page_text(widget) and "t = 13" not in page_text(widget)
    widget.source = [3, 1]
    widget.wait(60)
    assert (widget.snapshot, widget.states, widget.message) == (0, [aw.State([3, 1])], "")


def test_kernels_are_drawn_kept_and_removed_from_the_ranking():
    widget = opened(STATE, ["constant", "product"], reveal="all")
    widget.kernel = "s+g"
    widget.wait(60)
    use(widget, f"keep:{ranked(widget).index('s+g')}", f"draw:{ranked(widget).index('constant')}")
    assert (widget.kernel.name, len(widget.kernels)) == ("constant", 3)
    use(widget, f"remove:{ranked(widget).index('constant')}")
    assert sorted(ranked(widget)) == ["product", "s+g"]


def test_the_saved_numbers_are_the_data_and_the_prediction(tmp_path):
    opened(STATE, "additive").save(tmp_path / "fit.csv")
    rows = list(csv.DictReader((tmp_path / "fit.csv").read_text(encoding="utf-8").splitlines()))
    assert [int(row["n_s"]) for row in rows] == [9, 5, 0, 2, 0, 0, 1] + [0] * 11
    assert [float(row["mean"]) for row in rows] == pytest.approx(aw.solve("s+g", 34, 17).mean[1:19])


def test_a_slow_reading_of_an_old_source_is_never_drawn(monkeypatch):
    widget, go, attempt = opened(), threading.Event(), _scene.attempt
    monkeypatch.setattr(_scene, "attempt", lambda *a: go.wait(60) and attempt(*a))
    drawn = []
    widget.observe(lambda change: drawn.append(change.new.state), "result")
    for name in ("no-small-clusters.csv", "histogram.csv"):
        control(widget, "or paste").set_state({"value": (DATA / name).read_text(encoding="utf-8")})
    assert "Reading" in page_text(widget)
    go.set()
    widget.wait(60)
    assert set(drawn) == {STATE}
    assert "counts from column 'Count'" in page_text(widget)


def test_a_files_name_and_cells_stay_text():
    widget = opened()
    upload(widget, "<u>$x$.csv", b"size,<u>note\n1,<u>a\n3,b")
    assert widget.states == [aw.State([3, 1])]
    assert not any("<u>" in view.html for view in views(widget))
    assert "<u>$x$.csv" in page_text(widget)


def test_a_bad_source_raises_in_the_constructor_and_is_a_message_later():
    widget = opened(STATE)
    for source, message in [
        ("absent.csv", "can't be opened"),
        (3, "source"),
        ({1: 10**6}, "limit"),
    ]:
        with pytest.raises(aw.InputError, match=message):
            aw.SnapshotComparer(source)
        widget.source = source
        widget.wait(60)
        assert message in widget.message and widget.result.state == STATE
    with pytest.raises(aw.InputError, match="snapshot = 4"):
        aw.SnapshotComparer(snapshot=4)


def test_it_ranks_by_the_true_likelihood_and_names_no_winner_until_then(monkeypatch):
    state = aw.merge_history("disassortative", N=2000, t=1800, seed=0).state(1800)
    go, sampling = threading.Event(), _scene.sampling
    monkeypatch.setattr(_scene, "sampling", lambda *a: go.wait(60) and sampling(*a))
    widget = aw.SnapshotComparer(state, ["constant", "disassortative"])
    assert "favour" not in page_text(widget) and "aren't ranked yet" in page_text(widget)
    go.set()
    widget.wait(60)
    assert "The data favour disassortative" in page_text(widget)


def test_a_click_fits_the_drawn_kernel_and_another_ranks_the_best_one():
    widget = opened(STATE)
    use(widget, "fit:0")
    with pytest.warns(UserWarning, match="edge"):
        expected = aw.fit(STATE, "linear_chain", alpha=(0, 3))
    assert (widget.fit, widget.result.interval) == (True, expected.interval)
    assert expected.verdict in page_text(widget) and "95% interval" in widget._session.scene.picture
    widget.source = {1: 4, 2: 9, 3: 6, 4: 2}
    widget.wait(60)
    best = widget.result.kernel
    use(widget, "use")
    assert (widget.fit, widget.kernel, widget.result[0].kernel) == (False, best, best)


def test_a_series_counts_for_less_than_separate_experiments():
    widget = opened(fit="series", ranges={"alpha": (-1, 4)})
    (low, high), code = widget.result.interval["alpha"], widget._session.scene.code
    assert run_python(code).interval == {"alpha": (low, high)} and widget.message == ""
    use(widget, "fit:2")
    narrow = widget.result.interval["alpha"]
    assert (narrow[1] - narrow[0]) / (high - low) == pytest.approx(0.5, abs=0.05)  # 1/√4


def test_ranges_are_typed_and_are_forgotten_with_their_kernel():
    widget = opened(STATE, fit=True)
    enter(widget, "fit over", "α = −2 to 5/2")
    assert widget.result.ranges == {"alpha": (-2, 2.5)}
    for text, message in [
        ("alpha", "isn't a range"),
        ("alpha 2:1", "low < high"),
        ("b 0:1", "'b'"),
    ]:
        enter(widget, "fit over", text)
        assert message in widget.message and widget.result.ranges == {"alpha": (-2, 2.5)}
    widget.kernel = "additive"
    widget.wait(60)
    assert widget.ranges is None and "no parameter to fit" in widget.message


def is_open(widget, label):
    inside = control(widget, label)
    return all(part.layout.display != "none" for part in parts(widget) if inside in parts(part))


def test_with_no_parts_there_is_only_the_picture():
    widget = opened(reveal=[])
    assert not widget._session.scene.formula and not widget._session.scene.panel
    assert all(key.startswith("snapshot:") for key in keys(widget))
    assert not is_open(widget, "or paste")


def test_the_controls_that_a_file_needs_open_by_themselves():
    widget = opened()
    assert not is_open(widget, "unit=") and not is_open(widget, "snapshot")
    upload(widget, "particle-areas.txt")
    enter(widget, "unit=", "12,5")
    assert is_open(widget, "unit=")
    widget.source = [STATE] * 5
    assert is_open(widget, "snapshot") and not is_open(widget, "unit=")


def test_an_upload_draws_the_kernel_that_ranks_first_and_a_choice_then_stays():
    state = aw.merge_history("product", 60, 45, seed=1).state(45)
    widget = opened(STATE, ["product", "linear_chain"], fit=True)
    upload(widget, "mine.txt", " ".join(map(str, state.sizes)).encode())
    assert ranked(widget)[0] == widget.kernel.name == "product" and widget.fit is False
    use(widget, "draw:1")
    assert widget.kernel.name == "linear_chain" and "ranks 2 of 2" in page_text(widget)


@pytest.mark.parametrize(
    "sizes", [b"20000 30001 7", b"4 4 4 8 8 12 4 4 8 16 4 4 " * 3], ids=["large", "multiples"]
)
def test_the_box_for_a_unit_is_open_whenever_a_message_asks_for_one(sizes):
    widget = opened(STATE, "constant")
    upload(widget, "mine.txt", sizes)
    assert "unit=" in widget.message and is_open(widget, "unit=")
