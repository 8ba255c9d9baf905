"""`solve` at a clock time: the choice of a method, and its answers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..._host import available_memory, format_bytes
from ..._precision import Precision
from ...counting._state import State
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from .._progress import Report, stretch
from ..breaking._master import MAX_N as MAX_BREAKING_N
from ..breaking._master import MergesAndBreaks
from ..combinatorial._predict import is_exact_for
from ..exact._census import answers
from ..exact._cost import (
    COMBINATORIAL,
    LUSHNIKOV,
    MASTER,
    RANDOM_GRAPH,
    Cost,
    named,
    only_master,
    unsuitable,
)
from ..exact._counting import MOST_STEPS, state_counts
from ..exact._master import ticker
from ..lushnikov._answers import at_clock_times
from ..lushnikov._family import MAX_N, family_of, integration_seconds
from ..process import AtTime
from ._chain import Chain
from ._linear import MAX_CLUSTERS, refuse_digits
from ._network import Network

MAX_STATES = 1e6  # N = 60 has 966,467.
_BYTES_PER_STATE = 800
_NETWORK_BYTES_PER_STATE = {False: 1_300, True: 2_800}  # Without breaks, and with them.
_MOST_STATES_IN_STAGES = 1e7
_SOONER_LISTED = 6_000  # The master equation does these before Lushnikov's are integrated.


def cost(question: AtTime, precision: Precision = None, method: Any = None) -> Cost:
    """The method that `solve` will use, about what it costs, and any refusal."""
    refuse_digits(precision)
    forced, whole = named(method), question.to_the_end
    k = whole.start.k
    if question.breaks or question.schedule:
        return _network_cost(question, only_master(method))
    if forced in (None, COMBINATORIAL) and whole.unit and is_exact_for(whole):
        if k <= MAX_CLUSTERS:
            return Cost(COMBINATORIAL, 0.01 + 3e-4 * k)
        return _refused(question, Cost(COMBINATORIAL, 0), f"it has {k:,} clusters")
    states = _count_states(whole.start)
    if forced not in (MASTER, COMBINATORIAL) and (family := family_of(whole)):
        if family.f is None:
            return Cost(LUSHNIKOV, 0.01 + 5e-5 * k)
        if forced == LUSHNIKOV or (forced is None and states > _SOONER_LISTED):
            return Cost(LUSHNIKOV, integration_seconds(k))
    if forced in (COMBINATORIAL, RANDOM_GRAPH, LUSHNIKOV):
        raise unsuitable(method)
    estimate = Cost(MASTER, 0.05 + 2e-5 * states, "sparse", states, _BYTES_PER_STATE * states)
    return _within_limits(question, estimate)


def _count_states(start: State) -> float:
    return float(state_counts(start, start.k - 1).sum()) if start.k <= MOST_STEPS else np.inf


def _finest(question: AtTime) -> State:
    """The state from which merges lead to every one that the process can reach."""
    return State({1: question.N}) if question.breaks else question.start


def _network_cost(question: AtTime, method: str) -> Cost:
    if question.breaks and question.N > MAX_BREAKING_N:
        way_out = "Use simulate, which samples the true process at any size"
        if question.time == np.inf:
            way_out = (
                "Use predict, which is exact at rest for aw.bonds and for any F in balance, or "
                "simulate for a long time"
            )
        refusal = f"With breaks, solve reaches N = {MAX_BREAKING_N}, not {question.N:,}. {way_out}."
        return Cost(method, np.inf, refusal=refusal)
    states, stages = _count_states(_finest(question)), len(question.spans(0, question.time))
    memory = _NETWORK_BYTES_PER_STATE[bool(question.breaks)] * states
    estimate = Cost(method, (0.05 + 4e-5 * states) * max(stages, 1), "sparse", states, memory)
    if states <= MAX_STATES and states * stages > _MOST_STATES_IN_STAGES:
        cause = f"the master equation has {states:,.0f} states in each of {stages:,} stages"
        return _refused(question, estimate, cause)
    return _within_limits(question, estimate)


def _within_limits(question: AtTime, estimate: Cost) -> Cost:
    if estimate.states > MAX_STATES:
        return _refused(
            question, estimate, f"the master equation has over {MAX_STATES:,.0f} states"
        )
    if estimate.memory > 30e6 and estimate.memory > (free := available_memory()):
        needs = f"it needs about {format_bytes(estimate.memory)}, and {format_bytes(free)} is free"
        return _refused(question, estimate, needs)
    return estimate


def _refused(question: AtTime, estimate: Cost, reason: str) -> Cost:
    if question.breaks or question.schedule:
        refusal = f"N = {question.N:,} is out of reach for solve: {reason}. Use simulate."
        return replace(estimate, refusal=refusal)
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
    if questions[-1].breaks or questions[-1].schedule:
        yield from _on_network(questions, report)
        return
    share = 1 + len(questions) / 10
    chain = chain_of(questions[-1], stretch(report, 0, 1, 1 + share))
    times = [question.time for question in questions]
    for P in chain.at_times(times, stretch(report, 1, 1 + share, 1 + share)):
        yield _answers(questions[-1], chain.states, P / P.sum())


def _on_network(questions: list[AtTime], report: Report) -> Iterator[dict[str, Any]]:
    last, finest = questions[-1], _finest(questions[-1])
    parts = len(questions) + len(last.spans(0, last.time))
    network = Network.of(finest, ticker(stretch(report, 0, 1, parts + 1), _count_states(finest)))

    @lru_cache(maxsize=1)
    def equation(K: Kernel) -> Chain | MergesAndBreaks:
        return MergesAndBreaks(network, K, last) if last.breaks else network.chain(K)

    P, now, done = network.states.certainly(last.start), 0.0, 0
    for question in questions:
        for begin, end, K in last.spans(now, question.time):
            done += 1
            P = equation(K).later(P, end - begin, stretch(report, done, done + 1, parts + 1))
        now = question.time
        yield _answers(last, network.states, P / P.sum())


def _answers(question: AtTime, states: Any, P: Floats) -> dict[str, Any]:
    N, listed = question.N, [(P, states.sizes, states.counts)]
    return answers(states.census(P), lambda: listed, N, _finest(question).k) | {
        "probability": lambda state: states.probability(P, state),
        "clusters": lambda: np.bincount(states.counts.sum(axis=1), P, N + 1),
    }
