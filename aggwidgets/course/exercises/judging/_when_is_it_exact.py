"""When is it exact? The total rates, the theorem, and the size of the error."""

from collections import Counter
from fractions import Fraction
from itertools import count
from math import comb, prod
from typing import Any

import aggwidgets as aw

from ... import ChoiceExercise, ChoiceGuess, FunctionExercise, Mistake, NumberExercise, SketchGuess

Merges = list[tuple[int, int]]

KERNELS = {
    "a": "3 + 2s + 2g",
    "b": "(s + 1)(g + 1)",
    "c": "(s + 1)(g + 1) - sg",
    "d": "sqrt(s + g)",
    "e": "s^2 + g^2",
    "f": "2 max(s, g) - abs(s - g)",
}
SIZES = [10, 20, 30, 40, 50]
VERDICTS = ["too high", "too low", "exactly right"]


def score(N: int, merges: Merges) -> int:
    return prod(s * g for s, g in merges)


def probability_of_way(N: int, merges: Merges) -> Fraction:
    # A merge raises the sum of the squared sizes by 2sg, and so lowers R by sg.
    R, p = comb(N, 2), Fraction(1)
    for s, g in merges:
        p, R = p * Fraction(s * g, R), R - s * g
    return p


def probability_of_route(N: int, merges: Merges) -> Fraction:
    n, ways = Counter({1: N}), 1
    for s, g in merges:
        ways *= comb(n[s], 2) if s == g else n[s] * n[g]
        n.subtract([s, g])
        n[s + g] += 1
    return ways * probability_of_way(N, merges)


def both_probabilities() -> list[Any]:
    node = aw.state_graph("(s + g)^2", 5)[aw.State([4, 1])]
    return [node.predicted, node.true]


def exact_kernels() -> list[str]:
    graphs = {letter: aw.state_graph(K, 6) for letter, K in KERNELS.items()}
    return [letter for letter, graph in graphs.items() if all(n.agrees for n in graph.values())]


def smallest_A(steps: slice) -> int:
    def worst(A: int) -> float:
        K = aw.kernel("condensation", A=A)
        return float(aw.error_over_t(K, 20, progress=False).means[steps].max())

    return next(A for A in count() if worst(A) < 0.01)


def accidents() -> list[int]:
    def is_exact(rate: int) -> bool:
        graph = aw.state_graph(lambda s, g: rate if s == g == 2 else s * g, 5)
        return all(node.agrees for node in graph.values())

    return [rate for rate in range(1, 31) if is_exact(rate)]


def chain_verdict() -> str:
    node = aw.state_graph("linear_chain", 5)[aw.State([4, 1])]
    return VERDICTS[2 if node.agrees else int(node.predicted < node.true)]


EXERCISES = {
    "true-probability-of-a-way": FunctionExercise(
        right=probability_of_way,
        cases=[
            (3, [(1, 1)]),
            (4, [(1, 1), (2, 1)]),
            (5, [(1, 1), (1, 1), (2, 1)]),
            (6, [(1, 1), (2, 1), (1, 1)]),
            (6, [(1, 1), (1, 1), (2, 1)]),
            (8, [(1, 1), (1, 1), (2, 2), (1, 1), (4, 2)]),
        ],
        hint=[
            r"""Each merge brings one factor, $K/R$, with no count of pairs.""",
            r"""$R$ belongs to the state before the merge. Add `a * b` over its pairs.""",
        ],
        solution="""
            A way names the very pair that merges, so each factor is one $K$ over the total rate,
            with no count of pairs. The rate is that of the state before the merge.""",
        code="""
            from fractions import Fraction
            from itertools import combinations

            def probability_of_way(N, merges):
                sizes, p = [1] * N, Fraction(1)
                for s, g in merges:
                    p *= Fraction(s * g, sum(a * b for a, b in combinations(sizes, 2)))
                    sizes.remove(s)
                    sizes.remove(g)
                    sizes.append(s + g)
                return p
        """,
        mistakes=[
            Mistake(score, "That is the way's score. Divide each $K$ by the total rate."),
            Mistake(
                probability_of_route,
                "That adds up all the ways with these sizes. One way has one pair at each step.",
            ),
            Mistake(
                lambda N, merges: Fraction(
                    score(N, merges), prod(comb(N - t, 2) for t in range(len(merges)))
                ),
                "You divided by the number of pairs. $R$ adds up their $K$'s.",
            ),
        ],
    ),
    "square-kernel-argument": NumberExercise(
        right=both_probabilities,
        called=[
            "counting counted count method theory predicted combinatorial inexact",
            "true truth truly exact actual really",
        ],
        given={"N": 5},
        hint=[
            r"""The first merge is common to all routes, so start from `[2, 1, 1, 1]`.""",
            r"""Its merges score $3 \cdot 9$ and $3 \cdot 4$. Find each next state's $R$.""",
            r"""The counting method divides once, by the sum of all four scores. The true process
            divides at each step.""",
        ],
        solution=r"""
            From `[2, 1, 1, 1]`, the score 27 goes to `[3, 1, 1]`, and 12 to `[2, 2, 1]`. The first
            has $R = 16 + 16 + 4 = 36$, of which 32 leads to `[4, 1]`. The second has
            $R = 16 + 9 + 9 = 34$, of which 16 does. The counting method divides once:
            $$\frac{27 \cdot 32 + 12 \cdot 16}{27 \cdot 36 + 12 \cdot 34} = \frac{88}{115}.$$
            The process divides at each step:
            $$\frac{27}{39} \cdot \frac{32}{36} + \frac{12}{39} \cdot \frac{16}{34}
            = \frac{168}{221}.$$""",
        code='answer = ["88/115", "168/221"]',
        mistakes=[
            Mistake(["168/221", "88/115"], "Both are right. Put the true one last."),
            Mistake(
                ["88/115", "88/115"],
                "The first is right. Have `[3, 1, 1]` and `[2, 2, 1]` the same total rate?",
            ),
            Mistake(
                ["168/221", "168/221"],
                "That is the truth, twice. The counting method divides only at the end.",
            ),
        ],
        remark="They are 0.765 and 0.760: too close for a quick simulation to tell apart.",
    ),
    "which-are-exact": ChoiceExercise(
        right=exact_kernels,
        options=KERNELS,
        hint=[
            r"""Multiply out the brackets, and look for $A + B(s+g)$.""",
            r"""For f, suppose that $s$ is the larger size.""",
        ],
        solution=r"""
            Kernel a has $A = 3$ and $B = 2$. Kernel c multiplies out to $1 + s + g$. In f, with
            $s \ge g$, we have $2s - (s - g) = s + g$. Kernel b keeps a term $sg$, d is a function
            of $s + g$ but not a straight line, and e has $R = (k - 1) \sum_i s_i^2$, which differs
            between states.""",
        code='answer = ["a", "c", "f"]',
        mistakes=[
            Mistake(["a", "c"], "Those are exact, and one more is in disguise. Try some sizes."),
            Mistake(["a", "c", "d", "f"], "A function of $s + g$ must also be a straight line."),
            Mistake(
                ["a", "c", "e", "f"], "Work out $R$ for `[3, 1, 1]` and `[2, 2, 1]` with kernel e."
            ),
        ],
    ),
    "condensation-within-one-percent": NumberExercise(
        right=lambda: smallest_A(slice(None)),
        called="A",
        given={"N": 20},
        bound=">=",
        hint=[
            r"""Try $A = 0$, 5 and 20 first, and look at the largest error of each.""",
            r"""Then loop over `A`, and print `aw.error_over_t(K, N=20).means.max()`.""",
        ],
        solution="""
            The worst step is a late one, when the clusters are large and $sg$ matters most. Its
            error is 17% at $A = 0$, 1.07% at $A = 12$ and 0.94% at $A = 13$.""",
        code="""
            A = 0
            while aw.error_over_t(aw.kernel("condensation", A=A), N=20).means.max() >= 0.01:
                A += 1
            answer = A
        """,
        mistakes=[
            Mistake(lambda: smallest_A(slice(None)) - 1, "That one is still just over 1%."),
            Mistake(
                lambda: smallest_A(slice(-1, None)),
                "The last step has one state, and so no error. Take the worst of all the steps.",
            ),
        ],
        remark="$A$ has to be as large as the late clusters, so a larger $N$ needs a larger $A$.",
    ),
    "exact-by-accident": NumberExercise(
        right=accidents,
        called=["K smaller", "K larger"],
        given={"N": 5},
        hint=[
            """Only the two states of step 2 matter. One value makes their total rates equal.""",
            """Why was $N = 4$ exact? Favouring one state does no harm if both have the same
            future.""",
            """From `[3, 1, 1]`, the chance of `[4, 1]` is $6/7$. What is it from `[2, 2, 1]`?""",
        ],
        solution="""
            Write $K$ for the changed rate. `[3, 1, 1]` has $R = 7$, and `[2, 2, 1]` has
            $R = K + 4$. These are equal at $K = 3$.

            Otherwise the counting method favours one of the two. That is harmless if both lead to
            `[4, 1]` with the same probability: $K/(K + 4) = 6/7$, so $K = 24$.""",
        code="answer = [3, 24]",
        mistakes=[
            Mistake([3, 4], "3 is right. But 4 is the product kernel itself, which isn't exact."),
            Mistake([3, 6], "3 is right. For the other, match the *probabilities* of `[4, 1]`."),
        ],
        remark="At 24 the rates differ and the errors cancel. So our proof had to rule that out.",
    ),
}

GUESSES = {
    "chain-four-and-one": ChoiceGuess(
        """Take the linear chain, $K = 1/s + 1/g$, with five monomers. Is the counting method's
        probability of `[4, 1]` too high, too low, or right?""",
        options=VERDICTS,
        right=chain_verdict,
        why="""Singles are the quick ones here, so `[3, 1, 1]` has the higher total rate, and is
        favoured. And it leads to `[4, 1]` more often than `[2, 2, 1]` does.""",
    ),
    "error-as-N-grows": SketchGuess(
        r"""For the linear chain at $\theta = 0.8$, the counting method misplaces 4% of the
        clusters when $N = 10$. Sketch that share as $N$ grows.""",
        x=SIZES,
        right=lambda: 100 * aw.error_over_N("linear_chain", SIZES, 0.8, progress=False).means,
        why="""A larger box has more steps, and each adds a little bias in the same direction. The
        error levels off near 8%.""",
        x_label="monomers N",
        y_label="misplaced clusters (%)",
        high=10,
    ),
}
