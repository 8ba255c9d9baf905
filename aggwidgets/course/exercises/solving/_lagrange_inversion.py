"""Exercises of lesson 11: Lagrange inversion."""

import math
from fractions import Fraction
from itertools import accumulate, product

import aggwidgets as aw

from ... import (
    FormulaExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
)
from ._weights import reduced_weights


def four_by_hand() -> list[Fraction]:
    y = reduced_weights("additive", 4)
    return [y[4], aw.solve("additive", 4, 2, precision="rational").probability([3, 1])]


def good_lists(n: int) -> int:
    """The lists of n choices that leave no G waiting at their end, and not before."""
    lists = product(range(n), repeat=n)
    waiting = (list(accumulate((j - 1 for j in one), initial=1)) for one in lists)
    return sum(min(counts[:-1]) > 0 and counts[-1] == 0 for counts in waiting)


def last_merge_share(h: int, g: int = 10**7) -> float:
    """The two terms h and g − h of the additive recursion, as a share of all."""

    def log_y(n: int) -> float:
        return (n - 1) * math.log(n) - math.lgamma(n + 1)

    return g / (g - 1) * math.exp(log_y(h) + log_y(g - h) - log_y(g))


EXERCISES = {
    "additive-four-by-hand": NumberExercise(
        right=four_by_hand,
        called=["y", "P p probability chance share"],
        hint=[
            "At $g = 4$ the sum has three terms: $y_1 y_3$, $y_2 y_2$ and $y_3 y_1$.",
            r"They are $\frac32$, 1 and $\frac32$. The left side is $3 y_4$, and $g/2$ is 2.",
        ],
        solution=r"""
            The sum is $\frac32 + 1 + \frac32 = 4$. So $3 y_4 = 2 \cdot 4$, and $y_4 = \frac83$.
            The first and last terms make up 3 of that 4, so the probability is $\frac34$.""",
        code='answer = ["8/3", "3/4"]',
        mistakes=[
            Mistake(["8", "3/4"], "The left side is $(g - 1) y_g$. Divide by 3."),
            Mistake(["8/3", "3/8"], "Either part can be the single: count $h = 1$ and $h = 3$."),
            Mistake(["2/3", "3/4"], "The last merge's rate, $g = 4$, stands in front of the sum."),
        ],
    ),
    "good-lists": NumberExercise(
        right=lambda: good_lists(4),
        hint=[
            "A good list can't begin with 0, and it must end with 0.",
            "Go by the first choice: 3, 2 or 1. After a 1, you are back at the case $n = 3$.",
        ],
        solution=r"""
            They are 3, 0, 0, 0; then 2, 1, 0, 0 and 2, 0, 1, 0; then 1, 2, 0, 0 and 1, 1, 1, 0.
            With $\varphi_j = 1/j!$, their terms are
            $\frac16 + \frac12 + \frac12 + \frac12 + 1 = \frac83$, which is $y_4$.""",
        code="answer = 5",
        mistakes=[
            Mistake(
                10, "Ending with 0 isn't enough. In 1, 0, 2, 0, nothing waits after the first 0."
            ),
            Mistake(3, "The order matters: 2, 1, 0, 0 and 1, 2, 0, 0 are different lists."),
            Mistake(4, "One is missing. After a first choice of 2, either $G$ can get the 1."),
        ],
        remark="So 2 lists of 6 were good, and now 5 of 20. Do you see a rule?",
    ),
    "square-by-inversion": NumberExercise(
        right=lambda: sum(
            reduced_weights("additive", 5)[h] * reduced_weights("additive", 5)[6 - h]
            for h in range(1, 6)
        ),
        called="G^2",
        hint=[
            r"Use the rule for a power, with $n = 6$, $k = 2$ and $\varphi(\zeta) = e^\zeta$.",
            r"$\varphi^6 = e^{6\zeta}$. What is its coefficient of $\zeta^4$?",
        ],
        solution=r"""
            The coefficient of $\zeta^4$ in $e^{6\zeta}$ is $6^4/4! = 54$. Multiply by
            $k/n = 2/6$, and $[z^6]\, G^2 = 18$.""",
        code="answer = 18",
        mistakes=[
            Mistake(54, "That counts all the lists. Only $k$ rotations in every $n$ are good."),
            Mistake(9, "With two $G$'s waiting at the start, two rotations in six are good."),
            Mistake("108/5", r"The choices now add up to $n - k$, so take $\zeta^4$."),
        ],
        remark="You didn't need $y_5$, or any other coefficient of $G$.",
    ),
    "catalan-by-inversion": FormulaExercise(
        right=lambda g: reduced_weights("2(s + g - 1)", 30)[g],
        domain={"g": range(1, 11)},
        hint=[
            r"$G = z + G^2$ says that $G\,(1 - G) = z$. What is $\varphi$?",
            r"$\varphi(\zeta) = 1/(1 - \zeta)$. You need $[\zeta^{g-1}]$ of its $g$th power.",
        ],
        solution=r"""
            $G = z/(1 - G)$, so $\varphi(\zeta) = 1/(1 - \zeta)$. The binomial series, with
            $n = g$ and $j = g - 1$, gives
            $$y_g = \frac1g\, [\zeta^{g-1}]\, (1 - \zeta)^{-g} = \frac1g \binom{2g-2}{g-1}.$$""",
        code='answer = "C(2g - 2, g - 1)/g"',
        mistakes=[
            Mistake("C(2g - 2, g - 1)", "Lagrange's formula has a factor $1/n$ in front."),
            Mistake("C(2g - 1, g)/g", r"Take the coefficient of $\zeta^{g-1}$, not of $\zeta^g$."),
            Mistake("(2g - 2)!/(g - 1)!", r"That is the weight $\omega_g$. Divide by $g!$."),
        ],
        remark="1, 1, 2, 5, 14, … are the Catalan numbers. They count the good lists themselves.",
    ),
    "last-merge-any-size": FormulaExercise(
        right=lambda h: last_merge_share(h),
        domain={"h": range(1, 7)},
        tolerance=1e-4,
        hint=[
            r"Two terms count, and their share is $\frac{g}{g-1}\, y_h\, y_{g-h}/y_g$.",
            r"For large $g$, the lesson found that $y_{g-1}/y_g$ tends to $1/e$.",
            "From $y_g$ down to $y_{g-h}$ is $h$ such ratios.",
        ],
        solution=r"""
            The terms $h$ and $g - h$ have the share $\frac{g}{g-1}\, y_h\, y_{g-h}/y_g$. The first
            factor tends to 1. Lowering a large size by one multiplies $y$ by $1/e$, so the last
            ratio tends to $e^{-h}$. The probability is
            $$y_h\, e^{-h} = \frac{h^{h-1}}{h!}\, e^{-h}.$$""",
        code='answer = "h^(h - 1) exp(-h) / h!"',
        mistakes=[
            Mistake("exp(-h)", "The small part has histories too. Where is its $y_h$?"),
            Mistake("h^(h - 1) exp(-h) / (2 h!)", "Either part can be the small one: two terms."),
            Mistake("h^(h - 1) exp(-1) / h!", "The large part is $h$ sizes below $g$, not one."),
        ],
        remark="""
            Summed over $h$, that is $G$ at $z = 1/e$, which is 1. So a huge cluster's last merge
            almost surely took in something small.""",
    ),
}

GUESSES = {
    "last-merge-single": NumberGuess(
        """With the additive kernel, what is the chance, in percent, that a cluster of a million
        took in one single at its last merge?""",
        right=lambda: 100 * last_merge_share(1, 10**6),
        why="""
            It is neither tiny nor a half. The two kernels differ most in the merges of small
            clusters, and every giant was built from those. Now let's find the number.""",
        low=0,
        high=100,
    ),
}
