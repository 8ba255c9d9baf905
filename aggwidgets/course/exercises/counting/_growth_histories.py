"""Exercises of lesson 04: growth histories, and x_g."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import comb
from typing import Any

import aggwidgets as aw

from ... import FormulaExercise, FunctionExercise, Mistake, NumberExercise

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


@cache
def one_at_a_time(g: int) -> int:
    """The histories in which no two clusters of two or more monomers ever exist together."""
    return sum(
        all(state.k - state.sizes.count(1) <= 1 for state in history.states)
        for history in aw.histories(g)
    )


@cache
def mean_part_with_monomer_1(g: int) -> Fraction:
    sizes = [len(part) for one in aw.histories(g) for part in one.merges[-1] if 1 in part]
    return Fraction(sum(sizes), len(sizes))


def recursion(factor: Callable[[int, int, Rate], Any]) -> Callable[[int, Rate], Any]:
    """Eq. (31), with `factor` in place of its half, its turns and its K."""

    def x(g: int, K: Rate) -> Any:
        terms = (comb(g, h) * x(h, K) * x(g - h, K) * factor(g, h, K) for h in range(1, g))
        return 1 if g == 1 else sum(terms)

    return x


EXERCISES = {
    "histories-through-a-state": NumberExercise(
        right=lambda: through(2, 2, 1, 1),
        hint="Count the choices at each of the five steps. Only the second step is restricted.",
        solution=r"""
            The first merge is any of $\binom62 = 15$ pairs. The second has to join two of the four
            monomers left, in $\binom42 = 6$ ways. Then there are four clusters, and their sizes
            make no difference to the number of pairs, so they finish in $x_4 = 18$ ways. That is
            $15 \cdot 6 \cdot 18 = 1620$.""",
        code="answer = 1620",
        mistakes=[
            Mistake(90, "That reaches `[2, 2, 1, 1]`. A history goes on to a single cluster."),
            Mistake(810, "1+2 then 3+4 is one start, and 3+4 then 1+2 is another. Count both."),
            Mistake(1080, "Those are the ones that go through `[3, 1, 1, 1]`."),
        ],
        remark="That is 3/5 of them: the probability of this state, from Exercise 02.1.",
    ),
    "one-at-a-time": FormulaExercise(
        right=one_at_a_time,
        domain={"g": range(2, 7)},
        hint="Choose the dimer. Then choose the order in which the other monomers arrive.",
        solution=r"""
            There are $\binom{g}{2}$ dimers, and $(g - 2)!$ orders for the rest, which makes $g!/2$.
            Or line up all the monomers in order of arrival, and halve, since the first two arrive
            together.""",
        code='answer = "g! / 2"',
        mistakes=[
            Mistake("g!", "1+2 and 2+1 are the same first merge."),
            Mistake("(g - 2)!", "That is for one given dimer. How many dimers are there?"),
            Mistake("C(g, 2)", "That chooses the dimer. The others can arrive in any order."),
        ],
        remark="They are 12 of the 18 at $g = 4$, but only one history in 1400 or so at $g = 10$.",
    ),
    "halved-too-soon": NumberExercise(
        # Before its last merge, such a history is a way to the state [5, 2].
        right=lambda: aw.count_ways([5, 2]),
        hint="""
            When can the dimer's merge happen? And which values of $h$ in Eq. (13) describe a last
            merge of 5 + 2?""",
        solution=r"""
            The friend forgot the turns: the dimer's merge can be any of the first five. And the
            half is there because $h = 2$ and $h = 5$ count the same histories. With only one of
            those terms, there is nothing to halve. So the number is
            $\binom72 \binom51\, x_2\, x_5 = 21 \cdot 5 \cdot 180 = 18900$.""",
        code="answer = 18900",
        mistakes=[
            Mistake(1890, "That is the friend's number. Compare it with a term of Eq. (13)."),
            Mistake(3780, "You are right not to halve. Now, how do the two parts take turns?"),
            Mistake(9450, "That is the term $h = 2$. Does another term have this last merge?"),
            Mistake(22680, "The sixth merge joins the two parts, so it can't be the dimer's."),
        ],
    ),
    "riding-on-a-monomer": FormulaExercise(
        right=mean_part_with_monomer_1,
        domain={"g": range(2, 7)},
        hint="""
            Paint a part blue at random. Its size $h$ is equally likely to be any of 1 to $g - 1$.
            Given $h$, how likely is monomer 1 to be blue? How large is its part if it isn't?""",
        solution=r"""
            Each $h$ has probability $1/(g - 1)$. You are in the blue part with probability $h/g$,
            and otherwise in the orange one. The two colours contribute equally, so the mean is
            $$\frac{2}{g - 1} \sum_{h=1}^{g-1} \frac{h}{g}\, h = \frac{2g - 1}{3}.$$""",
        code='answer = "(2g - 1) / 3"',
        mistakes=[
            Mistake("g / 2", "That is the mean of a random part. A larger one has more riders."),
            Mistake("(2g - 1) / 6", "That counts the times that you are blue. You may be orange."),
            Mistake("(2g + 1) / 3", "Neither part is empty, so $h$ stops at $g - 1$."),
        ],
        remark="About two thirds of the cluster: a typical monomer is in the larger part.",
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
        hint="""
            Start from the function `term` in section 3. Here the cluster being built has `size`
            monomers, not `g`, and the smaller ones are looked up as `x[h]` and `x[size - h]`.""",
        solution=r"""
            The loop works upwards, so each $x_h$ is in the dictionary before it is needed. It
            takes about $g^2/2$ terms in all, however many histories there are.""",
        code="""
            from fractions import Fraction
            from math import comb

            def total_weight(g, K):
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
                "That counts trees, and not histories. The two parts also take turns.",
            ),
            Mistake(
                recursion(lambda g, h, K: Fraction(comb(g - 2, h - 1), 2)),
                "That is Eq. (13). The last merge needs its factor $K$.",
            ),
            Mistake(
                recursion(lambda g, h, K: Fraction(comb(g - 2, h - 1) * K(g, h), 2)),
                "The last merge joins the two parts, so $K$ takes their sizes, not the whole's.",
            ),
        ],
        remark="This is the only place where the kernel enters the review's method.",
    ),
    "additive-histories": FormulaExercise(
        right=lambda g: aw.count_histories(g, "additive"),
        domain={"g": range(1, 10)},
        hint="""
            Follow Eq. (12), with $R$ in place of the number of pairs. The total mass is $g$ at
            every step, and $j$ runs from $g$ down to 2.""",
        solution=r"""
            A step that starts with $j$ clusters offers $R = (j - 1)\,g$, whatever their sizes. So
            the steps multiply, as in section 1:
            $$x_g = \prod_{j=2}^{g} (j - 1)\, g = (g - 1)!\; g^{g-1}.$$""",
        code='answer = "(g - 1)! g^(g - 1)"',
        mistakes=[
            Mistake("(g - 1)! g^g", "There are $g - 1$ merges, and so $g - 1$ factors."),
            Mistake("(g - 1)! g", "Every step has a factor of the mass, and not only the last."),
            Mistake("g^(g - 1)", "Each step has a factor $j - 1$ as well."),
            Mistake("(g - 1)! g!", "The mass doesn't fall as the clusters merge. It stays at $g$."),
        ],
        remark="There is the $g^{g-1}$ of Eq. (A5). Lesson 08 gets it from the recursion too.",
    ),
}
