"""The compiled loops of `_ranked.py`, which explains the notation.

A batch of states is `excess[i, :runs[i]]`, descending, with `count[i, :runs[i]]` clusters each.
Indices are unsigned where it matters, which spares Numba a test for negative ones.
"""

import math
from typing import Any

from ..._host._jit import jit, uintp
from ._layer import FAINT


@jit()
def list_states(excess: Any, count: Any, runs: Any, last: int, size: int) -> None:
    """Fill rows 1..size with the states that follow row `last`, in falling order of rank."""
    for row in range(1, size + 1):
        d, m, j = runs[last], 0, 0
        for i in range(d):
            excess[row, i], count[row, i] = excess[last, i], count[last, i]
        # Find the smallest cluster that can shrink, with no later one growing past it.
        while True:
            d -= 1
            e, n = excess[row, d], count[row, d]
            if (e - 1) * (j + 1) >= m + e:
                break
            m, j = m + n * e, j + n
        count[row, d] = n - 1
        d += n > 1
        # Share the excess m among j clusters, as unevenly as that allows.
        m, j = m + e, j + 1
        full = m // (e - 1)
        rest = m - full * (e - 1)
        excess[row, d], count[row, d] = e - 1, full
        d, j = d + 1, j - full
        excess[row, d], count[row, d] = rest, 1
        d, j = d + (rest > 0), j - (rest > 0)
        excess[row, d], count[row, d] = 0, j
        runs[row] = d + (j > 0)
        last = row


@jit()
def tally(excess: Any, count: Any, runs: Any, weights: Any, table: Any, gaps: Any) -> None:
    """Add each weight to table[e, n], and to gaps[e, f + 1] where nothing lies between e and f."""
    for row in range(len(weights)):
        above = len(table)
        for i in range(runs[row]):
            e = excess[row, i]
            table[uintp(e), uintp(count[row, i])] += weights[row]
            gaps[uintp(above), uintp(e + 1)] += weights[row]
            above = e
        gaps[above, 0] += weights[row]


@jit()
def push(
    excess: Any,
    count: Any,
    runs: Any,
    weights: Any,
    spare: int,
    K: Any,
    in_logs: bool,
    Q: Any,
    J: int,
    following: Any,
    scratch: Any,
    rates: Any,
) -> int:
    """Share each weight out among the state's successors. Returns a dead end's row, or -1.

    Q is flat: Q[e, m, j] is Q[e·page + z], with z = m·J + j. A cluster adds e·J + 1 to z.
    """
    page = len(Q) // len(K)
    e, z, above, ranks = scratch[0], scratch[1], scratch[2], scratch[3]
    n = rates[0]
    rate = rates[1]
    for row in range(len(weights)):
        if weights[row] == 0:
            continue
        d = runs[row]
        z[d] = 0
        for i in range(d - 1, -1, -1):
            e[i], n[i] = excess[row, i], count[row, i]
            z[i] = z[i + 1] + count[row, i] * (e[i] * J + 1)
        n[d - 1] += spare
        # Runs larger than the new cluster see one more excess and one cluster fewer after them.
        above[0] = 0
        for i in range(d):
            at = e[i] * page + J - 1
            above[i + 1] = above[i] + Q[uintp(at + z[i])] - Q[uintp(at + z[i + 1])] * (i < d - 1)

        fastest = -math.inf
        if in_logs:
            for b in range(d):
                for a in range(b + (n[b] > 1)):
                    fastest = max(fastest, K[e[a], e[b]])
            if fastest == -math.inf:
                return row

        found, R, below = 0, 0.0, 0
        for b in range(d - 1, -1, -1):
            e_b = e[uintp(b)]
            z_b = e_b * J + 1
            # Runs smaller than b are as they were, and those from b up to a have lost b.
            between = below
            for a in range(b, -1, -1):
                e_a = e[uintp(a)]
                between -= Q[uintp(e_a * page + z[uintp(a + 1)] - z_b * (a < b))]
                pairs = n[uintp(b)] * (n[uintp(a)] if a < b else (n[uintp(b)] - 1) / 2)
                value = K[uintp(e_a), uintp(e_b)]
                if pairs > 0 and value > -math.inf:
                    # Runs from a up to the new cluster have lost both.
                    e_new, lost = e_a + e_b + 1, z_b + e_a * J + 1
                    rank = between + Q[uintp(e_a * page + z[uintp(a)] - lost)]
                    i = a
                    while i > 0 and e[uintp(i - 1)] < e_new:
                        at = e[uintp(i - 1)] * page - lost
                        rank += Q[uintp(at + z[uintp(i - 1)])] - Q[uintp(at + z[uintp(i)])]
                        i -= 1
                    at = e_new * page + z[uintp(i)]
                    rank += Q[uintp(at + J - 1)] - Q[uintp(at - lost)] + above[uintp(i)]
                    value = pairs * (math.exp(value - fastest) if in_logs else value)
                    ranks[uintp(found)], rate[uintp(found)] = rank, value
                    found, R = found + 1, R + value
                between += Q[uintp(e_a * page + z[uintp(a)] - z_b)]
            below += Q[uintp(e_b * page + z[uintp(b)])] - Q[uintp(e_b * page + z[uintp(b + 1)])]

        share = weights[row] / R
        for i in range(found):
            following[uintp(ranks[i])] += max(share * rate[i], FAINT)
    return -1
