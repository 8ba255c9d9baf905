"""A run's state, the odds of one merge and the average over runs, worked out as HTML."""

from collections.abc import Sequence

from ...counting._odds import Odds, total_weight
from ...counting._state import State
from ...plots.text._html import equation
from ...plots.text._numbers import number_latex
from ...plots.text._steps import factor_latex, highlighted, outcome, over, step
from ...plots.text._sums import added
from ...solvers._result import Result
from ...solvers.simulation._repeats import Average

_MOST_TERMS = 6


def state_sums(state: State) -> str:
    """Eqs. (3) and (4)."""
    n = state.counts
    entries = [f"n_{{{s}}} = {n[s]}" for s in n]
    listed = [rf"{entry},\;" for entry in entries[:-1]] + entries[-1:]
    masses = [rf"{s} \cdot {n[s]}" for s in n]
    return equation(
        rf"\text{{Ω}}({state.t}):\;", *listed, note="The state, as counts. Every other $n_s$ is 0"
    ) + equation(
        r"\sum_s s\,n_s =",
        *added(masses),
        f"{{}} = {state.N} = N",
        note=f"The mass stays, in $k = N - t = {state.k}$ cluster" + "s" * (state.k > 1),
    )


def total_rate(odds: Sequence[Odds], o: Odds) -> str:
    """R as a sum, with the term of `o` lit."""
    terms = [rf"{other.pairs} \cdot {factor_latex(other.rate)}" for other in odds]
    terms[odds.index(o)] = highlighted(terms[odds.index(o)])
    if len(terms) > _MOST_TERMS:
        kept = sorted({*range(_MOST_TERMS - 2), odds.index(o), len(terms) - 1})
        gaps = (r"\cdots + " * (i > 0 and i - 1 not in kept) for i in kept)
        terms = [gap + terms[i] for gap, i in zip(gaps, kept, strict=True)]
    return equation(
        "R" + step("", *(other.rate for other in odds)),
        *added(terms),
        outcome(total_weight(odds)),
        note="The total rate: pairs × $K$, summed over the pairs of sizes",
    )


def chance_of(odds: Sequence[Odds], o: Odds, state: State) -> str:
    """How the chance of the merge `o` comes from pairs × rate."""
    s, g, n, R = o.s, o.g, state.counts, total_weight(odds)
    if s == g:
        symbols, numbers = rf"\binom{{n_{{{s}}}}}{{2}}", str(o.pairs)
    else:
        symbols, numbers = f"n_{{{s}}} n_{{{g}}}", rf"{n[s]} \cdot {n[g]}"
    return equation(
        rf"P({s} + {g}) = \frac{{{symbols}\,K({s}, {g})}}{{R}}",
        step(rf"\frac{{{numbers} \cdot {factor_latex(o.rate)}}}{{{factor_latex(R)}}}", o.rate, R),
        outcome(o.chance),
        note="The chance of one merge: its share of the total rate",
    )


def settling(runs: Average, theory: Result | None, s: int) -> str:
    """The average of n_s over the runs, with its standard error, beside the mean it tends to."""
    total = int(runs.total[s])
    error = rf"\pm {number_latex(runs.stderr[s], 2)}" if runs.stderr[s] else ""
    value = f"{number_latex(runs.mean[s])} {error}"
    pieces = [
        rf"\overline{{n}}_{{{s}}}" + over(total, runs.runs),
        step(value, runs.mean[s] if total % runs.runs else total),
    ]
    if theory is not None:
        towards = r"\to" if theory.is_exact else r"\text{counting method:}\;"
        mean = step(number_latex(theory.mean[s]), theory.mean[s])
        pieces.append(rf"\quad {towards} \langle n_{{{s}}} \rangle {mean}")
    return equation(*pieces, note=f"One bar: clusters of size {s} in all runs, over the runs")
