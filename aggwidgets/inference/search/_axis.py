"""Where in a parameter's range the kernel changes, which is where a search must look.

1 + B(s+g) does nearly all of its changing below B = 1, however far the range goes on. The kernel's
shape shows that at a small part of the cost of a likelihood, and whatever the parameter's units.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...formulas._arrays import Floats

_LANDMARKS = (0.0, 1.0, -1.0)
_MOST_SHAPES = 100
# Of all the change in shape: the most in an eighth of an even range, and in a step of the map.
_EVEN_SHARE, _STEP_SHARE = 0.4, 1 / 16


@dataclass(frozen=True)
class Axis:
    """A range, with a coordinate u that is even near `centre`, and logarithmic beyond `scale`.

    With no scale, u is the parameter itself. `change` is how far the kernel has changed at each x.
    """

    low: float
    high: float
    x: Floats
    change: Floats
    centre: float = 0.0
    scale: float | None = None

    @property
    def unit(self) -> float:
        """A step in u over which a likelihood may bend much, even where it is nearly level."""
        return 1 if self.scale else math.inf

    def u_at(self, x: float) -> float:
        return math.asinh((x - self.centre) / self.scale) if self.scale else x

    def x_at(self, u: float) -> float:
        ends = {self.u_at(end): end for end in (self.low, self.high)}
        return ends.get(u, self.centre + self.scale * math.sinh(u) if self.scale else u)

    def at_share(self, share: float) -> float:
        """The value by which the kernel has done this share of its changing."""
        return float(np.interp(share * self.change[-1], self.change, self.x))

    def spread(self, count: int) -> list[float]:
        """The range's ends, and values between them whose kernels differ about equally."""
        if not self.scale:
            return np.linspace(self.low, self.high, count).tolist()
        return sorted({self.low, self.high, *map(self.at_share, np.linspace(0, 1, count)[1:-1])})


def axis_for(shape: Callable[[float], Floats | None], low: float, high: float) -> Axis:
    """`shape` gives numbers that describe the kernel at a value, or None if there is no kernel."""
    even, plain = np.linspace(low, high, 9), Axis(low, high, np.array([low, high]), np.arange(2.0))
    shapes = {x: shape(x) for x in {*even.tolist(), *(x for x in _LANDMARKS if low < x < high)}}
    x, steps, is_border = _steps(shapes)
    eighths = np.diff(np.interp(even, x, np.append(0, steps.cumsum())))
    if not is_border.any() and eighths.max() + 1e-12 < _EVEN_SHARE * steps.sum():
        return plain
    # A kernel may change and change back within one gap. That is likeliest near 0.
    origin, offsets = min(max(0, low), high), (high - low) * 0.25 ** np.arange(2, 12)
    shapes |= {
        x: shape(x) for x in (origin + np.append(offsets, -offsets)).tolist() if low < x < high
    }
    x, steps, is_border = _steps(shapes)
    while len(shapes) < _MOST_SHAPES:
        widths, most = np.diff(x), _STEP_SHARE * steps.sum()
        finest = widths[steps > most / 4].min(initial=high - low)
        is_open = (steps > most + 1e-12) | (is_border & (widths > finest / 2))
        is_open &= widths > 1e-10 * np.abs(x[1:])
        if not is_open.any():
            break
        gap = np.where(is_open, widths, 0).argmax()
        middle = float(x[gap] + x[gap + 1]) / 2
        shapes[middle] = shape(middle)
        x, steps, is_border = _steps(shapes)
    if steps.sum() <= 1e-12:
        return plain
    speeds = steps / np.diff(x)
    fastest = speeds.argmax()
    scale = steps.sum() / speeds[fastest] / 4
    return Axis(low, high, x, np.append(0, steps.cumsum()), float(x[fastest]), float(scale))


def _steps(shapes: dict[float, Floats | None]) -> tuple[Floats, Floats, np.ndarray]:
    """The values in order; the change in shape across each gap; the gaps where kernels run out."""
    x = sorted(shapes)
    is_valid = np.array([shapes[value] is not None for value in x])
    steps = np.zeros(len(x) - 1)
    if is_valid.any():
        rows = np.array([shapes[value] for value in x if shapes[value] is not None])
        changes = np.sqrt(np.mean(np.diff(rows, axis=0) ** 2, axis=1))
        steps[np.flatnonzero(is_valid)[:-1]] = changes
    return np.array(x), steps * (is_valid[1:] & is_valid[:-1]), is_valid[1:] != is_valid[:-1]
