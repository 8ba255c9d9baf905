"""The peak of a noisy log-likelihood along one parameter, and the interval around it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._host import Slices
from .._likelihood import COLLAPSED_STDERR, allowance
from ..chains._sampling import TRUSTED_STDERR
from ._axis import Axis

# Twice the fall from the peak to the truth is χ² with one degree of freedom: under 3.84 in 95%.
FALL = 1.9207
DEPTH_SHOWN = 5
_MOST_POINTS = 64


class Point(NamedTuple):
    """ln P at one value.

    Attributes:
        is_reliable: False if it may be too low by more than its error.
        can_improve: it is a quick estimate, and more work would lower its error.
        is_pinned: it would be higher but for the other parameter's range.
    """

    value: float
    stderr: float = 0.0
    is_reliable: bool = True
    can_improve: bool = False
    is_pinned: bool = False


class Profile:
    """ln P at rising values `x`, the first and last of which are the ends of the range."""

    def __init__(self, axis: Axis, points: dict[float, Point]) -> None:
        self.axis, self.x = axis, np.array(sorted(points))
        self.points = [points[x] for x in self.x]
        self.u = np.array([axis.u_at(x) for x in self.x])
        self.value, self.stderr = np.array([point[:2] for point in self.points]).T
        self.highest = int(self.value.argmax())

    def peak(self) -> tuple[float, Point]:
        """The top of a cubic through the highest points, which evens out their noise."""
        i, valid = self.highest, np.flatnonzero(np.isfinite(self.value))
        near, top = valid[np.abs(valid - i) <= 4], self.points[i]
        if len(near) < 5:
            return float(self.x[i]), top
        u, fall = self.u[near], np.minimum(top.value - self.value[near], 1e3)
        # A cubic is itself less right the further it reaches.
        reach = 1e-3 + 0.05 * (fall + fall**2 + ((u - self.u[i]) / self.axis.unit) ** 4)
        error = np.hypot(self.stderr[near], reach)
        cubic, _ = np.polynomial.Polynomial.fit(u, -fall, 3, w=1 / error, full=True)
        is_beside = np.abs(near - i) <= 1
        close = near[(fall <= 3 * (self.stderr[near] + top.stderr)) | is_beside]
        tried = np.linspace(self.u[close[0]], self.u[close[-1]], 401)
        best = float(tried[cubic(tried).argmax()])
        # At a cliff, or a kink, it overshoots by more than the points beside the peak allow.
        if cubic(best) > 3 * top.stderr + min(fall[is_beside].max() / 2, 0.25) + 1e-3:
            return float(self.x[i]), top
        return self.axis.x_at(best), top._replace(value=top.value + float(cubic(best)))

    @property
    def ends(self) -> tuple[float, float]:
        """The range, less any ends at which the state is impossible or the kernel invalid."""
        valid = self.x[np.isfinite(self.value)]
        return float(valid[0]), float(valid[-1])

    def contenders(self, fall: float) -> list[int]:
        """The points that may be within `fall` of the peak, the nearest to it first.

        A value that is only a lower bound can't rule its point out. But the search takes ln P not
        to rise again, unseen, beyond a point that is surely too low.
        """
        level, found = self.value[self.highest] - fall, [self.highest]
        for outwards in range(self.highest - 1, -1, -1), range(self.highest + 1, len(self.x)):
            has_fallen = False
            for i in outwards:
                value, stderr, is_reliable, *_ = self.points[i]
                if has_fallen:
                    margin = 2 * min(stderr, TRUSTED_STDERR)
                elif is_reliable or stderr <= COLLAPSED_STDERR:
                    margin = 2 * allowance(stderr)
                else:
                    margin = math.inf
                if value + margin >= level:
                    found.append(i)
                else:
                    has_fallen = True
        return sorted(found, key=lambda i: abs(i - self.highest))

    def doubtful(self, fall: float) -> list[int]:
        return [i for i in self.contenders(fall) if not self.points[i].is_reliable]

    def interval(self) -> tuple[float, float, bool]:
        """All values within FALL of the peak, allowing for noise; and whether an end is pinned."""
        best, top = self.peak()
        # For a parabola this is a straight line in u.
        depth = np.sqrt(np.maximum(top.value - self.value, 0))
        limit = math.sqrt(FALL + min(top.stderr, 1))
        doubtful = self.doubtful(FALL)
        inside = sorted({self.highest, *np.flatnonzero(depth <= limit), *doubtful})

        def end(i: int, outside: int) -> tuple[float, bool]:
            if not 0 <= outside < len(self.x):
                return float(self.x[i]), False
            share = 1 if i in doubtful else (limit - depth[i]) / (depth[outside] - depth[i])
            if share == 0 or depth[outside] == math.inf:
                return float(self.x[i]), self.points[i].is_pinned
            u = self.u[i] + share * (self.u[outside] - self.u[i])
            return self.axis.x_at(float(u)), self.points[i].is_pinned

        (low, left), (high, right) = end(inside[0], inside[0] - 1), end(inside[-1], inside[-1] + 1)
        return min(low, best), max(high, best), left or right

    def next_value(self, *, peak_only: bool) -> float | None:
        """The middle of the gap that most needs a point, or None if the curve is clear."""
        i, width = self.highest, np.diff(self.u)
        if self.value[i] == -np.inf or len(self.x) >= _MOST_POINTS:
            return None
        fall = np.minimum(self.value[i] - self.value, 1e6)
        least, most = np.minimum(fall[:-1], fall[1:]), np.maximum(fall[:-1], fall[1:])
        matters = least < (0.5 if peak_only else FALL + 1)
        beside_peak = np.isin(np.arange(len(width)), [i - 1, i])
        window = width[matters].sum()
        step = most - least - 3 * np.minimum(self.stderr[:-1], self.stderr[1:])
        steepest = (
            np.where(beside_peak, 0.5, np.inf) if peak_only else np.where(beside_peak, 0.2, 2)
        )
        # A cliff never gets less steep, and one beside a rough estimate may not be there at all.
        is_rough = np.array([point.can_improve for point in self.points])
        finest = min(window, 4 * self.axis.unit) / np.where(is_rough[1:] | is_rough[:-1], 16, 1000)
        is_steep = (step > steepest) & (width > finest)
        # Two points of one height can have the peak between them.
        is_coarse = width > window / (3.5 if peak_only else 7)
        decides = beside_peak if peak_only else beside_peak | ((least <= FALL) & (most > FALL))
        is_coarse |= decides & (width > self.axis.unit * (0.6 if peak_only else 0.25))
        is_open = matters & (is_coarse | is_steep)
        if not is_open.any():
            return None
        gap = int(np.where(is_open, width + beside_peak * window, 0).argmax())
        x = self.axis.x_at(float(self.u[gap] + self.u[gap + 1]) / 2)
        return x if self.x[gap] < x < self.x[gap + 1] else None


def scan(
    at: Callable[[float, bool], Slices[Point]], axis: Axis, *, peak_only: bool, careful: bool = True
) -> Slices[Profile]:
    """Try values across the range, then halve the gaps that matter until the curve is clear.

    `at(x, careful)` gives ln P. Only a point that may change the outcome is worked out with care.
    """
    points = {}
    for first in axis.spread(7 if peak_only else 9):
        points[first] = yield from at(first, False)
    while True:
        profile = Profile(axis, points)
        if (x := profile.next_value(peak_only=peak_only)) is not None:
            points[x] = yield from at(x, False)
            continue
        contenders = profile.contenders(0 if peak_only else FALL) if careful else []
        rough = [float(profile.x[i]) for i in contenders if profile.points[i].can_improve]
        if not rough:
            return profile
        points[rough[0]] = (yield from at(rough[0], True))._replace(can_improve=False)
