"""Checks on finished states, which show when a table's rows weren't what they seemed."""

import math

from .._errors import InputError
from ..counting._state import State
from ._words import is_about_clusters, names_a_particle
from .layouts._choices import Doubt
from .layouts._columns import NO_SIZES
from .layouts._entries import Clock, Entries
from .tables._table import Table


def _at(states: list[State], i: int) -> str:
    return f"in snapshot {i + 1}" if states[i].time is None else f"at time {states[i].time:g}"


def refuse_a_summary(table: Table, entries: Entries, states: list[State]) -> None:
    """One size at each time, with no mass kept, is the largest or the mean, and no snapshot."""
    if isinstance(entries.times, Clock) or any(len(state.counts) > 1 for state in states):
        return
    if len({state.N for state in states}) > 1 and (
        len(states) > 2 or max(s.k for s in states) == 1
    ):
        raise InputError(f"{table.where}: {NO_SIZES}")


def clusters_from_particles(states: list[State]) -> list[State]:
    """The states whose particles were counted, each under the size of its cluster."""
    for i, state in enumerate(states):
        for s, n in state.counts.items():
            if n % s:
                raise InputError(
                    f"Particles in clusters of size {s:,} come in multiples of {s:,}, but there "
                    f"are {n:,} {_at(states, i)}. Either some are missing, or these aren't "
                    "particles with the sizes of their clusters."
                )
    return [State({s: n // s for s, n in one.counts.items()}, time=one.time) for one in states]


def doubts_about_particles(table: Table, entries: Entries, states: list[State]) -> list[str]:
    """Ask or warn if it may be particles that were counted, each under its cluster's size."""
    choose = (
        ("If particles were counted, each under its cluster's size", {"count": "particles"}),
        ("If clusters were", {"count": entries.counted_by}),
    )
    has_particles = entries.counts is None and any(map(names_a_particle, table.names))
    least_odds = 5 if "cluster_size" in table.names else 12  # trackpy gives it to each particle.
    if any(n % s for state in states for s, n in state.counts.items()):
        if has_particles and is_about_clusters(entries.sizes.label):
            return [
                f"{table.where}: each row was read as a cluster. If the rows are particles, some "
                "are missing, since a size s doesn't come in a multiple of s rows."
            ]
        return []
    pairs = {pair for state in states for pair in state.counts.items() if pair[0] > 1}
    # Among clusters, each count is a multiple of its size with a chance of about 1/s.
    log_odds = sum(math.log(s) for s, _ in pairs)
    problem = (
        f"{table.where}: each size s is counted a multiple of s times, as if once for each "
        "particle in the cluster."
    )
    if has_particles and (
        log_odds > math.log(5) or (pairs and is_about_clusters(entries.sizes.label))
    ):
        raise Doubt(problem, *choose)
    sizes = {s for state in states for s in state.counts}
    if (
        log_odds < math.log(least_odds)
        or len(sizes) < 2
        or (entries.counts is not None and len(pairs) < 2)
    ):
        return []
    s, n = max(pairs)  # There are seldom many of the largest cluster.
    if log_odds > math.log(20) and n <= 2 * s and entries.counted_by is not None:
        raise Doubt(problem, *choose)
    return [f"{problem} They were read as clusters. If they are particles, give count='particles'."]


def doubts_about_table(table: Table, states: list[State]) -> list[str]:
    """Where the states go against something else that the table says."""
    stated, found = sorted(table.stated_k.values()), sorted(state.k for state in states)
    if len(stated) == len(found) and stated != found:
        line, k = next(
            (p for p in table.stated_k.items() if p[1] not in found), min(table.stated_k.items())
        )
        return [f"Line {line} speaks of {k:,} clusters, but another number of them was read."]
    parents = [name for name in table.names if name.startswith("Parent_")]
    if parents and not any(state.t for state in states):
        return [
            "Every object is a monomer. If its parent is its cluster, give "
            f"label={parents[0]!r}, and no unit."
        ]
    return []


def doubts_about(states: list[State]) -> list[str]:
    """Where the snapshots aren't those of one closed system that only merges."""

    N, k = [state.N for state in states], [state.k for state in states]
    for i in range(1, len(states)):
        if N[i] != N[0]:
            return [
                f"The mass changes from N = {N[0]:,} {_at(states, 0)} to N = {N[i]:,} "
                f"{_at(states, i)}, but the model keeps it fixed. Each snapshot has its own N, "
                "and t = N − k."
            ]
    for i in range(1, len(states)):
        if k[i] > k[i - 1]:
            return [
                f"The number of clusters rises from {k[i - 1]:,} {_at(states, i - 1)} to {k[i]:,} "
                f"{_at(states, i)}, but in the model clusters never break up."
            ]
    return []
