"""Exercises of lesson 00, the tour."""

from fractions import Fraction

import aggwidgets as aw

from ... import ChoiceExercise, FormulaExercise, FunctionExercise, Mistake, NumberExercise

BASIC_KERNELS = ["constant", "additive", "product"]


def mean_cluster_size(N: int, t: int) -> float:
    mean = aw.predict("constant", N, t).mean
    return sum(s * n for s, n in enumerate(mean)) / mean.sum()


EXERCISES = {
    "two-dimers": NumberExercise(
        right=lambda: aw.solve("constant", 4, 2, precision="rational").probability([2, 2]),
        hint="""
            After the first merge there are three clusters: a dimer and two monomers. List the pairs
            that can merge next.""",
        solution=r"""
            The first merge always leaves a dimer D and two monomers, a and b. The second joins one
            of three pairs, Da, Db or ab, each as likely as the others. Only ab leaves two dimers,
            so the probability is $\frac{1}{3}$.""",
        code='answer = "1/3"',
        mistakes=[
            Mistake(
                Fraction(1, 2),
                """There are two outcomes, but they aren't equally likely. It is the *pairs of
                clusters* that are. How many pairs lead to each outcome?""",
            ),
            Mistake(Fraction(2, 3), "That is the chance of the other outcome, sizes 3 and 1."),
            Mistake(
                Fraction(1, 6),
                "Four monomers make six pairs, but the second merge chooses among three clusters.",
            ),
        ],
        remark="Counting the ways to reach a state is the idea of the whole course.",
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
}
