"""The master equation, step by step, with a memory of the steps already taken."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

from ..._precision import Precision, context
from ...counting._state import State
from ...kernels._kernel import Kernel
from .._problem import Problem
from .._progress import Report, reporting
from . import _plain
from ._cache import Cache
from ._census import Census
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


walks: Cache[tuple[Kernel, State, str | None], _Walk] = Cache(48_000_000, entries=8)


def ticker(report: Report, total: float, done: int = 0) -> Tick:
    """Add up the states done, for `report`."""

    def tick(states: int) -> None:
        nonlocal done
        done += states
        report(min(done, int(total)), int(total))

    return tick


def layers(
    problem: Problem, estimate: Cost, tick: Tick, known: tuple[int, Any] | None = None
) -> Iterator[tuple[int, Layer]]:
    """Each step and its layer, up to t: from the start, or from a known step and layer."""
    first, layer = known or (0, None)
    if estimate.form == "sparse":
        layer = layer or SparseLayer.starting(problem.kernel, problem.start)
    else:
        from ._ranked import RankedLayer  # Loads Numba.

        layer = layer.extended(problem) if layer else RankedLayer.starting(problem)
    del known
    with _plain.naming_dead_ends(problem):
        for t in range(first, problem.t):
            yield t, layer
            layer = layer.following(tick)
    yield problem.t, layer


def in_floats(
    problem: Problem, estimate: Cost, report: Report
) -> tuple[Census, Callable[[State], float]]:
    """The census at step t, and P(Ω) as a function."""
    walk = walks.get(_key(problem, estimate)) or _Walk()
    if problem.t in walk.censuses:
        census, layer = walk.censuses[problem.t], walk.layers.get(problem.t)
    else:
        census, layer = _advance(problem, estimate, report)
    if layer and layer.nbytes > _KEPT_BYTES:
        layer = None

    def probability(state: State) -> float:
        # Most results are never asked this, so a large layer is worked out again when one is.
        nonlocal layer
        if layer is None:
            cost(problem, None, MASTER).check()
            with reporting(True, "solve") as report_again:
                layer = _advance(problem, estimate, report_again)[1]
        return layer.probability(state)

    return census, probability


def _key(problem: Problem, estimate: Cost) -> tuple[Kernel, State, str | None]:
    return problem.kernel, problem.start, estimate.form


def _advance(problem: Problem, estimate: Cost, report: Report) -> tuple[Census, Layer]:
    """Walk to step t, and remember the steps taken, even after an interrupt."""
    key = _key(problem, estimate)
    walk = (walks.get(key) or _Walk()).copy()
    first = max((t for t in walk.layers if t <= problem.t), default=0)
    done = cost(replace(problem, t=first), None, MASTER).states if first else 0
    tick = ticker(report, estimate.states, int(done))
    known = (first, walk.layers[first]) if first else None
    try:
        for t, layer in layers(problem, estimate, tick, known):
            walk.keep(t, layer)
            if t not in walk.censuses and (t == problem.t or estimate.states > _FEW_STATES):
                walk.censuses[t] = layer.census(tick)
    finally:
        if problem.kernel.formula:  # A Python function may answer differently next time.
            walks.put(key, walk, walk.nbytes)
    return walk.censuses[problem.t], layer


def in_digits(
    problem: Problem, precision: Precision, estimate: Cost, report: Report
) -> tuple[Census, Callable[[State], Any], Callable[[Any], Any]]:
    """The same in Fractions or mpmath, and the function that drops the guard digits."""
    K = problem.kernel
    rate: _plain.Rate = K.exact
    one, rounded = Fraction(1), Fraction
    if isinstance(precision, int):
        ctx = context(precision + _GUARD_DIGITS)
        one, rounded = ctx.one, context(precision).mpf

        def rate(s: int, g: int) -> Any:
            return K._mp(ctx, s, g)

    rate, tick = cache(rate), ticker(report, estimate.states)
    layer = {_plain.counts_of(problem.start): one}
    with _plain.naming_dead_ends(problem):
        for _ in range(problem.t):
            layer = _plain.step(layer, rate, tick)

    def probability(state: State) -> Any:
        return rounded(layer.get(_plain.counts_of(state), 0))

    return _plain.census(layer, tick), probability, rounded
