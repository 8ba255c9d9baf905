"""Scaling: one shape, two exponents, and the approach to a gel point."""

from fractions import Fraction
from math import exp, log2

import numpy as np

import aggwidgets as aw

from ... import ChoiceExercise, Mistake, NumberExercise, NumberGuess
from .._calculus import integral

KERNELS = {"a": "(s + g)^2/(sg)", "b": "sqrt(s) + sqrt(g)", "c": "1/(s + g)", "d": "1/(sg)"}


def free_molecular_exponents() -> list[Fraction]:
    found = aw.exponents("free_molecular")
    lambda_, nu = (Fraction(str(x)).limit_denominator(100) for x in (found.lambda_, found.nu))
    return [lambda_, nu, 1 / (1 - lambda_)]


def third_moment_power() -> int:
    """From halving the time that is left to the gel point."""
    cubes = np.arange(20_001.0) ** 3
    far, near = (aw.mean_field("product", 20_000, t).mean @ cubes for t in (9_000, 9_500))
    return round(log2(far / near))


def singles_power() -> int:
    """From doubling the mean size."""
    early, late = (m * aw.scaling_limit("1/(sg)", m, m - 1, progress=False).c[1] for m in (40, 80))
    return round(log2(late / early))


def hours_to_a_hundred() -> float:
    ten, hundred = (aw.mean_field("linear_chain", 500, t, progress=False) for t in (450, 495))
    return hundred.time / ten.time


EXERCISES = {
    "mass-above-the-mean": NumberExercise(
        right=lambda: integral(lambda u: u * exp(-u), 1, np.inf),
        called="mass monomer",
        hint=[
            r"The mass at size $s$ is $s\, c_s$. Put $s = \bar s\, u$, so that $ds = \bar s\, du$.",
            r"Every $\bar s$ cancels. Integrate $u\, e^{-u}$ by parts, from 1 to infinity.",
        ],
        solution=r"""
            Turned into an integral, the mass in those sizes is
            $$\int_1^\infty u\, e^{-u}\, du = \frac2e = 0.736.$$""",
        code="answer = 0.736",
        mistakes=[
            Mistake(0.368, "That is their share of the clusters. Count each with its size."),
            Mistake(0.264, "That is the share in the smaller clusters."),
        ],
        remark="No time appears in it. That is what scaling means.",
    ),
    "swept-up": ChoiceExercise(
        right=lambda: [x for x, K in KERNELS.items() if aw.exponents(K).class_ == "III"],
        options=KERNELS,
        hint=[
            "For each, double both sizes to find $\\lambda$. Then put $s = 1$ to find $\\nu$.",
            r"Kernel a has $\lambda = 0$, and $K(1, g) \sim g$. Look for $\lambda < \nu$.",
        ],
        solution=r"""
            The pairs $(\lambda, \nu)$ are $(0, 1)$, $(\frac12, \frac12)$, $(-1, -1)$ and
            $(-2, -1)$. So a and d are in class III, and b and c in class II.""",
        code='answer = ["a", "d"]',
        mistakes=[
            Mistake(["c", "d"], r"A negative $\lambda$ isn't the test. Compare it with $\nu$."),
            Mistake(["a", "c", "d"], "With kernel c, does a giant care how small its partner is?"),
            Mistake(["d"], "That is one. In another, unequal sizes are the quickest to merge."),
        ],
    ),
    "free-molecular-exponents": NumberExercise(
        right=free_molecular_exponents,
        called=["lambda", "nu", "z power"],
        hint=[
            r"""For $\lambda$, multiply both sizes by $m$, and take it out of each factor.""",
            r"""For $\nu$, put $s = 1$, and see what each factor does as $g$ grows.""",
            r"""The growth law is $\hat s^{\,1-\lambda} \sim \tilde t$.""",
        ],
        solution=r"""
            The bracket gives $m^{2/3}$ and the root $m^{-1/2}$, so $\lambda = 1/6$. With $s = 1$
            and a large $g$, the bracket goes as $g^{2/3}$ and the root tends to 1, so $\nu = 2/3$.
            The power of the time is $1/(1 - \lambda) = 6/5$.""",
        code='answer = ["1/6", "2/3", "6/5"]',
        mistakes=[
            Mistake(["1/6", "1/6", "6/5"], r"With $s = 1$, the root tends to 1 as $g$ grows."),
            Mistake(["1/6", "-1/2", "6/5"], r"That is $\lambda - \nu$. Let the *large* size grow."),
            Mistake(["2/3", "2/3", 3], "When both sizes grow, the root changes too."),
            Mistake(["1/6", "2/3", "5/6"], r"Solve for $\hat s$: the power is $1/(1 - \lambda)$."),
        ],
        remark=r"So $\lambda < \nu$, which is class III: quick small particles are swept up.",
    ),
    "third-moment-power": NumberExercise(
        right=third_moment_power,
        called="power diverge",
        hint=[
            r"Count as we did for $M_2$: about $\hat s$ terms, each about $\hat s^{\,3-\tau}$.",
            r"Then put in $\tau = \frac52$, and $\hat s = (1 - \tilde t)^{-2}$.",
        ],
        solution=r"""
            $M_3 \sim \hat s^{\,4-\tau} = \hat s^{\,3/2} = (1 - \tilde t)^{-3}$. The moments'
            equation agrees: it gives $dM_3/d\tilde t = 3 M_2 M_3$, with $M_2 = 1/(1 - \tilde t)$.
            """,
        code="answer = -3",
        mistakes=[
            Mistake(3, "$M_3$ grows as the gel point nears, so the power is negative."),
            Mistake(-2, r"That would be $M_2^2$. But $M_2$ is not the size $\hat s$ here."),
            Mistake("3/2", r"That is the power of $\hat s$. Now put in $\hat s$ itself."),
            Mistake(-1, r"That is one term of the sum. There are about $\hat s$ of them."),
        ],
        remark=r"So $M_3/M_2$ grows as $\hat s$ does, and is a good measure of it.",
    ),
    "singles-power": NumberExercise(
        right=singles_power,
        called="power lambda-1",
        hint=[
            r"Find $\lambda$. The die then has $p_s \propto s^{-\lambda}\, e^{-s/\hat s}$.",
            r"The singles' term is about 1. Divide it by the sum of all the terms.",
            r"That sum has about $\hat s$ terms that matter, each about $\hat s^{-\lambda}$.",
        ],
        solution=r"""
            Here $\lambda = -2$, so $p_s \propto s^2 e^{-s/\hat s}$. The sum of those goes as
            $\hat s^3$, and the mean size as $\hat s$. So $p_1 \sim \hat s^{-3}$.""",
        code="answer = -3",
        mistakes=[
            Mistake(-4, "That is their concentration, $c_1$. Divide by that of all clusters."),
            Mistake(-2, r"That is for the chains, with $\lambda = -1$. What is $\lambda$ here?"),
            Mistake(3, "Singles become rarer, so the power is negative."),
        ],
        remark="This kernel is in class III, so in truth they vanish faster than any power.",
    ),
}

GUESSES = {
    "waiting-for-long-chains": NumberGuess(
        "The mean chain has 10 beads after one hour. After how many hours does it have 100?",
        right=hours_to_a_hundred,
        why="""Chains ten times as long are ten times as rare, and ten times as sluggish. Section 3
        turns that into a rule for any kernel.""",
        low=1,
        high=1000,
        log=True,
    ),
    "singles-at-the-gel-point": NumberGuess(
        """With $K = sg$, at the very moment when the giant is born, what percentage of the mass is
        in clusters of ten monomers or fewer?""",
        right=lambda: aw.mean_field("product", 100, 50).mean[:11] @ np.arange(11),
        why="""The singles alone hold $1/e$ of it, or 37%. The gel point is an affair of a few
        large clusters, and most monomers take no part.""",
    ),
}
