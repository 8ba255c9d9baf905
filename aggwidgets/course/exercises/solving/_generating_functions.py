"""Exercises of lesson 08: weighted histories, generating functions and Lagrange inversion."""

from fractions import Fraction
from functools import cache
from math import factorial

import aggwidgets as aw

from ... import FormulaExercise, Mistake, NumberExercise


@cache
def catalan_y() -> list[Fraction]:
    """y_0, …, y_30 for K = 2(s + g − 1), by the recursion."""
    omega = aw.omega("2(s + g - 1)", 30, precision="rational")
    return [Fraction(omega_g) / factorial(g) for g, omega_g in enumerate(omega)]


def kernel_of_the_equation(s: int, g: int) -> int:
    """With G = a z^s + b z^g, half the sum over merges holds K(s, g) a b z^(s+g)."""
    import sympy

    a, b, z = sympy.symbols("a b z")
    G = a * z**s + b * z**g
    return int(sympy.diff(G * z * (z * G.diff(z)).diff(z), a, b).subs(z, 1))


def share_of_dimers(theta: Fraction) -> float:
    """The limit of large N, by Smoluchowski's equations."""
    return float(aw.mean_field("additive", 10, round(10 * theta)).mean[2] / 10)


EXERCISES = {
    "max-kernel-histories": NumberExercise(
        right=lambda: aw.count_histories(4, kernel="max(s, g)"),
        hint="""
            There are two kinds of history, 12 of one and 6 of the other. List the three merges of
            each kind, and multiply their rates.""",
        solution=r"""
            Gaining one monomer at a time has the weight $K(1,1)\,K(2,1)\,K(3,1) = 1 \cdot 2
            \cdot 3 = 6$. Joining two dimers has $K(1,1)\,K(1,1)\,K(2,2) = 2$. So
            $x_4 = 12 \cdot 6 + 6 \cdot 2 = 84$. Eq. (31), with $x_2 = 1$ and $x_3 = 6$, agrees:
            $\frac12 (72 + 24 + 72)$.""",
        code="answer = 84",
        mistakes=[
            Mistake(48, "That weighs only the last merge. The trimer's own merges have rates too."),
            Mistake(96, "That is the product kernel's. With this one, $K(2,2)$ is 2, not 4."),
            Mistake(168, "Eq. (31) meets each last merge twice, as $h$ and as $g - h$. Halve it."),
            Mistake(78, "The two dimers can form in either order, so there are 6 such histories."),
        ],
    ),
    "kernel-from-equation": FormulaExercise(
        right=kernel_of_the_equation,
        domain={"s": range(1, 5), "g": range(1, 5)},
        hint=r"""
            Which sequence has the generating function $z\,(zG')'$? Write the product as a sum over
            $h$. That sum doesn't change if you swap $h$ and $g - h$.""",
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
        right=lambda z: float(sum(y * z**g for g, y in enumerate(catalan_y()))),
        domain={"z": [Fraction(1, n) for n in (10, 12, 16, 20, 50)]},
        tolerance=1e-9,
        hint=r"""
            The last merge has $K = 2(g-1)$, so $g - 1$ cancels, for $g \ge 2$. Then $G^2$ has all
            the terms of $G$ but one. Which?""",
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
    "catalan-by-inversion": FormulaExercise(
        right=lambda g: catalan_y()[g],
        domain={"g": range(1, 11)},
        hint=r"""
            $G = z + G^2$ says that $G\,(1 - G) = z$. Find $\varphi$, and then the coefficient of
            $w^{g-1}$ in $\varphi^g$.""",
        solution=r"""
            $G = z/(1 - G)$, so $\varphi(w) = 1/(1 - w)$. The binomial series, with $n = g$ and
            $j = g - 1$, gives
            $$y_g = \frac1g\, [w^{g-1}]\, (1 - w)^{-g} = \frac1g \binom{2g-2}{g-1}.$$""",
        code='answer = "C(2g - 2, g - 1)/g"',
        mistakes=[
            Mistake("C(2g - 2, g - 1)", "Lagrange's formula has a factor $1/n$ in front."),
            Mistake("C(2g - 1, g)/g", "Take the coefficient of $w^{g-1}$, not of $w^g$."),
            Mistake("(2g - 2)!/(g - 1)!", r"That is $G_g$, which is $\omega_g$. Divide by $g!$."),
        ],
        remark="1, 1, 2, 5, 14, … are the Catalan numbers, which count ways to bracket a product.",
    ),
    "additive-dimers": FormulaExercise(
        right=share_of_dimers,
        domain={"theta": [Fraction(n, 10) for n in (2, 5, 7)]},
        tolerance=1e-6,
        hint=r"""
            Put $s = 2$ in Eq. (59). The ratio of the two binomials is
            $(k-1)(N-k)/((N-1)(N-2))$. The power on top has the exponent $t - 1$.""",
        solution=r"""
            At $s = 2$, $\binom{N}{2} \cdot 2 = N(N-1)$. With the ratio of the binomials,
            $$\frac{\langle n_2 \rangle}{N} = \frac{(k-1)\,t}{N-2} \cdot \frac{(N-2)^{t-1}}{N^t}
            = \frac{(k-1)\,t}{(N-2)^2} \left(1 - \frac2N\right)^{t}.$$
            Now $k/N = 1 - \theta$ and $t/N = \theta$, and the last factor tends to $e^{-2\theta}$.
            The limit is $\theta\,(1 - \theta)\,e^{-2\theta}$.""",
        code='answer = "theta (1 - theta) exp(-2 theta)"',
        mistakes=[
            Mistake("theta (1 - theta) exp(-theta)", "The power is now of $1 - 2/N$."),
            Mistake("theta (1 - theta) exp(-2 theta)/2", "Did you include $s^{s-1} = 2$?"),
            Mistake(
                "(1 - theta) exp(-2 theta)",
                r"There are no dimers at $\theta = 0$. Look again at the ratio of the binomials.",
            ),
        ],
        remark="Lesson 12 gets the same from Smoluchowski's equations.",
    ),
    "product-theory-four-and-one": NumberExercise(
        right=lambda: aw.predict("product", 5, 3, precision="rational").probability([4, 1]),
        hint="The step has two states, `[4, 1]` and `[3, 2]`. How many partitions has each?",
        solution=r"""
            `[4, 1]` has 5 partitions, and $\omega_4\, \omega_1 = 16$. `[3, 2]` has 10, and
            $\omega_3\, \omega_2 = 3$. So the theory gives $80/(80 + 30) = 8/11 = 0.727$. The
            process itself gives $31/42 = 0.738$.""",
        code="from fractions import Fraction\n\nanswer = Fraction(8, 11)",
        mistakes=[
            Mistake(Fraction(31, 42), "That is the true probability. What does the theory give?"),
            Mistake(Fraction(16, 19), "Multiply each state's weight by its number of partitions."),
            Mistake(Fraction(8, 9), r"That uses $x_g$, and misses the orders. Use $\omega_g$."),
        ],
        remark="The process gives 31/42. That is close, but not equal, and section 8 says why.",
    ),
}
