"""Eqs. (9)–(21) and (A1) with one state's numbers put in, as HTML."""

from collections.abc import Callable, Sequence

from ...counting._partitions import count_shuffles
from ...counting._state import State
from ...counting._ways import Ways, WaysTable
from ...plots.text._html import equation
from ...plots.text._numbers import page_of
from ...plots.text._steps import bare_latex, factor_latex, highlighted, outcome, over, step
from ...plots.text._sums import added
from ._picture import STATES_ON_A_PAGE


def bell_polynomial(rows: Sequence[Ways], chosen: int) -> str:
    """The terms of the states on the chosen state's page, with its own lit."""
    state, page = rows[chosen].state, page_of(chosen, STATES_ON_A_PAGE, len(rows))
    terms = [r"\cdots"] * (page.start > 0)
    for i in page:
        coefficient = factor_latex(rows[i].partitions) if rows[i].partitions > 1 else ""
        term = rf"{coefficient}\,{_monomial(rows[i].state)}"
        terms.append(highlighted(term) if i == chosen else term)
    terms += [r"\cdots"] * (page.stop < len(rows))
    return equation(
        f"B_{{{state.N},{state.k}}} =",
        *added(terms),
        note="Eq. (A1): a term for each state, times its partitions",
    )


def factors(table: WaysTable, row: Ways) -> str:
    """From the labelled partitions to P(Ω), one factor at a time."""
    state, x = row.state, table.x
    dealt = row.partitions * count_shuffles(state)
    inside = _product(state, lambda g, n: _power(f"{g}!", n))
    swaps = _product(state, lambda _, n: f"{n}!")
    histories = _product(state, lambda g, n: _power(factor_latex(x[g]), n), r" \cdot ")
    merges = _product(state, lambda g, n: _power(f"{g - 1}!", n))
    count = factor_latex(row.partitions)
    steps = (
        equation(
            r"\frac{N!}{\prod_g (g!)^{n_g}}",
            step(rf"\frac{{{state.N}!}}{{{inside}}}"),
            outcome(dealt),
            note="Eq. (9): deal the monomers into clusters that stand in a row",
        ),
        equation(
            rf"\frac{{{bare_latex(dealt)}}}{{\prod_g n_g!}}",
            step(rf"\frac{{{bare_latex(dealt)}}}{{{swaps}}}"),
            outcome(row.partitions, lit=True),
            note="Swapping equal clusters makes no new partition",
        ),
        equation(
            "W_p",
            step(rf"{count}\,{_monomial(state)}", row.partitions),
            step(rf"{count} \cdot {histories}", row.partitions, *(x[g] for g in state.counts)),
            outcome(row.W_p),
            note="Eq. (11): $x_g$ is a cluster's histories, weighted by $K$",
        ),
        equation(
            r"W_t = \frac{t!}{\prod_g ((g-1)!)^{n_g}}",
            step(rf"\frac{{{state.t}!}}{{{merges}}}"),
            outcome(row.W_t),
            note=f"Eq. (14): ways to share out the $t = N - k = {state.t}$ time steps",
        ),
        equation(
            rf"Z = t!\,B_{{{state.N},{state.k}}}(\{{\omega_g\}})",
            step(rf"{state.t}! \cdot {factor_latex(table.B)}", table.B),
            outcome(table.Z),
            note=r"Eq. (19): all the ways, with $\omega_g = x_g/(g-1)!$",
        ),
        equation(
            r"P(\text{Ω}) = \frac{W_p W_t}{Z}",
            over(row.W, table.Z),
            outcome(row.P),
            note="Eqs. (17) and (21): this state's share of all the ways",
        ),
    )
    return "".join(steps)


def _monomial(state: State) -> str:
    return _product(state, lambda g, n: f"x_{{{g}}}" + (f"^{{{n}}}" if n > 1 else ""), "")


def _product(state: State, factor: Callable[[int, int], str], times: str = r"\;") -> str:
    """`factor(g, n_g)` for each size that is present, largest first, as the beads are."""
    return times.join(factor(g, n) for g, n in reversed(state.counts.items()))


def _power(base: str, n: int) -> str:
    if n == 1:
        return base
    bare = base.isdigit() or base.endswith(")")
    return f"{{{base}}}^{{{n}}}" if bare else f"{{({base})}}^{{{n}}}"
