"""The peak of a noisy log-likelihood along one parameter, and the interval around it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..formulas._arrays import Floats

# Twice the fall from the peak to the truth is χ² with one degree of freedom: under 3.84 in 95%.
FALL = 1.9207
DEPTH_SHOWN = 5
_MOST_POINTS = 64
_WIDE_RATIO = 50


class Point(NamedTuple):
    """ln P at one value. `is_pinned`: it would be higher but for the other parameter's range."""

    value: float
    stderr: float = 0.0
    is_pinned: bool = False


@dataclass(frozen=True)
class Profile:
    """ln P at rising values `x`, the first and last of which are the ends of the range."""

    x: Floats
    value: Floats
    stderr: Floats
    is_pinned: Floats

    def peak(self) -> tuple[float, Point]:
        """The top of a cubic through the highest points, which evens out their noise."""
        valid = np.flatnonzero(np.isfinite(self.value))
        i = int(self.value.argmax())
        near = valid[np.abs(valid - i) <= 4]
        if len(near) < 5:
            return float(self.x[i]), Point(float(self.value[i]), float(self.stderr[i]))
        x, fall = self.x[near], self.value[i] - self.value[near]
        # A cubic is itself less right the further it reaches.
        error = np.hypot(self.stderr[near], 1e-3 + 0.05 * fall + 0.05 * fall**2)
        cubic = np.polynomial.Polynomial.fit(x, -fall, 3, w=1 / error)
        close = near[(fall <= 3 * (self.stderr[near] + self.stderr[i])) | (np.abs(near - i) <= 1)]
        tried = np.linspace(self.x[close[0]], self.x[close[-1]], 401)
        best = float(tried[cubic(tried).argmax()])
        return best, Point(float(self.value[i] + cubic(best)), float(self.stderr[i]))

    @property
    def ends(self) -> tuple[float, float]:
        """The range, less any ends at which the state is impossible or the kernel invalid."""
        valid = self.x[np.isfinite(self.value)]
        return float(valid[0]), float(valid[-1])

    def interval(self) -> tuple[float, float, bool]:
        """All values within FALL of the peak, allowing for noise; and whether an end is pinned."""
        best, top = self.peak()
        # For a parabola this is a straight line in x.
        depth = np.sqrt(np.maximum(top.value - self.value, 0))
        limit = math.sqrt(FALL + min(top.stderr, 1))
        inside = np.flatnonzero(depth <= limit)

        def end(i: int, outside: int) -> tuple[float, bool]:
            if not 0 <= outside < len(self.x):
                return float(self.x[i]), False
            share = (limit - depth[i]) / (depth[outside] - depth[i])
            return float(self.x[i] + share * (self.x[outside] - self.x[i])), self.is_pinned[i] > 0

        (low, left), (high, right) = end(inside[0], inside[0] - 1), end(inside[-1], inside[-1] + 1)
        return min(low, best), max(high, best), bool(left or right)


def scan(at: Callable[[float], Point], low: float, high: float, *, peak_only: bool) -> Profile:
    """Try values across the range, then halve the gaps that matter until the curve is clear."""
    is_wide = low > 0 and high > _WIDE_RATIO * low
    to_x: Callable[[float], float] = math.exp if is_wide else float
    start, stop = (math.log(low), math.log(high)) if is_wide else (low, high)
    first = np.linspace(start, stop, 7 if peak_only else 9).tolist()
    x = {u: to_x(u) for u in first} | {start: low, stop: high}
    # From the middle outwards: the sooner a high value is known, the less work a low one gets.
    points = {u: at(x[u]) for u in sorted(first, key=lambda u: abs(2 * u - start - stop))}
    while True:
        places = sorted(points)
        columns = np.array([(x[u], *points[u]) for u in places]).T
        u = _next_place(np.array(places), columns[1], columns[2], peak_only)
        if u is None or u in points or len(points) >= _MOST_POINTS:
            return Profile(*columns)
        x[u] = to_x(u)
        points[u] = at(x[u])


def _next_place(u: Floats, value: Floats, stderr: Floats, peak_only: bool) -> float | None:
    i = int(value.argmax())
    if value[i] == -np.inf:
        return None
    fall, width = np.minimum(value[i] - value, 1e6), np.diff(u)
    matters = np.minimum(fall[:-1], fall[1:]) < (0.5 if peak_only else FALL + 1)
    beside_peak = np.isin(np.arange(len(width)), [i - 1, i])
    window = width[matters].sum()
    step = np.abs(np.diff(fall)) - 3 * np.minimum(stderr[:-1], stderr[1:])
    is_steep = step > np.where(beside_peak, 0.5 if peak_only else 0.2, np.inf if peak_only else 2)
    # Two points of one height can have the peak between them. A cliff never gets less steep.
    is_coarse = width > window / (3.5 if peak_only else 7)
    open_ = matters & (is_coarse | (is_steep & (width > 1e-3 * window)))
    if not open_.any():
        return None
    gap = int(np.where(open_, width + beside_peak * window, 0).argmax())
    return float(u[gap] + u[gap + 1]) / 2
