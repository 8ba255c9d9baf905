"""The compiled loops: chains that undo a state's merges. `_twin.py` has them in NumPy.

`_plain.py` undoes merges by the weights y_g. Any other positive u_g will do. With

    b_g = Σ_h ½ K(h, g−h) u_h u_{g−h} / u_g,    S = Σ n_g b_g,

split a cluster with probability b_g/S, into h and g − h in proportion to the terms of b_g, and
multiply the chain's weight by S/R. On changing to other u_g, multiply it by Π (new/old)^{n_g}.
The mean weight stays unbiased. Its spread is least if P(Ω) ∝ Π u_g^{n_g}/n_g! at each step.
"""

import math
from typing import Any

import numpy as np

from ..._host import Slices
from ..._host._jit import jit
from ...counting._state import State
from ...formulas._arrays import Floats
from ._guide import Guide, Run, guide_row
from ._rates import LEAST_TOTAL, Rates

_helper = jit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
compiled_guide_row = jit()(guide_row)


def run_groups(
    rates: Rates, state: State, guide: Guide, groups: int, chains: int, rng: np.random.Generator
) -> Slices[Run]:
    """Run independent groups of chains back to the monomers."""
    counts, tables = state.counts, (rates.table, rates.log_splits, guide.log_u, guide.b)
    room = min(len(rates.table), math.isqrt(2 * state.N) + 1)  # D distinct sizes weigh over D²/2.
    size, n = np.zeros((chains, room), np.uint32), np.zeros((chains, room))
    (values, variances), (path, exposed) = np.zeros((2, groups)), np.zeros((2, *guide.b.shape))
    start = np.array([*counts.items()]).T
    for group in range(groups):
        size[:, : len(counts)], n[:, : len(counts)] = start
        values[group], variances[group] = _run_chains(
            *tables, guide.stops, size, n, len(counts), rng, path, exposed
        )
        if math.isnan(values[group]):
            raise rates.too_extreme()
        yield group + 1, groups
    return Run(values, variances.mean(), path / groups, exposed)


@_helper
def _total_rate(K: Floats, size: Any, n: Any, used: int) -> float:
    R = 0.0
    for i in range(used):
        row = (n[i] - 1) / 2 * K[size[i], size[i]]
        for j in range(i):
            row += n[j] * K[size[i], size[j]]
        R += n[i] * row
    return R


@_helper
def _add(s: int, size: Any, n: Any, used: int) -> int:
    for i in range(used):
        if size[i] == s:
            n[i] += 1
            return used
    size[used], n[used] = s, 1
    return used + 1


@_helper
def _undo(
    K: Floats,
    log_splits: Floats,
    log_u: Floats,
    b: Floats,
    size: Any,
    n: Any,
    used: int,
    merges: int,
    rng: Any,
    exposed: Floats,
) -> tuple[float, float, int]:
    """Undo some merges of one chain. Gives the ln of its gain in weight, R, and the sizes used."""
    R = highest = _total_rate(K, size, n, used)
    gain, factor, S = 0.0, 1.0, 0.0
    for i in range(used):
        S += n[i] * b[size[i]]
    for _ in range(merges):
        left, chosen = rng.random() * S, 0
        for i in range(used):
            if size[i] > 1:
                chosen = i
                left -= n[i] * b[size[i]]
                if left < 0:
                    break
        g, h = np.int64(size[chosen]), 1
        if g > 3:
            at, left = (g - 1) ** 2 // 4 - 1, rng.random() * b[g]
            for part in range(1, g // 2 + 1):
                term = math.exp(log_splits[at + part] + log_u[part] + log_u[g - part] - log_u[g])
                if term > 0:
                    h, left = part, left - term
                    if left < 0:
                        break
        n[chosen] -= 1
        if n[chosen] == 0:
            used -= 1
            size[chosen], n[chosen] = size[used], n[used]
        gained, others, next_S = K[h, g - h], R, b[h] + b[g - h]
        for i in range(used):
            s = size[i]
            gained += n[i] * (K[h, s] + K[g - h, s])
            others -= n[i] * K[g, s]
            next_S += n[i] * b[s]
        R = others + gained
        if exposed[0] * max(others, 1e-9 * R) < R:
            exposed[:] = 0
            for i in range(used):
                exposed[size[i]] = n[i]
            exposed[0], exposed[g] = R / max(others, 1e-9 * R), exposed[g] + 1
        used = _add(g - h, size, n, _add(h, size, n, used))
        highest = max(highest, R)
        if highest > 1e5 * R:  # The subtractions have left too few digits.
            R = highest = _total_rate(K, size, n, used)
        if R < LEAST_TOTAL:
            return np.nan, R, used
        if 1e-50 < factor < 1e50 and 1e-50 * R < S < 1e50 * R:  # A product is quicker than a log.
            factor *= S / R
        else:
            gain, factor = gain + math.log(factor) + math.log(S) - math.log(R), 1.0
        S = next_S
    return gain + math.log(factor), R, used


@jit()
def _run_chains(
    K: Floats,
    log_splits: Floats,
    log_u: Floats,
    b: Floats,
    stops: Any,
    size: Any,
    n: Floats,
    start: int,
    rng: Any,
    path: Floats,
    exposed: Floats,
) -> tuple[float, float]:
    """Take chains from step stops[-1] to 0, by row e of the guide from stops[e + 1] to stops[e].

    Each row of `size` and `n` is a chain, with its first `start` places in use. `path` and
    `exposed` are filled in, as `Run` describes them.

    Returns:
        ln F(Ω)/N!, or NaN if R underflows; and the weights' relative variance, summed over draws.
    """
    chains = len(size)
    used, copies = np.full(chains, start), np.zeros(chains, np.int64)
    logs, weight, R = np.zeros(chains), np.zeros(chains), np.zeros(chains)
    result = variance = 0.0
    for i in range(start):
        result += n[0, i] * log_u[-1, size[0, i]]
    for e in range(len(b) - 1, -1, -1):
        top, merges = -np.inf, stops[e + 1] - stops[e]
        for c in range(chains):
            gain, R[c], used[c] = _undo(
                K, log_splits, log_u[e], b[e], size[c], n[c], used[c], merges, rng, exposed[e]
            )
            if math.isnan(gain):
                return gain, gain
            for i in range(used[c]):
                gain += n[c, i] * ((log_u[e - 1, size[c, i]] if e else 0) - log_u[e, size[c, i]])
            logs[c] += gain
            top = max(top, logs[c])
        total = squares = 0.0
        for c in range(chains):
            logs[c] -= top
            weight[c] = math.exp(logs[c])
            total, squares = total + weight[c], squares + weight[c] ** 2
        result += top
        for c in range(chains):
            path[e, 0] += weight[c] / total * R[c]
            for i in range(used[c]):
                path[e, size[c, i]] += weight[c] / total * n[c, i]
        if e and total**2 > squares * chains / 2:
            continue
        # Half of the chains have gone to waste, so draw them afresh from the heavy ones.
        result += math.log(total / chains)
        variance += chains * squares / total**2 - 1
        reached, given = rng.random(), 0
        for c in range(chains):
            reached += weight[c] / total * chains
            upto = chains if c == chains - 1 else min(int(reached), chains)
            copies[c], given, logs[c] = upto - given, upto, 0.0
        heavy = 0
        for c in range(chains):
            if copies[c] == 0:
                while copies[heavy] < 2:
                    heavy += 1
                copies[heavy] -= 1
                used[c] = used[heavy]
                for i in range(used[c]):
                    size[c, i], n[c, i] = size[heavy, i], n[heavy, i]
    return result, variance
