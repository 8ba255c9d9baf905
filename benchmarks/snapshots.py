"""`read_snapshots` on a million rows and past its limits."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ._harness import Measured, Row, timed

ROWS_IN_FILE, SIZES, ATOMS = 1_000_000, 50, 10_000
MASS = ROWS_IN_FILE * (SIZES + 1) // 2


def _one_per_line(i: int) -> str:
    return f"{i % SIZES + 1}"


def _series(i: int) -> str:
    return f"{i // 10_000},5;{i % SIZES + 1};1"


def _areas(i: int) -> str:
    """As an image-analysis program saves them, with no two values alike."""
    return f"{i + 1}\t{12.5 * (i % SIZES + 1) + i / ROWS_IN_FILE:.6f}\t255\t{i / 7:.3f}"


def _particle(i: int) -> tuple[int, int, int]:
    """Its frame, its number, and its label as LAMMPS gives it, in clusters of five."""
    frame, atom = divmod(i, ATOMS)
    return frame, atom + 1, atom - atom % 5 + 1


def _tracked(i: int) -> str:
    return "{},{},{},5".format(*_particle(i))


def _dumped(i: int) -> str:
    frame, atom, label = _particle(i)
    heading = f"ITEM: TIMESTEP\n{frame}\nITEM: NUMBER OF ATOMS\n{ATOMS}\nITEM: ATOMS id x c_1\n"
    return heading * (atom == 1) + f"{atom} {i / 7:.3f} {label}"


def read_frame() -> Measured:
    import numpy as np

    import aggwidgets as aw

    frame, _, label = np.array(list(map(_particle, range(ROWS_IN_FILE)))).T
    table = {"frame": frame, "cluster": label}
    return timed(lambda: sum(s.N for s in aw.read_snapshots(table)), repeats=3)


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


def _reading(layout: str, measure: Callable[[], Measured], mass: int = MASS) -> Row:
    work = f"`read_snapshots`, a million rows, {layout}"
    return Row(work, measure, seconds=5, megabytes=700, check=mass.__eq__)


ROWS = [
    _reading("one size a line", partial(read, "", _one_per_line)),
    _reading("time, size and count", partial(read, "Time;Size;Count\n", _series)),
    _reading("areas among four columns", partial(read, " \tArea\tMean\tX\n", _areas, 12.5)),
    _reading(
        "a particle a row",
        partial(read, "frame,particle,cluster,cluster_size\n", _tracked),
        ROWS_IN_FILE,
    ),
    _reading("a LAMMPS dump", partial(read, "", _dumped), ROWS_IN_FILE),
    _reading("labels in arrays", read_frame, ROWS_IN_FILE),
    _reading("in a workbook", partial(read_workbook, ROWS_IN_FILE)),
    Row("`read_snapshots`, refusing three million lines", refuse, seconds=0.5, check=bool),
]
