"""The weights y_g = ω_g/g! in float64, however far they run outside its range.

Eq. (31) reads (g−1) y_g = ½ Σ_h K(h, g−h) y_h y_{g−h}, a sum of positive terms.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..._errors import KernelError
from ..._host import Lock
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from .._progress import Report

LN2 = math.log(2)

_PAIRS_AT_ONCE = 64_000
_AHEAD = 24
_TAME = 300  # Three factors within 2^±300 multiply without leaving float64's range.
_STEEPEST = 2e5  # Past this, the rounding of ln K leaves too few digits of K.
_KERNELS_KEPT = 16


def on_grid(slope: float) -> float:
    """A multiple of 2^−20, so that sums and whole multiples of it have no rounding error."""
    return round(slope * 2**20) / 2**20


@dataclass
class Weights:
    """y_g = mantissa[g] · 2^exponent[g]. Unlike ln y_g, this loses no digits as y_g grows."""

    mantissa: Floats
    exponent: Floats  # On the grid, and −inf where y_g = 0.
    has_zero_rates: bool = False
    steep_from: float = math.inf  # The first size whose leading term has |ln K| past _STEEPEST.

    @property
    def largest(self) -> int:
        return len(self.mantissa) - 1

    def logs(self, largest: int, slope: float = 0.0, shift: float = 0.0) -> Floats:
        """ln(y_g · 2^(slope·g − shift)) for g = 0..largest."""
        g, part = np.arange(largest + 1.0), slice(largest + 1)
        with np.errstate(divide="ignore"):
            return np.log(self.mantissa[part]) + LN2 * (self.exponent[part] + slope * g - shift)


_known: dict[tuple[Kernel, int], Weights] = {}
_lock = Lock()


def weights(K: Kernel, largest: int, unit: int = 1, report: Report | None = None) -> Weights:
    """The weights of K(unit·s, unit·g), to at least `largest`."""
    found = _known.get((K, unit)) or Weights(np.array([0.0, 1.0]), np.array([-np.inf, 0.0]))
    if found.largest >= largest:
        return found
    if found.largest > 1:
        # A slider asks for one size after another, and a few more cost little. K needn't be
        # valid at sizes that weren't asked for.
        with suppress(KernelError):
            found = _extended(found, K, largest + _AHEAD, unit, report)
    if found.largest < largest:
        found = _extended(found, K, largest, unit, report)
    if K.formula is not None:  # A function may read variables that have changed since.
        with _lock:
            _known.pop((K, unit), None)
            _known[K, unit] = found
            if len(_known) > _KERNELS_KEPT:
                del _known[next(iter(_known))]
    return found


def log_weights(K: Kernel, largest: int) -> Floats:
    """ln y_g for g = 0..largest."""
    return weights(K, largest).logs(largest)


def _extended(old: Weights, K: Kernel, largest: int, unit: int, report: Report | None) -> Weights:
    more = np.zeros(largest - old.largest)
    y = Weights(
        np.append(old.mantissa, more),
        np.append(old.exponent, more),
        old.has_zero_rates,
        old.steep_from,
    )
    first = old.largest + 1
    while first <= largest:
        stop = min(largest, math.isqrt(first**2 + 4 * _PAIRS_AT_ONCE)) + 1
        rows = np.arange(first, stop)
        # Row g holds the splits h ≤ g/2. The others repeat them, which cancels the ½.
        lengths = rows // 2
        ends = np.cumsum(lengths)
        h = np.arange(1, ends[-1] + 1) - np.repeat(ends - lengths, lengths)
        pairs = (unit * h, unit * (np.repeat(rows, lengths) - h))
        halves = ends[rows % 2 == 0] - 1  # h = g/2 has no mirror image, so it keeps its ½.
        rates = K._rates(*pairs)
        g = first
        if rates is not None and _are_tame(rates):
            y.has_zero_rates |= not rates.all()
            rates[halves] /= 2
            g = _fill_plainly(y, first, stop, rates)
        if g < stop:
            log_rates = K.log_rates(*pairs)
            y.has_zero_rates |= bool(np.isneginf(log_rates).any())
            log_rates[halves] -= LN2
            _fill_widely(y, g, stop, log_rates[(ends - lengths)[g - first] :] / LN2)
        first = stop
        if report:
            report((stop - 1) ** 2, largest**2)
    return y


def _are_tame(values: Floats) -> bool:
    low, high = 2.0**-_TAME, 2.0**_TAME
    return bool(values.max() < high and (values.min() > low or not values[values <= low].any()))


def _fill_plainly(y: Weights, g: int, stop: int, rates: Floats) -> int:
    """Fill rows from g in plain floats, as u_g = y_g/2^(slope·g), which Eq. (A6) allows.

    Returns the row at which no slope keeps u in range, or `stop`.
    """
    at, sizes = 0, np.arange(stop)
    low, high = 2.0**-_TAME, 2.0**_TAME
    while g < stop:
        built = np.flatnonzero(y.mantissa[:g])
        slope = on_grid(y.exponent[built[-1]] / built[-1])
        powers = y.exponent[built] - slope * built
        if np.abs(powers).max() > _TAME - 2:
            break
        u = np.zeros(stop)
        u[built] = y.mantissa[built] * np.exp2(powers)
        begin = g
        while g < stop:
            n = g // 2
            value = rates[at : at + n].dot(u[1 : n + 1] * u[g - 1 : g - n - 1 : -1]) / (g - 1)
            u[g] = value
            g, at = g + 1, at + n
            if value and not low < value < high:
                break
        y.mantissa[begin:g], shifts = np.frexp(u[begin:g])
        y.exponent[begin:g] = np.where(u[begin:g] > 0, shifts + slope * sizes[begin:g], -np.inf)
    return g


def _fill_widely(y: Weights, first: int, stop: int, log2_rates: Floats) -> None:
    """Fill rows term by term, each scaled by the row's largest."""
    at = 0
    for g in range(first, stop):
        n = g // 2
        left, right = slice(1, n + 1), slice(g - 1, g - n - 1, -1)
        row, at = log2_rates[at : at + n], at + n
        exponents = y.exponent[left] + y.exponent[right]
        lead = (exponents + row).argmax()
        top = np.floor(exponents[lead] + row[lead])
        if top == -np.inf:
            y.exponent[g] = top
            continue
        terms = np.exp2(np.maximum(exponents - top + row, -_TAME))
        total = terms.dot(y.mantissa[left] * y.mantissa[right]) / (g - 1)
        y.mantissa[g], shift = math.frexp(total)
        y.exponent[g] = top + shift
        if abs(row[lead]) * LN2 > _STEEPEST:
            y.steep_from = min(y.steep_from, g)
