"""Weights, Bell polynomials, and the probability of a state."""

from fractions import Fraction
from itertools import combinations

import aggwidgets as aw

from ... import ChoiceExercise, ChoiceGuess, FormulaExercise, Mistake, NumberExercise, NumberGuess
from ._enumerating import additive, constant, solved

KERNELS = {"a": "(s+g)^2", "b": "1 + s + g", "c": "max(s, g)", "d": "3(s+g)", "e": "s^2 + g^2"}

ONE_RUN = [12, 7, 6, 6, 5] + [4] * 4 + [3] * 5 + [2] * 7 + [1] * 19


def slipped_and_mended() -> list[Fraction]:
    W_p = aw.count_partitions([4, 2]) * aw.count_histories(4)
    return [W_p / aw.bell(6, 2, constant), solved(6, 2).probability([4, 2])]


def kernels_with_equal_rows() -> list[str]:
    """The orderings of [3, 2] differ only in the total rate at their last step."""

    def R(formula: str, sizes: list[int]) -> float:
        K = aw.kernel(formula)
        return sum(float(K(s, g)) for s, g in combinations(sizes, 2))

    return [letter for letter, K in KERNELS.items() if R(K, [3, 1, 1]) == R(K, [2, 2, 1])]


def tripled(N: int, k: int) -> Fraction:
    state = aw.states(N, k)[0]
    return Fraction(aw.count_ways(state, "3(s+g)"), aw.count_ways(state, "s+g"))


def exact_kernels() -> str:
    def is_right(kernel: str) -> bool:
        counted, true = (f(kernel, 5, 3, precision="rational") for f in (aw.predict, aw.solve))
        return counted.probability([4, 1]) == true.probability([4, 1])

    names = [name for name in ("additive", "product") if is_right(name)]
    return {0: "For neither", 2: "For both"}.get(len(names)) or f"For the {names[0]} kernel only"


EXERCISES = {
    "additive-weights": NumberExercise(
        right=lambda: [additive(g) for g in range(1, 5)],
        called=["1", "2", "3", "4"],
        hint=[
            "Divide $x_g$ by $(g-1)!$ before you put in any numbers.",
            "What is left is a power of $g$. Mind the exponent.",
        ],
        solution=r"""
            The factorial cancels, which leaves $\omega_g = g^{g-1}$. That is $1^0$, $2^1$,
            $3^2$ and $4^3$.""",
        code="answer = [1, 2, 9, 64]",
        mistakes=[
            Mistake([1, 2, 18, 384], "Those are the $x_g$. Divide each by $(g-1)!$."),
            Mistake([1, 4, 27, 256], "That is $g^g$. The exponent is $g - 1$."),
            Mistake([1, 1, 3, 16], "You divided by $g!$. The orderings divide by $(g-1)!$."),
        ],
        remark="""
            They grow much faster than the constant kernel's, so large clusters are favoured.""",
    ),
    "bell-six-two": FormulaExercise(
        right=lambda w1, w2, w3, w4, w5: aw.bell(6, 2, [w1, w2, w3, w4, w5]),
        domain={f"w{g}": range(2, 7) for g in range(1, 6)},
        symbols={f"omega{g}": f"w{g}" for g in range(1, 6)},
        hint=[
            "List the states of six monomers in two clusters.",
            """
            They are `[5, 1]`, `[4, 2]` and `[3, 3]`. Count the partitions of each, and mind the
            equal sizes.""",
        ],
        solution=r"""
            `[5, 1]` has 6 partitions, `[4, 2]` has $\binom62 = 15$, and `[3, 3]` has
            $\frac12 \binom63 = 10$. So $B_{6,2} = 6\,\omega_1 \omega_5 + 15\,\omega_2\,
            \omega_4 + 10\,\omega_3^2$.""",
        code='answer = "6 w1 w5 + 15 w2 w4 + 10 w3^2"',
        mistakes=[
            Mistake("6 w1 w5 + 15 w2 w4 + 20 w3^2", "The two trimers can change places."),
            Mistake(
                "w1 w5 + w2 w4 + w3^2",
                """
                Those are the right states. Each needs its number of partitions in front.""",
            ),
            Mistake("6 w1 w5 + 15 w2 w4 + 10 w3", "Two trimers bring two weights."),
        ],
        remark=r"""
            With the constant kernel's weights, $1, 1, \frac32, 3, \frac{15}{2}$, it is $225/2$.""",
    ),
    "wrong-weights": NumberExercise(
        right=slipped_and_mended,
        called=["friend wrong", "right correct true mended"],
        hint=[
            r"""
            `[4, 2]` has 15 partitions. So the friend's formula gives
            $15\, x_4\, x_2 / B_{6,2}$.""",
            r"To mend it, use $\omega_4$ and $\omega_2$ in place of $x_4$ and $x_2$.",
        ],
        solution=r"""
            The friend gets $15 \cdot 18 \cdot 1 \big/ \frac{225}{2} = \frac{12}{5}$, which is
            more than 1. With $\omega_4 = 3$ in the place of $x_4 = 18$, it is
            $45 \big/ \frac{225}{2} = \frac25$. As a check, $W/Z = 1080/2700$.""",
        code="""
            from fractions import Fraction

            answer = [Fraction(12, 5), Fraction(2, 5)]
        """,
        mistakes=[
            Mistake(
                [Fraction(12, 5), Fraction(1, 10)],
                r"You divided by $t!$, which gives $W_p/Z$. But $W$ has a $t!$ too. What else "
                "did the orderings do?",
            ),
            Mistake(
                [Fraction(12, 5), Fraction(3, 16)],
                "With $x_g$ in the Bell polynomial too, the values add up to 1. But then the "
                "orderings have dropped out altogether. Mend the bracket instead.",
            ),
            Mistake([Fraction(2, 5), Fraction(12, 5)], "Right numbers. Give the friend's first."),
        ],
        remark="""
            No probability can be 12/5. Asking whether a result is possible at all catches many
            slips.""",
    ),
    "equally-likely-orderings": ChoiceExercise(
        right=kernels_with_equal_rows,
        options=KERNELS,
        hint=[
            """
            Write down the states that each ordering passes through. Where do they differ?""",
            """
            AAB passes through `[3, 1, 1]`, and the others through `[2, 2, 1]`. Compare those
            two total rates, for each kernel.""",
        ],
        solution=r"""
            We need $2K(3,1) + K(1,1) = K(2,2) + 2K(2,1)$. The two sides are 36 and 34 for **a**,
            13 and 13 for **b**, 7 and 6 for **c**, 30 and 30 for **d**, and 22 and 18 for **e**.
            """,
        code='answer = ["b", "d"]',
        mistakes=[
            Mistake(
                ["a", "b", "d"],
                "Depending on $s + g$ alone isn't enough. Work out both total rates for **a**.",
            ),
            Mistake(["d"], "That is one. What does adding a constant to $K$ add to each $R$?"),
            Mistake(["b"], "That is one. What does a constant factor on $K$ do to the odds?"),
        ],
        remark="Both have the form $A + B(s + g)$.",
    ),
    "tripled-kernel": FormulaExercise(
        right=tripled,
        domain={"N": range(3, 9), "k": range(1, 8)},
        where=lambda N, k: k <= N,
        called="unchanged unaffected same cancel",
        hint=[
            r"""
            A history of size $g$ has $g - 1$ merges. So what happens to $x_g$, and to
            $\omega_g$?""",
            """
            A term has one weight for each cluster. Add up the exponents $g - 1$ over all $k$
            clusters.""",
        ],
        solution=r"""
            Each $\omega_g$ gains $3^{g-1}$. Over the clusters of a state, the sizes add up to
            $N$ and the $-1$'s to $-k$, so the term gains $3^{N-k}$: one 3 for each merge.""",
        code='answer = "3^(N - k)"',
        mistakes=[
            Mistake(
                "3^k",
                """
                That would be one 3 for each cluster. How many merges has each cluster?""",
            ),
            Mistake("3^N", "A cluster of size $g$ has $g - 1$ merges, not $g$."),
            Mistake("3", "Every merge brings its own factor of $K$."),
        ],
        remark="""
            Every term gains the same factor, so no share changes. The counting method knows
            that a constant factor on $K$ changes no odds.""",
    ),
}

GUESSES = {
    "one-state-in-a-million": NumberGuess(
        question="""
            One simulated run ended with 19 singles, seven dimers, five trimers, four clusters of
            size 4, and five more of sizes 5, 6, 6, 7 and 12. One run in how many ends in just
            that state?""",
        right=lambda: 1 / aw.predict("additive", N=100, t=60).probability(ONE_RUN),
        low=100,
        high=10**10,
        log=True,
        why="""
            One in about 25,000. To find that, you seem to need the ways of all the other states
            too, since a probability is a share of the whole. This lesson gives that whole a
            name, and the next finds a short cut to it.""",
    ),
    "which-are-exact-first": ChoiceGuess(
        question="""
            Take the additive kernel, $s + g$, and the product kernel, $sg$. For which of them
            does the counting method give the true probabilities?""",
        options=[
            "For both",
            "For the additive kernel only",
            "For the product kernel only",
            "For neither",
        ],
        right=exact_kernels,
        why="""
            Only for the additive one. It favours some pairs strongly, and yet counting with
            scores gets it exactly right. The next picture shows what the product kernel lacks.""",
    ),
}
