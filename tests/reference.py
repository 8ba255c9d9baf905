"""The authors' numbers, and the process by brute force: second roads for the solvers' tests."""

import csv
import re
from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import numpy as np

FOLDER = Path(__file__).parent / "data" / "reference"


def reference_files(kind):
    """The "theory" or "simulated" files, each with kernel, N, t, runs, mean[s] and std[s]."""
    found = []
    for path in sorted(FOLDER.glob(f"{kind}_*.csv")):
        name = re.fullmatch(rf"{kind}_(\w+)_N(\d+)_t(\d+)(?:_runs(\d+))?", path.stem)
        N, t, runs = (int(number or 0) for number in name.groups()[1:])
        mean, std = np.zeros(N + 1), np.zeros(N + 1)
        rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        for row in rows:
            mean[int(row["s"])], std[int(row["s"])] = float(row["mean"]), float(row["std"])
        found.append(
            SimpleNamespace(kernel=name[1], N=N, t=t, runs=runs, mean=mean, std=std, rows=rows)
        )
    assert found
    return found


def brute_force(rate, sizes, t, normalise_each_step=True):
    """{descending sizes: probability} after t merges, by trying every pair of clusters.

    `rate(s, g)` gives ints or Fractions. Normalising only at the end gives Eq. (21) instead.
    """
    layer = {tuple(sorted(sizes, reverse=True)): Fraction(1)}
    for _ in range(t):
        following = defaultdict(Fraction)
        for state, p in layer.items():
            pairs = {
                (i, j): rate(state[i], state[j]) for i, j in combinations(range(len(state)), 2)
            }
            total = sum(pairs.values()) if normalise_each_step else 1
            for (i, j), weight in pairs.items():
                if weight:
                    rest = [s for n, s in enumerate(state) if n not in (i, j)]
                    merged = tuple(sorted([*rest, state[i] + state[j]], reverse=True))
                    following[merged] += p * weight / total
        layer = following
    total = sum(layer.values())
    return {state: p / total for state, p in layer.items()}


def moments(probabilities, s):
    """The mean and variance of n_s under `brute_force`'s answer."""
    mean = sum(p * state.count(s) for state, p in probabilities.items())
    return mean, sum(p * (state.count(s) - mean) ** 2 for state, p in probabilities.items())
