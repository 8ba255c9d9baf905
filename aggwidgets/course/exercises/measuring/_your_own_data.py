"""Exercises of lesson 13: other starts, and kernels judged by data."""

import io
from fractions import Fraction

import aggwidgets as aw

from ... import FormulaExercise, Mistake, NumberExercise

AREAS = [52, 148, 49, 251, 97, 51, 103, 47, 402, 153, 99]
# One simulated run of K = 4 + s + g, at N = 200 and t = 150.
SNAPSHOT = aw.State(
    {1: 15, 2: 10, 3: 4, 4: 5, 5: 6, 6: 4, 7: 1, 8: 1, 9: 1, 11: 1, 19: 1, 25: 1},
)


def trimers_in_bags() -> list[int]:
    """N*, k*, and the A with which monomers do what the trimers do."""
    trimers = aw.predict(aw.kernel("condensation", A=6), t=6, start={3: 20}, precision="rational")
    bags = trimers.N // 3

    def singles(A: int) -> Fraction:
        kernel = aw.kernel("condensation", A=A)
        return Fraction(aw.predict(kernel, bags, 6, precision="rational").mean[1])

    return [bags, trimers.k, next(A for A in range(19) if singles(A) == trimers.mean[3])]


def monomers_left(a: int, b: int, t: int) -> Fraction:
    return Fraction(aw.solve("constant", t=t, start={1: a, 2: b}, precision="rational").mean[1])


def pictured() -> aw.State:
    return aw.read_snapshots(io.StringIO("\n".join(["area", *map(str, AREAS)])), unit=50)[0]


def ratio(sizes: list[int]) -> Fraction:
    """The additive kernel's likelihood over the constant kernel's."""
    additive, constant = (
        aw.solve(kernel, 4, 2, precision="rational").probability(sizes)
        for kernel in ("additive", "constant")
    )
    return Fraction(additive / constant)


def plausible_A() -> list[int]:
    """The values of A that the snapshot can't tell apart, the likeliest first."""
    kernels = [aw.kernel("constant_additive", A=A) for A in range(21)]
    ranking = aw.compare(SNAPSHOT, kernels, runs=0, progress=False)
    return [int(fit.kernel.parameters["A"]) for fit in ranking.tied]


def unseen_monomers(beads: int, clusters: int) -> int:
    def mismatch(n: int) -> float:
        return float(abs(aw.predict("constant", beads + n, beads - clusters).mean[1] - n))

    return min(range(clusters), key=mismatch)


EXERCISES = {
    "trimer-start": NumberExercise(
        right=trimers_in_bags,
        hint=r"""
            How many clusters were there at the start, and how many does a merge remove? For the
            kernel, put $s = 3 s^*$ and $g = 3 g^*$, and take out a constant factor.""",
        solution=r"""
            There are $N^* = 20$ bags. Each merge removes one cluster, so $k^* = 14$. The kernel is
            $(6 + 3s^*)(6 + 3g^*) = 9\, (2 + s^*)(2 + g^*)$. The 9 changes nothing, so $A = 2$.""",
        code="answer = [20, 14, 2]",
        mistakes=[
            Mistake(
                [20, 18, 6], "That is the friend's answer. Two of its three numbers are wrong."
            ),
            Mistake(
                [20, 14, 6], "The clusters are right. But two bags merge at the rate $K(3,3)$."
            ),
            Mistake([20, 18, 2], "The kernel is right. But six merges remove six of 20 clusters."),
            Mistake([20, 14, 18], "Put $s = 3s^*$, and take a factor of 3 *out* of each bracket."),
        ],
        remark="The larger the starting clusters, the more this kernel acts like the product one.",
    ),
    "monomers-and-dimers": FormulaExercise(
        right=monomers_left,
        domain={"a": [1, 2, 4], "b": [1, 3, 4], "t": [0, 1, 2, 3]},
        where=lambda a, b, t: t < a + b,
        hint="""
            Follow one given monomer. When there are $j$ clusters, what is the chance that the next
            merge leaves it alone? Multiply those chances, from $j = a + b$ down.""",
        solution=r"""
            Of the $\binom{j}{2}$ pairs, $\binom{j-1}{2}$ leave a given cluster alone: a share of
            $(j-2)/j$. Multiply from $j = M = a + b$ down to $j = k + 1$, where $k = M - t$. Each
            numerator cancels the denominator two places on, which leaves $k(k-1)/(M(M-1))$. Any of
            the $a$ monomers survives with that probability, and no merge makes a new one, so
            $$\langle n_1 \rangle = a\, \frac{(a+b-t)(a+b-t-1)}{(a+b)(a+b-1)}.$$""",
        code='answer = "a (a+b-t) (a+b-t-1) / ((a+b) (a+b-1))"',
        mistakes=[
            Mistake(
                "(a+b-t) (a+b-t-1) / (a+b-1)",
                "That counts all the clusters that have never merged. Some of them are dimers.",
            ),
            Mistake(
                "(a+b-t) (a+b-t-1) / (a+2b-1)",
                "That is the tempting way round: $a + 2b$ monomers, at the step $b + t$.",
            ),
            Mistake(
                "(a+b-t) (a+b-t-1) / ((a+b) (a+b-1))",
                "That is the chance that one given monomer survives. How many were there?",
            ),
        ],
        remark="With $b = 0$ it is Eq. (42) at $s = 1$. Can you find the dimers' mean as well?",
    ),
    "areas-to-merges": NumberExercise(
        right=lambda: pictured().t,
        hint="Read the text as we read the lengths, with `unit=50`. You get a list of one state.",
        solution="""
            In beads, the sizes are 1, 3, 1, 5, 2, 1, 2, 1, 8, 3 and 2. So $N = 29$ and $k = 11$,
            and $t = N - k = 18$.""",
        code=r"""
            import io

            areas = "area\n52\n148\n49\n251\n97\n51\n103\n47\n402\n153\n99\n"
            answer = aw.read_snapshots(io.StringIO(areas), unit=50)[0].t
        """,
        mistakes=[
            Mistake(lambda: pictured().N, "That is $N$, the number of beads."),
            Mistake(lambda: pictured().k, "That is $k$, the number of clusters."),
            Mistake(sum(AREAS) - len(AREAS), "That takes each pixel for a monomer. Give `unit=`."),
            Mistake(
                sum(area // 50 - 1 for area in AREAS),
                "Round to the *nearest* number of beads: 148 pixels are three of them.",
            ),
        ],
        remark="Rounding is safe only while the error in an area is well under half a bead.",
    ),
    "ten-boxes": NumberExercise(
        right=lambda: ratio([3, 1]) ** 9 * ratio([2, 2]),
        tolerance=0.01,
        hint="Each `[3, 1]` multiplies the ratio by $9/8$. What does the `[2, 2]` multiply it by?",
        solution=r"""
            `[2, 2]` has the probability $\frac14$ with the additive kernel, and $\frac13$ with the
            constant one, a ratio of $\frac34$. So the whole ratio is
            $(9/8)^9 \cdot \frac34 \approx 2.16$.""",
        code="answer = (9 / 8) ** 9 * (3 / 4)",
        mistakes=[
            Mistake(lambda: ratio([3, 1]) ** 9, "The tenth box is evidence too, the other way."),
            Mistake(
                lambda: ratio([3, 1]) ** 8,
                "The `[2, 2]` doesn't just undo one `[3, 1]`. Work out its own two probabilities.",
            ),
            Mistake(
                lambda: 1 / (ratio([3, 1]) ** 9 * ratio([2, 2])),
                "That is the constant kernel's likelihood over the additive kernel's.",
            ),
            Mistake(
                lambda: 9 * ratio([3, 1]) + ratio([2, 2]),
                "The probabilities of independent events multiply. They don't add.",
            ),
        ],
        remark="Still far from 20. Tiny systems say little, since the kernels hardly differ there.",
    ),
    "likeliest-constant": NumberExercise(
        right=lambda: [plausible_A()[0], min(plausible_A())],
        hint="""
            For each `A`, find `aw.predict(kernel, snapshot.N, snapshot.t).probability(snapshot)`.
            Then compare each with the largest, divided by 20.""",
        solution="""
            The likelihood peaks at $A = 9$, but the peak is broad. Every $A$ from 1 to 20 is within
            a factor of 20 of it, and only the additive kernel, $A = 0$, is ruled out.""",
        code="""
            snapshot = aw.State(
                {1: 15, 2: 10, 3: 4, 4: 5, 5: 6, 6: 4, 7: 1, 8: 1, 9: 1, 11: 1, 19: 1, 25: 1}
            )
            P = {}
            for A in range(21):
                kernel = aw.kernel("constant_additive", A=A)
                P[A] = aw.predict(kernel, snapshot.N, snapshot.t).probability(snapshot)
            best = max(P, key=P.get)
            answer = [best, min(A for A in P if P[A] > P[best] / 20)]
        """,
        mistakes=[
            Mistake(
                lambda: [plausible_A()[0], 0],
                r"The peak is right. But a factor of 20 in $P$ is a difference of 3 in $\ln P$.",
            ),
            Mistake(
                lambda: [min(plausible_A()), plausible_A()[0]],
                "The right numbers, in the wrong order: the likeliest comes first.",
            ),
        ],
        remark="""
            The run was made with $A = 4$. A best value means little without the range round it.""",
    ),
    "unseen-monomers": NumberExercise(
        right=lambda: unseen_monomers(beads=250, clusters=70),
        absolute_tolerance=0.5,
        hint="The unseen monomers count in both totals: $k = 70 + n$, and $N = 250 + n$.",
        solution=r"""
            We need $n\,(249 + n) = (70 + n)(69 + n)$. The $n^2$ cancels, which leaves
            $249 n = 4830 + 139 n$. So $n = 4830/110 \approx 44$.""",
        code="answer = 44",
        mistakes=[
            Mistake(
                70 * 69 / 249, "That leaves the monomers out of $k$ and $N$. They are in both."
            ),
            Mistake(70 + 44, "That is the whole of $k$. How many of those are monomers?"),
        ],
        remark="""
            Those were the larger clusters of the run above, which had 50 monomers. The estimate
            assumes the kernel, so it can't then be used to test that kernel.""",
    ),
}
