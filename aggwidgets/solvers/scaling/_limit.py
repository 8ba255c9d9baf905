"""`scaling_limit`: the combinatorial solution as N → ∞ at a fixed θ = t/N, Eq. (C14)."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ..._errors import KernelError, NotAvailableError, OutOfReachError
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from .._progress import Progress, Report, reporting
from .._result import Result
from ..combinatorial._weights import weights
from ..process import AfterMerges, read_kernel, read_merges
from ._growth import growths
from ._series import Saddle, Tail, by_summing, with_tail

_TERMS = (256, 512, 1024, 2048, 4096, 8192)
# More terms are taken until the answer moves by less than _AIM. Past _ENOUGH, it is refused.
_AIM, _ENOUGH = 1e-8, 1e-4
_NOISE = 1e-9


class ScalingLimit(Result):
    """Eq. (C14). `mean` is N c_s for s ≤ N, to set beside the other results.

    Attributes:
        c: c_s = lim ⟨n_s⟩/N, indexed by size. It depends on θ alone.
        theta: θ = t/N.
        w_star, G: w* of Eq. (C13), and G(w*). ξ_s is ω_s/s!, so Eq. (C11) has its factor ½.
        gel_mass: the monomers, out of N, that gather in one giant cluster once w* has reached w_c.
        error: how far w*, G and the gel's share moved when the number of terms was last doubled.
    """

    def __init__(self, problem: AfterMerges, c: Floats, saddle: Saddle, error: float) -> None:
        N = problem.N
        super().__init__(
            problem, source="scaling_limit", method="Eq. (C14)", is_exact=False, mean=N * c
        )
        self.c, self.theta, self.error = c, problem.t / N, error
        with np.errstate(over="ignore"):
            self.w_star, self.G = np.exp([saddle.log_w, saddle.log_G]).tolist()
        self.gel_mass = N * saddle.gel if saddle.gel > max(error, _NOISE) else 0.0

    @cached_property
    def radius(self) -> float:
        """w_c, the radius of convergence of G(w), to about five digits. It may be infinite."""
        edge, ray = growths(self.kernel, lambda n: (1, n), lambda n: (n, 2 * n))
        # If only small clusters can join large ones, and ever more slowly, ξ_s falls like 1/s!^p.
        if ray.exponential < 0 and (edge.exponential < 0 or edge.slopes[-1] < 0.99):
            return math.inf
        for M in _TERMS[1:]:
            log_xi = weights(self.kernel, M).logs(M)
            coarse, fine = Tail.fitted(log_xi[: M // 2 + 1]), Tail.fitted(log_xi)
            if coarse and fine and abs(coarse.log_radius - fine.log_radius) < 1e-5:
                return math.exp(fine.log_radius)
        raise NotAvailableError(
            f"The radius of G(w) for {self.kernel} can't be read from its first {M:,} terms. "
            "aw.omega gives the terms themselves: ξ_s = ω_s/s!."
        )

    def _missing_share(self) -> float:
        return 1 - float(self._moment(1)) / self.N

    def _short_table(self) -> tuple[list[list[str]], str]:
        rows, more = super()._short_table()
        for row in rows[1:]:
            row.append(f"{self.c[int(row[0])]:.6g}")
        rows[0].append("c")
        notes = [more, f"θ = {self.theta:.6g}, w* = {self.w_star:.6g}, G(w*) = {self.G:.6g}."]
        if self.gel_mass:
            notes.append(f"w* has reached the radius of G. Mass in the gel: {self.gel_mass:.6g}.")
        return rows, " \n".join(filter(None, notes))


def scaling_limit(
    kernel: KernelLike, N: int, t: int, *, progress: Progress = True, **parameters: Any
) -> ScalingLimit:
    """What `predict` tends to as N and t grow at this θ = t/N: Eq. (C14).

    For K = A + B(s+g), and for sg up to the gel point, this is the solution of Smoluchowski's
    equations. For other kernels it isn't, and the difference from `mean_field` is the error of the
    approximation that no N removes. Concentrations below 1e-16 may come out as 0.

    Raises KernelError where G(w) has radius 0, as it has if K(1, g) grows faster than g.

    Args:
        progress: False for no bar, or a function of (done, total) to call in its place.
        parameters: the kernel's, such as A=2.

    >>> limit = scaling_limit("constant", N=100, t=60)
    >>> limit.c[1:4].round(6).tolist(), round(limit.w_star, 6), round(limit.radius, 6)
    ([0.16, 0.096, 0.0576], 1.2, 2.0)
    >>> round(scaling_limit("product", N=100, t=80).gel_mass, 4)
    60.0
    """
    problem = read_merges(read_kernel(kernel, parameters), N, t)
    log_bound = _bound_on_radius(problem.kernel)
    c = np.zeros(problem.N + 1)
    with reporting(progress, "scaling_limit") as report:
        if problem.t == 0:
            c[1] = 1
            return ScalingLimit(problem, c, Saddle(-math.inf, -math.inf), 0.0)
        log_xi, tail, saddle, error = _settled(problem, log_bound, report)
    s = np.arange(problem.N + 1.0)
    known = min(len(log_xi), len(s))
    logs = log_xi[:known] + s[:known] * saddle.log_w
    if tail:
        far = s[known:]
        logs = np.append(logs, tail.at_radius(far) + far * (saddle.log_w - tail.log_radius))
    c[: len(logs)] = problem.k / problem.N * np.exp(logs - saddle.log_G)
    return ScalingLimit(problem, c, saddle, error)


def _bound_on_radius(K: Kernel) -> float:
    """A bound on ln w_c. Raises if w_c is 0.

    Eq. (C11) has ξ_{g+1} ≥ ξ_g K(1, g)/g, and the like for a partner of any fixed size.
    """
    *edges, ray = growths(K, lambda n: (1, n), lambda n: (2, n), lambda n: (n, 2 * n))
    causes = [
        f"K({h}, g) grows faster than g" for h, edge in enumerate(edges, 1) if edge.outgrows(1)
    ]
    if ray.exponential > 0:
        causes.append("K grows exponentially with the sizes")
    if causes:
        raise KernelError(
            f"kernel = {K} has no limit of the form (C14). {causes[0]}, so ξ_s grows faster than "
            "any exponential, and G(w) has radius 0: there is no w* to choose. As N grows, the "
            "combinatorial solution puts almost every merge into one giant cluster. At a finite N, "
            "use predict, solve or simulate."
        )
    return math.log(edges[0].n[-1]) - edges[0].logs[-1]


def _settled(
    problem: AfterMerges, log_bound: float, report: Report
) -> tuple[Floats, Tail | None, Saddle, float]:
    """ln ξ_s, their tail if it matters, the saddle and its error."""
    mean_size, previous = problem.N / problem.k, None
    for M in _TERMS:
        y = weights(problem.kernel, M, 1, lambda done, _: report(done, _TERMS[-1] ** 2))
        log_xi = y.logs(M)
        # Terms that die out below M may still rise again past it, if w is beyond the radius.
        if (saddle := by_summing(log_xi, mean_size)) and saddle.log_w <= log_bound + 1e-3:
            return log_xi, None, saddle, 0.0
        tail = Tail.fitted(log_xi)
        saddle = with_tail(log_xi, tail, mean_size) if tail else None
        if saddle and previous and saddle.log_w <= log_bound + 1e-3:
            error = float(np.abs(np.subtract(saddle, previous)).max())
            if error < (_ENOUGH if _TERMS[-1] == M else _AIM):
                return log_xi, tail, saddle, error
        previous = saddle
    largest = int(np.flatnonzero(np.isfinite(log_xi))[-1])
    if largest <= min(mean_size, M // 2):
        raise KernelError(
            f"kernel = {problem.kernel} builds no cluster larger than {largest}, so the mean size "
            f"can't pass that, and N/k is {mean_size:.6g}. Give a smaller t."
        )
    raise OutOfReachError(
        f"scaling_limit has no answer for {problem.kernel} at θ = {problem.t / problem.N:.6g}: w* "
        f"hasn't settled after {M:,} terms of G(w). Give a smaller t, or use predict at a large N."
    )
