"""Exercises of lesson 12: the additive and product kernels."""

import math
from fractions import Fraction

import numpy as np

import aggwidgets as aw

from ... import (
    FormulaExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
    SketchGuess,
)
from ._weights import reduced_weights


def share_of_dimers(theta: Fraction) -> float:
    """The limit of large N, by Smoluchowski's equations."""
    return float(aw.mean_field("additive", 10, round(10 * theta)).mean[2] / 10)


def product_series(U: Fraction) -> float:
    z = float(U) * math.exp(-U)
    return sum(float(y) * z**g for g, y in enumerate(reduced_weights("product", 40)))


def mass_by_tens(N: int, t: int) -> list[float]:
    """The true mean number of monomers in clusters of the sizes 1–10, 11–20, and so on."""
    mass = np.arange(N + 1) * aw.solve("product", N, t, progress=False).mean
    return [float(mass[low : low + 10].sum()) for low in range(1, N, 10)]


EXERCISES = {
    "additive-four-one-one": NumberExercise(
        right=lambda: aw.solve("additive", 6, 3, precision="rational").probability([4, 1, 1]),
        given={"N": 6, "t": 3, "k": 3},
        hint=[
            "A state's term is its number of partitions, times a weight for each cluster.",
            r"The term is $15\, \omega_4$. Divide by $B_{6,3}$, for which you now have a formula.",
        ],
        solution=r"""
            The state has $\binom64 = 15$ partitions, and $\omega_4 = 4^3$, so its term is 960. The
            whole polynomial is $\binom52\, 6^3 = 2160$. The probability is $960/2160 = 4/9$.""",
        code='answer = "4/9"',
        mistakes=[
            Mistake("4/135", "That is the chance of one partition. The state has 15."),
            Mistake("8/9", "The two singles can swap places, so there are 15 partitions, not 30."),
            Mistake("3/10", r"That is the constant kernel's. Here $\omega_g = g^{g-1}$."),
        ],
        remark="The constant kernel gives this lopsided state only 3/10.",
    ),
    "additive-last-single": FormulaExercise(
        right=lambda N: aw.solve("additive", N, N - 2, precision="rational").mean[1],
        domain={"N": range(3, 11)},
        hint=[
            r"There is at most one single, so the probability is $\langle n_1 \rangle$.",
            r"Put $k = 2$ and $s = 1$ in the additive mean. The top binomial is $\binom{N-2}{0}$.",
        ],
        solution=r"""
            With $k = 2$ and $s = 1$, the additive mean is
            $$N\, \frac{(N-1)^{N-2}}{(N-1)\, N^{N-2}} = \left(1 - \frac1N\right)^{N-3}.$$
            The count is 0 or 1, so this mean is the probability.""",
        code='answer = "(1 - 1/N)^(N - 3)"',
        mistakes=[
            Mistake("(1 - 1/N)^(N - 2)", r"You have lost $N/(N-1)$, from the two binomials."),
            Mistake("(1 - 1/N)^(N - 3)/2", "Either of the two clusters can be the single."),
            Mistake("2/(N - 1)", "That is the constant kernel's."),
        ],
        remark="It is lesson 11's chance that the last merge takes in a single, by another road.",
    ),
    "additive-dimers": FormulaExercise(
        right=share_of_dimers,
        domain={"theta": [Fraction(n, 10) for n in (2, 5, 7)]},
        tolerance=1e-6,
        called="c_2 n/N dimer",
        hint=[
            "Put $s = 2$ in the additive mean. The power on top has the exponent $t - 1$.",
            "The ratio of the two binomials is $(k-1)(N-k)/((N-1)(N-2))$.",
            r"$(1 - 2/N)^N$ tends to $e^{-2}$.",
        ],
        solution=r"""
            At $s = 2$, $\binom{N}{2} \cdot 2 = N(N-1)$. With the ratio of the binomials,
            $$\frac{\langle n_2 \rangle}{N} = \frac{(k-1)\,t}{N-2} \cdot \frac{(N-2)^{t-1}}{N^t}
            = \frac{(k-1)\,t}{(N-2)^2} \left(1 - \frac2N\right)^{t}.$$
            Now $k/N = 1 - \theta$ and $t/N = \theta$, and the last factor tends to $e^{-2\theta}$.
            The limit is $\theta\,(1 - \theta)\,e^{-2\theta}$.""",
        code='answer = "theta (1 - theta) exp(-2 theta)"',
        mistakes=[
            Mistake("theta (1 - theta) exp(-theta)", "The power is now of $1 - 2/N$."),
            Mistake("theta (1 - theta) exp(-2 theta)/2", "Did you include $s^{s-1} = 2$?"),
            Mistake(
                "(1 - theta) exp(-2 theta)",
                r"There are no dimers at $\theta = 0$. Look again at the ratio of the binomials.",
            ),
        ],
        remark="Lesson 20 gets the same from Smoluchowski's equations.",
    ),
    "product-five-and-one": NumberExercise(
        right=lambda: aw.predict("product", 6, 4, precision="rational").probability([5, 1]),
        given={"N": 6, "k": 2, "t": 4},
        hint=[
            "The states are `[5, 1]`, `[4, 2]` and `[3, 3]`. How many partitions has each?",
            "Multiply by a weight for each cluster. The weights are 1, 1, 3, 16 and 125.",
        ],
        solution=r"""
            The three states have 6, 15 and 10 partitions. Their terms are $6 \cdot 125 = 750$,
            $15 \cdot 16 = 240$ and $10 \cdot 3^2 = 90$. So the probability is
            $750/1080 = 25/36$.""",
        code='answer = "25/36"',
        mistakes=[
            Mistake("25/39", "The two trimers can swap places, so `[3, 3]` has 10 partitions."),
            Mistake("5/6", "Multiply each state's weights by its number of partitions."),
            Mistake(
                lambda: aw.solve("product", 6, 4, precision="rational").probability([5, 1]),
                "That is the true probability. What does the counting method give?",
            ),
        ],
    ),
    "product-series": FormulaExercise(
        right=product_series,
        domain={"U": [Fraction(1, n) for n in (5, 6, 8, 10, 20)]},
        tolerance=1e-9,
        hint=[
            r"Translate $u_g = g\, y_g$ by the dictionary. It gives $U$ in terms of $G'$.",
            r"So $dG = U\, dz/z$. Now get $dz/z$ from $\ln z = \ln U - U$.",
        ],
        solution=r"""
            Since $u_g = g\, y_g$, we have $U = z\, G'$, so $dG = U\, dz/z$. The logarithm of
            $U e^{-U} = z$ gives $dz/z = (1/U - 1)\, dU$. Hence $dG = (1 - U)\, dU$. Both series
            vanish at $z = 0$, so $G = U - U^2/2$.""",
        code='answer = "U - U^2/2"',
        mistakes=[
            Mistake("U^2/2", r"$G$ is the integral of $U\, dz/z$, and that isn't $U\, dU$."),
            Mistake("U + U^2/2", r"Check the sign: $y_2 = \frac12$ is less than $u_2 = 1$."),
            Mistake("U/(1 - U)", r"That multiplies each $u_g$ by $g$. We have to divide."),
        ],
        remark=r"Check it at $z^2$: $u_2 - \frac12 u_1^2 = \frac12$, which is $y_2$.",
    ),
}

GUESSES = {
    "singles-at-half-time": NumberGuess(
        """A million monomers have merged half a million times, with the product kernel. What
        percentage of them are still single?""",
        right=lambda: 100 * float(aw.mean_field("product", 10**3, 500).mean[1]) / 10**3,
        why="""
            It can't be more than 50, which is the number of clusters. By the end of section 3 you
            will have a formula for it.""",
        low=0,
        high=60,
    ),
    "product-late": SketchGuess(
        """A hundred monomers have merged 75 times, with the product kernel. Where are they? Sketch
        how many sit in clusters of size 1–10 (the bar at 10), 11–20 (the bar at 20), and so on.
        The bars add up to 100.""",
        x=range(10, 101, 10),
        right=lambda: mass_by_tens(100, 75),
        why="""
            There are two camps: many small clusters, and one giant. Hardly anything lies between
            them, since a middling cluster is soon swallowed.""",
        x_label="size, up to",
        y_label="monomers",
        high=60,
    ),
}
