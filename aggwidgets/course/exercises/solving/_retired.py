"""Exercises that no lesson sets any more. Copies of the first edition still check them."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, perm

import aggwidgets as aw

from ... import FormulaExercise, FunctionExercise, Mistake, NumberExercise


def second_derivative_factor(N: int, s: int) -> Fraction:
    """With every x_g = 1, the derivative weighs each partition by n_s (n_s − 1)."""
    k = 3
    n = {state: state.sizes.count(s) for state in aw.states(N, k)}
    derivative = sum(n[state] * (n[state] - 1) * aw.count_partitions(state) for state in n)
    return Fraction(derivative, aw.bell(N - 2 * s, k - 2, [1] * N))


def total(k: int, top: int, length: int) -> int:
    return sum((-1) ** (k - j) * comb(k, j) * perm(j + top, length) for j in range(k + 1))


def table_mean(numerator: Callable[[int, int, int], int]) -> Callable[[int, int, int], Fraction]:
    """Table I's mean for the linear chain, with this sum on top."""
    return lambda N, k, s: Fraction(perm(N, s) * s * k * numerator(N, k, s), total(k, k + N - 1, N))


EXERCISES = {
    "bell-by-hand": FormulaExercise(
        right=lambda x1, x2, x3: aw.bell(5, 3, [x1, x2, x3]),
        domain={"x1": [1, 2, 3, 5], "x2": [1, 2, 3, 7], "x3": [1, 2, 11]},
        hint=[
            "Five monomers in three clusters have two states. Which?",
            "Count the partitions of `[3, 1, 1]` and of `[2, 2, 1]`. Mind the equal clusters.",
        ],
        solution=r"""
            `[3, 1, 1]` has $\binom53 = 10$ partitions, and `[2, 2, 1]` has
            $5!/(2!\,2!\,1! \cdot 2!) = 15$. With a factor $x_g$ for each cluster,
            $$B_{5,3} = 10\, x_1^2 x_3 + 15\, x_1 x_2^2.$$""",
        code='answer = "10 x1^2 x3 + 15 x1 x2^2"',
        mistakes=[
            Mistake("20 x1^2 x3 + 30 x1 x2^2", "Each state has two equal clusters. Divide by 2!."),
            Mistake("20 x1^2 x3 + 15 x1 x2^2", "The two singles are equal clusters too."),
            Mistake("10 x1^2 x3 + 30 x1 x2^2", "The two dimers can swap places."),
            Mistake("10 x3 + 15 x2^2", "A single is a cluster, and has its factor $x_1$."),
            Mistake("x1^2 x3 + x1 x2^2", "Those are the states. How many partitions has each?"),
        ],
        remark="In each term the powers add up to $k = 3$, and the sizes to $N = 5$.",
    ),
    "bell-second-derivative": FormulaExercise(
        right=second_derivative_factor,
        domain={"N": range(3, 14), "s": range(1, 6)},
        where=lambda N, s: 2 * s < N,
        hint=[
            r"One derivative gives $\binom{N}{s} B_{N-s,\,k-1}$.",
            "Use that rule again. How many monomers has the polynomial this time?",
        ],
        solution=r"""
            The first derivative is $\binom{N}{s} B_{N-s,k-1}$. That rule applies to this polynomial
            too, with $N - s$ for $N$ and $k - 1$ for $k$, so
            $$F = \binom{N}{s} \binom{N-s}{s} = \frac{N!}{s!\,s!\,(N-2s)!}.$$
            We point at one cluster of size $s$, and then at another.""",
        code='answer = "C(N, s) C(N - s, s)"',
        mistakes=[
            Mistake("C(N, s)^2", "The second cluster is chosen from the monomers that are left."),
            Mistake("C(N, 2s)", "That chooses $2s$ monomers. Which are in the first cluster?"),
            Mistake(
                "C(N, s) C(N - s, s) / 2",
                "Here the two clusters do have an order: one for each derivative. Don't halve.",
            ),
        ],
        remark=r"$x_s^2\, \partial^2/\partial x_s^2$ brings down $n_s (n_s - 1)$.",
    ),
    "product-theory-four-and-one": NumberExercise(
        right=lambda: aw.predict("product", 5, 3, precision="rational").probability([4, 1]),
        hint=[
            "The step has two states, `[4, 1]` and `[3, 2]`. How many partitions has each?",
            r"Multiply each number of partitions by $\omega_g = g^{g-2}$ for each cluster.",
        ],
        solution=r"""
            `[4, 1]` has 5 partitions, and $\omega_4\, \omega_1 = 16$. `[3, 2]` has 10, and
            $\omega_3\, \omega_2 = 3$. So the counting method
            gives $80/(80 + 30) = 8/11 = 0.727$. The true process gives $31/42 = 0.738$.""",
        code="from fractions import Fraction\n\nanswer = Fraction(8, 11)",
        mistakes=[
            Mistake(Fraction(31, 42), "That is the true probability. And the counting method's?"),
            Mistake(Fraction(16, 19), "Multiply each state's weights by its partitions."),
            Mistake(Fraction(8, 9), r"That uses $x_g$, and misses the orders. Use $\omega_g$."),
        ],
        remark="The process gives 31/42. That is close, but not equal.",
    ),
    "chain-mean-factor": FunctionExercise(
        right=aw.closed_forms.linear_chain_mean,
        cases=[(4, 2, 1), (4, 2, 2), (6, 3, 2), (12, 4, 3), (12, 4, 9), (20, 7, 5)],
        hint=[
            "Which Bell polynomial is on top in the mean? Write the sum for that one.",
            "The printed sum has no $s$ in it. Every $N$ in it should be $N - s$.",
        ],
        solution=r"""
            The top of the mean has $B_{N-s,\,k-1}$. The print changes $k$ to $k - 1$ in the sum,
            but leaves $N$ as it is. It must become $N - s$ in both places, which gives
            $(j + k + N - s - 2)_{N-s}$. The 4928 trimers become $56/65$.""",
        code="""
            from fractions import Fraction
            from math import comb, perm

            def total(k, top, length):
                terms = (comb(k, j) * perm(j + top, length) for j in range(k + 1))
                return sum((-1) ** (k - j) * term for j, term in enumerate(terms))

            def chain_mean(N, k, s):
                numerator = total(k - 1, k + N - s - 2, N - s)
                return Fraction(perm(N, s) * s * k * numerator, total(k, k + N - 1, N))
        """,
        mistakes=[
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - 2, N)),
                "That is the print. With one cluster of size $s$ set aside, what mass is left?",
            ),
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - 2, N - s)),
                "The length is right. But the sum has an $N$ inside the bracket too.",
            ),
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - s - 2, N)),
                "The bracket is right. But the sum has $N$ as the length too.",
            ),
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - s - 1, N - s)),
                "The $k$ inside the bracket becomes $k - 1$ as well.",
            ),
        ],
    ),
}
