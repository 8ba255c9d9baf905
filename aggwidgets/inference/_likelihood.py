"""`log_likelihood`: ln P(Ω) of the true process, for any kernel."""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from numbers import Real
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import InputError, OutOfReachError, StuckError
from ..counting._state import Sizes, State
from ..formulas._arrays import Floats
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..solvers._progress import Progress, Report, reporting, stretch
from ..solvers.combinatorial._predict import is_exact_for, log_probability
from ..solvers.process import read_kernel, read_merges
from ..solvers.simulation._seed import checked_seed
from ._arguments import SEED, one_state
from .chains._exact import has_few_ancestors, summed
from .chains._rates import Rates, rates_for

TOLERANCE = 0.1
# Work is counted in `Chains.cost`, not on a clock, so that a seed always gives one answer.
QUICK_WORK, FULL_WORK = 5e7, 1e10
MAX_T = 1_000_000
_GROUPS = 20
# Past this, the groups differ by a factor of e or more, and the rare heavy ones go unseen.
_TRUSTED_STDERR = 0.3
# Past this, the error says little, and the value is only a lower bound.
COLLAPSED_STDERR = 1.0
# The error from histories that no chain finds, for each √roughness: set against `solve`.
_UNSEEN, _SMOOTH = 0.05, 0.15


@dataclass(frozen=True, repr=False)
class LogLikelihood:
    """ln P(Ω) of the true process. It comes from `log_likelihood`.

    Attributes:
        value: ln P(Ω), or −inf if the kernel can't reach the state.
        stderr: its standard error, which is 0 where it is exact.
        chains: the number of histories that were drawn, or 0 where it is exact.
        seed: what repeats them.
    """

    value: float
    stderr: float = 0.0
    chains: int = 0
    seed: int | None = None

    @property
    def is_reliable(self) -> bool:
        """False if a few chains hold all the weight. The value is then likely to be too low."""
        return self.stderr <= _TRUSTED_STDERR

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        if not self.chains:
            return f"ln P(Ω) = {log_text(self.value, digits=4)} (exact)"
        doubt = "" if self.is_reliable else "; it may be too low"
        value = log_text(self.value, self.stderr)
        return f"ln P(Ω) = {value} (from {self.chains:,} chains, seed {self.seed}{doubt})"


def log_likelihood(
    state: Sizes,
    kernel: KernelLike,
    *,
    seed: int | None = SEED,
    tolerance: float = TOLERANCE,
    progress: Progress = True,
    **parameters: Any,
) -> LogLikelihood:
    """The logarithm of the probability that the true process leads from monomers to this state.

    It is exact for K = A + B(s+g), and for small states. Otherwise it is estimated from chains
    that undo the merges at random. It warns if some ten seconds of them don't reach `tolerance`.

    Args:
        state: a State, a list of cluster sizes, or {size: count}.
        kernel: a Kernel, a catalogue name, a formula or a function.
        seed: a whole number, or None for a fresh one.
        tolerance: the largest standard error that will do.
        progress: False to hide the bar that long work shows, or a function of (done, total).
        parameters: the kernel's, such as A=2.

    Returns:
        An object with `.value`, `.stderr` and `.is_reliable`.

    >>> log_likelihood([4, 1], "product")  # ln(31/42), where Eq. (21) gives ln(8/11)
    ln P(Ω) = −0.3037 (exact)
    """
    snapshot, seed = one_state(state, "log_likelihood"), checked_seed(seed)
    K = read_merges(read_kernel(kernel, parameters), snapshot.N, snapshot.t).kernel
    if isinstance(tolerance, bool) or not (isinstance(tolerance, Real) and float(tolerance) > 0):
        raise InputError(f"tolerance = {shown(tolerance)} won't do: give a number above 0.")
    with reporting(progress, "log_likelihood") as report:
        found = estimate(K, snapshot, seed, report, tolerance=float(tolerance))
    if not found.is_reliable:
        warnings.warn(
            f"ln P(Ω) = {log_text(found.value, found.stderr)} may be too low: a few of the "
            f"{found.chains:,} chains hold all the weight. That happens with a giant cluster, or "
            "with rates that differ widely.",
            stacklevel=2,
        )
    elif found.stderr > tolerance:
        warnings.warn(
            f"The standard error is {found.stderr:.2g}, over tolerance = {float(tolerance):g}, "
            f"after {found.chains:,} chains. One call can't bring it lower for this state.",
            stacklevel=2,
        )
    return found


def estimate(
    K: Kernel,
    state: State,
    seed: int,
    report: Report,
    *,
    tolerance: float = TOLERANCE,
    work: float = FULL_WORK,
) -> LogLikelihood:
    """`log_likelihood` on checked arguments, with a limit to its work, and with no warnings."""
    if state.t == 0:
        return LogLikelihood(0.0)
    if is_exact_for(read_merges(K, state.N, state.t)):
        with suppress(StuckError):  # A dead end elsewhere leaves this state its probability.
            return LogLikelihood(min(0.0, log_probability(K, state)))
    if state.t > MAX_T:
        raise OutOfReachError(
            f"state has t = N − k = {state.t:,}, and the true likelihood reaches {MAX_T:,} unless "
            "K = A + B(s+g). Use the clusters in a part of the sample."
        )
    rates = rates_for(K, state, stretch(report, 0, 1, 5))
    if (state.k == 1 or state.t == 1) and np.isfinite(rates.log_splits).all():
        return LogLikelihood(0.0)
    if has_few_ancestors(state):
        return LogLikelihood(min(0.0, summed(rates, state)))
    return _sampled(rates, state, seed, stretch(report, 1, 5, 5), tolerance, work)


def _sampled(
    rates: Rates, state: State, seed: int, report: Report, tolerance: float, work: float
) -> LogLikelihood:
    """Independent groups of chains, in rounds of growing size. Only the last round counts."""
    from .chains._chains import Chains

    chains = Chains(rates, state, seed)
    if not chains.is_possible:
        return LogLikelihood(-math.inf)
    chains.tune(stretch(report, 0, 1, 4), thorough=work > QUICK_WORK)
    unseen = _UNSEEN * math.sqrt(chains.roughness) if chains.roughness > _SMOOTH else 0.0
    aim = min(max(tolerance, 1e-9), _TRUSTED_STDERR)
    aim = math.sqrt(max(aim**2 - unseen**2, aim**2 / 4))
    left = work / (_GROUPS * chains.cost)
    wanted = min(2 * chains.variance / (_GROUPS * aim**2), left / 8)
    for done in count():
        size = max(chains.fewest, int(min(wanted, left, chains.most)))
        # Each round takes half of the bar that is left, since it may not be the last.
        part = stretch(report, 4 - 3 / 2**done, 4 - 1.5 / 2**done, 4)
        logs = np.empty(_GROUPS)
        for group in range(_GROUPS):
            logs[group] = chains.run(size, group)
            part(group + 1, _GROUPS)
        value, stderr = _pooled(logs)
        # Under a poor guide the weights have a tail that the groups' spread understates.
        stderr = max(stderr * min(max(chains.variance, 1), 3), chains.floor - value)
        left -= size
        if stderr <= aim or min(left, chains.most) < 2 * size:
            break
        wanted = size * min(16, 2 * (stderr / aim) ** 2)
    report(1, 1)
    return LogLikelihood(min(0.0, value), math.hypot(stderr, unseen), _GROUPS * size, seed)


def _pooled(logs: Floats) -> tuple[float, float]:
    """The ln of the groups' mean, which is what is unbiased, and its standard error.

    The spread of P itself can't exceed its mean by much, however badly the chains have collapsed.
    So the error is also worked out as if the groups' logarithms were normal, and the larger holds.
    """
    P, n = np.exp(logs - logs.max()), len(logs)
    normal = np.logaddexp(math.log(1 - 1 / n), logs.var(ddof=1) - math.log(n))
    seen = P.var(ddof=1) / P.mean() ** 2 / n
    return float(logs.max() + math.log(P.mean())), math.sqrt(max(seen, normal))


def allowance(stderr: float) -> float:
    """How far above an estimate the truth may lie: two standard errors, and the bias of ln."""
    return 2 * stderr + stderr**2 / 2


def log_text(value: float, stderr: float = 0.0, digits: int = 2) -> str:
    """A logarithm with its error, which is rounded up so that it never reads as 0.

    >>> log_text(-12.345, 0.001), log_text(-math.inf)
    ('−12.35 ± 0.01', '−∞')
    """
    error = f" ± {math.ceil(stderr * 10**digits) / 10**digits:.{digits}f}" if stderr else ""
    return f"{value:z.{digits}f}{error}".replace("-", "−").replace("inf", "∞")
