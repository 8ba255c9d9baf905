"""A chart's axis: its range, its ticks, and where a value falls on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .text._numbers import number, power_of_ten

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Axis:
    """An end left as None is fitted to the data, and rounded so that it seldom moves.

    `label` takes subscripts, as in "⟨n_s⟩". `whole` keeps ticks to whole numbers. A fitted log
    axis spans at most `decades`.
    """

    label: str = ""
    low: float | None = None
    high: float | None = None
    log: bool = False
    whole: bool = False
    decades: int = 8

    def fitted(self, data: Sequence[Floats]) -> "Scale":
        values = np.concatenate([np.empty(0), *data])
        values = values[np.isfinite(values) & (np.abs(values) < 1e300)]
        if self.log:
            return self._fitted_log(values[values > 1e-290])
        low = float(values.min(initial=0)) if self.low is None else self.low
        high = float(values.max(initial=max(low, 0))) if self.high is None else self.high
        if high - low < 1e-290:
            high = low + 1
        step = _round_step((high - low) / 5, self.whole)
        low = math.floor(low / step + 1e-9) * step if self.low is None else low
        high = math.ceil(high / step - 1e-9) * step if self.high is None else high
        return Scale(self, low, high)

    def _fitted_log(self, values: Floats) -> "Scale":
        top = math.log10(values.max()) if values.size else 0
        high = math.ceil(top - 1e-9) if self.high is None else math.log10(self.high)
        if self.low is not None:
            low = math.log10(self.low)
            return Scale(self, low, high if high > low else low + 1)
        bottom = math.floor(math.log10(values.min()) + 1e-9) if values.size else high
        return Scale(self, min(max(bottom, high - self.decades), high - 1), high)


@dataclass(frozen=True)
class Scale:
    """An axis with both ends known. On a log axis they are powers of ten."""

    axis: Axis
    low: float
    high: float

    def share(self, values: ArrayLike) -> Floats:
        """0 at the low end and 1 at the high end. Far outside, the value is only kept outside."""
        at = np.asarray(values, dtype=float)
        with np.errstate(all="ignore"):
            at = np.log10(np.maximum(at, 0)) if self.axis.log else at
            return np.clip((at - self.low) / (self.high - self.low), -20, 20)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """At most about `most` round values, each with its label."""
        span = self.high - self.low
        if not self.axis.log:
            step = _round_step(span / most, self.axis.whole)
            return [(i * step, number(i * step, 6)) for i in self._multiples(step)]
        if span <= most / 3:
            decades = range(math.floor(self.low), math.ceil(self.high) + 1)
            values = (m * 10.0**power for power in decades for m in (1, 2, 5))
            return [(v, number(v)) for v in values if -1e-9 <= self.share(v) <= 1 + 1e-9]
        stride = int(_round_step(span / (most + 2), whole=True))
        powers = [i * stride for i in self._multiples(stride)]
        plain = all(-3 <= power <= 4 for power in powers)
        return [(10.0**p, number(10.0**p, 6) if plain else power_of_ten(p)) for p in powers]

    def _multiples(self, step: float) -> range:
        return range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)


def error_bar(y: Floats, error: Floats, *, log: bool) -> tuple[Floats, Floats]:
    """A bar's ends. On a log axis it is ln y ± error/y, so that none runs off to zero."""
    if not log:
        return y - error, y + error
    factor = np.exp(np.minimum(error / np.where(y > 0, y, np.inf), 50))
    return y / factor, y * factor


def round_up(value: float) -> float:
    """The next of a few round values a decade, for an axis that shouldn't move at every step.

    >>> round_up(37), round_up(100), round_up(101)
    (40.0, 100.0, 150.0)
    """
    return _next_of(value, (1, 1.5, 2, 3, 4, 6, 8, 10))


def _round_step(least: float, whole: bool) -> float:
    return _next_of(max(least, 1) if whole else least, (1, 2, 5, 10))


def _next_of(value: float, mantissas: Sequence[float]) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(m * decade for m in mantissas if m * decade >= value * (1 - 1e-9))
