"""`solve` at a clock time: the choice of a method, and its answers."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..._host import available_memory, format_bytes
from ..._precision import Precision
from ...formulas._arrays import Floats
from .._progress import Report, stretch
from ..combinatorial._predict import is_exact_for
from ..exact._census import answers
from ..exact._cost import COMBINATORIAL, LUSHNIKOV, MASTER, RANDOM_GRAPH, Cost, named, unsuitable
from ..exact._counting import MOST_STEPS, state_counts
from ..exact._master import ticker
from ..lushnikov._answers import at_clock_times
from ..lushnikov._family import MAX_N, family_of, integration_seconds
from ..process import AtTime
from ._chain import Chain
from ._linear import MAX_CLUSTERS, refuse_digits

MAX_STATES = 1e6  # N = 60 has 966,467.
_BYTES_PER_STATE = 800
_SOONER_LISTED = 6_000  # The master equation does these before Lushnikov's are integrated.


def cost(question: AtTime, precision: Precision = None, method: Any = None) -> Cost:
    """The method that `solve` will use, about what it costs, and any refusal."""
    refuse_digits(precision)
    forced, whole = named(method), question.to_the_end
    k = whole.start.k
    if forced in (None, COMBINATORIAL) and whole.unit and is_exact_for(whole):
        if k <= MAX_CLUSTERS:
            return Cost(COMBINATORIAL, 0.01 + 3e-4 * k)
        return _refused(question, Cost(COMBINATORIAL, 0), f"it has {k:,} clusters")
    states = float(state_counts(whole.start, whole.t).sum()) if k <= MOST_STEPS else np.inf
    if forced not in (MASTER, COMBINATORIAL) and (family := family_of(whole)):
        if family.f is None:
            return Cost(LUSHNIKOV, 0.01 + 5e-5 * k)
        if forced == LUSHNIKOV or (forced is None and states > _SOONER_LISTED):
            return Cost(LUSHNIKOV, integration_seconds(k))
    if forced in (COMBINATORIAL, RANDOM_GRAPH, LUSHNIKOV):
        raise unsuitable(method)
    estimate = Cost(MASTER, 0.05 + 2e-5 * states, "sparse", states, _BYTES_PER_STATE * states)
    if states > MAX_STATES:
        return _refused(
            question, estimate, f"the master equation has over {MAX_STATES:,.0f} states"
        )
    if estimate.memory > 30e6 and estimate.memory > (free := available_memory()):
        needs = f"it needs about {format_bytes(estimate.memory)}, and {format_bytes(free)} is free"
        return _refused(question, estimate, needs)
    return estimate


def _refused(question: AtTime, estimate: Cost, reason: str) -> Cost:
    refusal = (
        f"N = {question.N:,} is out of reach for solve at a clock time: {reason}. It reaches "
        f"N = 60 for any kernel and start, {MAX_N:,} equal clusters for K = s f(g) + g f(s), and "
        f"{MAX_CLUSTERS:,} for K = A + B(s+g). Use simulate, which samples the true process at any "
        "size."
    )
    return replace(estimate, refusal=refusal)


def chain_of(question: AtTime, report: Report) -> Chain:
    whole = question.to_the_end
    tick = ticker(report, float(state_counts(whole.start, whole.t).sum()))
    return Chain.of(whole.kernel, whole.start, tick)


def at_times(questions: list[AtTime], method: str, report: Report) -> Iterator[dict[str, Any]]:
    """Arguments for a Result at each of the rising times."""
    if method == LUSHNIKOV:
        yield from at_clock_times(questions, report)
        return
    share = 1 + len(questions) / 10
    chain = chain_of(questions[-1], stretch(report, 0, 1, 1 + share))
    times = [question.time for question in questions]
    for P in chain.at_times(times, stretch(report, 1, 1 + share, 1 + share)):
        yield _answers(questions[-1], chain.states, P / P.sum())


def _answers(question: AtTime, states: Any, P: Floats) -> dict[str, Any]:
    N, listed = question.N, [(P, states.sizes, states.counts)]
    return answers(states.census(P), lambda: listed, N, question.start.k) | {
        "probability": lambda state: states.probability(P, state),
        "clusters": lambda: np.bincount(states.counts.sum(axis=1), P, N + 1),
    }
