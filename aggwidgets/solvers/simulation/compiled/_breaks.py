"""What the general loop does when clusters can break."""

from typing import Any

import numpy as np

from ._random import helper
from ._records import Breaking, Classes, Sizes32

ABOVE_UPDATE = 1 + 2.0**-50  # Covers four roundings.
ABOVE_SUM = 1 + 2.0**-38  # Covers a sum of 2^14 terms, and D ≤ √(2N) is below that.


@helper
def rate_of_breaks(breaking: Breaking, fill: Any, classes: Classes, D: int) -> float:
    """The total over all the clusters. NaN if F raised."""
    total = 0.0
    for i in range(D):
        g = classes.size[i]
        if breaking.total[g] != breaking.total[g] and fill(g) != 0:
            return np.nan
        total += classes.n[i] * breaking.total[g]
    return total


@helper
def choose_break(
    breaking: Breaking, fill: Any, classes: Classes, D: int, point: float, u: float
) -> tuple[int, int]:
    """The class at `point` in the sum of `rate_of_breaks`, and the smaller piece. 0 if F raised."""
    a, total = 0, classes.n[0] * breaking.total[classes.size[0]]
    while total <= point and a < D - 1:
        a += 1
        total += classes.n[a] * breaking.total[classes.size[a]]
    g: Any = np.int64(classes.size[a])
    if g > breaking.top and fill(g) != 0:
        return a, 0
    first, passed, left = breaking.first[g], 0, g // 2
    while left > 1:  # Bisection, with no branch to mispredict.
        half = left // 2
        passed += half * (breaking.marks[np.uintp(first + passed + half - 1)] <= g + u)
        left -= half
    return a, passed + 1


@helper
def break_up(classes: Classes, class_of: Sizes32, D: int, a: int, h: int, cache: Any) -> int:
    """Replace a cluster of class a by its pieces, and return the new number of classes.

    With a table the bounds U are kept up, as for a merge. With a cache they are left stale.
    """
    size, row, n, U, rate = classes.size, classes.row, classes.n, classes.U, classes.rate
    s: Any = np.int64(size[a])
    g = s - h
    n[a] -= 1
    if n[a] == 0:
        D -= 1
        class_of[size[D]] = a + 1
        class_of[s] = 0
        size[a], n[a], U[a] = size[D], n[D], U[D]
        row[a], row[D] = row[D], row[a]
    R_h = R_g = 0.0
    if cache is None:
        row_s, row_h, row_g = np.uintp(s), np.uintp(h), np.uintp(g)
        R_h = R_g = rate[row_h, row_g]
        for i in range(D):
            K_h, K_g = rate[row_h, row[i]], rate[row_g, row[i]]
            U[i] = (U[i] + (K_h + K_g)) * ABOVE_UPDATE - rate[row_s, row[i]]
            R_h += n[i] * K_h
            R_g += n[i] * K_g
    for piece, R in (h, R_h), (g, R_g):
        c: Any = np.int64(class_of[piece]) - 1
        if c < 0:
            c, D = D, D + 1
            size[c], n[c], class_of[piece] = piece, 0.0, D
            if cache is None:
                row[c] = piece
        U[c] = R * ABOVE_SUM
        n[c] += 1
    return D
