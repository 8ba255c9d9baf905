"""The record of progress, and the map that shows it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nbformat import v4

from aggwidgets import InputError
from aggwidgets._course_folder import RECEIPT
from aggwidgets.cli import main
from aggwidgets.course import NumberGuess, exercises, guess, progress
from aggwidgets.course.exercises._numbers import NAMES
from aggwidgets.course.record import _log
from aggwidgets.course.record._log import FILE_NAME, SWITCH, note, read
from aggwidgets.course.record._map import next_lesson

A, B, C, D, E = (NAMES[number] for number in ("00.1", "00.2", "01.1", "01.2", "13.1"))
TOUR, PROCESS, DATA = "00_tour.ipynb", "01_the_process.ipynb", "27_your_own_data.ipynb"


def write_course(folder):
    for file, title, calls in [
        (TOUR, "00 · The tour", [f'check("{A}", answer)', "check('00.2', x)"]),
        (PROCESS, "01 · A <b> title", [f'check("{C}", 1)', f'check("{D}", 1)', 'guess("coin")']),
        (DATA, "27 · Data", [f'check("{E}", 1)', f'# check("{A}", 1)']),
        ("01_the_process-Copy1.ipynb", "A copy", []),
    ]:
        cells = [v4.new_markdown_cell(f"# {title}"), *map(v4.new_code_cell, calls)]
        nbformat.write(v4.new_notebook(cells=cells), folder / file)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    write_course(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(SWITCH, raising=False)
    monkeypatch.setattr(_log, "unsaved", {})
    found = {
        "EXERCISES": exercises.by_lesson("EXERCISES"),
        "GUESSES": {"the_process": {"coin": NumberGuess("How many?", right=50)}},
    }
    monkeypatch.setattr(exercises, "by_lesson", found.get)
    return tmp_path.resolve()


def row(number):
    line = next(x for x in repr(progress()).splitlines() if x.startswith(f"  {number} "))
    return " ".join(line.split())


def test_a_new_student_begins_with_the_first_lesson_and_looking_leaves_no_record(folder):
    assert repr(progress()).splitlines() == [
        "0 of 5 exercises solved; 0 of 1 guesses made.",
        "",
        "  00 The tour",
        "",
        "Part I: Counting",
        "  01 A <b> title",
        "",
        "Part IV: Meeting experiments",
        "  27 Data",
        "",
        f"Begin with 00 · The tour: {TOUR}",
    ]
    assert "<b>" not in progress()._repr_html_()
    assert next_lesson(folder) is None
    assert not (folder / FILE_NAME).exists()


def test_only_a_solution_seen_before_solving_counts_against_it(folder):
    for name, event in [(A, "solved"), (A, "saw-solution"), (B, "saw-solution"), (C, "tried")]:
        note(name, event)
    assert (row("00"), row("01")) == ("00 The tour 1 of 2", "01 A <b> title 0 of 2")
    note(B, "solved"), note(B, "tried")
    assert row("00") == "00 The tour done; exercise 2 after the solution"
    assert repr(progress()).startswith("2 of 5 exercises solved, 1 of them after")


def test_the_way_on_follows_the_latest_work_and_comes_back_for_what_was_skipped(folder):
    steps = [(C, PROCESS), (D, DATA), (E, TOUR), (A, TOUR)]
    for name, expected in steps:
        note(name, "solved")
        assert next_lesson(folder) == expected
        assert f'Go on with <a href="{expected}">' in progress()._repr_html_()
    note(B, "solved")
    assert repr(progress()).endswith("You have finished the course.")


def test_running_an_old_lesson_again_neither_grows_the_record_nor_moves_the_way_on(folder):
    note(A, "solved"), note(C, "tried")
    before = (folder / FILE_NAME).read_text()
    note(A, "solved")
    assert (folder / FILE_NAME).read_text() == before
    assert next_lesson(folder) == PROCESS
    assert [json.loads(line)["version"] for line in before.splitlines()] == [1, 1]


def test_a_committed_guess_comes_back_and_a_peek_counts_for_nothing(folder):
    guess("coin")._state = {"guess": None, "revealed": True}
    assert read(folder) == []
    guess("coin")._state = {"guess": 42, "revealed": True}
    again = guess("coin")
    assert (again.guessed, again.revealed) == (42, True)
    assert row("01").endswith("begun")


def test_an_earlier_guess_that_no_longer_fits_its_question_is_asked_again(folder):
    note("coin", "guessed", ["an", {"old": "sketch"}])
    assert not guess("coin").revealed


def test_a_write_cut_off_at_any_byte_loses_only_itself(folder):
    note(A, "solved"), note(B, "solved")
    whole = (folder / FILE_NAME).read_bytes()
    for end in range(whole.index(b"\n") + 1, len(whole) - 1):
        (folder / FILE_NAME).write_bytes(whole[:end])
        note(C, "tried")
        assert [entry.name for entry in read(folder)] == [A, C]


@given(st.binary() | st.sampled_from([b"[" * 9999, b"7", b'{"version": 2, "event": "tried"}']))
def test_a_damaged_line_loses_nothing_else(tmp_path_factory, damage):
    home = tmp_path_factory.mktemp("home")
    first, last = (
        json.dumps({"version": 1, "event": "solved", "name": name}).encode() for name in "ab"
    )
    (home / FILE_NAME).write_bytes(b"\xef\xbb\xbf" + first + b"\r\n" + damage + last)
    assert [entry.name for entry in read(home)] == ["a", "b"]


def test_writers_at_the_same_time_lose_nothing(folder):
    code = (
        "import sys; from aggwidgets.course.record._log import note; print(flush=True); input()\n"
        "for i in range(100): note(f'{sys.argv[1]}{i}', 'tried')"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-c", code, who], **pipes) for who in "abc"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n"), writer.stdin.flush()
    for writer in writers:
        writer.communicate()
    expected = sorted(f"{who}{i}" for who in "abc" for i in range(100))
    assert sorted(entry.name for entry in read(folder)) == expected


def test_what_cannot_be_written_still_counts_and_is_written_later(folder):
    (folder / FILE_NAME).mkdir()  # Unlike permissions, this stops root too.
    note(A, "saw-solution")
    assert "can't be written to" in repr(progress())
    assert row("00") == "00 The tour 0 of 2"
    (folder / FILE_NAME).rmdir()
    note(A, "solved")
    assert len((folder / FILE_NAME).read_text().splitlines()) == 2
    assert "exercise 1 after the solution" in row("00")
    assert "can't be written to" not in repr(progress())


@pytest.mark.parametrize("again", [lambda: note(A, "solved"), progress], ids=["check", "map"])
def test_a_mended_record_catches_up_with_nothing_new_to_note(folder, again):
    (folder / FILE_NAME).mkdir()
    note(A, "solved")
    (folder / FILE_NAME).rmdir()
    again()
    (line,) = (folder / FILE_NAME).read_text().splitlines()
    assert json.loads(line)["name"] == A


def test_a_record_that_is_brought_in_counts_in_its_order_of_time(folder):
    note(A, "solved")
    lines = [
        {"version": 1, "time": "2001-01-01T00:00:00Z", "event": event, "name": A}
        for event in ("saw-solution", "drafted")
    ]
    (folder / "my-progress-from-the-book.jsonl").write_text("\n".join(map(json.dumps, lines)))
    assert [entry.event for entry in read(folder)] == ["saw-solution", "solved"]


def test_no_record_is_kept_away_from_the_lessons_or_when_switched_off(folder, monkeypatch):
    elsewhere = folder / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "01_someone_elses.ipynb").write_text("{}")
    os.chdir(elsewhere)
    note(A, "solved")
    assert "no lessons" in repr(progress())
    os.chdir(folder)
    monkeypatch.setenv(SWITCH, "off")
    note(A, "solved")
    assert list(folder.rglob(FILE_NAME)) == []


def test_the_tests_themselves_keep_no_record():
    assert os.environ[SWITCH] == "off"


def test_a_damaged_notebook_keeps_its_place_on_the_map(folder):
    (folder / DATA).write_text('{"cells": [{')
    name = next(iter(exercises.by_lesson("EXERCISES")["your_own_data"]))
    note(name, "solved")
    assert row("27").startswith("27 Your own data 1 of")


def test_the_record_outlives_an_edition(folder):
    note(A, "solved"), note(B, "solved")
    (folder / "edition-2").mkdir()
    write_course(folder / "edition-2")
    (folder / RECEIPT).write_text('{"course": "edition-2"}')
    assert f'href="edition-2/{PROCESS}"' in progress()._repr_html_()
    os.chdir("edition-2")
    note(C, "solved")
    assert f'href="{PROCESS}"' in progress()._repr_html_()
    assert len(read(folder)) == 3


def test_the_command_prints_the_same_map_from_wherever_it_is_run(folder, capsys):
    note(A, "solved")
    expected = f"{progress()!r}\n"
    os.chdir(folder.parent)
    assert main(["progress", str(folder)]) == 0
    assert capsys.readouterr().out == expected
    os.chdir(folder)
    assert main(["progress"]) == 0
    assert capsys.readouterr().out == expected


@pytest.mark.parametrize("wrong", [3, "nowhere", Path(__file__)])
def test_a_wrong_folder_is_named(wrong):
    with pytest.raises(InputError, match="folder"):
        progress(wrong)
