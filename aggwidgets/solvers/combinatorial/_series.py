"""Power series with positive coefficients, cut off after z^t, and their powers.

Products are direct sums. An FFT would be faster, but its error is absolute: it would put noise in
the tails that students plot on a log axis.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from ..._host import checkpoint
from ...formulas._arrays import Floats

_BLOCK = 256


class Series(Protocol):
    def one(self) -> Self: ...

    def __mul__(self, other: Self) -> Self: ...

    def in_product(self, other: Self, degree: int) -> Any:
        """One coefficient of self·other, or its logarithm, without forming the rest."""


_S = TypeVar("_S", bound=Series)


def power(series: _S, k: int, tick: Callable[[float], object] = lambda share: None) -> _S:
    """series^k by repeated squaring. `tick` hears the share of the work done."""
    result, bits = series if k else series.one(), f"{k:b}"[1:]
    for done, bit in enumerate(bits, 1):
        result = result * result
        if bit == "1":
            result = result * series
        tick(done / len(bits))
    return result


def in_powers(series: _S, first: int, degrees: Sequence[int]) -> list[Any]:
    """[z^degrees[i]] series^(first + i) for each i, from about 2√len(degrees) products."""
    stride = math.isqrt(len(degrees) - 1) + 1
    small = [series.one(), series]
    for _ in range(stride - 1):
        small.append(small[-1] * series)
    large, found = power(series, first), []
    for i, degree in enumerate(degrees):
        if i and i % stride == 0:
            large = large * small[stride]
        found.append(large.in_product(small[i % stride], degree))
    return found


class Band:
    """Coefficients that are probabilities, of which only the run above 1e-300 is kept.

    They are stored times 1e150, so that no product underflows: that is slow on many processors.
    """

    SCALE = 2.0**498
    # What the dropped terms add up to is far below this, so larger coefficients have all digits.
    TRUSTED = 1e-280

    def __init__(self, values: Floats, lowest: int, t: int) -> None:
        if len(values) and not (values[0] and values[-1]):
            kept = np.flatnonzero(values)
            begin, end = (int(kept[0]), int(kept[-1]) + 1) if len(kept) else (0, 0)
            values, lowest = values[begin:end], lowest + begin
        self.values, self.lowest, self.t = values, lowest, t

    @classmethod
    def from_logs(cls, logs: Floats) -> Self:
        values = np.exp(np.maximum(logs, -700)) * cls.SCALE
        return cls(np.where(logs > -690, values, 0), 0, len(logs) - 1)

    def one(self) -> Self:
        return type(self)(np.array([self.SCALE]), 0, self.t)

    def __mul__(self, other: Self) -> Self:
        checkpoint()
        lowest = self.lowest + other.lowest
        room = max(0, self.t + 1 - lowest)
        a, b = self.values[:room], other.values[:room]
        values = _lowest_terms(a, b, room) if len(a) and len(b) else np.zeros(0)
        values[values < 1] = 0
        return type(self)(values / self.SCALE, lowest, self.t)

    def in_product(self, other: Self, degree: int) -> float:
        d = degree - self.lowest - other.lowest
        begin, end = max(0, d - len(other.values) + 1), min(len(self.values), d + 1)
        if begin >= end:
            return -math.inf
        total = self.values[begin:end].dot(other.values[d - end + 1 : d - begin + 1][::-1])
        return (
            math.log(total / self.SCALE**2) if total > self.TRUSTED * self.SCALE**2 else -math.inf
        )

    def logs(self) -> Floats:
        logs, values = np.full(self.t + 1, -np.inf), self.values / self.SCALE
        np.log(values, out=logs[self.lowest :][: len(values)], where=values > self.TRUSTED)
        return logs


def _lowest_terms(a: Floats, b: Floats, count: int) -> Floats:
    """`np.convolve(a, b)[:count]`, without the work on the terms that are cut off.

    Neither a nor b may be longer than `count`.
    """
    whole = len(a) + len(b) - 1
    if whole <= count + _BLOCK:
        return np.convolve(a, b)[:count]
    terms, padded, backwards = np.empty(count), np.zeros(count + _BLOCK), b[::-1].copy()
    padded[_BLOCK : _BLOCK + len(a)] = a
    for low in range(0, count, _BLOCK):
        high = min(count, low + _BLOCK)
        first, stop = max(0, low - len(a) + 1), min(len(b), high)  # The part of b that matters.
        window = padded[_BLOCK + low - stop + 1 : _BLOCK + high - first]
        terms[low:high] = np.correlate(window, backwards[len(b) - stop : len(b) - first])
    return terms


class LogSeries:
    """Coefficients of any range, as logarithms. Much slower than a Band."""

    def __init__(self, logs: Floats) -> None:
        self._logs = logs

    @classmethod
    def from_logs(cls, logs: Floats) -> Self:
        return cls(logs)

    def one(self) -> Self:
        return type(self)(np.append(0.0, np.full(len(self._logs) - 1, -np.inf)))

    def __mul__(self, other: Self) -> Self:
        checkpoint()
        return type(self)(np.array([self.in_product(other, d) for d in range(len(self._logs))]))

    def in_product(self, other: Self, degree: int) -> float:
        return log_sum(self._logs[: degree + 1] + other._logs[degree::-1])

    def logs(self) -> Floats:
        return self._logs


def log_sum(logs: Floats) -> float:
    """ln Σ exp(logs)."""
    top = float(logs.max())
    return top + math.log(np.exp(np.maximum(logs - top, -700)).sum()) if top > -np.inf else top
