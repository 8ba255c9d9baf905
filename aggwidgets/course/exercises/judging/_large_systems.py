"""Large systems: the Darwin–Fowler method, and when its limit is right."""

from fractions import Fraction
from typing import Any

import aggwidgets as aw

from ... import ChoiceExercise, ChoiceGuess, FormulaExercise, Mistake, NumberExercise, NumberGuess

KERNELS = {
    "a": "3 + s + g",
    "b": "(s + 2)(g + 2)",
    "c": "sqrt(sg)",
    "d": "(s + g)^2 - (s - g)^2",
    "e": "1/s + 1/g",
}
SHARINGS = ["Every throw is a little larger", "A few dozen are large", "One throw is huge"]


def excess_without_the_half(s: int) -> Any:
    """Leaving out the ½ is the same as doubling K."""
    doubled, right = (aw.omega(K, s, precision="rational")[s] for K in ("2sg", "sg"))
    return doubled / right


def limit(kernel: str, theta: Fraction) -> Any:
    return aw.scaling_limit(kernel, theta.denominator, theta.numerator, progress=False)


def right_only_in_the_limit() -> list[str]:
    def qualifies(K: str) -> bool:
        counted, true = (f(K, 100, 40, progress=False) for f in (aw.scaling_limit, aw.mean_field))
        return abs(counted.mean[1] / true.mean[1] - 1) < 1e-4 and not aw.predict(K, 6, 4).is_exact

    return [letter for letter, K in KERNELS.items() if qualifies(K)]


def sharing() -> str:
    mean = aw.predict("product", 1000, 800).mean
    return SHARINGS[2 if mean[300:].sum() > 0.9 else int(mean[10:].sum() > 20)]


EXERCISES = {
    "chains-half-way": NumberExercise(
        right=lambda: limit("linear_chain", Fraction(1, 2)).c[1],
        given={"theta": "1/2"},
        called="c_1 n/N",
        hint=[
            "Half-way, the mean size is 2. Which loading gives the die that mean?",
            r"It is $b^\star = 2/3$. Now find $p_1$, and multiply by $k/N$.",
        ],
        solution=r"""
            From $(2 + b)/(2 - b) = 2$ we get $b^\star = \frac23$. Then
            $p_1 = (1 - b^\star/2)^2 = \frac49$. There are $N/2$ throws, so the limit is $\frac29$.
            """,
        code='answer = "2/9"',
        mistakes=[
            Mistake("4/9", "That is the singles' share of the clusters. Multiply by $k/N$."),
            Mistake("2/3", "That is the loading. Now find $p_1$."),
            Mistake("1/4", "That is for the constant kernel's die."),
        ],
        remark="That is 0.222, and the truth is 0.214. Half-way, the error is still small.",
    ),
    "missing-half": FormulaExercise(
        right=excess_without_the_half,
        domain={"s": range(1, 9)},
        called="too large big high friend unchanged unaffected same cancel right correct",
        hint=[
            "The friend's $y_2$ is twice the right one.",
            "Their $y_3$ is built from that, and lacks a half of its own.",
        ],
        solution="""
            Leaving out the half is the same as doubling $K$. A cluster of size $s$ has had $s - 1$
            merges, and each brings one factor $K$. So $y_s$ is too large by $2^{s-1}$.""",
        code='answer = "2^(s - 1)"',
        mistakes=[
            Mistake("2", "That is so for $y_2$. But the larger ones are built from it."),
            Mistake("2^(1 - s)", "That is the right one over the friend's. Turn it over."),
            Mistake("2^s", "Both versions start from $y_1 = 1$."),
        ],
        remark="Their limit is right: $b$ absorbs the $2^s$, and the other 2 cancels in $p_s$.",
    ),
    "additive-saddle": FormulaExercise(
        right=lambda theta: limit("additive", theta).w_star,
        domain={"theta": [Fraction(n, 10) for n in (1, 3, 5, 7)]},
        tolerance=1e-5,
        hint=[
            r"Take logarithms: $\ln b = \ln G - G$.",
            r"Put that into $(1 - \theta) \ln G - \ln b$, and minimise over $G$ in place of $b$.",
        ],
        solution=r"""
            With $\ln b = \ln G - G$, we must minimise $G - \theta \ln G$. Its derivative,
            $1 - \theta/G$, vanishes at $G = \theta$. So $b^\star = \theta e^{-\theta}$.""",
        code='answer = "theta exp(-theta)"',
        mistakes=[
            Mistake("theta", r"That is $G(b^\star)$. Now find the $b$ that gives it."),
            Mistake("theta exp(theta)", "Solve $G = b e^G$ for $b$ again, and mind the sign."),
            Mistake("(1 - theta) exp(theta - 1)", r"The die's mean must be $1/(1 - \theta)$."),
        ],
        remark="That is also the $b$ of the last lesson. The next section says why.",
    ),
    "right-in-the-limit": ChoiceExercise(
        right=right_only_in_the_limit,
        options=KERNELS,
        called="wrong",
        hint=[
            "Multiply out, and look for the form $A + B(s+g) + Csg$.",
            "Those with $C = 0$ are right in a small box too.",
        ],
        solution="""
            Kernel b is $4 + 2(s+g) + sg$, and d is $4sg$. Kernel a is exact at every $N$. The loss
            rates of c and e are curved, so their errors stay.""",
        code='answer = ["b", "d"]',
        mistakes=[
            Mistake(["a", "b", "d"], "All three are right in the limit. One is never wrong."),
            Mistake(["b"], "That is one. Multiply out the squares too."),
            Mistake(["b", "c", "d"], r"Is $\sqrt{s}$ a straight line in $s$?"),
        ],
    ),
    "counted-giant": FormulaExercise(
        right=lambda theta: limit("product", theta).gel_mass / theta.denominator,
        domain={"theta": [Fraction(n, 10) for n in (6, 7, 8, 9)]},
        tolerance=1e-4,
        hint=[
            "All the throws but one are ordinary. What is their mean, at the largest loading?",
            r"There are about $(1 - \theta) N$ of them. The giant has the rest of the mass.",
        ],
        solution=r"""
            The ordinary throws have the mean 2, so they hold $2\,(1 - \theta) N$ monomers. The
            giant's share is $1 - 2\,(1 - \theta) = 2\theta - 1$.""",
        code='answer = "2 theta - 1"',
        mistakes=[
            Mistake("2 - 2 theta", "That is the share of the ordinary throws."),
            Mistake("theta", "That is so if all the other clusters are singles. Their mean is 2."),
            Mistake("4 theta - 2", "That is the true giant, just after its birth."),
        ],
        remark="Its slope is 2. The true giant sets off twice as fast, as lesson 19 found.",
    ),
}

GUESSES = {
    "singles-in-a-long-run": NumberGuess(
        "How many singles are really left, on average, among those 1,000 chains?",
        right=lambda: aw.mean_field("linear_chain", 10_000, 9_000, progress=False).mean[1],
        why="""In so large a box, the true process follows Smoluchowski's equations, from which
        this number comes. A simulation below confirms it.""",
        high=40,
    ),
    "freak-throw": ChoiceGuess(
        """You throw this die 200 times, and expect a total near 400. You are told that the total
        was 1,000. What most likely happened?""",
        options=SHARINGS,
        right=sharing,
        why="With faces that fall off as a power, one miracle is cheaper than many small ones.",
    ),
}
