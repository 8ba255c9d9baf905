"""Starts of equal clusters, and of singles with dimers."""

import math
from fractions import Fraction

import aggwidgets as aw

from ... import ChoiceGuess, FormulaExercise, Mistake, NumberExercise


def trimers_in_bags() -> list[int]:
    """N*, k*, and the A with which monomers do what the trimers do."""
    trimers = aw.predict(aw.kernel("condensation", A=6), t=6, start={3: 20}, precision="rational")
    bags = trimers.N // 3

    def singles(A: int) -> Fraction:
        kernel = aw.kernel("condensation", A=A)
        return Fraction(aw.predict(kernel, bags, 6, precision="rational").mean[1])

    return [bags, trimers.k, next(A for A in range(19) if singles(A) == trimers.mean[3])]


def monomers_left(a: int, b: int, t: int) -> Fraction:
    return Fraction(aw.solve("constant", t=t, start={1: a, 2: b}, precision="rational").mean[1])


def trimers(b: int, q: Fraction) -> float:
    time = -(2 + 2 * b) * math.log(q)
    return float(aw.solve("product", time=time, start={1: 2, 2: b}).mean[3])


def gel_point(p: Fraction) -> Fraction:
    """1/M_2 falls at the rate 1, so it reaches 0 after a time equal to its first value."""
    start = aw.State({1: round(200 * (1 - p)), 2: round(100 * p)})
    return Fraction(start.N, sum(s * s for s in start.sizes))


def agrees(first: float, second: float) -> str:
    return "Yes" if math.isclose(first, second) else "No"


def bags_agree() -> str:
    dimers = aw.solve("1 + s + g", t=3, start={2: 6})
    return agrees(dimers.mean[2], aw.solve("1 + s + g", 6, 3).mean[1])


def late_start_agrees() -> str:
    mixed = aw.solve("constant", t=3, start={1: 4, 2: 4})
    return agrees(mixed.mean[1], aw.solve("constant", 12, 7).mean[1])


EXERCISES = {
    "trimer-start": NumberExercise(
        right=trimers_in_bags,
        called=["N bag start", "k cluster now", "A"],
        hint=[
            """
            How many clusters were there at the start, and how many does a merge remove?""",
            r"""
            For the kernel, put $s = 3 s^\circ$ and $g = 3 g^\circ$, and take out a constant
            factor.""",
        ],
        solution=r"""
            There are 20 bags. Each merge removes one cluster, which leaves 14. The kernel is
            $(6 + 3s^\circ)(6 + 3g^\circ) = 9\, (2 + s^\circ)(2 + g^\circ)$. The 9 changes no
            odds, so $A = 2$.""",
        code="answer = [20, 14, 2]",
        mistakes=[
            Mistake(
                [20, 18, 6], "That is the friend's answer. Two of its three numbers are wrong."
            ),
            Mistake(
                [20, 14, 6], "The clusters are right. But two bags merge at the rate $K(3,3)$."
            ),
            Mistake([20, 18, 2], "The kernel is right. But six merges remove six of 20 clusters."),
            Mistake([20, 14, 18], "Take the factor of 3 *out* of each bracket."),
        ],
        remark="The larger the starting clusters, the more this kernel acts like the product one.",
    ),
    "monomers-and-dimers": FormulaExercise(
        right=monomers_left,
        domain={"a": [1, 2, 4], "b": [1, 3, 4], "t": [0, 1, 2, 3]},
        where=lambda a, b, t: t < a + b,
        called="n_1 single monomer",
        hint=[
            """
            Follow one given single. When there are $j$ clusters, what is the chance that the
            next merge leaves it alone?""",
            """
            It is $(j-2)/j$. Multiply those chances, from $j = a + b$ down, and watch them
            cancel.""",
        ],
        solution=r"""
            Of the $\binom{j}{2}$ pairs, $\binom{j-1}{2}$ leave a given cluster alone: a share of
            $(j-2)/j$. Multiply from $j = M = a + b$ down to $j = k + 1$, where $k = M - t$. Each
            numerator cancels the denominator two places on, which leaves $k(k-1)/(M(M-1))$. Any of
            the $a$ singles survives with that probability, and no merge makes a new one, so
            $$\langle n_1 \rangle = a\, \frac{(a+b-t)(a+b-t-1)}{(a+b)(a+b-1)}.$$""",
        code='answer = "a (a+b-t) (a+b-t-1) / ((a+b) (a+b-1))"',
        mistakes=[
            Mistake(
                "(a+b-t) (a+b-t-1) / (a+b-1)",
                "That counts all the clusters that have never merged. Some of them are dimers.",
            ),
            Mistake(
                "(a+b-t) (a+b-t-1) / (a+2b-1)",
                "That is the tempting way round: $a + 2b$ monomers, at the step $b + t$.",
            ),
            Mistake(
                "(a+b-t) (a+b-t-1) / ((a+b) (a+b-1))",
                "That is the chance that one given single survives. How many were there?",
            ),
        ],
        remark="""
            With $b = 0$ it is the mean that you know. Can you find the dimers' mean as well?""",
    ),
    "trimers-from-a-mixture": FormulaExercise(
        right=trimers,
        domain={"b": range(1, 5), "q": [Fraction(j, 10) for j in (6, 7, 8, 9)]},
        tolerance=1e-6,
        called="n_3 trimer",
        hint=[
            "With only two singles, what can a trimer be made of?",
            """
            One single and one starting dimer. At least one of the two bonds between them must
            be there, and none to the other $N - 3$ monomers.""",
        ],
        solution=r"""
            There are $2b$ choices of a single and a dimer. They are joined with the probability
            $1 - q^2$. Their $3(N - 3)$ bonds to the outside must be missing, and
            $N - 3 = 2b - 1$. So $\langle n_3 \rangle = 2b\,(1 - q^2)\, q^{3(2b-1)}$.""",
        code='answer = "2b (1 - q^2) q^(3(2b - 1))"',
        mistakes=[
            Mistake(
                "2b (1 - q) q^(3(2b - 1))", "The single can bond to either monomer of the dimer."
            ),
            Mistake("4b q (1 - q) q^(3(2b - 1))", "It may bond to both of them, too."),
        ],
    ),
    "gel-with-a-head-start": FormulaExercise(
        right=gel_point,
        domain={"p": [Fraction(j, 10) for j in range(1, 10)]},
        called="T t gel earlier sooner than",
        hint=[
            """
            $M_2$ is the mean size of the cluster that a random monomer is in. What is it at the
            start?""",
            "It is $1 + p$. The equation says that $1/M_2$ falls at the steady rate 1.",
        ],
        solution=r"""
            At the start, $M_2 = (1 - p) \cdot 1 + p \cdot 2 = 1 + p$. The equation says that
            $(1/M_2)' = -1$. So $1/M_2$ reaches 0 at $\tilde t = 1/(1 + p)$.""",
        code='answer = "1 / (1 + p)"',
        mistakes=[
            Mistake(
                "1 - p/2",
                """
                That is right at both ends, but not between. Work out $M_2$ at the start.""",
            ),
            Mistake(
                "1 / (1 + 3p)",
                """
                $p$ is the share of the *monomers* that are in dimers, so $c_2 = p/2$.""",
            ),
        ],
        remark="A box of dimers alone gels in half the time.",
    ),
}

GUESSES = {
    "dimers-as-monomers": ChoiceGuess(
        question="""
            After three merges, will six dimers leave as many dimers, on average, as six singles
            leave singles, with the same kernel?""",
        options=["Yes", "No"],
        right=bags_agree,
        why="""
            Not quite. The sizes are twice as large, so the $s + g$ counts for more beside the
            1. It is a different kernel, in bags.""",
    ),
    "join-the-run-late": ChoiceGuess(
        question="Will that work, at least for the constant kernel?",
        options=["Yes", "No"],
        right=late_start_agrees,
        why="""
            No. It gives 1.82 singles, and the truth is 1.43. A typical run has more singles
            than our start at that step, and the difference lasts.""",
    ),
}
