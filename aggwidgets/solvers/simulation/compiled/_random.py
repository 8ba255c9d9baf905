"""Random numbers for the compiled loops: one SFC64 stream for each (seed, run).

A stream is a tuple of four words, which each draw takes and hands back, so that it stays in
registers. NumPy's `SFC64` is the same generator, but costs microseconds to seed: more than a run.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...._host._jit import jit

Stream = tuple[np.uint64, np.uint64, np.uint64, np.uint64]

u64 = np.uint64
_GOLDEN = u64(0x9E3779B97F4A7C15)
_HALF = u64(32)
_LOW_HALF = u64(0xFFFFFFFF)

# Helpers are only called from compiled code, so the wrappers for Python would be compiled in vain.
# Inlined, they keep the stream in registers and count no references: a merge takes half the time.
helper = jit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, _nrt=False)


@helper
def _scramble(z: np.uint64) -> np.uint64:
    """SplitMix64's finaliser. It is one to one, so no two runs of a seed begin alike."""
    z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
    return z ^ (z >> u64(31))


@helper
def stream_of(key: NDArray[np.uint64], run: int) -> Stream:
    """The stream of one run. `key` is three words made from the seed."""
    step = u64(run) * _GOLDEN
    return _scramble(key[0] + step), _scramble(key[1] + step), _scramble(key[2] + step), u64(1)


@helper
def bits(stream: Stream) -> tuple[np.uint64, Stream]:
    """64 random bits."""
    a, b, c, counter = stream
    word = a + b + counter
    turned = (c << u64(24)) | (c >> u64(40))
    return word, (b ^ (b >> u64(11)), c + (c << u64(3)), turned + word, counter + u64(1))


@helper
def uniform(stream: Stream) -> tuple[np.float64, Stream]:
    """A float in [0, 1)."""
    word, stream = bits(stream)
    return np.int64(word >> u64(11)) * 2.0**-53, stream


@helper
def two_below(m: int, n: int, stream: Stream) -> tuple[np.int64, np.int64, Stream]:
    """Independent, exactly uniform integers in 0..m−1 and 0..n−1, for m, n < 2^32.

    Lemire's method: the high half of (32 random bits) × m, drawn again in the rare case that the
    low half is among the 2^32 mod m values that would favour some outcomes.
    """
    while True:
        word, stream = bits(stream)
        x, y = (word >> _HALF) * u64(m), (word & _LOW_HALF) * u64(n)
        low_x, low_y = x & _LOW_HALF, y & _LOW_HALF
        if (low_x >= u64(m) and low_y >= u64(n)) or (
            low_x >= u64(1 << 32) % u64(m) and low_y >= u64(1 << 32) % u64(n)
        ):
            return np.int64(x >> _HALF), np.int64(y >> _HALF), stream


def _ziggurat() -> NDArray[np.float64]:
    """The widths of 256 layers of equal area under e^{−x}. The lowest stands for the tail too."""
    edge = 7.69711747013104972
    widths, area = [edge + 1, edge], (edge + 1) * math.exp(-edge)
    for _ in range(254):
        widths.append(-math.log(area / widths[-1] + math.exp(-widths[-1])))
    return np.array([*widths, 0.0])


_WIDTHS = _ziggurat()
_HEIGHTS, _UNITS = np.exp(-_WIDTHS), _WIDTHS * 2.0**-53


@helper
def _point(stream: Stream) -> tuple[np.float64, np.uint64, Stream]:
    word, stream = bits(stream)
    layer = word & u64(255)
    return np.int64(word >> u64(11)) * _UNITS[layer], layer, stream


@jit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _at_the_edge(x: float, layer: np.uint64, stream: Stream) -> tuple[float, Stream]:
    """The one point in 45 that may lie above the curve."""
    passed = 0.0
    while x >= _WIDTHS[layer + u64(1)]:
        if layer == 0:  # The tail is the same distribution, moved along.
            passed += _WIDTHS[1]
        else:
            u, stream = uniform(stream)
            if _HEIGHTS[layer] + u * (_HEIGHTS[layer + u64(1)] - _HEIGHTS[layer]) < math.exp(-x):
                break
        x, layer, stream = _point(stream)
    return passed + x, stream


@helper
def exponential(stream: Stream) -> tuple[np.float64, Stream]:
    """A wait of mean 1, by Marsaglia and Tsang's ziggurat: a logarithm costs more than a merge."""
    x, layer, stream = _point(stream)
    if x >= _WIDTHS[layer + u64(1)]:
        x, stream = _at_the_edge(x, layer, stream)
    return x, stream
