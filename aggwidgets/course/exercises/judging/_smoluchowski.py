"""Exercises of lesson 12: Smoluchowski's equations, scaling, and the limit of large N."""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from scipy.special import gammaln

import aggwidgets as aw

from ... import FormulaExercise, Mistake, NumberExercise

HALF = Fraction(1, 2)


def slopes(gain: Fraction = HALF, loss_to_own_size: Fraction = HALF) -> list[Fraction]:
    """Eq. (C1) merge by merge, as the review writes it. The arguments are its factors ½."""
    c = {1: HALF, 2: Fraction(1, 4)}
    slope = [Fraction(0)] * 5
    for g, h in product(c, c):
        rate = (g + h) * c[g] * c[h]
        slope[g + h] += gain * rate
        for s in g, h:
            slope[s] -= (loss_to_own_size if g == h else HALF) * rate
    return slope[1:]


def second_moment(T: Any) -> float:
    """By summing Eq. (D2)."""
    s, theta = np.arange(1.0, 5000), -np.expm1(-float(T))
    c = np.exp((s - 1) * np.log(s * theta) - gammaln(s + 1) - s * theta - float(T))
    return float(s**2 @ c)


def gel_shares(time: float) -> list[float]:
    s = np.arange(1.0, 200_000)
    log_mass = (s - 1) * np.log(s) - gammaln(s + 1)
    flory = np.exp(log_mass + (s - 1) * np.log(time) - s * time).sum()
    # Stockmayer's terms fall only as s^(−3/2), so the rest of the sum is added as an integral.
    stockmayer = (np.exp(log_mass - s).sum() + np.sqrt(2 / (np.pi * s[-1]))) / time
    return [1 - float(flory), 1 - float(stockmayer)]


def free_molecular_exponents() -> list[Fraction]:
    found = aw.exponents("free_molecular")
    lambda_, nu = (Fraction(str(x)).limit_denominator(100) for x in (found.lambda_, found.nu))
    return [lambda_, nu, 1 / (1 - lambda_)]


def excess_of_the_printed_xi(s: int) -> Any:
    """Leaving out the ½ is the same as doubling K."""
    printed, right = (aw.omega(K, s, precision="rational")[s] for K in ("2sg", "sg"))
    return printed / right


def w_star(theta: Fraction) -> float:
    N, t = theta.denominator, theta.numerator
    return float(aw.scaling_limit("additive", N, t, progress=False).w_star)


EXERCISES = {
    "four-slopes": NumberExercise(
        right=slopes,
        hint="""
            There are three kinds of merge: 1+1, 1+2 and 2+2. Find the rate of each, with a half
            for equal sizes. Then see what each takes away, and what it makes.""",
        solution=r"""
            The merge 1+1 has the rate $\frac12 \cdot 2 \cdot \frac14 = \frac14$, 1+2 has
            $3 \cdot \frac18 = \frac38$, and 2+2 has $\frac12 \cdot 4 \cdot \frac1{16} = \frac18$.
            Monomers change by $-2 \cdot \frac14 - \frac38 = -\frac78$, and dimers by
            $\frac14 - \frac38 - 2 \cdot \frac18 = -\frac38$. The mass changes by
            $(-7 - 6 + 9 + 4)/8 = 0$.""",
        code='answer = ["-7/8", "-3/8", "3/8", "1/8"]',
        mistakes=[
            Mistake(
                lambda: slopes(gain=Fraction(1)),
                "That makes mass. The gain's sum meets each pair twice: halve it.",
            ),
            Mistake(
                lambda: slopes(loss_to_own_size=Fraction(1, 4)),
                "A merge of equal sizes takes away two clusters of that size.",
            ),
            Mistake(
                ["-7/8", "-3/8", "3/16", "1/8"],
                "The gain of trimers has two terms, with $(g, h) = (1, 2)$ and $(2, 1)$.",
            ),
        ],
    ),
    "additive-second-moment": FormulaExercise(
        right=second_moment,
        domain={"T": [0.25, 0.5, 1, 1.5]},
        tolerance=1e-6,
        hint="""
            For $p = 2$ the bracket is $2gh$. Multiply it by $K = g + h$, and write each double sum
            as a product of two moments.""",
        solution=r"""
            $$\frac{dM_2}{d\tilde t} = \sum_{g,h} (g^2 h + g h^2)\, c_g c_h = 2 M_2 M_1.$$
            The mass is $M_1 = 1$, and monomers start with $M_2 = 1$, so $M_2 = e^{2 \tilde t}$.""",
        code='answer = "exp(2T)"',
        mistakes=[
            Mistake("exp(T)", "That is $1/M_0$. Both $g^2 h$ and $g h^2$ give $M_2 M_1$."),
            Mistake("exp(4T)", r"Did you keep the $\frac12$ in front of the double sum?"),
            Mistake("1 + T", "That is the constant kernel's. Multiply the bracket by $g + h$."),
        ],
        remark="That is fast, but it is finite at every time: the additive kernel makes no gel.",
    ),
    "gel-share": NumberExercise(
        right=lambda: gel_shares(2),
        absolute_tolerance=0.005,
        hint=r"""
            The gel has $1 - \sum_s s\, c_s$. Fifty terms of Eq. (D3) are plenty. The sum for
            Eq. (D4) converges very slowly, but the text has already found its $M_1$.""",
        solution=r"""
            Eq. (D3) leaves 0.203 of the mass in the sol, and Eq. (D4) leaves $1/\tilde t = 1/2$.
            Flory's share also follows from the random graph. A monomer is outside the gel if none
            of its $\gamma N$ bonds to the gel has formed, so $1 - \gamma = e^{-\gamma \tilde t}$.
            """,
        code="""
            from math import exp, factorial

            sol = sum((2 * s) ** (s - 1) / factorial(s) * exp(-2 * s) for s in range(1, 51))
            answer = [1 - sol, 1 / 2]
        """,
        mistakes=[
            Mistake(
                lambda: [1 - share for share in gel_shares(2)],
                "Those are the masses of the sol. The gel has the rest.",
            ),
            Mistake(
                lambda: gel_shares(2)[::-1],
                "Which gel grows faster: one that reacts, or one that is inert?",
            ),
        ],
        remark="An inert gel is too small, as was the combinatorial solution's in lesson 11.",
    ),
    "missing-half": FormulaExercise(
        right=excess_of_the_printed_xi,
        domain={"s": range(1, 9)},
        hint=r"""
            The printed $\xi_2$ is twice the right one. The printed $\xi_3$ is built from it, and
            lacks a half of its own.""",
        solution=r"""
            Leaving out the half is the same as doubling $K$. A cluster of size $s$ has had $s - 1$
            merges, and each brings one factor $K$. So $\xi_s$ is too large by $2^{s-1}$.""",
        code='answer = "2^(s - 1)"',
        mistakes=[
            Mistake("2", r"That is so for $\xi_2$. But the larger ones are built from it."),
            Mistake("2^(1 - s)", "That is the right one over the printed one. Turn it over."),
            Mistake("2^s", r"Both versions start from $\xi_1 = 1$."),
        ],
        remark="It does no harm below: $w$ absorbs the $2^s$, and the other 2 cancels in $p_s$.",
    ),
    "additive-saddle": FormulaExercise(
        right=w_star,
        domain={"theta": [Fraction(n, 10) for n in (1, 3, 5, 7)]},
        tolerance=1e-5,
        hint=r"""
            Take logarithms: $\ln w = \ln G - G$. Put that into Eq. (C13), and minimise over $G$ in
            place of $w$.""",
        solution=r"""
            With $\ln w = \ln G - G$, the function in Eq. (C13) is $G - \theta \ln G$. Its
            derivative, $1 - \theta/G$, vanishes at $G = \theta$. So $w^\star = \theta e^{-\theta}$.
            """,
        code='answer = "theta exp(-theta)"',
        mistakes=[
            Mistake("theta", r"That is $G(w^\star)$. Now find the $w$ that gives it."),
            Mistake("theta exp(theta)", "Solve $G = w e^G$ for $w$ again, and mind the sign."),
            Mistake("(1 - theta) exp(theta - 1)", r"The die's mean must be $1/(1 - \theta)$."),
        ],
        remark=r"Put it into Eq. (C14), with $1 - \theta = e^{-\tilde t}$, and you have Eq. (D2).",
    ),
    "free-molecular-exponents": NumberExercise(
        right=free_molecular_exponents,
        hint=r"""
            For $\lambda$, multiply both sizes by $a$, and take it out of each factor. For $\nu$,
            put $s = 1$, and see what each factor does as $g$ grows.""",
        solution=r"""
            The bracket gives $a^{2/3}$ and the root $a^{-1/2}$, so $\lambda = 1/6$. With $s = 1$
            and a large $g$, the bracket goes as $g^{2/3}$ and the root tends to 1, so $\nu = 2/3$.
            By Eq. (C5), $z = 1/(1 - \lambda) = 6/5$.""",
        code='answer = ["1/6", "2/3", "6/5"]',
        mistakes=[
            Mistake(["1/6", "1/6", "6/5"], r"With $s = 1$, the root tends to 1 as $g$ grows."),
            Mistake(
                ["1/6", "-1/2", "6/5"], r"That is $\mu$. For $\nu$, let the *large* size grow."
            ),
            Mistake(["2/3", "2/3", 3], "When both sizes grow, the root changes too."),
            Mistake(["1/6", "2/3", "5/6"], r"The power in Eq. (C5) is $1/(1 - \lambda)$."),
        ],
        remark=r"So $\mu = -1/2$, which is class III: quick small particles are swept up.",
    ),
}
