"""Numba's cache, and its locks."""

import errno
import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from numba.core.caching import IndexDataCacheFile

from aggwidgets._host import _jit

LOOP = """
from aggwidgets._host._jit import jit

@jit()
def loop(x):
    return x + STEP
"""


@pytest.fixture
def value_and_hits(tmp_path, monkeypatch):
    """Loads the loop anew, as another process would, and says if the cache had it."""
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "loop.py").write_text(LOOP, encoding="utf-8")

    def run(x=1, step=1):
        (tmp_path / "constant.py").write_text(f"STEP = {step}", encoding="utf-8")
        _jit._fingerprint.cache_clear()
        names = {"__name__": __name__, "STEP": step}
        exec(compile(LOOP, tmp_path / "loop.py", "exec"), names)
        return names["loop"](x), sum(names["loop"].stats.cache_hits.values())

    return run


def test_a_loop_is_cached_until_a_file_beside_it_changes(value_and_hits):
    assert value_and_hits() == (2, 0)
    assert value_and_hits() == (2, 1)
    assert value_and_hits(step=2) == (3, 0)


def zero_the_code(content):
    start = content.index(b"\x7fELF" if b"\x7fELF" in content else b"loop") + 4
    return content[:start] + bytes(200) + content[start + 200 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        (".nbi", lambda content: b""),
        (".nbi", lambda content: content[:-20]),
        (".nbc", lambda content: content[: len(content) // 2]),
        (".nbc", zero_the_code),
    ],
)
def test_a_damaged_file_is_made_again(value_and_hits, tmp_path, suffix, damage):
    value_and_hits()
    (file,) = tmp_path.rglob(f"*{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert value_and_hits() == (2, 0)
    assert value_and_hits() == (2, 1)


@pytest.mark.parametrize("write", ["_save_index", "_save_data"])
def test_a_full_disk_only_costs_a_compilation(value_and_hits, tmp_path, monkeypatch, write):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    value_and_hits(1)
    next(tmp_path.rglob("*.nbi")).unlink()  # So that the next entry is given the first one's file.
    monkeypatch.setattr(IndexDataCacheFile, write, full)
    assert value_and_hits(0.5) == (1.5, 0)
    assert value_and_hits(0.5) == (1.5, 0)


FORK = """
import importlib, multiprocessing, sys, threading, time
from concurrent.futures import ProcessPoolExecutor
import aggwidgets as aw
from aggwidgets.solvers.simulation._plan import Plan

LOOP = "aggwidgets.solvers.simulation.compiled._general"

def compiling():
    from numba.core.compiler_lock import global_compiler_lock
    with getattr(Plan.table, "lock", threading.Lock()):
        with global_compiler_lock:
            busy.set()
            time.sleep(1)
        time.sleep(1)

class Pool(ProcessPoolExecutor):
    def submit(self, *task):
        if not busy.is_set() and sys.argv[1] == "compiling":
            threading.Thread(target=compiling, daemon=True).start()
        elif not busy.is_set():
            threading.Thread(target=importlib.import_module, args=[LOOP], daemon=True).start()
            while "numba" not in sys.modules:
                time.sleep(0.001)
            busy.set()
        busy.wait()
        return super().submit(*task)

busy = threading.Event()
with Pool(1, multiprocessing.get_context("fork")) as pool:
    print(aw.simulate("continuum", 9, 4, runs=9, executor=pool, progress=False).mean.sum().round())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks its pools")
@pytest.mark.parametrize("work", ["compiling", "importing"])
def test_a_pool_forked_while_another_thread_is_busy_does_its_work(work):
    command = [sys.executable, "-c", FORK, work]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            assert process.communicate(timeout=120)[0].strip() == b"5.0"
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
