"""`solve` at the ends of its reach: refusals, the memory that is free, progress and interrupts."""

import re
import subprocess
import sys
import tracemalloc
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import aggwidgets as aw
from aggwidgets._host import _resources
from aggwidgets.solvers._cache import Cache
from aggwidgets.solvers.exact import _cost, _master
from aggwidgets.solvers.lushnikov import _integral
from aggwidgets.solvers.process import read_merges

MB = 2**20


def never(done, total):
    pytest.fail("The work began.")


def cost(N, t, precision=None):
    return _cost.cost(read_merges("linear_chain", N, t), precision)


@pytest.fixture
def free(monkeypatch):
    """Sets the free memory, in bytes."""
    return lambda size: monkeypatch.setattr(_cost, "available_memory", lambda: size)


@pytest.mark.parametrize(
    "size", [(80, 79), (100, 99), (10**7, 50), (10**7, 80), (30, 29, "rational"), (50, 49, 50)]
)
def test_the_promised_reach_fits_in_half_a_gigabyte(free, size):
    free(500e6)
    assert not cost(*size).refusal


def test_a_refusal_gives_the_states_the_memory_and_a_step_that_is_within_reach(free):
    free(8e9)
    with pytest.raises(aw.OutOfReachError, match=r"about \d+ GB of memory.*simulate") as refusal:
        aw.solve("linear_chain", 150, 140, progress=never)
    states = sum(aw.count_states(150, k) for k in range(10, 151))
    assert f"{states:,} states" in str(refusal.value)
    last = int(re.search(r"at most (\d+)", str(refusal.value))[1])
    assert not cost(150, last).refusal
    assert cost(150, last + 1).refusal


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"N": 10**7, "t": 10**7 - 1}, "over .* states"),
        ({"N": 2000, "t": 1500, "kernel": "product"}, "states"),
        ({"N": 60, "t": 50, "precision": "rational"}, "Leave precision out"),
        ({"start": {1: 900, 2: 300}, "t": 400, "kernel": "additive"}, "up to .* states"),
        ({"start": range(1, 300), "t": 200}, "states"),
    ],
)
def test_work_out_of_reach_is_refused_before_it_begins(options, message):
    with pytest.raises(aw.OutOfReachError, match=message) as refusal:
        aw.solve(**{"kernel": "linear_chain", "progress": never, **options})
    assert "simulate" in str(refusal.value)


def test_work_that_does_not_fit_the_free_memory_is_refused(free):
    free(60e6)
    with pytest.raises(aw.OutOfReachError, match=r"190,569,292 states.*60 MB is free.*simulate"):
        aw.solve("linear_chain", 100, 99, progress=never)


@pytest.mark.parametrize("start", [{1: 58}, {1: 200, 50: 3}])
def test_the_estimate_of_memory_is_not_too_low(start, monkeypatch):
    monkeypatch.setattr(_master, "_KEPT_BYTES", 0)
    problem = read_merges("1/(s+g)", None, 50 if len(start) == 1 else 16, start)
    aw.solve("linear_chain", 40, 36)
    tracemalloc.start()
    try:
        aw.solve(problem.kernel, t=problem.t, start=start, progress=False)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < _cost.cost(problem).memory


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A machine with 8,000 MB free, and a function that writes its /proc and /sys files."""
    monkeypatch.setattr(_resources, "_ROOT", tmp_path)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8000 * MB))
    monkeypatch.delenv("MEM_LIMIT", raising=False)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n", encoding="utf-8")

    return write


V1, V2 = "sys/fs/cgroup/memory", "sys/fs/cgroup"


@pytest.mark.parametrize(
    ("files", "megabytes"),
    [
        pytest.param({}, 8000, id="no control groups"),
        pytest.param({f"{V2}/memory.max": "max"}, 8000, id="v2, no limit"),
        pytest.param({f"{V1}/memory.limit_in_bytes": 2**63 - 4096}, 8000, id="v1, no limit"),
        pytest.param(
            {
                "proc/self/cgroup": "0::/",
                f"{V2}/memory.max": 1000 * MB,
                f"{V2}/memory.current": 700 * MB,
                f"{V2}/memory.stat": f"anon 5\nactive_file 9\ninactive_file {200 * MB}",
            },
            500,
            id="v2, with cached files",
        ),
        pytest.param(
            {
                "proc/self/cgroup": "5:cpu:/other\n4:memory:/docker/not-mounted-here",
                f"{V1}/memory.limit_in_bytes": 1000 * MB,
                f"{V1}/memory.usage_in_bytes": 700 * MB,
                f"{V1}/memory.stat": f"inactive_file 1\ntotal_inactive_file {100 * MB}",
            },
            400,
            id="v1, in a container",
        ),
        pytest.param(
            {
                "proc/self/cgroup": "0::/users/student",
                f"{V2}/users/student/memory.max": 2000 * MB,
                f"{V2}/users/memory.max": 3000 * MB,
                f"{V2}/users/memory.current": 2900 * MB,
            },
            100,
            id="v2, a fuller group around ours",
        ),
        pytest.param(
            {f"{V2}/memory.max": 100 * MB, f"{V2}/memory.current": 101 * MB}, 0, id="over the limit"
        ),
    ],
)
def test_the_free_memory_is_the_least_that_any_limit_leaves(machine, files, megabytes):
    machine(files)
    assert _resources.available_memory() == megabytes * MB


@pytest.mark.parametrize(
    ("files", "limit", "cpus"),
    [
        ({}, "", 64),
        ({f"{V2}/cpu.max": "50000 100000"}, "", 1),
        ({f"{V2}/cpu.max": "max 100000"}, "0.5", 1),
        ({"proc/self/cgroup": "0::/a/b", f"{V2}/a/b/cpu.max": "250000 100000"}, "", 3),
        ({"proc/self/cgroup": "0::/a/b", f"{V2}/a/cpu.max": "200000 100000"}, "", 2),
        ({"proc/self/cgroup": "0::/a/b", f"{V2}/c/cpu.max": "200000 100000"}, "", 64),
        (
            {
                "proc/self/cgroup": "3:cpuset:/other\n2:cpu,cpuacct:/job",
                f"{V2}/cpu/cpu.cfs_quota_us": -1,
                f"{V2}/cpu/cpu.cfs_period_us": 100000,
                f"{V2}/cpu/job/cpu.cfs_quota_us": 400000,
                f"{V2}/cpu/job/cpu.cfs_period_us": 100000,
            },
            "",
            4,
        ),
    ],
)
def test_the_processors_keep_to_the_quota_of_our_group_and_those_around_it(
    machine, monkeypatch, files, limit, cpus
):
    monkeypatch.setattr(_resources.os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setenv("CPU_LIMIT", limit)
    machine(files)
    assert _resources.usable_cpus() == cpus


@pytest.mark.parametrize(("limit", "megabytes"), [("1073741824", 724), ("2G", 1748), ("?", 8000)])
def test_jupyterhubs_limit_counts_too(machine, monkeypatch, limit, megabytes):
    monkeypatch.setenv("MEM_LIMIT", limit)
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: SimpleNamespace(rss=300 * MB))
    assert _resources.available_memory() == megabytes * MB


@pytest.mark.parametrize("limit", [f"{V1}/memory.limit_in_bytes", f"{V2}/memory.max"])
def test_solve_respects_a_containers_limit(machine, limit):
    machine({limit: 100_000_000})
    with pytest.raises(aw.OutOfReachError, match="100 MB is free"):
        aw.solve("linear_chain", 100, 99, progress=never)


@pytest.mark.parametrize(
    "arguments",
    [
        {"kernel": "linear_chain", "N": 45, "t": 40},
        {"kernel": "linear_chain", "N": 20, "t": 17},
        {"kernel": "linear_chain", "N": 12, "t": 9, "precision": "rational"},
        {"kernel": "product", "N": 90, "t": 70},
    ],
    ids=["ranked", "sparse", "plain", "integral"],
)
def test_progress_rises_and_an_interrupt_spoils_nothing(arguments):
    def solve_afresh(progress):
        _master.walks.clear()
        _integral.grids.clear()
        return aw.solve(**arguments, progress=progress)

    def interrupt(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    shares = []
    expected = solve_afresh(lambda done, total: shares.append(done / total))
    assert len(set(shares)) > 10
    assert shares == sorted(shares)
    assert 0.8 < shares[-1] <= 1
    with pytest.raises(KeyboardInterrupt):
        solve_afresh(interrupt)
    np.testing.assert_array_equal(aw.solve(**arguments).mean, expected.mean)


def test_long_work_shows_a_bar_unless_told_not_to(monkeypatch, capsys):
    monkeypatch.setattr("aggwidgets.solvers._progress.QUIET_SECONDS", 0)
    aw.solve("linear_chain", 8, 5, precision=20, progress=False)
    assert capsys.readouterr().err == ""
    aw.solve("linear_chain", 8, 5, precision=20)
    assert "solve" in capsys.readouterr().err


def test_small_systems_and_the_integral_need_no_numba():
    code = (
        "import sys, aggwidgets as aw; aw.solve('continuum', 30, 25); aw.solve('sg', 99, 80);"
        "aw.error_over_t('continuum', 20); sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


def test_the_cache_forgets_what_was_least_recently_used():
    cache = Cache(capacity=10)
    cache.put("a", 1, 4)
    cache.put("b", 2, 4)
    cache.get("a")
    cache.put("c", 3, 4)
    assert [cache.get(key) for key in "abc"] == [1, None, 3]
