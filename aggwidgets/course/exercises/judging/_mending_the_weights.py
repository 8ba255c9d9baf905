"""Mending the weights: what the counting method leaves out, and how to put it back."""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, Mistake, NumberExercise, NumberGuess, SketchGuess

KERNELS = {
    "a": "sg",
    "b": "sqrt(sg)",
    "c": "s sqrt(g) + g sqrt(s)",
    "d": "1/s + 1/g",
    "e": "s/g + g/s",
}
STAGES = [n / 10 for n in range(1, 10)]


def ratio(c: Any) -> Any:
    return c[1] * c[3] / c[2] ** 2


def three_and_one() -> Fraction:
    die = {1: 2, 2: 5, 3: 3}
    kept = {(s, g): die[s] * die[g] for s, g in product(die, die) if s + g == 4}
    return Fraction(kept[3, 1] + kept[1, 3], sum(kept.values()))


def bracket(g: int, N: int) -> Fraction:
    """With all the mass in singles. Any other mean field gives the same."""
    K = aw.kernel("product")
    return K.exact(g, 1) - K.exact(g, g) / (2 * N)


def error(kernel: str, N: int, t: int, weights: Any) -> float:
    found = aw.approximation_error(
        kernel, N, t, weights=weights, total_variation=False, progress=False
    )
    return float(found.means)


def gain_for_soot() -> float:
    return error("free_molecular", 50, 40, "review") / error("free_molecular", 50, 40, "mended")


def nothing_dropped() -> list[str]:
    # Row s is the deviation of one more cluster of size s, and s fewer singles.
    sizes = np.arange(1, 7)
    deviations = np.eye(6) - np.outer(sizes, sizes == 1)
    tables = {letter: aw.kernel(K)(sizes[:, None], sizes) for letter, K in KERNELS.items()}
    return [x for x, K in tables.items() if np.allclose(deviations @ K @ deviations.T, 0)]


EXERCISES = {
    "frozen-ratio": NumberExercise(
        right=lambda: ratio(aw.omega("product", 3, precision="rational") / [1, 1, 2, 6]),
        called="cc/c^2 always same",
        hint=[
            r"The product kernel has $\omega_g = g^{g-2}$.",
            r"The reduced weights are $y_g = \omega_g/g!$.",
        ],
        solution=r"""
            The reduced weights are $1$, $\frac12$ and $\frac12$, so the ratio is
            $\frac12 \big/ \frac14 = 2$.""",
        code="answer = 2",
        mistakes=[
            Mistake(3, r"That is with the weights $\omega_g$. Divide each by $g!$."),
            Mistake(1, "Remember to square $y_2$."),
        ],
        remark="For this kernel, a large box really does keep that ratio.",
    ),
    "die-of-concentrations": NumberExercise(
        right=three_and_one,
        given={"N": 4, "k": 2},
        hint=[
            "List the pairs of throws that add up to 4. Their order matters.",
            "They are (1, 3), (2, 2) and (3, 1). What share do the first and the last have?",
        ],
        solution=r"""
            The throws (1, 3) and (3, 1) each have $2 \cdot 3 = 6$, and (2, 2) has $5 \cdot 5 = 25$.
            So `[3, 1]` has $12/37$.""",
        code='answer = "12/37"',
        mistakes=[
            Mistake("6/31", "Two lists of throws give `[3, 1]`, and only one gives `[2, 2]`."),
            Mistake("12/100", "Keep only the throws that add up to 4, and take a share of those."),
            Mistake("25/37", "That is `[2, 2]`."),
        ],
    ),
    "product-bracket": FormulaExercise(
        right=bracket,
        domain={"g": range(1, 6), "N": range(5, 10)},
        hint=[
            r"The loss rate is $L_g = \sum_h g h\, c_h$. Take the $g$ out of the sum.",
            "What remains of the sum is the mass. And $K(g, g) = g^2$.",
        ],
        solution=r"""
            $L_g = g$, so the rent is $g - g^2/(2N)$. For $g = N$, the new term takes away half
            of the loss rate.""",
        code='answer = "g - g^2/(2N)"',
        mistakes=[
            Mistake("g", "That is the loss rate alone. Take off the term for a cluster itself."),
            Mistake("g - g^2/N", "The false pairs come with a half, like the true ones."),
            Mistake("g - g/N", "That has the additive kernel's $K(g, g) = 2g$."),
        ],
        remark="""For a small cluster the new term is nothing, but it is a large refund for a giant.
        It is what the counting method's giant, which was too small, had been missing. A cluster
        of size $N$ has no partner left, and ought to pay nothing. It still pays half, because the
        mean field doesn't know that the giant has taken the mass. The mend is a heuristic.""",
    ),
    "mending-factor": NumberExercise(
        right=gain_for_soot,
        tolerance=0.1,
        given={"N": 50, "t": 40},
        hint=[
            'Call the function twice, the second time with `weights="mended"`.',
            "Divide the first `.means` by the second.",
        ],
        solution="Measure both errors against the true process, and divide.",
        code="""
            plain = aw.approximation_error("free_molecular", 50, 40)
            mended = aw.approximation_error("free_molecular", 50, 40, weights="mended")
            answer = plain.means / mended.means
        """,
        mistakes=[
            Mistake(lambda: 1 / gain_for_soot(), "Divide the plain error by the mended one.")
        ],
    ),
    "nothing-dropped": ChoiceExercise(
        right=nothing_dropped,
        options=KERNELS,
        hint=[
            r"Every state has the mean field's mass. So $\sum_g g\, \delta_g = 0$.",
            """If a term of the kernel is a function of one size times a function of the other, its
            double sum is a product of two single sums.""",
            "That product is 0 if one of the two functions is the size itself.",
        ],
        solution=r"""
            Take $K = s\, \rho_g + g\, \rho_s$, with any numbers $\rho$. Each of its two terms gives
            $$\Big(\sum_g g\, \delta_g\Big) \Big(\sum_h \rho_h\, \delta_h\Big) = 0,$$
            since the mass never deviates. In a, c and e, $\rho_s$ is $s/2$, $\sqrt{s}$ and $1/s$.
            """,
        code='answer = ["a", "c", "e"]',
        mistakes=[
            Mistake(["a"], "That is one. The same reason works for a sum of two terms."),
            Mistake(["a", "c"], "Those are two. Write $s/g$ as $s$ times a function of $g$."),
            Mistake(
                ["a", "c", "d", "e"],
                r"Kernel d would need $\sum_g \delta_g = 0$, but the number of clusters varies.",
            ),
        ],
        remark="""At a given clock time, these kernels can be solved exactly. You have found
        Lushnikov's family, which lesson 25 takes up.""",
    ),
}

GUESSES = {
    "sketch-the-ratio": SketchGuess(
        r"""For the chains, the counting method keeps $c_1 c_3/c_2^2$ at 0.75. Sketch what it
        really does as the run goes on. Remember that the smallest chains are the quickest.""",
        x=STAGES,
        right=lambda: [
            ratio(aw.mean_field("linear_chain", 100, round(100 * theta), progress=False).mean)
            for theta in STAGES
        ],
        why="Singles are swept up far faster than the others, so $c_1$ drags the ratio down.",
        x_label="θ",
        y_label="the ratio",
        high=1.5,
        curve=True,
    ),
    "mending-the-gel": NumberGuess(
        """With $K = sg$, $N = 40$ and $t = 36$, far past the gel point, the counting method
        misplaces 20% of the clusters. What percentage do the mended weights misplace?""",
        right=lambda: 100 * error("product", 40, 36, "mended"),
        why="The term for a cluster and itself does it. The first repair alone would gain nothing.",
        high=30,
    ),
}
