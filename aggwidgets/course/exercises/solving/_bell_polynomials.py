"""Exercises of lesson 09: working with Bell polynomials."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, prod
from typing import Any

import aggwidgets as aw

from ... import (
    ChoiceExercise,
    ChoiceGuess,
    FormulaExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
)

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
    """The changes that multiply every state's term by the same factor."""
    x = {1: 2, 2: 3, 3: 7, 4: 11}

    def factors(change: Callable[[int, int], Any]) -> set[Any]:
        ratio = {g: Fraction(change(g, x[g]), x[g]) for g in x}
        return {prod(ratio[g] for g in state.sizes) for state in aw.states(6, 3)}

    return [letter for letter, change in CHANGES.items() if len(factors(change)) == 1]


def recursion(
    choices: Callable[[int, int], int] = lambda n, m: comb(n - 1, m - 1),
    end: Callable[[int], int] = lambda n: int(n == 0),
    short_by: int = 0,
) -> Callable[[int, int, list[int]], int]:
    """The recursion, with a slip in its binomial, its starting values or its last term."""

    def bell(N: int, k: int, weights: list[int]) -> int:
        if k == 0:
            return end(N)
        sizes = range(1, N - k + 2 - short_by)
        return sum(choices(N, m) * weights[m - 1] * bell(N - m, k - 1, weights) for m in sizes)

    return bell


def all_odd(N: int, k: int) -> Fraction:
    """The constant kernel's probability that every size is odd, state by state."""
    true = aw.solve("constant", N, N - k, precision="rational")
    odd = (state for state in aw.states(N, k) if all(size % 2 for size in state.sizes))
    return sum(map(true.probability, odd), Fraction(0))


def terms_in_the_recursion(N: int, k: int) -> int:
    """The terms in all the different polynomials that B_{N,k} calls on."""
    terms, needed = 0, {N}
    for j in range(k, 0, -1):
        terms += sum(n - j + 1 for n in needed)
        needed = {n - m for n in needed for m in range(1, n - j + 2)}
    return terms


def effect_of_doubling() -> str:
    def singles(b: int) -> Fraction:
        weights = [b**g * g ** (g - 1) for g in range(1, 8)]
        return Fraction(12 * weights[0] * aw.bell(11, 5, weights), aw.bell(12, 6, weights))

    change = singles(2) - singles(1)
    return "It rises" if change > 0 else "It falls" if change < 0 else "It stays the same"


EXERCISES = {
    "bell-of-five-in-three": FormulaExercise(
        right=lambda w1, w2, w3: aw.bell(5, 3, [w1, w2, w3]),
        domain={"w1": [1, 2, 3, 5], "w2": [1, 2, 3, 7], "w3": [1, 2, 11]},
        symbols={f"omega{g}": f"w{g}" for g in (1, 2, 3)},
        hint=[
            "Five monomers in three clusters have two states. Which?",
            "Count the partitions of `[3, 1, 1]` and of `[2, 2, 1]`. Mind the equal clusters.",
        ],
        solution=r"""
            `[3, 1, 1]` has $\binom53 = 10$ partitions, and `[2, 2, 1]` has
            $5!/(2!\,2!\,1! \cdot 2!) = 15$. With a factor $\omega_g$ for each cluster,
            $$B_{5,3} = 10\, \omega_1^2 \omega_3 + 15\, \omega_1 \omega_2^2.$$""",
        code='answer = "10 w1^2 w3 + 15 w1 w2^2"',
        mistakes=[
            Mistake("20 w1^2 w3 + 30 w1 w2^2", "Each state has two equal clusters. Divide by 2!."),
            Mistake("20 w1^2 w3 + 15 w1 w2^2", "The two singles are equal clusters too."),
            Mistake("10 w1^2 w3 + 30 w1 w2^2", "The two dimers can swap places."),
            Mistake("10 w3 + 15 w2^2", r"A single is a cluster, and has its factor $\omega_1$."),
            Mistake("w1^2 w3 + w1 w2^2", "Those are the states. How many partitions has each?"),
        ],
        remark="In each term the powers add up to $k = 3$, and the sizes to $N = 5$.",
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
        hint=[
            "With `j == 0`, the answer is 1 or 0, depending on `n`.",
            "Otherwise it is a `sum` over `m`, from 1 to `n - j + 1`. A `range` stops one short.",
            "Each term is `comb(n - 1, m - 1) * weights[m - 1]`, times a smaller `b`.",
        ],
        solution="""
            The first `return` holds the starting values, and the second is the recursion. With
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
                "With no clusters left to make, we have succeeded only if no monomers are left.",
            ),
            Mistake(
                recursion(short_by=1),
                """Your function gives 0 whenever there is a cluster to make. Is $B_{0,0} = 1$? And
                does your `range` reach `n - j + 1`? It stops one short of its end.""",
            ),
        ],
        remark="It only adds and multiplies, so it also works on fractions and on symbols.",
    ),
    "harmless-weights": ChoiceExercise(
        right=harmless_changes,
        options="abcdef",
        called="unchanged unaffected unaltered",
        hint=[
            r"Which of them multiply $\omega_g$ by $a\, b^g$, for some numbers $a$ and $b$?",
            r"If in doubt, try $B_{4,2}$. Do its two terms gain the same factor?",
        ],
        solution=r"""
            In **b** the factor is $3 \cdot (1/3)^g$, and in **e** it is $e^5\,(e^{-2})^g$. Both
            have the form $a\, b^g$. For the rest, try
            $B_{4,2} = 4\, \omega_1 \omega_3 + 3\, \omega_2^2$. Change
            **a** multiplies its terms by 3 and 4, and **c** by $2^{10}$ and $2^8$. Changes **d**
            and **f** multiply them by amounts that depend on the weights.""",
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
    "stirling-three": FormulaExercise(
        right=lambda N: aw.bell(N, 3, [1] * N),
        domain={"N": range(3, 13)},
        hint=[
            "Here $y_g = 1/g!$. So $G$ is the series of $e^z$, but for one term.",
            r"Cube $G = e^z - 1$ by the binomial theorem, and use $[z^N]\, e^{cz} = c^N/N!$.",
        ],
        solution=r"""
            No cluster is empty, so $G = e^z - 1$, and $G^3 = e^{3z} - 3e^{2z} + 3e^z - 1$. The
            coefficient of $z^N$ is $(3^N - 3 \cdot 2^N + 3)/N!$, as the constant has no such
            term. Multiply by $N!/3!$:
            $$B_{N,3} = \frac{3^N - 3 \cdot 2^N + 3}{6}.$$""",
        code='answer = "(3^N - 3 * 2^N + 3) / 6"',
        mistakes=[
            Mistake("3^N / 6", "$G$ starts at $g = 1$, so it isn't quite $e^z$."),
            Mistake("3^N - 3 * 2^N + 3", "That labels the clusters. Where is the $1/k!$?"),
            Mistake("(3^N - 3 * 2^N + 2) / 6", "The constant $-1$ in $G^3$ has no $z^N$ in it."),
            Mistake("(3^N - 3 * 2^N + 3) / N!", "That is the coefficient. Multiply by $N!/k!$."),
        ],
        remark="At $N = 6$ that is $(729 - 192 + 3)/6 = 90$, which is $15 + 60 + 15$.",
    ),
    "all-sizes-odd": NumberExercise(
        right=lambda: all_odd(20, 4),
        given={"N": 20, "k": 4},
        called="odd",
        hint=[
            "To forbid a size, strike its term out of $G$. What series is left?",
            r"""The odd sizes make $z + z^3 + z^5 + \dots = z/(1 - z^2)$. You need $[z^{20}]$ of its
            fourth power, as a share of $[z^{20}]\, G^4$.""",
            """Multiply each bracket by $z$, and it becomes $z^2/(1 - z^2)$. That is the bead
            formula, with $z^2$ for a bead. How many beads are there?""",
        ],
        solution=r"""
            Strike out the even sizes, which leaves $z/(1 - z^2)$. Then
            $$[z^{20}] \left(\frac{z}{1 - z^2}\right)^4
            = [z^{24}] \left(\frac{z^2}{1 - z^2}\right)^4 = \binom{11}{3} = 165,$$
            since that is 12 double beads cut into 4 pieces. With every size allowed, the
            coefficient is $\binom{19}{3} = 969$. The probability is $165/969 = 55/323$.""",
        code='answer = "55/323"',
        mistakes=[
            Mistake("1/16", "The sizes aren't independent coins: they must add up to 20."),
            Mistake(
                "1/8", "Odd sizes are a little commoner than even ones, as 1 is the commonest."
            ),
            Mistake(165, "That is the coefficient. Divide by the one with every size allowed."),
        ],
        remark="Any question of the form 'are all the sizes in this set?' goes the same way.",
    ),
}

GUESSES = {
    "terms-in-the-recursion": NumberGuess(
        """State by state, $B_{200,80}$ has nearly two billion terms. How many terms does the
        recursion add up in all, if it works out each smaller polynomial only once?""",
        right=lambda: terms_in_the_recursion(200, 80),
        why=r"""
            The same small polynomials are needed again and again. There are fewer than
            $80 \cdot 121$ different ones, each a sum of at most 121 terms. A laptop does that in
            a fraction of a second.""",
        low=10**4,
        high=10**10,
        log=True,
    ),
    "doubling-weights": ChoiceGuess(
        r"""We multiply each $\omega_g$ by $2^g$. A single's weight doubles, and that of a cluster
        of ten grows a thousandfold. What happens to the mean number of singles?""",
        options=["It rises", "It stays the same", "It falls"],
        right=effect_of_doubling,
        why="A state that has one large cluster must have small ones too. Read on.",
    ),
}
