"""What the compiled loops are given.

An argument that may be None is never a field here, since Numba leaves out the code for an absent
argument, but not for an absent field.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Sizes32 = NDArray[np.uint32]
Words = NDArray[np.int64]


class Batch(NamedTuple):
    """The runs first..last−1, of at most t merges each."""

    key: NDArray[Any]  # Three 64-bit words made from the seed.
    first: int
    last: int
    t: int
    out: Words  # For the codes of the last states.
    watch: Words


class Trace(NamedTuple):
    """If `timed`, a run stops when its clock reaches `limit`. If `logged`, the rest is its Log."""

    timed: bool
    limit: float
    logged: bool
    sizes: Sizes32
    times: Floats
    ends: Words


class Clusters(NamedTuple):
    """A list of all the clusters."""

    start: Sizes32  # Their sizes at the start, largest first.
    size: Sizes32
    n: Sizes32  # Zeros, by size, for counting in.


class Forest(NamedTuple):
    """A union–find forest, which says what cluster each monomer is in."""

    owner: Sizes32  # By monomer, its cluster at the start.
    parent: Sizes32  # By cluster, one that it has become part of, or itself.
    listed: Sizes32  # The loop's own list of what to draw from.


class Classes(NamedTuple):
    """The clusters by size, as `_general.py` explains."""

    start_codes: Words
    start_places: Words  # Where each run's codes begin, and the last end. Empty if all share them.
    size: Sizes32
    row: Sizes32
    n: Floats
    U: Floats
    running: Floats
    rate: Floats


class Thinning(NamedTuple):
    rate: Floats  # K[s, g].
    peak: Floats  # At [m], the largest rate among sizes up to m.


class Breaking(NamedTuple):
    """The arrays of a `Splits`."""

    total: Floats
    first: NDArray[np.intp]
    marks: Floats
    top: int


class Cached(NamedTuple):
    """The arrays of a `RateCache`."""

    codes: Words
    values: Floats
    logs: Floats
    stride: int
