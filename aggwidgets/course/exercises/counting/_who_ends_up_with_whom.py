"""Ways, and partitions."""

from fractions import Fraction
from math import factorial, prod

import aggwidgets as aw

from ... import (
    ChoiceGuess,
    FormulaExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    NumberGuess,
)


def all_ways(N: int, k: int) -> int:
    return sum(aw.count_ways(state) for state in aw.states(N, k))


def multinomial(sizes: list[int]) -> int:
    return factorial(sum(sizes)) // prod(map(factorial, sizes))


def one_factorial_for_each_size(sizes: list[int]) -> int:
    counts = aw.State(sizes).counts
    return factorial(sum(sizes)) // prod(factorial(g) * factorial(n) for g, n in counts.items())


EXERCISES = {
    "ways-by-hand": NumberExercise(
        right=lambda: [aw.count_ways([2, 2, 1, 1]), all_ways(6, 4)],
        called=["W end", "Z all total"],
        given={"N": 6, "t": 2},
        hint=[
            "How many pairs can the first merge choose from?",
            """
            For $W$, the second merge must leave the dimer alone. For $Z$, it may choose any
            pair of clusters.""",
        ],
        solution=r"""
            The first merge is any of $\binom62 = 15$ pairs. To end in `[2, 2, 1, 1]`, the second
            must join two of the four singles left: $W = 15 \cdot \binom42 = 90$. With no such
            demand it joins any two of five clusters: $Z = 15 \cdot \binom52 = 150$.""",
        code="answer = [90, 150]",
        mistakes=[
            Mistake([45, 150], "1+2 then 3+4 is one way, and 3+4 then 1+2 is another. Count both."),
            Mistake([90, 225], "The second merge has only five clusters to choose from."),
            Mistake([150, 90], "The right numbers, in the wrong order: $W$ comes first."),
            Mistake([90, 2], "There are two states, but $Z$ counts the ways to all of them."),
        ],
        remark="So two dimers have probability 3/5, and a trimer has the other 2/5.",
    ),
    "partitions-by-hand": NumberExercise(
        right=lambda: aw.count_partitions([4, 2, 1]),
        called="partition way",
        hint=[
            """
            Shuffle the seven monomers into a row, and cut it into 4, 2 and 1. How many rows are
            there?""",
            "How many of the rows give one partition? Divide by that.",
        ],
        solution=r"""
            There are $7!$ rows, and $4!\,2!\,1!$ of them give each partition, so there are
            $5040/48 = 105$. Or choose the four, and then the dimer from the rest:
            $\binom74 \binom32 = 35 \cdot 3$.""",
        code="answer = 105",
        mistakes=[
            Mistake(35, "That chooses the cluster of four. The other three must be dealt too."),
            Mistake(35 * 21 * 7, "A monomer can be dealt only once. Choose from those left."),
            Mistake(39, "Each first choice goes with each second choice, so multiply them."),
        ],
    ),
    "equal-sizes-twice": NumberExercise(
        right=lambda: aw.count_partitions([3, 3, 1, 1]),
        called="partition way",
        hint=[
            "Which sizes occur more than once?",
            "A single is a cluster too. Can the two singles change places?",
        ],
        solution=r"""
            The two singles are clusters of equal size, just as the trimers are. So the rows
            count each partition $2! \cdot 2!$ times, and there are $1120 / 4 = 280$. As a
            check, choose the two singles in $\binom82 = 28$ ways, and split the other six in
            half in $\frac12 \binom63 = 10$.""",
        code="answer = 280",
        mistakes=[
            Mistake(560, "That is the friend's number. Are the trimers the only equal clusters?"),
            Mistake(1120, "The friend was right to divide. They didn't divide enough."),
            Mistake(
                Fraction(1120, 24),
                "Not by $k!$. A trimer and a single can't change places.",
            ),
        ],
        remark="$n_1!$ is the factor most often forgotten, and early in a run it is the largest.",
    ),
    "write-partition-count": FunctionExercise(
        right=aw.count_partitions,
        cases=[[3, 2], [2, 2], [2, 2, 1], [2, 1, 1, 1], [1, 3, 1, 3], [4], [2, 2, 2, 5, 5, 1]],
        hint=[
            """
            The loop gives each size `g` with its count `n`. What does that size put under the
            $N!$?""",
            """
            There is a $g!$ for each of its `n` clusters, and one $n!$ for their order.""",
        ],
        solution=r"""
            The loop builds the denominator $\prod_g (g!)^{n_g}\, n_g!$. Dividing once, at the end,
            with `//`, keeps the count an exact integer, however large it is.""",
        code="""
            from collections import Counter
            from math import factorial

            def count_partitions(sizes):
                denominator = 1
                for g, n in Counter(sizes).items():
                    denominator *= factorial(g) ** n * factorial(n)
                return factorial(sum(sizes)) // denominator
        """,
        mistakes=[
            Mistake(multinomial, "Nearly. Equal clusters can swap places: divide again."),
            Mistake(
                one_factorial_for_each_size,
                "Every cluster has its own $g!$, so $n_g$ of them need the power $(g!)^{n_g}$.",
            ),
            Mistake(
                lambda sizes: multinomial(sizes) // prod(aw.State(sizes).counts.values()),
                "Three equal clusters have six orders, not three: divide by $n_g!$.",
            ),
        ],
    ),
    "ways-to-dimers": FormulaExercise(
        right=lambda m: aw.count_ways([2] * m),
        domain={"m": range(1, 9)},
        hint=[
            "Count the partitions into $m$ dimers.",
            """
            A dimer has just one history, its one merge. In how many orders can the $m$ merges
            happen?""",
        ],
        solution=r"""
            There are $\frac{(2m)!}{2^m\, m!}$ partitions, and each dimer has one history. The
            $m$ merges can come in any of $m!$ orders, so $W = (2m)!/2^m$. Counting merge by
            merge agrees: $\binom{2m}{2} \binom{2m-2}{2} \cdots \binom22$.""",
        code='answer = "(2m)! / 2^m"',
        mistakes=[
            Mistake("2 m! / 2^m", "`2m!` means twice $m!$. Did you mean `(2m)!`?"),
            Mistake(
                "(2m)! / (2^m m!)",
                "That counts the partitions. The merges can come in several orders.",
            ),
            Mistake(
                "m! (2m)! / 2^m", "The $m$ dimers are of equal size. Did you divide by $n_2!$?"
            ),
            Mistake(
                "m!", "That orders the merges of one partition. How many partitions are there?"
            ),
        ],
        remark="""
            At $m = 3$ that is 90. All ways of six monomers and three merges number 900, so
            `[2, 2, 2]` comes in one run of ten.""",
    ),
}

GUESSES = {
    "likeliest-of-three": ChoiceGuess(
        question="Which of the three states turns up most often?",
        options=["[4, 1, 1]", "[3, 2, 1]", "[2, 2, 2]", "All are equally likely"],
        right=lambda: str(list(max(aw.states(6, 3), key=aw.count_ways).sizes)),
        why="""
            `[3, 2, 1]` comes in six runs of ten, `[4, 1, 1]` in three, and `[2, 2, 2]` in only
            one. Fair merges make unfair states, because some states can be reached in many more
            ways than others.""",
    ),
    "partitions-of-two-dimers": NumberGuess(
        question="""
            List them on paper. How many different partitions of the monomers 1, 2, 3 and 4 into
            two dimers are there?""",
        right=lambda: aw.count_partitions([2, 2]),
        low=0,
        high=12,
        why="""
            Only three: monomer 1 has three possible partners, and the other two make the second
            dimer. Our formula has counted each partition twice.""",
    ),
}
