"""`aggwidgets lessons`, on a small course that goes through several editions."""

import json
import os
import shutil
import stat
from itertools import count

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from aggwidgets._course_folder import RECEIPT, course_in, home_of
from aggwidgets.cli import main
from aggwidgets.launch import _copying, _editions
from aggwidgets.launch._copying import FIRST_LESSON, copy_lessons

TOUR, URL = FIRST_LESSON, "git+https://example.org/me/aggwidgets@v1"


def lesson(text, code="answer = ..."):
    cells = [new_markdown_cell(text, id="a"), new_code_cell(code, id="b")]
    return nbformat.writes(new_notebook(cells=cells)).encode()


FIRST = {TOUR: lesson("Tour"), "01_ways.ipynb": lesson("Ways"), "02_bell.ipynb": lesson("Bell")}
SECOND = {
    TOUR: lesson("A new tour"),
    "01_ways.ipynb": lesson("Ways, anew"),
    "09_bell.ipynb": lesson("Bell, anew"),
    "data/sizes.csv": b"1,2\n",
}
THIRD = SECOND | {"01_ways.ipynb": lesson("Ways, anew", "answer = ...  # Corrected.")}


@pytest.fixture(autouse=True)
def install(tmp_path, monkeypatch):
    """Installs an edition, read-only and with some litter. Only the first is a known release."""
    lessons = tmp_path / "site-packages" / "aggwidgets" / "launch" / "_lessons"

    def edition(files):
        shutil.rmtree(lessons, ignore_errors=True)
        write(lessons, files | {".ipynb_checkpoints/old.ipynb": b"{}"})
        for name in files if os.name != "nt" else ():
            (lessons / name).chmod(0o444)

    released = {"1": {name: _editions.digest(content) for name, content in FIRST.items()}}
    monkeypatch.setattr(_editions, "releases", lambda: released)
    monkeypatch.setattr(_copying, "__file__", str(lessons.parent / "_copying.py"))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    edition(SECOND)
    return edition


@pytest.fixture
def home(tmp_path):
    return tmp_path.resolve() / "mes leçons" / "week 1"


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECEIPT)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def answered(content):
    return content.replace(b"answer = ...", b"answer = 42")


def below(name, files):
    return {f"{name}/{each}": content for each, content in files.items()}


def settled(home):
    """Run the command, and see that running it again writes nothing and changes nothing."""

    def stamps():
        return {path: (path.lstat().st_mtime_ns, path.lstat().st_ino) for path in home.rglob("*")}

    copied, before = copy_lessons(home), stamps()
    again = copy_lessons(home)
    assert stamps() == before
    assert again.course == copied.course == course_in(home)
    assert "up to date" in str(again)
    assert len(str(copied).splitlines()) <= 2
    return copied


def is_trusted(path):
    notary = NotebookNotary()
    try:
        return notary.check_signature(nbformat.read(path, as_version=4))
    finally:
        notary.store.close()


def test_copies_are_whole_writable_and_trusted(home, capsys):
    assert main(["lessons", str(home)]) == 0
    assert capsys.readouterr().out == f"The course is in {home}: 4 copied.\n"
    assert held(home) == SECOND
    assert all((home / name).stat().st_mode & stat.S_IWUSR for name in SECOND)
    assert is_trusted(home / TOUR)


@pytest.mark.parametrize("receipt", [None, b"", b"[1]", b'{"format": 1, "course": 3}', "gone"])
def test_work_in_the_current_edition_stays_in_the_course_and_is_not_signed(home, receipt):
    copy_lessons(home)
    mine = {TOUR: answered(SECOND[TOUR])}
    write(home, mine)
    if receipt is not None:
        (home / RECEIPT).unlink() if receipt == "gone" else (home / RECEIPT).write_bytes(receipt)
    copied = settled(home)
    assert held(home) == SECOND | mine
    assert f"in the course ({TOUR})" in str(copied)
    assert not is_trusted(home / TOUR)


def test_a_deleted_lesson_comes_back(home):
    copy_lessons(home)
    (home / TOUR).unlink()
    assert copy_lessons(home).new == [home / TOUR]


def test_an_untouched_release_is_replaced_where_it_lies(home):
    others = {"notes.txt": b"mine", "a copy.ipynb": FIRST[TOUR], "old/02_bell.ipynb": FIRST[TOUR]}
    write(home, FIRST | others)
    assert str(settled(home)).endswith("2 copied, 2 updated, 1 old and unchanged removed.")
    assert held(home) == SECOND | others


def with_crlf(files):
    return {name: content.replace(b"\n", b"\r\n") for name, content in files.items()}


def test_untouched_lessons_from_a_checkout_with_crlf_are_upgraded(home, install):
    write(home, with_crlf(FIRST))
    install(with_crlf(SECOND))
    copied = settled(home)
    assert (copied.course, copied.kept, copied.older) == (home, [], [])
    assert held(home) == SECOND


def test_work_in_a_copy_with_crlf_is_kept(home):
    mine = with_crlf({TOUR: answered(FIRST[TOUR])})
    write(home, with_crlf(FIRST) | mine)
    settled(home)
    assert held(home) == mine | below("edition-2", SECOND)


@pytest.mark.parametrize("name", FIRST)
def test_work_in_an_old_edition_stays_and_the_whole_course_goes_below_it(home, name):
    mine = {name: answered(FIRST[name])}
    write(home, FIRST | mine)
    copied = settled(home)
    assert held(home) == mine | below("edition-2", SECOND)
    assert f"The course is in {home / 'edition-2'}" in str(copied)
    assert f"earlier edition in {home} ({name})" in str(copied)
    assert is_trusted(copied.course / TOUR)
    assert home_of(copied.course) == home
    assert copy_lessons(copied.course).folder == home


def test_a_correction_moves_the_course_only_if_the_student_has_changed_that_lesson(home, install):
    mine = {TOUR: answered(FIRST[TOUR]), "my-progress.jsonl": b"{}\n"}
    write(home, FIRST | mine)
    copy_lessons(home)
    mine |= below("edition-2", {TOUR: answered(SECOND[TOUR])})
    write(home, mine)
    install(THIRD)
    assert settled(home).updated == [home / "edition-2" / "01_ways.ipynb"]
    assert held(home) == below("edition-2", THIRD) | mine

    mine |= below("edition-2", {"01_ways.ipynb": answered(THIRD["01_ways.ipynb"])})
    write(home, mine)
    install(SECOND)
    assert home_of(settled(home).course) == home
    assert held(home) == below("edition-3", SECOND) | mine


def test_old_work_that_is_brought_in_moves_the_course_only_if_it_displaces_a_lesson(home):
    copy_lessons(home)
    write(home, {"02_bell.ipynb": answered(FIRST["02_bell.ipynb"])})
    assert settled(home).course == home
    write(home, {TOUR: answered(FIRST[TOUR])})
    assert held(settled(home).course) == SECOND


@pytest.mark.parametrize(
    "mine",
    [{TOUR: b"\xff not a notebook"}, {f"{TOUR}/inside": b"a folder"}, {"data": b"a file"}],
)
def test_whatever_stands_in_the_way_is_left_there(home, mine):
    mine = mine | {"edition-2": b"a file", f"edition-3/{TOUR}": b"mine too"}
    write(home, mine)
    settled(home)
    assert held(home) == mine | below("edition-4", SECOND)


@pytest.mark.skipif(os.name == "nt", reason="Links need a privilege there")
def test_a_link_is_the_students_own_and_is_not_followed(home, tmp_path):
    write(tmp_path / "shared", FIRST)
    home.mkdir(parents=True)
    (home / TOUR).symlink_to(tmp_path / "shared" / TOUR)
    (home / "edition-2").symlink_to(tmp_path / "shared")
    assert held(settled(home).course) == SECOND
    assert (home / TOUR).is_symlink()
    assert held(tmp_path / "shared") == FIRST


def test_a_receipt_reaches_no_file_outside_the_folder(home):
    copy_lessons(home)
    write(home.parent, {"essay.txt": b"mine"})
    receipt = json.loads((home / RECEIPT).read_bytes())
    for name in "../essay.txt", str(home.parent / "essay.txt"):
        receipt["digests"][name] = [_editions.digest(b"mine")]
    (home / RECEIPT).write_text(json.dumps(receipt | {"course": ".."}), encoding="utf-8")
    assert settled(home).course == home
    assert (home.parent / "essay.txt").read_bytes() == b"mine"


def test_a_folder_of_a_newer_format_is_refused(home, capsys):
    write(home, {RECEIPT: b'{"format": 2}'})
    assert main(["lessons", str(home)]) == 2
    assert "newer aggwidgets" in capsys.readouterr().err
    assert held(home) == {}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="It forks the runs that it kills")
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("mine", [{}, {TOUR: answered(FIRST[TOUR])}], ids=["in place", "below"])
def test_a_run_killed_at_any_point_loses_nothing_and_the_next_finishes_it(home, monkeypatch, mine):
    def die_at(step):
        steps = count()

        def fatal(call):
            def guarded(path, *args, **kwargs):
                if next(steps) == step:
                    if call.__name__ == "open" and args == ("xb",):
                        call(path, "xb", buffering=0).write(b"half")
                    os._exit(9)
                return call(path, *args, **kwargs)

            return guarded

        for name in "open", "replace", "unlink", "mkdir", "rmdir":
            setattr(type(home), name, fatal(getattr(type(home), name)))

    monkeypatch.setattr(_copying, "_trust", lambda _: None)
    for step in count():
        shutil.rmtree(home, ignore_errors=True)
        write(home, FIRST | mine)
        if not (child := os.fork()):
            try:
                die_at(step)
                copy_lessons(home)
                os._exit(0)
            finally:
                os._exit(1)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert mine.items() <= held(home).items()
        copy_lessons(home)
        assert held(home) == (mine | below("edition-2", SECOND) if mine else SECOND)
        if code != 9:
            break
    assert (code, step > 15) == (0, True)


def test_a_disk_without_links_will_do(home, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    copy_lessons(home)
    assert held(home) == SECOND


def test_a_handout_begins_with_an_install_cell_until_it_is_taken_out(home, install):
    def first_cell(name):
        notebook = nbformat.read(home / name, 4)
        nbformat.validate(notebook)
        return notebook.cells[0].source

    assert main(["lessons", str(home), "--install-from", URL]) == 0
    assert first_cell(TOUR).endswith(f'\n%pip install --quiet "aggwidgets @ {URL}"')
    assert nbformat.read(home / TOUR, 4).cells[1:] == nbformat.reads(SECOND[TOUR], 4).cells
    install(THIRD)
    assert settled(home).updated == [home / "01_ways.ipynb"]
    assert URL in first_cell("01_ways.ipynb")
    copy_lessons(home, "")
    assert held(home) == THIRD


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("aggwidgets.whl", "URL of a wheel"),
        ('https://example.org/a".whl', "percent-encoded"),
        ("https://example.org/$HOME.whl", "percent-encoded"),
        ("https://github.com/me/aggwidgets", "git+https://github.com/me/aggwidgets"),
    ],
)
def test_a_url_that_pip_would_not_get_whole_is_refused(home, capsys, url, advice):
    assert main(["lessons", str(home), "--install-from", url]) == 2
    assert advice in capsys.readouterr().err
    assert not home.exists()


def test_the_originals_are_never_changed():
    source = _copying.lessons_folder()
    before = sorted(source.iterdir())
    assert copy_lessons(source).course == source
    assert main(["lessons", str(source), "--install-from", URL]) == 2
    assert sorted(source.iterdir()) == before


def test_copying_needs_no_writable_home(home, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(_copying.lessons_folder() / TOUR / "below a file"))
    assert len(copy_lessons(home).new) == 4


def test_a_file_in_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "notes").write_bytes(b"mine")
    assert main(["lessons", str(tmp_path / "notes")]) == 2
    assert "is a file" in capsys.readouterr().err
    assert main(["lessons", str(tmp_path / "notes" / "below")]) == 2
    assert (tmp_path / "notes").read_bytes() == b"mine"
