"""The plain twin of the compiled chains, to be read as a definition.

A way has the probability Π K / Π R, where R is the total rate of each state that it leaves. So

    P(Ω) = W(Ω) · (the mean of Π 1/R over the ways to Ω, each counted by its score Π K),

and such a way can be drawn backwards. With t merges left, the last one made a given cluster with
probability (g−1)/t, and it joined h to g − h in proportion to K(h, g−h) y_h y_{g−h}.
"""

import random
from collections.abc import Callable
from itertools import combinations
from math import factorial, log, prod
from statistics import fmean

from ...counting._state import State


def plain_log_likelihood(
    state: State, K: Callable[[int, int], float], chains: int, seed: int = 0
) -> float:
    """ln P(Ω), from independent chains. For a few dozen monomers: more would overflow a float.

    >>> from math import exp
    >>> round(exp(plain_log_likelihood(State([4, 1]), lambda s, g: s * g, 1000)), 2)  # 31/42
    0.74
    """
    rng, y = random.Random(seed), {1: 1.0}

    def terms(g: int) -> list[float]:
        return [K(h, g - h) * y[h] * y[g - h] / 2 for h in range(1, g)]

    def one_over_rates() -> float:
        sizes, product = list(state.sizes), 1.0
        for _ in range(state.t):
            [g] = rng.choices(sizes, weights=[size - 1 for size in sizes])
            [h] = rng.choices(range(1, g), weights=terms(g))
            sizes.remove(g)
            sizes += [h, g - h]
            product /= sum(K(*pair) for pair in combinations(sizes, 2))
        return product

    for g in range(2, max(state.sizes) + 1):
        y[g] = sum(terms(g)) / (g - 1)  # Eq. (31)
    shares = prod(y[g] ** n / factorial(n) for g, n in state.counts.items())
    W = shares * factorial(state.N) * factorial(state.t)
    return log(W * fmean(one_over_rates() for _ in range(chains)))
