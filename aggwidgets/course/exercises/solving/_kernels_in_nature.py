"""Reading a kernel: soot, dust, milk and drops."""

from fractions import Fraction
from typing import Any

import numpy as np

import aggwidgets as aw

from ... import ChoiceExercise, ChoiceGuess, FormulaExercise, Mistake, NumberExercise, SketchGuess
from .._calculus import root

CANDIDATES = {"a": "1/(sg)", "b": "sqrt(s) + sqrt(g)", "c": "5", "d": "1/(s + g)"}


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


def size_seen(kernel: Any, N: int = 20, t: int = 16) -> float:
    return float(np.arange(N + 1) ** 2 @ aw.solve(kernel, N, t).mean / N)


def runaway_dimension() -> Fraction:
    def growth(d_f: float) -> float:
        K = aw.kernel("soot", d_f=d_f)
        return float(K(2, 2) / K(1, 1)) - 2

    return Fraction(root(growth, 1, 3)).limit_denominator(99)


def free_pairs(s: int, g: int) -> int:
    def hooks(size: int) -> int:
        return size - (size - 1)

    def eyes(size: int) -> int:
        return 2 * size - (size - 1)

    return hooks(s) * eyes(g) + hooks(g) * eyes(s)


def more_uneven() -> str:
    soot, drops = size_seen("soot"), size_seen("free_molecular")
    return "The fluffy soot" if soot > drops else "The round drops"


EXERCISES = {
    "size-seen-by-hand": NumberExercise(
        right=lambda: Fraction(sum(s * s for s in [7, 1, 1, 1]), 10),
        called="monomer",
        hint=[
            "There are ten monomers. What does each of them see?",
            "Seven see a size of 7, and three see a size of 1.",
        ],
        solution=r"$(7 \cdot 7 + 3 \cdot 1)/10 = 5.2$.",
        code="answer = 5.2",
        mistakes=[
            Mistake("5/2", "That averages over the clusters. Average over the monomers."),
            Mistake(13, "Divide by the number of monomers, and not of clusters."),
        ],
        remark="""
            That is twice the average size, since most monomers are in the large cluster.""",
    ),
    "more-even-than-chance": ChoiceExercise(
        right=lambda: [
            c for c, K in CANDIDATES.items() if size_seen(K) < size_seen("constant") - 1e-9
        ],
        options=CANDIDATES,
        called="more even evenly",
        hint=[
            "For each, compare $K(8, 8)$ with $K(1, 1)$.",
            "You want those in which the large pair is the *slower*.",
        ],
        solution=r"""
            The ratios are $1/64$, $\sqrt8$, 1 and $1/8$. So **a** and **d** hold the leaders
            back. **c** is the constant kernel in disguise.""",
        code='answer = ["a", "d"]',
        mistakes=[
            Mistake(["b"], "That one speeds the large pairs up, which spreads the sizes out."),
            Mistake(
                ["a", "c", "d"],
                """
                A constant factor changes no odds, so **c** is just as uneven as $K = 1$.""",
            ),
        ],
    ),
    "harmless-kernel-changes": ChoiceExercise(
        right=harmless_changes,
        options="abcdef",
        called="unaffected unaltered",
        hint=[
            """
            A change is harmless if it multiplies every $K(s, g)$ by one and the same number.""",
            "Put the two values of $f$ into milk's kernel, and factorise.",
        ],
        solution=r"""
            **a** halves every rate. In **d**, milk has $4(s+1)(g+1)$, and in **e** it is 4.
            Those are constant factors. **b** and **c** change one of two terms, and so the ratios
            of the rates. In **f**, the two kernels agree only for $s = g$.""",
        code='answer = ["a", "d", "e"]',
        mistakes=[
            Mistake(
                ["a", "d", "e", "f"], "The continuum kernel is 4 for equal sizes. And $K(1,8)$?"
            ),
            Mistake(["a", "b", "d", "e"], "In **b**, only one of the two stages changes."),
            Mistake(
                ["a"], "Put $f = 4$ and $f = 2$ into milk's kernel, and look for a common factor."
            ),
            Mistake(["a", "e"], "Those two are right. Now factorise milk's kernel at $f = 4$."),
            Mistake(["d", "e"], "A thicker gas slows every pair alike. Does that change the odds?"),
        ],
        remark="The viscosity sets how long the process takes, and has no say in what it makes.",
    ),
    "runaway-soot": NumberExercise(
        right=runaway_dimension,
        called="d D",
        bound="<",
        hint=[
            "What does doubling both sizes do to the area? And to the speed?",
            """
            The area gains $2^{2/d_f}$, and the speed $2^{-1/2}$. When do the exponents add up
            to 1?""",
        ],
        solution=r"The power is $2/d_f - \frac12$, which is above 1 when $d_f < \frac43$.",
        code='answer = "4/3"',
        mistakes=[
            Mistake(
                2,
                """
                That is where one large cluster among singles starts to run away. Here both sizes
                double, so the speed falls too.""",
            ),
            Mistake(4, "The speed falls, so its exponent is negative."),
        ],
        remark=r"""
            Soot, at 1.8, is on the other side, but there is a second way to run away. Among
            singles, which keep their speed, a large cluster's rate goes as its area, $s^{2/d_f}$.
            For $d_f < 2$ that grows faster than $s$, so in an infinite box this kernel does run
            away, as lesson 22 explains. A real cluster can't show more area than all its monomers
            have, so the formula must fail for the very largest.""",
    ),
    "hooks-and-eyes": FormulaExercise(
        right=free_pairs,
        domain={"s": range(1, 6), "g": range(1, 6)},
        called="exact always",
        hint=[
            """
            Each merge uses one hook and one eye. How many of each are free in a cluster of size
            $s$?""",
            """
            There is always 1 hook, and there are $s + 1$ eyes. Either cluster's hook can do the
            catching.""",
        ],
        solution="""
            A cluster of size $s$ has used $s - 1$ hooks and as many eyes. That leaves 1 hook,
            and $s + 1$ eyes. Its hook has $g + 1$ eyes to catch, and the other's has $s + 1$,
            so $K = 2 + s + g$.""",
        code='answer = "2 + s + g"',
        mistakes=[
            Mistake("(s + 1)(g + 1)", "That pairs eyes with eyes. A bond needs a hook."),
            Mistake("4 s g", "Each merge uses up a hook and an eye."),
        ],
        remark="""
            That has the form $A + B(s+g)$, so the counting method is exact for this polymer.""",
    ),
}

GUESSES = {
    "fluffy-or-round": ChoiceGuess(
        question="""
            Soot and round drops both fly straight. After the same number of merges, which has
            the more uneven sizes?""",
        options=["The fluffy soot", "The round drops", "There is no difference"],
        right=more_uneven,
        why="""
            The soot. A fluffy cluster's area grows much faster with its size than a ball's
            does, so whichever is ahead catches the most.""",
    ),
    "sketch-turbulent-drops": SketchGuess(
        question="""
            Twenty turbulent drops hold 100 monomers. Sketch the mean count of each size. With
            the constant kernel it would fall steadily, from 3.8 singles.""",
        x=range(1, 13),
        right=lambda: aw.simulate("turbulent", 100, 80, seed=1, progress=False).mean[1:13],
        x_label="size s",
        y_label="mean count",
        high=5,
        why="""
            It has a hump. Small drops are mopped up quickly, but two middling ones can hardly
            fuse, so the sizes pile up near the average.""",
    ),
}
