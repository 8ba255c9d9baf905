"""The tour."""

from fractions import Fraction

import aggwidgets as aw

from ... import ChoiceGuess, Mistake, NumberExercise, NumberGuess


def singles(kernel: str) -> float:
    return aw.solve(kernel, N=100, t=60).mean[1]


EXERCISES = {
    "two-dimers": NumberExercise(
        right=lambda: aw.solve("constant", 4, 2, precision="rational").probability([2, 2]),
        given={"N": 4, "t": 2, "k": 2},
        hint=[
            """
            What does the box hold after the first merge? It makes no difference which pair that
            was.""",
            """
            There is a cluster of two, D, and two singles, a and b. List the pairs that can
            merge next, and see which of them you need.""",
        ],
        solution=r"""
            The first merge always leaves a cluster of two, D, and two singles, a and b. The
            second joins one of three pairs, Da, Db or ab, each as likely as the others. Only ab
            leaves two clusters of size 2, so the probability is $\frac{1}{3}$.""",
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
}

GUESSES = {
    "singles-left": NumberGuess(
        question="""
            A hundred particles drift about. Sixty times over, two things meet at random and
            stick: two particles, two clumps, or one of each. Forty things are left. On average,
            how many of them are still lone particles?""",
        right=lambda: singles("constant"),
        low=0,
        high=40,
        why="""
            About 16. Each merge picks 2 of the things in the box, so a lone particle has sixty
            chances to be caught, and they get better as the box empties.""",
    ),
    "sticky-giants": ChoiceGuess(
        question="""
            Now let large clusters be more likely to merge than small ones. After the same 60
            merges, how many singles are left?""",
        options=["Fewer than before", "As many as before", "More than before"],
        right=lambda: (
            "More than before" if singles("additive") > singles("constant") else "Fewer than before"
        ),
        why="""
            More: about 22, where there were 16. The number of merges is fixed, and more of them
            are now spent on clusters that are large already. The singles are passed by.""",
    ),
}
