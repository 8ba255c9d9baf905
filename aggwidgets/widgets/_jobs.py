"""Slow work, as a drawing asks for it, and as a live widget runs it in the background."""

import logging
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from .._errors import InputError, NotAvailableError
from .._host import Job, MissingLibraryError, is_numba_unloaded, runs_in_place

# What the settings or the host can cause. Any other exception is a bug, and isn't hidden.
REFUSALS = (InputError, NotAvailableError, MissingLibraryError)

_PATIENCE = 0.08  # Seconds. Work that is this quick is drawn in the same frame as its slider.
_FIRST_PATIENCE = 0.3  # The first picture is also the still one, so it is worth a longer wait.
_DRAG_PAUSE = 0.05  # Before work that replaces unfinished work, so that a drag piles none up.
_NUMBA_PAUSE = 0.6  # Loading Numba would slow the first picture down.


class Pace(Enum):
    """When a job starts, as its pause in seconds."""

    NEEDED = 0.0  # The picture waits a moment for it.
    BATCH = 0.001  # One of a series, with a picture after each.
    QUICK = 0.1  # After the control is answered. The first picture waits for it.
    SLOW = 0.2  # When the hand has stopped, and so not during play.


@dataclass(frozen=True)
class Request:
    """`work(report)` gives the same answer whenever `key` is the same."""

    key: Hashable
    work: Callable[..., Any] = field(compare=False)
    label: str = field(compare=False, default="")
    pace: Pace = field(compare=False, default=Pace.NEEDED)
    share: float = field(compare=False, default=0)


class Answer(NamedTuple):
    """A job's value, or why it was refused. It has neither while it is pending or stopped."""

    value: Any = None
    error: Exception | None = None
    is_stopped: bool = False

    @property
    def is_finished(self) -> bool:
        return self.value is not None or self.error is not None

    @property
    def is_pending(self) -> bool:
        return not (self.is_finished or self.is_stopped)


Answers = Mapping[Request, Answer]


class Jobs:
    """The finished jobs, as one drawing sees them. `asked` notes what it wanted.

    Work is a module's function of hashable arguments, which is how a job is known again.

    >>> jobs = Jobs({})
    >>> jobs.ask("Squaring", pow, 3, 2).is_pending, jobs.cached(pow, 2, 5), len(jobs.asked)
    (True, 32, 2)
    """

    def __init__(
        self, known: Answers, unknown: Callable[[Request], Answer] = lambda _: Answer()
    ) -> None:
        self.asked: dict[Request, Answer] = {}
        self._known = {request: answer for request, answer in known.items() if answer.is_finished}
        self._unknown = unknown

    def ask(
        self,
        label: str,
        work: Callable[..., Any],
        *arguments: Any,
        pace: Pace = Pace.NEEDED,
        share: float = 0,
        key: Hashable = None,
    ) -> Answer:
        """What is known of `work(*arguments, report)`, which returns a value or the host's Slices.

        The drawing is made again when that changes. `label` and `share`, the part of a longer task
        that is done, are for the progress bar. `key` stands for the arguments, if fewer matter.
        """
        request = Request((work, key or arguments), partial(work, *arguments), label, pace, share)
        return self._answer(request, self._unknown)

    def cached(self, work: Callable[..., Any], *arguments: Any) -> Any:
        """`work(*arguments)`, done at once, and kept for as long as drawings ask for it."""
        request = Request((work, arguments), work)
        return self._answer(request, lambda _: Answer(work(*arguments))).value

    def _answer(self, request: Request, unknown: Callable[[Request], Answer]) -> Answer:
        if request not in self.asked:
            self.asked[request] = self._known.get(request) or unknown(request)
        return self.asked[request]


class Runner:
    """Runs the jobs that the latest drawing asked for, and cancels all others.

    `awaited` are those that it lacks. Only they call `on_progress` and `on_end`.
    """

    def __init__(self, on_progress: Callable[[], object], on_end: Callable[[], object]) -> None:
        self.awaited: dict[Request, Job[Any]] = {}
        self._on_progress, self._on_end = on_progress, on_end
        self._stopped: set[Request] = set()
        self._unstarted: list[Callable[[], None]] = []

    def jobs(self, known: Answers, *, is_first: bool, is_patient: bool) -> Jobs:
        """For the next drawing. If it is patient, a job that it needs has a moment to finish."""
        unfinished = {request.label for request, job in self.awaited.items() if not job.ended}
        deadline = monotonic() + is_patient * (_FIRST_PATIENCE if is_first else _PATIENCE)

        def answer(request: Request) -> Answer:
            if request in self._stopped:
                return Answer(is_stopped=True)
            job = self.awaited.get(request)
            if job is None:
                pause = max(request.pace.value, _DRAG_PAUSE * (request.label in unfinished))
                if is_first and request.pace is Pace.QUICK:
                    pause = 0
                elif is_first and pause and is_numba_unloaded():
                    pause = _NUMBA_PAUSE
                job = self._begin(request, pause, deadline)
            if not job.ended:
                return Answer()
            if job.error is not None and not isinstance(job.error, REFUSALS):
                log_failure(request.label, job.error)
            return Answer(job.value, job.error, job.cancelled)

        return Jobs(known, answer)

    def keep_to(self, answers: Answers) -> None:
        """Go on with the jobs that a drawing lacks. Call it once the picture is on its way."""
        jobs = self.awaited
        # The new requests replace equal ones, since a label may have changed.
        wanted = {request: jobs[request] for request in answers if answers[request].is_pending}
        self._stopped = {request for request in answers if answers[request].is_stopped}
        self.awaited = wanted
        for request in jobs.keys() - wanted.keys():
            jobs[request].cancel()
        while self._unstarted:
            self._unstarted.pop(0)()

    def stop(self) -> None:
        self._stopped |= self.awaited.keys()

    def resume(self) -> None:
        self._stopped = set()

    def _begin(self, request: Request, pause: float, deadline: float) -> Job[Any]:
        def tell(listener: Callable[[], object]) -> None:
            if self.awaited.get(request) is job:
                listener()

        on_progress, on_end = partial(tell, self._on_progress), partial(tell, self._on_end)
        job: Job[Any] = Job(request.work, on_progress=on_progress, on_end=on_end)
        if runs_in_place() or (not pause and monotonic() < deadline):
            job.start()
            job.wait(max(deadline - monotonic(), 0))
        else:
            self._unstarted.append(partial(job.start, pause))
        self.awaited[request] = job
        return job


def log_failure(label: str, error: Exception) -> None:
    # A kernel that is shut down in mid-simulation takes the simulator's workers with it.
    if "interpreter shutdown" not in str(error):
        logging.getLogger("aggwidgets").error("%s failed.", label, exc_info=error)
