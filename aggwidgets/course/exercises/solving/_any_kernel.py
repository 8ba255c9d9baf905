"""Exercises of lesson 10: the solution as throws of a die, and kernels from physics."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, FunctionExercise, Mistake, NumberExercise

FACES = 120
DIE = [0, 0.5, 0.25, 0.125, 0.0625, 0.0625]


def constant_b(theta: Fraction) -> float:
    """The b that gives the constant kernel's die the mean 1/(1 − θ), found by search."""
    s = np.arange(1, FACES + 1)
    y = aw.omega("constant", FACES)[1:] / np.cumprod(s, dtype=float)
    return float(brentq(lambda b: np.average(s, weights=y * b**s) - 1 / (1 - theta), 0.01, 2))


def chance_of_total(p: Sequence[float], N: int, k: int, L: int) -> float:
    """That k throws add up to N with none above L, state by state."""
    return sum(
        math.factorial(k)
        * math.prod(p[s] ** n / math.factorial(n) for s, n in state.counts.items())
        for state in aw.states(N, k)
        if state.sizes[0] <= min(L, len(p) - 1)
    )


def none_above(p: Sequence[float], N: int, k: int, L: int) -> float:
    return chance_of_total(p, N, k, L) / chance_of_total(p, N, k, N)


def first_majority(kernel: aw.Kernel, N: int = 500) -> int:
    """The first t at which a cluster above N/2 is more likely than not."""

    def is_likely(t: int) -> bool:
        return bool(aw.predict(kernel, N, t, progress=False).mean[N // 2 + 1 :].sum() > 0.5)

    return bisect_left(range(N), True, key=is_likely)


def shear(s: int, g: int) -> float:
    """The flow through the target disc, slice by slice, where the speed is the height."""
    reach = s ** (1 / 3) + g ** (1 / 3)
    return float(quad(lambda height: height * math.sqrt(reach**2 - height**2), 0, reach)[0])


def harmless_changes() -> list[str]:
    continuum, milk = aw.kernel("continuum"), aw.kernel("milk")
    changes = {
        "a": (continuum, aw.kernel(f"({continuum.formula})/2")),
        "b": (aw.kernel("transition_harmonic", q=1), aw.kernel("transition_harmonic", q=2)),
        "c": (aw.kernel("planetesimal", mu=60), aw.kernel("planetesimal", mu=120)),
        "d": (milk.with_parameters(f=4), aw.kernel("fibrin")),
        "e": (milk.with_parameters(f=2), aw.kernel("constant")),
        "f": (continuum, aw.kernel("4")),
    }
    return [
        letter
        for letter, (old, new) in changes.items()
        if np.allclose(aw.predict(old, 20, 14).mean, aw.predict(new, 20, 14).mean, rtol=1e-9)
    ]


EXERCISES = {
    "squares-kernel-mean": NumberExercise(
        right=lambda: aw.predict("s^2 + g^2", 5, 2, precision="rational").mean[1],
        hint=r"""
            For $y_3$ the sum has two equal terms, and the left side is $2 y_3$. Then $k = 3$, so
            you need $[z^4]\, Y^2$ and $[z^5]\, Y^3$.""",
        solution=r"""
            $K(1,1) = 2$ gives $y_2 = 1$. $K(1,2) = 5$ gives $2 y_3 = \frac12 (5 + 5)$, so
            $y_3 = \frac52$. Two sizes add up to 4 as $1+3$, $3+1$ or $2+2$, so
            $[z^4]\, Y^2 = 2 y_3 + y_2^2 = 6$. In the same way,
            $[z^5]\, Y^3 = 3 y_3 + 3 y_2^2 = \frac{21}{2}$. So
            $$\langle n_1 \rangle = 3 \cdot 1 \cdot \frac{6}{21/2} = \frac{12}{7}.$$""",
        code='answer = "12/7"',
        mistakes=[
            Mistake(
                Fraction(4, 7), "That is the share of the clusters. The factor $k$ is missing."
            ),
            Mistake(Fraction(11, 6), "The left side of the recursion is $(g-1) y_g$. Divide by 2."),
            Mistake(
                Fraction(34, 19), r"That has $\omega_g$ in the series. Use $y_g = \omega_g/g!$."
            ),
        ],
        remark="No factorial appeared, and no number was larger than 11.",
    ),
    "tilt-the-die": FormulaExercise(
        right=constant_b,
        domain={"theta": [Fraction(j, 20) for j in range(1, 14)]},
        tolerance=1e-8,
        hint=r"""
            $p_s \propto q^s$, with $q = b/2$. That is a geometric distribution on
            $s = 1, 2, \dots$, whose mean is $1/(1-q)$. What is $N/k$ in terms of $\theta$?""",
        solution=r"""
            With $q = b/2$, the die has $p_s = (1-q)\, q^{s-1}$, and the mean $1/(1-q)$. We want
            $N/k = 1/(1-\theta)$. So $q = \theta$, and $b = 2\theta$.""",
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
            So $k\, p_s = N (1-\theta)^2\, \theta^{s-1}$, the limit of Exercise 06.6. Lesson 12 gets
            the same from Smoluchowski's equations.""",
    ),
    "none-larger": FunctionExercise(
        right=none_above,
        cases=[(DIE, 4, 2, 2), (DIE, 6, 3, 3), (DIE, 6, 3, 4), (DIE, 6, 3, 1), (DIE, 9, 5, 3)],
        tolerance=1e-9,
        hint="""
            It is a conditional probability again. On top, the throws add up to $N$ *and* none
            shows more than $L$. Which faces should you strike out of the series?""",
        solution=r"""
            Strike out the faces above $L$, and leave the others as they are. The $k$-th power of
            that shorter series adds up just the throws that we want. Divide its coefficient of
            $z^N$ by $Q_k(N)$. With the lesson's `power`, that is
            `power(p[: L + 1], k, N)[N] / power(p, k, N)[N]`. The code below stands alone.""",
        code="""
            import numpy as np

            def none_above(p, N, k, L):
                def Q(faces):
                    series = [1.0] + [0.0] * N
                    for _ in range(k):
                        series = np.convolve(series, faces)
                    return series[N]

                return Q(p[: L + 1]) / Q(p)
        """,
        mistakes=[
            Mistake(chance_of_total, "We are given that the total is $N$. Divide by $Q_k(N)$."),
            Mistake(
                lambda p, N, k, L: none_above(p, N, k, L - 1),
                "A cluster of size $L$ is allowed. The slice `p[:L]` stops one short of it.",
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
                "That is the probability that some cluster *is* larger than $L$.",
            ),
        ],
        remark="""
            Try `1 - none_above(find_y(K, 476), 500, 25, 250)`, and keep the number for the next
            section.""",
    ),
    "runaway-step": NumberExercise(
        right=lambda: first_majority(aw.kernel("planetesimal", mu=10)),
        hint="""
            The probability at step `t` is `aw.predict(kernel, 500, t).mean[251:].sum()`. Try every
            tenth step first, and then look closer.""",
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
        remark="That is the theory's step. Read on before you trust it.",
    ),
    "shear-kernel": FormulaExercise(
        right=lambda s, g: 8 * shear(s, g) / shear(1, 1),
        tolerance=1e-7,
        domain={"s": [1, 2, 5, 8], "g": [1, 3, 27]},
        hint="""
            The target is a disc of radius $r_s + r_g$. Two drops that touch differ in height by
            some share of that radius. How much do their speeds differ?""",
        solution=r"""
            The area goes as $(r_s + r_g)^2$. The relative speed is in proportion to the difference
            in height, and so to $r_s + r_g$. With $r_s \propto s^{1/3}$,
            $$K = (s^{1/3} + g^{1/3})^3.$$""",
        code='answer = "(s^(1/3) + g^(1/3))^3"',
        mistakes=[
            Mistake(
                "2 (s^(1/3) + g^(1/3))^2",
                "That is the area alone. Larger drops also reach into faster layers.",
            ),
            Mistake("(s + g)^3", "$s$ is a mass. A sphere's radius goes as $s^{1/3}$."),
            Mistake("4 (s + g)", "Add the radii first, and then take the power."),
        ],
        remark="""
            Doubling both sizes doubles this kernel, as it does the additive one. `aw.predict` takes
            your formula just as you typed it.""",
    ),
    "harmless-kernel-changes": ChoiceExercise(
        right=harmless_changes,
        options="abcdef",
        hint="""
            A change is harmless if it multiplies every $K(s, g)$ by one and the same number. Put
            the values of $f$ into Eq. (B6), and factorise.""",
        solution=r"""
            **a** halves every rate. In **d**, Eq. (B6) is $4(s+1)(g+1)$, and in **e** it is 4.
            Those are constant factors. **b** and **c** change one of two terms, and so the ratios
            of the rates. In **f**, the two kernels agree only for $s = g$.""",
        code='answer = ["a", "d", "e"]',
        mistakes=[
            Mistake(
                ["a", "d", "e", "f"], "The continuum kernel is 4 for equal sizes. And $K(1,8)$?"
            ),
            Mistake(["a", "b", "d", "e"], "$q$ multiplies only one of the two terms."),
            Mistake(["a"], "Put $f = 4$ and $f = 2$ into Eq. (B6), and look for a common factor."),
            Mistake(["a", "e"], "Those two are right. Now factorise Eq. (B6) at $f = 4$."),
            Mistake(["d", "e"], "A thicker gas slows every pair alike. Does that change the odds?"),
        ],
        remark="The viscosity sets how long the process takes, and has no say in what it makes.",
    ),
}
