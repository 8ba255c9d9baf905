"""Orderings in time."""

from fractions import Fraction

import aggwidgets as aw

from ... import ChoiceGuess, FormulaExercise, Mistake, NumberExercise, NumberGuess


def mean_last_step(g: int, t: int) -> Fraction:
    """The other t − (g − 1) merges may as well belong to one cluster."""
    words = list(aw.orderings([g, t - g + 2]))
    last = (max(step for step, cluster in enumerate(word, 1) if cluster == 0) for word in words)
    return Fraction(sum(last), len(words))


def larger_last() -> Fraction:
    words = list(aw.orderings([5, 3]))
    return Fraction(100 * sum(word[-1] == 0 for word in words), len(words))


EXERCISES = {
    "orderings-by-hand": NumberExercise(
        right=lambda: len(list(aw.orderings([3, 2, 2]))),
        called="W ordering way",
        given={"N": 7, "t": 4, "k": 3},
        hint=[
            "Write out one word. Which letters has it?",
            "They are A, A, B and C. Place B, and then C. What is left for A?",
        ],
        solution=r"""
            There are $2 + 1 + 1 = 4$ steps. B takes any of the four, C any of the other three, and
            A the two that are left: $4 \cdot 3 = 12$.""",
        code="answer = 12",
        mistakes=[
            Mistake(24, "The trimer's two merges can't swap: its history fixes their order."),
            Mistake(
                6, "The two dimers have different letters, and A's merges needn't be adjacent."
            ),
            Mistake(210, "A cluster of size $g$ takes $g - 1$ steps, not $g$."),
        ],
    ),
    "orderings-find-the-slip": NumberExercise(
        right=lambda: len(list(aw.orderings([5, 3]))),
        called="W ordering way",
        given={"N": 8, "t": 6, "k": 2},
        hint=[
            "What is being shuffled: monomers, or merges?",
            "Two clusters are left of eight monomers. How many merges have there been?",
        ],
        solution=r"""
            The formula has $t!$ on top, and the friend has $N!$. Two clusters are left of eight
            monomers, so $t = 6$, and $W_t = 6!/(4!\,2!) = 15$. Even with no rule on how often
            each appears, two letters make only $2^6 = 64$ words of length 6.""",
        code="answer = 15",
        mistakes=[
            Mistake(840, "The arithmetic is right. Are the right numbers put into the formula?"),
            Mistake(56, "That deals the eight monomers to the clusters. We are dealing steps."),
            Mistake(720, "$6!$ is right for the top. Each cluster's own merges keep their order."),
            Mistake(105, "Seven merges would leave a single cluster. How many leave two?"),
            Mistake(1, "The friend's denominator is right: $(g - 1)!$, not $g!$."),
        ],
    ),
    "orderings-of-trimers": FormulaExercise(
        right=lambda m: aw.count_orderings([3] * m),
        domain={"m": range(1, 9)},
        hint=[
            "How many merges does each trimer take? So what is $t$?",
            "There are $2m$ letters, in $m$ pairs of equal ones.",
        ],
        solution=r"""
            Each trimer takes two merges, so $t = 2m$, and each divides by $2!$. That gives
            $W_t = (2m)!/2^m$.""",
        code='answer = "(2m)! / 2^m"',
        mistakes=[
            Mistake("(3m)! / 2^m", "It is the steps that are shared out. How many are there?"),
            Mistake("(3m)! / 6^m", "That deals monomers. A trimer takes only two steps."),
            Mistake("2 m! / 2^m", "`2m!` means twice $m!$. Did you mean `(2m)!`?"),
            Mistake("(2m)! / 2", "Each of the $m$ trimers has its own $2!$."),
            Mistake(
                "(2m)! / (2^m m!)",
                "The trimers hold different monomers, so each has its own letter. See section 3.",
            ),
        ],
        remark="At $m = 2$, those are the widget's six rows.",
    ),
    "probability-by-counting": NumberExercise(
        right=lambda: aw.solve("constant", 8, 5, precision="rational").probability([3, 3, 2]),
        given={"N": 8, "t": 5, "k": 3},
        hint=[
            """
            There are 280 partitions. How many histories has each of the three clusters?""",
            "For the orderings, the letters are A, A, B, B and C.",
            r"""
            $Z$ is the product of the numbers of pairs at the five steps, and begins with
            $\binom82$.""",
        ],
        solution=r"""
            There are $8!/(3!\,3!\,2! \cdot 2!) = 280$ partitions, with $3 \cdot 3$ histories each,
            so $W_p = 2520$. Next, $W_t = 5!/(2!\,2!\,1!) = 30$, so $W = 75600$. And
            $Z = 28 \cdot 21 \cdot 15 \cdot 10 \cdot 6 = 529200$, which is seven times as much.""",
        code='answer = "1/7"',
        mistakes=[
            Mistake("2/7", "The two trimers are of equal size. Is $n_3!$ in your $W_p$?"),
            Mistake("1/14", "Divide by $n_3!$ once only: in $W_p$, and not in $W_t$."),
            Mistake("1/210", "That is $W_p/Z$. The clusters also take turns."),
            Mistake("1/63", "Each trimer has $x_3 = 3$ histories."),
            Mistake(
                "1/21", "Check that both trimers have an $x_3$, and that $Z$ has five factors."
            ),
        ],
        remark="You found that without listing any of the half a million ways.",
    ),
    "finishing-step": FormulaExercise(
        right=mean_last_step,
        domain={"g": range(2, 7), "t": range(1, 9)},
        where=lambda g, t: g - 1 <= t,
        hint=[
            """
            Turn it round: on average, how many merges come *after* the cluster's last?""",
            """
            Take one merge of another cluster, together with this cluster's $g - 1$. What is the
            chance that it is the last of those $g$?""",
        ],
        solution=r"""
            There are $t - (g - 1)$ other merges. Take one of them with the cluster's own $g - 1$.
            It is equally likely to hold any of those $g$ places, so it comes last with probability
            $1/g$. On average, then, $(t - g + 1)/g$ merges follow the cluster's last, which is at
            $$t - \frac{t - g + 1}{g} = \frac{(g - 1)(t + 1)}{g}.$$
            For the trimer in the picture that is 4, and for the cluster of four it is 4.5.""",
        code='answer = "(g - 1)(t + 1) / g"',
        mistakes=[
            Mistake("(t + 1) / 2", "That is the mean step of any one merge. We want the last."),
            Mistake("(t + 1) / g", "That is when it began, with its first merge."),
            Mistake("(g - 1) t / g", "Nearly. Try a dimer with $t = 1$: steps are counted from 1."),
            Mistake("g (t + 1) / (g + 1)", "A cluster of size $g$ has $g - 1$ merges, not $g$."),
        ],
        remark="A dimer dates from the middle of the run, on average. A large cluster is recent.",
    ),
}

GUESSES = {
    "finished-last": NumberGuess(
        question="""
            What is the chance, in per cent, that the cluster of five was the last to be
            finished?""",
        right=larger_last,
        low=0,
        high=100,
        why="""
            Two in three. The cluster of five needed four merges, and the trimer only two. Each
            of the six is equally likely to have been the last.""",
    ),
    "equal-clusters-take-turns": ChoiceGuess(
        question="""
            Two dimers, A and B, take one step each. Are AB and BA one ordering, or two?""",
        options=["One: we forgot to divide", "Two: the formula is right"],
        right=lambda: (
            "Two: the formula is right"
            if aw.count_ways([2, 2]) == 2 * aw.count_partitions([2, 2])
            else "One: we forgot to divide"
        ),
        why="""
            Two. A and B hold different monomers, so it makes a difference to the record which
            of them formed first.""",
    ),
}
