"""Smoluchowski's equations solved in closed form, from monomers: Eqs. (D1)–(D4)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..numerics._roots import root


class Profile(NamedTuple):
    """Concentrations c_1, c_2, … at the time t̃, and the share of the mass that is in the gel.

    At a clock time, `clusters` is Σ c_s over every finite size, which `c` stops short of. With a
    source or a sink, `mass` is Σ s c_s likewise. NaN means all that isn't in the gel.
    """

    c: NDArray[np.float64]
    time: float
    gel: float = 0.0
    clusters: float = math.nan
    mass: float = math.nan


def constant(theta: float, largest: int) -> Profile:
    """K = 1, Eq. (D1). Eq. (7) gives θ = t̃/(2 + t̃)."""
    return Profile((1 - theta) ** 2 * theta ** np.arange(largest), 2 * theta / (1 - theta))


def additive(theta: float, largest: int) -> Profile:
    """K = s + g, Eq. (D2). Eq. (7) gives θ = 1 − exp(−t̃)."""
    return Profile((1 - theta) * _borel(theta, largest), -math.log1p(-theta))


def product(theta: float, largest: int, *, inert_gel: bool) -> Profile:
    """K = sg: Eq. (D3), or past the gel point Eq. (D4) if the gel takes up no clusters."""
    s = np.arange(1, largest + 1)
    if theta <= 0.5:
        return Profile(_borel(2 * theta, largest) / s, 2 * theta)
    if inert_gel:
        sol = 2 * (1 - theta)
        return Profile(sol * _borel(1, largest) / s, 1 / sol, 1 - sol)

    # The sol's mass m obeys m = exp(−t̃(1 − m)). With x = −ln m, both m and t̃ are explicit.
    def time_at(x: float) -> float:
        return -x / math.expm1(-x) if x else 1.0

    def clusters(x: float) -> float:
        return math.exp(-x) * (1 - time_at(x) * math.exp(-x) / 2)

    x = root(lambda x: clusters(x) - (1 - theta), 0, 50, xtol=1e-15)
    return Profile(_borel(time_at(x), largest) / s, time_at(x), -math.expm1(-x))


def at_time(kernel: int, time: float, largest: int, *, inert_gel: bool) -> Profile:
    """The same at the time t̃, for the kernel 0, 1 or 2 of 1, s + g and sg.

    Late in the process θ is too near 1 to hold the digits of 1 − θ, so these don't go through it.
    """
    s = np.arange(1, largest + 1)
    if kernel == 0:
        left = 2 / (2 + time)
        return Profile(left**2 * (time / (2 + time)) ** (s - 1), time, 0.0, left)
    if kernel == 1:
        left = math.exp(-time)
        return Profile(left * _borel(-math.expm1(-time), largest), time, 0.0, left)
    if time <= 1:
        return Profile(_borel(time, largest) / s, time, 0.0, 1 - time / 2)
    if inert_gel:
        return Profile(_borel(1, largest) / s / time, time, 1 - 1 / time, 1 / (2 * time))

    gel = root(lambda G: math.expm1(-time * G) / G + 1, 1e-17, 1, xtol=1e-17)
    sol = math.exp(-time * gel)
    return Profile(_borel(time, largest) / s, time, gel, sol * (1 - time * sol / 2))


def _borel(x: float, largest: int) -> NDArray[np.float64]:
    """(xs)^(s−1) e^(−xs) / s! for s = 1..largest."""
    s = np.arange(1.0, largest + 1)
    # ln(s^s e^−s / s!) by Stirling's series, since its three large terms would cancel.
    log_ratio = -np.log(2 * np.pi * s) / 2 - (1 / 12 - (1 / 360 - 1 / (1260 * s**2)) / s**2) / s
    log_ratio[:50] = [n * math.log(n) - n - math.lgamma(n + 1) for n in s[:50]]
    return np.exp(log_ratio + s * (math.log(x) + (1 - x))) / (x * s)
