"""Snapshots, likelihoods and p-values."""

import io
from fractions import Fraction

import aggwidgets as aw

from ... import (
    ChoiceGuess,
    Mistake,
    NumberExercise,
    NumberGuess,
)

AREAS = [52, 148, 49, 251, 97, 51, 103, 47, 402, 153, 99]
# The second panel of the simulated chains.
PHOTO = {1: 12, 2: 9, 3: 10, 4: 4, 5: 1, 6: 1, 7: 2, 8: 1, 9: 1, 10: 2}


def pictured() -> "aw.State":
    return aw.read_snapshots(io.StringIO(" ".join(map(str, AREAS))), unit=50)[0]


def ratio(sizes: list[int]) -> Fraction:
    """The additive kernel's likelihood over the constant kernel's."""
    additive, constant = (
        aw.solve(kernel, 4, 2, precision="rational").probability(sizes)
        for kernel in ("additive", "constant")
    )
    return Fraction(additive / constant)


def unseen_monomers(beads: int, clusters: int) -> int:
    def mismatch(n: int) -> float:
        return float(abs(aw.predict("constant", beads + n, beads - clusters).mean[1] - n))

    return min(range(clusters), key=mismatch)


def odds_on_the_photo() -> float:
    photo = aw.State(PHOTO)
    constant, additive = (aw.predict(K, photo.N, photo.t) for K in ("constant", "additive"))
    return float(constant.probability(photo) / additive.probability(photo))


def verdict_on_the_overlooked() -> str:
    complete = aw.merge_history("constant", N=300, t=180, seed=1).state(180)
    seen = aw.State({**complete.counts, 1: complete.counts[1] // 4})
    ranking = aw.compare(seen, ["constant", "1/s + 1/g"], progress=False)
    if ranking.none_fits:
        return "Neither kernel fits"
    is_constant = ranking[0].kernel == aw.kernel("constant")
    return "The constant kernel still wins" if is_constant else "The other wins, and fits well"


EXERCISES = {
    "areas-to-merges": NumberExercise(
        right=lambda: pictured().t,
        called="t merge step",
        hint=[
            """
            You can do it by hand: round each area to a number of beads, and find $N$ and $k$.""",
            """
            Or use `aw.read_snapshots(io.StringIO(areas), unit=50)`. You get a list of one
            state.""",
        ],
        solution="""
            In beads, the sizes are 1, 3, 1, 5, 2, 1, 2, 1, 8, 3 and 2. So $N = 29$ and $k = 11$,
            and $t = N - k = 18$.""",
        code="""
            import io

            areas = "52 148 49 251 97 51 103 47 402 153 99"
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
        given={"N": 4, "t": 2},
        hint=[
            "Each `[3, 1]` multiplies the ratio by $9/8$.",
            """
            What does the `[2, 2]` multiply it by? Its probabilities are what `[3, 1]` leaves
            over.""",
        ],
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
    "p-value-by-hand": NumberExercise(
        right=lambda: aw.solve("constant", 6, 3, precision="rational").distribution(1)[0],
        given={"N": 6, "t": 3},
        called="unrejected",
        hint=[
            "Which states have as few singles as yours, or fewer?",
            """
            Only `[2, 2, 2]` has none. Cut a row of six beads into three, to find its
            probability.""",
        ],
        solution=r"""
            Only `[2, 2, 2]` has no singles. It is one of the $\binom52 = 10$ cuttings, so the
            p-value is $1/10$.""",
        code="answer = 0.1",
        mistakes=[
            Mistake("1/3", "The three states aren't equally likely."),
            Mistake("9/10", "That is the share of the runs that are *less* odd than yours."),
        ],
        remark="""
            Even the oddest snapshot stays above 0.05. So small a box can never reject the
            kernel.""",
    ),
    "unseen-monomers": NumberExercise(
        right=lambda: unseen_monomers(beads=250, clusters=70),
        absolute_tolerance=0.5,
        called="n_1 single monomer bead",
        hint=[
            "Call the number of singles $n$. They count in both totals.",
            "So $k = 70 + n$ and $N = 250 + n$. Put those in, and solve for $n$.",
        ],
        solution=r"""
            We need $n\,(249 + n) = (70 + n)(69 + n)$. The $n^2$ cancels, which leaves
            $249 n = 4830 + 139 n$. So $n = 4830/110 \approx 44$.""",
        code="answer = 44",
        mistakes=[
            Mistake(70 * 69 / 249, "That leaves the singles out of $k$ and $N$. They are in both."),
            Mistake(70 + 44, "That is the whole of $k$. How many of those are singles?"),
        ],
        remark="""
            Those were the larger clusters of the run above, which had 50 singles. The estimate
            assumes the kernel, so it can't then be used to test that kernel.""",
    ),
}

GUESSES = {
    "one-photograph": NumberGuess(
        question="""
            How many times as likely is the photograph with the constant kernel as with the
            additive one?""",
        right=odds_on_the_photo,
        low=0.001,
        high=10**6,
        log=True,
        why="""
            About 400 times. Forty-three clusters say far more than one box of four monomers
            did.""",
    ),
    "overlooked-singles": ChoiceGuess(
        question="""
            We compare the constant kernel, which made the data, with $1/s + 1/g$. What will the
            verdict be?""",
        options=[
            "The constant kernel still wins",
            "Neither kernel fits",
            "The other wins, and fits well",
        ],
        right=verdict_on_the_overlooked,
        why="""
            The wrong kernel wins by hundreds to one, and it fits. It, too, makes singles
            scarce, so it explains the missing ones very well.""",
    ),
}
