"""The master equation, step by step, with a memory of the steps already taken."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, partial
from typing import Any

from ..._precision import Precision, context
from ...counting._state import State
from ...kernels._kernel import Kernel
from .._cache import Cache
from .._progress import Report, reporting
from ..process import AfterMerges, Stage
from . import _plain
from ._census import Census, answers
from ._cost import MASTER, Cost, cost
from ._layer import Layer, Tick
from ._sparse import SparseLayer

_KEPT_BYTES = 16_000_000  # Of layers, in a walk and in a result.
# The layers of so few states are all kept, so a step's census can wait until it is asked for.
_FEW_STATES = 100_000
_GUARD_DIGITS = 10


@dataclass
class _Walk:
    """What a pass has left behind: censuses by step, and the latest layers that fit."""

    censuses: dict[int, Census] = field(default_factory=dict)
    layers: dict[int, Layer] = field(default_factory=dict)
    layer_bytes: int = 0

    def copy(self) -> "_Walk":
        """A walk in the cache is shared between threads, so only a copy may be changed."""
        return _Walk(dict(self.censuses), dict(self.layers), self.layer_bytes)

    def keep(self, t: int, layer: Layer) -> None:
        if t not in self.layers and layer.nbytes <= _KEPT_BYTES:
            self.layers[t] = layer
            self.layer_bytes += layer.nbytes
            while self.layer_bytes > _KEPT_BYTES:
                self.layer_bytes -= self.layers.pop(next(iter(self.layers))).nbytes

    @property
    def nbytes(self) -> int:
        return self.layer_bytes + sum(census.table.nbytes for census in self.censuses.values())


_Key = tuple[tuple[Stage, ...], State, str | None]
walks: Cache[_Key, _Walk] = Cache(48_000_000, entries=8)


def ticker(report: Report, total: float, done: int = 0) -> Tick:
    """Add up the states done, for `report`."""

    def tick(states: int) -> None:
        nonlocal done
        done += states
        report(min(done, int(total)), int(total))

    return tick


def layers(
    problem: AfterMerges, estimate: Cost, tick: Tick, known: tuple[int, Any] | None = None
) -> Iterator[tuple[int, Layer]]:
    """Each step and its layer, up to t: from the start, or from a known step and layer."""
    first, layer = known or (0, None)
    if estimate.form == "sparse":
        layer = layer or SparseLayer.starting(problem.kernel, problem.start)
    else:
        from ._ranked import RankedLayer  # Loads Numba.

        layer = layer or RankedLayer.starting(problem)
    del known
    changes = {stage.begin for stage in problem.stages}
    with _plain.naming_dead_ends(problem):
        for t in range(first, problem.t):
            yield t, layer
            if t == first or t in changes:
                layer = layer.under(problem, t)
            layer = layer.following(tick)
    yield problem.t, layer


def in_floats(
    problems: list[AfterMerges], estimate: Cost, report: Report
) -> Iterator[dict[str, Any]]:
    """Arguments for a Result at each of the rising steps, from one walk."""
    walk = walks.get(_key(problems[-1], estimate)) or _Walk()
    if missing := [problem for problem in problems if problem.t not in walk.censuses]:
        wanted = {problem.t for problem in missing}
        walk = _advance(missing[-1], estimate, report, wanted, walk)[0]
    for problem in problems:
        yield _answers(problem, estimate, walk.censuses[problem.t], walk.layers.get(problem.t))


def _answers(
    problem: AfterMerges, estimate: Cost, census: Census, kept: Layer | None
) -> dict[str, Any]:
    def layer() -> Layer:
        # Most results are never asked about states, so a large layer is worked out again if one is.
        nonlocal kept
        if kept is None:
            cost(problem, None, MASTER).check()
            walk = walks.get(_key(problem, estimate)) or _Walk()
            with reporting(True, "solve") as report:
                kept = _advance(problem, estimate, report, {problem.t}, walk)[1]
        return kept

    found = answers(census, lambda: layer().listed(), problem.N, problem.k)
    return found | {"probability": lambda state: layer().probability(state)}


def _key(problem: AfterMerges, estimate: Cost) -> _Key:
    return problem.stages, problem.start, estimate.form


def _advance(
    problem: AfterMerges, estimate: Cost, report: Report, wanted: set[int], walk: _Walk
) -> tuple[_Walk, Layer]:
    """Walk on to step t, and remember the steps taken, even after an interrupt."""
    key, walk = _key(problem, estimate), walk.copy()
    first = max((t for t in walk.layers if t <= min(wanted)), default=0)
    done = cost(replace(problem, t=first), None, MASTER).states if first else 0
    tick = ticker(report, estimate.states, int(done))
    known = (first, walk.layers[first]) if first else None
    try:
        for t, layer in layers(problem, estimate, tick, known):
            walk.keep(t, layer)
            if t not in walk.censuses and (t in wanted or estimate.states > _FEW_STATES):
                walk.censuses[t] = layer.census(tick)
    finally:
        # A Python function may answer differently next time.
        if all(K.formula for _, K in problem.stages):
            walks.put(key, walk, walk.nbytes)
    return walk, layer


def in_digits(
    problems: list[AfterMerges], precision: Precision, estimate: Cost, report: Report
) -> Iterator[dict[str, Any]]:
    """The same in Fractions or mpmath."""
    one, rounded, ctx = Fraction(1), Fraction, None
    if isinstance(precision, int):
        ctx = context(precision + _GUARD_DIGITS)
        one, rounded = ctx.one, context(precision).mpf

    @cache
    def rate_of(K: Kernel) -> _plain.Rate:
        return cache(partial(K._mp, ctx) if ctx else K.exact)

    tick = ticker(report, estimate.states)
    layer, t = {_plain.counts_of(problems[0].start): one}, 0
    for problem in problems:
        with _plain.naming_dead_ends(problem):
            for step in range(t, problem.t):
                layer = _plain.step(layer, rate_of(problem.kernel_at(step)), tick)
        t, census = problem.t, _plain.census(layer, tick)
        found = answers(census, partial(_plain.listed, layer), problem.N, problem.k, rounded)
        yield found | {"probability": partial(_in_plain_layer, layer, rounded)}


def _in_plain_layer(layer: dict[_plain.Counts, Any], rounded: Any, state: State) -> Any:
    return rounded(layer.get(_plain.counts_of(state), 0))
