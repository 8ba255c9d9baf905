"""Exercises of lesson 14: the other solved kernels, and those that resist."""

from fractions import Fraction
from math import comb, factorial, prod
from typing import Any

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, Mistake, NumberExercise, NumberGuess
from ._weights import omega_of


def spoilt_by_the_wrong_start() -> list[str]:
    """The quantities that change when u_1 = 1 is taken for u_1 = 1 + A."""

    def quantities(omega: list[Fraction]) -> list[Any]:
        B = aw.bell(6, 3, omega)
        mean = comb(6, 2) * omega[1] * aw.bell(4, 2, omega) / B
        return [2 * omega[2], B, mean, aw.count_partitions([3, 2, 1]) * prod(omega[:3]) / B]

    right = [aw.closed_forms.omega("condensation", g, A=2) for g in range(1, 5)]
    friends = [omega_g / 3**g for g, omega_g in enumerate(right, 1)]
    both = zip("abcd", quantities(right), quantities(friends), strict=True)
    return [letter for letter, ours, theirs in both if ours != theirs]


EXERCISES = {
    "constant-plus-additive-weights": FormulaExercise(
        right=omega_of("2 + s + g"),
        domain={"g": range(1, 9)},
        hint=[
            "Put $A = 2$ in the starred product, and take a 2 out of each factor.",
            "What is left is a run of whole numbers. Where does it start, and where does it end?",
        ],
        solution=r"""
            Each of the $g - 1$ factors has a 2, and those cancel the $2^{g-1}$. What is
            left runs from $g + 2$ to $2g$, so $\omega_g = (2g)!/(g+1)!$. As a check,
            $\omega_2 = 4 = K(1,1)$.""",
        code='answer = "(2g)!/(g + 1)!"',
        mistakes=[
            Mistake("(2g)!/g!", "The first factor is $2g + 2A$, which leaves $g + 2$."),
            Mistake("2^(g-1) (2g)!/(g + 1)!", "That is the starred product. Divide by $2^{g-1}$."),
            Mistake("(g - 1)! (2g)!/(g + 1)!", r"That is $x_g$, and $\omega_g = x_g/(g-1)!$."),
        ],
        remark=r"So $y_g = \omega_g/g!$ is 1, 2, 5, 14, …: the Catalan numbers again.",
    ),
    "first-weight-slip": ChoiceExercise(
        right=spoilt_by_the_wrong_start,
        options="abcd",
        called="wrong friend",
        hint=[
            r"By what factor is the friend's $\omega_g$ wrong?",
            "It is $3^g$. What does the rescaling rule say about such a factor?",
        ],
        solution=r"""
            The friend's $x_g$ and $\omega_g$ lack the factor $(A+1)^g = 3^g$. So $x_3$ is 27 times
            too small. The sizes in any state add up to $N$, so each state's term is $3^6$ times
            too small, and so is their sum, $B_{6,3}$. In a probability or a mean, that factor
            cancels. This is the rescaling rule, and it is why the mean has no $(A+1)^g$.""",
        code='answer = ["a", "b"]',
        mistakes=[
            Mistake(list("abcd"), "Two of those are ratios. Does the friend's factor survive?"),
            Mistake("a", "Yes, and one more. Is a Bell polynomial a ratio?"),
        ],
        remark=r"A slip can hide behind right means. Test $\omega_1 = 1$ and $\omega_2 = K(1,1)$.",
    ),
    "ninth-solved-kernel": FormulaExercise(
        right=omega_of("(s + g)^3/(sg)^2"),
        domain={"g": range(1, 9)},
        hint=[
            "Choose $f$ to be the factor that each part has in $K$. What is the leftover?",
            r"With $f = 1/g^2$ it is $g$. So you know $u_g$, and $\omega_g = g!\, u_g/f(g)$.",
        ],
        solution=r"""
            With $f = 1/g^2$, the leftover is $g^3/g^2 = g$, and $u_1 = 1$. That is the
            additive kernel's recursion, so $g!\, u_g = g^{g-1}$. Dividing by $f$ gives
            $\omega_g = g^{g+1}$. As a check, $\omega_2 = 8 = K(1,1)$.""",
        code='answer = "g^(g + 1)"',
        mistakes=[
            Mistake("g^(g - 3)", r"On the road back, divide by $f$: $\omega_g = g!\,u_g/f(g)$."),
            Mistake("g^(g - 1)", r"That is $g!\,u_g$. The factor $f$ has still to be undone."),
            Mistake("g^(g + 1)/g!", r"That is $y_g$, and $\omega_g = g!\,y_g$."),
            Mistake("g! g^2/2^(g-1)", "The leftover is $g$, and not 1 as it was for chains."),
        ],
        remark=r"Every $f$ gives a solved kernel: $(s+g)^{\beta+1}/(sg)^\beta$ for any power.",
    ),
    "series-refutes": NumberExercise(
        right=lambda: [omega_of("1/(sg)")(g) / (g * factorial(g)) for g in (4, 5)],
        called=["4", "5"],
        hint=[
            r"Match the powers of $z$. At $z^2$, you get $2\,u_2 = \frac12 u_1^2$.",
            r"Then $u_3 = \frac1{24}$, and $12\,u_4 = u_1 u_3 + \frac12 u_2^2$.",
        ],
        solution=r"""
            Matching $z^g$ gives $g\,(g-1)\,u_g = \frac12 \sum_h u_h\,u_{g-h}$. At $g = 1$ that is
            $0 = 0$, so $u_1$ is free, and only the choice $u_1 = 0$ gives $U = 0$. From $u_1 = 1$
            we get $u_2 = 1/4$ and $u_3 = 1/24$. Then
            $$u_4 = \frac{u_1 u_3 + \frac12 u_2^2}{12} = \frac{7}{1152}, \qquad
            u_5 = \frac{u_1 u_4 + u_2 u_3}{20} = \frac{19}{23040}.$$
            No $u_g$ exceeds 1, so the series converges for $\lvert z \rvert < 1$ at least.""",
        code='answer = ["7/1152", "19/23040"]',
        mistakes=[
            Mistake([0, 0], "That follows from $u_1 = 0$. But does the power $z^1$ force that?"),
            Mistake(
                [Fraction(7, 144), Fraction(19, 1440)],
                r"The right side is $\frac12 U^2$. Did you lose the half?",
            ),
            Mistake(
                [Fraction(5, 576), Fraction(11, 11520)],
                r"In $U^2$, $u_1 u_3$ comes twice, but $u_2^2$ only once.",
            ),
        ],
        remark="The solution exists. What is missing is a formula for it.",
    ),
    "disguised-additive": FormulaExercise(
        right=omega_of("(s + 1)(g + 1)(s + g)/(s + g + 1)"),
        domain={"g": range(1, 9)},
        hint=[
            "Each part has the factor $f(g) = g + 1$. What are $E(g)$ and the leftover?",
            "The leftover is $g$, but $u_1$ isn't 1. What did such a start do for condensation?",
        ],
        solution=r"""
            With $f = g + 1$ and $E = g/(g + 1)$, the leftover is $g$, as for the additive kernel.
            The start is $u_1 = 2$, which gives the $g$th coefficient a factor $2^g$. So
            $g!\, u_g = 2^g g^{g-1}$, and $\omega_g = 2^g g^{g-1}/(g + 1)$. As a check,
            $\omega_1 = 1$ and $\omega_2 = \frac83 = K(1,1)$.""",
        code='answer = "2^g g^(g - 1)/(g + 1)"',
        mistakes=[
            Mistake("g^(g - 1)/(g + 1)", r"That has $\omega_1 = \frac12$. What is $u_1$?"),
            Mistake("2 g^(g - 1)/(g + 1)", "The start goes wherever $z$ goes, so it has a power."),
            Mistake("2^g g^(g - 1)", r"That is $g!\, u_g$. Divide by $f$."),
        ],
    ),
}

GUESSES = {
    "condensation-singles": NumberGuess(
        """After 80 merges of 100 monomers, the counting method leaves 3.8 singles with the
        constant kernel, and 13.6 with the product kernel. How many for our molecules, which have
        $A = 2$?""",
        right=lambda: float(aw.predict(aw.kernel("condensation", A=2), 100, 80).mean[1]),
        why="""
            About half-way between. Among small clusters the kernel is fairly level, and among
            large ones it is close to the product kernel.""",
        low=0,
        high=15,
    ),
}
