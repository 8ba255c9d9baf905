"""How clusters break: at any rates F(s, g), or bond by bond."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import real, shown
from ..._errors import InputError, KernelError, OutOfReachError
from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike, kernel
from ..combinatorial._weights import log_weights

MAX_BONDED = 50_000  # The largest size whose weight is found: the work grows as its square.
_TRIED_AT_ONCE = 64  # F is tried on clusters up to this size before any work begins.


@dataclass(frozen=True, repr=False)
class Bonds:
    """Each of a cluster's bonds breaks at this `rate`. Make one with `aw.bonds`."""

    rate: float

    def __str__(self) -> str:
        return f"bonds({self.rate:.10g})"

    def __repr__(self) -> str:
        return f"aw.bonds({self.rate!r})"


Breaks: TypeAlias = Kernel | Bonds
BreaksLike: TypeAlias = float | KernelLike | Bonds


def bonds(rate: float) -> Bonds:
    """For `breaks=`: each of the g − 1 bonds in a cluster of size g breaks at this rate, b.

    The cluster then splits as it might have formed, by a term of Eq. (31):
    F(s, g) = b K(s, g) y_s y_g / y_{s+g}, with y_g = ω_g/g!. At rest, and given the number of
    clusters, the review's Eq. (21) is then exact for every kernel.

    >>> bonds(0.5)
    aw.bonds(0.5)
    """
    return Bonds(read_rate("rate", rate))


def read_rate(name: str, value: Any) -> float:
    if not 0 <= real(value) < math.inf:
        raise InputError(f"{name} = {shown(value)} won't do: give a finite rate, 0 or more.")
    return abs(real(value))


def read_breaks(breaks: Any, K: Kernel, start: State) -> Breaks | None:
    """The argument `breaks`, checked. None if nothing breaks."""
    if isinstance(breaks, Bonds):
        if breaks.rate:
            _refuse_sizes_without_bonds(K, start)
        return breaks if breaks.rate else None
    if isinstance(breaks, Number | np.bool_):
        breaks = repr(read_rate("breaks", breaks)).removesuffix(".0")
    with _naming_breaks(breaks):
        F = kernel(breaks)
        s, g = np.tril_indices(min(start.N, _TRIED_AT_ONCE) - 1)
        F.log_rates(s - g + 1, g + 1)
    return None if F.formula and F._bilinear(10**9) == (0, 0, 0) else F


def log_break_rates(breaks: Breaks, K: Kernel, s: ArrayLike, g: ArrayLike) -> Floats:
    """ln F(s, g). A cluster of size s + g breaks into s and g at the rate F, or F/2 if s = g."""
    if isinstance(breaks, Kernel):
        with _naming_breaks(breaks):
            return breaks.log_rates(s, g)
    s, g = np.asarray(s), np.asarray(g)
    log_y = _log_weights(K, int((s + g).max(initial=1)))
    ways = K.log_rates(s, g) + log_y[s] + log_y[g]
    return math.log(breaks.rate) + ways - np.where(ways > -np.inf, log_y[s + g], 0)


def _log_weights(K: Kernel, largest: int) -> Floats:
    if largest > MAX_BONDED:
        raise OutOfReachError(
            f"aw.bonds reaches clusters of {MAX_BONDED:,} monomers, and here they may have "
            f"{largest:,}. Give a smaller N, or give breaks as a formula F(s, g)."
        )
    return log_weights(K, largest)


def _refuse_sizes_without_bonds(K: Kernel, start: State) -> None:
    log_y = _log_weights(K, max(start.counts, default=1))
    for size in start.counts:
        if log_y[size] == -np.inf:
            raise InputError(
                f"The start has a cluster of size {size}, which the kernel {K} can't build from "
                "monomers, so aw.bonds can't say how it splits. Give breaks as a formula F(s, g)."
            )


@contextmanager
def _naming_breaks(breaks: Any) -> Iterator[None]:
    """F is read as a kernel is. Its errors must say that they are about F."""
    try:
        yield
    except KernelError as error:
        text = re.sub(r"\bK\(", "F(", str(error)).replace(", or lower t.", ".")
        text = text.replace("change the kernel", "change F").replace("The kernel ", "F = ")
        if text.startswith("kernel = "):
            text = "Give a number, aw.bonds(rate), or F(s, g) as a formula, a table or a function."
        value = breaks if isinstance(breaks, Kernel) else shown(breaks)
        raise KernelError(f"breaks = {value} won't do. {text}") from None
