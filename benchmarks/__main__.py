"""`python -m benchmarks [topic ...]`: measure every row, and print a Markdown table."""

import argparse
import io
import pkgutil
import platform
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil

from ._harness import Measured, Row, Skipped, measure_apart, rows_of, verdict

HEADER = ["Work", "Baseline", "Target", "Measured", "Peak memory", "Result"]
ROUNDS = 3  # For a ratio, whose two sides take turns, since a machine's speed drifts.


def topics() -> list[str]:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return sorted(module.name for module in modules if not module.name.startswith("_"))


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines():
            if line.startswith("model name"):
                processor = line.partition(":")[2].strip()
    return (
        f"{processor}, {psutil.cpu_count()} logical processors, "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB; {platform.system()}, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}, Numba {version('numba')}. "
        f"Load average at the start: {psutil.getloadavg()[0]:.1f}."
    )


def figure(value: float) -> str:
    """Three significant digits, and never an exponent for a large number."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    for unit, size in [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds / 1e-9)} ns"


def target(row: Row) -> str:
    parts = [
        row.speedup and f"{figure(row.speedup)}×",
        row.seconds and f"{duration(row.seconds)} {row.per}".strip(),
        row.megabytes and f"{figure(row.megabytes)} MB",
    ]
    return ", ".join(part for part in parts if part) or "–"


def figures(row: Row, ours: Measured, theirs: Measured | None) -> list[str]:
    """The cells "Measured" and "Peak memory"."""
    sides = [ours] if theirs is None else [ours, theirs]
    times = f"{' against '.join(duration(side.seconds) for side in sides)} {row.per}".strip()
    if theirs is not None:
        times = f"**{figure(ratio((ours, theirs)))}×**: {times}"
    memory = " against ".join(f"{side.megabytes:,.0f} MB" for side in sides)
    return [f"{times} ({ours.note})" if ours.note else times, memory]


def one_round(topic: str, index: int, row: Row) -> tuple[Measured, Measured | None]:
    theirs = measure_apart(topic, index, "baseline") if row.baseline else None
    return measure_apart(topic, index, "measure"), theirs


def ratio(sides: tuple[Measured, Measured | None]) -> float:
    ours, theirs = sides
    return theirs.seconds / ours.seconds if theirs else 1


def cells(topic: str, index: int, row: Row) -> list[str]:
    asked = [row.work, row.against or "–", target(row)]
    try:
        rounds = [one_round(topic, index, row) for _ in range(ROUNDS if row.baseline else 1)]
    except Skipped as reason:
        return [*asked, str(reason), "–", "skipped"]
    except subprocess.TimeoutExpired:
        return [*asked, f"stopped after {duration(row.timeout)}", "–", "failed"]
    except subprocess.CalledProcessError as error:
        return [*asked, f"its process ended with status {error.returncode}", "–", "failed"]
    rounds.sort(key=ratio)
    times, memory = figures(row, *rounds[len(rounds) // 2])
    if row.baseline:
        times += f" (rounds: {figure(ratio(rounds[0]))}–{figure(ratio(rounds[-1]))}×)"
    verdicts = [verdict(row, *sides) for sides in rounds]
    result = "wrong answer" if "wrong answer" in verdicts else verdicts[len(rounds) // 2]
    return [*asked, times, memory, result]


def disturbance(before: Any, after: Any) -> str:
    """A note if a virtual machine's host took its processors away. It excuses no miss."""
    stolen = getattr(after, "steal", 0) - getattr(before, "steal", 0)
    share = stolen / max(sum(after) - sum(before), 1)
    return f" (the host took {share:.0%} of the time)" if share >= 0.02 else ""


def show(line: list[str]) -> None:
    print("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |", flush=True)


def main(arguments: list[str] | None = None) -> int:
    """Print the table. The status is 1 if a row missed its target, failed or was wrong."""
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Measure speed and peak memory. Run it on a machine that is otherwise idle.",
    )
    parser.add_argument("topic", nargs="*", help=f"any of {', '.join(topics())}; by default, all")
    parser.add_argument("-k", default="", metavar="TEXT", help="only the rows that contain TEXT")
    options = parser.parse_args(arguments)
    for topic in set(options.topic) - set(topics()):
        parser.error(f"there is no topic {topic!r}: choose from {', '.join(topics())}")
    chosen = [
        (topic, index, row)
        for topic in options.topic or topics()
        for index, row in enumerate(rows_of(topic))
        if options.k in row.work
    ]
    if not chosen:
        parser.error(f"no row contains {options.k!r}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(hardware(), end="\n\n")
    show(HEADER)
    show(["---"] * len(HEADER))
    results = set()
    for topic, index, row in chosen:
        before = psutil.cpu_times()
        line = cells(topic, index, row)
        line[HEADER.index("Measured")] += disturbance(before, psutil.cpu_times())
        show(line)
        results.add(line[-1])
    return int(bool(results & {"missed", "failed", "wrong answer"}))


if __name__ == "__main__":
    sys.exit(main())
