"""Eq. (14) with the clusters on screen put in, as HTML."""

from collections.abc import Collection, Sequence
from itertools import accumulate
from math import comb
from operator import sub

from ...counting._orderings import (
    Ordering,
    completions_by_cluster,
    count_completions,
    count_orderings,
    merges_left,
)
from ...plots._svg import tag
from ...plots.text._html import chosen, equation, prose
from ...plots.text._steps import factor_latex, outcome, step
from ...plots.text._sums import in_full, joined

_IN_THE_REVIEW: dict[tuple[int, ...], str] = {
    (3, 2): "This is the review's example in Eq. (15).",
    (4, 3): "This is the review's Fig. 5. Its Eq. (16) prints 420, with $N! = 7!$ in place of "
    "$t! = 5!$. Count the rows: there are 10.",
}


def ordering_formulas(sizes: Sequence[int], begun: Ordering, parts: Collection[str]) -> str:
    """W_t in both of Eq. (14)'s forms, and the orderings that can still follow `begun`."""
    merges, W_t = merges_left(sizes, ()), count_orderings(sizes)
    t = sum(merges)
    # Each cluster in turn takes its steps from those that are still free.
    takes = list(zip(accumulate(merges, sub, initial=t), merges, strict=False))
    binomials = [comb(*take) for take in takes]
    remark = _IN_THE_REVIEW.get(tuple(sorted(sizes, reverse=True)))
    return chosen(
        parts,
        steps=lambda: equation(
            "t",
            *joined("+", list(map(str, merges)) if len(sizes) > 1 else []),
            outcome(t),
            note="A cluster of size $g$ takes $g - 1$ merges, one a step",
        ),
        binomials=lambda: equation(
            "W_t" if "W_t" in parts else r"\text{orderings}",
            *joined("", [rf"\binom{{{free}}}{{{n}}}" for free, n in takes]),
            *joined(r"\cdot", list(map(factor_latex, binomials)), *binomials),
            outcome(W_t),
            note="Each cluster in turn picks its steps from those still free",
        ),
        W_t=lambda: (
            equation(
                r"W_t = \frac{t!}{\prod_g ((g-1)!)^{n_g}}",
                step(_shuffles(merges)),
                outcome(W_t, lit=True),
                note="Shuffle the dots: swapping two of one colour changes nothing",
            )
            + in_full(W_t)
        ),
        completions=lambda: _completions(sizes, begun) if len(begun) < t else "",
        review=lambda: tag("p", prose(remark), class_="aw-note") if remark else "",
    )


def _shuffles(merges: Sequence[int]) -> str:
    below = r"\,".join(f"{n}!" for n in merges)
    return rf"\frac{{{sum(merges)}!}}{{{below}}}"


def _completions(sizes: Sequence[int], begun: Ordering) -> str:
    onward = [n for n in completions_by_cluster(sizes, begun) if n]
    return equation(
        r"\text{completions}",
        step(_shuffles(merges_left(sizes, begun))),
        *joined("+", list(map(factor_latex, onward)) if len(onward) > 1 else [], *onward),
        outcome(count_completions(sizes, begun), lit=True),
        note="The orderings of the dots that you have still to place",
    )
