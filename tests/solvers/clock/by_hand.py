"""The process from its definition, on tuples of sizes: the second road for the clock's tests."""

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

import aggwidgets as aw


def merges(K, sizes):
    rates = defaultdict(float)
    for i, j in combinations(range(len(sizes)), 2):
        rest = [s for place, s in enumerate(sizes) if place not in (i, j)]
        rates[tuple(sorted([*rest, sizes[i] + sizes[j]]))] += K(sizes[i], sizes[j])
    return {state: rate for state, rate in rates.items() if rate}


def generator(kernel, start):
    """The states that can be reached, and Q with dP/dt̃ = QP."""
    K, states, moves = aw.kernel(kernel), [tuple(sorted(aw.State(start).sizes))], []
    for state in states:
        moves.append(merges(K, state))
        states += [new for new in moves[-1] if new not in states]
    Q = np.zeros((len(states),) * 2)
    for i, rates in enumerate(moves):
        for new, rate in rates.items():
            Q[states.index(new), i] = rate / sum(states[0])
    return states, Q - np.diag(Q.sum(axis=0))


def at_time(kernel, start, time):
    """{state: probability}, by squaring a short step's Taylor series, whose terms are positive."""
    states, Q = generator(kernel, start)
    fastest = -Q.diagonal().min()
    halvings = max(0, int(np.log2(fastest * time + 1e-9)) + 2)
    h, term = time / 2**halvings, np.eye(len(Q))
    step, shifted = term.copy(), h * (Q + fastest * term)
    for n in range(1, 50):
        term = term @ shifted / n
        step += term
    step *= np.exp(-fastest * h)
    for _ in range(halvings):
        step, h = step @ step, 2 * h
        np.fill_diagonal(step, np.exp(h * Q.diagonal()))
    return dict(zip(states, step[:, 0], strict=True))


def after(kernel, start, t):
    K, layer = aw.kernel(kernel), {tuple(sorted(aw.State(start).sizes)): 1.0}
    for _ in range(t):
        following = defaultdict(float)
        for state, P in layer.items():
            rates = merges(K, state)
            for new, rate in rates.items():
                following[new] += P * rate / sum(rates.values())
        layer = following
    return layer


class Statistics:
    def __init__(self, P):
        self.states, self.P = list(P), np.array(list(P.values()))
        self.N = N = sum(self.states[0])
        self.n = np.array([[Counter(state)[s] for s in range(N + 1)] for state in self.states])
        self.mean = self.P @ self.n
        self.covariance = (self.n - self.mean).T * self.P @ (self.n - self.mean)
        self.largest = np.bincount([max(state) for state in self.states], self.P, N + 1)
        self.clusters = np.bincount(self.n.sum(axis=1), self.P, N + 1)

    def check(self, result, rtol=1e-9):
        """Every quantity of an exact result."""
        close = dict(rtol=rtol, atol=1e-22)  # noqa: C408
        np.testing.assert_allclose(result.mean, self.mean, **close)
        np.testing.assert_allclose(result.largest, self.largest, **close)
        np.testing.assert_allclose(result.clusters, self.clusters, **close)
        sizes = range(1, self.N + 1)
        found = [[result.covariance(s, g) for g in sizes] for s in sizes]
        np.testing.assert_allclose(found, self.covariance[1:, 1:], rtol=10 * rtol, atol=1e-12)
        found = [result.probability(state) for state in self.states]
        np.testing.assert_allclose(found, self.P, **close)
        for s in {1, 2, self.N // 2, self.N} & set(sizes):
            P = result.distribution(s)
            np.testing.assert_allclose(P, np.bincount(self.n[:, s], self.P, len(P)), **close)
