"""Exercises of lesson 15: the counting method as throws of a die, and planetesimals."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np

import aggwidgets as aw

from ... import (
    FormulaExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
)
from .._calculus import root

FACES = 120
DIE = [0, 0.5, 0.25, 0.125, 0.0625, 0.0625]


def constant_b(theta: Fraction) -> float:
    """The b that gives the constant kernel's die the mean 1/(1 − θ), found by search."""
    s = np.arange(1, FACES + 1)
    y = aw.omega("constant", FACES)[1:] / np.cumprod(s, dtype=float)
    return root(lambda b: np.average(s, weights=y * b**s) - 1 / (1 - theta), 0.01, 2)


def chance_of_total(p: Sequence[float], N: int, k: int, L: int) -> float:
    """That k throws add up to N with none above L, state by state."""
    return sum(
        math.factorial(k)
        * math.prod(p[s] ** n / math.factorial(n) for s, n in state.counts.items())
        for state in aw.states(N, k)
        if state.sizes[0] <= min(L, len(p) - 1)
    )


def none_above(p: Sequence[float], N: int, k: int, largest: int) -> float:
    return chance_of_total(p, N, k, largest) / chance_of_total(p, N, k, N)


def pairs(p: Sequence[float], N: int, k: int, s: int) -> float:
    """⟨n_s(n_s − 1)⟩, over every list of throws with the total N."""
    lists = (throws for throws in product(range(1, len(p)), repeat=k) if sum(throws) == N)
    counts = [(throws.count(s), math.prod(p[face] for face in throws)) for throws in lists]
    return sum(n * (n - 1) * P for n, P in counts) / sum(P for _, P in counts)


def first_majority(kernel: "aw.Kernel", N: int = 500) -> int:
    """The first t at which a cluster above N/2 is more likely than not."""

    def is_likely(t: int) -> bool:
        return bool(aw.predict(kernel, N, t, progress=False).mean[N // 2 + 1 :].sum() > 0.5)

    return bisect_left(range(N), True, key=is_likely)


def singles_in_two_throws() -> Fraction:
    p = {1: Fraction(1, 2), 2: Fraction(1, 3), 3: Fraction(1, 6)}
    kept = {throws: p[throws[0]] * p[throws[1]] for throws in product(p, p) if sum(throws) == 4}
    return Fraction(sum(throws.count(1) * P for throws, P in kept.items()), sum(kept.values()))


def zeros_of_a_bad_die(N: int = 2000, k: int = 1000, b: float = 0.2) -> float:
    """−log10 Q_k(N). Only the faces' excess over 1 is kept, so the total is N − k."""
    K, y = aw.kernel("planetesimal"), np.zeros(N - k + 2)
    y[1] = b
    for g in range(2, len(y)):
        # This kernel depends on the pair's joint size alone.
        y[g] = float(K(1, g - 1)) * (y[1:g] @ y[g - 1 : 0 : -1]) / (2 * (g - 1))
    p, Q = y[1:] / y.sum(), np.ones(1)
    for digit in f"{k:b}":
        Q = np.convolve(np.convolve(Q, Q)[: len(p)], p if digit == "1" else [1])[: len(p)]
    return -math.log10(Q[N - k])


EXERCISES = {
    "three-faced-die": NumberExercise(
        right=singles_in_two_throws,
        called="n_1 single monomer",
        hint=[
            "List the ordered pairs of throws that add up to 4, with their probabilities.",
            "There are three, and two of them hold a single. Take those as a share of all three.",
        ],
        solution=r"""
            The throws 1, 3 and 3, 1 each have the probability $\frac1{12}$, and 2, 2 has $\frac19$.
            So $Q_2(4) = \frac5{18}$. The first two hold one single each, and the mean is
            $\frac16 / \frac5{18} = \frac35$.""",
        code='answer = "3/5"',
        mistakes=[
            Mistake(1, r"That is $k\, p_1$, for free throws. Ours must add up to 4."),
            Mistake("3/10", "That is for the first throw alone. Either can be the single."),
            Mistake("1/6", "We are given that the total is 4. Divide by the chance of that."),
            Mistake("3/7", "The throws have an order: 1, 3 and 3, 1 both count."),
        ],
    ),
    "tilt-the-die": FormulaExercise(
        right=constant_b,
        domain={"theta": [Fraction(j, 20) for j in range(1, 14)]},
        tolerance=1e-8,
        hint=[
            r"$p_s$ is proportional to $(b/2)^s$, so each face is $b/2$ times the one before.",
            r"Such a die has the mean $1/(1 - b/2)$. What is $N/k$ in terms of $\theta$?",
        ],
        solution=r"""
            The die has $p_s = (1 - b/2)\,(b/2)^{s-1}$, and the mean $1/(1 - b/2)$. We want
            $N/k = 1/(1-\theta)$. So $b/2 = \theta$, and $b = 2\theta$.""",
        code='answer = "2 theta"',
        mistakes=[
            Mistake(
                "theta", "That is the ratio of one $p_s$ to the last. The $y_g$ halve as well."
            ),
            Mistake("2 (1 - theta)", r"$k/N$ is $1 - \theta$. A later step needs larger faces."),
            Mistake("2 / (2 - theta)", "That lets the die show 0. Its smallest face is 1."),
            Mistake("theta / 2", "The $y_g$ fall by 2 at each size, so $b$ has to make up for it."),
        ],
        remark=r"""
            So $k\, p_s = N (1-\theta)^2\, \theta^{s-1}$, which is what a very long row of beads
            gave in lesson 06.""",
    ),
    "die-pairs": FunctionExercise(
        right=pairs,
        cases=[(DIE, 4, 2, 2), (DIE, 6, 3, 1), (DIE, 6, 3, 2), (DIE, 9, 4, 2), (DIE, 11, 5, 3)],
        tolerance=1e-9,
        hint=[
            "How many ordered pairs of throws are there?",
            "Both throws of the pair must show $s$. What must the other $k - 2$ add up to?",
        ],
        solution=r"""
            There are $k\,(k-1)$ ordered pairs of throws. Both show $s$, and the others make up the
            rest of the total:
            $$\langle n_s (n_s - 1) \rangle = k\,(k-1)\, \frac{p_s^2\, Q_{k-2}(N - 2s)}{Q_k(N)}.$$
            The code has its own `Q`, so that it stands alone. You can use `power`.""",
        code="""
            import numpy as np

            def pairs(p, N, k, s):
                def Q(throws, total):
                    series = [1.0] + [0.0] * N
                    for _ in range(throws):
                        series = np.convolve(series, p)
                    return series[total]

                return k * (k - 1) * p[s] ** 2 * Q(k - 2, N - 2 * s) / Q(k, N)
        """,
        mistakes=[
            Mistake(
                lambda p, N, k, s: pairs(p, N, k, s) / 2, "The pairs are ordered. Don't halve."
            ),
            Mistake(
                lambda p, N, k, s: pairs(p, N, k, s) * k / (k - 1),
                "A throw can't be paired with itself, so there are fewer than $k^2$ pairs.",
            ),
            Mistake(
                lambda p, N, k, s: k * (k - 1) * p[s] ** 2,
                "That is for free throws. Ours have to add up to $N$.",
            ),
        ],
        remark="Lesson 07 needed two derivatives for that, and the die needs one sentence.",
    ),
    "runaway-step": NumberExercise(
        right=lambda: first_majority(aw.kernel("planetesimal", mu=10)),
        called="t step merge",
        given={"N": 500, "mu": 10},
        bound=">=",
        hint=[
            "The probability at step `t` is `aw.predict(kernel, 500, t).mean[251:].sum()`.",
            "It rises with `t`. Try every tenth step from 400, and then look closer.",
        ],
        solution="""
            At most one body can be above 250, so the probability is the sum of those sizes' means.
            It rises with $t$, and we take the first step at which it is over a half.""",
        code="""
            kernel = aw.kernel("planetesimal", mu=10)

            def chance(t):
                return aw.predict(kernel, 500, t).mean[251:].sum()

            near = next(t for t in range(400, 500, 10) if chance(t) > 0.5)
            answer = next(t for t in range(near - 9, near + 1) if chance(t) > 0.5)
        """,
        mistakes=[
            Mistake(
                lambda: first_majority(aw.kernel("planetesimal", mu=10)) - 1,
                "At that step the probability is still just under a half.",
            ),
            Mistake(
                lambda: first_majority(aw.kernel("planetesimal")),
                r"That is for $\mu = 60$. Give the kernel `mu=10`.",
            ),
        ],
        remark="That is the counting method's step. Read on before you trust it.",
    ),
    "none-larger": FunctionExercise(
        right=none_above,
        cases=[(DIE, 4, 2, 2), (DIE, 6, 3, 3), (DIE, 6, 3, 4), (DIE, 6, 3, 1), (DIE, 9, 5, 3)],
        tolerance=1e-9,
        hint=[
            "It is a conditional probability again, with $Q_k(N)$ below the line.",
            "On top, the throws add up to $N$ *and* none is too large.",
            "Strike the faces that are too large out of the series, and take the same power.",
        ],
        solution=r"""
            Strike out the faces that are too large, and leave the others as they are. The $k$th
            power of that shorter series adds up just the throws that we want. Divide its
            coefficient of $z^N$ by $Q_k(N)$. With the lesson's `power`, that is
            `power(p[: largest + 1], k, N)[N] / power(p, k, N)[N]`. The code below stands alone.""",
        code="""
            import numpy as np

            def none_above(p, N, k, largest):
                def Q(faces):
                    series = [1.0] + [0.0] * N
                    for _ in range(k):
                        series = np.convolve(series, faces)
                    return series[N]

                return Q(p[: largest + 1]) / Q(p)
        """,
        mistakes=[
            Mistake(chance_of_total, "We are given that the total is $N$. Divide by $Q_k(N)$."),
            Mistake(
                lambda p, N, k, L: none_above(p, N, k, L - 1),
                "A cluster at the limit itself is allowed. A slice stops one short of its end.",
            ),
            Mistake(
                lambda p, N, k, L: sum(p[: L + 1]) ** k,
                "That is for free throws. Ours have to add up to $N$.",
            ),
            Mistake(
                lambda p, N, k, L: none_above(p, N, k, L) / sum(p[: L + 1]) ** k,
                "Don't make the remaining faces add up to 1. It is still the same die.",
            ),
            Mistake(
                lambda p, N, k, L: 1 - none_above(p, N, k, L),
                "That is the probability that some cluster *is* too large.",
            ),
        ],
        remark="""
            Try `1 - none_above(reduced_weights(K, 476), 500, 25, 250)`. It is our one system in
            five, by another road.""",
    ),
}

GUESSES = {
    "badly-loaded-die": NumberGuess(
        """We need 1,000 throws to add up to 2,000. Suppose that we choose $b$ carelessly, and the
        mean of one throw is 1.24. The chance of our total is then about $10^{-n}$. Guess $n$.""",
        right=zeros_of_a_bad_die,
        why="""
            The total would be near 1,240, give or take about 20. To reach 2,000, hundreds of
            throws must all be lucky, and their chances multiply.""",
        low=1,
        high=1000,
        log=True,
    ),
    "runaway-chance": NumberGuess(
        """Of 500 rocks, 25 bodies are left. In what percentage of systems does one body hold more
        than 250 rocks? Without gravity, a simulation finds 3.5%.""",
        right=lambda: 100 * float(aw.predict("planetesimal", 500, 475).mean[251:].sum()),
        why="Gravity makes it nearly six times as likely, though most systems still have none.",
        low=0,
        high=100,
    ),
}
