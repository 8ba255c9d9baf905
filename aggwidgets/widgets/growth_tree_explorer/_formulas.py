"""Eqs. (12), (13) and (31) with the numbers of the trees on screen put in, as HTML."""

from collections.abc import Sequence
from itertools import accumulate
from math import prod
from operator import mul

from ...counting._histories import GrowthHistory, Merge, merge_rates, pairs_at_each_step
from ...counting._recursion import LastMerge, Weight, plain
from ...counting._shapes import shape_of, shapes
from ...kernels._kernel import Kernel
from ...plots._svg import tag
from ...plots.text._html import equation, math, table
from ...plots.text._numbers import counted
from ...plots.text._steps import factor_latex, highlighted, outcome
from ...plots.text._sums import equals, in_full, joined, some_terms


def building(g: int, merges: Sequence[Merge], rates: Sequence[Weight], x_g: Weight | None) -> str:
    """The running products of a history's first merges. `x_g` is None if every K is 1."""
    pairs, t = pairs_at_each_step(g), len(merges)
    rows = (
        (str(i + 1), f"{len(a)} + {len(b)}", *map(_cell, factors))
        for i, ((a, b), *factors) in enumerate(
            zip(merges, pairs, accumulate(pairs, mul), rates, accumulate(rates, mul), strict=False)
        )
    )
    header = ("step", "sizes", "pairs", "ways so far", math("K"), "weight")
    if t < g - 1:
        status = (
            f"Next, {counted(g - t, 'cluster')} make {counted(pairs[t], 'pair')}. There "
            f"{'is' if t == g - 2 else 'are'} {counted(prod(pairs[t:]), 'way')} left to finish."
        )
    else:
        which = f"one of {counted(prod(pairs), 'way')}" if g > 2 else "the only way"
        status = f"Finished: this is {which} to grow the cluster."
    return (
        _all_histories(g, t, x_g)
        + (table(header, rows, lit=t - 1) if merges else "")
        + tag("p", status)
        + (_weight(merges, rates) if t == g - 1 else "")
        + _total(g, x_g)
    )


def _cell(value: Weight) -> str:
    return equals(value, whole_digits=10).removeprefix("= ")


def browsing(history: GrowthHistory, K: Kernel, x_g: Weight | None, by_shape: bool) -> str:
    """How many histories there are, and what the chosen one adds to x_g."""
    g, merges = history.g, history.merges
    return (
        _all_histories(g, 0, x_g)
        + (_by_shape(history) if by_shape else "")
        + tag("div", "The chosen history", class_="aw-note")
        + tag("p", str(history))
        + _weight(merges, merge_rates(K, merges))
        + _total(g, x_g, _weights_by_shape(g, K) if 3 < g <= 6 else ())
    )


def _all_histories(g: int, done: int, x_g: Weight | None) -> str:
    """Eq. (12), with the factors of the steps that are done lit."""
    pairs = pairs_at_each_step(g)
    binomials = [rf"\binom{{{g - t}}}{{2}}" for t in range(g - 1)]
    return equation(
        f"x_{{{g}}}" if x_g is None else r"\text{histories}",
        *joined("", [highlighted(b) if t < done else b for t, b in enumerate(binomials)]),
        *joined(r"\cdot", list(map(str, pairs)) if g > 2 else []),
        outcome(prod(pairs)),
        note="Eq. (12): at each step, any two of the clusters can merge",
    )


def _weight(merges: Sequence[Merge], rates: Sequence[Weight]) -> str:
    return equation(
        "w",
        *joined(r"\,", [f"K({len(a)}, {len(b)})" for a, b in merges]),
        *joined(r"\cdot", list(map(factor_latex, rates)) if len(rates) > 1 else [], *rates),
        outcome(plain(prod(rates))),
        note="This history's weight: a factor $K$ for each merge",
    )


def _weights_by_shape(g: int, K: Kernel) -> list[str]:
    """Histories of one shape have one weight, which makes the sum short enough to write out."""
    weights = {shape: shape.example.weight(K) for shape in shapes(g)}
    terms = [rf"{factor_latex(s.histories)} \cdot {factor_latex(w)}" for s, w in weights.items()]
    return joined("+", terms, *weights.values())


def _total(g: int, x_g: Weight | None, working: Sequence[str] = ()) -> str:
    if x_g is None:
        return tag(
            "p",
            "Every history weighs 1. Change the kernel, and some count for more.",
            class_="aw-note",
        )
    note = "With a kernel, $x_g$ adds up the weights of all the histories"
    return equation(rf"x_{{{g}}} = \sum w", *working, outcome(x_g), note=note)


def _by_shape(history: GrowthHistory) -> str:
    every, chosen = shapes(history.g), shape_of(history)
    terms = [rf"{factor_latex(s.labellings)} \cdot {factor_latex(s.time_orders)}" for s in every]
    return equation(
        r"\sum \text{trees} \cdot \text{orders}",
        *joined("+", some_terms(terms, every.index(chosen))),
        outcome(sum(shape.histories for shape in every)),
        note="Shape by shape: number the leaves, then put the merges in order",
    )


def recursion(terms: Sequence[LastMerge], h: int, x_g: Weight, unweighted: bool) -> str:
    """Eq. (31), its term h, and the sum of its terms."""
    if not terms:
        return equation("x_1 = 1", note="The recursion starts here: a monomer needs no merge")
    chosen, g = terms[h - 1], terms[0].g
    factors = (chosen.choices, chosen.orderings, chosen.x_h, chosen.x_rest, chosen.rate)
    values = [term.term for term in terms]
    return (
        equation(
            r"x_g = \frac{1}{2} \sum\limits_{h=1}^{g-1} \binom{g}{h} \binom{g-2}{h-1}",
            r"x_h\, x_{g-h}\, K(g-h, h)",
            note="Eq. (31), which is Eq. (13) when $K = 1$" if unweighted else "Eq. (31)",
        )
        + equation(
            rf"\frac{{1}}{{2}} \binom{{{g}}}{{{h}}} \binom{{{g - 2}}}{{{h - 1}}}",
            rf"x_{{{h}}}\, x_{{{g - h}}}\, K({g - h}, {h})",
            *joined(r"\cdot", [r"\frac{1}{2}", *map(factor_latex, factors)], *factors),
            outcome(chosen.term, lit=True),
            note=f"The term $h = {h}$: the last merge joins sizes {h} and {g - h}",
        )
        + equation(
            f"x_{{{g}}}",
            *joined(
                "+", some_terms(list(map(factor_latex, values)), h - 1) if g > 2 else [], *values
            ),
            outcome(x_g),
            note="Every history has one last merge, so the terms add up",
        )
        + in_full(x_g)
    )
