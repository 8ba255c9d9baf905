"""Time on a clock."""

from fractions import Fraction

import aggwidgets as aw

from ... import FormulaExercise, Mistake


def additive_time(theta: Fraction) -> float:
    return aw.mean_field("additive", theta.denominator, theta.numerator).time


EXERCISES = {
    "additive-clock-time": FormulaExercise(
        right=additive_time,
        domain={"theta": [Fraction(j, 10) for j in range(1, 10)]},
        hint=r"""
            With $j$ clusters the mean wait is $1/R$, where $R$ is your answer to Exercise 01.3. Add
            the waits from $j = N$ down to $j = k + 1$, multiply by $N$, and replace the sum by an
            integral.""",
        solution=r"""
            With $j$ clusters, $R = (j-1)N$. So
            $$N \langle \tau \rangle = \sum_{j=k+1}^{N} \frac{1}{j-1} \approx \int_k^N \frac{dj}{j}
            = \ln \frac{N}{k},$$ and $k/N = 1 - \theta$ gives $\tilde t = -\ln(1 - \theta)$.""",
        code='answer = "-ln(1 - theta)"',
        mistakes=[
            Mistake("2 theta / (1 - theta)", "That is the constant kernel's. Here $R$ differs."),
            Mistake("ln(1 - theta)", "That is negative. Which is the integral's upper limit?"),
            Mistake("-ln(theta)", r"The share of clusters left, $k/N$, is $1 - \theta$."),
            Mistake("1 - exp(-theta)", r"That is the inverse: $\theta$ in terms of $\tilde t$."),
        ],
        remark=r"Each kernel has its own exchange rate between $\theta$ and the clock.",
    ),
}
