"""`log_likelihood`: ln P(Ω) of the true process, for any kernel."""

import math
import warnings
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import InputError, OutOfReachError, StuckError
from .._host import Slices, finish, stretched
from ..counting._state import Sizes, State
from ..kernels._kernel import Kernel
from ..kernels._lookup import KernelLike
from ..solvers._progress import Progress, reporting
from ..solvers.combinatorial._predict import is_exact_for, log_probability
from ..solvers.process import read_kernel, read_merges
from ..solvers.simulation._seed import checked_seed
from ._arguments import SEED, one_state
from .chains._rates import rates_for
from .chains._sampling import TRUSTED_STDERR, sampled
from .chains._sums import cost_of_all, summed

TOLERANCE = 0.1
# Work is counted in units of about a nanosecond, not on a clock, so that a seed gives one answer.
QUICK_WORK, FULL_WORK = 5e7, 1e10
_CHEAP_SUM = 2e8  # An exact sum that takes no more than this is done without trying chains first.
MAX_T = 1_000_000
# Past this, the error says little, and the value is only a lower bound.
COLLAPSED_STDERR = 1.0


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
        """False if rare histories may hold the weight. The value is then likely to be too low."""
        return self.stderr <= TRUSTED_STDERR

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
    that undo the merges at random. It works harder where rare histories may hold the weight, and
    warns if some ten or twenty seconds don't reach `tolerance`.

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
        found = finish(estimate(K, snapshot, seed, tolerance=float(tolerance)), report)
        report(1, 1)
    if not found.is_reliable:
        warnings.warn(
            f"ln P(Ω) = {log_text(found.value, found.stderr)} may be too low: histories too rare "
            f"for {found.chains:,} chains to find may hold most of the weight. That happens with a "
            "giant cluster, or with rates that differ widely.",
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
    K: Kernel, state: State, seed: int, *, tolerance: float = TOLERANCE, work: float = FULL_WORK
) -> Slices[LogLikelihood]:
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
    rates = yield from stretched(rates_for(K, state), 0, 1, 10)
    if (state.k == 1 or state.t == 1) and np.isfinite(rates.log_splits).all():
        return LogLikelihood(0.0)
    exact_work, begun = cost_of_all(state), 1
    if exact_work > min(work, _CHEAP_SUM):
        can_be_exact = exact_work <= work
        limit, begun = (exact_work / 4, 3) if can_be_exact else (work, 10)
        thorough = work > QUICK_WORK and not can_be_exact
        sampling = sampled(rates, state, seed, tolerance, limit, thorough=thorough)
        value, stderr, chains = yield from stretched(sampling, 1, begun, 10)
        if not can_be_exact or stderr <= min(tolerance, TRUSTED_STDERR):
            return LogLikelihood(min(0.0, value), stderr, chains, seed if chains else None)
    return LogLikelihood(min(0.0, (yield from stretched(summed(rates, state), begun, 10, 10))))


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
