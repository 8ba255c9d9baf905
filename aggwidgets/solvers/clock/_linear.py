"""K = A + B(s+g) at a clock time, from equal clusters.

Every state of k clusters has one total rate, so k falls as a pure death process that takes no
notice of the sizes: P(Ω at t̃) = P(k at t̃) P(Ω | k). The last factor is the counting method's.

Bonds that break, from monomers, make k a birth-and-death chain, and leave P(Ω | k) as it is
(Hendriks and others, 1985; Berestycki and Pitman, 2007; Granovsky and Erlihson, 2009).
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from ..._errors import InputError, OutOfReachError
from ..._precision import Precision
from ...counting._state import State
from ...formulas._arrays import Floats
from .._progress import Report, reporting, stretch
from .._result import Result
from ..combinatorial._weights import weights
from ..process import AfterMerges, AtTime, Bonds
from ._uniform import MOST_IN_A_STRETCH, STRETCH, after_ticks, is_unchanged

MAX_CLUSTERS = 10_000
_UNLIKELY = 1e-32  # Steps with less probability than this are left out.
_MOST_TICKS = 500_000


def refuse_digits(precision: Precision) -> None:
    if precision is not None:
        raise InputError(
            f"precision = {precision!r} won't do with time: answers at a clock time are in float64 "
            "only. Leave precision out, or give t, a number of merges."
        )


def log_total_rates(problem: AfterMerges) -> Floats:
    """ln R at each step to the last but one, with a pair merging at the rate K/N.

    Any state will do: here it is one large cluster among the start's.
    """
    N, k = problem.N, np.arange(problem.start.k, 1, -1)
    d = N // problem.start.k
    with np.errstate(divide="ignore"):
        small = problem.kernel.log_rates(d, d) + np.log((k - 1) * (k - 2) / 2)
    large = problem.kernel.log_rates(d, N - d * (k - 1)) + np.log(k - 1)
    return np.logaddexp(small, large) - math.log(N)


def steps_taken(
    log_R: Floats, times: list[float], report: Report, log_b: float = -math.inf
) -> Iterator[Floats]:
    """P(t merges stand), at each of the rising times. Each is undone at the rate b.

    The textbook's sum alternates. Here a uniform clock ticks at the highest rate that is still in
    play, and a tick is a merge with probability R/that rate: every term is then positive. P only
    ever moves up, so the steps that it has left are done with.
    """
    log_unit = max(log_R.max(initial=-1e9), log_b)
    R = np.append(np.exp(log_R - log_unit), 0)
    back = math.exp(log_b - log_unit) * np.arange(len(R))
    ends = [math.exp(min(math.log(time) + log_unit, 700)) if time else 0.0 for time in times]
    # The first merge can be slower than the rest by any factor, and is waited for 100 times over.
    waited = min(ends[-1], 100 / (float(R[0]) or 1e-300)) if log_R[:1].sum() > -np.inf else 0
    if waited * R.max() > _MOST_TICKS:
        raise OutOfReachError(
            f"time = {times[-1]:g} is out of reach: the first merge is so much slower than the "
            "later ones that the equations are too stiff. Use simulate, or solve with "
            'method="master equation".'
        )
    P, now, is_settled = np.eye(1, len(R))[0], 0.0, False
    for until in ends:
        while now < until and not is_settled:
            first, last = np.flatnonzero(P)[[0, -1]].tolist()
            report(first, len(R))
            play = slice(first, last + MOST_IN_A_STRETCH)
            fastest = (R[play] + back[play]).max() or 1.0
            ticks = min((until - now) * fastest, STRETCH)
            now = now + ticks / fastest if ticks == STRETCH else until
            before, P = P, np.zeros(len(R))
            P[play] = after_ticks(
                before[play], _tick(R[play] / fastest, back[play] / fastest), ticks
            )
            is_settled = ticks == STRETCH and is_unchanged(before, P)
        yield P


def _tick(onward: Floats, back: Floats) -> Callable[[Floats], Floats]:
    """A step onward or back with these probabilities, but for those that lead off the ends."""
    onward, back, goes_back = onward[:-1], back[1:], back.any()
    stay = np.maximum(1 - np.append(onward, 0) - np.append(0, back), 0)

    def tick(before: Floats) -> Floats:
        now = before * stay
        now[1:] += before[:-1] * onward
        if goes_back:
            now[:-1] += before[1:] * back
        return now

    return tick


def mixtures(
    questions: list[AtTime], after: Callable[[int], Result], report: Report
) -> Iterator[dict[str, Any]]:
    """Arguments for a Result at each of the rising times. `after(t)` gives step t's."""
    whole = questions[-1].to_the_end
    if whole.start.k > MAX_CLUSTERS:
        raise OutOfReachError(
            f"N = {whole.N:,} is out of reach at a clock time: start from at most {MAX_CLUSTERS:,} "
            "clusters, or use simulate or mean_field."
        )
    times = [question.time for question in questions]
    breaks = questions[-1].breaks
    log_b = math.log(breaks.rate) if isinstance(breaks, Bonds) else -math.inf
    P = np.array(list(steps_taken(log_total_rates(whole), times, stretch(report, 0, 1, 10), log_b)))
    steps = np.flatnonzero(P.max(axis=0) > _UNLIKELY)
    # Welford's update, since the variance of the means would otherwise be a difference.
    seen, (mean, squares) = np.zeros(len(P)), np.zeros((2, len(P), whole.N + 1))
    for done, t in enumerate(steps.tolist()):
        stretch(report, 1, 10, 10)(done, len(steps))
        part, rows = after(t), np.flatnonzero(P[:, t] > _UNLIKELY)
        before, chance = seen[rows, None], P[rows, t, None]
        total, gap = before + chance, part.mean - mean[rows]
        squares[rows] += chance * (part.variance + before / total * gap**2)
        mean[rows] = (before * mean[rows] + chance * part.mean) / total
        seen[rows] = total[:, 0]
    kept = lru_cache(maxsize=1 + 500_000 // whole.N)(after)
    for i in range(len(P)):
        mixture = _Mixture(whole, P[i], mean[i], kept)
        asked = ("distribution", "probability", "largest", "covariance", "clusters")
        found = {name: getattr(mixture, name) for name in asked}
        yield found | {"mean": mean[i], "variance": squares[i] / seen[i]}


class _Mixture:
    def __init__(
        self, whole: AfterMerges, P: Floats, mean: Floats, after: Callable[[int], Result]
    ) -> None:
        self._whole, self._P, self._mean, self._after = whole, P, mean, after
        self._steps = np.flatnonzero(P > _UNLIKELY).tolist()

    def _parts(self, label: str) -> Iterator[tuple[float, Result]]:
        with reporting(True, label) as report:
            for done, t in enumerate(self._steps):
                report(done, len(self._steps))
                yield self._P[t], self._after(t)

    def clusters(self) -> Floats:
        return np.pad(self._P[::-1], (1, self._whole.N - len(self._P)))

    def distribution(self, s: int) -> Floats:
        total = np.zeros(len(self._P) + 1)
        for P, part in self._parts("distribution"):
            total[: part.k + 1] += P * part.distribution(s)
        return total

    def probability(self, state: State) -> float:
        t = self._whole.start.k - state.k
        return float(self._P[t] * self._after(t).probability(state)) if t >= 0 else 0.0

    def covariance(self, s: int, g: int) -> float:
        return sum(
            P * (part.covariance(s, g) + np.prod((part.mean - self._mean)[[s, g]]))
            for P, part in self._parts("covariance")
        )

    def largest(self) -> Floats:
        from .._largest import check_reach, log_weights, tilted  # Loads Numba.

        whole, N = self._whole, self._whole.start.k
        d, steps = whole.N // N, range(self._steps[0], self._steps[-1] + 1)
        check_reach(N, steps)
        log_y = weights(whole.kernel, steps.stop, d).logs(steps.stop)[1:]
        # The scaling of the first or the last step would leave no range for the others.
        typical = max(1, min(float(self._P @ np.arange(N)), N - 2))
        with reporting(True, "largest") as report:
            logs = log_weights(
                tilted(log_y, max(N - typical, 1), typical)[0], N, steps, None, report
            )
        given_t = np.exp(logs - logs.max(axis=1, keepdims=True).clip(-1e300))
        total = np.zeros(whole.N + 1)
        total[d::d][: steps.stop] = self._P[steps] / given_t.sum(axis=1).clip(1) @ given_t
        return total
