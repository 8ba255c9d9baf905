"""One run of a large system in plain Python, for K = A + B(s+g) or K = sg.

Large systems get few runs, which gain little from being made side by side. These kernels need no
sum over clusters: each partner is chosen either uniformly, or in proportion to its mass, which is
to choose the cluster that holds a random monomer.
"""

import math
from collections.abc import Generator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from .._log import Log
from .._plan import Plan
from .._tally import encode
from .._watch import MERGES
from ._random import Words, uniforms

_DRAWS_PER_SLICE = 2048


def one_run(
    plan: Plan, stream: Words, watch: NDArray[np.int64], t: int, limit: float | None, logged: bool
) -> Generator[None, None, tuple[NDArray[np.int64], Log]]:
    """Pauses now and then, and returns the codes of the last state, and the log if `logged`."""
    size, N, k = plan.clusters.tolist(), len(plan.owner), len(plan.clusters)
    parent = list(range(k))  # A cluster that this one has become part of, or itself.
    alive = list(range(k))  # Its first k are the clusters that are left. K = sg doesn't use it.
    A, B = (1.0, 0.0) if plan.loop == "constant" else (plan.A, plan.B)
    is_product, last_k, now = plan.loop == "product", k - t, 0.0
    sizes, times = [], []

    def root(i: int) -> int:
        while parent[i] != i:
            parent[i] = i = parent[parent[i]]
        return i

    for first in count(0, 4 * _DRAWS_PER_SLICE):
        u = uniforms(stream, range(first, first + 4 * _DRAWS_PER_SLICE)).reshape(-1, 4).T
        holders = plan.owner[(u[:2] * N).astype(np.intp)].tolist()
        k_before = k
        for a, b, u_a, u_b, u_term, u_wait in zip(*holders, *u.tolist(), strict=True):
            if k == last_k:
                break
            if limit is not None:
                rate = N * N / 2 if is_product else (k - 1) * (A * k / 2 + B * N)
                now -= math.log(u_wait) / rate
                if not now < limit:
                    last_k = k
                    break
            if is_product:
                a, b = root(a), root(b)
                if a == b:  # Two monomers of one cluster: time has passed, but nothing merges.
                    continue
            else:
                by_mass = u_term * (A * k / 2 + B * N) < B * N
                a, j = root(a) if by_mass else alive[int(u_a * k)], int(u_b * (k - 1))
                if alive[j] == a:  # The last cluster stands in for a, as a's partner.
                    j = k - 1
                b, alive[j] = alive[j], alive[k - 1]
            if logged:
                sizes.append((size[a], size[b]))
                times.append(now)
            size[a], size[b], parent[b], k = size[a] + size[b], 0, a, k - 1
        if k == last_k:
            break
        watch[MERGES] += k_before - k
        yield
    s, n = np.unique([s for s in size if s], return_counts=True)
    ends = np.array([len(times)], np.int64)
    return encode(s, n), Log(np.array(sizes, np.uint32).reshape(-1, 2), np.array(times), ends)
