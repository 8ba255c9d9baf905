"""Merges and breaks from their definitions, on tuples of sizes: the second road for these tests."""

from collections import defaultdict
from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import aggwidgets as aw
from tests.solvers.clock.by_hand import merges


def bond_rates(kernel, b):
    """F(s, g) for bonds, with the weights of Eq. (31)."""
    K = aw.kernel(kernel)

    @cache
    def y(g):
        return sum(K(h, g - h) * y(h) * y(g - h) for h in range(1, g)) / (2 * g - 2) if g > 1 else 1

    return lambda s, g: b * K(s, g) * y(s) * y(g) / y(s + g)


def partitions(N, least=1):
    yield (N,)
    for first in range(least, N // 2 + 1):
        yield from ((first, *rest) for rest in partitions(N - first, first))


def rates(kernel, F, N):
    """The partitions of N, and the rate of the move [to, from]."""
    K, F, states = cache(aw.kernel(kernel)), cache(aw.kernel(F)), list(partitions(N))
    W = np.zeros((len(states),) * 2)
    for i, state in enumerate(states):
        for new, rate in merges(K, state).items():
            W[states.index(new), i] += rate / N
        for place, g in enumerate(state):
            for h in range(1, g):
                new = tuple(sorted([*state[:place], *state[place + 1 :], h, g - h]))
                W[states.index(new), i] += F(h, g - h) / 2
    return states, W


def after_spans(spans, F, start):
    """{state: probability} after each (kernel, duration) in turn."""
    start, P = tuple(sorted(aw.State(start).sizes)), None
    most = len(start) if F == "0" else sum(start)
    for kernel, duration in spans:
        states, W = rates(kernel, F, sum(start))
        P = np.array([float(state == start) for state in states]) if P is None else P
        P = expm((W - np.diag(W.sum(axis=0))) * duration) @ P
    return {state: p for state, p in zip(states, P, strict=True) if len(state) <= most}


def at_rest(kernel, F, N):
    """By taking out one state at a time, with no subtraction (Grassmann, Taksar and Heyman)."""
    states, W = rates(kernel, F, N)
    for n in range(len(W) - 1, 0, -1):
        W[n, :n] /= W[:n, n].sum()
        W[:n, :n] += np.outer(W[:n, n], W[n, :n])
    P = np.ones(len(W))
    for n in range(1, len(W)):
        P[n] = W[n, :n] @ P[:n]
    return dict(zip(states, P / P.sum(), strict=True))


def mended_means(stages, N, t):
    """The mended weights' equations on every size, for (kernel, first merge, last merge) in turn.

    A merged cluster of more than N monomers counts as so many of size N.
    """
    g = np.arange(1, N + 1)

    def gains(K, x):
        return np.bincount((g[:, None] + g).ravel(), (K * np.outer(x, x) / 2).ravel())[1:]

    def slope(_, both, K):
        c, y = both.reshape(2, N)
        dc = gains(K, c)[:N] - c * (K @ c)
        dc[-1] += gains(K, c)[N:] @ (g + N) / N
        return np.append(dc, gains(K, y)[:N] - y * (K @ c - np.diag(K) / (2 * N))) / -dc.sum()

    both = np.tile(g == 1, 2).astype(float)
    for kernel, begin, end in stages:
        K = aw.kernel(kernel)(g[:, None], g)
        both = solve_ivp(slope, (begin / N, end / N), both, args=[K], rtol=1e-8, atol=1e-18).y[
            :, -1
        ]
    y, rest = np.append(0, both[N:]), np.ones(1)
    for _ in range(N - t - 1):
        rest = np.convolve(rest, y)[: N + 1]
    return (N - t) * y * rest[::-1] / (y @ rest[::-1])


def after_merges(kernels, start):
    """{state: probability} after one merge with each of the kernels in turn."""
    layer = {tuple(sorted(aw.State(start).sizes)): 1.0}
    for kernel in kernels:
        K, following = cache(aw.kernel(kernel)), defaultdict(float)
        for state, P in layer.items():
            moves = merges(K, state)
            for new, rate in moves.items():
                following[new] += P * rate / sum(moves.values())
        layer = following
    return layer
