"""A file is written whole or not at all."""

import errno
import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

import aggwidgets as aw
from aggwidgets._writing import write_whole

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(params=["hard links", "FAT", "Pyodide"])
def disk(request, monkeypatch, tmp_path):
    if request.param == "FAT":
        monkeypatch.setattr(os, "link", failing(errno.EPERM))
        monkeypatch.setattr(os, "chmod", lambda *_, **__: failing(errno.EPERM)())
    elif request.param == "Pyodide":
        monkeypatch.delattr(os, "link")
        monkeypatch.setattr(os, "fsync", failing(errno.ENOSYS))
    return tmp_path


def test_a_file_is_replaced_only_when_asked(disk):
    write_whole(disk / "a", b"old")
    with pytest.raises(aw.InputError, match="exists already"):
        write_whole(disk / "a", b"new")
    assert contents(disk) == {"a": b"old"}
    write_whole(disk / "a", [b"ne", b"w"], overwrite=True)
    assert contents(disk) == {"a": b"new"}


def test_of_writers_that_race_for_a_name_one_wins(disk):
    all_writing = Barrier(4)

    def chunks(word):
        yield word
        all_writing.wait(30)

    def wins(word):
        try:
            write_whole(disk / "a", chunks(word))
        except aw.InputError:
            return None
        return word

    with ThreadPoolExecutor(4) as pool:
        (winner,) = filter(None, pool.map(wins, [b"1", b"2", b"3", b"4"]))
    assert contents(disk) == {"a": winner}


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("name", ["old", "new"])
def test_a_late_failure_leaves_the_folder_as_it_was(tmp_path, monkeypatch, step, name):
    (tmp_path / "old").write_bytes(b"old")
    monkeypatch.delattr(os, "link")
    monkeypatch.setattr(os, step, failing(errno.ENOSPC))
    with pytest.raises(OSError, match=f"No space.*nothing was written.*{name}") as caught:
        write_whole(tmp_path / name, b"new", overwrite=name == "old")
    assert caught.value.errno == errno.ENOSPC
    assert contents(tmp_path) == {"old": b"old"}


def test_an_interrupt_leaves_nothing(tmp_path):
    def chunks():
        yield b"half"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "a", chunks())
    assert contents(tmp_path) == {}


@posix
def test_an_export_that_runs_out_of_room_keeps_the_old_file(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"old")
    code = (
        "import resource, sys, aggwidgets as aw; r = aw.predict('constant', 300, 200); "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)); "
        "r.to_csv(sys.argv[1], overwrite=True)"
    )
    run = subprocess.run([sys.executable, "-c", code, tmp_path / "a.csv"], capture_output=True)
    assert b"nothing was written" in run.stderr
    assert contents(tmp_path) == {"a.csv": b"old"}


@posix
def test_overwriting_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    link.symlink_to(real)
    with pytest.raises(aw.InputError, match="exists already"):
        write_whole(link, b"new")
    real.touch(0o600)
    write_whole(link, b"new", overwrite=True)
    assert link.is_symlink()
    assert (real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (b"new", 0o600)


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    write_whole(tmp_path / "ours", b"")
    assert (tmp_path / "ours").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_read_only_file_is_not_overwritten(tmp_path):
    (tmp_path / "a").touch(0o444)
    if os.access(tmp_path / "a", os.W_OK):
        pytest.skip("this user may write anything")
    with pytest.raises(PermissionError):
        write_whole(tmp_path / "a", b"new", overwrite=True)
    assert contents(tmp_path) == {"a": b""}


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"new", overwrite=True)
        assert reader.read() == b"new"
    assert pipe.is_fifo()
