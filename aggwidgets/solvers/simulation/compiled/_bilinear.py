"""Runs at a constant cost per merge, for K = A, K = A + B(s+g) and K = sg.

These kernels pick each partner either uniformly or in proportion to its mass. The second is the
cluster that holds a random monomer: `owner` gives the monomer's cluster at the start, and a
union–find forest, `parent`, what that has become.

Each loop makes the runs first..last−1, writes their final states to `out`, and returns how many
codes it wrote. A loop that is told to stop returns 0. `_trace.py` explains `trace`.
"""

from typing import Any

import numpy as np

from ...._host._jit import jit
from ._random import helper, stream_of, two_below, uniform
from ._records import Batch, Clusters, Forest, Sizes32
from ._report import record, told_to_stop
from ._trace import clock_of, merges_in_time, note, note_sizes, waited


@helper
def _root(parent: Sizes32, i: np.uint32) -> np.uint32:
    # Two steps reach most roots, and taking both blindly saves a mispredicted branch.
    root = parent[parent[i]]
    while parent[root] != root:
        parent[root] = parent[parent[root]]
        root = parent[root]
    parent[i] = root
    return root


@jit(no_cfunc_wrapper=True)
def run_constant(batch: Batch, trace: Any, clusters: Clusters) -> int:
    """K = A: every pair is as likely as any other."""
    key, first, last, t, out, watch = batch
    start, size, n = clusters
    used, at = 0, 0
    for run in range(first, last):
        stream, clock = stream_of(key, run), clock_of(key, run)
        k = len(start)
        for i in range(k):
            size[i] = start[i]
        goal = t
        if trace is not None:
            goal = merges_in_time(trace, clock, at, t, k, 1.0, 0.0)
        for step in range(goal):
            if told_to_stop(watch, step):
                return 0
            i, j, stream = two_below(k, k - 1, stream)
            k -= 1
            s = size[i]
            size[i] = size[k]
            if trace is not None:
                at = note_sizes(trace, at, s, size[j])
            size[j] += s
        if trace is not None:
            trace.ends[run - first] = at
        used = record(size, k, n, out, used)
    return used


@jit(no_cfunc_wrapper=True)
def run_additive(
    batch: Batch, trace: Any, clusters: Clusters, forest: Forest, A: float, B: float
) -> int:
    """K = A + B(s+g). The total rate is A·k(k−1)/2 + B·N(k−1), and each term has its own draw."""
    key, first, last, t, out, watch = batch
    start, size, n = clusters
    owner, parent, alive = forest
    N, used, at = len(owner), 0, 0
    for run in range(first, last):
        stream, clock = stream_of(key, run), clock_of(key, run)
        k = len(start)
        for i in range(k):
            size[i], parent[i], alive[i] = start[i], i, i
        goal = t
        if trace is not None:
            goal = merges_in_time(trace, clock, at, t, k, A, B * N)
        for step in range(goal):
            if told_to_stop(watch, step):
                return 0
            by_mass = True
            if A > 0:
                u, stream = uniform(stream)
                by_mass = u * (A * k / 2 + B * N) < B * N
            i, j, stream = two_below(N if by_mass else k, k - 1, stream)
            a = _root(parent, owner[i] if by_mass else alive[i])
            k -= 1
            if alive[j] == a:  # The last cluster stands in for a, which can't be its own partner.
                j = k
            b = alive[j]
            alive[j] = alive[k]
            parent[b] = a
            if trace is not None:
                at = note_sizes(trace, at, size[a], size[b])
            size[a] += size[b]
        for i in range(k):
            alive[i] = size[alive[i]]
        if trace is not None:
            trace.ends[run - first] = at
        used = record(alive, k, n, out, used)
    return used


@jit(no_cfunc_wrapper=True)
def run_product(batch: Batch, trace: Any, clusters: Clusters, forest: Forest) -> int:
    """K = sg: join the clusters of two random monomers, and draw again if they are the same.

    Once a gel holds over half the mass, most draws would land in it twice. From then on monomers
    are drawn from `sol`, a list of those outside it. One that the gel swallows leaves the list
    when it is next drawn, which happens once to each. A void draw takes time like any other.
    """
    key, first, last, t, out, watch = batch
    start, size, n = clusters
    owner, parent, sol = forest
    N, used, at = len(owner), 0, 0
    for run in range(first, last):
        stream, clock = stream_of(key, run), clock_of(key, run)
        gel = np.uint32(0)  # The start's largest cluster comes first.
        for i in range(len(start)):
            size[i], parent[i] = start[i], i
        step, goal = 0, t
        while step < goal and 2 * size[gel] <= N:
            if trace is not None:
                late, clock = waited(trace, clock, N * N / 2)
                if late:
                    goal = step
                    break
            i, j, stream = two_below(N, N, stream)
            a, b = _root(parent, owner[i]), _root(parent, owner[j])
            if a != b:
                if told_to_stop(watch, step):
                    return 0
                gel, b = (a, b) if size[a] >= size[b] else (b, a)
                parent[b] = gel
                if trace is not None:
                    at = note(trace, at, size[gel], size[b], clock)
                size[gel] += size[b]
                step += 1
        listed = 0
        if step < goal:
            for i in range(N):
                sol[listed] = owner[i]
                listed += parent[parent[owner[i]]] != gel
        while step < goal:
            if trace is not None:
                late, clock = waited(trace, clock, listed * (listed / 2 + size[gel]))
                if late:
                    break
            # Of the ordered pairs of monomers, 2·G·m join gel and sol, and m² lie within the sol.
            i, j, stream = two_below(listed, listed + 2 * np.int64(size[gel]), stream)
            in_sol = j < listed
            a, other = _root(parent, sol[i]), _root(parent, sol[j * in_sol])
            b = other if in_sol else gel
            # A draw is void if it meets one cluster twice, or a listed monomer that the gel has
            # swallowed. That can't be predicted, so both outcomes take the same instructions.
            merges = (a != gel) & (a != b) & ((b != gel) == in_sol)
            if told_to_stop(watch, step * merges):
                return 0
            step += merges
            if trace is not None:  # A void draw's entry is written over by the next.
                at += merges * (note(trace, at, size[a], size[b], clock) - at)
            size[b] += size[a] * merges
            parent[a] = b if merges else a
            leaves = (a == gel) | (not in_sol)
            listed -= leaves
            sol[i] = sol[listed if leaves else i]
        k = 0
        for i in range(len(start)):
            size[k] = size[i]
            k += parent[i] == i
        if trace is not None:
            trace.ends[run - first] = at
        used = record(size, k, n, out, used)
    return used
