"""Exercises of lesson 03: partial Bell polynomials."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial, prod
from typing import Any

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, FunctionExercise, Mistake

CHANGES: dict[str, Callable[[int, int], Any]] = {
    "a": lambda g, x: g * x,
    "b": lambda g, x: Fraction(x, 3 ** (g - 1)),
    "c": lambda g, x: 2 ** (g * g) * x,
    "d": lambda g, x: x**2,
    # Any base makes the point, and a fraction keeps the comparison exact.
    "e": lambda g, x: Fraction(19, 7) ** (5 - 2 * g) * x,
    "f": lambda g, x: x + 1,
}


def harmless_changes() -> list[str]:
    """The changes that multiply every state's weight by the same factor."""
    x = {1: 2, 2: 3, 3: 7, 4: 11}

    def factors(change: Callable[[int, int], Any]) -> set[Any]:
        ratio = {g: Fraction(change(g, x[g]), x[g]) for g in x}
        return {prod(ratio[g] for g in state.sizes) for state in aw.states(6, 3)}

    return [letter for letter, change in CHANGES.items() if len(factors(change)) == 1]


def second_derivative_factor(N: int, s: int) -> Fraction:
    """With every x_g = 1, the derivative weighs each partition by n_s (n_s − 1)."""
    k = 3
    n = {state: state.sizes.count(s) for state in aw.states(N, k)}
    derivative = sum(n[state] * (n[state] - 1) * aw.count_partitions(state) for state in n)
    return Fraction(derivative, aw.bell(N - 2 * s, k - 2, [1] * N))


def recursion(
    choices: Callable[[int, int], int] = lambda n, m: comb(n - 1, m - 1),
    end: Callable[[int], int] = lambda n: int(n == 0),
    short_by: int = 0,
) -> Callable[[int, int, list[int]], int]:
    """Eq. (A14), with a slip in its binomial, its starting values or its last term."""

    def bell(N: int, k: int, weights: list[int]) -> int:
        if k == 0:
            return end(N)
        sizes = range(1, N - k + 2 - short_by)
        return sum(choices(N, m) * weights[m - 1] * bell(N - m, k - 1, weights) for m in sizes)

    return bell


EXERCISES = {
    "bell-by-hand": FormulaExercise(
        right=lambda x1, x2, x3: aw.bell(5, 3, [x1, x2, x3]),
        domain={"x1": [1, 2, 3, 5], "x2": [1, 2, 3, 7], "x3": [1, 2, 11]},
        hint="Five monomers in three clusters have two states. Count the partitions of each.",
        solution=r"""
            `[3, 1, 1]` has $\binom53 = 10$ partitions, and `[2, 2, 1]` has
            $5!/(2!\,2!\,1! \cdot 2!) = 15$. With a factor $x_g$ for each cluster,
            $$B_{5,3} = 10\, x_1^2 x_3 + 15\, x_1 x_2^2.$$""",
        code='answer = "10 x1^2 x3 + 15 x1 x2^2"',
        mistakes=[
            Mistake("20 x1^2 x3 + 30 x1 x2^2", "Each state has two equal clusters. Divide by 2!."),
            Mistake("20 x1^2 x3 + 15 x1 x2^2", "The two lone monomers are equal clusters too."),
            Mistake("10 x1^2 x3 + 30 x1 x2^2", "The two dimers can swap places."),
            Mistake("10 x3 + 15 x2^2", "A lone monomer is a cluster, and has its factor $x_1$."),
            Mistake("x1^2 x3 + x1 x2^2", "Those are the states. How many partitions has each?"),
        ],
        remark="In each term the powers add up to $k = 3$, and the sizes to $N = 5$.",
    ),
    "bell-second-derivative": FormulaExercise(
        right=second_derivative_factor,
        domain={"N": range(3, 14), "s": range(1, 6)},
        where=lambda N, s: 2 * s < N,
        hint="Use Eq. (A4) twice. How many monomers has the polynomial at the second use?",
        solution=r"""
            The first derivative is $\binom{N}{s} B_{N-s,k-1}$. Eq. (A4) applies to that polynomial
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
        remark=r"$x_s^2\, \partial^2/\partial x_s^2$ brings down $n_s (n_s - 1)$: see lesson 06.",
    ),
    "write-bell-recursion": FunctionExercise(
        right=aw.bell,
        cases=[
            (1, 1, [1]),
            (3, 1, [2, 3, 5]),
            (3, 2, [1, 1, 1]),
            (4, 2, [2, 3, 5, 7]),
            (4, 4, [2, 3, 5, 7]),
            (6, 3, [1, 1, 3, 18, 180, 2700]),
            (10, 4, [3, 0, 4, 1, 5, 9, 2, 6, 5, 3]),
            (0, 0, []),
            (2, 0, [1, 1]),
        ],
        hint="""
            With `j == 0`, the answer is 1 or 0, depending on `n`. Otherwise it is a `sum` over `m`
            from 1 to `n - j + 1`. Remember that `range` stops one short of its end.""",
        solution="""
            The first `return` holds the starting values, and the second is Eq. (A14). If there are
            too few monomers for the clusters, the range is empty and the sum is 0, so that case
            needs no line of its own.""",
        code="""
            from functools import cache
            from math import comb

            def bell(N, k, weights):
                @cache
                def b(n, j):
                    if j == 0:
                        return 1 if n == 0 else 0
                    return sum(
                        comb(n - 1, m - 1) * weights[m - 1] * b(n - m, j - 1)
                        for m in range(1, n - j + 2)
                    )

                return b(N, k)
        """,
        mistakes=[
            Mistake(
                recursion(choices=comb),
                r"""$\binom{n}{m}$ lets any cluster come first, and counts each partition $k!$
                times. Monomer 1 is in the cluster already: choose only its companions.""",
            ),
            Mistake(
                recursion(end=lambda n: 1),
                "With no clusters left to make, the deal has worked only if no monomers are left.",
            ),
            Mistake(
                recursion(short_by=1),
                """Your function gives 0 whenever there is a cluster to make. Is $B_{0,0} = 1$? And
                does your `range` reach `n - j + 1`? It stops one short of its end.""",
            ),
        ],
        remark="It only adds and multiplies, so it also works on fractions and on SymPy's symbols.",
    ),
    "stirling-three": FormulaExercise(
        right=lambda N: aw.bell(N, 3, [1] * N),
        domain={"N": range(3, 13)},
        hint=r"""
            $Y$ is the series of $e^z$, but for one term. Cube it by the binomial theorem, and use
            $[z^N]\, e^{cz} = c^N/N!$.""",
        solution=r"""
            No cluster is empty, so $Y = e^z - 1$, and $Y^3 = e^{3z} - 3e^{2z} + 3e^z - 1$. The
            coefficient of $z^N$ is $(3^N - 3 \cdot 2^N + 3)/N!$, as the constant has no such
            term. Multiply by $N!/3!$:
            $$S(N, 3) = \frac{3^N - 3 \cdot 2^N + 3}{6}.$$""",
        code='answer = "(3^N - 3 * 2^N + 3) / 6"',
        mistakes=[
            Mistake("3^N / 6", "$Y$ starts at $g = 1$, so it isn't quite $e^z$."),
            Mistake("3^N - 3 * 2^N + 3", "That labels the clusters. Where is the $1/k!$?"),
            Mistake("(3^N - 3 * 2^N + 2) / 6", "The constant $-1$ in $Y^3$ has no $z^N$ in it."),
            Mistake("(3^N - 3 * 2^N + 3) / N!", "That is the coefficient. Multiply by $N!/k!$."),
        ],
        remark="At $N = 6$ that is $(729 - 192 + 3)/6 = 90$, as in section 1.",
    ),
    "harmless-weights": ChoiceExercise(
        right=harmless_changes,
        options="abcdef",
        hint=r"Which of them multiply $x_g$ by $a\, b^g$, for some numbers $a$ and $b$?",
        solution=r"""
            In **b** the factor is $3 \cdot (1/3)^g$, and in **e** it is $e^5\,(e^{-2})^g$. Both
            have the form of Eq. (A6). For the rest, try $B_{4,2} = 4 x_1 x_3 + 3 x_2^2$. Change
            **a** multiplies its terms by 3 and 4, and **c** by $2^{10}$ and $2^8$. Changes **d**
            and **f** multiply them by amounts that depend on the $x_g$.""",
        code='answer = ["b", "e"]',
        mistakes=[
            Mistake(["a", "b", "e"], "Try **a** on $B_{4,2}$. Do its terms gain the same factor?"),
            Mistake(
                ["b", "c", "e"],
                "The sizes have the same sum in every state. Have their squares, as **c** needs?",
            ),
            Mistake(["b"], "That is one. Can another be split into a constant and a $g$th power?"),
        ],
    ),
    "bell-for-chains": FormulaExercise(
        right=lambda N, k: aw.bell(N, k, lambda g: g * factorial(g)),
        domain={"N": range(1, 10), "k": range(1, 10)},
        where=lambda N, k: k <= N,
        hint="$Y^k = z^k/(1 - z)^{2k}$. What are $n$ and $m$ in the fact about series?",
        solution=r"""
            The $z^k$ leaves $n = N - k$ powers to come from $1/(1 - z)^{2k}$, where $m = 2k$. So
            $$B_{N,k}(\{g \cdot g!\}) = \frac{N!}{k!} \binom{N+k-1}{2k-1}.$$""",
        code='answer = "N! / k! * C(N + k - 1, 2k - 1)"',
        mistakes=[
            Mistake("C(N + k - 1, 2k - 1)", "That is the coefficient. Multiply by $N!/k!$."),
            Mistake("N! / k! * C(N + 2k - 1, 2k - 1)", "The $z^k$ supplies $k$ of the $N$ powers."),
            Mistake("N! / k! * C(N - 1, k - 1)", "That is Eq. (A11). Now $1 - z$ is squared."),
        ],
        remark="""
            Eq. (A12) subtracts large numbers from one another, which ruins it in floats. Yours
            has no such trouble.""",
    ),
}
