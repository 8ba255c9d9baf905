"""The ways to interleave several clusters' merges in time, and their number W_t: Eq. (14)."""

from math import factorial, prod

from .._errors import OutOfReachError
from ._state import Sizes, as_state

MOST_STEPS_COUNTED = 100_000


def count_orderings(sizes: Sizes) -> int:
    """Ways to interleave the clusters' merges in time: W_t, Eq. (14).

    >>> count_orderings([4, 3])
    10
    """
    state = as_state(sizes)
    if state.t > MOST_STEPS_COUNTED:
        raise OutOfReachError(
            f"These sizes take more than {MOST_STEPS_COUNTED:,} merges, which is too many to "
            "count exactly. Give smaller sizes."
        )
    return factorial(state.t) // prod(factorial(g - 1) ** n for g, n in state.counts.items())
