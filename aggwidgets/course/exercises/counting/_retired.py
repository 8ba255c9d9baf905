"""Exercises that only the first edition's lessons set. Their help speaks of those lessons."""

from fractions import Fraction
from functools import cache

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, FunctionExercise, Mistake, NumberExercise
from ._enumerating import solved

BASIC_KERNELS = ["constant", "additive", "product"]


def mean_cluster_size(N: int, t: int) -> float:
    mean = aw.predict("constant", N, t).mean
    return sum(s * n for s, n in enumerate(mean)) / mean.sum()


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


EXERCISES = {
    "orderings-of-four-and-three": NumberExercise(
        right=lambda: len(list(aw.orderings([4, 3]))),
        hint=[
            "What is being shuffled: monomers, or merges?",
            "Two clusters are left of seven monomers. How many merges have there been?",
        ],
        solution=r"""
            The formula has $t!$ on top, and the friend has $N!$. Two clusters are left of seven
            monomers, so $t = 5$, and $W_t = 5!/(2!\,3!) = 10$. Even with no rule on how often
            each appears, two letters make only $2^5 = 32$ words of length 5.""",
        code="answer = 10",
        mistakes=[
            Mistake(420, "The arithmetic is right. Are the right numbers put into the formula?"),
            Mistake(35, "That deals the seven monomers to the clusters. We are dealing steps."),
            Mistake(120, "$5!$ is right for the top. Each cluster's own merges keep their order."),
            Mistake(60, "Six merges would leave a single cluster. How many leave two?"),
            Mistake(Fraction(5, 6), "The friend's denominator is right: $(g - 1)!$, not $g!$."),
        ],
    ),
    "exact-basic-kernels": ChoiceExercise(
        right=lambda: [name for name in BASIC_KERNELS if aw.predict(name, 100, 90).is_exact],
        options=BASIC_KERNELS,
        hint="""
            Choose each kernel in turn in the plot above, and drag $t$ to 90. Does the curve pass
            through the simulated dots?""",
        solution="""
            For the constant and additive kernels the curve passes through the dots at every $t$.
            For the product kernel it misses them late in the process, when one cluster has taken
            most of the mass. Lesson 11 proves the first fact, and explains the second.""",
        code='answer = ["constant", "additive"]',
        mistakes=[
            Mistake(
                BASIC_KERNELS,
                "Look again at the product kernel near $t = 90$, where the largest cluster lies.",
            ),
            Mistake("constant", "That is one of them. There is another: give both, in a list."),
        ],
        remark="Lesson 11 shows what those two have in common.",
    ),
    "mean-cluster-size": FormulaExercise(
        right=mean_cluster_size,
        domain={"N": range(4, 12), "t": range(1, 11)},
        where=lambda N, t: t < N,
        hint="What does one merge do to the number of clusters? And to the total mass?",
        solution=r"""
            A merge replaces two clusters by one, and keeps the mass. So $N$ monomers are shared by
            $k = N - t$ clusters, and the mean size is $$\frac{N}{N - t}$$ in every run, whatever
            the kernel. The kernel decides only how evenly the mass is shared.""",
        code='answer = "N / (N - t)"',
        mistakes=[
            Mistake("N - t", "That is the number of clusters. How much mass has each, on average?"),
            Mistake(
                "N / t", "$t$ counts the merges, not the clusters. How many clusters are left?"
            ),
            Mistake(
                "N/N - t", "Without brackets, only $N$ is under the line. Put them round $N - t$."
            ),
            Mistake("(N - t) / N", "That is clusters per monomer. Turn it over."),
        ],
        remark="The kernel doesn't enter: it decides only how evenly the mass is shared.",
    ),
    "count-one-size": FunctionExercise(
        right=lambda sizes, s: aw.State(sizes).counts[s],
        cases=[([3, 1, 1], 1), ([3, 1, 1], 3), ([3, 1, 1], 2), ([2, 5, 2, 1, 2], 2), ([7], 7)],
        hint="A Python list has a method that counts how often a value occurs in it.",
        solution="""
            $n_s$ is the number of entries of the list that equal $s$. The curve in the plot is this
            number, averaged over all the ways in which the process can go.""",
        code="""
            def n(sizes, s):
                return sizes.count(s)
        """,
        mistakes=[
            Mistake(
                lambda sizes, s: s * sizes.count(s),
                r"That is $s\,n_s$, the mass in clusters of size $s$. Count the clusters instead.",
            ),
            Mistake(
                lambda sizes, s: len(sizes),
                "That is $k$, the number of all clusters. Count only those of size $s$.",
            ),
            Mistake(
                lambda sizes, s: sizes[s],
                "`sizes[s]` is the entry at position `s`. Count the entries that *equal* `s`.",
            ),
        ],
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
    "monomer-distribution": FormulaExercise(
        right=lambda N, k, n: solved(N, k).distribution(1)[n],
        domain={"N": range(5, 12), "k": range(2, 9), "n": range(8)},
        where=lambda N, k, n: n < k < N,
        hint=r"""
            $Y - z = z^2 + z^3 + \dots = zY$. So you need the coefficient of $z^{N-n}$ in
            $z^{k-n} Y^{k-n}$, and stage 4 has that.""",
        solution=r"""
            Since $Y - z = zY$, the numerator of stage 2 is
            $[z^{N-n}]\, z^{k-n} Y^{k-n} = [z^{N-k}]\, Y^{k-n}$, and
            $$P(n_1 = n) = \binom{k}{n} \binom{N-k-1}{k-n-1} \bigg/ \binom{N-1}{k-1}.$$
            In the row, take one bead from every piece. The monomers vanish, and the other $k - n$
            pieces share the $N - k$ beads that are left, with no condition on their lengths.""",
        code='answer = "C(k, n) C(N-k-1, k-n-1) / C(N-1, k-1)"',
        mistakes=[
            Mistake(
                "C(k, n) C(N-n-1, k-n-1) / C(N-1, k-1)",
                "That lets the other pieces be monomers too. Each must have at least two beads.",
            ),
            Mistake(
                "C(N-k-1, k-n-1) / C(N-1, k-1)",
                "That makes the first $n$ pieces the monomers. Any $n$ of the $k$ may be.",
            ),
        ],
        remark="""
            This is a hypergeometric distribution: the number of red balls among $k - 1$ drawn from
            an urn of $N - 1$, of which $k$ are red. It is exact, and it adds up to 1.""",
    ),
}
