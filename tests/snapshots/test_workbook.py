"""Workbooks read like text files, and hostile ones are refused before they are unpacked."""

import datetime
import io
import sys
import zipfile

import openpyxl
import pytest

import aggwidgets as aw
from aggwidgets.snapshots.sources import _workbook

TABLE = [["Size", "Count"], [1, 3], [2, 1]]
STATE = aw.State([2, 1, 1, 1])


@pytest.fixture(autouse=True, params=["as small", "as large"])
def either_reader(request, monkeypatch):
    if request.param == "as large":
        monkeypatch.setattr(_workbook, "_LARGE", 0)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def edited(file, old, new):
    with zipfile.ZipFile(file) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        for name, part in parts.items():
            out.writestr(name, part.replace(old, new))
    return io.BytesIO(result.getvalue())


@pytest.mark.parametrize(
    "rows",
    [
        [["Sample 3"], [], *([None, *row] for row in TABLE), [None, "Total", 4]],
        [["Size", "Count"], ["1", "3"], [2.0, 1]],
        [["Size"], [2], [1], [1], [1], ["=SUM(A2:A5)"]],
        [["Size;Count"], ["1;3"], ["2;1"]],
    ],
)
def test_the_one_sheet_with_numbers_is_read(rows):
    assert aw.read_snapshots(workbook(Notes=[["By eye"]], Data=rows)) == [STATE]


def test_a_stored_number_is_never_taken_for_thousands():
    file = workbook(Data=[["Time", "Size"], [1.125, 2], [2, 2]])
    assert [state.time for state in aw.read_snapshots(file)] == [1.125, 2]


def test_the_quick_reader_and_the_thorough_one_give_the_same_text(monkeypatch):
    times = [datetime.datetime(2024, 3, 1, 12, 5), datetime.time(0, 1), datetime.timedelta(days=2)]
    data = workbook(Data=[[], [None, "Größe", 3, 1.125, 2e-7, "4"], [], [None, *times]]).read()
    texts = set()
    for large in (0, 10**9):
        monkeypatch.setattr(_workbook, "_LARGE", large)
        assert _workbook._is_large_and_plain(data) == (large == 0)
        texts.add(_workbook.sheet_text(data, None))
    assert len(texts) == 1


def test_a_workbook_needs_no_compiled_reader(monkeypatch, without):
    without("python_calamine")
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert aw.read_snapshots(workbook(Data=TABLE)) == [STATE]


def test_an_error_in_a_cell_never_passes_for_an_empty_row():
    with pytest.raises(aw.InputError, match="Line 3"):
        aw.read_snapshots(workbook(Data=[["Size"], [1], ["#DIV/0!"], [2]]))


def test_several_sheets_need_a_choice():
    sheets = {"Early": TABLE, "Late": [["Size"], [5]]}
    with pytest.raises(aw.InputError, match=r"'Early', 'Late'.*sheet="):
        aw.read_snapshots(workbook(**sheets))
    assert aw.read_snapshots(workbook(**sheets), sheet="late") == [aw.State([5])]
    with pytest.raises(aw.InputError, match="sheet = 'Mid'"):
        aw.read_snapshots(workbook(**sheets), sheet="Mid")


def test_a_formula_gives_its_stored_value_and_is_refused_without_one():
    rows = [["Size", "Count"], [1, "=1+2"], [2, 1]]
    with pytest.raises(aw.InputError, match="Line 2"):
        aw.read_snapshots(workbook(Data=rows))
    assert aw.read_snapshots(edited(workbook(Data=rows), b"<v />", b"<v>3</v>")) == [STATE]


def test_a_wrongly_stated_extent_loses_no_rows():
    assert aw.read_snapshots(edited(workbook(Data=TABLE), b"A1:B3", b"A1:B2")) == [STATE]


def test_a_small_file_that_unpacks_to_too_much_is_refused():
    bomb = edited(workbook(Data=TABLE), b"</styleSheet>", b" " * 21_000_000 + b"</styleSheet>")
    with pytest.raises(aw.OutOfReachError, match="Unpacked"):
        aw.read_snapshots(bomb)


def test_cells_far_to_the_right_count_towards_the_limit():
    with pytest.raises(aw.OutOfReachError, match="cells"):
        aw.read_snapshots(workbook(Data=[{1: 1, 16_000: 1}] * 300))


def test_a_damaged_workbook_gets_a_message():
    with pytest.raises(aw.InputError, match="Save the table"):
        aw.read_snapshots(io.BytesIO(workbook(Data=TABLE).read(900)))


def test_a_formula_that_gives_empty_text_is_an_empty_cell():
    file = workbook(Data=[["Size"], [2], [1], [1], [1], ['=IF(B6>0,B6,"")']])
    assert aw.read_snapshots(edited(file, b'<c r="A6">', b'<c r="A6" t="str">')) == [STATE]


def test_a_strict_workbook_reads_like_a_usual_one():
    file = edited(workbook(Data=TABLE), b"<workbook ", b'<workbook conformance="strict" ')
    for part in (b"spreadsheetml", b"officeDocument"):
        usual = b"http://schemas.openxmlformats.org/%s/2006/" % part
        file = edited(file, usual, b"http://purl.oclc.org/ooxml/%s/" % part)
    assert aw.read_snapshots(file) == [STATE]


def test_each_long_row_may_be_an_experiment():
    rows = [[1] * 1200 + [3], [1] * 1100 + [103], [2] * 600 + [3]]
    file = workbook(Data=[[f"Run {name}", *row] for name, row in zip("ABC", rows, strict=True)])
    assert aw.read_snapshots(file) == list(map(aw.State, rows))
