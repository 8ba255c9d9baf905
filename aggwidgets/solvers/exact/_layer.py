"""What the two fast forms of the master equation have in common."""

from collections.abc import Callable, Iterator
from typing import Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...counting._state import State
from ..process import AfterMerges
from ._census import Census, Listed

Tick: TypeAlias = Callable[[int], object]  # Told how many more states are done. It may raise.

# A dead end must be noticed however unlikely it is, so a state that can be reached keeps at least
# the weight FAINT. Weights add up to CERTAIN, so that FAINT rounds to a probability of 0.
CERTAIN = 2.0**600
FAINT = 2.0**-600


class Layer(Protocol):
    """The states of one step. A layer never changes, so threads and results can share it."""

    @property
    def weights(self) -> NDArray[np.float64]:
        """CERTAIN × P(Ω), for each state."""

    @property
    def nbytes(self) -> int: ...

    def under(self, problem: AfterMerges, t: int) -> Self:
        """The same layer, able to go on to the problem's last step at the rates of the step t."""

    def following(self, tick: Tick) -> Self:
        """The layer one merge later."""

    def census(self, tick: Tick) -> Census: ...

    def probability(self, state: State) -> float: ...

    def listed(self) -> Iterator[Listed]:
        """All the states, some at a time."""

    def sums(self, terms: Census, tick: Tick) -> NDArray[np.float64]:
        """For each state, the sum over the sizes s that it has of the entry for its n_s."""
