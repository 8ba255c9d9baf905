"""The error for a run that can't go on."""

from ..._errors import StuckError
from ...counting._state import State
from .._problem import Problem


def dead_end(problem: Problem, state: State) -> StuckError:
    """Say where a run stuck, and how to get round it."""
    step = problem.start.k - state.k
    way_out = f"Give t of at most {step:,}, or" if step else "Give another start, or"
    return StuckError(
        f"The process gets stuck: with the kernel {problem.kernel}, no pair can merge in {state}, "
        f"reached after {step:,} of t = {problem.t:,} merges. {way_out} a kernel that is above "
        "zero for some pair of those sizes."
    )
