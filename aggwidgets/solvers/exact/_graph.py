"""Every state of a small system, with the merges between them and both of its probabilities."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from ..._checks import whole
from ..._errors import StuckError
from ..._precision import to_mpf
from ...counting._odds import Odds, next_merges, total_weight
from ...counting._recursion import Weight, _mp, plain
from ...counting._state import State
from ...counting._states import states
from ...counting._ways import WaysTable
from ...kernels._lookup import KernelLike
from ...kernels._lookup import kernel as as_kernel
from ._plain import counts_of, merged

MAX_N = 20
_MOST_BITS = 10_000


@dataclass(frozen=True)
class Node:
    """One state of `state_graph`.

    Attributes:
        true: P(Ω) in the process itself.
        predicted: P(Ω) by Eq. (21), which is W/Z.
        R: the total rate, which is the sum of K over every pair of clusters.
        transitions: {state: the probability that it comes next}.
    """

    true: Weight
    predicted: Weight
    R: Weight
    _W: Weight = field(repr=False)
    _Z: Weight = field(repr=False)
    _merges: Mapping[State, Odds] = field(repr=False)

    @property
    def transitions(self) -> dict[State, Weight]:
        return {state: odds.chance for state, odds in self._merges.items() if odds.chance}

    @property
    def agrees(self) -> bool:
        """Whether the two probabilities are the same, to 12 digits."""
        return all_equal([self.true, self.predicted])


Graph: TypeAlias = dict[State, Node]


def state_graph(kernel: KernelLike, N: int) -> Graph:
    """{state: node} for every state of up to 20 monomers, in order of t.

    A node has `.true` and `.predicted`, which are P(Ω) in the process and by Eq. (21), `.agrees`,
    the total rate `.R`, and `.transitions`, which is {next state: probability}. Numbers are ints
    and Fractions if the kernel's values are rational, and otherwise mpf of 30 digits. So is a
    true probability whose fraction would run to thousands of digits.

    >>> node = state_graph("product", N=5)[State([4, 1])]
    >>> node.true, node.predicted, node.R
    (Fraction(31, 42), Fraction(8, 11), 4)
    """
    K, N = as_kernel(kernel), whole("N", N, 1, MAX_N)
    P: dict[State, Weight] = defaultdict(int, {State({1: N}): 1})
    graph = {}
    for k in range(N, 0, -1):
        ways = WaysTable(K, N, k)
        for state in states(N, k):
            odds = next_merges(K, state)
            merges = {State(dict(merged(counts_of(state), o.s, o.g))): o for o in odds}
            R, row = total_weight(odds), ways.row(state)
            if P[state] and not R and k > 1:
                raise StuckError(
                    f"With the kernel {K} the process can get stuck in {state} at t = {state.t}, "
                    "where K = 0 for every pair. Add a small constant, so that no rate is 0."
                )
            for successor, merge in merges.items():
                P[successor] = _manageable(P[successor] + P[state] * merge.chance)
            graph[state] = Node(plain(P[state]), row.P, R, row.W, ways.Z, merges)
    return graph


def _manageable(P: Weight) -> Weight:
    """Each state's R joins the denominator, so for steep kernels it would grow without end."""
    is_long = isinstance(P, Fraction) and P.denominator.bit_length() > _MOST_BITS
    return to_mpf(_mp(), P) if is_long else P


def all_equal(values: Iterable[Weight]) -> bool:
    """To 12 digits, since a kernel given as a Python function has rounding errors."""
    numbers = [to_mpf(_mp(), value) for value in values]
    return bool(max(numbers) - min(numbers) <= 1e-12 * max(numbers))


def arrivals(graph: Graph, state: State) -> dict[State, Weight]:
    """{earlier state: the probability that `state` follows it}."""
    into = ((earlier, node._merges.get(state)) for earlier, node in graph.items())
    return {earlier: odds.chance for earlier, odds in into if odds and odds.chance}


def first_disagreement(graph: Graph) -> State | None:
    """The first state whose probability Eq. (21) has wrong."""
    return next((state for state, node in graph.items() if not node.agrees), None)


def first_uneven_step(graph: Graph) -> int | None:
    """The first t at which the states that can be reached have different total rates."""
    rates = defaultdict(list)
    for state, node in graph.items():
        if node.true:
            rates[state.t].append(node.R)
    return next((t for t, R in rates.items() if not all_equal(R)), None)
