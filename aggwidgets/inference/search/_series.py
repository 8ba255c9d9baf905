"""Which snapshots are separate pieces of evidence, and which follow one system through time.

A cluster that is in one snapshot of a system is often in the next, so the product of their
likelihoods would count it twice. The mean of their logarithms is safe: however they are
correlated, its slope varies no more than one snapshot's does on average. So its peak is still
consistent, and its interval errs wide.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ..._errors import OutOfReachError
from ...counting._state import State

MAX_STATES = 1_000
_MOST_MOMENTS = 12
_TAKEN_AS_ONE = (
    "The snapshots seem to follow one system through time, so they aren't independent. Their "
    "log-likelihoods are averaged over the times, not added, and the interval errs on the wide "
    "side. If they are separate experiments, give independent=True."
)
_TAKEN_AS_SEPARATE = (
    "The snapshots can't all come from one system whose clusters only merge, so they are taken as "
    "separate experiments. If they do follow one system, the interval is too narrow: give "
    "independent=False."
)


@dataclass(frozen=True)
class Evidence:
    """The snapshots to use, the factor on each one's ln P, and what the user should know of it."""

    states: list[State]
    weights: dict[State, float]
    independent: bool
    warnings: list[str]


def evidence_of(states: Sequence[State], independent: bool | None) -> Evidence:
    """Snapshots that a file gives to different samples are separate, unless the user says not."""
    samples = _grouped(states, lambda state: state._sample if independent is None else None)
    used, weights, warnings, is_series = [], defaultdict[State, float](float), [], False
    for sample in samples:
        if independent is None:
            moments, warning = _moments_of(sample)
            warnings += [warning] if warning and warning not in warnings else []
        else:
            moments = [sample] if independent else [[state] for state in sample]
        places = np.linspace(0, len(moments) - 1, min(len(moments), _MOST_MOMENTS)).round()
        for state in (state for place in places for state in moments[int(place)]):
            used.append(state)
            weights[state] += 1 / len(places)
        is_series |= len(moments) > 1
    if len(used) > MAX_STATES:
        raise OutOfReachError(f"states has over {MAX_STATES:,} snapshots: give fewer.")
    return Evidence(used, dict(weights), not is_series, warnings)


def _moments_of(states: list[State]) -> tuple[list[list[State]], str]:
    """The snapshots by moment, and a warning. Those of one moment are of different systems."""
    moments = _grouped(states, lambda state: (state.time, state.t))
    if len(moments) == 1:
        return moments, ""
    if states[0]._sample is not None:  # The file itself says that they are one system's.
        return moments, _TAKEN_AS_ONE.replace("The snapshots seem to", "A sample's snapshots")
    # One closed system has one state after t merges, whatever a column of times may say.
    is_one_step = len({(state.N, state.t) for state in states}) == 1 < len(set(states))
    if len({state.time for state in states} - {None}) > 1:
        return ([states], _TAKEN_AS_SEPARATE) if is_one_step else (moments, _TAKEN_AS_ONE)
    boxes = _grouped(sorted(dict.fromkeys(states), key=lambda state: state.t), lambda x: x.N)
    if any(map(_can_be_runs, boxes)):
        return moments, _TAKEN_AS_ONE
    pairs = (pair for box in boxes for pair in combinations(box, 2))
    return [states], _TAKEN_AS_SEPARATE if any(_can_lead_to(*pair) for pair in pairs) else ""


def _can_be_runs(states: list[State]) -> bool:
    """Whether states of one mass, in order of t, can be some runs, each seen at the same steps."""
    steps = _grouped(states, lambda state: state.t)
    return len(steps) > 1 and all(
        all(any(_can_lead_to(early, late) for late in after) for early in before)
        and all(any(_can_lead_to(early, late) for early in before) for late in after)
        for before, after in pairwise(steps)
    )


def _can_lead_to(early: State, late: State) -> bool:
    """Merges never add to the mass in the clusters up to some size. That is needed, if not all."""
    if early.t == late.t:
        return False
    before, after = early.counts, late.counts
    sizes = sorted({*before, *after})
    return bool(np.cumsum([s * (before[s] - after[s]) for s in sizes]).min() >= 0)


def _grouped(states: Iterable[State], key: Callable[[State], Hashable]) -> list[list[State]]:
    groups = defaultdict(list)
    for state in states:
        groups[key(state)].append(state)
    return list(groups.values())
