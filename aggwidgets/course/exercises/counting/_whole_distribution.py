"""Exercises of lesson 07: the distribution of n_s."""

from collections.abc import Callable
from fractions import Fraction
from math import exp

import aggwidgets as aw

from ... import FormulaExercise, FunctionExercise, Mistake, NumberExercise
from ._means import Weights, additive, average, constant, solved


def chance_of_largest(wanted: Callable[[int], bool]) -> Fraction:
    return average(20, 8, constant, lambda sizes: wanted(max(sizes)))


def without(s: int, omega: Weights) -> Weights:
    return lambda g: omega(g) * (g != s)


def absent(N: int, k: int, s: int, omega: Weights) -> Fraction:
    return average(N, k, omega, lambda sizes: s not in sizes)


EXERCISES = {
    "trimer-distribution": NumberExercise(
        right=lambda: list(solved(7, 3).distribution(3)[:3]),
        hint=r"""
            There are four states, and $\binom62 = 15$ ways to cut a row of seven into three. In how
            many different orders can each state's sizes stand?""",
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
                "You weighed the states by their partitions alone. Each cluster has a weight too.",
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
        hint="""
            With nothing set aside, $N^* = N$ and $k^* = k$. For the starred weights, you can give
            `aw.bell` a function such as `lambda g: 0 if g == s else omega(g)`.""",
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
                "That is the weight of the states without size $s$. Divide by the weight of all.",
            ),
            Mistake(
                lambda N, k, s, omega: 1 - average(N, k, omega, lambda sizes: sizes.count(s)),
                r"$1 - \langle n_s \rangle$ would do only if no run had two clusters of size $s$.",
            ),
        ],
    ),
    "largest-is-five": NumberExercise(
        right=lambda: chance_of_largest(lambda size: size == 5),
        tolerance=0.002,
        hint="""
            You can forbid several sizes at once. First find the probability that no cluster is
            larger than 5. Which of those states do you still not want?""",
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
    "sum-stopped-early": NumberExercise(
        right=lambda: solved(9, 3).distribution(3)[1],
        hint=r"""
            The rest is six beads in two pieces, neither of length 3. List those cuttings. Then look
            at the term $\kappa = 2$: how many beads are left, and for how many pieces?""",
        solution=r"""
            At $\kappa = 2$, no beads are left for no pieces, and that counts 1. The sum is
            $5 - 2 + 1 = 4$, for the cuttings 1+5, 2+4, 4+2 and 5+1. The friend took away 3+3 twice,
            once for each piece, and didn't add it back. So $P = 3 \cdot 4/28 = 3/7$.""",
        code='answer = "3/7"',
        mistakes=[
            Mistake(
                Fraction(9, 28), r"That is the friend's answer. Is the term $\kappa = 2$ zero?"
            ),
            Mistake(Fraction(3, 14), r"You found the missing term. Its sign is $(-1)^2$."),
            Mistake(
                Fraction(15, 28),
                r"That is the term $\kappa = 0$ alone, which lets the rest have trimers too.",
            ),
        ],
        remark="The last term matters only when all $k$ clusters can have size $s$, so $N = sk$.",
    ),
    "monomer-distribution": FormulaExercise(
        right=lambda N, k, n: solved(N, k).distribution(1)[n],
        domain={"N": range(5, 12), "k": range(2, 9), "n": range(8)},
        where=lambda N, k, n: n < k < N,
        hint=r"""
            $Y - z = z^2 + z^3 + \dots = zY$. So you need the coefficient of $z^{N-n}$ in
            $z^{k-n} Y^{k-n}$, and stage 4 has that.""",
        solution=r"""
            Since $Y - z = zY$, the numerator of stage 2 is
            $[z^{N-n}]\, z^{k-n} Y^{k-n} = [z^{N-k}]\, Y^{k-n}$, and
            $$P(n_1 = n) = \binom{k}{n} \binom{N-k-1}{k-n-1} \bigg/ \binom{N-1}{k-1}.$$
            In the row, take one bead from every piece. The monomers vanish, and the other $k - n$
            pieces share the $N - k$ beads that are left, with no condition on their lengths.""",
        code='answer = "C(k, n) C(N-k-1, k-n-1) / C(N-1, k-1)"',
        mistakes=[
            Mistake(
                "C(k, n) C(N-n-1, k-n-1) / C(N-1, k-1)",
                "That lets the other pieces be monomers too. Each must have at least two beads.",
            ),
            Mistake(
                "C(N-k-1, k-n-1) / C(N-1, k-1)",
                "That makes the first $n$ pieces the monomers. Any $n$ of the $k$ may be.",
            ),
        ],
        remark="""
            This is a hypergeometric distribution: the number of red balls among $k - 1$ drawn from
            an urn of $N - 1$, of which $k$ are red. It is exact, and it adds up to 1.""",
    ),
    "poisson-too-far": NumberExercise(
        right=lambda: aw.closed_forms.constant_distribution(100_000, 600, 300)[0],
        tolerance=0.02,
        hint=r"""
            The average cluster has $N/k \approx 167$ monomers. For a piece to have length 300, what
            must happen at its first 299 gaps? Eq. (42) gives the true mean.""",
        solution=r"""
            The Poisson distribution is fine, but its mean is wrong. A piece of length $s$ needs
            $s - 1$ whole gaps before the cut one, so
            $$\lambda \approx \frac{k^2}{N} \left(1 - \frac{k}{N}\right)^{s-1}
            \approx \frac{k^2}{N}\, e^{-sk/N}.$$
            Eq. (38) leaves out the last factor, and so it needs $s \ll N/k$. That is a stronger
            condition than the review's. Here $\lambda = 3.6\, e^{-1.8} = 0.595$, and
            $e^{-\lambda} = 0.55$.""",
        code="""
            from math import exp

            answer = exp(-3.6 * exp(-1.8))
        """,
        mistakes=[
            Mistake(exp(-3.6), "That is the friend's answer. Is size 300 as common as size 5?"),
            Mistake(
                lambda: float(aw.closed_forms.constant_mean(100_000, 600, 300)),
                r"That is the true mean, $\lambda$. Now find the chance of none.",
            ),
            Mistake(
                lambda: 1 - aw.closed_forms.constant_distribution(100_000, 600, 300)[0],
                "That is the chance of at least one.",
            ),
        ],
        remark=r"Twenty times as likely. Eq. (38) needs $s \ll N/k$, not $s\, n_s \ll N$.",
    ),
}
