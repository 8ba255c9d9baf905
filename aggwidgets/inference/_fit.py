"""`fit`: the parameters of a kernel that make snapshots most likely."""

import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import InputError
from .._host import Slices, finish, stretched
from ..counting._state import Sizes, State
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..snapshots.sources._arrays import is_array
from ..solvers._progress import Progress, reporting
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
from ._fitted import Fitted, number_text, rounded
from ._goodness import joint_p_value
from ._likelihood import COLLAPSED_STDERR, allowance
from .search._family import Family
from .search._profile import FALL, Point, Profile
from .search._series import evidence_of
from .search._surface import Surface

_NOISY = 0.5  # An error in ln P that moves the ends of an interval by a tenth of its reach.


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
            one system. By default a file's samples are separate, and others are taken as one
            system's if they look so, with a warning.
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
        found = finish(fitting(snapshots, family, independent, runs, seed), report)
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return found


def fitting(
    states: list[State],
    family: Family,
    independent: bool | None = None,
    runs: int = RUNS,
    seed: int = SEED,
) -> Slices[Fitted]:
    """`fit` on checked arguments, with no warnings raised."""
    # The only state of its step is as likely with one kernel as with another.
    telling = [state for state in states if state.t > 1 and state.k > 1]
    evidence = evidence_of(telling or states[:1], independent)
    for state in evidence.states:
        refuse_if_too_large(state, [family.example])
    surface = Surface(family, evidence, seed)
    summary, top = yield from stretched(_searched(family, surface, evidence.states), 0, 9, 10)
    K, profiles = family.at(summary.best), summary.profiles
    doubts = [*evidence.warnings, _missing_sizes(K, evidence.states)]
    p = None
    if runs:
        testing = joint_p_value(K, evidence.states, evidence.independent, runs, seed)
        p = yield from stretched(testing, 9, 10, 10)
    yield 1, 1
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


def _searched(
    family: Family, surface: Surface, states: list[State]
) -> Slices[tuple["_Summary", Point]]:
    """What the profiles say, and ln P for the very values that it gives as the best."""
    profiles = {}
    for name in family.ranges:
        profiles[name] = yield from surface.profile(name)
    redundant = family.redundant(surface.axes, max(3, *(state.t + 1 for state in states)))
    name, profile = max(profiles.items(), key=lambda item: item[1].value.max())
    x, expected = profile.peak()
    best, _ = yield from surface.best_with({name: x})
    summary = _Summary(profiles, best, *redundant)
    top = yield from surface.at(summary.best, careful=True, afresh=True)
    if top.value < expected.value - 0.1 - 3 * math.hypot(top.stderr, expected.stderr):
        # Smoothing or rounding has gone over a cliff, or off a ridge: keep values that were tried.
        summary = _Summary(profiles, surface.highest, *redundant, round_best=False)
        top = yield from surface.at(summary.best, careful=True, afresh=True)
    return summary, top


class _Summary:
    """What the profiles say of each parameter, in numbers and in sentences."""

    def __init__(
        self,
        profiles: Mapping[str, Profile],
        best: Mapping[str, float],
        factors: list[str],
        act_as_one: bool,
        *,
        round_best: bool = True,
    ) -> None:
        self.profiles = profiles
        self.best: dict[str, float] = {}
        self.interval: dict[str, tuple[float, float]] = {}
        self.at_edge: list[str] = []
        self.undetermined: list[str] = []
        self.findings: list[str] = []
        self.warnings: list[str] = []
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
            if not round_best:
                self.best[name] = best[name]
            self.interval[name] = min(low, self.best[name]), max(high, self.best[name])
            is_hidden = not (is_factor or act_as_one) and _may_hide_the_peak(profile)
            if (low, high) == ends or is_hidden:
                self.undetermined.append(name)
            if is_factor:
                self._warn(
                    f"The data can't determine {name}: at these sizes it changes K by no more "
                    "than a constant factor, which makes no state more or less likely."
                )
            elif is_hidden:
                self._warn(
                    f"No best {name} can be named: ln P is unreliable near the peak, and may be "
                    f"too low there. Values {_span(low, high)} can't be ruled out."
                )
            elif not act_as_one:
                self._describe(name, ends, is_pinned)
                self._doubt(name, profile)

    def _doubt(self, name: str, profile: Profile) -> None:
        worst = profile.stderr[profile.contenders(FALL)].max()
        if worst >= _NOISY or profile.doubtful(FALL):
            self._warn(
                f"Some values of ln P near the peak are known only to ± {worst:.1f}, and may be "
                f"too low. Take the interval of {name} as a rough guide."
            )

    def _describe(self, name: str, ends: tuple[float, float], is_pinned: bool) -> None:
        x, (low, high) = self.best[name], self.interval[name]
        best, span = number_text(x), _span(low, high)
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


def _may_hide_the_peak(profile: Profile) -> bool:
    """Whether a value that is unreliable may in truth be the highest."""
    return any(
        profile.stderr[i] > COLLAPSED_STDERR
        or profile.value[i] + allowance(profile.stderr[i]) >= profile.value.max()
        for i in profile.doubtful(FALL)
    )


def _span(low: float, high: float) -> str:
    return f"from {number_text(low)} to {number_text(high)}"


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
