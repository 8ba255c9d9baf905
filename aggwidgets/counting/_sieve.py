"""A distribution from its binomial moments, by inclusion and exclusion, as in Eq. (36)."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._host import checkpoint
from .._precision import context, shared_context

_BITS = 850  # The absolute accuracy: 2^−850 is about 1e-256.
_SMALLEST = 1e-235


def sieve(moments: Callable[[Any], Iterator[Any]], k: int, most: int) -> NDArray[np.float64] | None:
    """P(n) = Σ_j (−1)^(j−n) C(j, n) S_j for n = 0..k, or None if that takes over `most` terms.

    `moments(ctx)` yields S_j = ⟨C(n, j)⟩ for j = 0, 1, … in an mpmath context. The sum alternates,
    so it is done in integers that are long enough for its largest term.
    """
    rough = shared_context(15)
    terms = largest = 0
    for j, S in enumerate(moments(rough)):
        if not S or rough.mag(S) + j < -_BITS:
            break
        if j == most:
            return None
        terms, largest = j + 1, max(largest, rough.mag(S) + j)
    ctx = context(15)
    ctx.prec = _BITS + largest + 40
    point = _BITS + terms
    sums = np.array([int(ctx.ldexp(S, point)) for S in islice(moments(ctx), terms)], dtype=object)
    # Horner's rule shifts Σ S_j x^j to Σ S_j (x − 1)^j: with alternating signs, by running sums.
    sums[1::2] *= -1
    P = np.zeros(k + 1)
    sums = sums[::-1]
    for n in range(terms):
        checkpoint()
        sums = np.cumsum(sums)
        P[n], sums = (-1) ** n * sums[-1] / (1 << point), sums[:-1]
    return np.where(P > _SMALLEST, P, 0.0)
