"""The two words that a compiled loop shares with the thread that waits for it."""

import numpy as np
from numpy.typing import NDArray

STOP, MERGES = 0, 1


def new_watch() -> NDArray[np.int64]:
    """[STOP] is set by the waiting thread, and [MERGES] is counted up by the loop."""
    return np.zeros(2, np.int64)
