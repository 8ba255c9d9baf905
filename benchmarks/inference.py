"""`compare`."""

import warnings
from dataclasses import replace
from functools import partial

from ._harness import Measured, Row, timed


def compare(N: int, t: int) -> Measured:
    import aggwidgets as aw

    state = aw.merge_history("additive", N, t, seed=1).state()
    aw.compare([3, 1, 1], progress=False)
    return timed(lambda: aw.compare(state, progress=False)[0].kernel.name, repeats=3)


def judge(t: int, snapshots: int = 500) -> Measured:
    """For each kernel's own snapshots: the shares in which it wins, and in which it is rejected."""
    import aggwidgets as aw
    from aggwidgets.inference._compare import KERNELS
    from aggwidgets.solvers.simulation._simulate import sample_states

    def shares(K: str) -> tuple[float, float]:
        states = sample_states(K, 138, t, snapshots, seed=1)
        wins = sum(aw.compare(state, runs=0)[0].kernel.name == K for state in states)
        rejected = sum(aw.compare(state, K, seed=i).none_fits for i, state in enumerate(states))
        return wins / snapshots, rejected / snapshots

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        found = timed(lambda: {K: shares(K) for K in KERNELS}, repeats=1)
    parts = (f"{K} wins {w:.0%}, rejected {r:.1%}" for K, (w, r) in found.answer.items())
    return replace(found, note="; ".join(parts))


def _is_sound(shares: dict[str, tuple[float, float]]) -> bool:
    # 5% of 500, to three standard errors.
    return all(wins > 0.5 and 0.02 < rejected < 0.08 for wins, rejected in shares.values())


ROWS = [
    *(
        Row(
            f"`compare`, four kernels, 999 runs, N = {N:,}, t = {t:,}",
            partial(compare, N, t),
            check="additive".__eq__,
        )
        for N, t in [(138, 95), (5_000, 3_500)]
    ),
    *(
        Row(
            f"`compare` on 500 simulated snapshots of each kernel, N = 138, t = {t}",
            partial(judge, t),
            check=_is_sound,
        )
        for t in (83, 117)
    ),
]
