"""Lushnikov's family, solved on the clock."""

import math
from fractions import Fraction
from itertools import combinations
from math import comb

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, Mistake, NumberExercise, NumberGuess

CANDIDATES = {"a": "s/g + g/s", "b": "1", "c": "sg(s + g)", "d": "s^2 + g^2"}


def belongs(formula: str) -> bool:
    """The only ρ that could do is read from the diagonal: K(g, g) = 2g ρ_g."""
    K, sizes = aw.kernel(formula), range(1, 6)
    rho = {g: K(g, g) / (2 * g) for g in sizes}
    return all(math.isclose(K(s, g), s * rho[g] + g * rho[s]) for s in sizes for g in sizes)


def chance(N: int, time: Fraction, sizes: list[int]) -> float:
    result = aw.solve("additive", N, time=float(time), method="master equation")
    return float(result.probability(sizes))


def dimer_factor(N: int, T: Fraction) -> float:
    w_1 = chance(N, T, [1] * N) ** (1 / N)
    return float(chance(N, T, [2] + [1] * (N - 2)) / (comb(N, 2) * w_1 ** (N - 2)))


def spread(N: int) -> float:
    return float(aw.gel_time("product", N, progress=False).std)


EXERCISES = {
    "in-the-family": ChoiceExercise(
        right=lambda: [letter for letter, K in CANDIDATES.items() if belongs(K)],
        options=CANDIDATES,
        hint=[
            """
            Try to write each as $s$ times a function of $g$, plus the same the other way round.""",
            r"""
            If in doubt, put $s = g$ to find the only $\rho_g$ that could work, and test it on
            $K(1, 2)$.""",
        ],
        solution=r"""
            **a** has $\rho_g = 1/g$, and **c** has $\rho_g = g^2$. For **b**, equal sizes need
            $\rho_g = 1/(2g)$, but that gives $K(1,2) = \frac54$. For **d** they need
            $\rho_g = g$, which gives $2sg$.""",
        code='answer = ["a", "c"]',
        mistakes=[
            Mistake(
                ["a", "b", "c"],
                r"""
                Test the constant kernel: which $\rho_1$ and $\rho_2$ would it need, and what is
                $K(1, 2)$ then?""",
            ),
            Mistake(
                ["a", "c", "d"], r"For **d**, $K(g, g)$ needs $\rho_g = g$. What is $K(1, 2)$ then?"
            ),
            Mistake(["a"], "Multiply out **c**."),
        ],
        remark="""
            The constant kernel is not in the family. The last lesson solved it in another way.""",
    ),
    "rate-by-clusters": NumberExercise(
        right=lambda: sum(Fraction(s, g) + Fraction(g, s) for s, g in combinations([3, 2, 1], 2)),
        called="R",
        hint=[
            "Here $N = 6$, and each cluster gives $(N - g)/g$.",
            "The kernel is $s/g + g/s$, for the check.",
        ],
        solution=r"""
            The clusters give $\frac33 + \frac42 + \frac51 = 8$. The pairs give
            $\frac{13}{6} + \frac{10}{3} + \frac52$, which is 8 too.""",
        code="answer = 8",
        mistakes=[
            Mistake(11, "A shot at the cluster's own monomers makes no merge. Use $N - g$."),
            Mistake(4, "Don't halve. The two shots between a pair are different events."),
        ],
    ),
    "nothing-has-happened": FormulaExercise(
        right=lambda N, T: chance(N, T, [1] * N),
        domain={"N": range(2, 7), "T": [Fraction(j, 4) for j in range(1, 7)]},
        tolerance=1e-7,
        hint=[
            "The state is $N$ singles. How many partitions has it?",
            r"Just one, so the probability is $w_1^N$, with $\rho_1 = 1$.",
        ],
        solution=r"$w_1^N = e^{-(N-1)\,\tilde t}$.",
        code='answer = "exp(-(N - 1) T)"',
        mistakes=[
            Mistake(
                "exp(-(N - 1) T / N)", "That is $w_1$. There is one such factor for each single."
            ),
            Mistake("exp(-N T)", "A single that hits itself makes no merge."),
        ],
        remark="The last lesson's $N - 1$ nuclei all survive with just that probability.",
    ),
    "box-for-a-sharp-gel": NumberExercise(
        right=lambda: 400 * (spread(400) / 0.01) ** 2,
        tolerance=0.1,
        called="N monomer",
        bound=">",
        hint=[
            "How does the spread go with $N$, in the output above?",
            r"It goes as $1/\sqrt{N}$, and is 0.10 at $N = 400$.",
        ],
        solution="A tenth of the spread needs a hundred times the monomers: about 40,000.",
        code="answer = 40_000",
        mistakes=[
            Mistake(4000, r"The spread falls only as $1/\sqrt{N}$."),
        ],
        remark="""
            An egg has some $10^{20}$ molecules to link, so its gel point is sharp indeed.""",
    ),
    "additive-dimer-factor": FormulaExercise(
        right=dimer_factor,
        domain={"N": range(2, 7), "T": [Fraction(j, 4) for j in range(1, 7)]},
        tolerance=1e-6,
        hint=[
            r"""
            With $\rho_g = 1$ and $K(1,1) = 2$, the equation is
            $N w_2' = 2 w_1^2 - (N - 2)\, w_2$.""",
            r"""
            Multiply it by $e^{(N-2)\tilde t/N}$, so that the two terms with $w_2$ become one
            derivative. Start from $w_2 = 0$.""",
        ],
        solution=r"""
            The equation is $N w_2' + (N-2)\,w_2 = 2\, e^{-2(N-1)\tilde t/N}$. Multiplied by
            $e^{(N-2)\tilde t/N}$, it says that $w_2\, e^{(N-2)\tilde t/N}$ has the slope
            $\frac2N\, e^{-\tilde t}$. So $$w_2 = \frac2N \left(1 - e^{-\tilde t}\right)
            e^{-(N-2)\tilde t/N}.$$""",
        code='answer = "(2/N) (1 - exp(-T)) exp(-(N - 2) T / N)"',
        mistakes=[
            Mistake(
                "(1/N) (1 - exp(-T)) exp(-(N - 2) T / N)",
                r"A factor 2 is missing. The gain is $\frac12 \binom21 K(1,1)\, w_1^2$.",
            ),
            Mistake(
                "(2/N) (1 - exp(-T))", "Take off again the exponential that you multiplied by."
            ),
        ],
        remark=r"At $N = 2$ it is $1 - e^{-\tilde t}$, as it should be.",
    ),
}

GUESSES = {
    "sharper-gel": NumberGuess(
        question="""
            With 25 monomers, that moment has a spread of 0.42. What is its spread with 400,
            which is 16 times as many?""",
        right=lambda: spread(400),
        low=0,
        high=0.6,
        why="About 0.10. Sixteen times the monomers make it four times as sharp.",
    ),
}
