"""Simulated snapshots at the values of the review's Fig. 10. They are not the experiment's data."""

from ..counting._state import State
from ..solvers.simulation._history import merge_history

KERNEL, N, STEPS = "linear_chain", 138, (83, 95, 107, 117)


def simulated_example(seed: int = 1) -> list[State]:
    """One run of the true process, seen at four steps, as an experiment follows one sample.

    >>> [(state.N, state.t) for state in simulated_example()]
    [(138, 83), (138, 95), (138, 107), (138, 117)]
    """
    run = merge_history(KERNEL, N, STEPS[-1], seed=seed, progress=False)
    return [run.state(t) for t in STEPS]
