"""`aggwidgets lessons`."""

import stat

import nbformat
import pytest
from nbformat.sign import NotebookNotary

from aggwidgets.cli import main
from aggwidgets.launch import _copying
from aggwidgets.launch._copying import FIRST_LESSON, copy_lessons, lessons_folder


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    """A read-only installation from a wheel, with the tour, a data file and some litter."""
    lessons = tmp_path / "site-packages" / "aggwidgets" / "launch" / "_lessons"
    files = {
        FIRST_LESSON: (lessons_folder() / FIRST_LESSON).read_bytes(),
        "data/sizes.csv": b"1,2\n",
        ".ipynb_checkpoints/old.ipynb": b"{}",
    }
    for name, content in files.items():
        (lessons / name).parent.mkdir(parents=True, exist_ok=True)
        (lessons / name).write_bytes(content)
        (lessons / name).chmod(0o444)
    monkeypatch.setattr(_copying, "__file__", str(lessons.parent / "_copying.py"))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    return lessons


def is_trusted(path):
    notary = NotebookNotary()
    try:
        return notary.check_signature(nbformat.read(path, as_version=4))
    finally:
        notary.store.close()


def test_copies_are_whole_writable_and_trusted(tmp_path, installed, capsys):
    folder = tmp_path / "mes leçons" / "week 1"
    assert main(["lessons", str(folder)]) == 0
    assert f"{folder.resolve()}: 2 copied" in capsys.readouterr().out
    assert sorted(path.name for path in folder.iterdir()) == [FIRST_LESSON, "data"]
    for name in FIRST_LESSON, "data/sizes.csv":
        assert (folder / name).read_bytes() == (installed / name).read_bytes()
        assert (folder / name).stat().st_mode & stat.S_IWUSR
    assert is_trusted(folder / FIRST_LESSON)


def test_a_changed_lesson_is_kept_named_and_not_signed(tmp_path):
    tour = copy_lessons(tmp_path / "out").new[0]
    mine = tour.read_bytes().replace(b"answer = ...", b"answer = 42")
    tour.write_bytes(mine)
    again = copy_lessons(tmp_path / "out")
    assert tour.read_bytes() == mine
    assert (len(again.new), len(again.same), again.kept) == (0, 1, [tour])
    assert f"kept {FIRST_LESSON}" in str(again)
    assert not is_trusted(tour)


def test_a_deleted_lesson_comes_back(tmp_path):
    tour = copy_lessons(tmp_path / "out").new[0]
    tour.unlink()
    assert copy_lessons(tmp_path / "out").new == [tour]


def test_copying_needs_no_writable_home(tmp_path, installed, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(installed / FIRST_LESSON / "below a file"))
    assert len(copy_lessons(tmp_path / "out").new) == 2


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "notes").write_bytes(b"mine")
    assert main(["lessons", str(tmp_path / "notes")]) == 2
    assert "is a file" in capsys.readouterr().err
    assert main(["lessons", str(tmp_path / "notes" / "below")]) == 2
    assert (tmp_path / "notes").read_bytes() == b"mine"
