"""Exercises of lesson 16: aerosols."""

import math

import numpy as np
from scipy.integrate import quad

import aggwidgets as aw

from ... import (
    ChoiceExercise,
    FormulaExercise,
    Mistake,
)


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
