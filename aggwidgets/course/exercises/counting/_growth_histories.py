"""Growth histories, and their total score x_g."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any

import aggwidgets as aw

from ... import (
    ChoiceGuess,
    FormulaExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
)

Rate = Callable[[int, int], Any]


def constant(s: int, g: int) -> int:
    return 1


def product(s: int, g: int) -> int:
    return s * g


def inverse_sum(s: int, g: int) -> Fraction:
    return Fraction(1, s + g)


@cache
def through(*sizes: int) -> int:
    state = aw.State(sizes)
    return sum(state in history.states for history in aw.histories(state.N))


def recursion(factor: Callable[[int, int, Rate], Any]) -> Callable[[int, Rate], Any]:
    """Eq. (31), with `factor` in place of its half, its turns and its K."""

    def x(g: int, K: Rate) -> Any:
        terms = (comb(g, h) * x(h, K) * x(g - h, K) * factor(g, h, K) for h in range(1, g))
        return 1 if g == 1 else sum(terms)

    return x


def smaller_part(g: int) -> list[Fraction]:
    """The chances, in per cent, that the last merge's smaller part has 1, 2, … monomers."""
    before = aw.solve("constant", g, g - 2, precision="rational")
    return [100 * before.probability([g - h, h]) for h in range(1, g // 2 + 1)]


def likelier_last_merge() -> str:
    chances = smaller_part(100)
    if chances[0] == chances[39]:
        return "They are equally likely"
    return "99 and 1" if chances[0] > chances[39] else "60 and 40"


EXERCISES = {
    "histories-through-a-state": NumberExercise(
        right=lambda: through(2, 2, 1, 1),
        called="history way",
        hint=[
            "Count the choices at each of the five steps.",
            "Only the second step is restricted: it must join two singles.",
        ],
        solution=r"""
            The first merge is any of $\binom62 = 15$ pairs. The second has to join two of the four
            singles left, in $\binom42 = 6$ ways. Then there are four clusters, and their sizes
            make no difference to the number of pairs, so they finish in $x_4 = 18$ ways. That is
            $15 \cdot 6 \cdot 18 = 1620$.""",
        code="answer = 1620",
        mistakes=[
            Mistake(90, "That reaches `[2, 2, 1, 1]`. A history goes on to a single cluster."),
            Mistake(810, "1+2 then 3+4 is one start, and 3+4 then 1+2 is another. Count both."),
            Mistake(1080, "Those are the ones that go through `[3, 1, 1, 1]`."),
        ],
        remark="That is 3/5 of them, which is the probability of this state.",
    ),
    "halved-too-soon": NumberExercise(
        right=lambda: aw.count_ways([5, 2]),
        called="history way",
        hint=[
            """
            The recursion has three factors. Which has the friend left out? When can the dimer's
            merge happen?""",
            """
            Which values of $h$ describe a last merge of 5 and 2? Has the friend counted both?""",
        ],
        solution=r"""
            The friend forgot the turns: the dimer's merge can be any of the first five. And the
            half is there because $h = 2$ and $h = 5$ count the same histories. With only one of
            those terms, there is nothing to halve. So the number is
            $\binom72 \binom51\, x_2\, x_5 = 21 \cdot 5 \cdot 180 = 18900$.""",
        code="answer = 18900",
        mistakes=[
            Mistake(1890, "That is the friend's number. Compare it with a term of the recursion."),
            Mistake(3780, "You are right not to halve. Now, how do the two parts take turns?"),
            Mistake(9450, "That is the term $h = 2$. Does another term have this last merge?"),
            Mistake(22680, "The sixth merge joins the two parts, so it can't be the dimer's."),
        ],
    ),
    "write-history-recursion": FunctionExercise(
        right=aw.count_histories,
        cases=[
            (1, constant),
            (2, constant),
            (4, constant),
            (3, product),
            (4, product),
            (7, product),
            (5, inverse_sum),
        ],
        hint=[
            """
            The cluster being built has `size` monomers. Its parts have `h` and `size - h`, and
            their scores are `x[h]` and `x[size - h]`.""",
            """
            You need `sum(... for h in range(1, size))`, with two binomials, two scores and one
            `K` in each term.""",
        ],
        solution=r"""
            The loop works upwards, so each $x_h$ is in the dictionary before it is needed. It
            takes about $g^2/2$ terms in all, however many histories there are.""",
        code="""
            from fractions import Fraction
            from math import comb

            def total_score(g, K):
                x = {1: 1}
                for size in range(2, g + 1):
                    x[size] = Fraction(1, 2) * sum(
                        comb(size, h) * comb(size - 2, h - 1) * x[h] * x[size - h] * K(size - h, h)
                        for h in range(1, size)
                    )
                return x[g]
        """,
        mistakes=[
            Mistake(
                recursion(lambda g, h, K: comb(g - 2, h - 1) * K(g - h, h)),
                "Each history is counted twice, once for each way to paint it. Halve the sum.",
            ),
            Mistake(
                recursion(lambda g, h, K: Fraction(K(g - h, h), 2)),
                "One factor is missing: the two parts also take turns.",
            ),
            Mistake(
                recursion(lambda g, h, K: Fraction(comb(g - 2, h - 1), 2)),
                "That is the constant kernel's. The last merge needs its factor $K$.",
            ),
            Mistake(
                recursion(lambda g, h, K: Fraction(comb(g - 2, h - 1) * K(g, h), 2)),
                "The last merge joins the two parts, so $K$ takes their sizes, not the whole's.",
            ),
        ],
        remark="From here on, the method needs nothing of the kernel but these numbers.",
    ),
    "partitions-with-histories": NumberExercise(
        right=lambda: aw.count_partitions([3, 3, 1]) * aw.count_histories(3) ** 2,
        called="W",
        hint=[
            "Count the partitions first. Mind the two equal sizes.",
            "There are 70. Each trimer then has $x_3 = 3$ histories of its own.",
        ],
        solution=r"""
            With $n_1 = 1$ and $n_3 = 2$, the formula gives
            $$W_p = 7! \cdot \frac{1}{1!} \left(\frac{1}{1!}\right)^1
            \cdot \frac{1}{2!} \left(\frac{3}{3!}\right)^2 = 630,$$
            which is 70 partitions, with $3 \cdot 3$ choices of histories in each.""",
        code="answer = 630",
        mistakes=[
            Mistake(70, "That counts the partitions. Each cluster needs a history too."),
            Mistake(210, "Each of the two trimers has its own history."),
            Mistake(420, "Any history of one trimer goes with any of the other: multiply them."),
            Mistake(1260, "The two trimers are of equal size. Where is $n_3!$?"),
            Mistake(
                lambda: aw.count_ways([3, 3, 1]),
                "That is $W$, which also counts how the two trimers' merges alternate.",
            ),
        ],
    ),
    "additive-histories": FormulaExercise(
        right=lambda g: aw.count_histories(g, "additive"),
        domain={"g": range(1, 10)},
        hint=[
            "Follow the forward count, with $R$ in place of the number of pairs.",
            """
            Only this cluster's monomers take part, so $N$ is $g$ at every step. And $j$ runs
            from $g$ down to 2.""",
        ],
        solution=r"""
            A step that starts with $j$ clusters offers $R = (j - 1)\,g$, whatever their sizes. So
            the steps multiply, as in section 1:
            $$x_g = \prod_{j=2}^{g} (j - 1)\, g = (g - 1)!\; g^{g-1}.$$""",
        code='answer = "(g - 1)! g^(g - 1)"',
        mistakes=[
            Mistake("(g - 1)! N^(g - 1)", "The box is the cluster itself. So what is its $N$?"),
            Mistake("(g - 1)! g^g", "There are $g - 1$ merges, and so $g - 1$ factors."),
            Mistake("(g - 1)! g", "Every step has a factor of $g$, and not only the last."),
            Mistake("g^(g - 1)", "Each step has a factor $j - 1$ as well."),
            Mistake("(g - 1)! g!", "Merges lose no monomers: there are $g$ at every step."),
        ],
        remark="""
            It worked because $R$ did not depend on the earlier choices. Keep that in mind for
            lesson 05.""",
    ),
}

GUESSES = {
    "last-merge": ChoiceGuess(
        question="""
            There are only 100 ways to choose one monomer of the hundred, and about $10^{28}$
            ways to choose forty. Which pair of sizes is the last merge more likely to have
            joined?""",
        options=["99 and 1", "60 and 40", "They are equally likely"],
        right=likelier_last_merge,
        why="""
            Each has the probability 2/99. Choosing the monomers is only part of the count: a
            cluster of 99 can have grown in vastly more ways than a 60 and a 40 together. This
            lesson shows that the two effects cancel exactly.""",
    ),
}
