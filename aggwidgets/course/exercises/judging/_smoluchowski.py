"""Smoluchowski's equations: gains and losses, moments, and the two gels."""

from fractions import Fraction
from itertools import product
from math import inf
from typing import Any

import numpy as np

import aggwidgets as aw

from ... import ChoiceGuess, FormulaExercise, Mistake, NumberExercise, NumberGuess
from .._calculus import integral

HALF = Fraction(1, 2)
GELS: dict[Any, str] = {
    "flory": "Flory's: the gel reacts",
    "stockmayer": "Stockmayer's: the gel is inert",
}


def slopes(gain: Fraction = HALF, loss_to_own_size: Fraction = HALF) -> list[Fraction]:
    """Smoluchowski's equations, merge by merge. The arguments are its factors ½."""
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
    c = np.exp((s - 1) * np.log(s * theta) - np.log(s).cumsum() - s * theta - float(T))
    return float(s**2 @ c)


def gel_shares(time: float) -> list[float]:
    s = np.arange(1.0, 200_000)
    log_mass = (s - 1) * np.log(s) - np.log(s).cumsum()
    flory = np.exp(log_mass + (s - 1) * np.log(time) - s * time).sum()
    # Stockmayer's terms fall only as s^(−3/2), so the rest of the sum is added as an integral.
    stockmayer = (np.exp(log_mass - s).sum() + np.sqrt(2 / (np.pi * s[-1]))) / time
    return [1 - float(flory), 1 - float(stockmayer)]


def gel_time(A: Any) -> float:
    """The time that M_2 takes from 1 to infinity, at the slope (M_2 + A)²."""
    return integral(lambda M2: (M2 + float(A)) ** -2, 1, inf)


def minutes_to_a_quarter() -> float:
    half, quarter = (aw.mean_field("constant", 100, t).time for t in (50, 75))
    return quarter / half


def gel_of_the_counting_method() -> str:
    singles = aw.predict("product", 2000, 1600, progress=False).mean[1]
    for gel, name in GELS.items():
        if abs(aw.mean_field("product", 2000, 1600, gel=gel).mean[1] / singles - 1) < 0.02:
            return name
    return "Neither"


EXERCISES = {
    "four-slopes": NumberExercise(
        right=slopes,
        called=["1", "2", "3", "4"],
        hint=[
            r"""There are three kinds of merge: 1+1, 1+2 and 2+2. Find the rate of each.""",
            r"""A rate is $K c_g c_h$, with a half for equal sizes.""",
            r"""Then see what each kind takes away, and what it makes.""",
        ],
        solution=r"""
            The merge 1+1 has the rate $\frac12 \cdot 2 \cdot \frac14 = \frac14$, 1+2 has
            $3 \cdot \frac18 = \frac38$, and 2+2 has $\frac12 \cdot 4 \cdot \frac1{16} = \frac18$.
            Singles change by $-2 \cdot \frac14 - \frac38 = -\frac78$, and dimers by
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
        called="M_2 monomer",
        hint=[
            r"""For $M_2$ the bracket is $2gh$. Multiply it by $K = g + h$.""",
            r"""Write each double sum as a product of two moments, and use $M_1 = 1$.""",
        ],
        solution=r"""
            $$\frac{dM_2}{d\tilde t} = \sum_{g,h} (g^2 h + g h^2)\, c_g c_h = 2 M_2 M_1.$$
            The mass is $M_1 = 1$, and singles start with $M_2 = 1$, so $M_2 = e^{2 \tilde t}$.""",
        code='answer = "exp(2T)"',
        mistakes=[
            Mistake("exp(T)", "That is $1/M_0$. Both $g^2 h$ and $g h^2$ give $M_2 M_1$."),
            Mistake("exp(4T)", r"Did you keep the $\frac12$ in front of the double sum?"),
            Mistake("1 + T", "That is the constant kernel's. Multiply the bracket by $g + h$."),
        ],
        remark="That is fast, but it is finite at every time: the additive kernel makes no gel.",
    ),
    "most-dimers": NumberExercise(
        right=lambda: (
            max(
                (aw.mean_field("constant", 60, t) for t in range(60)),
                key=lambda field: field.mean[2],
            ).time
        ),
        called="T t",
        hint=[
            "The dimers are commonest when their gain equals their loss.",
            r"That is $c_1^2/2 = c_2 M_0$. Or put $s = 2$ into the solution, and differentiate.",
        ],
        solution=r"""
            The solution gives $c_2 = 4\tilde t/(2 + \tilde t)^3$. Its slope vanishes when
            $2 + \tilde t = 3\tilde t$, at $\tilde t = 1$.""",
        code="answer = 1",
        mistakes=[
            Mistake("1/3", r"That is $\theta$ at that moment. What does the clock say?"),
            Mistake("4/27", "That is the largest $c_2$. When is it reached?"),
            Mistake(2, "By then half of the clusters are gone, and the dimers are declining."),
        ],
        remark=r"Each size has its day: $c_s$ peaks at $\tilde t = s - 1$.",
    ),
    "gel-share": NumberExercise(
        right=lambda: gel_shares(2),
        absolute_tolerance=0.005,
        called=["Flory", "Stockmayer"],
        hint=[
            r"""The gel has $1 - M_1$. The text has already found Stockmayer's $M_1$.""",
            r"""For Flory's, add up $s\, c_s$ in Python, from the product kernel's solution. Fifty
            terms are plenty.""",
        ],
        solution=r"""
            The finite clusters keep 0.203 of the mass by Flory, and $1/2$ by Stockmayer.
            Flory's share also follows from the random graph. A monomer is outside the gel if none
            of its $\gamma N$ bonds to the gel has formed, so $1 - \gamma = e^{-\gamma \tilde t}$.
            """,
        code="""
            from math import exp, factorial

            finite = sum((2 * s) ** (s - 1) / factorial(s) / exp(2 * s) for s in range(1, 51))
            answer = [1 - finite, 1 / 2]
        """,
        mistakes=[
            Mistake(
                lambda: [1 - share for share in gel_shares(2)],
                "Those are the masses of the finite clusters. The gel has the rest.",
            ),
            Mistake(
                lambda: gel_shares(2)[::-1],
                "Which gel grows faster: one that reacts, or one that is inert?",
            ),
        ],
        remark="An inert gel is too small, as was the counting method's in lesson 19.",
    ),
    "condensation-gel-time": FormulaExercise(
        right=gel_time,
        domain={"A": [0, 0.5, 1, 2, 5]},
        tolerance=1e-6,
        called="T t gel",
        hint=[
            "A gel point is where $M_2$ becomes infinite. Write down the equation for $M_2$.",
            r"The double sum is the square of $\sum_g g\,(g + A)\, c_g$. Write that in moments.",
            r"What is the slope of $1/(M_2 + A)$?",
        ],
        solution=r"""
            The bracket is $2gh$, so $dM_2/d\tilde t = (M_2 + A M_1)^2$, with $M_1 = 1$. Then
            $1/(M_2 + A)$ falls at the steady rate 1. It starts from $1/(1 + A)$, and reaches 0 at
            $\tilde t = 1/(1 + A)$.""",
        code='answer = "1/(1 + A)"',
        mistakes=[
            Mistake("1/(1 + A)^2", "That is $1/K(1, 1)$. Follow $M_2$ all the way to infinity."),
            Mistake("1 + A", "A larger $A$ makes every merge quicker. Can the gel come later?"),
            Mistake("1", "That is for $A = 0$. The terms with $A$ speed up $M_2$ too."),
        ],
        remark="No $A$ prevents the gel. It comes after more merges, yet sooner on the clock.",
    ),
}

GUESSES = {
    "smoke-halving": NumberGuess(
        """With a constant kernel, half of the clusters are left after one minute. After how many
        minutes, from the start, is a quarter left?""",
        right=minutes_to_a_quarter,
        why="""Nuclei would take two. But a cluster needs a partner, and partners are now half as
        common. So the second halving takes twice as long as the first.""",
        low=1,
        high=8,
    ),
    "flory-or-stockmayer": ChoiceGuess(
        "And the counting method? In a large box past the gel point, which does it follow?",
        options=[*GELS.values(), "Neither"],
        right=gel_of_the_counting_method,
        why="Its small clusters keep the shape of the gel point, as if the giant never ate any.",
    ),
}
