"""Exercises of lesson 09: the solved kernels, and those that resist."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, factorial, perm, prod
from typing import Any

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, FunctionExercise, Mistake, NumberExercise


def omega_of(kernel: Any) -> Callable[[int], Any]:
    """ω_g by the recursion, for a check that owes nothing to the closed form."""
    return lambda g: aw.omega(kernel, g, precision="rational")[g]


def total(k: int, top: int, length: int) -> int:
    return sum((-1) ** (k - j) * comb(k, j) * perm(j + top, length) for j in range(k + 1))


def table_mean(numerator: Callable[[int, int, int], int]) -> Callable[[int, int, int], Fraction]:
    """Table I's mean for the linear chain, with this sum on top."""
    return lambda N, k, s: Fraction(perm(N, s) * s * k * numerator(N, k, s), total(k, k + N - 1, N))


def spoilt_by_the_wrong_start() -> list[str]:
    """The quantities of Exercise 09.4 that change when y_1 = 1 is taken for y_1 = 1 + A."""

    def quantities(omega: list[Fraction]) -> list[Any]:
        B = aw.bell(6, 3, omega)
        mean = comb(6, 2) * omega[1] * aw.bell(4, 2, omega) / B
        return [2 * omega[2], B, mean, aw.count_partitions([3, 2, 1]) * prod(omega[:3]) / B]

    right = [aw.closed_forms.omega("condensation", g, A=2) for g in range(1, 5)]
    friends = [omega_g / 3**g for g, omega_g in enumerate(right, 1)]
    both = zip("abcd", quantities(right), quantities(friends), strict=True)
    return [letter for letter, ours, theirs in both if ours != theirs]


EXERCISES = {
    "binomial-kernel": FormulaExercise(
        right=omega_of(lambda s, g: comb(s + g, s)),
        domain={"g": range(1, 9)},
        hint="""
            Write the binomial with factorials. What does a merge put on top, and what below? What
            survives along a whole history?""",
        solution=r"""
            $K = (s+g)!/(s!\,g!)$ has the chain's form, with $g!$ in place of $g^\alpha$. So every
            history has the weight $g!$, and dividing the plain $y_g$ by $g!$ gives Eq. (65). Then
            $\omega_g$ is the constant kernel's, times $g!$: $\omega_g = (g!)^2/2^{g-1}$.""",
        code='answer = "(g!)^2 / 2^(g-1)"',
        mistakes=[
            Mistake("g!", "That is the weight of one history. How many histories are there?"),
            Mistake("(g!)^2 (g-1)! / 2^(g-1)", "That is $x_g$. Divide by $(g-1)!$."),
            Mistake("g!/2^(g-1)", "That is the constant kernel's. What does each history weigh?"),
            Mistake("1/2^(g-1)", r"That is the new $y_g$. Go back from it to $\omega_g$."),
            Mistake("(g!)^2", r"That gives the right means, but $\omega_2$ should be $K(1,1)$."),
        ],
    ),
    "chain-mean-factor": FunctionExercise(
        right=aw.closed_forms.linear_chain_mean,
        cases=[(4, 2, 1), (4, 2, 2), (6, 3, 2), (12, 4, 3), (12, 4, 9), (20, 7, 5)],
        hint="""
            Which Bell polynomial is on top in Eq. (70)? Write Eq. (A12) for that one. The printed
            sum has no $s$ in it: can that be right?""",
        solution=r"""
            The top of Eq. (70) has $B_{N-s,\,k-1}$. The print changes $k$ to $k - 1$ in Eq. (A12),
            but leaves $N$ as it is. It must become $N - s$ in both places, which gives
            $(j + k + N - s - 2)_{N-s}$. The 4928 trimers become $56/65$.""",
        code="""
            from fractions import Fraction
            from math import comb, perm

            def total(k, top, length):
                terms = (comb(k, j) * perm(j + top, length) for j in range(k + 1))
                return sum((-1) ** (k - j) * term for j, term in enumerate(terms))

            def chain_mean(N, k, s):
                numerator = total(k - 1, k + N - s - 2, N - s)
                return Fraction(perm(N, s) * s * k * numerator, total(k, k + N - 1, N))
        """,
        mistakes=[
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - 2, N)),
                "That is the print. With one cluster of size $s$ set aside, what mass is left?",
            ),
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - 2, N - s)),
                "The length is right. But Eq. (A12) has an $N$ inside the bracket too.",
            ),
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - s - 2, N)),
                "The bracket is right. But Eq. (A12) has $N$ as the length too.",
            ),
            Mistake(
                table_mean(lambda N, k, s: total(k - 1, k + N - s - 1, N - s)),
                "The $k$ inside the bracket becomes $k - 1$ as well.",
            ),
        ],
    ),
    "constant-plus-additive-weights": FormulaExercise(
        right=omega_of("2 + s + g"),
        domain={"g": range(1, 9)},
        hint="Put $A = 2$ in Eq. (75), and take a 2 out of each factor. Which numbers are left?",
        solution=r"""
            Each of the $g - 1$ factors is $2\,(g + m)$, and their 2s cancel the $2^{g-1}$. What is
            left runs from $g + 2$ to $2g$, so $\omega_g = (2g)!/(g+1)!$. As a check,
            $\omega_2 = 4 = K(1,1)$.""",
        code='answer = "(2g)!/(g + 1)!"',
        mistakes=[
            Mistake("(2g)!/g!", "The product starts at $m = 2$, so its first factor is $g + 2$."),
            Mistake("2^(g-1) (2g)!/(g + 1)!", "That is the starred product. Divide by $2^{g-1}$."),
            Mistake("(g - 1)! (2g)!/(g + 1)!", r"That is $x_g$, and $\omega_g = x_g/(g-1)!$."),
        ],
        remark=r"So $y_g = \omega_g/g!$ is 1, 2, 5, 14, …: the Catalan numbers again.",
    ),
    "first-weight-slip": ChoiceExercise(
        right=spoilt_by_the_wrong_start,
        options="abcd",
        hint=r"By what factor is the friend's $\omega_g$ wrong? Compare Eqs. (74) and (77).",
        solution=r"""
            The friend's $x_g$ and $\omega_g$ lack the factor $(A+1)^g = 3^g$. So $x_3$ is 27 times
            too small. The sizes in any state add up to $N$, so each state's weight is $3^6$ times
            too small, and so is their sum, $B_{6,3}$. In a probability or a mean, that factor
            cancels. This is Eq. (A6), and it is why Eq. (77) has no $(A+1)^g$.""",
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
        hint="Choose $f$ to be the factor that each part has in $K$. What is left over?",
        solution=r"""
            With $f = 1/g^2$, what is left over is $g^3/g^2 = g$, and $y_1 = 1$. That is the
            additive kernel's recursion, so $g!\, y_g = g^{g-1}$. Dividing by $f$ gives
            $\omega_g = g^{g+1}$. As a check, $\omega_2 = 8 = K(1,1)$.""",
        code='answer = "g^(g + 1)"',
        mistakes=[
            Mistake("g^(g - 3)", r"On the road back, divide by $f$: $\omega_g = g!\,y_g/f(g)$."),
            Mistake("g^(g - 1)", r"That is $g!\,y_g$. The factor $f$ has still to be undone."),
            Mistake("g^(g + 1)/g!", r"That is the plain $y_g$, and $\omega_g = g!\,y_g$."),
            Mistake("g! g^2/2^(g-1)", "One factor $g$ is left over, so this isn't Eq. (65)."),
        ],
        remark=r"Every $f$ gives a solved kernel: $(s+g)^{\beta+1}/(sg)^\beta$ for any power.",
    ),
    "series-refutes": NumberExercise(
        right=lambda: [omega_of("1/(sg)")(g) / (g * factorial(g)) for g in (4, 5)],
        hint=r"""
            The power $z^g$ gives the recursion just above Table II. At $g = 2$ it says
            $2\,y_2 = \frac12 y_1^2$. Go on from there.""",
        solution=r"""
            Matching $z^g$ gives $g\,(g-1)\,y_g = \frac12 \sum_h y_h\,y_{g-h}$. At $g = 1$ that is
            $0 = 0$, so $y_1$ is free, and only the choice $y_1 = 0$ gives $G = 0$. From $y_1 = 1$
            we get $y_2 = 1/4$ and $y_3 = 1/24$. Then
            $$y_4 = \frac{y_1 y_3 + \frac12 y_2^2}{12} = \frac{7}{1152}, \qquad
            y_5 = \frac{y_1 y_4 + y_2 y_3}{20} = \frac{19}{23040}.$$
            No $y_g$ exceeds 1, so the series converges for $\lvert z \rvert < 1$ at least.""",
        code="from fractions import Fraction\n\nanswer = [Fraction(7, 1152), Fraction(19, 23040)]",
        mistakes=[
            Mistake([0, 0], "That follows from $y_1 = 0$. But does the power $z^1$ force that?"),
            Mistake(
                [Fraction(7, 144), Fraction(19, 1440)],
                r"The right side is $\frac12 G^2$. Did you lose the half?",
            ),
            Mistake(
                [Fraction(5, 576), Fraction(11, 11520)],
                r"In $G^2$, $y_1 y_3$ comes twice, but $y_2^2$ only once.",
            ),
        ],
        remark="The solution exists. What is missing is a formula for it.",
    ),
}
