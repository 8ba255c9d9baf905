"""Which method `solve` will use, what that will cost, and whether it is within reach."""

import sys
from dataclasses import dataclass, replace
from functools import lru_cache
from math import isqrt
from typing import Any, Literal

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from ..._host import available_memory, format_bytes, has_numba
from ..._precision import Precision
from ...counting._state import State
from ..combinatorial._mixed import counts_from_mixture, why_out_of_reach
from ..combinatorial._predict import is_exact_for
from ..lushnikov._family import MAX_N, family_of, integration_seconds, is_product
from ..process import AfterMerges
from ._counting import MOST_STEPS, common_unit, partition_counts, state_counts

COMBINATORIAL, RANDOM_GRAPH, MASTER = "combinatorial", "random-graph integral", "master equation"
LUSHNIKOV = "Lushnikov's solution"
_SPELLINGS = {
    "lushnikov": LUSHNIKOV,
    "lushnikov's solution": LUSHNIKOV,
    "combinatorial": COMBINATORIAL,
    "combinatorial solution": COMBINATORIAL,
    "random graph": RANDOM_GRAPH,
    "random graph integral": RANDOM_GRAPH,
    "master": MASTER,
    "master equation": MASTER,
}

Form = Literal["plain", "sparse", "ranked"]

# The most states, over all steps. Each is a few minutes' work. N = 100 has 1.9e8.
MAX_RANKED, MAX_SPARSE, MAX_DIGITS, MAX_RATIONAL = 2.5e8, 2e7, 3e5, 6e3
_MAX_EXCESS = 110  # Ranks must fit 32 bits.
_SOONER_IN_NUMPY = 20_000  # NumPy does this many states in less time than Numba takes to load.
_SOONER_LISTED = 1e6  # The master equation does these before Lushnikov's integral is done.
_NUMBA_BYTES = 130e6
_BATCH_BYTES = 2e6
_SPARE_BYTES = 30e6  # Needs below this aren't worth a look at the free memory.


@dataclass(frozen=True)
class Cost:
    """An estimate. `seconds` is good to a factor of a few, and takes no account of the caches."""

    method: str
    seconds: float
    form: Form | None = None
    states: float = 0  # Over all steps up to t. From a mixture, an upper bound.
    memory: float = 0  # Bytes.
    refusal: str = ""  # Empty if the work is within reach.

    def check(self) -> None:
        if self.refusal:
            raise OutOfReachError(self.refusal)


def cost(problem: AfterMerges, precision: Precision = None, method: Any = None) -> Cost:
    """The cost of `solve`, in about a millisecond. Widgets ask this before they start."""
    method = _choose(problem, precision, method)
    t = problem.t
    if method == COMBINATORIAL:
        return Cost(method, 1e-3 + 1e-6 * t)
    if method == RANDOM_GRAPH:
        return Cost(method, 0.02 + 2.5e-6 * t**2)
    estimate = _master_cost(problem.start, t, precision, has_numba())
    if estimate.form == "ranked" and f"{__package__}._loops" not in sys.modules:
        memory = estimate.memory + _bytes_to_load_numba()
        estimate = replace(estimate, seconds=estimate.seconds + 1, memory=memory)
    if estimate.form is None:
        limit = "its limit" if has_numba() or precision else "its limit without Numba"
        return _refused(problem, precision, estimate, f"and so many are past {limit}")
    if estimate.memory > _SPARE_BYTES and estimate.memory > (free := available_memory()):
        return _refused(problem, precision, estimate, f"and {format_bytes(free)} is free")
    return estimate


def cheapest(problem: AfterMerges, precision: Precision = None, method: Any = None) -> Cost:
    """`cost`, or that of Lushnikov's integral where the kernel allows it and it is quicker."""
    forced = named(method)
    if forced in (None, COMBINATORIAL) and precision is None and _counts_instead(problem, forced):
        return Cost(COMBINATORIAL, 1e-3 + 2e-6 * problem.t * problem.start.k)
    if problem.schedule or forced not in (None, LUSHNIKOV):
        return cost(problem, precision, method)
    usual, integral = (
        cost(problem, precision),
        Cost(LUSHNIKOV, 0.5 + integration_seconds(problem.t)),
    )
    is_slow = usual.method == MASTER and (
        usual.refusal
        or (usual.states > _SOONER_LISTED if has_numba() else usual.seconds > integral.seconds)
    )
    if (forced or is_slow) and precision is None and family_of(problem):
        return integral
    if forced:
        raise unsuitable(method)
    return usual


def _counts_instead(problem: AfterMerges, forced: str | None) -> bool:
    """Whether to count from a mixture. The master equation comes first, since it gives more."""
    if not counts_from_mixture(problem) or why_out_of_reach(problem):
        return False
    return bool(forced or cost(problem).refusal)


def named(method: Any) -> str | None:
    """The method that the `method=` argument means."""
    spelt = str(method).strip().lower().replace("-", " ").replace("_", " ")
    if method is not None and spelt not in _SPELLINGS:
        raise InputError(
            f'method = {shown(method)} won\'t do: give "{COMBINATORIAL}", "{RANDOM_GRAPH}", '
            f'"{LUSHNIKOV}" or "{MASTER}", or leave it out for solve to choose.'
        )
    return _SPELLINGS.get(spelt)


def unsuitable(method: Any) -> InputError:
    start = f"a start of at most {MAX_N:,} equal clusters, and precision=None"
    needs: dict[str | None, str] = {
        COMBINATORIAL: "is exact only for K = A + B(s+g), from equal clusters, or after t merges "
        "from a mixture of up to 1,000",
        RANDOM_GRAPH: f"needs K ∝ sg, {start}",
        LUSHNIKOV: f"needs K = s f(g) + g f(s) with f > 0, {start}",
    }
    return InputError(
        f"method = {method!r} {needs[named(method)]}. Leave it out for solve to choose."
    )


def only_master(method: Any) -> str:
    """The method for a process with breaks or a schedule."""
    if named(method) not in (None, MASTER):
        raise InputError(
            f"method = {method!r} is for one kernel and no breaks. Leave it out, for the {MASTER}."
        )
    return MASTER


def _choose(problem: AfterMerges, precision: Precision, method: Any) -> str:
    forced = named(method)
    if forced == MASTER or problem.schedule:
        return only_master(method)
    if forced != RANDOM_GRAPH and problem.unit and is_exact_for(problem):
        return COMBINATORIAL
    small = problem.start.k <= MAX_N
    if forced != COMBINATORIAL and precision is None and small and is_product(problem):
        return RANDOM_GRAPH
    if forced is None:
        return MASTER
    raise unsuitable(method)


@lru_cache(maxsize=256)
def _master_cost(start: State, t: int, precision: Precision, compiled: bool) -> Cost:
    """The cheapest form of the master equation. `form` is None past the limits.

    The ranked form needs Numba, so it is considered only if `compiled`.
    """
    counts = state_counts(start, min(t, MOST_STEPS))
    states, widest = float(counts.sum()), float(counts.max())
    excess = start.N // common_unit(start) - start.k + t
    runs = min(isqrt(2 * excess) + 1, len(start.counts) + t)  # Distinct sizes in a state.
    if precision is not None:
        rational = precision == "rational"
        digits = 10 * min(states, 1e6) if precision == "rational" else precision
        slowness = 1 + (digits / 300) ** 1.5
        limit = MAX_RATIONAL if rational else MAX_DIGITS / slowness
        seconds, memory = 3e-4 * states * slowness, 2 * widest * (400 + 64 * runs + digits)
        return Cost(MASTER, seconds, "plain" if states <= limit else None, states, memory)

    seconds, memory = 5e-4 * t + 6e-7 * runs * states, widest * (150 + 32 * runs)
    sparse = Cost(MASTER, seconds, "sparse", states, memory)
    if states <= _SOONER_IN_NUMPY:
        return sparse
    if compiled and excess <= _MAX_EXCESS:
        places = partition_counts(start, t)
        seconds = float(places.sum()) * 4e-8 * runs
        if places.sum() <= MAX_RANKED and (seconds < sparse.seconds or states > MAX_SPARSE):
            memory = 16 * float(places.max()) + 8 * excess**3 + _BATCH_BYTES
            return Cost(MASTER, seconds, "ranked", states, memory)
    if compiled and len(start.counts) == 1:
        return Cost(MASTER, 4e-8 * runs * states, None, states, 16 * widest)
    return sparse if states <= MAX_SPARSE else replace(sparse, form=None)


def _bytes_to_load_numba() -> float:
    return _NUMBA_BYTES if has_numba() and "numba" not in sys.modules else 0


def _refused(problem: AfterMerges, precision: Precision, estimate: Cost, reason: str) -> Cost:
    start, t = problem.start, problem.t
    bound = "over " if t > MOST_STEPS else "" if problem.unit else "up to "
    states, memory = min(estimate.states, 1e300), min(estimate.memory, 1e300)
    if states == 1e300:
        bound = "perhaps over "
    number = f"{states:,.0f}" if states < 1e15 else f"{states:.1e}"
    mode = "" if precision is None else f" with precision={precision!r}"
    ways_out = "Use simulate, which samples the true process at any size"
    if precision is not None:
        ways_out = "Leave precision out for float64, or use simulate"
    if last := _last_step(start, t, precision):
        ways_out += f", or give t of at most {last:,}"
    refusal = (
        f"N = {problem.N:,}, t = {t:,} is out of reach for solve{mode}: the master equation has "
        f"{bound}{number} states on the way, which need {bound or 'about '}{format_bytes(memory)} "
        f"of memory, {reason}. {ways_out}."
    )
    return replace(estimate, refusal=refusal)


def _last_step(start: State, t: int, precision: Precision) -> int:
    """The last step before t that is within reach, by bisection."""
    room = available_memory() - _bytes_to_load_numba()
    good, bad = 0, min(t, 2 * _MAX_EXCESS)
    while bad - good > 1:
        middle = (good + bad) // 2
        estimate = _master_cost(start, middle, precision, has_numba())
        if estimate.form and estimate.memory <= max(room, _SPARE_BYTES):
            good = middle
        else:
            bad = middle
    return good
