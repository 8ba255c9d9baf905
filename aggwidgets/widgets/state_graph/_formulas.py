"""One state's true probability, Eq. (21)'s, and its total rate, worked out as HTML."""

from ...counting._state import State
from ...plots._svg import tag
from ...plots.text._html import equation, prose, table
from ...plots.text._numbers import number
from ...plots.text._steps import factor_latex, outcome, over
from ...plots.text._sums import joined
from ...solvers.exact._graph import Graph, arrivals, first_disagreement, first_uneven_step
from ._picture import fitted, name_of


def verdict(graph: Graph) -> str:
    """What to look at, as prose."""
    wrong, uneven = first_disagreement(graph), first_uneven_step(graph)
    if wrong is not None:
        cause = (
            "" if uneven is None else f", after the total rates $R$ are unequal at $t = {uneven}$"
        )
        return (
            f"The true probability and Eq. (21) first differ (≠) at $t = {wrong.t}${cause}. "
            "Click a state for its arrows and sums. Then try the additive kernel, $s + g$."
        )
    if uneven is None:
        return (
            "Eq. (21) is exact here: the states of each step all have the same total rate $R$. "
            "Click a state for its arrows and sums. Then try the product kernel, $sg$, at $N = 5$."
        )
    return (
        f"Eq. (21) is right for every state here, although the total rates $R$ differ at "
        f"$t = {uneven}$. Click a state for its arrows and sums. Then raise $N$."
    )


def sums(graph: Graph, state: State) -> str:
    """Both probabilities of the state, and its total rate with the merges that make it up."""
    node = graph[state]
    status = "Eq. (21) is right" if node.agrees else "Eq. (21) is wrong"
    if not node.true:
        status = "this kernel never reaches it"
    heading = tag("b", f"Ω = {list(state.sizes)}")
    return (
        tag("p", heading, prose(f" at $t = {state.t}$: {status}."))
        + _true(graph, state)
        + equation(
            r"P(\Omega) = \frac{W}{Z}",
            over(node._W, node._Z),
            outcome(node.predicted, lit=True),
            note="Eq. (21): a history weighs the product of its $K$, with no division by $R$",
        )
        + _merges(graph, state)
    )


def _true(graph: Graph, state: State) -> str:
    pairs = [(graph[earlier].true, chance) for earlier, chance in arrivals(graph, state).items()]
    if not pairs:
        note = "True: no merge leads here" if state.t else "True: the process starts here"
        return equation(r"P(\Omega)", outcome(graph[state].true, lit=True), note=note)
    terms = [rf"{factor_latex(P)} \cdot {factor_latex(chance)}" for P, chance in pairs]
    return equation(
        r"P(\Omega) = \sum_A P(A)\,P(A \to \Omega)",
        *joined("+", terms, *(value for pair in pairs for value in pair)),
        outcome(graph[state].true, lit=True),
        note="True: a term for each state $A$ with an arrow to this one",
    )


def _merges(graph: Graph, state: State) -> str:
    node = graph[state]
    if not node._merges:
        return equation("R = 0", note="The total rate: one cluster has nothing to merge with")
    terms = [rf"{o.pairs} \cdot {factor_latex(o.rate)}" for o in node._merges.values()]
    rows = (
        [f"{o.s} + {o.g}", name_of(after), str(o.pairs), number(o.rate), fitted(o.chance, 110)]
        for after, o in node._merges.items()
    )
    return equation(
        r"R = \sum_{i<j} K(s_i, s_j)",
        *joined("+", terms, *(o.rate for o in node._merges.values())),
        outcome(node.R),
        note="The total rate. An arrow that leaves has the chance pairs × $K / R$",
    ) + table(["merge", "gives", "pairs", prose("$K$"), "chance"], rows)
