"""`aggwidgets figures`, at the review's numbers of runs."""

import os
import tempfile
import time
from pathlib import Path

from ._harness import Measured, Row


def every_figure() -> Measured:
    """With Numba's cache empty, as after installing. The answer is what was saved."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder) / "cache")
        began, cpu = time.perf_counter(), time.process_time()
        from aggwidgets.course.figures._saving import save_all

        paths = list(save_all(Path(folder) / "figures"))
        seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
        texts = {p.stem: p.read_text(encoding="utf-8") for p in paths if p.suffix == ".svg"}
    full = sorted(name for name, text in texts.items() if "as in the review" in _words(text))
    return Measured(seconds, (len({p.stem for p in paths}), full), note=f"{cpu:.0f} s of CPU")


def _words(svg: str) -> str:
    """The picture's description, which is its caption on one line."""
    return svg.partition('aria-label="')[2].partition('"')[0]


def all_at_the_reviews_runs(answer: tuple[int, list[str]]) -> bool:
    return answer == (16, sorted(f"figure_{n}" for n in (6, 7, 8, 9, 12, 13, 14, 15)))


ROWS = [
    Row(
        "`aggwidgets figures`, at the review's runs, compilation included",
        every_figure,
        seconds=180,
        check=all_at_the_reviews_runs,
    )
]
