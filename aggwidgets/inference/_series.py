"""Snapshots of one system at several times, which are not separate pieces of evidence.

A cluster that is in one is often in the next, so the product of their likelihoods would count it
twice. The mean of their logarithms is safe: however they are correlated, its slope varies no more
than one snapshot's does on average. So its peak is still consistent, and its interval errs wide.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..counting._state import State

_MOST_MOMENTS = 12


@dataclass(frozen=True)
class Evidence:
    """The snapshots to use, the factor on each one's ln P, and what the user should know of it."""

    states: list[State]
    weight: float = 1.0
    independent: bool = True
    warning: str = ""


def evidence_of(states: Sequence[State], independent: bool | None) -> Evidence:
    if len(states) == 1 or independent or (independent is None and not _look_related(states)):
        return Evidence(list(states))
    # Snapshots at one moment come from different systems, unless the user says otherwise.
    moments = [
        (state.time, state.t) if independent is None else i for i, state in enumerate(states)
    ]
    distinct = list(dict.fromkeys(moments))
    places = np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_MOMENTS)).round()
    kept = {distinct[int(place)] for place in places}
    used = [state for state, moment in zip(states, moments, strict=True) if moment in kept]
    warning = ""
    if independent is None:
        warning = (
            "The snapshots seem to follow one system through time, so they aren't independent. "
            "Their log-likelihoods are averaged over the times, not added, and the interval errs "
            "on the wide side. If they are separate experiments, give independent=True."
        )
    return Evidence(used, 1 / len(kept), False, warning)


def _look_related(states: Sequence[State]) -> bool:
    if len({state.time for state in states} - {None}) > 1:
        return True
    by_mass = defaultdict(list)
    for state in dict.fromkeys(states):
        by_mass[state.N].append(state)
    return any(
        _can_lead_to(early, late)
        for group in by_mass.values()
        for early, late in combinations(sorted(group, key=lambda state: state.t), 2)
    )


def _can_lead_to(early: State, late: State) -> bool:
    """Merges never add to the mass in the clusters up to some size. That is needed, if not all."""
    if early.t == late.t:
        return False
    before, after = early.counts, late.counts
    sizes = sorted({*before, *after})
    return bool(np.cumsum([s * (before[s] - after[s]) for s in sizes]).min() >= 0)
