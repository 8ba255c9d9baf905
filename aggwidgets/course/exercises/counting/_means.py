"""Mean counts, and the constant kernel."""

from fractions import Fraction
from math import comb
from typing import Any

import aggwidgets as aw

from ... import FormulaExercise, FunctionExercise, Mistake, NumberExercise, SketchGuess
from ._enumerating import Weights, additive, average, constant, solved


def rest(N: int, k: int, s: int, omega: Weights) -> Any:
    return aw.bell(N - s, k - 1, omega) / aw.bell(N, k, omega)


def concentration(theta: Any, s: int) -> float:
    """The constant kernel's mean over N, in a box so large that only rounding is left."""
    N = 10**15
    k = N - round(theta * N)
    # C(N−s−1, k−2)/C(N−1, k−1), with the factorials cancelled.
    share = Fraction(k - 1, N - 1)
    for i in range(s - 1):
        share *= Fraction(N - k - i, N - 2 - i)
    return float(k * share / N)


EXERCISES = {
    "means-by-hand": NumberExercise(
        right=lambda: [solved(6, 3).mean[s] for s in (1, 3, 4)],
        called=["1 single monomer", "3 trimer", "4 cluster"],
        hint=[
            "Only the counts change. How many singles has each of the three states?",
            r"""
            They have 2, 1 and 0. So $\langle n_1 \rangle = (2 \cdot 45 + 1 \cdot 90)/150$.""",
        ],
        solution=r"""
            $\langle n_1 \rangle = (2 \cdot 45 + 90)/150 = 6/5$. Only `[3, 2, 1]` has a trimer,
            so $\langle n_3 \rangle = 90/150 = 3/5$. Only `[4, 1, 1]` has a four, so
            $\langle n_4 \rangle = 45/150 = 3/10$.""",
        code='answer = ["6/5", "3/5", "3/10"]',
        mistakes=[
            Mistake(["9/10", "3/5", "3/10"], "`[4, 1, 1]` has two singles."),
            Mistake([1, "1/3", "1/3"], "The three states aren't equally likely. Use their terms."),
        ],
        remark="""
            With the dimers, they add up to 3. Every state has three clusters, so the means
            must.""",
    ),
    "write-the-mean": FunctionExercise(
        right=lambda N, k, s, omega: average(N, k, omega, lambda sizes: sizes.count(s)),
        cases=[
            (6, 3, 1, constant),
            (6, 3, 2, constant),
            (6, 3, 3, constant),
            (6, 3, 5, constant),
            (5, 1, 5, constant),
            (7, 3, 2, additive),
            (10, 4, 4, additive),
        ],
        hint=[
            r"""
            $B_{N,k}$ is `aw.bell(N, k, omega)`, $\omega_s$ is `omega(s)`, and $\binom{N}{s}$ is
            `comb(N, s)`.""",
            """
            Taking one cluster out changes both the number of monomers and the number of
            clusters.""",
        ],
        solution=r"""
            The function is the formula as it stands. It has no special cases: `aw.bell` gives 0
            when there are more clusters than monomers, and $B_{0,0} = 1$ covers $k = 1$.""",
        code="""
            from math import comb

            def mean(N, k, s, omega):
                return comb(N, s) * omega(s) * aw.bell(N - s, k - 1, omega) / aw.bell(N, k, omega)
        """,
        mistakes=[
            Mistake(
                lambda N, k, s, omega: comb(N, s) * rest(N, k, s, omega),
                r"The derivative removed a factor $\omega_s$. Put it back.",
            ),
            Mistake(
                lambda N, k, s, omega: omega(s) * rest(N, k, s, omega),
                "That is the probability that $s$ given monomers are a cluster. How many such "
                "sets are there?",
            ),
            Mistake(
                lambda N, k, s, omega: (
                    comb(N, s) * omega(s) * aw.bell(N - s, k, omega) / aw.bell(N, k, omega)
                ),
                "With one cluster set aside, the other monomers make only $k - 1$.",
            ),
        ],
        remark=r"Pass in another kernel's $\omega_g$, and it gives that kernel's means.",
    ),
    "dimer-peak": NumberExercise(
        right=lambda: max(range(100), key=lambda t: aw.closed_forms.constant_mean(100, 100 - t, 2)),
        called="t step merge",
        given={"N": 100, "s": 2},
        hint=[
            r"Write out the factorials in $\binom{N-3}{k-2} \big/ \binom{N-1}{k-1}$.",
            r"""
            You should find that $\langle n_2 \rangle$ is proportional to $k(k-1)(N-k)$. Find
            its maximum roughly, and try the whole numbers nearby.""",
        ],
        solution=r"""
            $$\langle n_2 \rangle = \frac{k(k-1)(N-k)}{(N-1)(N-2)}.$$
            The numerator is nearly $k^2(N-k)$, which peaks at $k = 2N/3$. For $k = 66$, 67 and 68
            it is 145,860, 145,926 and 145,792. So $k = 67$, and $t = 33$.""",
        code="answer = 33",
        mistakes=[
            Mistake(67, "That is the number of clusters, $k$. Which step is it?"),
            Mistake(34, "Very close. Compare the exact values at the steps on each side."),
            Mistake(50, "Fifty merges could make 50 dimers. But merges use dimers up, too."),
        ],
        remark="There are about 15 dimers then. In a large system, size $s$ peaks at "
        "$t/N = (s-1)/(s+1)$.",
    ),
    "constant-concentration": FormulaExercise(
        right=concentration,
        domain={"theta": [0.2, 0.5, 0.6, 0.9], "s": range(1, 7)},
        tolerance=1e-9,
        hint=[
            r"""
            In a long row, the gaps are cut almost independently, each with probability
            $k/N = 1 - \theta$.""",
            """
            What must happen at the next $s$ gaps, for a piece to have length $s$? And how many
            pieces are there?""",
        ],
        solution=r"""
            A piece has length $s$ if $s - 1$ gaps are whole and the next is cut, which has the
            probability $\theta^{s-1}(1-\theta)$. There are $k = N(1-\theta)$ pieces, so
            $$\langle n_s \rangle / N \to (1-\theta)^2\, \theta^{s-1}.$$
            The formula agrees. Its ratio is $\frac{k-1}{N-1}$ times the $s - 1$ factors
            $\frac{t}{N-2} \cdot \frac{t-1}{N-3} \cdots$, each of which tends to $\theta$.""",
        code='answer = "(1 - theta)^2 theta^(s-1)"',
        mistakes=[
            Mistake(
                "(1 - theta) theta^(s-1)",
                r"That is the share of the clusters, $\langle n_s \rangle/k$. We divide by $N$.",
            ),
            Mistake("(1 - theta)^2 theta^s", "A piece of $s$ beads has only $s - 1$ gaps inside."),
            Mistake(
                "theta^2 (1 - theta)^(s-1)",
                r"At $\theta = 0$ every gap is cut. So which is the share of cut gaps?",
            ),
        ],
        remark=r"""
            The factor from one size to the next is $\theta$: the 0.6 that you saw on the
            logarithmic axis.""",
    ),
}

GUESSES = {
    "sketch-the-means": SketchGuess(
        question="""
            Sketch the average number of clusters of each size. Your bars should add up to
            nearly 40.""",
        x=range(1, 9),
        right=lambda: aw.solve("constant", 100, 60).mean[1:9],
        x_label="size s",
        y_label="mean count",
        high=25,
        why="""
            The singles are the commonest, although the average size is 2.5. After them, each
            size is rarer than the last by nearly the same factor.""",
    ),
}
