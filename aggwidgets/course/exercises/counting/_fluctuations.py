"""The spread of a count, and two counts together."""

from fractions import Fraction

import aggwidgets as aw

from ... import FormulaExercise, Mistake, NumberExercise, NumberGuess
from ._enumerating import average, constant, solved


def covariances(N: int, k: int) -> tuple[Fraction, Fraction]:
    """The variance of n_1, and the sum of its covariances with the other counts."""

    def with_singles(g: int) -> Fraction:
        both = average(N, k, constant, lambda sizes: sizes.count(1) * sizes.count(g))
        return both - solved(N, k).mean[1] * solved(N, k).mean[g]

    return with_singles(1), sum(map(with_singles, range(2, N + 1)), Fraction(0))


def sum_of_covariances(v: Fraction) -> Fraction:
    variance, total = covariances(8, 4)
    return v * total / variance


def spread_ratio() -> float:
    large, small = (aw.solve("constant", N, N * 6 // 10).std[1] for N in (10_000, 100))
    return large / small


EXERCISES = {
    "variance-by-hand": NumberExercise(
        right=lambda: solved(6, 3).variance[1],
        called="sigma^2",
        hint=[
            "The three states have 2, 1 and 0 singles.",
            r"""
            Find $\langle n_1 \rangle$ and $\langle n_1^2 \rangle$, and subtract the square of
            the first from the second.""",
        ],
        solution=r"""
            $\langle n_1 \rangle = 2 \cdot 0.3 + 0.6 = 1.2$, and
            $\langle n_1^2 \rangle = 4 \cdot 0.3 + 0.6 = 1.8$. So the variance is
            $1.8 - 1.44 = 0.36$.""",
        code="answer = 0.36",
        mistakes=[
            Mistake(
                "3/5",
                r"""
                That is the spread, $\sigma_1$, or else you subtracted the mean without squaring
                it.""",
            ),
            Mistake("9/5", r"That is $\langle n_1^2 \rangle$. Take away the square of the mean."),
        ],
        remark="The singles vary less than the dimers, though there are more of them.",
    ),
    "variance-without-a-twin": FormulaExercise(
        right=lambda m: m * (1 - m) ** 2 + (1 - m) * m**2,
        domain={"m": [Fraction(j, 10) for j in range(1, 10)]},
        called="sigma^2",
        hint=[
            "Can a run have two clusters of this size?",
            "So what is $n_s(n_s - 1)$, in every run?",
        ],
        solution=r"""
            Two such clusters would need more than $N$ monomers, so $n_s$ is 0 or 1, and
            $n_s(n_s - 1)$ is always 0. That leaves $\sigma_s^2 = m - m^2$.""",
        code='answer = "m (1 - m)"',
        mistakes=[
            Mistake("m", "Nearly, if $m$ is small. The variance has one more term."),
            Mistake("sqrt(m (1 - m))", "That is the spread. The variance is its square."),
            Mistake(
                "0",
                r"""
                It is $\langle n_s(n_s - 1) \rangle$ that is 0. The variance has two more terms.""",
            ),
        ],
        remark="Here the mean is simply the probability that there is such a cluster.",
    ),
    "monomer-variance": FormulaExercise(
        right=lambda N, k: solved(N, k).variance[1],
        domain={"N": range(4, 11), "k": range(3, 11)},
        where=lambda N, k: k <= N,
        called="sigma^2",
        hint=[
            r"""
            Use $\binom{a-1}{b-1} \big/ \binom{a}{b} = b/a$, once for the mean, and twice for
            $\langle n_1(n_1 - 1) \rangle$.""",
            """
            The mean is $k(k-1)/(N-1)$. Put both pieces into the formula for the spread. You
            needn't simplify.""",
        ],
        solution=r"""
            Since $\binom{a-1}{b-1} \big/ \binom{a}{b} = b/a$,
            $$\langle n_1 \rangle = \frac{k(k-1)}{N-1}, \qquad
            \langle n_1(n_1-1) \rangle = \frac{k(k-1)^2(k-2)}{(N-1)(N-2)}.$$
            Put those into the variance. Over a common denominator the sum factorises:
            $$\sigma_1^2 = \frac{k(k-1)(N-k)(N-k-1)}{(N-1)^2 (N-2)}.$$""",
        code='answer = "k (k-1) (N-k) (N-k-1) / ((N-1)^2 (N-2))"',
        mistakes=[
            Mistake(
                "k (k-1)^2 (k-2) / ((N-1) (N-2)) - (k (k-1) / (N-1))^2",
                r"Your first piece isn't $\langle n_1^2 \rangle$ yet. What must you add?",
            ),
            Mistake(
                "k (k-1)^2 (k-2) / ((N-1) (N-2))",
                r"That is $\langle n_1(n_1-1) \rangle$. The variance has two more terms.",
            ),
            Mistake(
                "sqrt(k (k-1) (N-k) (N-k-1) / ((N-1)^2 (N-2)))",
                r"That is $\sigma_1$. The variance is its square.",
            ),
        ],
        remark=r"""
            It vanishes at $k = N$, $N - 1$ and 1, where only one state is possible. In between it
            grows like $N$, so $\sigma_1/\langle n_1 \rangle$ falls like $1/\sqrt{N}$.""",
    ),
    "two-sizes-together": NumberExercise(
        right=lambda: average(8, 4, constant, lambda sizes: sizes.count(1) * sizes.count(2)),
        given={"N": 8, "k": 4},
        hint=[
            """
            Tell the story with two clusters: choose the monomers of one, and then of the other,
            and give each its weight.""",
            """
            After a single and a dimer, five monomers are left, to make two clusters. You need
            $B_{5,2}$ and $B_{8,4}$.""",
        ],
        solution=r"""
            The two derivatives act on different variables, so they bring down $n_s n_g$. Each takes
            one cluster out:
            $$\langle n_s n_g \rangle = \binom{N}{s} \binom{N-s}{g}\, \omega_s\, \omega_g\,
            \frac{B_{N-s-g,\,k-2}}{B_{N,k}}.$$
            Here that is $8 \cdot 21 \cdot B_{5,2}/B_{8,4} = 168 \cdot 30/3675 = 48/35$.""",
        code='answer = "8 * 21 * 30 / 3675"',
        mistakes=[
            Mistake(
                lambda: solved(8, 4).mean[1] * solved(8, 4).mean[2],
                r"That is $\langle n_1 \rangle \langle n_2 \rangle$, which would do only if the "
                "two counts were uncorrelated. Take both derivatives of one polynomial.",
            ),
            Mistake(
                Fraction(8 * 28 * 30, 3675),
                "The dimer can't use the single that you have set aside. Choose it from the rest.",
            ),
            Mistake(
                Fraction(24, 35), "A single and a dimer can't be confused, so don't divide by 2."
            ),
        ],
        remark=r"""
            That is 1.37, against $\langle n_1 \rangle \langle n_2 \rangle = 1.96$. A run with more
            singles than usual tends to have fewer dimers.""",
    ),
    "covariances-add-up": FormulaExercise(
        right=sum_of_covariances,
        domain={"v": [Fraction(j, 3) for j in range(1, 8)]},
        hint=[
            r"""
            What is $n_2 + n_3 + \dots$, in terms of $n_1$? It is the same in every run.""",
            "It is $k - n_1$. Put that in for the sum, inside both averages.",
        ],
        solution=r"""
            In every run, $n_2 + n_3 + \dots = k - n_1$. So the covariances add up to $$\langle
            n_1 (k - n_1) \rangle - \langle n_1 \rangle (k - \langle n_1 \rangle) = -\langle
            n_1^2 \rangle + \langle n_1 \rangle^2 = -v.$$""",
        code='answer = "-v"',
        mistakes=[
            Mistake(
                "0",
                """
                That would include the covariance of $n_1$ with itself. Leave that one out.""",
            ),
            Mistake(
                "v",
                """
                When there are more singles than usual, are there more of the others, or fewer?""",
            ),
        ],
        remark="""
            The number of clusters is fixed, so every extra single is one fewer of something
            else.""",
    ),
}

GUESSES = {
    "spread-of-singles": NumberGuess(
        question="""
            From run to run, by how much does the number of singles typically differ from its
            mean of 15.8?""",
        right=lambda: aw.solve("constant", 100, 60).std[1],
        low=0,
        high=10,
        why="""
            By about 2.4: that is its standard deviation. By the end of this lesson you can work
            it out by hand.""",
    ),
    "spread-in-a-larger-box": NumberGuess(
        question="""
            Make the box 100 times as large: 10,000 monomers and 6,000 merges. The mean number
            of singles grows about 100 times. By what factor does its spread grow?""",
        right=spread_ratio,
        low=1,
        high=1000,
        log=True,
        why="""
            By about 10, the root of 100. So the spread grows, but it shrinks *beside the mean*:
            from 15% to 1.5%.""",
    ),
}
