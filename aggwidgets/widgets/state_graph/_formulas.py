"""One state's true probability, Eq. (21)'s, and its total rate, worked out as HTML."""

from collections.abc import Collection

from ...counting._state import State
from ...plots._svg import tag
from ...plots.text._html import chosen, equation, prose, table
from ...plots.text._numbers import number
from ...plots.text._steps import factor_latex, outcome, over
from ...plots.text._sums import joined
from ...solvers.exact._graph import Graph, arrivals, first_disagreement, first_uneven_step
from .._scene import Prompt
from ._picture import fitted, name_of


def verdict(graph: Graph, parts: Collection[str]) -> list[str | Prompt]:
    """What to look at, as prose."""

    def then(part: str, words: str) -> Prompt:
        return Prompt(words if part in parts else "", part)

    if "counting" not in parts:
        rate = "The total rate $R$ adds up the rates of all the pairs in a state."
        return [
            "Each box is a state, with its probability. Each arrow is a merge, with its chance.",
            rate if "R" in parts else "",
            Prompt("Click a state to pick out its arrows."),
        ]
    wrong = first_disagreement(graph)
    uneven = first_uneven_step(graph) if "R" in parts else None
    if wrong is not None:
        words = f"The true process and the counting method first differ (≠) at step {wrong.t}"
        words += "." if uneven is None else f", after the total rates $R$ differ at step {uneven}."
        return [words, then("kernel", "Now try the additive kernel.")]
    words = "The counting method is right for every state here"
    if uneven is not None:
        words += f", although the total rates $R$ differ at step {uneven}."
        return [words, then("N", "Now raise $N$.")]
    words += ": the states of each step all have the same total rate $R$." if "R" in parts else "."
    return [words, then("kernel", "Now try the product kernel, with five monomers or more.")]


def sums(graph: Graph, state: State, parts: Collection[str]) -> str:
    """Both probabilities of the state, and its total rate with the merges that make it up."""
    node = graph[state]
    worked = chosen(
        parts,
        arrivals=lambda: _true(graph, state),
        formula=lambda: equation(
            r"P(\Omega) = \frac{W}{Z}",
            over(node._W, node._Z),
            outcome(node.predicted, lit=True),
            note="The counting method: a way scores the product of its $K$, not divided by $R$",
        ),
        merges=lambda: _merges(graph, state),
    )
    status = ""
    if not node.true:
        status = ": this kernel never reaches it"
    elif "counting" in parts or "formula" in parts:
        status = f": the counting method is {'right' if node.agrees else 'wrong'}"
    heading = tag("b", f"Ω = {list(state.sizes)}")
    return worked and tag("p", heading, prose(f" at $t = {state.t}${status}.")) + worked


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
