"""K = A + B(s+g) from any start, by counting the sets of starting clusters that can become one.

The total rate of j clusters of mass μ is R(j, μ) = (j − 1)(A j/2 + Bμ), whatever their sizes. So
the ways from m clusters of mass μ down to l have the total weight (m − l)! V(m, μ, l), with

    V(m, μ, l) = Π_{j=l+1}^{m} R(j, μ) / (m − l)!.

If C(m, s) sets of m starting clusters have the mass s, then from M clusters down to k,

    ⟨n_s⟩ = Σ_m C(m, s) V(m, s, 1) V(M − m, N − s, k − 1) / V(M, N, k).

Two disjoint sets give ⟨n_s n_g⟩ in the same way. Every term is positive.
"""

import math
from typing import Any

import numpy as np

from ..._errors import OutOfReachError
from ...formulas._arrays import Floats, log_gamma
from .._progress import Report, stretch
from ..process import AfterMerges
from ._linear import stirling_error

MAX_CLUSTERS = 1_000  # So that C(m, s) < 2^1000 fits a float.
_MOST_CELLS, _MOST_WORK = 2e7, 4e9
_BLOCK = 32_768


def counts_from_mixture(problem: AfterMerges) -> bool:
    """Whether the start is a mixture, and K = A + B(s+g) is positive for every pair of it."""
    if problem.unit or problem.schedule or not (form := problem.kernel._bilinear(problem.largest)):
        return False
    A, B, C = form
    least = 2 * min(problem.start.counts)
    return C == 0 and min(A + B * least, A + B * max(problem.largest, least)) > 0


def why_out_of_reach(problem: AfterMerges) -> str:
    """The cause, or "" if the count can be made."""
    if problem.start.k > MAX_CLUSTERS:
        return f"it has {problem.start.k:,} clusters, and the limit is {MAX_CLUSTERS:,}"
    cells = [1, *(rows * width for _, _, (rows, width) in _groups(problem))]
    work = sum((n + 1) * before for (_, n, _), before in zip(_groups(problem), cells, strict=False))
    too_large = cells[-1] > _MOST_CELLS or work > _MOST_WORK
    return "its clusters can make too many different masses" if too_large else ""


def from_mixture(problem: AfterMerges, report: Report) -> dict[str, Any]:
    """Arguments for a Result: the means, and from two sizes the variances and covariances."""
    if cause := why_out_of_reach(problem):
        raise OutOfReachError(
            f"This mixed start is out of reach for predict: {cause}. Use simulate."
        )
    mean = _means(problem, stretch(report, 0, 1, 2))
    if len(problem.start.counts) > 2:
        return {"mean": mean}
    pairs = _TwoClusters(problem)
    variance = pairs.of_equal_size(stretch(report, 1, 2, 2)) + mean - mean**2
    variance[variance < 1e-15 * (problem.t + 10) * mean**2] = 0  # It is all rounding.
    return {
        "mean": mean,
        "variance": variance,
        "covariance": lambda s, g: pairs.of_sizes(s, g) - mean[s] * mean[g],
    }


def _spacing(problem: AfterMerges) -> tuple[int, int]:
    """The least size, and the step: m clusters weigh m · least + e · step, for some whole e."""
    least, *others = problem.start.counts
    return least, math.gcd(*(size - least for size in others))


def _groups(problem: AfterMerges) -> list[tuple[int, int, tuple[int, int]]]:
    """For each size: its e, its count, and the shape of the table of C once it has been let in."""
    least, step = _spacing(problem)
    most_e = (problem.largest - (problem.t + 1) * least) // step
    groups, m, total = [], 0, 0
    for size, n in problem.start.counts.items():
        e = (size - least) // step
        m, total = m + n, total + n * e
        groups.append((e, n, (min(m, problem.t + 1) + 1, min(total, most_e) + 1)))
    return groups


def _means(problem: AfterMerges, report: Report) -> Floats:
    C, groups = np.ones((1, 1)), _groups(problem)
    for done, (shift, n, shape) in enumerate(groups):
        before, C = C, np.zeros(shape)
        for i in range(n + 1):
            report(done, len(groups) + 1)
            into = C[i : i + len(before), i * shift : i * shift + before.shape[1]]
            into += float(math.comb(n, i)) * before[: len(into), : into.shape[1]]
    C[0], (least, step) = 0, _spacing(problem)
    ways, mean = _Ways(problem), np.zeros(problem.N + 1)
    for first in range(0, C.size, _BLOCK):
        report(len(groups), len(groups) + 1)
        m, e = np.divmod(first + np.flatnonzero(C.ravel()[first : first + _BLOCK]), C.shape[1])
        s = m * least + e * step
        np.add.at(mean, s, np.exp(np.log(C[m, e]) + ways.log_V(m, s, 1) + ways.log_rest(m, s, 1)))
    return mean


class _Ways:
    def __init__(self, problem: AfterMerges) -> None:
        form = problem.kernel._bilinear(problem.largest)
        assert form is not None
        A, B, _ = form
        unit = A + 2 * B * min(problem.start.counts)
        self._A, self._B = float(A / unit), float(B / unit)
        self._M, self._N, self._k = problem.start.k, problem.N, problem.k
        self._log_all = self.log_V(np.array([self._M]), np.array([self._N]), self._k)[0]

    def log_rest(self, m: Any, mass: Any, clusters: int) -> Floats:
        """ln of the share of all the ways that the others have, once m clusters make these."""
        return self.log_V(self._M - m, self._N - mass, self._k - clusters) - self._log_all

    def log_V(self, m: Any, mass: Any, left: int) -> Floats:
        logs = np.where(m == left, 0.0, -np.inf)
        if left > 0 and (merges := m > left).any():
            m, mass = m[merges], mass[merges]
            # The factors A j/2 + Bμ are evenly spaced, so their product is a ratio of two Γ.
            n = (m - left).astype(float)
            least = self._A / 2 * (left + 1 if self._A > 0 else m) + self._B * mass
            x = least / np.maximum(abs(self._A) / 2, 1e-40 * least)
            rise = (x + n - 0.5) * np.log1p(n / x) - n + stirling_error(x + n) - stirling_error(x)
            logs[merges] = _log_choices(left - 1)[m - left] + n * np.log(least) + rise
        return logs


def _log_choices(r: int) -> Floats:
    """ln C(r + n, n), for n = 0..MAX_CLUSTERS."""
    return np.append(0, np.log1p(r / np.arange(1, MAX_CLUSTERS + 1)).cumsum())


class _TwoClusters:
    """From two sizes, a cluster is made of i of the one and j of the other."""

    def __init__(self, problem: AfterMerges) -> None:
        self._problem, ways = problem, _Ways(problem)
        (small, a), (large, b) = problem.start.counts.items()
        i, j = (x.ravel() for x in np.indices((a + 1, b + 1)))
        # Two clusters are made of at most t + 2. A cell is i and j in one number, so cells add up.
        i, j = (x[(i + j > 0) & (i + j <= problem.t + 2)] for x in (i, j))
        self._width, s = 2 * b + 1, i * small + j * large
        cells, log_factorials = i * self._width + j, log_gamma(np.arange(1.0, max(a, b) + 2))
        picks = [np.append(0, np.log(np.arange(n, 0, -1)).cumsum()) for n in (a, b)]
        self._log_rest = np.full((2 * a + 1) * self._width, -np.inf)
        self._log_rest[cells] = picks[0][i] + picks[1][j] + ways.log_rest(i + j, s, 2)
        order = np.argsort(s, kind="stable")
        order = order[(i + j)[order] <= problem.t + 1]
        i, j, self._s, self._cells = i[order], j[order], s[order], cells[order]
        self._log_one = ways.log_V(i + j, self._s, 1) - log_factorials[i] - log_factorials[j]

    def _together(self, one: Any, other: Any) -> Floats:
        rest = self._log_rest[self._cells[one] + self._cells[other]]
        return np.exp(self._log_one[one] + self._log_one[other] + rest)

    def of_sizes(self, s: int, g: int) -> float:
        """⟨n_s n_g⟩, for s ≠ g."""
        one, other = np.flatnonzero(self._s == s), np.flatnonzero(self._s == g)
        return float(self._together(one[:, None], other).sum())

    def of_equal_size(self, report: Report) -> Floats:
        """⟨n_s(n_s − 1)⟩. The recipes for one size stand side by side, and pair off at each gap."""
        N = self._problem.N
        ends = np.searchsorted(self._s, self._s, side="right")
        one, sums = np.flatnonzero(2 * self._s <= N), np.zeros(len(self._s))
        widest = int((ends[one] - one).max(initial=0))
        for gap in range(widest):
            report(gap, widest)
            one = one[one + gap < ends[one]]
            sums[one] += (2 if gap else 1) * self._together(one, one + gap)
        return np.bincount(self._s, sums, N + 1).astype(float)
