"""`simulate` on threads, processes and a cluster: one seed, one result, and a prompt stop."""

import _thread
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.solvers import _progress
from aggwidgets.solvers.simulation.compiled._random import bits, stream_of, two_below

QUESTIONS = [
    {"kernel": "additive", "N": 60, "t": 50},
    {"kernel": aw.kernel("(s+g)^a / (sg)", a=1.5), "N": 60, "t": 50},
    {"kernel": lambda s, g: max(s, g), "t": 15, "start": {1: 10, 2: 10}},
]


def assert_same(one, other):
    assert one.mean.tolist() == other.mean.tolist()
    assert one.variance.tolist() == other.variance.tolist()
    assert one.histogram(2).tolist() == other.histogram(2).tolist()


def assert_same_as_here(executor):
    for question in QUESTIONS:
        there = aw.simulate(**question, runs=1001, seed=3, executor=executor, workers=3)
        assert_same(there, aw.simulate(**question, runs=1001, seed=3, workers=1))


@pytest.mark.parametrize(
    ("kernel", "N", "runs"),
    [
        ("constant", 200, 3001),
        ("additive", 200, 3001),
        ("product", 200, 3001),
        ("linear_chain", 200, 3001),
        ("(sg)^0.8", 1500, 60),
    ],
)
def test_one_seed_gives_one_result_for_any_number_of_workers(kernel, N, runs):
    one, *others = (aw.simulate(kernel, N, N - 20, runs=runs, seed=1, workers=w) for w in (1, 2, 5))
    for other in others:
        assert_same(one, other)
    assert one.mean.tolist() != aw.simulate(kernel, N, N - 20, runs=runs, seed=2).mean.tolist()


def test_a_result_keeps_the_seed_that_repeats_it():
    first, second = (aw.simulate("constant", 50, 30, runs=100) for _ in range(2))
    assert first.seed != second.seed
    assert_same(first, aw.simulate("constant", 50, 30, runs=100, seed=first.seed))


def test_the_generator_is_numpys_sfc64():
    from aggwidgets._host._jit import jit

    @jit()
    def draws(key, words):
        stream = start = stream_of(key, 7)
        for i in range(len(words)):
            words[i], stream = bits(stream)
        return start, two_below(10, 1000, start)[:2]

    words, generator = np.zeros(100, np.uint64), np.random.SFC64()
    start, pair = draws(np.array([1, 2, 3], np.uint64), words)
    generator.state = {**generator.state, "state": {"state": np.array(start, np.uint64)}}
    assert words.tolist() == generator.random_raw(100).tolist()
    high, low = divmod(int(words[0]), 2**32)
    assert pair == (high * 10 // 2**32, low * 1000 // 2**32)


def test_a_thread_pool_gives_the_same_numbers_and_is_left_open():
    with ThreadPoolExecutor(2) as pool:
        assert_same_as_here(pool)
        assert pool.submit(abs, -1).result() == 1


def test_a_process_pool_gives_the_same_numbers_and_passes_errors_on():
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert_same_as_here(pool)
        with pytest.raises(aw.StuckError, match=r"State\(\[3, 3\]\)"):
            aw.simulate("(s-g)^2", t=2, start=[3, 2, 1], runs=500, seed=1, executor=pool)


def test_a_dask_cluster_gives_the_same_numbers(tmp_path):
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            local_directory=str(tmp_path),
            scheduler_kwargs={"dashboard": False},
            **loopback,
        ) as cluster,
        Client(cluster) as client,
    ):
        assert_same_as_here(client)
        assert_same_as_here(client.get_executor())


def test_a_kernel_that_cannot_travel_is_refused_with_the_way_out():
    lock = threading.Lock()
    with ThreadPoolExecutor(1) as pool, pytest.raises(aw.InputError, match="can't be sent"):
        aw.simulate(lambda s, g: s + g + lock.locked(), 10, 5, executor=pool)


def test_progress_counts_merges_up_to_the_total():
    seen = []
    aw.simulate("additive", 500, 475, runs=30_000, progress=lambda *both: seen.append(both))
    assert seen == sorted(seen) and seen[-1] == (30_000 * 475,) * 2


def test_only_a_long_run_shows_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 1e9)
    aw.simulate("constant", 10, 5)
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    aw.simulate("constant", 10, 5, progress=False)
    assert capsys.readouterr().err == ""
    aw.simulate("constant", 10, 5)
    assert "simulate" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("kernel", "N"),
    [
        ("constant", 10**6),
        ("additive", 100),
        ("product", 10**6),
        ("continuum", 500),
        ("sg+1", 10**6),
    ],
)
def test_an_interrupt_stops_the_call_and_its_threads(kernel, N, request):
    # A shell's background job ignores SIGINT, and would never be stopped.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))

    def interrupt_once_under_way(done, total):
        if done:
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):  # Left alone, this would take over half an hour.
        aw.simulate(kernel, N, N - 1, runs=10**12 // N, progress=interrupt_once_under_way)
    for thread in threading.enumerate():
        if thread.name.startswith("aggwidgets-simulate"):
            thread.join(timeout=30)
            assert not thread.is_alive()


def test_stopping_cancels_the_tasks_that_an_executor_has_not_begun():
    futures, go = [], threading.Event()

    class Watched(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    def stop(done, total):
        raise KeyboardInterrupt

    with Watched(1) as pool:
        pool.submit(go.wait, 30)
        with pytest.raises(KeyboardInterrupt):
            aw.simulate("constant", 100, 60, runs=10**11, executor=pool, progress=stop)
        go.set()
    assert 1 < len(futures) < 1000 and all(future.cancelled() for future in futures[1:])


def test_it_compiles_and_runs_where_no_cache_can_be_written(tmp_path):
    # A file in the place of each cache folder blocks it for any user, on any system.
    copy, blocked = tmp_path / "aggwidgets", tmp_path / "blocked"
    shutil.copytree(Path(aw.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    for file in (blocked, copy / "solvers" / "simulation" / "compiled" / "__pycache__"):
        file.touch()
    homes = ["HOME", "USERPROFILE", "LOCALAPPDATA", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"]
    code = (
        "import aggwidgets as aw; print(aw.__file__); "
        "print(aw.simulate('constant', 9, 4, runs=99, seed=1, progress=False).mean.tolist())"
    )
    environment = os.environ | dict.fromkeys(homes, str(blocked))
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.stderr == ""
    file, mean = done.stdout.splitlines()
    assert Path(file).parent.samefile(copy) and not list(tmp_path.rglob("*.nbi"))
    assert mean == str(aw.simulate("constant", 9, 4, runs=99, seed=1).mean.tolist())
