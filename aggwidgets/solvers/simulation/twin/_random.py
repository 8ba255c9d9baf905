"""Random numbers that depend only on the seed, the run and their place in the run.

So a run comes out the same whichever runs are made beside it. This is SplitMix64, whose nth number
is a scrambled multiple of n, and so needs none of those before it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....formulas._arrays import Floats

Words = NDArray[np.uint64]

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def _scramble(z: Any) -> Words:
    z = (z ^ (z >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> 27)) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> 31)


def streams_of(seed: np.random.SeedSequence, runs: range) -> Words:
    """One word for each run, which stands for its whole stream."""
    key = seed.generate_state(1, np.uint64)
    return _scramble(key + np.arange(runs.start, runs.stop, dtype=np.uint64) * _GOLDEN)


def uniforms(streams: Words, places: range) -> Floats:
    """At [place, run], the number at that place in the run's stream: above 0 and below 1."""
    offsets = np.arange(places.start, places.stop, dtype=np.uint64) * _GOLDEN
    words = _scramble(streams + offsets[:, None])
    return ((words >> 12).view(np.int64) + 0.5) * 2.0**-52
