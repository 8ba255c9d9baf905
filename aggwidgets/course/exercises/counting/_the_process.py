"""States, and the odds of a merge."""

import math
import random
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import combinations
from operator import attrgetter
from typing import Any, TypeAlias

import aggwidgets as aw

from ... import (
    ChoiceGuess,
    FormulaExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
)
from ...checking._values import written

Rate: TypeAlias = Callable[[int, int], float]

SNAPSHOT = {1: 4, 2: 3, 5: 2}
RUNS = 2_000
# A right simulator strays this many standard errors in fewer than one check in a million.
STRAY = 6

IGNORES_KERNEL = """
    Your runs have the odds of the constant kernel, whatever `K` is. Give each pair the rate
    `K(sizes[i], sizes[j])`."""
IGNORES_PAIRS = """
    Your runs give each *kind* of pair the rate $K$, however many such pairs there are. List every
    pair of clusters."""
LOSES_MASS = "The sizes should add up to $N$. Put one cluster of size $s + g$ in place of the two."
WRONG_RATES = "Is each rate the given `K` of the pair's *sizes*, not of their positions?"
WRONG_COUNT = "There should be $N - t$ clusters. Each merge takes two away, and puts one back."


def true_chance(kernel: str, sizes: list[int]) -> Fraction:
    state = aw.State(sizes)
    return aw.solve(kernel, state.N, state.t, precision="rational").probability(state)


def additive_rate(N: int, k: int) -> int:
    return sum(s + g for s, g in combinations(aw.states(N, k)[-1].sizes, 2))


def product(s: int, g: int) -> int:
    return s * g


def squared_sum(s: int, g: int) -> int:
    return (s + g) ** 2


def inverse_product(s: int, g: int) -> float:
    return 1 / (s * g)


# Kernels that favour large clusters, and one that favours small: a slip can mimic any one of them.
TRIALS: list[tuple[Rate, str, int, int]] = [
    (product, "sg", 8, 2),
    (inverse_product, "1/(sg)", 6, 4),
    (squared_sum, "(s+g)^2", 6, 4),
]


def simulator(K: Rate, N: int, t: int, *, by_kind: bool = False) -> list[int]:
    sizes = [1] * N
    for _ in range(t):
        pairs = list(combinations(sorted(sizes), 2))
        if by_kind:
            pairs = sorted(set(pairs))
        s, g = random.choices(pairs, [K(s, g) for s, g in pairs])[0]
        sizes.remove(s)
        sizes.remove(g)
        sizes.append(s + g)
    return sizes


def judge_simulator(run: Callable[..., Any]) -> str | None:
    """Seeded, so that one function gets one verdict, and the student's own seed is left alone."""
    saved = random.getstate()
    random.seed(1)
    try:
        return broken_law(run) or wrong_odds(run)
    finally:
        random.setstate(saved)


def broken_law(run: Callable[..., Any]) -> str | None:
    asked: set[int] = set()

    def constant(s: int, g: int) -> int:
        asked.update((s, g))
        return 1

    run(constant, 2, 1)
    if 0 in asked:  # A position, which the product kernel would turn into a total rate of 0.
        return WRONG_RATES
    for N, t in [(3, 0), (2, 1), (5, 2), *[(9, 6), (7, 6)] * 10]:
        sizes = list(run(product, N, t))
        if sum(sizes) != N or len(sizes) != N - t:
            advice = LOSES_MASS if sum(sizes) != N else WRONG_COUNT
            return f"At $N = {N}$, $t = {t}$, one run gave {written(sizes)}. {advice.strip()}"
    return None


def wrong_odds(run: Callable[..., Any]) -> str | None:
    def is_near(count: int, chance: float | Fraction) -> bool:
        return abs(count - RUNS * chance) <= STRAY * math.sqrt(RUNS * chance * (1 - chance))

    # At the second merge, the usual slips give odds that are far apart.
    trimer = [3, 1, 1, 1, 1, 1]
    count = sum(aw.State(run(product, 8, 2)) == aw.State(trimer) for _ in range(RUNS))
    if is_near(count, true_chance("constant", trimer)):
        return IGNORES_KERNEL
    if is_near(count, product(1, 2) / (product(1, 1) + product(1, 2))):
        return IGNORES_PAIRS
    for K, formula, N, t in TRIALS:
        seen = Counter(aw.State(run(K, N, t)) for _ in range(RUNS))
        for state in aw.states(N, N - t):
            if not is_near(seen[state], chance := true_chance(formula, list(state.sizes))):
                return (
                    f"With $K = {formula}$, $N = {N}$ and $t = {t}$, {seen[state] / RUNS:.0%} of "
                    f"{RUNS:,} runs ended in {written(list(state.sizes))}, and about "
                    f"{float(chance):.0%} should. {WRONG_RATES}"
                )
    return None


EXERCISES = {
    "read-a-photograph": NumberExercise(
        right=lambda: attrgetter("N", "k", "t")(aw.State(SNAPSHOT)),
        called=["N monomer", "k cluster", "t merge step"],
        hint=[
            "Count the clusters for $k$. A single is a cluster too.",
            "Add up their sizes for $N$. Then $t$ follows from $k = N - t$.",
        ],
        solution=r"""
            There are $k = 4 + 3 + 2 = 9$ clusters. They hold
            $N = 4 \cdot 1 + 3 \cdot 2 + 2 \cdot 5 = 20$ monomers, so $t = N - k = 11$.
            As a check, a cluster of size $s$ took $s - 1$ merges: $3 \cdot 1 + 2 \cdot 4 = 11$.""",
        code="answer = [20, 9, 11]",
        mistakes=[
            Mistake([20, 3, 17], "There are three different sizes, but $k$ counts every cluster."),
            Mistake([20, 9, 5], "Five clusters have grown, but a cluster of 5 took four merges."),
            Mistake([20, 11, 9], "The right numbers, in the wrong order: $k$ comes before $t$."),
        ],
        remark="""
            One photograph gives $t$, with no clock. That will let us test the model on measured
            data.""",
    ),
    "second-merge-trimer": FormulaExercise(
        right=lambda N: true_chance("additive", [3] + [1] * (N - 3)),
        domain={"N": range(4, 13)},
        hint=[
            """
            After the first merge there are $N - 2$ singles and one dimer. Which two kinds of
            pair are there?""",
            "For each kind, multiply the number of such pairs by its $K$.",
            r"""
            There are $\binom{N-2}{2}$ pairs of rate 2, and $N - 2$ of rate 3. You want the
            second kind's share of the total.""",
        ],
        solution=r"""
            Two singles: $\binom{N-2}{2}$ pairs with $K = 2$, which makes $(N-2)(N-3)$. A single
            and the dimer: $N - 2$ pairs with $K = 3$, which makes $3(N-2)$. So the probability
            is $$\frac{3(N-2)}{(N-2)(N-3) + 3(N-2)} = \frac{3}{N}.$$""",
        code='answer = "3 / N"',
        mistakes=[
            Mistake("3/5", "That compares $K(1,2)$ with $K(1,1)$ alone. Count the pairs too."),
            Mistake("2/(N-1)", "That counts the pairs, but gives them all one rate. Bring in $K$."),
            Mistake(
                "3/(2N-3)",
                r"That counts each pair of singles twice. $n$ singles make $\binom{n}{2}$ pairs.",
            ),
            Mistake("1 - 3/N", "That is the probability of a second dimer."),
            Mistake("3/(N-3)", "Those are odds. Divide by the total rate, of both kinds."),
        ],
        remark="In a large system the second merge hardly ever involves the dimer.",
    ),
    "additive-total-rate": FormulaExercise(
        right=additive_rate,
        domain={"N": range(3, 11), "k": range(2, 11)},
        where=lambda N, k: k <= N,
        hint=[
            "Work out $R$ for `[3, 1, 1]` and for `[2, 2, 1]`.",
            """
            Each pair adds both of its sizes to $R$. In how many of the pairs does one given
            cluster appear?""",
        ],
        solution="""
            Each cluster pairs with $k - 1$ others, so its size is added $k - 1$ times. The
            sizes add up to $N$, and so $R = (k-1) N$.""",
        code='answer = "(k - 1) N"',
        mistakes=[
            Mistake("2 (k-1) N", "That counts each pair twice. Take each only once."),
            Mistake("k N", "A cluster can't merge with itself. How many partners has it?"),
            Mistake("(k-1) N / 2", "Don't halve: a pair gives *both* of its sizes to the sum."),
            Mistake("k (k-1) / 2", "That is the number of pairs. Each contributes $s + g$, not 1."),
        ],
        remark="""
            The sizes have dropped out: every state of one step has the same $R$. That is rare,
            and it will turn out to be what makes counting exact.""",
    ),
    "product-four-and-one": NumberExercise(
        right=lambda: true_chance("product", [4, 1]),
        given={"N": 5, "t": 3, "k": 2},
        hint=[
            """
            Start from `[2, 1, 1, 1]`, where $R = 9$. How likely are `[3, 1, 1]` and
            `[2, 2, 1]`?""",
            r"""
            They have $\frac23$ and $\frac13$. Now make the table again. This time the two
            states have different total rates.""",
        ],
        solution=r"""
            From `[2, 1, 1, 1]`, three pairs with $K = 2$ lead to `[3, 1, 1]`, and three with
            $K = 1$ to `[2, 2, 1]`: probabilities $\frac23$ and $\frac13$. In `[3, 1, 1]`,
            $R = 3 + 3 + 1$, of which 6 leads to `[4, 1]`. In `[2, 2, 1]`, $R = 4 + 2 + 2$, of which
            4 does. So
            $$P = \frac23 \cdot \frac67 + \frac13 \cdot \frac48 = \frac{31}{42}.$$""",
        code='answer = "31/42"',
        mistakes=[
            Mistake(Fraction(4, 7), "That is the route through `[3, 1, 1]`. There is another."),
            Mistake(Fraction(1, 6), "That is the route through `[2, 2, 1]`. There is another."),
            Mistake(
                lambda: aw.predict("product", 5, 3, precision="rational").probability([4, 1]),
                """That comes from dividing only once, at the end. The true process
                divides by $R$ at each step, and `[3, 1, 1]` and `[2, 2, 1]` differ in $R$.""",
            ),
            Mistake(Fraction(11, 42), "That is the probability of `[3, 2]`."),
        ],
        remark="""
            Remember this case. It is the smallest in which the counting method will go wrong.""",
    ),
    "write-a-simulator": FunctionExercise(
        judge=judge_simulator,
        hint=[
            """
            `rates` needs one number for each `(i, j)` in `pairs`. Those are positions, and `K`
            takes sizes.""",
            """
            For the new `sizes`, keep every cluster whose position is neither `i` nor `j`, and
            add one of their joint size. If you use `pop`, take `j` first: removing `i` would
            move it.""",
        ],
        solution="""
            Listing pairs of *positions* counts the pairs for us: with ten singles, the sizes
            (1, 1) come up 45 times. `random.choices` divides the rates by their sum, $R$.""",
        code="""
            import random
            from itertools import combinations

            def run(K, N, t):
                sizes = [1] * N
                for _ in range(t):
                    pairs = list(combinations(range(len(sizes)), 2))
                    rates = [K(sizes[i], sizes[j]) for i, j in pairs]
                    i, j = random.choices(pairs, rates)[0]
                    sizes = [*sizes[:i], *sizes[i + 1 : j], *sizes[j + 1 :], sizes[i] + sizes[j]]
                return sizes
        """,
        mistakes=[
            Mistake(lambda K, N, t: simulator(lambda s, g: 1, N, t), IGNORES_KERNEL),
            Mistake(partial(simulator, by_kind=True), IGNORES_PAIRS),
            Mistake(lambda K, N, t: simulator(product, N, t), WRONG_RATES),
            Mistake(lambda K, N, t: simulator(lambda s, g: K(s - 1, g), N, t), WRONG_RATES),
            Mistake(lambda K, N, t: [1] * (N - t), LOSES_MASS),
            Mistake(lambda K, N, t: simulator(K, N, max(t - 1, 0)), WRONG_COUNT),
        ],
        remark="""
            Thousands of your runs agree with the exact probabilities. `aw.simulate` does the same
            job, without listing every pair at every step.""",
    ),
}

GUESSES = {
    "sticky-dimer": ChoiceGuess(
        question="""
            There are 98 lone particles and one pair. The pair catches any given particle ten
            times as readily as two lone ones catch each other. Which is likelier to come next?""",
        options=["The pair grows", "A second pair forms"],
        right=lambda: "The pair grows" if math.comb(98, 2) < 98 * 10 else "A second pair forms",
        why=r"""
            A second pair, by nearly five to one. The pair has 98 partners, each worth 10, which
            makes 980. But the lone particles can couple up in $\binom{98}{2} = 4753$ ways. They
            win by sheer numbers.""",
    ),
    "states-of-a-hundred": NumberGuess(
        question="""
            Five monomers have 7 states in all, from `[1, 1, 1, 1, 1]` to `[5]`. How many have a
            hundred monomers?""",
        right=lambda: aw.count_states(100),
        low=100,
        high=10**12,
        log=True,
        why="""
            190,569,292, which is about the limit of a laptop. Four hundred monomers have over
            $10^{18}$.""",
    ),
}
