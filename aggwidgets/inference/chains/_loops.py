"""The compiled loops: chains that undo a state's merges, and the guide that steers them.

`_plain.py` undoes merges by the weights y_g. Any other positive u_g will do. With

    b_g = Σ_h ½ K(h, g−h) u_h u_{g−h} / u_g,    S = Σ n_g b_g,

split a cluster with probability b_g/S, into h and g − h in proportion to the terms of b_g, and
multiply the chain's weight by S/R. On changing to other u_g, multiply it by Π (new/old)^{n_g}.
The mean weight stays unbiased. Its spread is least if P(Ω) ∝ Π u_g^{n_g}/n_g! at each step.
"""

import math
from typing import Any

import numpy as np

from ..._host._jit import jit
from ...formulas._arrays import Floats
from ._rates import LEAST_TOTAL

_helper = jit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
_LEAST_SHARE = 1e-40  # Of g − 1, for b_g: a wrong guide must not stop a size from splitting.


@jit()
def guide_row(
    log_splits: Floats,
    log_u: Floats,
    b: Floats,
    old_log_u: Floats,
    old_b: Floats,
    drift: Floats,
    span: float,
) -> None:
    """Fill ln u_g and b_g by one implicit step of Δ ln u_g = span · (b_g − (g−1)) + drift_g.

    An infinite span gives b_g = g − 1, which is Eq. (31) for y_g.
    """
    log_u[1], b[1] = 0.0, 0.0
    for g in range(2, len(b)):
        at, top, total = (g - 1) ** 2 // 4 - 1, -np.inf, 0.0
        for h in range(1, g // 2 + 1):
            top = max(top, log_splits[at + h] + log_u[h] + log_u[g - h])
        if top == -np.inf:
            log_u[g], b[g] = top, 0.0
            continue
        for h in range(1, g // 2 + 1):
            term = log_splits[at + h] + log_u[h] + log_u[g - h] - top
            if term > -40:
                total += math.exp(term)
        log_gain, log_b = top + math.log(total), math.log(g - 1)
        if span < np.inf:
            # The trapezoid rule would ring at the large sizes, so they lean on the new b_g.
            new = max(span / 2, span - 1 / (g - 1))
            known = old_log_u[g] + (span - new) * old_b[g] - span * (g - 1)
            # ln b + new · b = goal. Newton's method comes down to the root from above.
            goal = log_gain - known - (drift[g] - g * drift[1])
            log_b = math.log(max(goal + math.log(new), 1.0) / new)
            for _ in range(6):
                rise = new * math.exp(log_b)
                log_b -= (log_b + rise - goal) / (1 + rise)
            log_b = max(log_b, math.log(_LEAST_SHARE * (g - 1)))
        log_u[g], b[g] = log_gain - log_b, math.exp(log_b)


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
) -> tuple[float, float, int]:
    """Undo some merges of one chain. Gives the ln of its gain in weight, R, and the sizes used."""
    R = highest = _total_rate(K, size, n, used)
    gain = S = 0.0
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
        change, next_S = K[h, g - h], b[h] + b[g - h]
        for i in range(used):
            s = size[i]
            change += n[i] * (K[h, s] + K[g - h, s] - K[g, s])
            next_S += n[i] * b[s]
        used = _add(g - h, size, n, _add(h, size, n, used))
        R += change
        highest = max(highest, R)
        if highest > 1e5 * R:  # The subtractions have left too few digits.
            R = highest = _total_rate(K, size, n, used)
        if R < LEAST_TOTAL:
            return np.nan, R, used
        gain += math.log(S / R)
        S = next_S
    return gain, R, used


@jit()
def run_chains(
    K: Floats,
    log_splits: Floats,
    log_u: Floats,
    b: Floats,
    stops: Any,
    size: Any,
    n: Floats,
    start: int,
    rng: Any,
    mean_n: Floats,
    mean_R: Floats,
) -> tuple[float, float]:
    """Take chains from step stops[-1] to 0, by row e of the guide from stops[e + 1] to stops[e].

    Each row of `size` and `n` is a chain, with its first `start` places in use. The chains' mean
    state and total rate at each stop are added to `mean_n` and `mean_R`.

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
                K, log_splits, log_u[e], b[e], size[c], n[c], used[c], merges, rng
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
            mean_R[e] += weight[c] / total * R[c]
            for i in range(used[c]):
                mean_n[e, size[c, i]] += weight[c] / total * n[c, i]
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
