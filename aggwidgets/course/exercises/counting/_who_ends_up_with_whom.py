"""Exercises of lesson 02: ways, partitions and W_p."""

from fractions import Fraction
from math import factorial, prod

import aggwidgets as aw

from ... import FormulaExercise, FunctionExercise, Mistake, NumberExercise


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
        hint="""
            How many pairs can the first merge choose from? For $W$, the second merge must then
            leave the dimer alone. For $Z$, it may choose any pair of clusters.""",
        solution=r"""
            The first merge is any of $\binom62 = 15$ pairs. To end in `[2, 2, 1, 1]`, the second
            must join two of the four monomers left: $W = 15 \cdot \binom42 = 90$. With no such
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
        hint="Choose the four that are together. Then choose the dimer from those that are left.",
        solution=r"""
            $$\binom74 \binom32 \binom11 = 35 \cdot 3 \cdot 1 = \frac{7!}{4!\,2!\,1!} = 105.$$
            Filling the clusters in another order gives the same: $7 \cdot \binom62 = 105$.""",
        code="answer = 105",
        mistakes=[
            Mistake(35, "That chooses the cluster of four. The other three must be dealt too."),
            Mistake(35 * 21 * 7, "A monomer can be dealt only once. Choose from those left."),
            Mistake(39, "Each first choice goes with each second choice, so multiply them."),
        ],
    ),
    "equal-sizes-twice": NumberExercise(
        right=lambda: aw.count_partitions([3, 3, 1, 1]),
        hint="Which sizes occur more than once? A monomer on its own is a cluster too.",
        solution=r"""
            The two lone monomers are clusters of equal size, just as the trimers are. Eq. (9) fills
            a "first" and a "second" of them, and so counts each partition $2! \cdot 2!$ times:
            $1120 / 4 = 280$. As a check, choose the two lone monomers in $\binom82 = 28$ ways, and
            split the other six in half in $\frac12 \binom63 = 10$.""",
        code="answer = 280",
        mistakes=[
            Mistake(560, "That is the friend's number. Are the trimers the only equal clusters?"),
            Mistake(1120, "The friend was right to divide. They didn't divide enough."),
            Mistake(
                Fraction(1120, 24),
                "Not by $k!$. Swapping a trimer with a monomer isn't among Eq. (9)'s choices.",
            ),
        ],
        remark="$n_1!$ is the factor most often forgotten, and early in a run it is the largest.",
    ),
    "write-partition-count": FunctionExercise(
        right=aw.count_partitions,
        cases=[[3, 2], [2, 2], [2, 2, 1], [2, 1, 1, 1], [1, 3, 1, 3], [4], [2, 2, 2, 5, 5, 1]],
        hint="""
            `Counter(sizes).items()` gives each size `g` with its count `n`. Each of them
            contributes `factorial(g) ** n` and `factorial(n)` to the denominator.""",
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
            Mistake(multinomial, "That is Eq. (9). Equal clusters can swap places: divide again."),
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
    "partitions-with-histories": NumberExercise(
        right=lambda: aw.count_partitions([3, 3, 1]) * aw.count_histories(3) ** 2,
        hint="Count the partitions first. Then each trimer has $x_3 = 3$ histories of its own.",
        solution=r"""
            With $n_1 = 1$ and $n_3 = 2$, Eq. (11) gives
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
    "ways-to-dimers": FormulaExercise(
        right=lambda m: aw.count_ways([2] * m),
        domain={"m": range(1, 9)},
        hint="""
            Count the partitions into $m$ dimers. A dimer has one history, a single merge. In how
            many orders can those $m$ merges happen?""",
        solution=r"""
            There are $\frac{(2m)!}{2^m\, m!}$ partitions, and $x_2 = 1$. The $m$ merges can come in
            any of $m!$ orders, so $W = (2m)!/2^m$. Counting merge by merge agrees:
            $\binom{2m}{2} \binom{2m-2}{2} \cdots \binom22$.""",
        code='answer = "(2m)! / 2^m"',
        mistakes=[
            Mistake("2 m! / 2^m", "`2m!` means twice $m!$. Did you mean `(2m)!`?"),
            Mistake("(2m)! / (2^m m!)", "That is $W_p$. The merges can come in several orders."),
            Mistake(
                "m! (2m)! / 2^m", "The $m$ dimers are of equal size. Did you divide by $n_2!$?"
            ),
            Mistake(
                "m!", "That orders the merges of one partition. How many partitions are there?"
            ),
        ],
        remark="At $m = 3$ that is 90, as in the table. Lesson 05 finds $W_t$ for any sizes.",
    ),
}
