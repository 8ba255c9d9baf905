"""What can be said of a kernel before any N is chosen: its growth, its exponents and its ω_g."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import InputError, KernelError
from ..._precision import Precision
from ...closed_forms._matching import Match, in_table
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ..combinatorial._predict import omega
from ._exponents import Exponents, exponents

LARGEST_G = 12


@dataclass(frozen=True, eq=False)
class Portrait:
    """The facts that KernelExplorer shows.

    Attributes:
        exponents: None if K is no rate at large sizes, and then `fault` says why.
        sizes, alike, unlike: s, with ln K(s, 2s) and ln K(1, s), whose slopes tend to λ and ν.
        omega, precision: ω_g up to LARGEST_G, in the best arithmetic that the kernel allows.
        match: the kernel of Table I that gives ω_g in closed form, if there is one.
    """

    kernel: Kernel
    exponents: Exponents | None
    fault: str
    sizes: NDArray[np.int64]
    alike: Floats
    unlike: Floats
    omega: NDArray[Any]
    precision: Precision
    match: Match | None


def portrait(K: Kernel) -> Portrait:
    weights, precision = _omega(K)
    try:
        found, fault = exponents(K), ""
    except KernelError as error:
        found, fault = None, str(error)
    return Portrait(K, found, fault, *_lines(K), weights, precision, in_table(K))


def _omega(K: Kernel) -> tuple[NDArray[Any], Precision]:
    choices: tuple[Precision, ...] = ("rational", None) if K._is_rational else (None,)
    for precision in choices:
        with suppress(InputError):
            return omega(K, LARGEST_G, precision=precision), precision
    return omega(K, LARGEST_G, precision=15), 15


def _lines(K: Kernel) -> tuple[NDArray[np.int64], Floats, Floats]:
    """The two lines, as far as K is a rate along them."""

    def up_to(largest: int) -> tuple[NDArray[np.int64], Floats, Floats]:
        s = np.unique(np.geomspace(1, largest, 30).round()).astype(np.int64)
        return s, K.log_rates(s, 2 * s), K.log_rates(1, s)

    for largest in (10_000, 100, 10):
        with suppress(KernelError):
            return up_to(largest)
    return up_to(LARGEST_G // 3)
