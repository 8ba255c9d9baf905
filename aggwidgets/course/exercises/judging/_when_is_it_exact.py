"""Exercises of lesson 11: the total rates, the error, and the random graph."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, count
from math import comb, prod
from typing import Any

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, FunctionExercise, Mistake, NumberExercise

Merges = list[tuple[int, int]]

KERNELS = {
    "a": "3 + 2s + 2g",
    "b": "(s + 1)(g + 1)",
    "c": "(s + 1)(g + 1) - sg",
    "d": "sqrt(s + g)",
    "e": "s^2 + g^2",
    "f": "2 max(s, g) - abs(s - g)",
}


def weight(N: int, merges: Merges) -> int:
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


def mean_dimers(N: int, q: Any) -> Any:
    """By listing every graph on N monomers."""
    pairs, mean = list(combinations(range(N), 2)), 0
    for m in range(len(pairs) + 1):
        dimers = 0
        for bonds in combinations(pairs, m):
            degree = Counter(monomer for bond in bonds for monomer in bond)
            dimers += sum(degree[i] == degree[j] == 1 for i, j in bonds)
        mean += dimers * (1 - q) ** m * q ** (len(pairs) - m)
    return mean


def mean_time(kernel: str, first: int = 0) -> Any:
    graph = aw.state_graph(kernel, 4)
    return sum(Fraction(n.true) / n.R for state, n in graph.items() if first <= state.t < 3)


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
        hint="""
            Each merge contributes $K/R$. `combinations(sizes, 2)` gives the pairs of the state
            that the merge leaves.""",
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
            Mistake(weight, "That is the way's weight. Divide each $K$ by the total rate."),
            Mistake(
                probability_of_route,
                "That adds up all the ways with these sizes. One way has one pair at each step.",
            ),
            Mistake(
                lambda N, merges: Fraction(
                    weight(N, merges), prod(comb(N - t, 2) for t in range(len(merges)))
                ),
                "You divided by the number of pairs. $R$ adds up their $K$'s.",
            ),
        ],
    ),
    "square-kernel-argument": NumberExercise(
        right=both_probabilities,
        hint=r"""
            The first merge is common to all routes, so start from `[2, 1, 1, 1]`. Its merges have
            the weights $3 \cdot 9$ and $3 \cdot 4$. Then find $R$ for each of the next states.""",
        solution=r"""
            From `[2, 1, 1, 1]`, the weight 27 goes to `[3, 1, 1]`, and 12 to `[2, 2, 1]`. The first
            has $R = 16 + 16 + 4 = 36$, of which 32 leads to `[4, 1]`. The second has
            $R = 16 + 9 + 9 = 34$, of which 16 does. Eq. (21) divides once, at the end:
            $$\frac{27 \cdot 32 + 12 \cdot 16}{27 \cdot 36 + 12 \cdot 34} = \frac{88}{115}.$$
            The process divides at each step:
            $$\frac{27}{39} \cdot \frac{32}{36} + \frac{12}{39} \cdot \frac{16}{34}
            = \frac{168}{221}.$$""",
        code='answer = ["88/115", "168/221"]',
        mistakes=[
            Mistake(["168/221", "88/115"], "Both are right. Put Eq. (21)'s first."),
            Mistake(
                ["88/115", "88/115"],
                "The first is right. Have `[3, 1, 1]` and `[2, 2, 1]` the same total rate?",
            ),
            Mistake(
                ["168/221", "168/221"],
                "That is the truth, twice. Eq. (21) adds up weights, and divides only at the end.",
            ),
        ],
        remark="They are 0.765 and 0.760: too close for a quick simulation to tell apart.",
    ),
    "which-are-exact": ChoiceExercise(
        right=exact_kernels,
        options=KERNELS,
        hint="Multiply out the brackets. For f, suppose that $s$ is the larger size.",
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
        hint="Loop over `A`, and print `aw.error_over_t(K, N=20).means.max()` for each kernel.",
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
    "dimers-in-a-graph": FormulaExercise(
        right=mean_dimers,
        domain={"N": range(2, 6), "q": [Fraction(1, 3), Fraction(1, 2), Fraction(4, 5)]},
        hint="""
            A pair is a dimer if its own bond is there, and neither member has a bond to anyone
            else. Then multiply by the number of pairs.""",
        solution=r"""
            The pair's bond is there with probability $1 - q$. Each of its two members has $N - 2$
            other bonds, all of which must be missing. Means add, even for events that depend on
            one another, so
            $$\langle n_2 \rangle = \binom{N}{2} (1 - q)\, q^{2(N-2)}.$$""",
        code='answer = "C(N, 2) (1 - q) q^(2(N - 2))"',
        mistakes=[
            Mistake("C(N, 2) (1 - q)", "That counts bonds. A dimer has no bond to the outside."),
            Mistake("C(N, 2) (1 - q) q^(N - 2)", "Both members must be free of other bonds."),
            Mistake("(1 - q) q^(2(N - 2))", "That is for one given pair. How many are there?"),
        ],
        remark="It was that short because the bonds are independent. Merges aren't.",
    ),
    "time-to-one-cluster": NumberExercise(
        right=lambda: mean_time("product"),
        hint="""
            A state that is visited lasts for $1/R$ on average. Add up $P/R$ over the four states
            with more than one cluster.""",
        solution=r"""
            The start has $R = 6$, and `[2, 1, 1]` has $R = 5$. Then comes `[3, 1]`, with $P = 4/5$
            and $R = 3$, or `[2, 2]`, with $P = 1/5$ and $R = 4$:
            $$\frac16 + \frac15 + \frac45 \cdot \frac13 + \frac15 \cdot \frac14 = \frac{41}{60}.$$
            The other road is `over_all_time(1 - C[4])`.""",
        code='answer = "41/60"',
        mistakes=[
            Mistake(lambda: mean_time("constant"), "That is for $K = 1$. Here $R$ adds up $sg$."),
            Mistake(lambda: mean_time("product", first=1), "The first merge takes time too."),
            Mistake(
                "1/6 + 1/5 + 1/3 + 1/4",
                "A run visits `[3, 1]` or `[2, 2]`, not both. Weight each by its probability.",
            ),
        ],
    ),
}
