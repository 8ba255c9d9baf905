"""The distribution of a count."""

from collections.abc import Callable
from fractions import Fraction
from math import exp

import aggwidgets as aw

from ... import (
    FunctionExercise,
    Mistake,
    NumberExercise,
    SketchGuess,
)
from ._enumerating import Weights, additive, average, constant, solved


def chance_of_largest(wanted: Callable[[int], bool]) -> Fraction:
    return average(20, 8, constant, lambda sizes: wanted(max(sizes)))


def without(s: int, omega: Weights) -> Weights:
    return lambda g: omega(g) * (g != s)


def absent(N: int, k: int, s: int, omega: Weights) -> Fraction:
    return average(N, k, omega, lambda sizes: s not in sizes)


EXERCISES = {
    "trimer-distribution": NumberExercise(
        right=lambda: list(solved(7, 3).distribution(3)[:3]),
        called=["0 none no", "1", "2"],
        given={"N": 7, "k": 3},
        hint=[
            r"""
            A row of seven has $\binom62 = 15$ cuttings into three pieces. List the four states.""",
            """
            In how many different orders can each state's sizes stand? That is its number of
            cuttings.""",
        ],
        solution=r"""
            Of the 15 cuttings, `[4, 2, 1]` has 6, and `[5, 1, 1]`, `[3, 2, 2]` and `[3, 3, 1]` have
            3 each. The first two have no trimer, so the probabilities are $9/15$, $3/15$ and
            $3/15$.""",
        code='answer = ["3/5", "1/5", "1/5"]',
        mistakes=[
            Mistake(
                [Fraction(1, 2), Fraction(1, 4), Fraction(1, 4)],
                "The four states aren't equally likely. Count the cuttings of each.",
            ),
            Mistake([9, 3, 3], "Those are the numbers of cuttings. Divide by their total."),
            Mistake(
                [Fraction(18, 43), Fraction(15, 43), Fraction(10, 43)],
                "You counted the states by their partitions alone. Each cluster has a weight too.",
            ),
        ],
        remark="The mean is 3/5, and yet two trimers are as likely as one.",
    ),
    "size-absent": FunctionExercise(
        right=absent,
        cases=[
            (6, 3, 2, constant),
            (6, 3, 1, constant),
            (6, 3, 5, constant),
            (10, 4, 3, constant),
            (7, 3, 2, additive),
            (10, 4, 4, additive),
        ],
        hint=[
            """
            With nothing set aside, $N^* = N$ and $k^* = k$. What is left of the factors in
            front?""",
            """
            For the starred polynomial, give `aw.bell` a function such as
            `lambda g: 0 if g == s else omega(g)`.""",
        ],
        solution=r"""
            Every factor in front is 1, which leaves $P(n_s = 0) = B^*_{N,k}/B_{N,k}$. It is the
            share of the polynomial that survives when $\omega_s$ is set to 0.""",
        code="""
            def absent(N, k, s, omega):
                B_star = aw.bell(N, k, lambda g: 0 if g == s else omega(g))
                return B_star / aw.bell(N, k, omega)
        """,
        mistakes=[
            Mistake(
                lambda N, k, s, omega: 1 - absent(N, k, s, omega),
                "That is the probability that size $s$ is present.",
            ),
            Mistake(
                lambda N, k, s, omega: aw.bell(N, k, without(s, omega)),
                "That sums the terms without size $s$. Divide by the sum of them all.",
            ),
            Mistake(
                lambda N, k, s, omega: 1 - average(N, k, omega, lambda sizes: sizes.count(s)),
                r"$1 - \langle n_s \rangle$ would do only if no run had two clusters of size $s$.",
            ),
        ],
    ),
    "sum-stopped-early": NumberExercise(
        right=lambda: solved(9, 3).distribution(3)[1],
        given={"N": 9, "k": 3},
        hint=[
            """
            The rest is six beads in two pieces, neither of length 3. List those cuttings.""",
            """
            Now look at round $i = 2$. How many beads are left, and for how many pieces?""",
        ],
        solution=r"""
            At $i = 2$, no beads are left for no pieces, and that counts 1. The sum is
            $5 - 2 + 1 = 4$, for the cuttings 1+5, 2+4, 4+2 and 5+1. The friend took away 3+3 twice,
            once for each piece, and didn't add it back. So $P = 3 \cdot 4/28 = 3/7$.""",
        code='answer = "3/7"',
        mistakes=[
            Mistake(Fraction(9, 28), r"That is the friend's answer. Is the term $i = 2$ zero?"),
            Mistake(Fraction(3, 14), r"You found the missing term. Its sign is $(-1)^2$."),
            Mistake(
                Fraction(15, 28),
                r"That is the term $i = 0$ alone, which lets the rest have trimers too.",
            ),
        ],
        remark="The last term matters only when all $k$ clusters can have size $s$, so $N = sk$.",
    ),
    "poisson-too-far": NumberExercise(
        right=lambda: aw.closed_forms.constant_distribution(100_000, 600, 300)[0],
        tolerance=0.02,
        given={"N": 100000, "k": 600},
        hint=[
            r"""
            The average cluster has $N/k \approx 167$ monomers. For a piece to have length 300,
            what must happen at its first 299 gaps?""",
            """
            They must all be uncut, which has the probability $(1 - k/N)^{299}$. Correct the
            mean by that, and use Poisson's law again.""",
        ],
        solution=r"""
            Poisson's law is fine, but its mean is wrong. A piece of length $s$ needs $s - 1$
            uncut gaps before the cut one, so $$\langle n_s \rangle \approx \frac{k^2}{N}
            \left(1 - \frac{k}{N}\right)^{s-1} \approx \frac{k^2}{N}\, e^{-sk/N}.$$ Here that is
            $3.6\, e^{-1.8} = 0.595$, and the chance of none is $e^{-0.595} = 0.55$.""",
        code="""
            from math import exp

            answer = exp(-3.6 * exp(-1.8))
        """,
        mistakes=[
            Mistake(exp(-3.6), "That is the friend's answer. Is size 300 as common as size 5?"),
            Mistake(
                lambda: float(aw.closed_forms.constant_mean(100_000, 600, 300)),
                "That is the true mean. Now find the chance of none.",
            ),
            Mistake(
                lambda: 1 - aw.closed_forms.constant_distribution(100_000, 600, 300)[0],
                "That is the chance of at least one.",
            ),
        ],
        remark="""
            Twenty times as likely. A size is small when it is small beside the average size,
            $N/k$.""",
    ),
    "largest-is-five": NumberExercise(
        right=lambda: chance_of_largest(lambda size: size == 5),
        given={"N": 20, "k": 8},
        hint=[
            "You can forbid several sizes at once, by setting all their weights to 0.",
            """
            Find the probability that no cluster is larger than 5. Which of those states do you
            still not want?""",
        ],
        solution=r"""
            Set $\omega_g = 0$ for every $g > m$. What is left of $B_{20,8}$, as a share of the
            whole, is the probability that no cluster is larger than $m$. The largest is exactly 5
            if none is larger than 5, but it isn't true that none is larger than 4. So subtract.""",
        code="""
            from fractions import Fraction
            from math import factorial

            def up_to(m):
                return aw.bell(20, 8, lambda g: Fraction(factorial(g), 2 ** (g - 1)) * (g <= m))

            answer = (up_to(5) - up_to(4)) / up_to(20)
        """,
        mistakes=[
            Mistake(
                lambda: chance_of_largest(lambda size: size <= 5),
                "That is the probability of 5 or less. Take away the states that have no 5.",
            ),
            Mistake(
                lambda: 1 - absent(20, 8, 5, constant),
                "That is the probability of some cluster of size 5. There may be a larger one too.",
            ),
            Mistake(
                lambda: solved(20, 8).distribution(5)[1],
                "That is $P(n_5 = 1)$. It allows larger clusters, and leaves out ties.",
            ),
        ],
        remark="Setting weights to zero gives the probability that any set of sizes is absent.",
    ),
}

GUESSES = {
    "sketch-the-distribution": SketchGuess(
        question="""
            The mean is 2.1 and the spread is 1.3. Sketch the chance, in per cent, of finding 0,
            1, 2, … clusters of size 5.""",
        x=range(8),
        right=lambda: 100 * aw.predict("constant", 100, 60).distribution(5)[:8],
        x_label="clusters of size 5",
        y_label="chance, %",
        high=50,
        why="""
            It is lopsided: a count can't go below 0, but it has a long tail above. Two clusters
            are the likeliest, and none at all is far from rare.""",
    ),
}
