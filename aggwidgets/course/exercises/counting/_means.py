"""Exercises of lesson 06: P(Ω), means, variances and the constant kernel."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial
from typing import Any

import aggwidgets as aw

from ... import FormulaExercise, FunctionExercise, Mistake, NumberExercise

Weights = Callable[[int], Fraction]


def constant(g: int) -> Fraction:
    return Fraction(aw.count_histories(g), factorial(g - 1))


def additive(g: int) -> Fraction:
    return Fraction(aw.count_histories(g, kernel="additive"), factorial(g - 1))


def average(N: int, k: int, omega: Weights, quantity: Callable[[tuple[int, ...]], int]) -> Fraction:
    """The mean of a function of the sizes, by Eq. (21), one state at a time."""
    total = weighted = Fraction(0)
    for state in aw.states(N, k):
        term = Fraction(aw.count_partitions(state))
        for g in state.sizes:
            term *= omega(g)
        total += term
        weighted += term * quantity(state.sizes)
    return weighted / total


def solved(N: int, k: int) -> Any:
    return aw.solve("constant", N, N - k, precision="rational")


def printed_and_mended() -> list[Fraction]:
    W_p = aw.count_partitions([4, 2]) * aw.count_histories(4)
    return [W_p / aw.bell(6, 2, constant), solved(6, 2).probability([4, 2])]


def rest(N: int, k: int, s: int, omega: Weights) -> Any:
    return aw.bell(N - s, k - 1, omega) / aw.bell(N, k, omega)


def concentration(theta: Any, s: int) -> float:
    """Eq. (42) over N, for a system so large that the limit is reached to within rounding."""
    N = 10**15
    k = N - round(theta * N)
    # C(N−s−1, k−2)/C(N−1, k−1), with the factorials cancelled.
    share = Fraction(k - 1, N - 1)
    for i in range(s - 1):
        share *= Fraction(N - k - i, N - 2 - i)
    return float(k * share / N)


EXERCISES = {
    "wrong-weights": NumberExercise(
        right=printed_and_mended,
        hint=r"""
            `[4, 2]` has $\binom62 = 15$ partitions, so the printed formula gives
            $15\, x_4 x_2 / B_{6,2}$. Now compare its bracket with the one in Eq. (17). Only $t!$
            should have cancelled.""",
        solution=r"""
            As printed, $P = 15 \cdot 18 \cdot 1 \big/ \frac{225}{2} = \frac{12}{5}$, which is more
            than 1. The bracket of Eq. (17) is $x_g/((g-1)!\, g!) = \omega_g/g!$, and the print has
            lost the $(g-1)!$. With $\omega_4 = 3$ in the place of $x_4 = 18$,
            $P = 45 \big/ \frac{225}{2} = \frac25$. As a check, $W/Z = 1080/2700$.""",
        code="""
            from fractions import Fraction

            answer = [Fraction(12, 5), Fraction(2, 5)]
        """,
        mistakes=[
            Mistake(
                [Fraction(12, 5), Fraction(1, 10)],
                r"You divided by $t!$, which gives $W_p/Z$. But $W$ has a $t!$ too. What else "
                "does Eq. (17) have that the print lacks?",
            ),
            Mistake(
                [Fraction(12, 5), Fraction(3, 16)],
                "With $x_g$ in the Bell polynomial too, the values add up to 1. But then the "
                "orderings have dropped out altogether. Mend the bracket instead.",
            ),
            Mistake(
                [Fraction(2, 5), Fraction(12, 5)], "Right numbers. Give the printed one first."
            ),
        ],
        remark=r"No probability can be 12/5. The print has $x_g$ where $\omega_g$ belongs.",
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
        hint=r"""
            $B_{N,k}$ is `aw.bell(N, k, omega)`, and $\omega_s$ is `omega(s)`. Taking one cluster
            out changes both the number of monomers and the number of clusters.""",
        solution=r"""
            The function is Eq. (27), factor by factor. It needs no special cases: `aw.bell` gives 0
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
    "two-sizes-together": NumberExercise(
        right=lambda: average(8, 4, constant, lambda sizes: sizes.count(1) * sizes.count(2)),
        hint=r"""
            Apply $\omega_1\, \partial/\partial\omega_1$ and $\omega_2\, \partial/\partial\omega_2$
            to $B_{8,4}$, using Eq. (A4) each time. How many monomers and clusters are left?""",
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
                "The dimer can't use the monomer that you have set aside. Choose it from the rest.",
            ),
            Mistake(
                Fraction(24, 35), "A monomer and a dimer can't be confused, so don't divide by 2."
            ),
        ],
        remark=r"""
            That is 1.37, against $\langle n_1 \rangle \langle n_2 \rangle = 1.96$. A run with more
            monomers than usual tends to have fewer dimers.""",
    ),
    "monomer-variance": FormulaExercise(
        right=lambda N, k: solved(N, k).variance[1],
        domain={"N": range(4, 11), "k": range(3, 11)},
        where=lambda N, k: k <= N,
        hint=r"""
            Use $\binom{a-1}{b-1} \big/ \binom{a}{b} = b/a$, once for Eq. (42) and twice for
            Eq. (43). Then put both into Eq. (29).""",
        solution=r"""
            Since $\binom{a-1}{b-1} \big/ \binom{a}{b} = b/a$,
            $$\langle n_1 \rangle = \frac{k(k-1)}{N-1}, \qquad
            \langle n_1(n_1-1) \rangle = \frac{k(k-1)^2(k-2)}{(N-1)(N-2)}.$$
            Put those into Eq. (29). Over a common denominator the sum factorises:
            $$\sigma_1^2 = \frac{k(k-1)(N-k)(N-k-1)}{(N-1)^2 (N-2)}.$$""",
        code='answer = "k (k-1) (N-k) (N-k-1) / ((N-1)^2 (N-2))"',
        mistakes=[
            Mistake(
                "k (k-1)^2 (k-2) / ((N-1) (N-2)) - (k (k-1) / (N-1))^2",
                r"Eq. (43) isn't $\langle n_1^2 \rangle$. What must you add to it?",
            ),
            Mistake(
                "k (k-1)^2 (k-2) / ((N-1) (N-2))",
                r"That is $\langle n_1(n_1-1) \rangle$. Eq. (29) has two more terms.",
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
    "dimer-peak": NumberExercise(
        right=lambda: max(range(100), key=lambda t: aw.closed_forms.constant_mean(100, 100 - t, 2)),
        hint=r"""
            Write out the factorials in $\binom{N-3}{k-2} \big/ \binom{N-1}{k-1}$. You should get a
            cubic in $k$. Find its maximum roughly, and try the whole numbers nearby.""",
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
        hint=r"""
            In a long row, the gaps are cut almost independently, each with probability
            $k/N = 1 - \theta$. What must happen at the next $s$ gaps for a piece to have length
            $s$? And how many pieces are there?""",
        solution=r"""
            A piece has length $s$ if $s - 1$ gaps are whole and the next is cut, which has the
            probability $\theta^{s-1}(1-\theta)$. There are $k = N(1-\theta)$ pieces, so
            $$c_s = (1-\theta)^2\, \theta^{s-1}.$$
            Eq. (42) agrees. Its ratio of binomials is $\frac{k-1}{N-1}$ times the $s - 1$ factors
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
            That is Smoluchowski's solution, which lesson 12 finds from his equations. The factor
            from one size to the next is $\theta$, the slope that you saw on the log axis.""",
    ),
}
