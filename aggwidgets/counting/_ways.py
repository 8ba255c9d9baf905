"""The ways to reach a state, W = W_p W_t, and its share of all of them: Eqs. (17)–(21)."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import factorial, prod

from .._errors import StuckError
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..kernels._lookup import kernel as as_kernel
from ._bell import bell
from ._orderings import count_orderings
from ._partitions import count_partitions
from ._recursion import Weight, history_weight, history_weights, plain
from ._state import Sizes, State, as_state


def count_ways(sizes: Sizes, kernel: KernelLike = "constant") -> Weight:
    """W, Eq. (17): the merge sequences from monomers to these sizes, weighted by their merges' K.

    It is an int or a Fraction if the kernel's values are rational, and otherwise an mpf of
    30 digits, of which 15 are right if the kernel is a function that works in floats.

    >>> count_ways([3, 2])
    90
    >>> count_ways([3, 2], "additive")
    1080
    """
    state, K = as_state(sizes), as_kernel(kernel)
    # The cheap factors go first, since they refuse absurd sizes.
    arrangements = count_partitions(state) * count_orderings(state)
    x = {g: history_weight(K, g) for g in state.counts}
    return plain(arrangements * _histories(state, x))


def _histories(state: State, x: Mapping[int, Weight]) -> Weight:
    return plain(prod(x[g] ** n for g, n in state.counts.items()))


def ratio(a: Weight, b: Weight) -> Weight:
    """a / b, exact if both are."""
    return plain(Fraction(a, b) if isinstance(a, int) and isinstance(b, int) else a / b)


@dataclass(frozen=True)
class Ways:
    """One state's factors: W_p = partitions × histories, W = W_p × W_t, and P = W / Z."""

    state: State
    partitions: int
    histories: Weight
    W_p: Weight
    W_t: int
    W: Weight
    P: Weight


class WaysTable:
    """The states of N monomers in k clusters, 1 ≤ k ≤ N, with Z found without listing them.

    >>> table = WaysTable(as_kernel("constant"), 6, 3)
    >>> table.Z, table.row(State([2, 2, 2])).P
    (900, Fraction(1, 10))
    """

    def __init__(self, K: Kernel, N: int, k: int) -> None:
        self.N, self.k, self.t = N, k, N - k
        self.x = dict(enumerate(history_weights(K, self.t + 1)))
        omega = [ratio(self.x[g], factorial(g - 1)) for g in range(1, self.t + 2)]
        self.B = plain(bell(N, k, omega))
        self.Z = plain(factorial(self.t) * self.B)  # Eq. (19)
        if not self.Z:
            raise StuckError(
                f"With the kernel {K}, {N} monomers never get down to k = {k}: every way there "
                "needs a merge whose rate is 0. Raise k, or change the kernel."
            )

    def row(self, state: State) -> Ways:
        """The factors of Eq. (17) for one of the states, and P(Ω) by Eq. (21)."""
        partitions, histories = count_partitions(state), _histories(state, self.x)
        W_p, W_t = plain(partitions * histories), count_orderings(state)
        W = plain(partitions * W_t * histories)  # Rounded once, as in count_ways.
        return Ways(state, partitions, histories, W_p, W_t, W, ratio(W, self.Z))
