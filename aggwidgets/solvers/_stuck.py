"""Finding a state in which no pair can merge, before a solver runs into it."""

from functools import cache
from typing import Any

import numpy as np

from .._errors import StuckError
from ..counting._state import State
from .combinatorial._weights import weights
from .process import AfterMerges

# The search is as hard as finding a clique, so it is cut short. Ordinary kernels need few steps.
_MAX_STEPS = 20_000


def refuse_if_stuck(problem: AfterMerges) -> None:
    """Raise StuckError if a start of equal clusters can reach a dead end before step t."""
    K, t, d = problem.kernel, problem.t, problem.unit
    if d is None or t == 0:
        return
    y = weights(K, t + 1, d)
    if not y.has_zero_rates:
        return

    @cache
    def inert_with(s: int) -> Any:
        return s + np.flatnonzero(np.isneginf(K.log_rates(d * s, d * np.arange(s, t + 2 - s))))

    steps = 0

    def search(mass: int, merges: int, sizes: Any) -> dict[int, int] | None:
        """Mutually inert clusters of these sizes, with this mass and at most these merges."""
        nonlocal steps
        if mass == 0:
            return {}
        for s in sizes.tolist():
            if s > mass or mass * (s - 1) > merges * s:
                break
            later = np.intersect1d(sizes[sizes > s], inert_with(s), assume_unique=True)
            for n in range(mass // s if s in inert_with(s)[:1] else 1, 0, -1):
                steps += 1
                left, merges_left = mass - n * s, merges - n * (s - 1)
                if steps > _MAX_STEPS:
                    return None
                if left and (not len(later) or left * (later[0] - 1) > merges_left * later[0]):
                    break  # Fewer of size s leave even more mass to place.
                rest = search(left, merges_left, later)
                if rest is not None:
                    return {s * d: n, **rest}
        return None

    # Clusters grow independently, so any collection of sizes that can be built can be reached.
    found = search(problem.start.k, t - 1, np.flatnonzero(y.mantissa[: t + 1]))
    if found:
        raise stuck_error(problem, State(found))


def stuck_error(problem: AfterMerges, state: State | None = None) -> StuckError:
    """The error for a dead end, which is named if it is known."""
    way_out = "Add a small constant to the kernel, so that no rate is 0"
    if state is None:
        return StuckError(
            f"The process gets stuck before t = {problem.t}: the kernel {problem.kernel} is 0 for "
            f"every pair that is left. {way_out}, or lower t."
        )
    merges = problem.start.k - state.k
    K = problem.kernel_at(merges)
    size, *others = state.counts
    rates = "K = 0 for every pair" if others else f"K({size}, {size}) = 0"
    return StuckError(
        f"The process gets stuck before t = {problem.t}: with the kernel {K} "
        f"it can be in {state} at t = {merges}, where {rates}. {way_out}, or "
        + (f"give t of at most {merges}." if merges else "choose another start.")
    )
