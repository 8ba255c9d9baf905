"""Eqs. (9)–(21) and (A1) with one state's numbers put in, as HTML."""

from collections.abc import Callable, Collection, Sequence

from ...counting._partitions import count_shuffles
from ...counting._state import State
from ...counting._ways import Ways, WaysTable
from ...plots.text._html import chosen, equation
from ...plots.text._numbers import page_of
from ...plots.text._steps import bare_latex, factor_latex, highlighted, outcome, over, step
from ...plots.text._sums import added, joined, some_terms
from ._picture import STATES_ON_A_PAGE


def bell_polynomial(rows: Sequence[Ways], place: int) -> str:
    """The terms of the states on the chosen state's page, with its own lit."""
    state, page = rows[place].state, page_of(place, STATES_ON_A_PAGE, len(rows))
    terms = [r"\cdots"] * (page.start > 0)
    for i in page:
        coefficient = factor_latex(rows[i].partitions) if rows[i].partitions > 1 else ""
        term = rf"{coefficient}\," + _monomial(rows[i].state, r"\omega")
        terms.append(highlighted(term) if i == place else term)
    terms += [r"\cdots"] * (page.stop < len(rows))
    return equation(
        f"B_{{{state.N},{state.k}}} =",
        *added(terms),
        note="The Bell polynomial, Eq. (A1): a term for each state, times its partitions",
    )


def factors(table: WaysTable, rows: Sequence[Ways], place: int, parts: Collection[str]) -> str:
    """From the partitions to P(Ω), one factor at a time, as far as their parts are open."""
    row = rows[place]
    state, x = row.state, table.x
    dealt = row.partitions * count_shuffles(state)
    inside = _product(state, lambda g, n: _power(f"{g}!", n))
    swaps = _product(state, lambda _, n: f"{n}!")
    histories = _product(state, lambda g, n: _power(factor_latex(x[g]), n), r" \cdot ")
    merges = _product(state, lambda g, n: _power(f"{g - 1}!", n))
    count = factor_latex(row.partitions)

    def total() -> str:
        terms = some_terms([factor_latex(other.W) for other in rows], place)
        summed = equation(
            r"Z = \sum W",
            *joined("+", terms if len(rows) > 1 else [], *(other.W for other in rows)),
            outcome(table.Z),
            note="The total score of the ways to all the states",
        )
        return summed + ("bell" in parts) * equation(
            rf"Z = t!\,B_{{{state.N},{state.k}}}(\{{\omega_g\}})",
            step(rf"{state.t}! \cdot {factor_latex(table.B)}", table.B),
            outcome(table.Z),
            note=r"The same, from the weights $\omega_g = x_g/(g-1)!$",
        )

    return chosen(
        parts,
        count=lambda: (
            equation(
                r"\frac{N!}{\prod_g (g!)^{n_g}}",
                step(rf"\frac{{{state.N}!}}{{{inside}}}"),
                outcome(dealt),
                note="Deal the monomers into clusters that stand in a row",
            )
            + equation(
                rf"\frac{{{bare_latex(dealt)}}}{{\prod_g n_g!}}",
                step(rf"\frac{{{bare_latex(dealt)}}}{{{swaps}}}"),
                outcome(row.partitions, lit=True),
                note="Swapping equal clusters makes no new partition",
            )
        ),
        W_p=lambda: equation(
            "W_p",
            step(rf"{count}\," + _monomial(state, "x"), row.partitions),
            step(rf"{count} \cdot {histories}", row.partitions, *(x[g] for g in state.counts)),
            outcome(row.W_p),
            note="Partitions, times each cluster's total score $x_g$",
        ),
        W_t=lambda: equation(
            r"W_t = \frac{t!}{\prod_g ((g-1)!)^{n_g}}",
            step(rf"\frac{{{state.t}!}}{{{merges}}}"),
            outcome(row.W_t),
            note=f"The orderings: share out the $t = N - k = {state.t}$ steps",
        ),
        W=lambda: equation(
            r"W = W_p W_t",
            step(rf"{factor_latex(row.W_p)} \cdot {factor_latex(row.W_t)}", row.W_p, row.W_t),
            outcome(row.W),
            note="The total score of the ways to this state",
        ),
        Z=total,
        P=lambda: equation(
            r"P(\text{Ω}) = \frac{W}{Z}",
            over(row.W, table.Z),
            outcome(row.P),
            note="The counting method: this state's share of the total",
        ),
    )


def _monomial(state: State, letter: str) -> str:
    return _product(state, lambda g, n: f"{letter}_{{{g}}}" + (f"^{{{n}}}" if n > 1 else ""), "")


def _product(state: State, factor: Callable[[int, int], str], times: str = r"\;") -> str:
    """`factor(g, n_g)` for each size that is present, largest first, as the beads are."""
    return times.join(factor(g, n) for g, n in reversed(state.counts.items()))


def _power(base: str, n: int) -> str:
    if n == 1:
        return base
    bare = base.isdigit() or base.endswith(")")
    return f"{{{base}}}^{{{n}}}" if bare else f"{{({base})}}^{{{n}}}"
