"""`fit`: the parameters of a kernel that make snapshots most likely."""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import InputError, KernelError, OutOfReachError
from ..counting._state import Sizes, State
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..snapshots.sources._arrays import is_array
from ..solvers._progress import Progress, Report, reporting, stretch
from ..solvers.combinatorial._predict import predict
from ..solvers.simulation._seed import checked_seed
from ._arguments import (
    RUNS,
    SEED,
    checked_runs,
    doubts_about,
    one_state,
    refuse_if_too_large,
    states_in,
)
from ._family import Family
from ._fitted import Fitted, number_text, rounded
from ._goodness import joint_p_value
from ._likelihood import FULL_WORK, QUICK_WORK, TOLERANCE, LogLikelihood, allowance, estimate
from ._profile import FALL, Point, Profile, scan
from ._series import Evidence, evidence_of

MAX_STATES = 1_000
_LEAST_TOLERANCE = 0.03
_USUAL_POINTS = {1: 24, 2: 500}  # By the number of parameters, for the progress bar.


def fit(
    states: Sizes | Iterable[Sizes],
    kernel: KernelLike,
    *,
    independent: bool | None = None,
    runs: int = RUNS,
    seed: int | None = SEED,
    progress: Progress = True,
    **parameters: Any,
) -> Fitted:
    """Fit one or two parameters of a kernel to snapshots, by the true likelihood.

    Args:
        states: one snapshot (a State, its sizes, or {size: count}), a list of snapshots, or a
            DataFrame or a Series that `read_snapshots` reads.
        kernel: a Kernel, a catalogue name, a formula or a function.
        independent: True if the snapshots are of separate experiments, and False if they follow
            one system. By default they are taken as one system's if they look so, with a warning.
        runs: the runs of the true process behind the p-value. 0 leaves it out.
        seed: a whole number, or None for a fresh one.
        progress: False to hide the bar that long work shows, or a function of (done, total).
        parameters: name=(low, high) for each one to fit, and name=value to fix one. With no range
            given, those that aren't fixed are fitted over the catalogue's ranges.

    Returns:
        An object with `.best`, `.interval` (95%), `.kernel` and `.p_value`. Its `.verdict` says if
        a value is at the edge of its range, if the data can't determine it, and if the best
        kernel fits at all. `aw.plot` draws its profile.

    >>> f = fit([[3, 1]] * 8 + [[2, 2]] * 2, "(sg)^a", a=(-5, 5))  # P([3, 1]) = 4/5 at a = 1
    >>> round(f.best["a"], 1), f.fits
    (1.0, True)
    """
    snapshots, family = _as_states(states), Family(kernel, parameters)
    runs, seed = checked_runs(runs), checked_seed(seed)
    if not (independent is None or isinstance(independent, bool | np.bool_)):
        raise InputError(f"independent = {shown(independent)} won't do: give True, False or None.")
    with reporting(progress, "fit") as report:
        found = fit_family(snapshots, family, report, independent, runs, seed)
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return found


def fit_family(
    states: list[State],
    family: Family,
    report: Report,
    independent: bool | None = None,
    runs: int = RUNS,
    seed: int = SEED,
) -> Fitted:
    """`fit` on checked arguments, with no warnings raised."""
    # The only state of its step is as likely with one kernel as with another.
    telling = [state for state in states if state.t > 1 and state.k > 1]
    evidence = evidence_of(telling or states[:1], independent)
    if len(evidence.states) > MAX_STATES:
        raise OutOfReachError(f"states has over {MAX_STATES:,} snapshots: give fewer.")
    for state in evidence.states:
        refuse_if_too_large(state, [family.example])
    surface = _Surface(family, evidence, seed, stretch(report, 0, 9, 10))
    profiles = {name: surface.profile(name) for name in family.ranges}
    summary = _Summary(family, profiles, surface.best(profiles), evidence.states)
    K = family.at(summary.best)
    doubts = [evidence.warning, surface.doubt(), _missing_sizes(K, evidence.states)]
    p = None
    if runs:
        part = stretch(report, 9, 10, 10)
        p = joint_p_value(K, evidence.states, evidence.independent, runs, seed, part)
    _, top = next(iter(profiles.values())).peak()
    return Fitted(
        best=summary.best,
        interval=summary.interval,
        ranges=family.ranges,
        kernel=K,
        log_likelihood=min(0.0, top.value),
        stderr=top.stderr,
        profile={name: (profile.x, profile.value) for name, profile in profiles.items()},
        at_edge=summary.at_edge,
        undetermined=summary.undetermined,
        p_value=p,
        states=evidence.states,
        independent=evidence.independent,
        runs=runs,
        seed=seed,
        warnings=[*summary.warnings, *filter(None, doubts)],
        _findings=summary.findings,
    )


class _Surface:
    """ln P of all the snapshots, over the free parameters."""

    def __init__(self, family: Family, evidence: Evidence, seed: int, report: Report) -> None:
        self._family, self._seed, self._report = family, seed, report
        repeats = Counter(evidence.states)
        self._states, self._weights = list(repeats), evidence.weight * np.array([*repeats.values()])
        self._known: dict[Kernel, Point] = {}
        self._top, self._done = -math.inf, 0
        self._invalid: KernelError | None = None

    def profile(self, name: str) -> Profile:
        """Along one parameter, with the other at its best for each value."""
        ranges = self._family.ranges
        found = scan(lambda x: self._best_with({name: x})[1], *ranges[name], peak_only=False)
        if found.value.max() == -math.inf:
            raise self._invalid or InputError(
                "No kernel in this range can make the snapshots: each forbids a merge that they "
                "need. Widen the range, or try another kernel."
            )
        return found

    def best(self, profiles: Mapping[str, Profile]) -> dict[str, float]:
        name, profile = next(iter(profiles.items()))
        return self._best_with({name: profile.peak()[0]})[0]

    def doubt(self) -> str:
        level = self._top - FALL
        near = (p for p in self._known.values() if p.value + 2 * allowance(p.stderr) > level)
        worst = max(point.stderr for point in near)
        if worst < 0.5:
            return ""
        return (
            f"Some values of ln P near the peak are known only to ± {worst:.1f}, and may be too "
            "low. The interval may be too narrow, or in the wrong place."
        )

    def _best_with(self, given: dict[str, float]) -> tuple[dict[str, float], Point]:
        for name, ends in self._family.ranges.items():
            if name not in given:
                inner = scan(lambda x, n=name: self._at(given | {n: x}), *ends, peak_only=True)  # type: ignore[misc]
                x, top = inner.peak()
                slope = top.value - inner.value[1 if x == ends[0] else -2]
                is_pinned = x in ends and slope > 0.02 + 3 * top.stderr
                return given | {name: x}, top._replace(is_pinned=is_pinned)
        return given, self._at(given)

    def _at(self, values: Mapping[str, float]) -> Point:
        try:
            K = self._family.at(values)
            if K not in self._known:
                self._known[K] = self._total(K)
        except KernelError as error:
            self._invalid = self._invalid or error
            return Point(-math.inf)
        return self._known[K]

    def _total(self, K: Kernel) -> Point:
        states, weights = self._states, self._weights
        tolerance = max(_LEAST_TOLERANCE, TOLERANCE / math.hypot(*weights))

        def one(i: int, work: float) -> LogLikelihood:
            self._done += 1
            done = self._done / len(states) / _USUAL_POINTS[len(self._family.ranges)]
            share = int(1000 * done / (1 + done**4) ** 0.25)  # Never full, however long it takes.

            def report(*_: int) -> None:
                self._report(share, 1000)

            report()
            seed = self._seed * MAX_STATES + i  # The same for each K, which smooths the profile.
            return estimate(K, states[i], seed, report, tolerance=tolerance, work=work)

        def total(parts: list[LogLikelihood]) -> Point:
            values, errors = weights * np.array([(e.value, e.stderr) for e in parts]).T
            return Point(float(values.sum()), math.hypot(*errors))

        parts = [one(i, QUICK_WORK) for i in range(len(states))]
        point = total(parts)
        if point.value + 2 * allowance(point.stderr) > self._top - FALL - 1:
            work = FULL_WORK / 10 / len(states)
            point = total(
                [one(i, work) if e.stderr > tolerance else e for i, e in enumerate(parts)]
            )
        self._top = max(self._top, point.value)
        return point


class _Summary:
    """What the profiles say of each parameter, in numbers and in sentences."""

    def __init__(
        self,
        family: Family,
        profiles: Mapping[str, Profile],
        best: Mapping[str, float],
        states: list[State],
    ) -> None:
        self.best: dict[str, float] = {}
        self.interval: dict[str, tuple[float, float]] = {}
        self.at_edge: list[str] = []
        self.undetermined: list[str] = []
        self.findings: list[str] = []
        self.warnings: list[str] = []
        factors, act_as_one = family.redundant(max(3, *(state.t + 1 for state in states)))
        if act_as_one:
            self._warn(
                f"The data can't determine {' and '.join(profiles)} apart: K depends on them only "
                "through one combination and a constant factor. Fix one, and fit the other."
            )
        for name, profile in profiles.items():
            low, high, is_pinned = profile.interval()
            low, high, ends = min(low, best[name]), max(high, best[name]), profile.ends
            is_factor = name in factors and np.ptp(profile.value[profile.value > -np.inf]) < FALL
            if is_factor or act_as_one:
                low, high = ends
            x = sum(ends) / 2 if is_factor else best[name]
            scale = 2 * min(x - low or math.inf, high - x or math.inf)
            low, self.best[name], high = (
                v if v in ends else min(max(rounded(v, scale), ends[0]), ends[1])
                for v in (low, x, high)
            )
            self.interval[name] = low, high
            if (low, high) == ends:
                self.undetermined.append(name)
            if is_factor:
                self._warn(
                    f"The data can't determine {name}: at these sizes it changes K by no more "
                    "than a constant factor, which makes no state more or less likely."
                )
            elif not act_as_one:
                self._describe(name, ends, is_pinned)

    def _describe(self, name: str, ends: tuple[float, float], is_pinned: bool) -> None:
        x, (low, high) = self.best[name], self.interval[name]
        best, span = number_text(x), f"from {number_text(low)} to {number_text(high)}"
        if x in ends:
            self.at_edge.append(name)
        if (low, high) == ends:
            edge = f" The best value, {best}, is at the edge of that range." * (x in ends)
            self._warn(
                f"The data can't determine {name}: every value {span} explains them about as "
                f"well. More snapshots, or larger ones, may help.{edge}"
            )
        elif x in ends:
            self._warn(
                f"The best {name}, {best}, is at the edge of its range, so a better one may lie "
                f"beyond. Within the range, the 95% interval is {span}."
            )
        else:
            self.findings.append(f"The best {name} is {best}, with a 95% interval {span}.")
            if low in ends or high in ends:
                bound = "an upper" if low in ends else "a lower"
                self.findings.append(f"That reaches the range's end, so it is only {bound} bound.")
        if is_pinned:
            self._warn(
                f"The other parameter's range cuts the interval of {name} short. Widen that range."
            )

    def _warn(self, text: str) -> None:
        self.findings.append(text)
        self.warnings.append(text)


def _missing_sizes(K: Kernel, states: list[State]) -> str:
    for state in states:
        if 1 not in state.counts:
            prediction = predict(K, state.N, state.t, progress=False)
            for doubt in doubts_about(state, [prediction]):
                return doubt
    return ""


def _as_states(states: Any) -> list[State]:
    # A plain array of rows is a list of snapshots, as a list of lists is.
    if is_array(states) and not (isinstance(states, np.ndarray) and states.ndim > 1):
        return states_in(states)
    if isinstance(states, Iterable) and not isinstance(states, str | bytes | Mapping):
        states = list(states)
        if states and all(isinstance(state, State | Iterable) for state in states):
            return [one_state(state, "fit") for state in states]
    return [one_state(states, "fit")]
