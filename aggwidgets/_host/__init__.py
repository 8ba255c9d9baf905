"""What the Python that runs us has: threads, libraries, memory, processors and a clock.

No other module asks the platform these questions. Compiled loops import `jit` from `._jit`, which
loads Numba, and so isn't imported here.
"""

from ._abilities import MissingLibraryError, cpu_time, has, has_numba, has_threads, need
from ._forking import Lock
from ._jobs import (
    Job,
    Report,
    Slices,
    checkpoint,
    finish,
    runs_in_place,
    stretched,
    taking_short_turns,
)
from ._notebook import is_cell_running, is_numba_unloaded, is_run_unattended
from ._resources import available_memory, format_bytes, usable_cpus

__all__ = [
    "Job",
    "Lock",
    "MissingLibraryError",
    "Report",
    "Slices",
    "available_memory",
    "checkpoint",
    "cpu_time",
    "finish",
    "format_bytes",
    "has",
    "has_numba",
    "has_threads",
    "is_cell_running",
    "is_numba_unloaded",
    "is_run_unattended",
    "need",
    "runs_in_place",
    "stretched",
    "taking_short_turns",
    "usable_cpus",
]
