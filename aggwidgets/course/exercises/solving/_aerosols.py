"""Kernels of particles that wander, and that fly."""

import math
from fractions import Fraction

import aggwidgets as aw

from ... import (
    ChoiceGuess,
    FormulaExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
)
from .._calculus import integral, root


def shear(s: int, g: int) -> float:
    """The flow through the target disc, slice by slice, where the speed is the height."""
    reach = s ** (1 / 3) + g ** (1 / 3)
    return integral(lambda height: height * math.sqrt(reach**2 - height**2), 0, reach)


def rate(kernel: str, s: int, g: int) -> float:
    return float(aw.kernel(kernel)(s, g))


def fastest_pair() -> str:
    pairs = {"Two small ones": (1, 1), "Two large ones": (1000, 1000), "One of each": (1, 1000)}
    return max(pairs, key=lambda name: rate("continuum", *pairs[name]))


def last_singles() -> float:
    return aw.simulate("free_molecular", 500, 475, seed=1, progress=False).mean[1]


def refinement(Kn_D: Fraction) -> Fraction:
    """By adding the waits of the two stages, in units of the wait for wandering alone."""
    return (1 + 2 * Kn_D) / (1 / (1 + Kn_D) + 2 * Kn_D)


def crossover(beta: Fraction) -> float:
    def excess(log_size: float) -> float:
        s = math.exp(log_size)
        return beta * (2 * s ** (1 / 3)) ** 2 * (2 / s) ** 0.5 - 4

    return math.exp(root(excess, -7, 28))


EXERCISES = {
    "speck-and-drop": NumberExercise(
        right=lambda: Fraction(
            rate("continuum", 1, 27) / rate("continuum", 1, 1)
        ).limit_denominator(99),
        hint=[
            """
            A drop of size 27 has three times the radius of a single, and a third of its
            mobility.""",
            "Work out mobility times reach for that pair, and for two singles.",
        ],
        solution=r"""
            The pair has $(1 + \frac13)(1 + 3) = \frac{16}{3}$, and two singles have
            $2 \cdot 2 = 4$. The ratio is $\frac43$.""",
        code='answer = "4/3"',
        mistakes=[
            Mistake("16/3", "That is the rate. Divide by that of two singles."),
            Mistake(2, "That is the gain in reach. The drop is also slower."),
        ],
        remark="""
            27 times the volume, and only a third faster: this kernel is nearly constant.""",
    ),
    "shear-kernel": FormulaExercise(
        right=lambda s, g: 8 * shear(s, g) / shear(1, 1),
        tolerance=1e-7,
        domain={"s": [1, 2, 5, 8], "g": [1, 3, 27]},
        hint=[
            "The target is a disc of radius $r_s + r_g$. How does its area go?",
            """
            Two drops that touch differ in height by some share of that radius. So how does the
            difference of their speeds go?""",
        ],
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
    "refined-transition": NumberExercise(
        right=lambda: refinement(Fraction(1)),
        given={"Kn_D": 1},
        hint=[
            r"Put $\mathrm{Kn}_D = 1$ into both formulas.",
            r"The simple one gives $\frac13$. Divide the refined one by that.",
        ],
        solution=r"""
            The refined $\chi$ is $2/(1 + 4) = \frac25$, and the simple one is $\frac13$. The
            ratio is $\frac65$.""",
        code='answer = "6/5"',
        mistakes=[
            Mistake("2/5", r"That is the refined $\chi$. Divide by the simple one."),
            Mistake("5/6", "That is the simple one over the refined one."),
        ],
        remark="A fifth, here in the middle. At both ends the two agree.",
    ),
    "doubling-free-flight": NumberExercise(
        right=lambda: Fraction(
            math.log2(rate("free_molecular", 6, 2) / rate("free_molecular", 3, 1))
        ).limit_denominator(99),
        hint=[
            "Take the area and the speed one at a time.",
            """
            Each radius gains $2^{1/3}$, and each $1/s$ is halved. Add the two exponents.""",
        ],
        solution="""
            The area gains $2^{2/3}$, and the speed $2^{-1/2}$. Together that is $2^{1/6}$.""",
        code='answer = "1/6"',
        mistakes=[
            Mistake("2/3", "That is the area alone. Larger particles are slower."),
            Mistake(2 ** (1 / 6), "That is the factor itself, $2^m$. Give its exponent, $m$."),
            Mistake("7/6", "The speed falls, so its exponent is negative."),
            Mistake("-1/3", "The speed is the *root* of $1/s + 1/g$."),
        ],
        remark="""
            So the large pairs are a little faster. The next lesson shows what that does to the
            sizes.""",
    ),
    "where-flying-ends": FormulaExercise(
        right=crossover,
        domain={"beta": [Fraction(1, n) for n in range(2, 9)]},
        tolerance=1e-7,
        hint=[
            """
            Put $g = s$ into the free-molecular kernel, and collect the powers of $s$.""",
            r"It is $4\sqrt2\; s^{1/6}$. Multiply by $\beta$, and set that equal to 4.",
        ],
        solution=r"""
            For equal sizes, $K_{\text{fly}} = \beta\,(2 s^{1/3})^2\, (2/s)^{1/2}$, which is
            $4\sqrt2\, \beta\, s^{1/6}$. That equals 4 when $s^{1/6} = 1/(\sqrt2\, \beta)$, so
            $s = 1/(8 \beta^6)$.""",
        code='answer = "1 / (8 beta^6)"',
        mistakes=[
            Mistake("1 / beta^6", r"Nearly. The root of $1/s + 1/s$ has a $\sqrt2$ in it."),
            Mistake("1 / (sqrt(2) beta)", "That is $s^{1/6}$."),
        ],
        remark="""
            With a sixth power, the change from one stage to the other is spread over a huge
            range of sizes. That is why most real smoke is in between.""",
    ),
}

GUESSES = {
    "fastest-pair": ChoiceGuess(
        question="""
            Take drops of size 1 and of size 1,000, which wander through the air. Which pair has
            the highest rate?""",
        options=["Two small ones", "Two large ones", "One of each"],
        right=fastest_pair,
        why="""
            One of each, by a factor of three. The small one does the searching, and the large
            one is a wide target. Two large drops are exactly as fast as two small ones: what
            they gain in reach, they lose in pace.""",
    ),
    "last-singles-in-smoke": NumberGuess(
        question="""
            For the free-molecular kernel at $t = 475$, the counting method says that 1.90
            singles are left, on average. What does a simulation find?""",
        right=last_singles,
        low=0,
        high=4,
        why="""
            About 1.15. The method has two thirds too many, though the picture looked so good.
            More runs won't close that gap: it is the error of the approximation.""",
    ),
}
