"""Rows of the benchmark table, and how they are measured.

A topic is a module of this package with a list `ROWS`. Each side of a row is a function that sets
up, warms up, and returns `timed(...)`, or a `Measured` from a clock of its own:

    def tuned(N):
        return timed(lambda: aw.solve("additive", N, N // 2).mean)

    ROWS = [
        Row("`solve`, N = 40", partial(tuned, 40), baseline=partial(plain, 40),
            against="a dictionary of states", speedup=150),
        Row("`solve`, N = 60", partial(tuned, 60), seconds=1, megabytes=500),
    ]

Every side runs in a fresh process, so nothing is cached and its peak memory is its own. That
process imports the topic, so import anything heavy inside the functions.
"""

import importlib
import math
import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parent.parent


class Skipped(Exception):
    """Raised by a side that can't run here. The message says what is missing."""


@dataclass(frozen=True)
class Measured:
    """One side's time, and its answer, which must be picklable.

    `megabytes` is the peak of the side's process, unless the side gives its own (of a notebook's
    kernel, say). `note` is shown beside the time.
    """

    seconds: float
    answer: Any = None
    megabytes: float | None = None
    note: str = ""


def close(ours: Any, theirs: Any) -> bool:
    """Whether two numbers or arrays agree to 1e-9, relative."""
    import numpy as np

    if ours is None or theirs is None:
        return False
    ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    return ours.shape == theirs.shape and bool(np.allclose(ours, theirs, rtol=1e-9, atol=1e-200))


@dataclass(frozen=True)
class Row:
    """A piece of work and its targets. A row with no target is just reported.

    Attributes:
        work: what is measured, in Markdown.
        measure, baseline: the two sides. `against` says what the baseline is.
        speedup: the least ratio of the baseline's time to ours.
        seconds, megabytes: the most time and peak memory.
        per: what a time is for, such as "a merge".
        agree: whether the two sides' answers are the same.
        check: whether our answer is right, where there is no baseline to say so.
        timeout: the seconds after which a side is stopped, and the row has failed.
    """

    work: str
    measure: Callable[[], Measured]
    baseline: Callable[[], Measured] | None = None
    against: str = ""
    speedup: float | None = None
    seconds: float | None = None
    megabytes: float | None = None
    per: str = ""
    agree: Callable[[Any, Any], bool] = close
    check: Callable[[Any], bool] | None = None
    timeout: float = 600


def timed(
    work: Callable[[], Any],
    *,
    repeats: int = 5,
    before: Callable[[], object] | None = None,
    count: float = 1,
) -> Measured:
    """The median wall time of `work()`, divided by `count`, and its last answer.

    `before()` runs ahead of each repeat, off the clock: to clear a cache, for example.
    """
    times = []
    for _ in range(repeats):
        if before is not None:
            before()
        began = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - began)
    return Measured(statistics.median(times) / count, answer)


def peak_megabytes(pid: int | None = None) -> float:
    """The peak resident memory of a process; by default, this one.

    On macOS only this process's peak is known, so another's is its present size.
    """
    process = psutil.Process(pid)
    with suppress(OSError):  # Linux. Its getrusage would count the parent's peak too.
        for line in Path(f"/proc/{process.pid}/status").read_bytes().splitlines():
            if line.startswith(b"VmHWM:"):
                return int(line.split()[1]) * 1024 / 1e6
    if sys.platform == "darwin" and pid is None:
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    memory = process.memory_info()
    return getattr(memory, "peak_wset", memory.rss) / 1e6


def rows_of(topic: str) -> list[Row]:
    return importlib.import_module(f"{__package__}.{topic}").ROWS


def measure_here(topic: str, index: str, side: str, path: str) -> None:
    """The fresh process's part: run one side of a row, and leave the outcome in a file."""
    outcome: Measured | Skipped
    try:
        outcome = getattr(rows_of(topic)[int(index)], side)()
        if outcome.megabytes is None:
            outcome = replace(outcome, megabytes=peak_megabytes())
    except Skipped as skipped:
        outcome = skipped
    Path(path).write_bytes(pickle.dumps(outcome))


def measure_apart(topic: str, index: int, side: str) -> Measured:
    """Run the "measure" or "baseline" side of a row in a fresh process."""
    code = f"import sys; from {__name__} import measure_here; measure_here(*sys.argv[1:])"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "outcome"
        command = [sys.executable, "-c", code, topic, str(index), side, str(path)]
        # The table goes to stdout, so whatever a side prints goes to stderr.
        with psutil.Popen(command, cwd=ROOT, stdout=2) as child:
            try:
                child.communicate(timeout=rows_of(topic)[index].timeout)
            except BaseException:
                with suppress(psutil.NoSuchProcess):
                    for process in [*child.children(recursive=True), child]:
                        process.kill()
                raise
        if not path.exists():
            raise subprocess.CalledProcessError(child.returncode, side)
        outcome = pickle.loads(path.read_bytes())
    if isinstance(outcome, Skipped):
        raise outcome
    return outcome


def verdict(row: Row, ours: Measured, theirs: Measured | None) -> str:
    """One of "met", "missed", "wrong answer", or "–" for a row with no target."""
    if theirs is not None and not row.agree(ours.answer, theirs.answer):
        return "wrong answer"
    if row.check is not None and not row.check(ours.answer):
        return "wrong answer"
    met = []
    if row.speedup is not None:
        met.append(theirs is not None and theirs.seconds >= row.speedup * ours.seconds)
    if row.seconds is not None:
        met.append(ours.seconds <= row.seconds)
    if row.megabytes is not None:
        met.append((ours.megabytes or math.inf) <= row.megabytes)
    if not met and row.check is None:
        return "–"
    return "met" if all(met) else "missed"
