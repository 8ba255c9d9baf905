"""The one description of a process that every solver takes, and how arguments are read into it."""

from ._arguments import MAX_N, read_kernel, read_merges, read_question, read_time, t_or_time
from ._description import AfterMerges, AtTime, Process, Question

__all__ = [
    "MAX_N",
    "AfterMerges",
    "AtTime",
    "Process",
    "Question",
    "read_kernel",
    "read_merges",
    "read_question",
    "read_time",
    "t_or_time",
]
