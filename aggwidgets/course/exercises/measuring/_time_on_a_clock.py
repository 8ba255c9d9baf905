"""The number of clusters, and their sizes, at a clock time."""

import math
from fractions import Fraction

import aggwidgets as aw

from ... import ChoiceGuess, FormulaExercise, Mistake, NumberExercise, SketchGuess
from .._calculus import root


def additive_time(theta: Fraction) -> float:
    return aw.mean_field("additive", theta.denominator, theta.numerator).time


def mean_wait(kernel: str, N: int) -> Fraction:
    return Fraction(aw.gel_time(kernel, N, share=1).mean).limit_denominator(999)


def median_end(N: int) -> float:
    def finished(time: float) -> float:
        return float(aw.solve("additive", N, time=time).clusters[1]) - 0.5

    return root(finished, 0.1, 20)


def slow_run() -> str:
    """Do the runs that have two clusters at a late time differ from those at an early one?"""
    early, late = (aw.solve("additive", 5, time=time) for time in (0.5, 5))
    shares = [result.probability([4, 1]) / result.clusters[2] for result in (early, late)]
    if math.isclose(*shares):
        return "It makes no difference"
    return "The slow one is more lopsided" if shares[1] > shares[0] else "The quick one is"


EXERCISES = {
    "three-on-the-clock": NumberExercise(
        right=lambda: mean_wait("additive", 3),
        called="T t",
        given={"N": 3},
        hint=[
            "There are two waits. Each has the mean $N/R$.",
            """
            Three singles have three pairs of rate 2. Then a dimer and a single have one pair,
            of rate 3.""",
        ],
        solution=r"""
            The first wait is $3/6$, and the second is $3/3$. Together that is $\frac32$.""",
        code='answer = "3/2"',
        mistakes=[
            Mistake(
                "1/2",
                """
                Either you have only the first wait, or you used $1/R$. A pair merges at the
                rate $K/N$.""",
            ),
            Mistake(4, "That is for the constant kernel."),
        ],
        remark="Two thirds of it is the last merge.",
    ),
    "additive-clock-time": FormulaExercise(
        right=additive_time,
        domain={"theta": [Fraction(j, 10) for j in range(1, 10)]},
        hint=[
            "With $j$ clusters, the mean wait is $N/R$. What is that here?",
            r"""
            Add up $1/(j-1)$ from $j = k + 1$ to $N$. That is nearly $\int dj/j$, and
            $k/N = 1 - \theta$.""",
        ],
        solution=r"""
            With $j$ clusters, the mean wait is $N/R = 1/(j-1)$. So $$\sum_{j=k+1}^{N}
            \frac{1}{j-1} \approx \int_k^N \frac{dj}{j} = \ln \frac{N}{k},$$ and
            $k/N = 1 - \theta$ gives $\tilde t = -\ln(1 - \theta)$.""",
        code='answer = "-ln(1 - theta)"',
        mistakes=[
            Mistake("2 theta / (1 - theta)", "That is the constant kernel's. Here $R$ differs."),
            Mistake("theta", "That holds only at first. The waits grow as the clusters get fewer."),
            Mistake("ln(1 - theta)", "That is negative. Which is the integral's upper limit?"),
            Mistake("-ln(theta)", r"The share of clusters left, $k/N$, is $1 - \theta$."),
            Mistake("1 - exp(-theta)", r"That is the inverse: $\theta$ in terms of $\tilde t$."),
        ],
        remark=r"Smoluchowski's equations said the same: $1 - \theta = e^{-\tilde t}$.",
    ),
    "mean-clusters-by-the-clock": FormulaExercise(
        right=lambda N, T: aw.solve("additive", N, time=float(T)).mean.sum(),
        domain={"N": range(2, 8), "T": [Fraction(j, 4) for j in range(1, 7)]},
        tolerance=1e-7,
        called="k cluster",
        hint=[
            "How many of the imagined nuclei are left, on average?",
            r"That number, $(N-1)\,e^{-\tilde t}$, is the mean of $k - 1$.",
        ],
        solution=r"""
            Each of the $N - 1$ nuclei is left with the probability $e^{-\tilde t}$, and $k$ is
            one more than their number. So $\langle k \rangle = 1 + (N-1)\,e^{-\tilde t}$.""",
        code='answer = "1 + (N - 1) exp(-T)"',
        mistakes=[
            Mistake(
                "N exp(-T)",
                """
                That is Smoluchowski's. It tends to 0, but a real box always keeps one cluster.""",
            ),
            Mistake("(N - 1) exp(-T)", "That is the mean of $k - 1$."),
        ],
        remark="""
            It ends at one cluster, where Smoluchowski's ends at none. The two differ by less
            than 1 at all times.""",
    ),
    "seconds-in-a-unit": NumberExercise(
        right=lambda: round(90 / aw.mean_field("constant", N=400, t=300).time),
        called="second sec s",
        hint=[
            "A quarter as many clusters means a mean size of 4.",
            r"The mean size is $1 + \tilde t/2$. Which $\tilde t$ are the 90 seconds?",
        ],
        solution=r"""
            $1 + \tilde t/2 = 4$ gives $\tilde t = 6$. So one unit is $90/6 = 15$ seconds.""",
        code="answer = 15",
        mistakes=[
            Mistake(6, r"That is $\tilde t$ at 90 seconds. How long is one unit?"),
            Mistake("45/4", "The mean size starts from 1, and not from 0."),
            Mistake("45/2", r"4 is the mean size. Which $\tilde t$ gives that mean size?"),
            Mistake(30, r"The mean size grows by $\frac12$ in each unit."),
        ],
        remark="""
            One timed photograph fixes the constant factor in the kernel, and so every other
            time.""",
    ),
    "half-are-finished": FormulaExercise(
        right=median_end,
        domain={"N": range(2, 10)},
        tolerance=1e-7,
        hint=[
            "The run is over when $k = 1$. What is $P(1)$?",
            r"""
            All $N - 1$ nuclei must have decayed, so $(1 - e^{-\tilde t})^{N-1} = \frac12$.
            Solve that for the time.""",
        ],
        solution=r"""
            We need $(1 - e^{-\tilde t})^{N-1} = \frac12$. So
            $e^{-\tilde t} = 1 - 2^{-1/(N-1)}$, and
            $$\tilde t = -\ln\left(1 - 2^{-1/(N-1)}\right).$$""",
        code='answer = "-ln(1 - 2^(-1/(N - 1)))"',
        mistakes=[
            Mistake("-ln(1 - 2^(-1/N))", "There are $N - 1$ merges, and so $N - 1$ nuclei."),
            Mistake("ln(N)", "That is when Smoluchowski has one cluster left. Use $P(k)$."),
            Mistake("ln(2)", "That is when half of the merges are over, in one box."),
        ],
        remark=r"""
            For a large box that is $\ln N + 0.37$. A million times as many monomers take only
            14 units longer.""",
    ),
}

GUESSES = {
    "sketch-clusters-at-a-time": SketchGuess(
        question="""
            Repeat the experiment many times. Sketch the chance, in per cent, of finding 1, 2,
            3, … clusters when the stopwatch rings.""",
        x=range(1, 10),
        right=lambda: 100 * aw.solve("constant", 20, time=8).clusters[1:10],
        x_label="clusters k",
        y_label="chance, %",
        high=100,
        why="""
            Four clusters are the likeliest, but they come in only one run of three. Anything
            from 2 to 7 is quite possible.""",
    ),
    "a-slow-run": ChoiceGuess(
        question="""
            Two boxes have the additive kernel, and each now holds two clusters. One got there
            quickly, and the other took ten times as long. Which is likelier to have a lopsided
            pair?""",
        options=["The slow one is more lopsided", "The quick one is", "It makes no difference"],
        right=slow_run,
        why="""
            Neither. With this kernel every state of a step is left equally fast, so being slow
            is pure luck, and says nothing of the sizes.""",
    ),
}
