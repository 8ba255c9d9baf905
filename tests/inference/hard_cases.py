"""Seeded snapshots of piecewise and steep kernels, whose rates span up to 10⁸, with their ln P."""

import math

import numpy as np

import aggwidgets as aw


def hard_kernel(rng, t):
    slow, size, mass = f"1e-{rng.integers(1, 9)}", rng.integers(2, 5), rng.integers(4, 10)
    fast_if = [
        *[f"min(s,g) < {size}"] * 3,  # These run out of fast pairs, which blinds chains most.
        f"s == 1 or g == 1 or s == {size + 1} or g == {size + 1}",
        f"min(s,g) >= {size}",
        f"min(s,g) == {size}",
        f"max(s,g) <= {size}",
        f"s + g < {mass}",
        f"s + g >= {mass}",
        "s == g",
        f"abs(s - g) >= {size}",
    ]
    a = round(rng.uniform(4, 8) / math.log10(t), 1)
    steep = [f"(sg)^{a / 2}", f"(sg)^-{a / 2}", f"(s+g)^{a}", f"min(s,g)^-{a}", f"(s/g+g/s)^{a}"]
    return str(rng.choice([*(f"1 if {pair} else {slow}" for pair in fast_if), *steep]))


def hard_cases(seed, kernels):
    """Three snapshots for each kernel: the kernel, the state, and ln P by the master equation."""
    rng = np.random.default_rng(seed)
    for _ in range(kernels):
        t = int(rng.integers(30, 43))
        K, N = hard_kernel(rng, t), t + int(rng.choice([3, 5, 8, 12, 20]))
        truth = aw.solve(K, N, t, progress=False)
        runs = aw.simulate(K, N, t, runs=3, keep=True, seed=int(rng.integers(10**6)))
        for state in runs.states:
            yield K, state, math.log(truth.probability(state))
