"""ln P of some snapshots over a kernel's free parameters, worked out where a search asks for it."""

import math
from collections.abc import Mapping

import numpy as np

from ..._errors import InputError, KernelError
from ..._host import Slices, stretched
from ...kernels._kernel import Kernel
from .._likelihood import FULL_WORK, QUICK_WORK, TOLERANCE, LogLikelihood, estimate
from ..chains._rates import ExtremeRatesError
from ._axis import Axis
from ._family import Family
from ._profile import Point, Profile, scan
from ._series import MAX_STATES, Evidence

_LEAST_TOLERANCE = 0.03
_USUAL_POINTS = {1: 24, 2: 500}  # By the number of parameters, for the progress bar.

Values = Mapping[str, float]


class Surface:
    """Attributes:
    axes: for each free parameter, its range, with the other at a middling value.
    highest: the values with the highest ln P so far.
    """

    def __init__(self, family: Family, evidence: Evidence, seed: int) -> None:
        self._family, self._seed = family, seed
        self._states, self._weights = list(evidence.weights), np.array([*evidence.weights.values()])
        self._tolerance = max(_LEAST_TOLERANCE, TOLERANCE / math.hypot(*self._weights))
        self._widest = max(self._states, key=lambda state: max(state.counts))
        self._known: dict[tuple[Kernel, bool], list[LogLikelihood]] = {}
        self._done, self._top = 0, -math.inf
        self.highest: Values = {}
        self._invalid: InputError | None = None
        self.axes: dict[str, Axis] = family.axes(self._widest)

    def profile(self, name: str) -> Slices[Profile]:
        """Along one parameter, with the other at its best for each value."""

        def at(x: float, careful: bool) -> Slices[Point]:
            return (yield from self.best_with({name: x}, careful))[1]

        found = yield from scan(at, self.axes[name], peak_only=False)
        if found.value.max() == -math.inf:
            raise self._invalid or InputError(
                "No kernel in this range can make the snapshots: each forbids a merge that they "
                "need. Widen the range, or try another kernel."
            )
        return found

    def best_with(self, given: Values, careful: bool = True) -> Slices[tuple[Values, Point]]:
        """All the values, with any that isn't given at its best, and ln P there."""
        name = next((name for name in self.axes if name not in given), None)
        if name is None:
            return given, (yield from self.at(given, careful))
        axis = self._family.axis(name, given, self._widest)
        inner = yield from scan(
            lambda x, careful: self.at({**given, name: x}, careful),
            axis,
            peak_only=True,
            careful=careful,
        )
        x, top = inner.peak()
        if top.value > -math.inf:
            slope = top.value - inner.value[1 if x == axis.low else -2]
            doubts = [inner.stderr[i] for i in inner.doubtful(0)]
            top = Point(
                top.value,
                max([top.stderr, *doubts]),
                is_reliable=not doubts,
                can_improve=any(inner.points[i].can_improve for i in inner.contenders(0)),
                is_pinned=x in (axis.low, axis.high) and slope > 0.02 + 3 * top.stderr,
            )
        return {**given, name: x}, top

    def at(self, values: Values, careful: bool, *, afresh: bool = False) -> Slices[Point]:
        """ln P, or −inf where there is no kernel to work with. `afresh` uses no earlier work."""
        try:
            K = self._family.at(values)
            parts = yield from self._parts(K, careful, afresh)
        except (KernelError, ExtremeRatesError) as error:
            self._invalid = self._invalid or error
            return Point(-math.inf)
        logs, errors = np.array([(e.value, e.stderr) for e in parts]).T
        if (value := float(self._weights @ logs)) > self._top:
            self._top, self.highest = value, values
        return Point(
            value,
            math.hypot(*(self._weights * errors)),
            is_reliable=all(e.is_reliable for e in parts),
            can_improve=not careful and bool(errors.max() > self._tolerance),
        )

    def _parts(self, K: Kernel, careful: bool, afresh: bool) -> Slices[list[LogLikelihood]]:
        """Each snapshot's ln P."""
        if afresh or (K, careful) not in self._known:
            quick = self._known.get((K, False), []) if careful and not afresh else []
            work = (
                max(FULL_WORK / 10 / len(self._states), 2 * QUICK_WORK) if careful else QUICK_WORK
            )
            parts = []
            for i in range(len(self._states)):
                is_done = quick and quick[i].stderr <= self._tolerance
                parts.append(quick[i] if is_done else (yield from self._estimate(K, i, work)))
            self._known[K, careful] = parts
        return self._known[K, careful]

    def _estimate(self, K: Kernel, i: int, work: float) -> Slices[LogLikelihood]:
        self._done += 1
        done = self._done / len(self._states) / _USUAL_POINTS[len(self.axes)]
        share = done / (1 + done**4) ** 0.25  # Never full, however long it takes.
        yield int(1000 * share), 1000
        seed = self._seed * MAX_STATES + i  # The same for each K, which smooths the profile.
        slices = estimate(K, self._states[i], seed, tolerance=self._tolerance, work=work)
        return (yield from stretched(slices, share, share, 1))
