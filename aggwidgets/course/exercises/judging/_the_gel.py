"""The gel: the clock, the random graph, and the giant."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import log
from typing import Any

import numpy as np

import aggwidgets as aw

from ... import FormulaExercise, Mistake, NumberExercise, NumberGuess, SketchGuess
from .._calculus import root

CHANCES = [Fraction(1, 3), Fraction(1, 2), Fraction(4, 5)]
STAGES = [n / 10 for n in range(11)]


def graphs(N: int, q: Any) -> Iterator[tuple[Counter[int], Any]]:
    """Every graph on N monomers, as its counts n_s and its probability."""
    pairs = list(combinations(range(N), 2))
    for m in range(len(pairs) + 1):
        for bonds in combinations(pairs, m):
            cluster = list(range(N))
            for i, j in bonds:
                cluster = [cluster[i] if label == cluster[j] else label for label in cluster]
            yield Counter(Counter(cluster).values()), (1 - q) ** m * q ** (len(pairs) - m)


def mean_count(s: int, N: int, q: Any) -> Any:
    return sum(counts[s] * p for counts, p in graphs(N, q))


def mean_time(kernel: str, first: int = 0) -> Any:
    graph = aw.state_graph(kernel, 4)
    return sum(Fraction(n.true) / n.R for state, n in graph.items() if first <= state.t < 3)


def time_and_stage(gamma: float) -> list[float]:
    """When the giant holds this share of the mass."""
    time = -log(1 - gamma) / gamma
    return [time, gamma + time / 2 * (1 - gamma) ** 2]


def giant(theta: float) -> float:
    if not 0.5 < theta < 1:
        return float(theta > 0.5)
    return root(lambda gamma: time_and_stage(gamma)[1] - theta, 1e-6, 1 - 1e-12)


def spread_of_giant() -> float:
    s, chances = np.arange(51, 101), aw.solve("product", 100, 90, progress=False).mean[51:]
    return float(np.sqrt(np.cov(s, aweights=chances, ddof=0)))


EXERCISES = {
    "time-to-one-cluster": NumberExercise(
        right=lambda: mean_time("product"),
        given={"N": 4},
        called="divided",
        hint=[
            r"""A state lasts for $N/R$ on average. Divided by $N$, that is $1/R$.""",
            r"""Four states have more than one cluster. Add up $P/R$ over them.""",
        ],
        solution=r"""
            The start has $R = 6$, and `[2, 1, 1]` has $R = 5$. Then comes `[3, 1]`, with $P = 4/5$
            and $R = 3$, or `[2, 2]`, with $P = 1/5$ and $R = 4$:
            $$\frac16 + \frac15 + \frac45 \cdot \frac13 + \frac15 \cdot \frac14 =
            \frac{41}{60}.$$""",
        code='answer = "41/60"',
        mistakes=[
            Mistake(lambda: mean_time("constant"), "That is for $K = 1$. Here $R$ adds up $sg$."),
            Mistake(lambda: 4 * mean_time("product"), "That is the time. Now divide it by $N$."),
            Mistake(lambda: mean_time("product", first=1), "The first merge takes time too."),
            Mistake(
                "1/6 + 1/5 + 1/3 + 1/4",
                "A run visits `[3, 1]` or `[2, 2]`, not both. Weight each by its probability.",
            ),
        ],
    ),
    "dimers-in-a-graph": FormulaExercise(
        right=lambda N, q: mean_count(2, N, q),
        domain={"N": range(2, 6), "q": CHANCES},
        called="n_2 dimer",
        hint=[
            r"""A pair is a dimer if it has its own bond, and no other.""",
            r"""Each member has $N - 2$ other bonds. And how many pairs are there?""",
        ],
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
    "half-set": NumberExercise(
        right=lambda: time_and_stage(0.5),
        called=["T t time clock", "theta t/N"],
        hint=[
            r"Put $\gamma = \frac12$ into $1 - \gamma = e^{-\gamma \tilde t}$.",
            r"Then put $\gamma$ and that time into the formula for $\theta$.",
        ],
        solution=r"""
            From $\frac12 = e^{-\tilde t/2}$, the time is $2 \ln 2 = 1.386$. Then
            $\theta = \frac12 + \frac{1.386}{2} \cdot \frac14 = 0.673$.
            """,
        code="answer = [1.386, 0.673]",
        mistakes=[
            Mistake(
                [1.386, 0.693],
                r"The time is right. But $\theta = \tilde t/2$ holds only before the gel point.",
            ),
            Mistake([1.386, 0.327], r"The time is right. The second number is $k/N = 1 - \theta$."),
        ],
        remark=r"$\theta$ has fallen behind $\tilde t/2$: bonds inside the giant merge nothing.",
    ),
    "four-joined": FormulaExercise(
        right=lambda q: mean_count(4, 4, q),
        domain={"q": [Fraction(n, 9) for n in range(1, 9)]},
        hint=[
            "$J_4$ is the probability of the state `[4]`. Take the other four states from 1.",
            "`[3, 1]` has 4 partitions, and 3 bonds must be missing: $4 J_3 q^3$.",
            "`[2, 2]`, `[2, 1, 1]` and `[1, 1, 1, 1]` have 3, 6 and 1 partitions.",
        ],
        solution="""
            For each other state, multiply its partitions, a $J$ for each cluster, and a $q$ for
            each bond between clusters:
            $$J_4 = 1 - 4 J_3 q^3 - 3 J_2^2 q^4 - 6 J_2 q^5 - q^6.$$
            Multiplied out, that is $1 - 4q^3 - 3q^4 + 12q^5 - 6q^6$.""",
        code='answer = "1 - 4q^3 - 3q^4 + 12q^5 - 6q^6"',
        mistakes=[
            Mistake(
                "1 - 4q^3 - 6q^4 + 18q^5 - 9q^6",
                "`[2, 2]` has 3 partitions, not 6: swapping the dimers changes nothing.",
            ),
            Mistake("(1 - q)^6", "That asks for all six bonds. Three can be enough."),
            Mistake("16 (1 - q)^3 q^3", "That is with exactly three bonds. There may be more."),
        ],
        remark="In the same way, each $J_g$ follows from the smaller ones.",
    ),
    "slope-of-the-giant": NumberExercise(
        right=lambda: round(giant(0.5001) / 0.0001, 2),
        called="dgamma/dtheta",
        hint=[
            r"Let $\gamma$ be tiny, and drop $\gamma^2$ everywhere.",
            r"Then $\tilde t \approx 1 + \gamma/2$, and $(1 - \gamma)^2 \approx 1 - 2\gamma$.",
            r"Put both into the formula for $\theta$.",
        ],
        solution=r"""
            To first order in $\gamma$,
            $$\theta = \gamma + \tfrac12 (1 + \tfrac12 \gamma)(1 - 2\gamma)
            = \tfrac12 + \tfrac14 \gamma.$$
            So $\gamma = 4\,(\theta - \frac12)$.""",
        code="answer = 4",
        mistakes=[
            Mistake(2, r"That is the slope against the clock time. We want it against $\theta$."),
            Mistake(0.25, r"That is the slope of $\theta$ against $\gamma$. Turn it over."),
        ],
        remark="Just after its birth, the giant gains four monomers for each merge in the box.",
    ),
}

GUESSES = {
    "sketch-the-giant": SketchGuess(
        r"""A huge box merges with $K = sg$, from all singles at $\theta = t/N = 0$ to one cluster
        at $\theta = 1$. Sketch the share of the mass that is in the largest cluster.""",
        x=STAGES,
        right=lambda: [giant(theta) for theta in STAGES],
        why="""For half of the run, even the largest cluster is a vanishing share of a huge box.
        Then one runs away. This lesson derives the whole curve.""",
        x_label="θ",
        y_label="share of the mass",
        high=1,
        curve=True,
    ),
    "spread-of-the-giant": NumberGuess(
        """A hundred monomers merge 90 times, with $K = sg$. By the counting method, the giant's
        size has a spread of about 9 from run to run. What is its true spread?""",
        right=spread_of_giant,
        why="""The giant eats the larger of the other clusters first. So the nine that are left
        are nearly all singles, and there is little room for chance.""",
        high=20,
    ),
}
