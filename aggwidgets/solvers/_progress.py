"""The `progress=` argument of long computations."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from time import monotonic
from typing import Any, TypeAlias

from .._checks import shown
from .._errors import InputError
from .._host import Report as Report

Progress: TypeAlias = bool | Report

QUIET_SECONDS = 2.0


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Report]:
    """Yield `report(done, total)`, for the work to call several times a second.

    True shows a bar once the work has taken a while, and False shows nothing. A function is
    called in place of the bar, and stops the work by raising.
    """
    if callable(progress):
        yield progress
        return
    if not isinstance(progress, bool):
        raise InputError(
            f"progress = {shown(progress)} won't do: give True, False or a function of "
            "(done, total)."
        )
    began = monotonic()
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            if not progress or monotonic() - began < QUIET_SECONDS:
                return
            tqdm = _bar_class()
            layout = "{l_bar}{bar}| {remaining} left"
            bar = tqdm(desc=label, total=total, initial=done, leave=False, bar_format=layout)
        bar.total = total
        bar.update(done - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.n = bar.total  # In a notebook, a bar that isn't full would stay behind, in red.
            bar.close()


def _bar_class() -> Any:
    """A widget in a notebook, and text elsewhere.

    Not `tqdm.auto`, which warns on import and hides that with a filter. Filters are global, so
    while another thread compiles with Numba, the warning gets through.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    is_console = any(name.startswith(("SPYDER", "QT_API")) for name in os.environ)
    in_notebook = hasattr(shell, "kernel") and not is_console
    return import_module("tqdm.notebook" if in_notebook else "tqdm.std").tqdm


def stretch(report: Report, begin: float, end: float, of: float) -> Report:
    """The report for the work from `begin` to `end`, out of `of`."""
    return lambda done, total: report(int(1000 * (begin + (end - begin) * done / total) / of), 1000)
