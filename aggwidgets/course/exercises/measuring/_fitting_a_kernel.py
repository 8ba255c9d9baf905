"""The true likelihood, and fitting a parameter."""

import math
from fractions import Fraction

import numpy as np

import aggwidgets as aw

from ... import ChoiceExercise, Mistake, NumberExercise, NumberGuess

# One simulated run of K = 4 + s + g, at N = 200 and t = 150.
SNAPSHOT = {1: 15, 2: 10, 3: 4, 4: 5, 5: 6, 6: 4, 7: 1, 8: 1, 9: 1, 11: 1, 19: 1, 25: 1}
CANDIDATES = {"a": "A(s + g)", "b": "A + s + g", "c": "(A s + A g)^2", "d": "(s + g)^A"}


def plausible_A() -> list[int]:
    """The values of A that the snapshot can't tell apart, the likeliest first."""
    kernels = [aw.kernel("constant_additive", A=A) for A in range(21)]
    ranking = aw.compare(aw.State(SNAPSHOT), kernels, runs=0, progress=False)
    return [int(fit.kernel.parameters["A"]) for fit in ranking.tied]


def mean_inverse_rate() -> Fraction:
    """From the true probability: the first two total rates are 10 and 9."""
    true = aw.solve("product", 5, 3, precision="rational").probability([4, 1])
    return Fraction(true * 10 * 9 / aw.count_ways([4, 1], "product"))


def step_back() -> Fraction:
    """The score of the ways through [2, 2, 2, 1]: any of its 3 pairs of dimers, at the rate 4."""
    through = aw.count_ways([2, 2, 2, 1], "product") * 3 * 4
    return Fraction(through, aw.count_ways([4, 2, 1], "product"))


def is_idle(formula: str) -> bool:
    one, two = (aw.solve(aw.kernel(formula, A=A), 8, 5).mean for A in (1, 2))
    return bool(np.allclose(one, two))


def sample(seed: int) -> "aw.State":
    return aw.merge_history("linear_chain", N=138, t=95, seed=seed).state(95)


def counted_peak() -> float:
    samples = [sample(seed) for seed in range(20)]

    def total(alpha: float) -> float:
        result = aw.predict(aw.kernel("linear_chain", alpha=alpha), N=138, t=95)
        return sum(math.log(result.probability(state)) for state in samples)

    return max((tenths / 10 for tenths in range(26)), key=total)


def reach_of_one() -> float:
    fitted = aw.fit(sample(0), "linear_chain", alpha=(-1, 4), seed=0, runs=0, progress=False)
    low, high = fitted.interval["alpha"]
    return (high - low) / 2


EXERCISES = {
    "average-over-ways": NumberExercise(
        right=mean_inverse_rate,
        called="E 1/R",
        hint=[
            """
            Which state does each kind of way leave at its third merge, and what is its total
            rate?""",
            """
            Three quarters of the score leave `[3, 1, 1]`, with $R = 7$. The rest leave
            `[2, 2, 1]`, with $R = 8$.""",
        ],
        solution=r"""
            The average is $\frac34 \cdot \frac17 + \frac14 \cdot \frac18 = \frac{31}{224}$.
            With $W = 5 \cdot 96$, that gives
            $P = \frac{480}{90} \cdot \frac{31}{224} = \frac{31}{42}$.""",
        code='answer = "31/224"',
        mistakes=[
            Mistake(
                "23/168",
                """
                That counts the 12 and the 6 histories alike. Draw them by their scores.""",
            ),
            Mistake(
                "31/42", "That is the probability of the state. We asked only for the average."
            ),
        ],
        remark="""
            It is larger than the other state's, 11/84. So the counting method gives `[4, 1]`
            too little.""",
    ),
    "one-step-back": NumberExercise(
        right=step_back,
        hint=[
            """
            First choose the cluster. There have been four merges: how many belong to the
            cluster of four?""",
            """
            Then choose the split. Of its total score of 96, how much has the last merge 2 and
            2?""",
        ],
        solution=r"""
            The cluster of four made the last merge with the probability $\frac34$. It splits
            into two dimers with the probability $24/96$. Together that is $\frac{3}{16}$.""",
        code='answer = "3/16"',
        mistakes=[
            Mistake(
                "1/4",
                """
                That is the chance of the split, or else it uses the constant kernel's
                histories. Both choices count, by their scores.""",
            ),
            Mistake("1/7", "A cluster is chosen by its share of the *merges*, $(g-1)/t$."),
        ],
    ),
    "samples-for-an-interval": NumberExercise(
        right=lambda: 20 * (0.19 / 0.05) ** 2,
        tolerance=0.1,
        called="sample",
        bound=">",
        hint=[
            """
            Compare the intervals from one sample and from twenty. How does the width go with
            the number?""",
            """
            It falls as one over the root of the number, as an error of sampling does.""",
        ],
        solution="""
            The interval must be $0.19/0.05 = 3.8$ times as narrow, which takes $3.8^2$ times
            the samples: about 290.""",
        code="answer = 290",
        mistakes=[
            Mistake(76, "The width falls only as the root of the number of samples."),
        ],
    ),
    "likeliest-constant": NumberExercise(
        right=lambda: [plausible_A()[0], min(plausible_A())],
        called=["likeliest likely best", "smallest min minimum lowest"],
        hint=[
            """
            For each `A`, find
            `aw.predict(kernel, snapshot.N, snapshot.t).probability(snapshot)`.""",
            "Keep them in a dict. Then compare each with the largest, divided by 20.",
        ],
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
    "cannot-be-fitted": ChoiceExercise(
        right=lambda: [letter for letter, K in CANDIDATES.items() if is_idle(K)],
        options=CANDIDATES,
        called="undetermined unfitted unidentifiable",
        hint=[
            "A snapshot knows only the odds of the merges. What changes no odds?",
            "Look for an $A$ that can be taken out in front of the whole kernel.",
        ],
        solution="""
            In **a** and **c**, $A$ is only a constant factor, $A$ or $A^2$. It changes no
            probability of any state. In **b** and **d** it changes the ratios of the rates.""",
        code='answer = ["a", "c"]',
        mistakes=[
            Mistake(["a"], "That is one. Take $A$ out of the bracket in **c**."),
        ],
        remark="""
            `aw.fit` says so, rather than give a value. To measure such a factor you need a
            clock.""",
    ),
}

GUESSES = {
    "where-is-the-peak": NumberGuess(
        question=r"""
            The data are made with $\alpha = 1$. At which $\alpha$ will their likelihood, by the
            counting method, be highest?""",
        right=counted_peak,
        low=0,
        high=2.5,
        why="""
            At about 1.4. That isn't bad luck: other sets of twenty samples overshoot too.""",
    ),
    "interval-of-one-sample": NumberGuess(
        question="""
            With twenty samples, the interval reaches about 0.19 to each side of the best value.
            How far will it reach with only one?""",
        right=reach_of_one,
        low=0,
        high=4,
        why=r"""
            About 0.9, which is close to $\sqrt{20}$ times as far. One photograph of 43 chains
            says only that the power is somewhere from a half to two.""",
    ),
}
