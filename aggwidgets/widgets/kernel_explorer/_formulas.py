"""The formulas and words beside a kernel's four panels."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from ...closed_forms._table import omega_latex
from ...formulas._latex import name_to_latex
from ...kernels._kernel import Kernel
from ...plots._svg import escaped, tag
from ...plots.text._html import chosen, equation, math, prose, table
from ...plots.text._numbers import from_log, number, number_latex
from ...solvers._error import Distance
from ...solvers.scaling._exponents import exponent_text
from ...solvers.scaling._portrait import Portrait
from ._picture import ROUNDING

_ROWS = 6


def kernel_formulas(
    portrait: Portrait,
    pair: tuple[int, int],
    N: int,
    errors: Mapping[str, Distance | None],
    parts: Collection[str],
) -> str:
    """The rate of `pair`, the exponents, ω_g, and the largest errors, by their weights."""
    s, g = pair
    rate = _is(from_log(float(portrait.kernel.log_rates(s, g))))
    return chosen(
        parts,
        rate=lambda: equation(f"K({s}, {g}) {rate}", note="The pair that you chose"),
        exponents=lambda: _doubling(portrait, s, g) + _exponents(portrait),
        recursion=lambda: _omega(portrait),
        error=lambda: "".join(_error(N, error, weights) for weights, error in errors.items()),
    )


def definition(K: Kernel) -> str:
    """The kernel's formula and its use. It can be long, so it needs the widget's whole width."""
    about = f"{K.models}: {K.reference}" if K.name else ""
    return equation(f"K(s, g) = {K.latex}", *_parameters(K), note=about)


def _doubling(portrait: Portrait, s: int, g: int) -> str:
    K, e = portrait.kernel, portrait.exponents
    log = float(K.log_rates(s, g))
    if not e or e.lambda_ is None or log == -np.inf:
        return ""
    ratio = from_log(float(K.log_rates(2 * s, 2 * g)) - log)
    return equation(
        rf"\frac{{K({2 * s}, {2 * g})}}{{K({s}, {g})}} {_is(ratio)},\quad",
        rf"2^\lambda = 2^{{{exponent_text(e.lambda_).replace('−', '-')}}}",
        _is(from_log(e.lambda_ * np.log(2))),
        note="Doubling both sizes",
    )


def _parameters(K: Kernel) -> list[str]:
    return [rf"\qquad {name_to_latex(name)} {_is(v)}" for name, v in K.parameters.items()]


def _exponents(portrait: Portrait) -> str:
    if portrait.exponents is None:
        return tag("p", "It has no exponents.")
    sentences = portrait.exponents._sentences()
    first, *rest = (escaped(re.sub(" ([=<>≤]) ", "\xa0\\1\xa0", line)) for line in sentences)
    return tag("p", tag("b", first), " ", " ".join(rest))


def _omega(portrait: Portrait) -> str:
    K, w, match = portrait.kernel, portrait.omega, portrait.match
    k13, k22 = (number_latex(from_log(log)) for log in K.log_rates([1, 2], [3, 2]))
    recursion = equation(
        r"\omega_4 = \tfrac{4}{3} K(1, 3)\,\omega_3 + K(2, 2)\,\omega_2^2",
        rf"= \tfrac{{4}}{{3}} \cdot {k13} \cdot {number_latex(w[3])}",
        rf"\; + \; {k22} \cdot ({number_latex(w[2])})^2",
        _is(w[4]),
        note=r"The recursion for $\omega_g = x_g/(g-1)!$, at $g = 4$",
    )
    g = range(1, _ROWS + 1)
    values = table([math("g"), *map(str, g)], [[math(r"\omega_g"), *(_short(w[i]) for i in g)]])
    if match is None:
        closed = tag("p", prose(r"We know no closed form of $\omega_g$ for this kernel."))
    else:
        factor = "" if match.factor == 1 else rf"({number_latex(match.factor, 6)})^{{g-1}}\,"
        times = "" if match.factor == 1 else f"{number(match.factor, 6)} times "
        closed = equation(
            rf"\omega_g = {factor}{omega_latex(match.solved.name)}",
            *_parameters(match.solved),
            note=f"Its closed form, as {times}the {match.solved.name} kernel",
        )
    return recursion + values + closed


def _error(N: int, error: Distance | None, weights: str) -> str:
    if error is None:
        return ""
    lead = (
        "With mended weights, it" if weights == "mended" else f"At $N = {N}$, the counting method"
    )
    t = int(error.total_variation.argmax())
    if error.total_variation[t] < ROUNDING:
        return tag("p", prose(f"{lead} gives every state its true probability."))
    words = (
        f"{lead} is furthest off at $t = {t}$: it puts "
        f"{number(100 * error.total_variation[t], 3)}% of the probability on the wrong states, and "
        f"{number(100 * error.means[t], 3)}% of the clusters at the wrong size."
    )
    return tag("p", prose(words))


def _is(value: Any) -> str:
    """The value after "=" where four digits are all of it, and otherwise after "≈"."""
    text = number_latex(value)
    return f"= {text}" if text == number_latex(value, 11) else rf"\approx {text}"


def _short(value: Any) -> str:
    if isinstance(value, Fraction) and 1 < value.denominator < 100 and value < 1000:
        return str(value)
    return number(value, whole_digits=7)
