"""Missing libraries, limits on memory, and locks across a fork."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import aggwidgets as aw
from aggwidgets import _host

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="It needs fork, or /proc")


def output_of(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_missing_library_is_refused_by_the_name_to_install(without):
    assert _host.need("PIL.Image", "Saving a PNG").__name__ == "PIL.Image"
    without("PIL")
    with pytest.raises(
        _host.MissingLibraryError, match=r"^Saving a PNG .* install pillow"
    ) as caught:
        _host.need("PIL.Image", "Saving a PNG")
    assert caught.value.name == pickle.loads(pickle.dumps(caught.value)).name == "PIL"


def test_a_library_that_is_installed_later_is_found(tmp_path, monkeypatch):
    assert not _host.has("newly_installed")
    (tmp_path / "newly_installed.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    assert _host.has("newly_installed") and "newly_installed" not in sys.modules


@only_linux
def test_without_psutil_the_free_memory_is_much_the_same(without, monkeypatch):
    monkeypatch.setattr(_host._resources, "_free_in_containers", tuple)
    monkeypatch.delenv("MEM_LIMIT", raising=False)
    without("psutil")
    assert _host.available_memory() == pytest.approx(psutil.virtual_memory().available, rel=0.2)


@only_linux
@pytest.mark.parametrize(("limit", "use"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_work_too_large_for_ulimit_is_refused_before_it_starts(limit, use):
    said = output_of(f"""
import psutil, resource, aggwidgets as aw
aw.sweep(aw.predict, "constant", 10, t=range(3))
most = psutil.Process().memory_info().{use} + 300_000_000
resource.setrlimit(resource.{limit}, (most, most))
try:
    aw.sweep(aw.predict, "constant", 10**6, t=range(20))
except aw.OutOfReachError as error:
    print(error)
""")
    assert 250 < int(re.search(r"(\d+) MB is free", said)[1]) <= 301


@only_linux
def test_a_forked_child_finds_every_lock_free():
    code = """
import gc, os, signal, threading, aggwidgets as aw
from aggwidgets._host import Lock

def work():
    aw.mean_field("continuum", 50, 30)
    aw.predict("continuum", 40, 30, weights="mended")
    aw.solve("continuum", 9, 5)

work()
mine, held = Lock(), threading.Event()
locks = [x for x in gc.get_objects() if isinstance(x, Lock) and x is not mine]

def hold():
    for lock in locks:
        lock.__enter__()
    held.set()
    threading.Event().wait()

threading.Thread(target=hold, daemon=True).start()
held.wait()
with mine:
    child = os.fork()
if not child:
    signal.alarm(60)
    work()
    os._exit(0)
print(len(locks) > 3, os.waitpid(child, 0)[1])
"""
    assert output_of(code) == "True 0"


def test_no_module_makes_a_lock_that_a_fork_could_leave_shut():
    package = Path(aw.__file__).parent
    for file in set(package.rglob("*.py")) - {package / "_host" / "_forking.py"}:
        source = file.read_text(encoding="utf-8")
        found = re.search(r"threading(\.| import .*)(R?Lock|Condition|Semaphore)", source)
        assert not found, os.fspath(file)
