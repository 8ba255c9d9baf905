"""Whether it still pays to shorten the interpreter's switch interval while a job runs."""

import threading
from contextlib import nullcontext
from functools import partial

import aggwidgets as aw
from aggwidgets._host import taking_short_turns

from ._harness import Measured, Row, timed


def beside_a_busy_thread(short_turns: bool) -> Measured:
    """The thread runs Python all the time, as one does that imports or compiles."""
    stop, steps = threading.Event(), iter(range(400, 475))

    def spin() -> None:
        while not stop.is_set():
            pass

    def step() -> float:
        widget.t = next(steps)
        return widget.result.mean[1]

    widget = aw.MomentPlot("free_molecular", N=500, t=475, runs=0)
    widget.wait()
    with taking_short_turns() if short_turns else nullcontext():
        threading.Thread(target=spin).start()
        try:
            return timed(step, repeats=21)
        finally:
            stop.set()


ROWS = [
    Row(
        "Drawing `MomentPlot` for a new t, N = 500, beside a busy job",
        partial(beside_a_busy_thread, short_turns=True),
        baseline=partial(beside_a_busy_thread, short_turns=False),
        against="Python's own switch interval",
        speedup=1.5,
    )
]
