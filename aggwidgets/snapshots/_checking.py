"""Checks on finished states, which show when a table's rows weren't what they seemed."""

import math
from itertools import groupby, pairwise

import numpy as np

from ..counting._state import State
from ._doubts import Doubt, Offer
from ._words import is_about_clusters, names_a_particle
from .layouts._columns import NO_SIZES
from .layouts._entries import Entries
from .layouts._signs import look_like_labels
from .tables._table import Table


def is_plausible(states: list[State]) -> bool:
    """Whether a reading is worth advising: like clusters that merged, in systems of like mass."""
    for _, system in groupby(states, lambda state: state._sample):
        masses = [state.N for state in system]
        if max(masses) > 2 * min(masses):
            return False
    for state in states[:1] + states[-1:]:
        sizes, counts = np.array(list(state.counts.items())).T
        # Were sizes exponential, all k would lie so far above the monomer with a chance of e^−7.
        smallest = sizes[0] // math.gcd(*state.counts)
        if smallest > 3 and len(sizes) > 1 and (sizes[0] - 1) * state.k**2 > 7 * state.N:
            return False
        if look_like_labels(sizes, counts):
            return False
    return True


def refuse_a_summary(table: Table, states: list[State]) -> None:
    """One size at each time, with no mass kept, is the largest or the mean, and no snapshot."""
    is_flat = all(len(s.counts) == 1 for s in states) and len({s.N for s in states}) > 1
    if is_flat and (len(states) > 2 or max(state.k for state in states) == 1):
        raise Doubt(f"{table.where}: {NO_SIZES}")


def doubts_about_particles(table: Table, entries: Entries, states: list[State]) -> list[str]:
    """Ask or warn if it may be particles that were counted, each under its cluster's size."""
    has_particles = entries.counts is None and any(map(names_a_particle, table.names))
    is_of_each = has_particles and is_about_clusters(entries.sizes.label)
    if any(n % s for state in states for s, n in state.counts.items()):
        missing = "each row was read as a cluster. If the rows are particles, some are missing."
        return [f"{table.where}: {missing}"] if is_of_each else []
    pairs = {pair for state in states for pair in state.counts.items() if pair[0] > 1}
    # Among clusters, each count is a multiple of its size with a chance of about 1/s.
    odds = math.prod(s for s, _ in pairs)
    s, n = max(pairs, default=(1, 0))  # There are seldom many of the largest cluster.
    is_varied = len({s for state in states for s in state.counts}) > 1
    is_odd = odds >= (5 if "cluster_size" in table.names else 12)  # trackpy's is each particle's.
    is_odd = is_odd and is_varied and (entries.counts is None or len(pairs) > 1)
    is_likely = (is_odd and odds > 20 and n <= 2 * s) or (has_particles and odds > 5)
    is_likely = is_likely or (is_of_each and odds > 1)
    problem = f"{table.where}: each size s is counted a multiple of s times, as particles would be."
    if not (is_odd or is_likely) or entries.counted_by is None:  # A grid has no count= to offer.
        return [f"{problem} They were read as clusters."] if is_odd else []
    offers: list[Offer] = [
        ("If clusters were counted", {"count": entries.counted_by}),
        ("If particles were counted, each under its cluster's size", {"count": "particles"}),
    ]
    raise Doubt(problem, *(offers[::-1] if is_likely else offers), assume=not is_likely)


def doubts_about_table(table: Table, states: list[State]) -> list[str]:
    """Where the states go against something else that the table says."""
    stated, found = sorted(table.stated_k.values()), sorted(state.k for state in states)
    if len(stated) == len(found) and stated != found:
        line, k = min(table.stated_k.items(), key=lambda each: each[1] in found)
        return [f"Line {line} speaks of {k:,} clusters, but another number of them was read."]
    if any(name.startswith("Parent_") for name in table.names) and not any(s.t for s in states):
        return ["Every object was read as a monomer, though its parent may be its cluster."]
    return []


def doubts_about(states: list[State]) -> list[str]:
    """Where the snapshots aren't those of one closed system that only merges."""
    pairs = [(i, a, b) for i, (a, b) in enumerate(pairwise(states)) if a._sample == b._sample]
    for i, before, after in pairs:
        if after.N != before.N:
            return [
                f"The mass changes from N = {before.N:,} {_at(states, i)} to N = {after.N:,} "
                f"{_at(states, i + 1)}, but the model keeps it fixed. Each snapshot has its own N, "
                "and t = N − k."
            ]
    for i, before, after in pairs:
        if after.k > before.k:
            return [
                f"The number of clusters rises from {before.k:,} {_at(states, i)} to {after.k:,} "
                f"{_at(states, i + 1)}, but in the model clusters never break up."
            ]
    return []


def _at(states: list[State], i: int) -> str:
    return f"in snapshot {i + 1}" if states[i].time is None else f"at time {states[i].time:g}"
