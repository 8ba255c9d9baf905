"""The one way to run a long job: on a thread, or without threads in slices on the event loop."""

import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any, Generic, TypeAlias, TypeVar

from ._abilities import has_threads
from ._forking import Lock

T = TypeVar("T")
Report: TypeAlias = Callable[[int, int], object]
# Work that yields (done, total) every few milliseconds, and returns its value.
Slices: TypeAlias = Generator[tuple[int, int], None, T]

TURN_SECONDS = 0.02  # How long a job keeps the event loop, unless one slice takes longer.
PROGRESS_SECONDS = 0.2


def finish(slices: Slices[T], report: Report | None = None) -> T:
    """Run the slices to their end, here and now. `report` stops them by raising."""
    try:
        while True:
            try:
                progress = next(slices)
            except StopIteration as end:
                return end.value
            if report is not None:
                report(*progress)
    finally:
        slices.close()


def stretched(slices: Slices[T], begin: float, end: float, of: float) -> Slices[T]:
    """The slices, as the part of some longer work from `begin` to `end`, out of `of`."""
    with closing(slices):
        while True:
            try:
                done, total = next(slices)
            except StopIteration as stop:
                return stop.value
            yield int(1000 * (begin + (end - begin) * (done / total)) / of), 1000


def runs_in_place() -> bool:
    """Whether `Job.start` does all the work. Google Colab shows nothing that is drawn later."""
    return "google.colab" in sys.modules


class _Cancelled(BaseException):
    """Raised in the work's `report`. Not an Exception, so that no solver catches it."""


_running: ContextVar["Job[Any] | None"] = ContextVar("running", default=None)


def checkpoint() -> None:
    """For a long loop that has no `report`: a Job that is running it can be cancelled here."""
    if job := _running.get():
        job._report(round(1000 * (job.share or 0)), 1000)


class Job(Generic[T]):
    """`work(report)`, done in the background. It returns `Slices`, or else its value at once.

    Plain work is a single slice, and can be cancelled only at a `report` or a `checkpoint`.
    The callbacks run where the work does: `on_progress` a few times a second, and `on_end` once,
    however the job ends. By then it has `ended`, with a `value`, an `error`, or `cancelled` set.
    """

    def __init__(
        self,
        work: Callable[[Report], Slices[T] | T],
        *,
        on_progress: Callable[[], object] = lambda: None,
        on_end: Callable[[], object] = lambda: None,
    ) -> None:
        self.value: T | None = None
        self.error: Exception | None = None
        self.share: float | None = None  # Of the work that is done, once it has taken a while.
        self.cancelled = self.ended = False
        self._slices = self._sliced(work)
        self._on_progress, self._on_end = on_progress, on_end
        self._reported = self._turn_began = 0.0
        self._thread: threading.Thread | None = None
        self._skip_delay = threading.Event()

    @property
    def is_holding_up_the_host(self) -> bool:
        """For `on_progress`: whether the work has long kept the event loop, and the controls."""
        return self._thread is None and monotonic() - self._turn_began > PROGRESS_SECONDS

    def start(self, delay: float = 0.0) -> None:
        """Begin after `delay` seconds. With no threads and no event loop, `wait` does the work."""
        if runs_in_place():
            self.wait()
        elif has_threads():
            self._thread = threading.Thread(
                target=self._run_on_thread, args=[delay], name="aggwidgets", daemon=True
            )
            self._thread.start()
        else:
            self._queue_turn(delay)

    def cancel(self) -> None:
        """Stop at the end of this slice. It returns at once, and never calls `on_end` itself."""
        if not self.ended:
            self.cancelled = True
            self._skip_delay.set()

    def wait(self, timeout: float | None = None) -> bool:
        """Wait for the end and for `on_end`, doing the work here if no thread has it.

        Returns whether the job has ended.
        """
        if self._thread is None:
            self._advance(float("inf") if timeout is None else timeout)
        elif self._thread is not threading.current_thread():
            self._skip_delay.set()
            self._thread.join(timeout)
        return self.ended

    def _sliced(self, work: Callable[[Report], Any]) -> Slices[T]:
        self._reported = monotonic()
        outcome = work(self._report)
        return (yield from outcome) if isinstance(outcome, Generator) else outcome

    def _report(self, done: int, total: int) -> None:
        if self.cancelled:
            raise _Cancelled
        if monotonic() - self._reported > PROGRESS_SECONDS:
            self._reported, self.share = monotonic(), done / max(total, 1)
            self._on_progress()

    def _next_slice(self) -> tuple[int, int]:
        token = _running.set(self)
        try:
            return next(self._slices)
        finally:
            _running.reset(token)

    def _advance(self, seconds: float) -> None:
        """Run one slice, and more until the time is up or the job ends."""
        if self.ended or self._slices.gi_running:  # type: ignore[attr-defined]
            return
        self._turn_began = monotonic()
        deadline = self._turn_began + seconds
        try:
            while not self.cancelled:
                self._report(*self._next_slice())
                if monotonic() >= deadline:
                    return
        except StopIteration as end:
            if self.ended:  # A callback has waited for the job.
                return
            self.value = None if self.cancelled else end.value
        except _Cancelled:
            pass
        except Exception as error:
            self.error = error
        except BaseException:  # Ctrl-C has ended the work, and must reach the caller too.
            self.cancelled = True
            self._end()
            raise
        self._end()

    def _end(self) -> None:
        self._slices.close()
        self.ended = True
        self._on_end()

    def _run_on_thread(self, delay: float) -> None:
        self._skip_delay.wait(delay)
        with taking_short_turns():
            self._advance(float("inf"))

    def _queue_turn(self, delay: float) -> None:
        # With no asyncio imported, no loop can be running.
        if asyncio := sys.modules.get("asyncio"):
            try:
                loop = asyncio.get_running_loop()
            except RuntimeError:
                return
            loop.call_later(delay, self._take_turn)

    def _take_turn(self) -> None:
        self._advance(TURN_SECONDS)
        if not self.ended:
            self._queue_turn(0)


_turns = Lock()
_intervals: list[float] = []


@contextmanager
def taking_short_turns() -> Iterator[None]:
    """Make Python switch threads every 0.2 ms, not every 5 ms, while any job's thread runs.

    NumPy gives the interpreter up hundreds of times in one redraw. Were each wait 5 ms, a thread
    that is importing or compiling Numba would freeze the sliders. Windows waits in whole
    milliseconds, and would spin on anything shorter.
    """
    if not (has_threads() and hasattr(sys, "setswitchinterval")):
        yield
        return
    with _turns:
        _intervals.append(sys.getswitchinterval())
        sys.setswitchinterval(1e-3 if sys.platform == "win32" else 2e-4)
    try:
        yield
    finally:
        with _turns:
            sys.setswitchinterval(_intervals.pop())
