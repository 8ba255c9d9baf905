"""Work in the background, where only the latest request counts."""

import logging
import sys
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from .._errors import InputError, NotAvailableError
from ..solvers._progress import Report

# What the settings can cause. Any other exception is a bug, and isn't hidden.
REFUSALS = (InputError, NotAvailableError)

_REPORT_SECONDS = 0.2


def has_threads() -> bool:
    """Whether what a background thread draws reaches the page. In Google Colab it doesn't."""
    return "google.colab" not in sys.modules and sys.platform != "emscripten"


class _Cancelled(BaseException):
    """Raised in the work's progress function. Not an Exception, so that no solver catches it."""


class Job:
    """One piece of work. `value` is None until it is done; `error` says why it was refused."""

    def __init__(
        self, key: Hashable, work: Callable[[Report], Any], label: str, delay: float
    ) -> None:
        self.key, self.label = key, label
        self.value: Any = None
        self.error: Exception | None = None
        self.share: float | None = None
        self.ended, self.cancelled = threading.Event(), threading.Event()
        self._work, self.delay = work, delay

    @property
    def running(self) -> bool:
        return not (self.ended.is_set() or self.cancelled.is_set())

    @property
    def stopped(self) -> bool:
        return self.cancelled.is_set() and self.value is None

    @property
    def is_done(self) -> bool:
        return self.value is not None or self.error is not None

    def run(
        self, on_progress: Callable[[], None], is_wanted: Callable[[], bool] = lambda: True
    ) -> None:
        last = monotonic()

        def report(done: int, total: int) -> None:
            nonlocal last
            if not is_wanted():
                self.cancelled.set()
            if self.cancelled.is_set():
                raise _Cancelled
            if monotonic() - last > _REPORT_SECONDS:
                last, self.share = monotonic(), done / max(total, 1)
                on_progress()

        try:
            if not self.cancelled.wait(self.delay):
                with taking_short_turns():
                    value = self._work(report)
                self.value = None if self.cancelled.is_set() else value
        except _Cancelled:
            pass
        except Exception as error:
            self.error = error
            # A kernel that is shut down in mid-simulation takes the thread pool with it.
            if not isinstance(error, REFUSALS) and "interpreter shutdown" not in str(error):
                logging.getLogger("aggwidgets").exception("%s failed.", self.label)
        finally:
            self.ended.set()


class Lane:
    """Runs jobs one at a time. A new job cancels the one before it, so nothing queues up.

    A thread lives only while there is work. It gives the lane up before it calls `on_end`, which
    waits for the widget's lock: whoever holds that may be waiting for the lane's next job.
    """

    def __init__(self, on_progress: Callable[[], None], on_end: Callable[[Job], None]) -> None:
        self.job: Job | None = None
        self._on_progress, self._on_end = on_progress, on_end
        self._waiting: Job | None = None
        self._lock = threading.Lock()
        self._is_taken, self._threads = False, 0
        self.idle = threading.Event()
        self.idle.set()

    def assign(self, job: Job) -> None:
        """Make this the lane's job. It runs after `start`, or after the one that is running."""
        self.clear()
        with self._lock:
            self.job = self._waiting = job
            self.idle.clear()

    def start(self) -> None:
        with self._lock:
            if self._waiting is None or self._is_taken:
                return
            self._is_taken, self._threads = True, self._threads + 1
        threading.Thread(target=self._serve, name="aggwidgets", daemon=True).start()

    def run_here(self) -> None:
        """Run the lane's job in this thread, in place of `start`."""
        while job := self._next():
            job.run(self._on_progress)
        self.idle.set()

    def clear(self) -> None:
        if self.job is not None:
            self.job.cancelled.set()
        self.job = None

    def _next(self) -> Job | None:
        with self._lock:
            job, self._waiting = self._waiting, None
            self._is_taken = job is not None
            return job

    def _serve(self) -> None:
        last = None
        while job := self._next():
            job.run(self._on_progress)
            last = job
        assert last is not None
        try:
            self._on_end(last)
        except Exception:
            logging.getLogger("aggwidgets").exception("Drawing after %r failed.", last.label)
        finally:
            with self._lock:
                self._threads -= 1
                if not self._threads and self._waiting is None:
                    self.idle.set()


_turns = threading.Lock()
_intervals: list[float] = []


@contextmanager
def taking_short_turns() -> Iterator[None]:
    """Make Python switch threads every 0.2 ms, not every 5 ms, while any job runs.

    NumPy gives the interpreter up hundreds of times in one redraw. Were each wait 5 ms, a thread
    that is importing or compiling Numba would freeze the sliders. Windows waits in whole
    milliseconds, and would spin on anything shorter.
    """
    with _turns:
        _intervals.append(sys.getswitchinterval())
        sys.setswitchinterval(1e-3 if sys.platform == "win32" else 2e-4)
    try:
        yield
    finally:
        with _turns:
            sys.setswitchinterval(_intervals.pop())
