"""`read_snapshots` on a million rows and past its limits, and `compare`."""

import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ._harness import Measured, Row, timed

ROWS_IN_FILE, SIZES = 1_000_000, 50
MASS = ROWS_IN_FILE * (SIZES + 1) // 2


def _one_per_line(i: int) -> str:
    return f"{i % SIZES + 1}"


def _series(i: int) -> str:
    return f"{i // 10_000},5;{i % SIZES + 1};1"


def _areas(i: int) -> str:
    """As an image-analysis program saves them, with no two values alike."""
    return f"{i + 1}\t{12.5 * (i % SIZES + 1) + i / ROWS_IN_FILE:.6f}\t255\t{i / 7:.3f}"


def read(header: str, row: Callable[[int], str], unit: float | None = None) -> Measured:
    import aggwidgets as aw

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sizes.txt"
        with path.open("w", encoding="utf-8") as file:
            file.write(header)
            file.writelines(f"{row(i)}\n" for i in range(ROWS_IN_FILE))
        return timed(lambda: sum(s.N for s in aw.read_snapshots(path, unit=unit)), repeats=3)


def read_workbook(rows: int) -> Measured:
    from openpyxl import Workbook

    import aggwidgets as aw

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["Size"])
    for i in range(rows):
        sheet.append([i % SIZES + 1])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sizes.xlsx"
        book.save(path)
        return timed(lambda: aw.read_snapshots(path)[0].N, repeats=1)


def refuse() -> Measured:
    import aggwidgets as aw

    def is_refused() -> bool:
        try:
            aw.read_snapshots(path)
        except aw.OutOfReachError:
            return True
        return False

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sizes.txt"
        path.write_bytes(b"1\n" * 3_000_000)
        return timed(is_refused)


def compare(N: int, t: int) -> Measured:
    import aggwidgets as aw

    state = aw.merge_history("additive", N, t, seed=1).state()
    aw.compare([3, 1, 1], progress=False)
    return timed(lambda: aw.compare(state, progress=False)[0].kernel.name, repeats=3)


def judge(t: int, snapshots: int = 500) -> Measured:
    """For each kernel's own snapshots: the shares in which it wins, and in which it is rejected."""
    import aggwidgets as aw
    from aggwidgets.inference._compare import KERNELS
    from aggwidgets.solvers.simulation._simulate import sample_states

    def shares(K: str) -> tuple[float, float]:
        states = sample_states(K, 138, t, snapshots, seed=1)
        wins = sum(aw.compare(state, runs=0)[0].kernel.name == K for state in states)
        rejected = sum(aw.compare(state, K, seed=i).none_fits for i, state in enumerate(states))
        return wins / snapshots, rejected / snapshots

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = timed(lambda: {K: shares(K) for K in KERNELS}, repeats=1)
    parts = (f"{K} wins {w:.0%}, rejected {r:.1%}" for K, (w, r) in found.answer.items())
    return replace(found, note="; ".join(parts))


def _is_sound(shares: dict[str, tuple[float, float]]) -> bool:
    # 5% of 500, to three standard errors.
    return all(wins > 0.5 and 0.02 < rejected < 0.08 for wins, rejected in shares.values())


def _reading(layout: str, measure: Callable[[], Measured]) -> Row:
    work = f"`read_snapshots`, a million rows, {layout}"
    return Row(work, measure, seconds=5, megabytes=700, check=MASS.__eq__)


ROWS = [
    _reading("one size a line", partial(read, "", _one_per_line)),
    _reading("time, size and count", partial(read, "Time;Size;Count\n", _series)),
    _reading("areas among four columns", partial(read, " \tArea\tMean\tX\n", _areas, 12.5)),
    _reading("in a workbook", partial(read_workbook, ROWS_IN_FILE)),
    Row("`read_snapshots`, refusing three million lines", refuse, seconds=0.5, check=bool),
    *(
        Row(
            f"`compare`, four kernels, 999 runs, N = {N:,}, t = {t:,}",
            partial(compare, N, t),
            check="additive".__eq__,
        )
        for N, t in [(138, 95), (5_000, 3_500)]
    ),
    *(
        Row(
            f"`compare` on 500 simulated snapshots of each kernel, N = 138, t = {t}",
            partial(judge, t),
            check=_is_sound,
        )
        for t in (83, 117)
    ),
]
