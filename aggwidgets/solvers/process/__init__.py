"""The one description of a process that every solver takes, and how arguments are read into it."""

from ._amounts import Amounts
from ._arguments import (
    MAX_N,
    read_kernel,
    read_merges,
    read_question,
    read_questions,
    read_time,
    t_or_time,
)
from ._breaks import Bonds, Breaks, BreaksLike
from ._description import AfterMerges, AtTime, Process, Question
from ._schedule import Schedule, Stage
from ._scope import check_scope

__all__ = [
    "MAX_N",
    "AfterMerges",
    "Amounts",
    "AtTime",
    "Bonds",
    "Breaks",
    "BreaksLike",
    "Process",
    "Question",
    "Schedule",
    "Stage",
    "check_scope",
    "read_kernel",
    "read_merges",
    "read_question",
    "read_questions",
    "read_time",
    "t_or_time",
]
