"""The `progress=` argument of long computations."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from time import monotonic
from typing import Any, TypeAlias

from .._checks import shown
from .._errors import InputError
from .._host import Report as Report
from .._host import has, is_run_unattended

Progress: TypeAlias = bool | Report

QUIET_SECONDS = 2.0

_bars_allowed = ContextVar("bars_allowed", default=True)


@contextmanager
def allowing_bars(allowed: bool) -> Iterator[None]:
    """If not `allowed`, the work within shows no bar, whatever its own `progress` is."""
    token = _bars_allowed.set(allowed and _bars_allowed.get())
    try:
        yield
    finally:
        _bars_allowed.reset(token)


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Report]:
    """Yield `report(done, total)`, for the work to call several times a second.

    True shows a bar once the work has taken a while, if someone can watch it. False shows nothing.
    A function is called in place of the bar, and stops the work by raising.
    """
    if callable(progress):
        yield progress
        return
    if not isinstance(progress, bool):
        raise InputError(
            f"progress = {shown(progress)} won't do: give True, False or a function of "
            "(done, total)."
        )
    progress = progress and _bars_allowed.get()
    began = monotonic()
    first: tuple[float, float] | None = None  # When the work first reported, and its share then.
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal bar, first, progress
        if not progress or total <= 0:
            return
        now, share = monotonic(), min(done / total, 1)
        first = first or (now, share)
        if bar is None:
            if now - began < QUIET_SECONDS:
                return
            if (tqdm := _bar_class()) is None:
                progress = False
                return
            layout = "{l_bar}{bar}|"
            bar = tqdm(
                desc=label, total=1, initial=share, leave=False, bar_format=layout, miniters=0
            )
        if share > first[1]:  # Until then there is no pace to judge by.
            left = bar.format_interval((now - first[0]) * (1 - share) / (share - first[1]))
            bar.bar_format = f"{{l_bar}}{{bar}}| {left} left"
        bar.update(share - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.n = bar.total  # In a notebook, a bar that isn't full would stay behind, in red.
            bar.close()


def _bar_class() -> Any:
    """A widget in a notebook, text on a terminal or console, and None where no one would see it.

    Not `tqdm.auto`, which warns on import and hides that with a filter. Filters are global, so
    while another thread compiles with Numba, the warning gets through.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_kernel = hasattr(shell, "kernel")
    is_watched = not is_run_unattended() if in_kernel else _is_terminal(sys.stderr)
    if not (has("tqdm") and is_watched):
        return None
    is_console = any(name.startswith(("SPYDER", "QT_API")) for name in os.environ)
    return import_module("tqdm.notebook" if in_kernel and not is_console else "tqdm.std").tqdm


def _is_terminal(stream: Any) -> bool:
    with suppress(AttributeError, ValueError):  # There is no such stream, or it is closed.
        return bool(stream.isatty())
    return False


def stretch(report: Report, begin: float, end: float, of: float) -> Report:
    """The report for the work from `begin` to `end`, out of `of`."""
    return lambda done, total: report(
        int(1000 * (begin + (end - begin) * (done / total)) / of), 1000
    )
