"""A kernel's rates among the sizes that a state's histories hold."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._errors import KernelError, OutOfReachError
from ..._host import Slices, available_memory, format_bytes
from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...kernels._rule import Ints

MAX_SIZE = 5_000  # The tables take 10 bytes for each pair of sizes: 250 MB.
LEAST_TOTAL = 1e-250  # A smaller total rate may have lost terms that underflowed.
_LARGEST_LOG = 600.0
_PAIRS_AT_ONCE = 250_000


class ExtremeRatesError(OutOfReachError):
    """The rates differ by more than floats can hold. A fit leaves such a kernel out."""


@dataclass(frozen=True)
class Rates:
    """K over a constant, which changes no probability.

    Attributes:
        table: K[s, g], for sizes up to the state's largest.
        log_splits: ln K(h, g−h) at (g−1)²//4 + h − 1, for h ≤ g/2. Each stands for its mirror
            image too, which cancels the ½ of Eq. (31), so h = g/2 alone is halved.
    """

    kernel: Kernel
    table: Floats
    log_splits: Floats

    @cached_property
    def split_sizes(self) -> tuple[Ints, Ints, Ints]:
        """g, h and g − h, for each place in `log_splits`."""
        sizes = np.arange(len(self.table), dtype=np.intp)
        g = np.repeat(sizes, sizes // 2)
        h = np.arange(len(g)) - (g - 1) ** 2 // 4 + 1
        return g, h, g - h

    def totals(self, n: Floats) -> Floats:
        """R for each row of counts n_g, with no subtraction to lose a small one."""
        present = np.flatnonzero(n.any(axis=0))
        n, K = n[:, present], self.table[np.ix_(present, present)]
        return (n * (n @ np.triu(K, 1) + (n - 1) / 2 * K.diagonal())).sum(axis=1)

    def too_extreme(self) -> ExtremeRatesError:
        return ExtremeRatesError(
            f"The rates of the kernel {self.kernel} span too many powers of ten for its true "
            "likelihood, at the sizes in this state. Choose milder parameters."
        )


def rates_for(K: Kernel, state: State) -> Slices[Rates]:
    largest = max(state.counts)
    _refuse_if_too_large(largest)
    table, sizes = np.full((largest + 1, largest + 1), -np.inf), np.arange(largest + 1)
    rows = max(1, _PAIRS_AT_ONCE // largest)
    for first in range(1, largest + 1, rows):
        stop = min(first + rows, largest + 1)
        s, g, block = sizes[first:stop, None], sizes[1:stop], table[first:stop, 1:stop]
        try:
            block[:] = K.log_rates(s, g)
        except KernelError:  # Pairs that can't meet in t merges only help to guide the chains.
            i, j = np.nonzero(s + g <= state.t + 1)
            block[i, j] = K.log_rates(first + i, 1 + j)
        table[1:first, first:stop] = block[:, : first - 1].T
        yield (stop - 1) ** 2, largest**2
    if table[1, 1] > -np.inf:
        table -= max(table[1, 1], table.max() - _LARGEST_LOG)
    log_splits = np.concatenate(
        [table[1:g, g - 1 : 0 : -1].diagonal()[: g // 2] for g in sizes[2:]]
    )
    log_splits[sizes[2::2] ** 2 // 4 - 1] -= np.log(2)
    with np.errstate(under="ignore", over="ignore"):
        return Rates(K, np.exp(table, out=table), log_splits)


def log_arrangements(state: State) -> float:
    """ln(N!/Π n_g!)."""
    return math.lgamma(state.N + 1) - sum(math.lgamma(n + 1) for n in state.counts.values())


def _refuse_if_too_large(largest: int) -> None:
    if largest > MAX_SIZE:
        raise OutOfReachError(
            f"The largest cluster has {largest:,} monomers, and the true likelihood reaches "
            f"{MAX_SIZE:,} unless K = A + B(s+g). Use an earlier snapshot, or a smaller sample."
        )
    if largest > 1_000 and 12 * largest**2 > available_memory():
        raise OutOfReachError(
            f"The true likelihood of a cluster of {largest:,} monomers needs "
            f"{format_bytes(12 * largest**2)}, which isn't free. Close other notebooks."
        )
