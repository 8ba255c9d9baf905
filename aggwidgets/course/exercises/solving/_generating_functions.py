"""Exercises of lesson 10: from a kernel to an equation for its generating function."""

from fractions import Fraction

import aggwidgets as aw

from ... import FormulaExercise, Mistake, NumberExercise, SketchGuess
from ._weights import reduced_weights

STICKY = "2(s + g - 1)"


def kernel_of_the_equation(s: int, g: int) -> int:
    """With G = a z^s + b z^g, half the sum over merges holds K(s, g) a b z^(s+g)."""
    from numpy.polynomial import Polynomial

    def right_side(G: Polynomial) -> int:
        return round((G * z * (z * G.deriv()).deriv())(1))

    z = Polynomial([0, 1])
    return right_side(z**s + z**g) - right_side(z**s) - right_side(z**g)


def right_side(G: int, H: int) -> Fraction:
    """Half the sum over merges for K = 1 + sg, if the series has one term, of the size H/G."""
    size = Fraction(H, G)
    return (1 + size * size) * G * G / 2


def last_merge_shares(g: int) -> list[float]:
    """Each term of the recursion, in percent of the sum."""
    y, K = reduced_weights(STICKY, g), aw.kernel(STICKY)
    terms = [K(h, g - h) * y[h] * y[g - h] for h in range(1, g)]
    return [float(100 * term / sum(terms)) for term in terms]


EXERCISES = {
    "max-kernel-histories": NumberExercise(
        right=lambda: aw.count_histories(4, kernel="max(s, g)"),
        called="x_4 history way",
        hint=[
            "Of the 18 histories, 12 end with a single, and 6 with two dimers.",
            "List the three merges of each kind, and multiply their rates.",
        ],
        solution=r"""
            Gaining one single at a time has the score $K(1,1)\,K(2,1)\,K(3,1) = 1 \cdot 2
            \cdot 3 = 6$. Joining two dimers has $K(1,1)\,K(1,1)\,K(2,2) = 2$. So
            $x_4 = 12 \cdot 6 + 6 \cdot 2 = 84$. The recursion, with $x_2 = 1$ and $x_3 = 6$,
            agrees:
            $\frac12 (72 + 24 + 72)$.""",
        code="answer = 84",
        mistakes=[
            Mistake(48, "That scores only the last merge. The trimer's own merges have rates too."),
            Mistake(96, "That is the product kernel's. With this one, $K(2,2)$ is 2, not 4."),
            Mistake(168, "The sum meets each last merge twice, as $h$ and as $g - h$. Halve it."),
            Mistake(78, "The two dimers can form in either order, so there are 6 such histories."),
        ],
    ),
    "squares-kernel-mean": NumberExercise(
        right=lambda: aw.predict("s^2 + g^2", 5, 2, precision="rational").mean[1],
        given={"N": 5, "t": 2, "k": 3},
        called="n_1 single monomer",
        hint=[
            "For $y_3$, the sum has two equal terms, and the left side is $2 y_3$.",
            r"There are $k = 3$ clusters, so you need $[z^4]\, G^2$ and $[z^5]\, G^3$.",
            "Three sizes add up to 5 as 3, 1, 1 or as 2, 2, 1, each in three orders.",
        ],
        solution=r"""
            $K(1,1) = 2$ gives $y_2 = 1$. $K(1,2) = 5$ gives $2 y_3 = \frac12 (5 + 5)$, so
            $y_3 = \frac52$. Two sizes add up to 4 as $1+3$, $3+1$ or $2+2$, so
            $[z^4]\, G^2 = 2 y_3 + y_2^2 = 6$. In the same way,
            $[z^5]\, G^3 = 3 y_3 + 3 y_2^2 = \frac{21}{2}$. So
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
    "equation-from-kernel": FormulaExercise(
        right=right_side,
        domain={"G": range(1, 5), "H": range(1, 6)},
        called="zG'-G H-G",
        hint=[
            r"Put $K = 1 + h\,(g - h)$ into the recursion, and split the sum in two.",
            r"In the second sum, each part has a factor: $h\, y_h$ and $(g-h)\, y_{g-h}$.",
        ],
        solution=r"""
            The 1 gives $\frac12 G^2$, as for the constant kernel. The rest is
            $\frac12 \sum_h (h\, y_h)\,((g-h)\, y_{g-h})$. Both lists have the series $H = z\, G'$,
            so that is $\frac12 H^2$. Together, the right side is $\frac12 (G^2 + H^2)$.""",
        code='answer = "(G^2 + H^2)/2"',
        mistakes=[
            Mistake("G^2 + H^2", r"The recursion has a $\frac12$ in front of its sum."),
            Mistake("G^2/2 + G H", "That is for $1 + s + g$. In $sg$, both parts have a factor."),
            Mistake("(1 + H^2)/2", r"The kernel's 1 still multiplies $y_h\, y_{g-h}$."),
        ],
    ),
    "kernel-from-equation": FormulaExercise(
        right=kernel_of_the_equation,
        domain={"s": range(1, 5), "g": range(1, 5)},
        hint=[
            r"Which list has the series $z\,(zG')'$? Use the dictionary's first row twice.",
            "Write the product as a sum over $h$. It doesn't change if you swap $h$ and $g - h$.",
            r"Average the two forms, and compare with $\frac12 \sum K\, y_h\, y_{g-h}$.",
        ],
        solution=r"""
            Applying $z\,d/dz$ twice gives the coefficients $g^2 y_g$. So the right side has the
            coefficients $\sum_h h^2\, y_h\, y_{g-h}$. Swapping the two parts shows that
            $(g-h)^2$ would give the same sum as $h^2$, and so does their average:
            $$\frac12 \sum_h \left(h^2 + (g-h)^2\right) y_h\, y_{g-h}.$$
            The $\frac12$ is the recursion's own, which leaves $K = s^2 + g^2$.""",
        code='answer = "s^2 + g^2"',
        mistakes=[
            Mistake("(s^2 + g^2)/2", r"Nearly. The recursion has a $\frac12$ of its own."),
            Mistake("2 g^2", "That gives the right sum, but isn't symmetric. Swap, and average."),
            Mistake("2 s^2", "The sum is right. Now make the kernel symmetric: swap, and average."),
            Mistake("g^2", r"Make it symmetric, and allow for the recursion's $\frac12$."),
            Mistake("(s + g)^2", "The derivatives act on one factor $G$, so on one part's size."),
        ],
        remark="Any polynomial kernel gives a differential equation. Solving it is another matter.",
    ),
    "quadratic-series": FormulaExercise(
        right=lambda z: float(sum(y * z**g for g, y in enumerate(reduced_weights(STICKY, 30)))),
        domain={"z": [Fraction(1, n) for n in (10, 12, 16, 20, 50)]},
        tolerance=1e-9,
        hint=[
            r"The last merge has $K = 2(g-1)$, so $g - 1$ cancels, for $g \ge 2$.",
            "Then $G^2$ has all the terms of $G$ but one. Which?",
            "Solve the quadratic $G = z + G^2$, and choose the root that is 0 at $z = 0$.",
        ],
        solution=r"""
            For $g \ge 2$ the recursion is $y_g = \sum_h y_h\, y_{g-h}$. At $g = 1$ we can't cancel
            $g - 1$, and $y_1 = 1$ has to be put in by hand: $G = z + G^2$. Of the quadratic's two
            roots, only one has $G(0) = 0$:
            $$G = \frac{1 - \sqrt{1 - 4z}}{2} = z + z^2 + 2z^3 + 5z^4 + \dots$$""",
        code='answer = "(1 - sqrt(1 - 4z))/2"',
        mistakes=[
            Mistake("(1 + sqrt(1 - 4z))/2", "$G$ has no constant term. Which root is 0 at 0?"),
            Mistake("1 - sqrt(1 - 2z)", r"The kernel's 2 cancels the recursion's $\frac12$."),
            Mistake("0", "$G = G^2$ leaves out $g = 1$, where $g - 1$ can't be cancelled."),
            Mistake("(1 - sqrt(1 - 4z))/(2z)", "Our series starts with $y_1 z$, not with 1."),
        ],
    ),
}

GUESSES = {
    "last-merge-bars": SketchGuess(
        """A cluster of eight has grown with $K = 2(s + g - 1)$. Sketch each term's share of the
        recursion, in percent. With the constant kernel, all seven bars would stand at 14.""",
        x=range(1, 8),
        right=lambda: last_merge_shares(8),
        why="""
            The lopsided splits win, although the last merge has the same rate in every term. What
            differs is the rates of the merges before it.""",
        x_label="size h of the first part",
        y_label="share, %",
        high=50,
    ),
}
