"""How the compiled loops report: their final states, and their progress within a run."""

from .._tally import SIZE_SHIFT
from .._watch import MERGES, STOP
from ._random import helper
from ._records import Sizes32, Words


@helper
def told_to_stop(watch: Words, step: int) -> bool:
    """Every few thousand merges of a run, show the caller the count and look at its flag."""
    if step & 4095 != 4095:
        return False
    watch[MERGES] += 4096
    return watch[STOP] != 0


@helper
def record(clusters: Sizes32, k: int, n: Sizes32, out: Words, used: int) -> int:
    """Append a code for each (s, n_s) among the first k clusters. `n` is zero before and after."""
    first = used
    for i in range(k):
        s = clusters[i]
        out[used] = s
        used += n[s] == 0  # An addition, since the processor couldn't predict a branch.
        n[s] += 1
    for i in range(first, used):
        s = out[i]
        out[i] = (s << SIZE_SHIFT) | n[s]
        n[s] = 0
    return used
