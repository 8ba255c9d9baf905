"""Which solver takes which kind of process. What depends on sizes or rates, each says itself."""

import math

from ..._checks import shown
from ..._errors import InputError
from ._amounts import Amounts
from ._description import AtTime, Question


def check_scope(solver: str, question: Question) -> None:
    """Refuse a kind of process that this solver doesn't take, and name one that does."""
    on_clock = isinstance(question, AtTime)
    if solver != "mean_field" and (question.source or question.sink):
        raise InputError(
            f"{solver} follows a closed box of N monomers, so it takes no source or sink. Use "
            "mean_field, which takes both."
        )
    if solver != "mean_field" and isinstance(question.start, Amounts):
        raise InputError(
            f"start = {shown(dict(question.start.counts))} won't do: {solver} follows each "
            "cluster, so give a whole number for each count. Only mean_field takes fractions."
        )
    if solver == "simulate" and question.breaks and question.when == {"time": math.inf}:
        raise InputError(
            "simulate can't run for ever: give a long but finite time, and see that a longer one "
            "changes nothing. For the state at rest itself, use solve (to N = 50) or predict."
        )
    if solver == "predict" and on_clock and question.schedule:
        raise InputError(
            "predict counts merges, so it takes no schedule by the clock. Use solve, simulate or "
            'mean_field, or give a schedule by merges, with weights="mended".'
        )
