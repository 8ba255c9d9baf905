"""Eqs. (12), (13) and (31) with the numbers of the trees on screen put in, as HTML."""

from collections.abc import Collection, Sequence
from itertools import accumulate
from math import prod
from operator import mul

from ...counting._histories import GrowthHistory, Merge, merge_rates, pairs_at_each_step
from ...counting._recursion import LastMerge, Weight, plain
from ...counting._shapes import shape_of, shapes
from ...kernels._kernel import Kernel
from ...plots._svg import tag
from ...plots.text._html import chosen, equation, math, table
from ...plots.text._numbers import counted
from ...plots.text._steps import factor_latex, highlighted, outcome
from ...plots.text._sums import equals, in_full, joined, some_terms


def building(
    g: int,
    merges: Sequence[Merge],
    rates: Sequence[Weight],
    x_g: Weight | None,
    parts: Collection[str],
) -> str:
    """The running products of a history's first merges. `x_g` is None if every K is 1."""
    pairs, t = pairs_at_each_step(g), len(merges)
    columns: dict[str, Sequence[Weight]] = {
        "pairs": pairs,
        "ways so far": list(accumulate(pairs, mul)),
    }
    if "score" in parts:
        columns |= {math("K"): rates, "score": list(accumulate(rates, mul))}
    rows = (
        (str(i + 1), f"{len(a)} + {len(b)}", *(_cell(column[i]) for column in columns.values()))
        for i, (a, b) in enumerate(merges)
    )
    header = ("step", "sizes", *columns)
    if t < g - 1:
        status = (
            f"Next, {counted(g - t, 'cluster')} make {counted(pairs[t], 'pair')}. There "
            f"{'is' if t == g - 2 else 'are'} {counted(prod(pairs[t:]), 'way')} left to finish."
        )
    else:
        which = f"one of {counted(prod(pairs), 'way')}" if g > 2 else "the only way"
        status = f"Finished: this is {which} to grow the cluster."
    return chosen(
        parts,
        count=lambda: _all_histories(g, t),
        steps=lambda: (table(header, rows, lit=t - 1) if merges else "") + tag("p", status),
        score=lambda: _score(merges, rates) if t == g - 1 else "",
        x_g=lambda: _total(g, x_g),
    )


def _cell(value: Weight) -> str:
    return equals(value, whole_digits=10).removeprefix("= ")


def browsing(
    history: GrowthHistory, K: Kernel, x_g: Weight | None, by_shape: bool, parts: Collection[str]
) -> str:
    """How many histories there are, and what the chosen one adds to x_g."""
    g, merges = history.g, history.merges
    named = tag("div", "The chosen history", class_="aw-note") + tag("p", str(history))
    return chosen(
        parts,
        count=lambda: _all_histories(g, 0) + (_by_shape(history) if by_shape else ""),
        score=lambda: named + _score(merges, merge_rates(K, merges)),
        x_g=lambda: _total(g, x_g, _weights_by_shape(g, K) if 3 < g <= 6 else ()),
    )


def _all_histories(g: int, done: int) -> str:
    """Eq. (12), with the factors of the steps that are done lit."""
    pairs = pairs_at_each_step(g)
    binomials = [rf"\binom{{{g - t}}}{{2}}" for t in range(g - 1)]
    return equation(
        r"\text{histories}",
        *joined("", [highlighted(b) if t < done else b for t, b in enumerate(binomials)]),
        *joined(r"\cdot", list(map(str, pairs)) if g > 2 else []),
        outcome(prod(pairs)),
        note="At each step, any two of the clusters can merge",
    )


def _score(merges: Sequence[Merge], rates: Sequence[Weight]) -> str:
    return equation(
        r"\text{score}",
        *joined(r"\,", [f"K({len(a)}, {len(b)})" for a, b in merges]),
        *joined(r"\cdot", list(map(factor_latex, rates)) if len(rates) > 1 else [], *rates),
        outcome(plain(prod(rates))),
        note="This history's score: a factor $K$ for each merge",
    )


def _weights_by_shape(g: int, K: Kernel) -> list[str]:
    """Histories of one shape have one weight, which makes the sum short enough to write out."""
    weights = {shape: shape.example.weight(K) for shape in shapes(g)}
    terms = [rf"{factor_latex(s.histories)} \cdot {factor_latex(w)}" for s, w in weights.items()]
    return joined("+", terms, *weights.values())


def _total(g: int, x_g: Weight | None, working: Sequence[str] = ()) -> str:
    if x_g is None:
        note = "Every history scores 1 here, so the total score counts them"
        return equation(f"x_{{{g}}}", outcome(prod(pairs_at_each_step(g))), note=note)
    note = "The total score of all the histories"
    return equation(rf"x_{{{g}}} = \sum \text{{score}}", *working, outcome(x_g), note=note)


def _by_shape(history: GrowthHistory) -> str:
    every, own = shapes(history.g), shape_of(history)
    terms = [rf"{factor_latex(s.labellings)} \cdot {factor_latex(s.time_orders)}" for s in every]
    return equation(
        r"\sum \text{trees} \cdot \text{orders}",
        *joined("+", some_terms(terms, every.index(own))),
        outcome(sum(shape.histories for shape in every)),
        note="Shape by shape: number the leaves, then put the merges in order",
    )


def recursion(terms: Sequence[LastMerge], h: int, x_g: Weight, parts: Collection[str]) -> str:
    """Eq. (31), its term h, and the sum of its terms."""
    if not terms:
        start = equation("x_1 = 1", note="The recursion starts here: a monomer needs no merge")
        return start * any(name in parts for name in ("recursion", "term", "x_g"))
    one, g = terms[h - 1], terms[0].g
    factors = (one.choices, one.orderings, one.x_h, one.x_rest, one.rate)
    values = [term.term for term in terms]
    summed = some_terms(list(map(factor_latex, values)), h - 1) if g > 2 else []
    return chosen(
        parts,
        recursion=lambda: equation(
            r"x_g = \frac{1}{2} \sum\limits_{h=1}^{g-1} \binom{g}{h} \binom{g-2}{h-1}",
            r"x_h\, x_{g-h}\, K(g-h, h)",
            note="The recursion for the total score, Eq. (31)",
        ),
        term=lambda: equation(
            rf"\frac{{1}}{{2}} \binom{{{g}}}{{{h}}} \binom{{{g - 2}}}{{{h - 1}}}",
            rf"x_{{{h}}}\, x_{{{g - h}}}\, K({g - h}, {h})",
            *joined(r"\cdot", [r"\frac{1}{2}", *map(factor_latex, factors)], *factors),
            outcome(one.term, lit=True),
            note=f"The term $h = {h}$: the last merge joins sizes {h} and {g - h}",
        ),
        x_g=lambda: (
            equation(
                f"x_{{{g}}}",
                *joined("+", summed, *values),
                outcome(x_g),
                note="Every history has one last merge, so the terms add up",
            )
            + in_full(x_g)
        ),
    )
