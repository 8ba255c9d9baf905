"""Exercises of lesson 13: the linear-chain kernel."""

from bisect import bisect_left
from fractions import Fraction
from math import comb, factorial

import aggwidgets as aw

from ... import ChoiceGuess, FormulaExercise, Mistake, NumberExercise, SketchGuess
from ._weights import omega_of


def dimers_overtake(N: int = 3000) -> Fraction:
    """The first t/N with more dimers than singles. It has its limit whenever 3 divides N."""
    mean = aw.closed_forms.linear_chain_mean
    t = bisect_left(range(N - 1), True, key=lambda t: mean(N, N - t, 2) > mean(N, N - t, 1))
    return Fraction(t, N)


def different_scores() -> str:
    count = len({history.weight("linear_chain") for history in aw.histories(5)})
    return {1: "One", 2: "Two", 3: "Three"}.get(count, "More than three")


EXERCISES = {
    "chain-total-score": NumberExercise(
        right=lambda: aw.count_histories(4, kernel=aw.kernel("linear_chain", alpha=2)),
        given={"alpha": 2},
        called="x_4",
        hint=[
            "How many histories has a cluster of four? The kernel doesn't change that.",
            r"There are 18, and each has the score $g^\alpha$.",
        ],
        solution=r"Each of the 18 histories has the score $4^2$. So $x_4 = 18 \cdot 16 = 288$.",
        code="answer = 288",
        mistakes=[
            Mistake(16, "That is one history's score. $x_4$ adds them all up."),
            Mistake(72, r"That is for $\alpha = 1$. Every rate is now squared."),
            Mistake(48, r"That is the weight, $\omega_4 = x_4/3!$."),
        ],
    ),
    "binomial-kernel": FormulaExercise(
        right=omega_of(lambda s, g: comb(s + g, s)),
        domain={"g": range(1, 9)},
        hint=[
            "Write the binomial with factorials. What does a merge put above the line, and below?",
            "It has the chain's form, with $g!$ in place of $g$. What is one history's score?",
        ],
        solution=r"""
            $K = (s+g)!/(s!\,g!)$ has the chain's form, with $g!$ in place of $g^\alpha$. So every
            history has the score $g!$, and $u_g = y_g/g!$ obeys the constant kernel's recursion.
            Then
            $\omega_g$ is the constant kernel's, times $g!$: $\omega_g = (g!)^2/2^{g-1}$.""",
        code='answer = "(g!)^2 / 2^(g-1)"',
        mistakes=[
            Mistake("g!", "That is the score of one history. How many histories are there?"),
            Mistake("(g!)^2 (g-1)! / 2^(g-1)", "That is $x_g$. Divide by $(g-1)!$."),
            Mistake("g!/2^(g-1)", "That is the constant kernel's. What does each history score?"),
            Mistake("1/2^(g-1)", r"That is $u_g$. Go back from it to $\omega_g$."),
            Mistake("(g!)^2", r"That gives the right means, but $\omega_2$ should be $K(1,1)$."),
        ],
    ),
    "bell-for-chains": FormulaExercise(
        right=lambda N, k: aw.bell(N, k, lambda g: g * factorial(g)),
        domain={"N": range(1, 10), "k": range(1, 10)},
        where=lambda N, k: k <= N,
        hint=[
            r"The weights $g!\, g$ have the series $G$ that we have just raised to a power.",
            r"Lesson 09 found that $B_{N,k} = \frac{N!}{k!}\, [z^N]\, G^k$.",
        ],
        solution=r"""
            A Bell polynomial is $N!/k!$ times the coefficient, so
            $$B_{N,k}(\{g!\, g\}) = \frac{N!}{k!} \binom{N+k-1}{2k-1}.$$""",
        code='answer = "N! / k! * C(N + k - 1, 2k - 1)"',
        mistakes=[
            Mistake("C(N + k - 1, 2k - 1)", "That is the coefficient. Multiply by $N!/k!$."),
            Mistake("N! / k! * C(N + 2k - 1, 2k - 1)", "The $z^k$ supplies $k$ of the $N$ powers."),
            Mistake(
                "N! / k! * C(N - 1, k - 1)", "That is for the weights $g!$. Now $1 - z$ is squared."
            ),
        ],
        remark=r"At $N = 4$ and $k = 2$ that is 120. By hand, $4 \cdot 18 + 3 \cdot 4^2 = 120$.",
    ),
    "last-two-chains": NumberExercise(
        right=lambda: aw.predict("linear_chain", 7, 5, precision="rational").probability([4, 3]),
        given={"N": 7, "k": 2},
        hint=[
            r"No other state has a trimer, so the probability is $\langle n_3 \rangle$.",
            r"In $[z^7]\, G^2$, the sizes $h$ and $7 - h$ give $h\,(7 - h)$.",
        ],
        solution=r"""
            The six terms of $[z^7]\, G^2$ are 6, 10, 12, 12, 10 and 6, which add up to
            $\binom83 = 56$. The middle two are `[4, 3]`, so its probability is $24/56 = 3/7$.""",
        code='answer = "3/7"',
        mistakes=[
            Mistake("3/14", "Either bracket can give the trimer. That is the factor $k$."),
            Mistake("1/3", "That is the constant kernel's. Here each size brings $y_g = g$."),
        ],
        remark="With the constant kernel it would be 1/3. Chains prefer to be alike.",
    ),
    "dimers-overtake": NumberExercise(
        right=dimers_overtake,
        called="theta t/N",
        bound=">",
        hint=[
            r"Divide $\langle n_2 \rangle$ by $\langle n_1 \rangle$. Most of the factors cancel.",
            r"The ratio is $2\,(N - k)/(N + k - 3)$. Now put $k = (1 - \theta) N$.",
        ],
        solution=r"""
            Only $s$ and two factorials depend on the size, and they leave
            $$\frac{\langle n_2 \rangle}{\langle n_1 \rangle} = \frac{2\,(N - k)}{N + k - 3}
            \to \frac{2\theta}{2 - \theta}.$$
            That passes 1 at $\theta = \frac23$, when the mean size is 3.""",
        code='answer = "2/3"',
        mistakes=[
            Mistake("1/3", r"That is $k/N$, and $\theta = 1 - k/N$."),
            Mistake("1/2", "The mean size is 2 then, but the singles are still ahead."),
            Mistake(1, "Did you keep the factor $s$? It gives the dimers a 2."),
        ],
        remark=r"The true process gets there sooner: at $N = 100$, near $\theta = 0.59$.",
    ),
}

GUESSES = {
    "chain-scores": ChoiceGuess(
        """A chain of five beads has 180 histories. With $K = 1/s + 1/g$, how many different scores
        do they have?""",
        options=["One", "Two", "Three", "More than three"],
        right=different_scores,
        why="It is no coincidence, and it happens at every size.",
    ),
    "chain-sizes": SketchGuess(
        """A hundred beads have merged into 20 chains. Sketch the mean number of chains of each
        size, as the chain mean gives it.""",
        x=range(1, 13),
        right=lambda: [float(aw.closed_forms.linear_chain_mean(100, 20, s)) for s in range(1, 13)],
        why="The factor $s$ wins at first, and the binomial afterwards. So there is a peak.",
        x_label="size s",
        y_label="⟨n_s⟩",
        high=6,
    ),
}
