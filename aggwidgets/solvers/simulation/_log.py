"""The merges of some runs in order, and the times at which they are read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Log(NamedTuple):
    """The runs lie end to end. Sizes and times are in the plan's own units."""

    sizes: NDArray[np.uint32]  # At [i], the two sizes that merge i joined.
    times: NDArray[np.float64]  # At [i], when it happened, if the runs are on a clock.
    ends: NDArray[np.int64]  # At [run], the number of merges up to the end of that run.


class Stops(NamedTuple):
    """The rising times at which runs are looked at, and then infinity."""

    times: NDArray[np.float64]
    guide: NDArray[np.uint32]  # At [int(time × scale)], a stop from which to search for it.
    scale: float
